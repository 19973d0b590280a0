/* Each name that is no register becomes an operand of gcc's asm statement: an output if it is the
 * first of an instruction that writes there, and otherwise an input. */
#include "sim/input/project/assembly_block.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "sim/input/project/armasm.h"
#include "sim/input/project/source.h"

#define NAME_CHARACTERS "_0123456789abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ"
#define READ_ONLY       "MSR STR STRB STRH STRD CMP CMN TST TEQ VMSR CBZ CBNZ"
#define NO_VARIABLES    "CPSID CPSIE DSB DMB ISB IT ITT ITE ITTE ITEE ITTT"
#define UNFIT           "BL BX BLX PUSH POP"

struct block {
    struct armasm assembly;
    struct text code;
    struct string_list outputs, inputs, constants, loaded, clobbers;
};

static bool is_reserved(const char *capitals)
{
    static const char words[] = " SP LR PC MSP PSP PRIMASK BASEPRI BASEPRI_MAX FAULTMASK CONTROL "
                                "IPSR APSR XPSR PSR FPSCR LSL LSR ASR ROR RRX ";
    return text_lists(words, capitals, strlen(capitals));
}

static size_t index_in(struct string_list *list, const char *name)
{
    size_t index = 0;
    while (index < list->count && strcmp(list->items[index], name) != 0) {
        index++;
    }
    if (index == list->count) {
        string_list_add(list, name);
    }
    return index;
}

static void write_name(struct block *block, const char *name, bool is_written)
{
    char *capitals = armasm_in_capitals(name);
    bool is_register =
        *capitals == 'R' && name[1] && strspn(name + 1, "0123456789") == strlen(name + 1);
    if (is_register) {
        char *small = string_format("r%s", name + 1);
        index_in(&block->clobbers, small);
        free(small);
    }
    if (is_register || is_reserved(capitals) || isdigit((unsigned char)*name)) {
        text_append(&block->code, is_reserved(capitals) ? capitals : name);
    } else if (armasm_find_label(&block->assembly, name)) {
        text_printf(&block->code, ".L%s_%%=", name);
    } else {
        index_in(is_written ? &block->outputs : &block->inputs, name);
        text_printf(&block->code, "%%[%s]", name);
    }
    free(capitals);
}

static void write_operands(struct block *block, const struct armasm_statement *statement)
{
    for (const char *at = statement->operands; *at;) {
        size_t length = *at == '#' ? strcspn(at, ",]") : strspn(at, NAME_CHARACTERS);
        char *piece = string_copy_n(at, length ? length : 1);
        if (*at == '#' && statement_is(statement, "MSR")) { /* armcc loads it into a register */
            text_printf(&block->code, "%%[_r%zu]", index_in(&block->loaded, piece + 1));
        } else if (*at == '#') {
            text_printf(&block->code, "%%[_%zu]", index_in(&block->constants, piece + 1));
        } else if (length > 0 && !statement_is(statement, NO_VARIABLES)) {
            write_name(block, piece,
                       at == statement->operands && !statement_is(statement, READ_ONLY));
        } else {
            text_append(&block->code, piece);
        }
        at += strlen(piece);
        free(piece);
    }
}

/* Each output counts as an input too, which gcc would take for the use of an unset variable. */
static void write_statement(struct text *out, const struct block *block)
{
    text_append(out, "{ _Pragma(\"GCC diagnostic push\") "
                     "_Pragma(\"GCC diagnostic ignored \\\"-Wuninitialized\\\"\") ");
    text_append(out, "__asm__ __volatile__(");
    source_quote(out, text_string(&block->code));
    text_append(out, " :");
    for (size_t i = 0; i < block->outputs.count; i++) {
        const char *name = block->outputs.items[i];
        text_printf(out, "%s [%s] \"+&r\"(%s)", i > 0 ? "," : "", name, name);
    }
    const char *separator = " :";
    for (size_t i = 0; i < block->inputs.count; i++) {
        const char *name = block->inputs.items[i];
        if (!string_list_has(&block->outputs, name)) {
            text_printf(out, "%s [%s] \"r\"(%s)", separator, name, name);
            separator = ",";
        }
    }
    for (size_t i = 0; i < block->constants.count; i++, separator = ",") {
        text_printf(out, "%s [_%zu] \"i\"(%s)", separator, i, block->constants.items[i]);
    }
    for (size_t i = 0; i < block->loaded.count; i++, separator = ",") {
        text_printf(out, "%s [_r%zu] \"r\"(%s)", separator, i, block->loaded.items[i]);
    }
    text_printf(out, "%s : \"memory\", \"cc\"", *separator == ',' ? "" : separator);
    for (size_t i = 0; i < block->clobbers.count; i++) {
        text_printf(out, ", \"%s\"", block->clobbers.items[i]);
    }
    text_append(out, "); _Pragma(\"GCC diagnostic pop\") }");
}

/* False if it has something that gcc's statement must not do. */
static bool read_block(struct block *block, const char *instructions)
{
    armasm_read(&block->assembly, instructions, ARMASM_INLINE);
    bool is_fit = true;
    for (size_t i = 0; i < block->assembly.statements.count; i++) {
        const struct armasm_statement *statement = &block->assembly.statements.items[i];
        is_fit &= !statement_is(statement, UNFIT) && *statement->operation != '#';
        if (*statement->label) {
            text_printf(&block->code, ".L%s_%%=: ", statement->label);
        }
        text_printf(&block->code, "%s ", statement->operation);
        write_operands(block, statement);
        text_append(&block->code, "\n");
    }
    return is_fit;
}

static void block_free(struct block *block)
{
    text_free(&block->code);
    string_list_free(&block->outputs);
    string_list_free(&block->inputs);
    string_list_free(&block->constants);
    string_list_free(&block->loaded);
    string_list_free(&block->clobbers);
    armasm_free(&block->assembly);
}

char *assembly_block_translate(const char *instructions)
{
    struct block block = {0};
    struct text out = {0};
    if (read_block(&block, instructions)) {
        write_statement(&out, &block);
    } else {
        text_append(&out, "__keil_assembly_block();");
    }
    block_free(&block);
    return text_take(&out);
}

void assembly_block_list_names(const char *instructions, struct string_list *names)
{
    struct block block = {0};
    if (read_block(&block, instructions) && !strchr(instructions, '=')) {
        string_list_extend(names, &block.outputs);
        string_list_extend(names, &block.inputs);
    }
    block_free(&block);
}

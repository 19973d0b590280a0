/* The directives of the assembler in TI's Code Composer Studio. Many look like GNU's, but put their
 * name before the directive, count alignment in bytes, or align their data by themselves. */
#include <stdlib.h>
#include <string.h>

#include "sim/input/project/translator.h"

static const struct spelling directives[] = {
    {".DEF .GLOBAL", ".global"},
    {".WORD .LONG .INT .UWORD .ULONG .UINT", ".balign 4; .word"},
    {".SHORT .HALF .USHORT .UHALF", ".balign 2; .hword"},
    {".BYTE .CHAR .UBYTE .UCHAR .STRING", ".byte"},
    {".FLOAT", ".balign 4; .float"},
    {".LOOP", ".rept"},
    {".ENDLOOP", ".endr"},
    {".DOUBLE", ".balign 8; .double"},
    {".MEXIT", ".exitm"},
    {".EMSG", ".error \"the file stops its own assembly here\" @"},
    {".REF .THUMB .STATE16 .THUMBFUNC .ASMFUNC .ENDASMFUNC .END .RETAIN .RETAINREFS .CLINK .CONST "
     ".LIST .NOLIST .TITLE .SYMDEPEND .WIDTH .LENGTH .TAB .PAGE .OPTION .MLIST .MNOLIST .DRLIST "
     ".DRNOLIST .FCLIST .FCNOLIST .SSLIST .SSNOLIST .MMSG .WMSG",
     ""},
};

static const char *piece(const struct string_list *pieces, size_t index, const char *otherwise)
{
    return index < pieces->count ? pieces->items[index] : otherwise;
}

static void write_section(struct translator *translator, const char *quoted)
{
    const char *name = quoted + (*quoted == '"');
    bool is_data = strncmp(name, ".data", strlen(".data")) == 0;
    bool is_table = strncmp(name, ".intvecs", strlen(".intvecs")) == 0;
    translator_open_section(translator,
                            is_data    ? ".data"
                            : is_table ? ".vectors, \"ax\""
                                       : ".text",
                            !is_data);
}

static void write_variable(struct translator *translator, const char *name, const char *size,
                           const char *alignment)
{
    text_printf(translator->out, ".pushsection .bss; .balign %s; %s: .space ", alignment, name);
    translator_write_operands(translator, size);
    text_append(translator->out, "; .popsection");
}

static void write_field(struct translator *translator, const struct string_list *pieces)
{
    long bits = strtol(piece(pieces, 1, "32"), NULL, 0);
    text_append(translator->out, bits == 32   ? ".balign 4; .word "
                                 : bits == 16 ? ".hword "
                                 : bits == 8  ? ".byte "
                                              : ".field ");
    translator_write_operands(translator, piece(pieces, 0, ""));
}

static void write_macro(struct translator *translator, const struct armasm_statement *statement)
{
    char *name = armasm_in_capitals(statement->label);
    text_printf(translator->out, ".macro %s %s", name, statement->operands);
    string_list_take(&translator->macros, name);
    translator_split(statement->operands, &translator->parameters);
    translator->in_macro = true;
}

static void write_substitution(struct translator *translator,
                               const struct armasm_statement *statement,
                               const struct string_list *pieces)
{
    const char *text = piece(pieces, 0, "");
    char *bare = string_copy_n(text + (*text == '"'), strcspn(text + (*text == '"'), "\""));
    translator_substitute(translator, statement, piece(pieces, 1, ""), bare);
    free(bare);
}

/* .cdecls C, LIST, "file.h" gives the file the macros of a header, though not its types. */
static void ask_for_macros(struct translator *translator, const struct string_list *pieces)
{
    for (size_t i = 0; i < pieces->count; i++) {
        const char *name = pieces->items[i];
        if (*name == '"') {
            string_list_take(translator->options->headers,
                             string_copy_n(name + 1, strcspn(name + 1, "\"")));
        }
    }
}

/* Of the C between %{ and %}, likewise only the macros count. */
static void write_c(struct translator *translator, const struct armasm_statement *statement)
{
    const char *line = statement->operands;
    const char *name = strstr(line, "include") ? strpbrk(line, "\"<") : NULL;
    if (*statement->label == '%' || *statement->operation == '%') {
        translator->in_c = !translator->in_c;
    } else if (statement_is(statement, ARMASM_DIRECTIVE) && name && translator->options->headers) {
        string_list_take(translator->options->headers,
                         string_copy_n(name + 1, strcspn(name + 1, "\">")));
    } else if (statement_is(statement, ARMASM_DIRECTIVE)) {
        text_append(translator->out, line);
    }
}

/* Members are named TAG.member. Their operand counts elements, and .endstruct names the size. */
static void write_member(struct translator *translator, const struct armasm_statement *statement)
{
    unsigned bytes = statement_is(statement, ".WORD .LONG .INT .FLOAT")                 ? 4
                     : statement_is(statement, ".SHORT .HALF")                          ? 2
                     : statement_is(statement, ".BYTE .CHAR .SPACE .STRING .ENDSTRUCT") ? 1
                                                                                        : 0;
    bool is_end = statement_is(statement, ".ENDSTRUCT");
    const char *tag = is_end ? "" : translator->structure;
    char *name = string_format("%s%s%s", *statement->label ? tag : "",
                               *tag && *statement->label ? "." : "", statement->label);
    char *size =
        string_format("%u * (%s)", bytes, *statement->operands ? statement->operands : "1");
    text_printf(translator->out,
                bytes ? ".set " TRANSLATOR_OFFSET ", (" TRANSLATOR_OFFSET " + %u - 1) & -%u; "
                      : ".error \"ticklab cannot translate this member\"; ",
                bytes, bytes);
    translator_add_field(translator, name, size);
    translator->structure = is_end ? NULL : translator->structure;
    free(size);
    free(name);
}

/* Those that name something. Returns false for any other statement. */
static bool write_definition(struct translator *translator,
                             const struct armasm_statement *statement,
                             const struct string_list *pieces)
{
    if (statement_is(statement, ".EQU .SET") && *statement->label) {
        translator_define(translator, statement->label, statement->operands);
    } else if (statement_is(statement, ".EVAL")) {
        translator_define(translator, piece(pieces, 1, ""), piece(pieces, 0, ""));
    } else if (statement_is(statement, ".ASG .DEFINE") && translator->path) {
        write_substitution(translator, statement, pieces);
    } else if (statement_is(statement, ".CDECLS") && translator->options->headers) {
        ask_for_macros(translator, pieces);
    } else if (statement_is(statement, ".STRUCT")) {
        translator->structure = statement->label;
        translator_define(translator, TRANSLATOR_OFFSET, piece(pieces, 0, "0"));
    } else if (statement_is(statement, ".NEWBLOCK")) {
        translator->block++;
    } else if (statement_is(statement, ".MACRO")) {
        write_macro(translator, statement);
    } else if (statement_is(statement, ".USECT")) {
        write_variable(translator, statement->label, piece(pieces, 1, "0"), piece(pieces, 2, "4"));
    } else if (statement_is(statement, ".BSS") && pieces->count > 0) {
        write_variable(translator, pieces->items[0], piece(pieces, 1, "0"), piece(pieces, 2, "4"));
    } else {
        return false;
    }
    return true;
}

/* Those that take their operands in another way than GNU's. Returns false for any other. */
static bool write_directive(struct translator *translator, const struct armasm_statement *statement,
                            const struct string_list *pieces)
{
    if (!statement_is(statement, ".ENDM .TEXT .DATA .SECT .INCLUDE .COPY .FIELD .BITS .ALIGN "
                                 ".CSTRING .IF .ELSEIF")) {
        return false;
    }
    translator_write_label(translator, statement);
    if (statement_is(statement, ".ENDM")) {
        translator_end_macro(translator);
    } else if (statement_is(statement, ".TEXT .DATA .SECT")) {
        write_section(translator,
                      statement_is(statement, ".DATA") ? ".data" : piece(pieces, 0, ""));
    } else if (statement_is(statement, ".INCLUDE .COPY")) {
        translator_include(translator, statement);
    } else if (statement_is(statement, ".FIELD .BITS")) {
        write_field(translator, pieces);
    } else if (statement_is(statement, ".ALIGN")) {
        text_printf(translator->out, ".balign %s", piece(pieces, 0, "4"));
    } else if (statement_is(statement, ".CSTRING")) {
        text_printf(translator->out, ".asciz %s", statement->operands);
    } else {
        char *condition = armasm_with_double_equals(statement->operands);
        text_append(translator->out, statement_is(statement, ".IF") ? ".if " : ".elseif ");
        translator_write_operands(translator, condition);
        free(condition);
    }
    return true;
}

void ti_write_statement(struct translator *translator, const struct armasm_statement *statement)
{
    struct string_list pieces = {0};
    translator_split(statement->operands, &pieces);
    if (translator->in_c || *statement->label == '%' ||
        statement_is(statement, "% " ARMASM_DIRECTIVE)) {
        write_c(translator, statement);
    } else if (translator->structure) {
        write_member(translator, statement);
    } else if (!write_definition(translator, statement, &pieces) &&
               !write_directive(translator, statement, &pieces)) {
        translator_write_operation(translator, statement, directives, COUNT_OF(directives));
    }
    string_list_free(&pieces);
}

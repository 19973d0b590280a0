/* Labels, functions, sections and included files, which are alike in Keil's and TI's assembly. */
#include "sim/input/project/gnu_syntax.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "sim/input/project/source.h"
#include "sim/input/project/translator.h"
#include "sim/input/project/windows_path.h"
#include "sim/support/path.h"

#define MAX_INCLUDE_DEPTH 4

#define WORD_DATA  "DCD DCQ DCFS DCFD .WORD .LONG .INT .FIELD .FLOAT .DOUBLE"
#define OTHER_DATA "DCB DCW DCDU DCWU SPACE % FILL .BYTE .SHORT .HALF .STRING .CSTRING .SPACE"
#define NO_BYTES   "EXPORT GLOBAL IMPORT EXTERN THUMB PRESERVE8 .THUMB .DEF .REF .GLOBAL"

/* The first statement from `statement` on that takes up room, or that shows what kind it is. */
static const struct armasm_statement *find_contents(const struct armasm *assembly,
                                                    const struct armasm_statement *statement)
{
    const struct armasm_statement *last =
        &assembly->statements.items[assembly->statements.count - 1];
    while (statement < last && (!*statement->operation || statement_is(statement, NO_BYTES))) {
        statement++;
    }
    return statement;
}

/* Their assemblers know that a label on an instruction is Thumb code. GNU's must be told, or the
 * label's address is even, and a jump through it faults. */
static void list_functions(const struct armasm *assembly, struct string_list *functions)
{
    armasm_list_exports(assembly, functions);
    for (size_t i = 0; i < assembly->statements.count; i++) {
        const struct armasm_statement *statement = &assembly->statements.items[i];
        const char *literal = strchr(statement->operands, '=');
        if (statement_is(statement, WORD_DATA " .THUMBFUNC") || literal) {
            const char *names = literal ? literal + 1 : statement->operands;
            translator_split(names, functions);
        }
    }
}

void translator_close_function(struct translator *translator)
{
    const char *name = translator->function;
    if (name && !translator->in_macro) {
        text_printf(translator->out, ".ifdef %s; .size %s, . - %s; .endif; ", name, name, name);
        free(translator->function);
        translator->function = NULL;
    }
}

void translator_open_section(struct translator *translator, const char *section, bool is_code)
{
    translator_close_function(translator);
    translator->in_code = is_code;
    text_printf(translator->out, ".section %s", section);
}

void translator_write_label(struct translator *translator, const struct armasm_statement *statement)
{
    const char *label = statement->label;
    const struct armasm_statement *contents = find_contents(translator->assembly, statement);
    if (!*label) {
        return;
    }
    if (isdigit((unsigned char)*label)) {
        text_printf(translator->out, "%lu: ", strtoul(label, NULL, 10));
        return;
    }
    bool is_marked = statement_is(contents, "PROC FUNCTION .ASMFUNC") && !translator->in_macro;
    if (statement_is(contents, WORD_DATA)) {
        text_append(translator->out, ".balign 4; ");
    } else if (translator->in_code && !statement_is(contents, OTHER_DATA " AREA END") &&
               (is_marked || string_list_has(&translator->functions, label))) {
        translator_close_function(translator);
        free(translator->function);
        translator->function = string_copy(label);
        text_printf(translator->out, ".balign 2; .type %s, %%function; .thumb_func; ", label);
    }
    translator_write_operands(translator, label);
    text_append(translator->out, ": ");
}

void translator_define(struct translator *translator, const char *name, const char *value)
{
    string_list_add(&translator->defined, name);
    text_append(translator->out, ".set ");
    translator_write_operands(translator, name);
    text_append(translator->out, ", ");
    translator_write_operands(translator, value);
}

void translator_end_macro(struct translator *translator)
{
    text_append(translator->out, translator->in_macro ? ".endm" : "");
    translator->in_macro = false;
    string_list_free(&translator->parameters);
}

/* Quotes keep GNU's assembler from cutting an argument at its spaces. */
static void write_macro_call(struct translator *translator,
                             const struct armasm_statement *statement)
{
    struct string_list arguments = {0};
    if (string_list_has(&translator->labelled, statement->operation)) {
        string_list_add(&arguments, statement->label);
        if (string_list_has(&translator->functions, statement->label)) {
            text_printf(translator->out, ".type %s, %%function; ", statement->label);
        }
    } else {
        translator_write_label(translator, statement);
    }
    translator_split(statement->operands, &arguments);
    text_append(translator->out, statement->operation);
    for (size_t i = 0; i < arguments.count; i++) {
        char *argument = arguments.items[i];
        if (*argument == '"') {
            argument[1 + strcspn(argument + 1, "\"")] = '\0';
        }
        text_append(translator->out, i == 0 ? " \"" : ", \"");
        translator_write_operands(translator, argument + (*argument == '"'));
        text_append(translator->out, "\"");
    }
    string_list_free(&arguments);
}

/* ADRL and MOV32 stand for two instructions that make an address. One load does the same. */
static bool write_long_move(struct translator *translator, const struct armasm_statement *statement)
{
    const char *comma = strchr(statement->operands, ',');
    if (!comma || !statement_is(statement, "ADRL MOV32")) {
        return false;
    }
    const char *value = comma + 1 + strspn(comma + 1, " \t#");
    char *operands =
        string_format("%.*s, =%s", (int)(comma - statement->operands), statement->operands, value);
    text_append(translator->out, "LDR ");
    translator_write_operands(translator, operands);
    free(operands);
    return true;
}

void translator_write_operation(struct translator *translator,
                                const struct armasm_statement *statement,
                                const struct spelling *spellings, size_t count)
{
    if (string_list_has(&translator->macros, statement->operation)) {
        write_macro_call(translator, statement);
        return;
    }
    translator_write_label(translator, statement);
    size_t row = 0;
    while (row < count && !statement_is(statement, spellings[row].theirs)) {
        row++;
    }
    if ((row < count && !*spellings[row].gnu) || write_long_move(translator, statement)) {
        return;
    }
    if (row < count) {
        text_append(translator->out, spellings[row].gnu);
    } else {
        translator_write_operands(translator, statement->operation);
    }
    text_append(translator->out, statement->is_wide ? ".W " : " ");
    translator_write_operands(translator, statement->operands);
}

static void write_statements(struct translator *translator)
{
    const struct armasm *assembly = translator->assembly;
    list_functions(assembly, &translator->functions);
    unsigned line = 1;
    for (size_t i = 0; i < assembly->statements.count; i++) {
        const struct armasm_statement *statement = &assembly->statements.items[i];
        for (; line < statement->line; line++) {
            text_append(translator->out, "\n");
        }
        (assembly->form == ARMASM_TI ? ti_write_statement : keil_write_statement)(translator,
                                                                                  statement);
    }
    text_append(translator->out, "\n");
}

static char *find_included(const struct translator *translator, const char *operand)
{
    const struct string_list *folders = translator->options->include_folders;
    operand += *operand == '"';
    char *name = string_copy_n(operand, strcspn(operand, "\""));
    char *folder = path_folder(translator->path);
    char *found = windows_path_find_file(folder, name);
    for (size_t i = 0; !found && folders && i < folders->count; i++) {
        found = windows_path_find_file(folders->items[i], name);
    }
    found = found ? found : windows_path_find_moved(folder, name);
    free(folder);
    free(name);
    return found;
}

void translator_include(struct translator *translator, const struct armasm_statement *statement)
{
    struct error unreadable;
    bool may = translator->path && translator->depth < MAX_INCLUDE_DEPTH;
    char *path = may ? find_included(translator, statement->operands) : NULL;
    char *text =
        path && strcmp(path, translator->path) != 0 ? armasm_read_text(path, &unreadable) : NULL;
    if (text) {
        const struct armasm *outer = translator->assembly;
        const char *outer_path = translator->path;
        struct armasm inner = {0};
        armasm_read(&inner, text, outer->form);
        if (translator->options->inputs) {
            string_list_add(translator->options->inputs, path);
        }
        text_append(translator->out, "\n");
        gnu_syntax_write_marker(translator->out, path, 1);
        translator->assembly = &inner;
        translator->path = path;
        translator->depth++;
        write_statements(translator);
        translator->depth--;
        translator->path = outer_path;
        translator->assembly = outer;
        gnu_syntax_write_marker(translator->out, outer_path, statement->line);
        armasm_free(&inner);
    } else {
        text_append(translator->out, ".error \"the file to include was not found\"");
    }
    free(text);
    free(path);
}

void gnu_syntax_write_marker(struct text *out, const char *path, unsigned line)
{
    text_printf(out, "#line %u ", line);
    source_quote(out, path);
    text_append(out, "\n");
}

static void translator_free(struct translator *translator)
{
    free(translator->function);
    string_list_free(&translator->functions);
    string_list_free(&translator->defined);
    string_list_free(&translator->macros);
    string_list_free(&translator->labelled);
    string_list_free(&translator->parameters);
}

void gnu_syntax_write_file(struct text *out, const struct armasm *assembly, const char *path,
                           const struct gnu_syntax_options *options)
{
    struct translator translator = {out, assembly, options, path, .in_code = true};
    text_append(out, ".syntax unified; .thumb\n");
    for (size_t i = 0; options->defines && i < options->defines->count; i++) {
        const char *define = options->defines->items[i];
        const char *value = define + strcspn(define, "=");
        char *name = string_copy_n(define, (size_t)(value - define));
        translator_define(&translator, name, *value && value[1] != '"' ? value + 1 : "1");
        text_append(out, "\n");
        free(name);
    }
    gnu_syntax_write_marker(out, path, 1);
    write_statements(&translator);
    translator_close_function(&translator);
    text_append(out, "\n");
    translator_free(&translator);
}

void gnu_syntax_write_lines(struct text *out, const struct armasm *assembly, bool has_fpu)
{
    struct translator translator = {out, assembly, &(struct gnu_syntax_options){.has_fpu = has_fpu},
                                    .path = NULL};
    write_statements(&translator);
    translator_free(&translator);
}

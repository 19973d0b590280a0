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
#define OTHER_DATA "DCB = DCDU DCWU SPACE % FILL INCBIN .BYTE .CHAR .STRING .CSTRING .SPACE"
#define HALF_DATA  "DCW .SHORT .HALF"
#define LAYOUT     "AREA END ALIGN IF ELIF ELSE ENDIF [ | ] WHILE WEND MEND MEXIT EQU * SETA SETL"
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
        if (statement_is(statement, WORD_DATA " .THUMBFUNC MOV32 MOVW") || literal) {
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
    text_printf(translator->out, "%s.section %s", translator->in_code ? ".ltorg; " : "", section);
    translator->in_code = is_code;
    translator->block++;
}

static void open_symbol(struct translator *translator, const char *label, const char *type)
{
    translator_close_function(translator);
    free(translator->function);
    translator->function = string_copy(label);
    text_printf(translator->out, ".type %s, %%%s; ", label, type);
}

/* Their assemblers align an instruction that follows bytes. */
static void align_instruction(struct translator *translator,
                              const struct armasm_statement *contents)
{
    if (statement_is(contents, OTHER_DATA)) {
        translator->may_be_odd = true;
    } else if (translator->may_be_odd && translator->in_code &&
               isalpha((unsigned char)*contents->operation) && !statement_is(contents, LAYOUT) &&
               !string_list_has(&translator->macros, contents->operation)) {
        text_append(translator->out, ".balign 2; ");
        translator->may_be_odd = false;
    }
}

void translator_write_label(struct translator *translator, const struct armasm_statement *statement)
{
    const char *label = statement->label;
    const struct armasm_statement *contents = find_contents(translator->assembly, statement);
    align_instruction(translator, contents);
    if (!*label) {
        return;
    }
    if (isdigit((unsigned char)*label)) {
        text_printf(translator->out, "%lu: ", strtoul(label, NULL, 10));
        return;
    }
    bool is_marked = statement_is(contents, "PROC FUNCTION .ASMFUNC") && !translator->in_macro;
    bool is_data = statement_is(contents, WORD_DATA " " HALF_DATA " " OTHER_DATA);
    if (!translator->in_code) {
        translator_close_function(translator);
    }
    if (is_data && !statement_is(contents, OTHER_DATA)) {
        text_printf(translator->out, ".balign %d; ", statement_is(contents, HALF_DATA) ? 2 : 4);
    }
    if (is_data && !translator->in_code && string_list_has(&translator->exports, label)) {
        open_symbol(translator, label, "object");
    } else if (!is_data && translator->in_code && !statement_is(contents, "AREA END") &&
               (is_marked || string_list_has(&translator->functions, label))) {
        open_symbol(translator, label, "function; .balign 2; .thumb_func");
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

void translator_add_field(struct translator *translator, const char *name, const char *size)
{
    if (*name) {
        translator_define(translator, name, TRANSLATOR_OFFSET);
    }
    text_append(translator->out, "; .set " TRANSLATOR_OFFSET ", " TRANSLATOR_OFFSET " + (");
    translator_write_operands(translator, size);
    text_append(translator->out, ")");
}

/* The C preprocessor, which every file passes through, puts the text in place of the name. */
void translator_substitute(struct translator *translator, const struct armasm_statement *statement,
                           const char *name, const char *text)
{
    text_printf(translator->out, "\n#undef %s\n#define %s ", name, name);
    translator_write_operands(translator, text);
    text_append(translator->out, "\n");
    gnu_syntax_write_marker(translator->out, translator->path, statement->line);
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
    char *respelt = translator_respell(translator, statement);
    if (respelt) {
        size_t length = strcspn(respelt, " ") + 1;
        text_append_n(translator->out, respelt, length);
        translator_write_operands(translator, respelt + length);
        free(respelt);
        return;
    }
    if (row < count && !*spellings[row].gnu) {
        return;
    }
    if (row < count) {
        text_append(translator->out, spellings[row].gnu);
    } else {
        translator_write_operands(translator, statement->operation);
    }
    text_append(translator->out, statement->is_wide ? ".W " : " ");
    translator->takes_list = strncmp(statement->operation, "POP", 3) == 0 ||
                             strncmp(statement->operation, "LDM", 3) == 0;
    translator_write_operands(translator, statement->operands);
    translator->takes_list = false;
}

static void write_statements(struct translator *translator)
{
    const struct armasm *assembly = translator->assembly;
    list_functions(assembly, &translator->functions);
    armasm_list_exports(assembly, &translator->exports);
    unsigned line = 1;
    for (size_t i = 0; i < assembly->statements.count; i++) {
        const struct armasm_statement *statement = &assembly->statements.items[i];
        for (; line < statement->line; line++) {
            text_append(translator->out, "\n");
        }
        if (assembly->form == ARMASM_TI) {
            ti_write_statement(translator, statement);
        } else if (statement_is(statement, ARMASM_DIRECTIVE)) {
            text_append(translator->out, statement->operands);
        } else {
            keil_write_statement(translator, statement);
        }
    }
    translator->structure = NULL; /* which lies in this file's statements */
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
    string_list_free(&translator->exports);
    string_list_free(&translator->defined);
    string_list_free(&translator->macros);
    string_list_free(&translator->labelled);
    string_list_free(&translator->parameters);
}

/* Their assemblers make two passes, so a shift may use a constant that is defined further down. */
static void define_plain_constants(struct translator *translator)
{
    const struct armasm *assembly = translator->assembly;
    int depth = 0;
    for (size_t i = 0; i < assembly->statements.count; i++) {
        const struct armasm_statement *statement = &assembly->statements.items[i];
        const char *value = statement->operands;
        depth += statement_is(statement, "IF [ WHILE MACRO .IF .LOOP .MACRO") -
                 statement_is(statement, "ENDIF ] WEND MEND .ENDIF .ENDLOOP .ENDM");
        if (depth == 0 && statement_is(statement, "EQU .EQU") && *statement->label &&
            isdigit((unsigned char)*value) && !value[strspn(value, "0123456789abcdefABCDEFxX")]) {
            translator_define(translator, statement->label, value);
            text_append(translator->out, "\n");
        }
    }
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
        text_printf(out, "#ifndef %s\n", name);
        translator_define(
            &translator, name,
            *value && (isdigit((unsigned char)value[1]) || value[1] == '{') ? value + 1 : "1");
        text_append(out, "\n#endif\n");
        free(name);
    }
    if (!armasm_has(assembly, ARMASM_DIRECTIVE)) {
        define_plain_constants(&translator);
    }
    gnu_syntax_write_marker(out, path, 1);
    write_statements(&translator);
    translator_close_function(&translator);
    text_append(out, "\n");
    translator_free(&translator);
}

/* In a file that was not written for the C preprocessor, a comment may start "# if", or hold a
 * lone quote or what opens a comment in C. */
void gnu_syntax_write_as_it_is(struct text *out, const char *text, const char *path)
{
    bool is_plain = path[strlen(path) - 1] == 's';
    gnu_syntax_write_marker(out, path, 1);
    for (const char *line = text; *line; line += *line == '\n') {
        size_t length = strcspn(line, "\n");
        const char *first = line + strspn(line, " \t");
        size_t code =
            first[0] == '#' && isspace((unsigned char)first[1]) ? 0 : strcspn(line, "@\"\n");
        bool is_comment = is_plain && line[code] != '"' && (code == 0 || line[code - 1] != '\\') &&
                          !memmem(line + code, length - code, "*/", 2);
        text_printf(out, "%.*s\n", (int)(is_comment ? code : length), line);
        line += length;
    }
}

void gnu_syntax_write_lines(struct text *out, const struct armasm *assembly, bool has_fpu,
                            bool has_functions)
{
    struct translator translator = {out, assembly, &(struct gnu_syntax_options){.has_fpu = has_fpu},
                                    .in_code = has_functions};
    write_statements(&translator);
    translator_free(&translator);
}

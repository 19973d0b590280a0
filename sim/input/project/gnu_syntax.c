/* One statement becomes one line. What has no translation passes through, so that the assembler
 * names it, at the student's own line. */
#include "sim/input/project/gnu_syntax.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "sim/input/project/source.h"

struct spelling {
    const char *keil, *gnu;
};

struct gnu_writer {
    struct text *out;
    struct string_list exports;
    const char *function; /* the one that is open, or null */
    bool in_code;
};

static const struct spelling operators[] = {
    {":OR:", "|"},   {":AND:", "&"},   {":EOR:", "^"},  {":NOT:", "~"},   {":SHL:", "<<"},
    {":SHR:", ">>"}, {":MOD:", "%"},   {":LOR:", "||"}, {":LAND:", "&&"}, {":LNOT:", "!"},
    {"{TRUE}", "1"}, {"{FALSE}", "0"}, {"{PC}", "."},   {"__cpp", ""},    {"|", ""},
};

static const struct spelling directives[] = {
    {"DCD", ".balign 4; .word"}, {"DCDU", ".word"},   {"DCW", ".balign 2; .hword"},
    {"DCQ", ".balign 4; .quad"}, {"SPACE", ".space"}, {"FILL", ".space"},
    {"LTORG", ".ltorg"},         {"IF", ".if"},       {"ELSE", ".else"},
    {"ENDIF", ".endif"},         {"DCB", ".byte"},
};

/* Writes the piece of an operand that starts at `at`, and returns its length. */
static size_t write_piece(struct text *out, const char *at, char before)
{
    for (size_t i = 0; i < COUNT_OF(operators); i++) {
        size_t length = strlen(operators[i].keil);
        if (strncasecmp(at, operators[i].keil, length) == 0) {
            text_append(out, operators[i].gnu);
            return length;
        }
    }
    bool starts_number = strchr("#=, \t(", before) != NULL;
    if (starts_number && strncmp(at, "2_", 2) == 0) {
        text_append(out, "0b");
        return 2;
    }
    if (strchr("#=", before) && *at == '&') {
        text_append(out, "0x");
        return 1;
    }
    if (*at == '"') { /* only DCB takes a string, and .byte takes numbers */
        size_t length = strcspn(at + 1, "\"");
        for (size_t i = 1; i <= length; i++) {
            text_printf(out, i > 1 ? ",%u" : "%u", (unsigned char)at[i]);
        }
        return 1 + length + (at[1 + length] == '"');
    }
    text_append_n(out, at, 1);
    return 1;
}

static void write_operands(struct text *out, const char *operands)
{
    text_append(out, " ");
    for (const char *at = operands; *at;) {
        at += write_piece(out, at, (char)(at == operands ? ' ' : at[-1]));
    }
}

static void close_function(struct gnu_writer *writer)
{
    if (writer->function) {
        text_printf(writer->out, ".size %s, . - %s; ", writer->function, writer->function);
    }
    writer->function = NULL;
}

static void write_area(struct gnu_writer *writer, const char *attributes)
{
    close_function(writer);
    attributes += strcspn(attributes, ",");
    writer->in_code = strcasestr(attributes, "CODE") != NULL;
    const char *section = writer->in_code                      ? ".text"
                          : strcasestr(attributes, "READONLY") ? ".section .rodata"
                                                               : ".data";
    text_printf(writer->out, "%s; .balign 8", section);
}

static void write_label(struct gnu_writer *writer, const struct armasm_statement *statement)
{
    const char *label = statement->label;
    if (statement_is(statement, "DCD DCQ")) {
        text_append(writer->out, ".balign 4; ");
    } else if (writer->in_code && !statement_is(statement, "DCB DCW SPACE") &&
               (statement_is(statement, "PROC FUNCTION") ||
                string_list_has(&writer->exports, label))) {
        close_function(writer);
        writer->function = label;
        text_printf(writer->out, ".balign 2; .type %s, %%function; .thumb_func; ", label);
    }
    text_printf(writer->out, "%s: ", label);
}

static void write_operation(struct gnu_writer *writer, const struct armasm_statement *statement)
{
    const char *operands = statement->operands;
    const char *operation = statement->operation;
    if (statement_is(statement, "AREA")) {
        write_area(writer, operands);
    } else if (statement_is(statement, "EXPORT GLOBAL")) {
        text_printf(writer->out, "%s %.*s", strcasestr(operands, "[WEAK") ? ".weak" : ".global",
                    (int)strcspn(operands, " \t["), operands);
    } else if (statement_is(statement, "MOV32") && strchr(operands, ',')) {
        const char *value = strchr(operands, ',') + 1;
        text_printf(writer->out, "LDR %.*s =", (int)(value - operands), operands);
        write_operands(writer->out, value + strspn(value, " \t#"));
    } else if (statement_is(statement, "ALIGN")) {
        text_printf(writer->out, ".balign %s", *operands ? operands : "4");
    } else if (statement_is(statement, "IF") && strncasecmp(operands, ":DEF:", 5) == 0) {
        text_printf(writer->out, ".ifdef %s", operands + 5);
    } else if (!statement_is(statement, "IMPORT EXTERN THUMB CODE16 REQUIRE8 PRESERVE8 PROC "
                                        "FUNCTION ENDP ENDFUNC ENTRY KEEP END")) {
        for (size_t i = 0; i < COUNT_OF(directives); i++) {
            operation = statement_is(statement, directives[i].keil) ? directives[i].gnu : operation;
        }
        text_append(writer->out, operation);
        write_operands(writer->out, operands);
    }
}

static void write_statement(struct gnu_writer *writer, const struct armasm_statement *statement)
{
    if (statement_is(statement, "EQU *")) {
        text_printf(writer->out, ".equ %s,", statement->label);
        write_operands(writer->out, statement->operands);
    } else if (statement_is(statement, "RN")) {
        text_printf(writer->out, "%s .req %s%s", statement->label,
                    isdigit((unsigned char)statement->operands[0]) ? "r" : "", statement->operands);
    } else {
        if (*statement->label) {
            write_label(writer, statement);
        }
        write_operation(writer, statement);
    }
}

void gnu_syntax_write_marker(struct text *out, const char *path, unsigned line)
{
    text_printf(out, "# %u ", line);
    source_quote(out, path);
    text_append(out, "\n");
}

void gnu_syntax_write_file(struct text *out, const struct armasm *assembly, const char *path)
{
    struct gnu_writer writer = {.out = out};
    armasm_list_exports(assembly, &writer.exports);
    gnu_syntax_write_marker(out, path, 1);
    text_append(out, ".syntax unified; .thumb; ");
    unsigned line = 1;
    for (size_t i = 0; i < assembly->statements.count; i++) {
        for (; line < assembly->statements.items[i].line; line++) {
            text_append(out, "\n");
        }
        write_statement(&writer, &assembly->statements.items[i]);
    }
    text_append(out, "\n");
    close_function(&writer);
    text_append(out, "\n");
    string_list_free(&writer.exports);
}

void gnu_syntax_write_body(struct text *out, const struct armasm *assembly)
{
    struct gnu_writer writer = {.out = out};
    for (size_t i = 0; i < assembly->statements.count; i++) {
        write_statement(&writer, &assembly->statements.items[i]);
        text_append(out, "; ");
    }
    text_append(out, ".ltorg");
}

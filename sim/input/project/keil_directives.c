/* The directives of Keil's armasm. */
#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "sim/input/project/translator.h"

#define BLANKS " \t"

static const struct spelling directives[] = {
    {"DCD", ".balign 4; .word"},
    {"DCDU", ".word"},
    {"DCW", ".balign 2; .hword"},
    {"DCWU", ".hword"},
    {"DCQ", ".balign 4; .quad"},
    {"DCB =", ".byte"},
    {"DCFS", ".balign 4; .float"},
    {"DCFD", ".balign 4; .double"},
    {"DCI", ".inst"},
    {"SPACE % FILL", ".space"},
    {"LTORG", ".ltorg"},
    {"ELSE |", ".else"},
    {"ENDIF ]", ".endif"},
    {"WEND", ".endif; .endr"},
    {"MEXIT", ".exitm"},
    {"SWI", "SVC"},
    {"!", ".error \"the file stops its own assembly here\" @"},
    {"THUMB CODE16 REQUIRE8 PRESERVE8 PROC FUNCTION ENDP ENDFUNC ENTRY KEEP END ROUT FRAME OPT TTL "
     "SUBT ATTR REQUIRE NOFP INFO",
     ""},
};

/* The startup file's RESET, STACK and HEAP are known to the linker by those names. */
static void write_area(struct translator *translator, const char *operands)
{
    struct string_list words = {0};
    translator_split(operands, &words);
    const char *name = words.count > 0 ? words.items[0] : "";
    const char *attributes = operands + strcspn(operands, ",");
    const char *power = strcasestr(attributes, "ALIGN");
    bool is_code = strcasestr(attributes, "CODE") || strcmp(name, "|.text|") == 0;
    bool is_empty = strcasestr(attributes, "NOINIT") != NULL;
    const char *section = strcasecmp(name, "RESET") == 0               ? ".vectors, \"ax\""
                          : is_code                                    ? ".text"
                          : is_empty && strcasecmp(name, "STACK") == 0 ? ".stack, \"aw\", %nobits"
                          : is_empty && strcasecmp(name, "HEAP") == 0  ? ".heap, \"aw\", %nobits"
                          : is_empty                                   ? ".bss"
                          : strcasestr(attributes, "READONLY")         ? ".rodata"
                                                                       : ".data";
    translator_open_section(translator, section, is_code);
    text_printf(translator->out, "; .p2align %lu",
                power ? strtoul(power + strcspn(power, "0123456789"), NULL, 10) : 2);
    string_list_free(&words);
}

static void write_linkage(struct translator *translator, const struct armasm_statement *statement)
{
    bool is_weak = strcasestr(statement->operands, "[WEAK") != NULL;
    if (is_weak || statement_is(statement, "EXPORT GLOBAL")) {
        char *names = string_copy_n(statement->operands, strcspn(statement->operands, "["));
        text_append(translator->out, is_weak ? ".weak " : ".global ");
        translator_write_operands(translator, names);
        free(names);
    }
}

/* "$label NAME $first, $second=default" */
static void write_prototype(struct translator *translator, const struct armasm_statement *statement)
{
    struct string_list parameters = {0};
    string_list_add(&translator->macros, statement->operation);
    if (*statement->label) {
        string_list_add(&translator->labelled, statement->operation);
        string_list_add(&parameters, statement->label);
    }
    translator_split(statement->operands, &parameters);
    text_printf(translator->out, ".macro %s", statement->operation);
    for (size_t i = 0; i < parameters.count; i++) {
        const char *parameter = parameters.items[i] + (parameters.items[i][0] == '$');
        text_printf(translator->out, "%s %s", i > 0 ? "," : "", parameter);
        string_list_take(&translator->parameters,
                         string_copy_n(parameter, strcspn(parameter, "=" BLANKS)));
    }
    translator->in_macro = true;
    string_list_free(&parameters);
}

/* "$parameter" = "text", which can be told only once the macro is used. */
static bool write_test_of_parameter(struct translator *translator, const char *condition)
{
    struct string_list parts = {0};
    char *copy = string_copy(condition);
    for (char *rest = copy; rest;) {
        string_list_add(&parts, strsep(&rest, "\""));
    }
    bool is_test = parts.count == 5 && strchr(condition, '$') && !strchr(parts.items[2], ':');
    if (is_test) {
        text_append(translator->out, strpbrk(parts.items[2], "!/<>") ? ".ifnc " : ".ifc ");
        translator_write_operands(translator, parts.items[1]);
        text_append(translator->out, ",");
        translator_write_operands(translator, parts.items[3]);
    }
    free(copy);
    string_list_free(&parts);
    return is_test;
}

/* Only the assembler knows whether a definition within an IF was taken, so it is asked if it can
 * be. */
static bool write_test_of_definition(struct translator *translator, const char *condition)
{
    bool is_negated = strncasecmp(condition, ":LNOT:", strlen(":LNOT:")) == 0;
    const char *at = condition + (is_negated ? strlen(":LNOT:") : 0);
    at += strspn(at, BLANKS);
    if (strncasecmp(at, ":DEF:", strlen(":DEF:")) != 0 || strchr(at + strlen(":DEF:"), ':')) {
        return false;
    }
    text_append(translator->out, is_negated ? ".ifndef " : ".ifdef ");
    translator_write_operands(translator, at + strlen(":DEF:"));
    return true;
}

static void write_condition(struct translator *translator, const struct armasm_statement *statement)
{
    const char *condition = statement->operands;
    bool is_further = statement_is(statement, "ELIF");
    if (statement_is(statement, "WHILE")) {
        text_append(translator->out,
                    ".rept 1024; "); /* GNU's has no loop but one of fixed length */
    }
    if (is_further || !(write_test_of_parameter(translator, condition) ||
                        write_test_of_definition(translator, condition))) {
        text_append(translator->out, is_further ? ".elseif " : ".if ");
        char *gnu = armasm_with_double_equals(condition);
        translator->in_condition = true;
        translator_write_operands(translator, gnu);
        translator->in_condition = false;
        free(gnu);
    }
}

/* In a macro, a label that is only the caller's own may be empty. */
static bool write_callers_label(struct translator *translator,
                                const struct armasm_statement *statement)
{
    if (statement->label[0] != '$' || strchr(statement->label, '.')) {
        return false;
    }
    text_printf(translator->out, ".ifnb \\%s; \\%s: ; .endif; ", statement->label + 1,
                statement->label + 1);
    struct armasm_statement rest = *statement;
    struct armasm alone = {.statements = {&rest, 1, 1}, .form = translator->assembly->form};
    const struct armasm *whole = translator->assembly;
    rest.label = "";
    translator->assembly = &alone;
    keil_write_statement(translator, &rest);
    translator->assembly = whole;
    return true;
}

static bool write_definition(struct translator *translator,
                             const struct armasm_statement *statement)
{
    if (statement_is(statement, "EQU * SETA SETL SETS")) {
        struct string_list pieces = {0}; /* a second one gives a type */
        translator_split(statement->operands, &pieces);
        translator->in_condition = statement_is(statement, "SETL SETS");
        translator_define(translator, statement->label, pieces.count > 0 ? pieces.items[0] : "");
        translator->in_condition = false;
        string_list_free(&pieces);
    } else if (statement_is(statement, "GBLA GBLL GBLS LCLA LCLL LCLS")) {
        translator_define(translator, statement->operands, "0");
    } else if (statement_is(statement, "MAP ^")) {
        translator_define(translator, TRANSLATOR_OFFSET, statement->operands);
    } else if (statement_is(statement, "FIELD #")) {
        translator_add_field(translator, statement->label, statement->operands);
    } else if (statement_is(statement, "RLIST") && translator->path) {
        translator_substitute(translator, statement, statement->label, statement->operands);
    } else if (statement_is(statement, "RN SN")) {
        const char *bank = statement_is(statement, "RN") ? "r" : "s";
        text_printf(translator->out, "%s .req %s", statement->label,
                    isdigit((unsigned char)statement->operands[0]) ? bank : "");
        translator_write_operands(translator, statement->operands);
    } else {
        return false;
    }
    return true;
}

void keil_write_statement(struct translator *translator, const struct armasm_statement *statement)
{
    if (translator->expects_prototype) {
        translator->expects_prototype = false;
        write_prototype(translator, statement);
    } else if (write_definition(translator, statement) ||
               write_callers_label(translator, statement)) {
        return;
    } else if (statement_is(statement, "MACRO")) {
        translator->expects_prototype = true;
    } else if (statement_is(statement, "MEND")) {
        translator_end_macro(translator);
    } else if (statement_is(statement, "AREA")) {
        write_area(translator, statement->operands);
    } else if (statement_is(statement, "EXPORT GLOBAL IMPORT EXTERN")) {
        translator_write_label(translator, statement);
        write_linkage(translator, statement);
    } else if (statement_is(statement, "IF [ ELIF WHILE")) {
        write_condition(translator, statement);
    } else if (statement_is(statement, "GET INCLUDE")) {
        translator_include(translator, statement);
    } else if (statement_is(statement, "ASSERT")) {
        write_condition(translator, statement);
        text_append(translator->out, "; .else; .error \"the assertion failed\"; .endif");
    } else if (statement_is(statement, "ALIGN")) {
        translator_write_label(translator, statement);
        text_append(translator->out, ".balign ");
        translator_write_operands(translator, *statement->operands ? statement->operands : "4");
    } else {
        translator_write_operation(translator, statement, directives, COUNT_OF(directives));
    }
}

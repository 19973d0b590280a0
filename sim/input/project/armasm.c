/* A line is a label, an operation and operands, any of which may be missing. */
#include "sim/input/project/armasm.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "sim/input/project/source.h"

#define LETTERS "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ"
#define BLANKS  " \t\f\v"

/* Code that is pasted from a web page or a PDF has U+00A0 for its spaces, in UTF-8 or Latin-1. */
static void blank_no_break_spaces(char *text)
{
    bool in_string = false;
    for (char *at = text; *at; at++) {
        in_string = *at != '\n' && in_string != (*at == '"');
        if (!in_string && (*at == '\xA0' || (at[0] == '\xC2' && at[1] == '\xA0'))) {
            *at = ' ';
        }
    }
}

char *armasm_read_text(const char *path, struct error *error)
{
    char *text = source_read_text(path, error);
    if (text) {
        blank_no_break_spaces(text);
    }
    return text;
}

/* Overwrites the comments of all three syntaxes with spaces. */
static void blank_comments(char *text, enum armasm_form form)
{
    for (char *at = text; *at;) {
        size_t length = 0;
        if (at[0] == '/' && at[1] == '*') {
            const char *end = strstr(at + 2, "*/");
            length = end ? (size_t)(end + 2 - at) : strlen(at);
        } else if (*at == ';' && form == ARMASM_INLINE) {
            *at = '\n';
        } else if (at[0] == '\'' && at[1] && at[1] != '\n' && at[2] == '\'') {
            at += 2;
        } else if ((*at == '*' && form == ARMASM_TI && (at == text || at[-1] == '\n')) ||
                   *at == ';' || *at == '@' || (at[0] == '/' && at[1] == '/')) {
            length = strcspn(at, "\n");
        } else if (*at == '"') {
            at += strcspn(at + 1, "\"\n");
            at += at[1] == '"';
        }
        at += length == 0;
        for (; length > 0; length--, at++) {
            *at = *at == '\n' ? '\n' : ' ';
        }
    }
}

static char *take_word(const char **at, const char *ends)
{
    size_t length = strcspn(*at, ends);
    char *word = string_copy_n(*at, length);
    *at += length;
    *at += strspn(*at, BLANKS);
    return word;
}

static bool starts_with_label(const char *line, enum armasm_form form)
{
    const char *word = line + strspn(line, BLANKS);
    const char *after = word + strcspn(word, BLANKS ":");
    if (after > word && *after == ':' &&
        (form != ARMASM_FILE || !isalpha((unsigned char)after[1]) || word == line)) {
        return true;
    }
    const char *second = after + strspn(after, BLANKS);
    const char *gap = second + strspn(second, LETTERS);
    bool leads = gap > second && strspn(gap, BLANKS) > 0 && !strchr(",", gap[strspn(gap, BLANKS)]);
    return word == line && *word != '.' &&
           (form == ARMASM_FILE || form == ARMASM_TI ||
            (form == ARMASM_EMBEDDED && (!*second || leads)));
}

static char *take_label(const char **at)
{
    *at += strspn(*at, BLANKS "|");
    char *label = take_word(at, BLANKS ":|");
    *at += strspn(*at, BLANKS ":|");
    return label;
}

char *armasm_in_capitals(const char *word)
{
    char *copy = string_copy(word);
    for (char *at = copy; *at; at++) {
        *at = (char)toupper((unsigned char)*at);
    }
    return copy;
}

char *armasm_with_double_equals(const char *condition)
{
    struct text out = {0};
    text_append(&out, "");
    for (const char *at = condition; *at; at++) {
        bool is_lone = *at == '=' && at[1] != '=' && (at == condition || !strchr("=!<>/", at[-1]));
        text_append_n(&out, is_lone ? "==" : at, is_lone ? 2 : 1);
    }
    return text_take(&out);
}

static void take_operation(struct armasm_statement *statement, const char **at)
{
    *at += strspn(*at, BLANKS);
    char *word = take_word(at, BLANKS "{:");
    char *operation = statement->operation = armasm_in_capitals(word);
    size_t length = strlen(operation);
    if (length > 2 && operation[length - 2] == '.' && strchr("WN", operation[length - 1])) {
        statement->is_wide = operation[length - 1] == 'W';
        operation[length - 2] = '\0';
    }
    free(word);
}

static bool is_directive(const char *line)
{
    static const char words[] = " include define undef if ifdef ifndef elif else endif error ";
    line += strspn(line, BLANKS);
    return *line == '#' && text_lists(words, line + 1, strcspn(line + 1, BLANKS "(<\""));
}

static void read_line(struct armasm *assembly, const char *line, unsigned number,
                      enum armasm_form form)
{
    struct armasm_statement *statement = ARRAY_PUSH(&assembly->statements);
    statement->line = number;
    if (is_directive(line)) {
        statement->label = string_copy("");
        statement->operation = string_copy(ARMASM_DIRECTIVE);
    } else {
        statement->label = starts_with_label(line, form) ? take_label(&line) : string_copy("");
        take_operation(statement, &line);
    }
    size_t length = strlen(line);
    while (length > 0 && strchr(BLANKS, line[length - 1])) {
        length--;
    }
    statement->operands = string_copy_n(line, length);
}

/* Joins each line that ends in a backslash to the next, and returns the number that it joined. */
static unsigned join_lines(char *line)
{
    unsigned joined = 0;
    for (char *end = strchr(line, '\n'); end; end = strchr(end, '\n'), joined++) {
        char *last = end;
        while (last > line && strchr(BLANKS, last[-1])) {
            last--;
        }
        if (last == line || last[-1] != '\\') {
            break;
        }
        last[-1] = *end = ' ';
    }
    return joined;
}

void armasm_read(struct armasm *assembly, const char *text, enum armasm_form form)
{
    char *copy = string_copy(text);
    assembly->form = form;
    blank_no_break_spaces(copy);
    blank_comments(copy, form);
    char *rest = copy;
    for (unsigned number = 1, joined = 0; rest; number += 1 + joined) {
        joined = join_lines(rest);
        const char *line = strsep(&rest, "\n");
        if (line[strspn(line, BLANKS)] == '\0') {
            continue;
        }
        read_line(assembly, line, number, form);
        if (statement_is(&assembly->statements.items[assembly->statements.count - 1], "END .END")) {
            break;
        }
    }
    free(copy);
}

void armasm_read_file(struct armasm *assembly, const char *text, enum armasm_form otherwise)
{
    struct armasm probe = {0};
    armasm_read(&probe, text, ARMASM_FILE);
    enum armasm_form form = otherwise;
    if (armasm_has(&probe, ".SYNTAX .THUMB_FUNC .TYPE .SECTION .GLOBL .CPU")) {
        form = ARMASM_GNU;
    } else if (armasm_has(&probe,
                          ".DEF .REF .ASMFUNC .FIELD .SECT .USECT .ASG .THUMBFUNC .CDECLS") ||
               (armasm_has(&probe, ".GLOBAL .THUMB") &&
                strstr(text, "\n;"))) { /* no comment to GNU's */
        form = ARMASM_TI;
    } else if (armasm_has(&probe, "AREA EXPORT IMPORT EQU PRESERVE8")) {
        form = ARMASM_FILE;
    }
    armasm_free(&probe);
    armasm_read(assembly, text, form);
}

void armasm_free(struct armasm *assembly)
{
    for (size_t i = 0; i < assembly->statements.count; i++) {
        free(assembly->statements.items[i].label);
        free(assembly->statements.items[i].operation);
        free(assembly->statements.items[i].operands);
    }
    free(assembly->statements.items);
}

const struct armasm_statement *armasm_find_label(const struct armasm *assembly, const char *label)
{
    for (size_t i = 0; *label && i < assembly->statements.count; i++) {
        if (strcmp(assembly->statements.items[i].label, label) == 0) {
            return &assembly->statements.items[i];
        }
    }
    return NULL;
}

void armasm_list_exports(const struct armasm *assembly, struct string_list *names)
{
    for (size_t i = 0; i < assembly->statements.count; i++) {
        const struct armasm_statement *statement = &assembly->statements.items[i];
        if (!statement_is(statement, "EXPORT GLOBAL .GLOBAL .GLOBL .DEF .WEAK")) {
            continue;
        }
        for (const char *at = statement->operands; *at && *at != '['; at += *at == ',') {
            at += strspn(at, BLANKS "|");
            char *name = take_word(&at, BLANKS "[,|");
            at += strspn(at, BLANKS "|");
            if (armasm_find_label(assembly, name) && !string_list_has(names, name)) {
                string_list_add(names, name);
            }
            free(name);
        }
    }
}

bool armasm_has(const struct armasm *assembly, const char *operations)
{
    for (size_t i = 0; i < assembly->statements.count; i++) {
        if (statement_is(&assembly->statements.items[i], operations)) {
            return true;
        }
    }
    return false;
}

bool statement_is(const struct armasm_statement *statement, const char *operations)
{
    size_t wanted = strlen(statement->operation);
    for (const char *at = operations; *at; at += strspn(at, " ")) {
        size_t length = strcspn(at, " ");
        if (length == wanted && strncmp(at, statement->operation, length) == 0) {
            return true;
        }
        at += length;
    }
    return false;
}

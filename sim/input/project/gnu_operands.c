/* Operands and expressions, piece by piece: operators, numbers, strings and macro parameters. */
#include <ctype.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "sim/input/project/translator.h"

#define BLANKS " \t"

static const struct spelling operators[] = {
    {":OR:", "|"},
    {":AND:", "&"},
    {":EOR:", "^"},
    {":NOT:", "~"},
    {":SHL:", "<<"},
    {":SHR:", ">>"},
    {":MOD:", "%"},
    {":LOR:", "||"},
    {":LAND:", "&&"},
    {":LNOT:", "!"},
    {":LEOR:", "^"},
    {"{TRUE}", "1"},
    {"{FALSE}", "0"},
    {"{PC}", "."},
    {"/=", "!="},
    {"__cpp(&", "("},
    {"__cpp(", "("},
    {"{CONFIG}", "16"},
    {"{CODESIZE}", "16"},
    {"{VAR}", TRANSLATOR_OFFSET},
    {"><", "!="},
    {":LOWER16:", ":lower16:"},
    {":UPPER16:", ":upper16:"},
};

/* GNU's assembler knows these only in capitals or in small letters, and not as in "Lr". */
static const char reserved[] = " sp lr pc ip fp msp psp primask basepri faultmask control lsl lsr "
                               "asr ror ";

static size_t word_length(const char *at)
{
    size_t length = 0;
    while (isalnum((unsigned char)at[length]) || at[length] == '_') {
        length++;
    }
    return length;
}

void translator_split(const char *operands, struct string_list *pieces)
{
    for (const char *at = operands + strspn(operands, BLANKS); *at;) {
        const char *end = at;
        int depth = 0;
        for (bool quoted = false; *end && (*end != ',' || depth > 0 || quoted); end++) {
            quoted ^= *end == '"';
            depth += quoted ? 0 : (strchr("([{", *end) != NULL) - (strchr(")]}", *end) != NULL);
        }
        size_t length = (size_t)(end - at);
        while (length > 0 && strchr(BLANKS, at[length - 1])) {
            length--;
        }
        string_list_take(pieces, string_copy_n(at, length));
        at = end + (*end == ',');
        at += strspn(at, BLANKS);
    }
}

static bool write_parameter(struct translator *translator, const char *word, size_t length)
{
    for (size_t i = 0; i < translator->parameters.count; i++) {
        const char *name = translator->parameters.items[i];
        if (strlen(name) == length && strncasecmp(name, word, length) == 0) {
            text_printf(translator->out, "\\%s\\()", name);
            return true;
        }
    }
    return false;
}

/* Keil's 2_1010 and 010, which is ten, and TI's 1010b, 12q and 0FFh. Returns false for any other
 * word. */
static bool write_number(struct translator *translator, const char *word, size_t length)
{
    char *end = NULL;
    int base = isdigit((unsigned char)word[0]) && word[1] == '_' ? word[0] - '0' : 0;
    const char *digits = base ? word + 2 : word;
    if (!base && translator->assembly->form == ARMASM_TI && isdigit((unsigned char)*word) &&
        strncasecmp(word, "0x", 2) != 0) {
        char suffix = (char)tolower((unsigned char)word[--length]);
        base = suffix == 'h' ? 16 : suffix == 'b' ? 2 : suffix == 'q' ? 8 : 0;
    } else if (!base && word[0] == '0' && length > 1 && translator->path && word[length] != '.') {
        base = 10;
    }
    unsigned long value = base >= 2 ? strtoul(digits, &end, base) : 0;
    if (end == word + length) {
        text_printf(translator->out, "0x%lX", value);
    }
    return end == word + length;
}

static size_t write_word(struct translator *translator, const char *word)
{
    size_t length = word_length(word);
    bool is_ti = translator->assembly->form == ARMASM_TI;
    if ((is_ti && write_parameter(translator, word, length)) ||
        write_number(translator, word, length)) {
        return length;
    }
    char *spelling = string_copy_n(word, length);
    char *small = string_copy(spelling);
    for (char *at = small; *at; at++) {
        *at = (char)tolower((unsigned char)*at);
    }
    if (is_ti && strcmp(spelling, "__TI_VFP_SUPPORT__") == 0) {
        text_append(translator->out, translator->options->has_fpu ? "1" : "0");
    } else {
        bool is_reserved = text_lists(reserved, small, length) &&
                           !armasm_find_label(translator->assembly, spelling);
        text_append(translator->out, is_reserved ? small : spelling);
    }
    free(small);
    free(spelling);
    return length;
}

/* Only data takes a string, and .byte takes numbers. Within it, "" is a quote. */
static size_t write_string(struct text *out, const char *quote)
{
    static const char escapes[] = "n\nr\rt\t0\0\\\\\"\"''";
    const char *at = quote + 1;
    for (; *at && (*at != '"' || at[1] == '"'); at++) {
        const char *separator = at > quote + 1 ? "," : "";
        const char *escape = *at == '\\' && at[1] ? memchr(escapes, at[1], sizeof escapes) : NULL;
        escape = escape && (escape - escapes) % 2 == 0 ? escape + 1 : NULL;
        at += escape || *at == '"';
        text_printf(out, "%s%u", separator, (unsigned char)(escape ? *escape : *at));
    }
    return (size_t)(at - quote) + (*at == '"');
}

/* %F1 and %BT10 look forwards and backwards for a numbered label. */
static size_t write_local_reference(struct text *out, const char *percent)
{
    const char *number = percent + 1 + strspn(percent + 1, "FBTAfbta");
    if (!isdigit((unsigned char)*number)) {
        return 0;
    }
    text_printf(out, "%lu%c", strtoul(number, NULL, 10), toupper(percent[1]) == 'F' ? 'f' : 'b');
    return (size_t)(number - percent) + word_length(number);
}

static size_t write_is_defined(struct translator *translator, const char *at, size_t skipped)
{
    const char *name = at + skipped + strspn(at + skipped, BLANKS "\"");
    char *copy = string_copy_n(name, word_length(name));
    bool is_fpu = translator->options->has_fpu && strcmp(copy, "__TI_VFP_SUPPORT__") == 0;
    text_append(translator->out, is_fpu || string_list_has(&translator->defined, copy) ? "1" : "0");
    const char *end = name + strlen(copy);
    free(copy);
    return (size_t)(end - at) + (*end == '"');
}

/* GNU's assembler has no variables that hold strings, so it compares their digests. */
static size_t write_digest(const struct translator *translator, const char *at)
{
    const struct spelling variables[] = {
        {"{FPU}", translator->options->has_fpu ? "FPv4-SP" : "SoftVFP"},
        {"{CPU}", "Cortex-M4"},
        {"{ENDIAN}", "little"},
        {"{ARCHITECTURE}", "7E-M"},
    };
    const char *string = *at == '"' ? at + 1 : NULL;
    size_t length = string ? 1 + strcspn(string, "\"") : 0;
    length += string && at[length] == '"';
    for (size_t i = 0; i < COUNT_OF(variables); i++) {
        if (strncasecmp(at, variables[i].theirs, strlen(variables[i].theirs)) == 0) {
            string = variables[i].gnu;
            length = strlen(variables[i].theirs);
        }
    }
    uint32_t digest = 0;
    for (const char *letter = string; letter && *letter && *letter != '"'; letter++) {
        digest = digest * 16777619U ^ (unsigned char)*letter;
    }
    if (string) {
        text_printf(translator->out, "%u", digest);
    }
    return length;
}

/* Each of these two writes what only its own syntax has, and returns the length of that, or 0. */
static size_t write_keil_piece(struct translator *translator, const char *at, char before)
{
    static const char fpu[] = "{TARGET_FPU_VFP}";
    for (size_t i = 0; i < COUNT_OF(operators) && !(*at == '{' && translator->takes_list); i++) {
        size_t length = strlen(operators[i].theirs);
        if (strncasecmp(at, operators[i].theirs, length) == 0) {
            text_append(translator->out, operators[i].gnu);
            return length;
        }
    }
    size_t name = translator->in_condition ? write_digest(translator, at) : 0;
    if (name > 0) {
        return name;
    }
    name = word_length(at + 1);
    if (*at == '$' && write_parameter(translator, at + 1, name)) {
        return 1 + name + (at[1 + name] == '.');
    }
    if (*at == '|' && strchr(",=#(+-:", before) &&
        strchr(at + 1, '|')) { /* and not after a value */
        size_t length = strcspn(at + 1, "|");
        text_append_n(translator->out, at + 1, length); /* the bars quote a name */
        return length + 2;
    }
    if (*at == '&' && strchr("#=,", before) && isxdigit((unsigned char)at[1])) {
        text_printf(translator->out, "0x%.*s", (int)name, at + 1);
        return 1 + name;
    }
    if (strncasecmp(at, fpu, strlen(fpu)) == 0) {
        text_append(translator->out, translator->options->has_fpu ? "1" : "0");
        return strlen(fpu);
    }
    if (strncasecmp(at, ":DEF:", strlen(":DEF:")) == 0) {
        return write_is_defined(translator, at, strlen(":DEF:"));
    }
    return *at == '%' && before == ',' ? write_local_reference(translator->out, at) : 0;
}

static size_t write_ti_piece(struct translator *translator, const char *at)
{
    static const char *const tests[] = {"$$defined(", "$defined(", "$$isdefed(", "$isdefed("};
    for (size_t i = 0; i < COUNT_OF(tests); i++) {
        if (strncasecmp(at, tests[i], strlen(tests[i])) == 0) {
            text_append(translator->out, "(");
            return write_is_defined(translator, at, strlen(tests[i]));
        }
    }
    if (*at == '?') { /* ends a label that is new in each use of a macro */
        text_append(translator->out, translator->in_macro ? "\\@" : "_");
        return 1;
    }
    if (*at == '$' && isdigit((unsigned char)at[1]) && word_length(at + 1) == 1 &&
        translator->path) {
        text_printf(translator->out, ".L%c_%u%s", at[1], translator->block,
                    translator->in_macro ? "_\\@" : "");
        return 2;
    }
    if (*at == '$' && word_length(at + 1) == 0) {
        text_append(translator->out, ".");
        return 1;
    }
    return 0;
}

static void write_pieces(struct translator *translator, const char *operands)
{
    char before = ','; /* the last character that was no blank */
    for (const char *at = operands; *at;) {
        size_t length = translator->assembly->form == ARMASM_TI
                            ? write_ti_piece(translator, at)
                            : write_keil_piece(translator, at, before);
        if (length == 0 && *at == '.' && isdigit((unsigned char)at[1])) { /* a fraction */
            text_append_n(translator->out, at, length = 1 + strspn(at + 1, "0123456789eE+-"));
        } else if (length == 0 && word_length(at) > 0) {
            length = write_word(translator, at);
        } else if (length == 0 && *at == '"') {
            length = write_string(translator->out, at);
        } else if (length == 0 && at[0] == '\'' && at[1] && at[2] == '\'') {
            text_printf(translator->out, "%u", (unsigned char)at[1]);
            length = 3;
        } else if (length == 0) {
            text_append_n(translator->out, at, length = 1);
        }
        at += length;
        before = (char)(strchr(BLANKS, at[-1]) ? before : at[-1]);
    }
}

/* Within C the operands may still hold macros, whose operators cannot be seen from here. */
void translator_write_operands(struct translator *translator, const char *operands)
{
    struct text *out = translator->out;
    struct text spelt = {0};
    translator->out = translator->path ? &spelt : out;
    write_pieces(translator, operands);
    translator->out = out;
    translator_write_in_order(out, text_string(&spelt), translator->assembly->form == ARMASM_TI);
    text_free(&spelt);
}

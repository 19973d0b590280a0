#include "sim/build/native/assembly.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "sim/program/symbols.h"

static void split_word(struct asm_line *line)
{
    size_t length = strcspn(line->text, " \t");
    for (size_t i = 0; i < length && i + 1 < sizeof line->word; i++) {
        line->word[i] = (char)tolower((unsigned char)line->text[i]);
    }
    line->operands = line->text + length + strspn(line->text + length, " \t");
}

static void classify(struct asm_line *line, char *text)
{
    text += strspn(text, " \t");
    size_t length = strlen(text);
    line->text = text;
    line->operands = "";
    if (length == 0 || text[0] == '#') {
        line->kind = ASM_OTHER;
    } else if (text[length - 1] == ':' && strcspn(text, " \t") == length) {
        line->kind = ASM_LABEL;
        text[length - 1] = '\0';
    } else {
        line->kind = text[0] == '.' ? ASM_DIRECTIVE : ASM_INSTRUCTION;
        split_word(line);
    }
}

static int by_name(const void *left, const void *right)
{
    return strcmp(((const struct asm_label *)left)->name, ((const struct asm_label *)right)->name);
}

static void index_labels(struct assembly *assembly)
{
    for (size_t at = 0; at < assembly->lines.count; at++) {
        if (assembly->lines.items[at].kind == ASM_LABEL) {
            *ARRAY_PUSH(&assembly->labels) = (struct asm_label){assembly->lines.items[at].text, at};
        }
    }
    if (assembly->labels.count > 0) {
        qsort(assembly->labels.items, assembly->labels.count, sizeof(struct asm_label), by_name);
    }
}

void assembly_parse(struct assembly *assembly, const char *text)
{
    *assembly = (struct assembly){.storage = string_copy(text)};
    unsigned source_line = 0;
    unsigned source_column = 0;
    bool is_inline = false;
    for (char *rest = assembly->storage; rest;) {
        struct asm_line *line = ARRAY_PUSH(&assembly->lines);
        bool may_hold_several = is_inline && !strchr(".#", rest[strspn(rest, " \t")]);
        classify(line, strsep(&rest, may_hold_several ? ";\n" : "\n"));
        is_inline =
            strcmp(line->text, "#APP") == 0 || (is_inline && strcmp(line->text, "#NO_APP") != 0);
        line->is_inline = is_inline;
        if (asm_is(line, ".loc")) {
            char *end = NULL;
            (void)strtoul(line->operands, &end, 10);
            source_line = (unsigned)strtoul(end, &end, 10);
            source_column = (unsigned)strtoul(end, &end, 10);
        } else if (asm_is(line, ".file") && line->operands[0] == '"' && !assembly->file) {
            const char *name = symbols_file_name(line->operands + 1);
            assembly->file = string_copy_n(name, strcspn(name, "\""));
        }
        line->line = source_line;
        line->column = source_column;
    }
    index_labels(assembly);
}

void assembly_free(struct assembly *assembly)
{
    free(assembly->storage);
    free(assembly->lines.items);
    free(assembly->labels.items);
    free(assembly->file);
}

bool asm_is(const struct asm_line *line, const char *word)
{
    return strcmp(line->word, word) == 0;
}

bool asm_starts(const struct asm_line *line, const char *prefix)
{
    return strncmp(line->word, prefix, strlen(prefix)) == 0;
}

const char *asm_last_operand(const struct asm_line *line)
{
    const char *last = line->operands;
    for (const char *comma = last; (comma = strstr(comma, ", ")); comma += 2) {
        last = comma + 2;
    }
    return last;
}

size_t asm_first_operand_length(const struct asm_line *line)
{
    const char *comma = strstr(line->operands, ", ");
    return comma ? (size_t)(comma - line->operands) : strlen(line->operands);
}

bool asm_calls(const struct asm_line *line, const char *function)
{
    size_t length = strlen(function);
    return asm_is(line, "call") && strncmp(line->operands, function, length) == 0 &&
           (line->operands[length] == '\0' || line->operands[length] == '@');
}

bool asm_writes_memory(const struct asm_line *line)
{
    const char *destination = asm_last_operand(line);
    return line->kind == ASM_INSTRUCTION && destination[0] && destination[0] != '%' &&
           !asm_starts(line, "cmp") && !asm_starts(line, "test") &&
           !strstr(line->text, "__tsan_read");
}

void asm_write(const struct asm_line *line, struct text *out)
{
    text_append(out, line->kind == ASM_LABEL || line->kind == ASM_OTHER ? "" : "\t");
    text_append(out, line->text);
    text_append(out, line->kind == ASM_LABEL ? ":\n" : "\n");
}

size_t assembly_find_label(const struct assembly *assembly, size_t first, size_t end,
                           const char *name, size_t length)
{
    size_t low = 0;
    for (size_t high = assembly->labels.count; low < high;) {
        size_t middle = (low + high) / 2;
        const struct asm_label *label = &assembly->labels.items[middle];
        int order = strncmp(label->name, name, length);
        if (order == 0 && label->name[length] == '\0') {
            return label->at >= first && label->at < end ? label->at : end;
        }
        if (order < 0) {
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    return end;
}

static bool starts_with_any(const struct asm_line *line, const char *const *prefixes)
{
    while (*prefixes && !asm_starts(line, *prefixes)) {
        prefixes++;
    }
    return *prefixes != NULL;
}

bool assembly_needs_flags(const struct assembly *assembly, size_t first, size_t end, size_t at)
{
    static const char *const readers[] = {"j", "set", "cmov", "adc", "sbb", "rc", "pushf", NULL};
    static const char *const writers[] = {"call", "ret",  "cmpb", "cmpw", "cmpl",  "cmpq", "test",
                                          "addl", "addq", "subl", "subq", "ucomi", "comi", NULL};
    for (unsigned jumps = 0; at < end && jumps < 4; at++) {
        const struct asm_line *line = &assembly->lines.items[at];
        if (line->kind != ASM_INSTRUCTION) {
            continue;
        }
        if (asm_is(line, "jmp")) {
            at = assembly_find_label(assembly, first, end, line->operands, strlen(line->operands));
            jumps++;
        } else if (starts_with_any(line, readers)) {
            return true;
        } else if (starts_with_any(line, writers)) {
            return false;
        }
    }
    return false;
}

/* Bytes above 127 pass through untouched: gcc takes them in comments, and in strings they are
 * what Keil would have put in the image. */
#include "sim/input/project/source.h"

#include <stdlib.h>
#include <string.h>

#include "sim/support/file.h"

#define MAX_FILE_BYTES  (16U << 20)
#define DOS_END_OF_FILE '\x1A'

/* Keeps the low half of each UTF-16 unit: C's own characters are all ASCII. */
static size_t narrow_utf16(char *text, size_t size, bool big_endian)
{
    size_t length = 0;
    for (size_t i = 2; i + 1 < size; i += 2) {
        text[length++] = (char)(text[i + !big_endian] == 0 ? text[i + big_endian] : '?');
    }
    return length;
}

static bool is_utf16(const char *text)
{
    return strncmp(text, "\xFF\xFE", 2) == 0 || strncmp(text, "\xFE\xFF", 2) == 0;
}

/* A line ends in LF, in CR, or in LF after any number of CRs, as a file that was converted twice
 * has them. Returns false if the text held anything but LF and CR LF to be mended. */
static bool make_plain(char *text, size_t size)
{
    bool was_usual = !is_utf16(text);
    if (!was_usual) {
        size = narrow_utf16(text, size, text[0] == '\xFE');
        text[size] = '\0';
    }
    size_t length = 0;
    size_t at = text_mark_length(text);
    while (at < size && text[at] != DOS_END_OF_FILE) {
        size_t returns = text[at] == '\r' ? strspn(text + at, "\r") : 0;
        bool has_feed = text[at + returns] == '\n';
        was_usual &= text[at] != '\0' && returns <= has_feed;
        if (returns > 0 && !has_feed) {
            memset(text + length, '\n', returns);
            length += returns;
        } else if (returns == 0 && text[at] != '\0') {
            text[length++] = text[at];
        }
        at += returns > 0 ? returns : 1;
    }
    text[length] = '\0';
    return was_usual && at == size;
}

char *source_read_text(const char *path, struct error *error)
{
    size_t size = 0;
    char *text = file_read(path, MAX_FILE_BYTES, &size, error);
    if (text) {
        make_plain(text, size);
    }
    return text;
}

struct source *source_read(const char *path, struct error *error)
{
    size_t size = 0;
    char *text = file_read(path, MAX_FILE_BYTES, &size, error);
    if (!text) {
        return NULL;
    }
    bool was_usual = make_plain(text, size);
    struct source *source = source_create(path, text);
    source->is_copied |= !was_usual;
    return source;
}

struct source *source_create(const char *path, char *text)
{
    struct source *source = memory_zeroed(1, sizeof *source);
    source->path = path ? string_copy(path) : NULL;
    source->text = text;
    source->has_stray_quote = !tokens_read(&source->tokens, text);
    outline_read(&source->declarations, &source->tokens);
    return source;
}

void source_destroy(struct source *source)
{
    for (size_t i = 0; i < source->edits.count; i++) {
        free(source->edits.items[i].replacement);
    }
    free(source->edits.items);
    free(source->includes.items);
    free(source->declarations.items);
    free(source->tokens.items);
    free(source->text);
    free(source->name);
    free(source->path);
    free(source);
}

void source_edit(struct source *source, const char *start, const char *end, const char *replacement)
{
    *ARRAY_PUSH(&source->edits) = (struct source_edit){start, end, string_copy(replacement)};
}

void source_edit_token(struct source *source, const struct token *token, const char *replacement)
{
    char *padded = string_format("%-*s", (int)token->length, replacement); /* keeps the columns */
    source_edit(source, token->start, token->start + token->length, padded);
    free(padded);
}

void source_quote(struct text *out, const char *string)
{
    text_append(out, "\"");
    for (const unsigned char *at = (const unsigned char *)string; *at; at++) {
        bool plain = *at >= ' ' && !strchr("\"\\?", *at);
        text_printf(out, plain ? "%c" : "\\%03o", *at);
    }
    text_append(out, "\"");
}

static int compare_edits(const void *left, const void *right)
{
    const struct source_edit *a = left;
    const struct source_edit *b = right;
    if (a->start != b->start) {
        return a->start < b->start ? -1 : 1;
    }
    return (a->end > b->end) - (a->end < b->end);
}

static void keep_line_ends(const struct source_edit *edit, struct text *out)
{
    for (const char *at = edit->start; at < edit->end; at++) {
        if (*at == '\n') {
            text_append(out, at > edit->start && at[-1] == '\\' ? "\\\n" : "\n");
        }
    }
}

void source_write(struct source *source, struct text *out)
{
    if (source->path) {
        text_append(out, "#line 1 ");
        source_quote(out, source->path);
        text_append(out, "\n");
    }
    if (source->edits.count > 0) {
        qsort(source->edits.items, source->edits.count, sizeof(struct source_edit), compare_edits);
    }
    const char *at = source->text;
    for (size_t i = 0; i < source->edits.count; i++) {
        const struct source_edit *edit = &source->edits.items[i];
        if (edit->start >= at) {
            text_append_n(out, at, (size_t)(edit->start - at));
            text_append(out, edit->replacement);
            keep_line_ends(edit, out);
            at = edit->end;
        }
    }
    text_append(out, at);
    text_append(out, "\n");
}

const struct outline_declaration *source_find_declaration(const struct source *source,
                                                          const char *name)
{
    for (size_t i = 0; i < source->declarations.count; i++) {
        if (token_is(source->declarations.items[i].name, name)) {
            return &source->declarations.items[i];
        }
    }
    return NULL;
}

const struct outline_declaration *source_find_for_pragma(const struct source *source,
                                                         const struct token *name)
{
    const struct outline_declaration *best = NULL;
    for (size_t i = 0; i < source->declarations.count && (!best || best->first < name); i++) {
        const struct outline_declaration *found = &source->declarations.items[i];
        best = token_equals(found->name, name) ? found : best;
    }
    return best;
}

const struct outline_declaration *source_find_function(const struct source *source,
                                                       const char *name)
{
    for (size_t i = 0; i < source->declarations.count; i++) {
        const struct outline_declaration *declaration = &source->declarations.items[i];
        if (declaration->body && !declaration->static_word && token_is(declaration->name, name)) {
            return declaration;
        }
    }
    return NULL;
}

bool source_uses(const struct source *source, const char *word)
{
    for (const struct token *token = source->tokens.items; token->kind != TOKEN_END; token++) {
        if ((token->depth > 0 || token->in_directive) && token_is(token, word)) {
            return true;
        }
    }
    return false;
}

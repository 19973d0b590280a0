/* One of the user's files in memory, with the edits that its copy will get, if any. An edit never
 * moves a line, so every position in the copy is also right for the original. */
#ifndef SIM_INPUT_PROJECT_SOURCE_H
#define SIM_INPUT_PROJECT_SOURCE_H

#include "sim/input/project/manifest.h"
#include "sim/input/project/outline.h"
#include "sim/support/error.h"
#include "sim/support/string_list.h"
#include "sim/support/text.h"

struct source_edit {
    const char *start, *end;
    char *replacement; /* of one line */
};

/* An #include that leads to another of the user's files. */
struct source_include {
    const char *start, *end; /* of the name, with its quotes */
    struct source *header;
    bool is_exact; /* gcc finds that same file by itself */
};

enum source_origin { ORIGIN_PROJECT, ORIGIN_SCENARIO };

struct source {
    char *path; /* absolute; null for a text of our own */
    char *name; /* of the copy */
    bool is_header, is_copied, has_stray_quote;
    bool is_support;         /* of the course's, and so compiled at the level of ticklab's own */
    bool has_outer_assembly; /* TI's, outside its functions */
    bool calls_main;         /* it is startup code, whose main is never renamed */
    const struct string_list *flags; /* its own, or null */
    enum source_origin origin;       /* a header's is that of the first file to include it */
    enum compiler compiler;
    char *text;
    token_array tokens;
    declaration_array declarations;
    ARRAY(struct source_include) includes;
    ARRAY(struct source_edit) edits;
};

/* A file's text with plain line ends and no byte order mark, or null. The caller frees it. */
char *source_read_text(const char *path, struct error *error);

/* Null on failure. It `is_copied` from the start if gcc would read the bytes otherwise. */
struct source *source_read(const char *path, struct error *error);

struct source *source_create(const char *path, char *text); /* takes `text` */
void source_destroy(struct source *source);

/* Replaces the text from `start` up to `end`. Of two edits that overlap, the first to start wins.
 */
void source_edit(struct source *source, const char *start, const char *end,
                 const char *replacement);
void source_edit_token(struct source *source, const struct token *token, const char *replacement);

/* Appends a line marker for the original, and the edited text. */
void source_write(struct source *source, struct text *out);

/* Appends `string` as a C string literal, which GNU assembly reads in the same way. */
void source_quote(struct text *out, const char *string);

/* The first declaration or definition of a name outside the functions, or null. */
const struct outline_declaration *source_find_declaration(const struct source *source,
                                                          const char *name);

/* What a pragma means by this name: its first declaration after that, or else the last before. */
const struct outline_declaration *source_find_for_pragma(const struct source *source,
                                                         const struct token *name);

/* The definition of a function that other files can call, or null. */
const struct outline_declaration *source_find_function(const struct source *source,
                                                       const char *name);

/* Does the word occur in a function, an initialiser or a macro? */
bool source_uses(const struct source *source, const char *word);

#endif

/* What Keil's and TI's compilers take and gcc does not, where no flag or macro can make up for it.
 * Their keywords and intrinsics are in firmware/course/keil.h and ti.h. */
#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "sim/input/project/reader.h"

/* armcc takes `x ## ++` and `a.##b` as two tokens side by side, which is what they are without ##.
 */
static bool is_idle_paste(const struct token *paste)
{
    const struct token *left = paste - 1;
    const struct token *right = paste + 1;
    if (token_is(left, ",") && right->kind == TOKEN_WORD) {
        return !token_is(right, "__VA_ARGS__");
    }
    bool joins_words = left->kind == TOKEN_WORD && right->kind == TOKEN_WORD;
    bool joins_operators = left->kind == TOKEN_MARK && right->kind == TOKEN_MARK &&
                           strchr("+-*/%&|^<>=!", left->start[0]) &&
                           strchr("+-&|<>=", right->start[0]);
    return !joins_words && !joins_operators;
}

static void translate_paste(const struct project_reader *reader, struct source *source,
                            const struct token *paste)
{
    const struct token *first = paste;
    const struct token *last = paste;
    while (!first->opens_directive) {
        first--;
    }
    while (last[1].in_directive && !last[1].opens_directive) {
        last++;
    }
    if (is_idle_paste(paste) && complaints_point_at(&reader->complaints, source->path, first->line,
                                                    last->line, "pasting")) {
        source_edit_token(source, paste, "");
    }
}

/* Later versions of FreeRTOS declare its hooks, with other types of pointer than programs for the
 * earlier ones have. The definition takes another name in C, and its own for the linker. */
static void translate_hook(const struct project_reader *reader, struct source *source,
                           const struct outline_declaration *function)
{
    const struct token *name = function->name;
    if (!reader->uses_freertos ||
        strncmp(name->start, "vApplication", strlen("vApplication")) != 0 ||
        !complaints_point_at(&reader->complaints, source->path, name->line, name->line,
                             "conflicting types")) {
        return;
    }
    char *own = string_format("%.*s_", (int)name->length, name->start);
    source_edit_token(source, name, own);
    if (function->body) {
        char *alias =
            string_format("__asm__(\".global %.*s; .thumb_set %.*s, %s\"); ", (int)name->length,
                          name->start, (int)name->length, name->start, own);
        source_edit(source, function->first->start, function->first->start, alias);
        free(alias);
    }
    free(own);
}

/* They also test configMAX_PRIORITIES with #if, which cannot take the cast that it once had. */
static void drop_cast(const struct project_reader *reader, struct source *source,
                      const struct token *name)
{
    const struct token *open = name + 1 + (token_is(name + 1, "(") && token_is(name + 2, "("));
    const struct token *close = token_is(open, "(") ? token_closer(open) : NULL;
    if (close && close->line == name->line &&
        isdigit((unsigned char)*close[close->kind != TOKEN_END].start) &&
        complaints_say(&reader->complaints, "missing binary operator")) {
        source_edit(source, open->start, close->start + 1, "");
    }
}

static void translate_linkage(const struct project_reader *reader, struct source *source,
                              const struct outline_declaration *declaration)
{
    const struct token *name = declaration->name;
    const struct token *static_word = declaration->static_word;

    /* A static definition after a plain prototype, or after the one that a call implies, is only a
     * "linkage conflict" to armcc. */
    if (static_word && complaints_point_at(&reader->complaints, source->path, name->line,
                                           name->line, "follows non-static")) {
        source_edit_token(source, static_word, "");
        static_word = NULL;
    }
    /* armcc emits an inline function that it does not inline, and merges the copies. gcc leaves
     * that to others, or after a plain prototype emits it in every file. */
    if (declaration->inline_word && !static_word &&
        (complaints_say(&reader->complaints, "undefined reference to `%.*s'", (int)name->length,
                        name->start) ||
         (source->is_header && complaints_say(&reader->complaints, "multiple definition of `%.*s'",
                                              (int)name->length, name->start)))) {
        source_edit_token(source, declaration->inline_word, "__attribute__((__weak__))");
    }
}

/* armcc wants __packed before the word struct. gcc wants it after, and ignores it before. */
static bool packs_as_armcc_does(const struct token *token)
{
    return token_is(token, "__packed") &&
           (token_is(token + 1, "struct") || token_is(token + 1, "union"));
}

/* Is there a keyword of armcc's that gcc would take, with another meaning? */
static bool shows_armcc(const struct project_reader *reader)
{
    bool shows = false;
    for (size_t i = 0; i < reader->sources.count; i++) {
        const struct token *token = reader->sources.items[i]->tokens.items;
        for (; token->kind != TOKEN_END; token++) {
            if (token->in_directive && token_is(token, "define") &&
                token_is(token + 1, "__packed")) {
                return false;
            }
            shows |= !token->is_conditional && packs_as_armcc_does(token);
        }
    }
    return shows;
}

void dialect_choose(struct project_reader *reader)
{
    enum compiler named = reader->manifest.compiler;
    bool is_armcc = reader->options->as_armcc || shows_armcc(reader);
    for (size_t i = 0; i < reader->sources.count; i++) {
        struct source *source = reader->sources.items[i];
        source->compiler = source->origin == ORIGIN_PROJECT && named != COMPILER_UNKNOWN ? named
                           : is_armcc ? COMPILER_ARMCC
                                      : COMPILER_UNKNOWN;
    }
}

/* A file that has a branch for gcc takes that one. Any other takes the branch for the project's own
 * compiler, whose macros stand in keil.h and ti.h under other names. */
static void translate_compiler_test(struct source *source, const struct token *token)
{
    static const struct {
        enum compiler compiler;
        const char *macro, *stand_in;
    } tests[] = {
        {COMPILER_ARMCC, "__CC_ARM", "__GNUC__"},
        {COMPILER_ARMCC, "__ARMCC_VERSION", "__keil_armcc_5"},
        {COMPILER_ARMCLANG, "__ARMCC_VERSION", "__keil_armcc_6"},
        {COMPILER_TI, "__TI_COMPILER_VERSION__", "__ti_version"},
        {COMPILER_TI, "__TI_ARM__", "__GNUC__"},
        {COMPILER_TI, "__TI_ARM_V7M4__", "__GNUC__"},
        {COMPILER_TI, "__TMS470__", "__GNUC__"},
    };
    for (size_t i = 0; i < COUNT_OF(tests); i++) {
        if (tests[i].compiler == source->compiler && token_is(token, tests[i].macro) &&
            !source_uses(source, "__GNUC__")) {
            source_edit_token(source, token, tests[i].stand_in);
        }
    }
}

/* #pragma SWI_ALIAS(name, 3) makes a call of the function an SVC. */
static void define_service_call(struct source *source, const struct token *word, const char *number)
{
    char *name = token_copy(word + 2);
    char *routine = string_format(
        "__asm__(\".ifndef %s; .pushsection .text; .balign 2; .weak %s; .thumb_func; %s: svc \" "
        "__keil_expanded(%s) \"; bx lr; .popsection; .endif\");",
        name, name, name, number);
    source_edit(source, word[-2].start, token_closer(word + 1)->start + 1, routine);
    free(routine);
    free(name);
}

/* #pragma DATA_SECTION(table, ".intvecs"), DATA_ALIGN(buffer, 1024) and WEAK(handler). Other
 * sections than those of the vector table are left to placement.c. */
static void translate_pragma(struct source *source, const struct token *word)
{
    const struct token *close = token_is(word + 1, "(") ? token_closer(word + 1) : word;
    if (close - word < 3 || !close->in_directive) {
        return;
    }
    char *value = close - word > 4
                      ? string_copy_n(word[4].start, (size_t)(close->start - word[4].start))
                      : NULL;
    char *attribute = NULL;
    if (value && token_is(word, "DATA_SECTION") && startup_is_table_section(word + 4)) {
        attribute = string_format("__attribute__((__section__(%s), __used__)) ", value);
    } else if (value && token_is(word, "DATA_ALIGN")) {
        attribute = string_format("__attribute__((__aligned__(%s))) ", value);
    } else if (token_is(word, "WEAK")) {
        attribute = string_copy("__attribute__((__weak__)) ");
    } else if (value && token_is(word, "SWI_ALIAS") && source->compiler == COMPILER_TI &&
               !strchr(value, '\n')) {
        define_service_call(source, word, value);
    }
    const struct outline_declaration *found = source_find_for_pragma(source, word + 2);
    if (attribute && found && !strchr(attribute, '\n')) {
        source_edit(source, found->first->start, found->first->start, attribute);
    }
    free(attribute);
    free(value);
}

/* armcc's way to spare a function the optimiser: #pragma push, #pragma O0 and #pragma pop. */
static void translate_level(struct source *source, const struct token *word)
{
    static const char *const spellings[][2] = {
        {"push", "GCC push_options"}, {"pop", "GCC pop_options"}, {"O0", "GCC optimize(\"O0\")"}};
    for (size_t i = 0; source->compiler == COMPILER_ARMCC && i < COUNT_OF(spellings); i++) {
        if (token_is(word, spellings[i][0]) && source_uses(source, "O0")) {
            source_edit_token(source, word, spellings[i][1]);
        }
    }
}

static void translate_keyword(struct source *source, const struct token *token)
{
    if (packs_as_armcc_does(token)) {
        source_edit_token(source, token, token_is(token + 1, "struct") ? "struct" : "union");
        source_edit_token(source, token + 1, "__packed");
    } else if (source->compiler == COMPILER_ARMCLANG && token_is(token, "optnone")) {
        source_edit_token(source, token, "__optimize__(\"O0\")");
    } else if (token->in_directive && token->start[0] == '_') {
        translate_compiler_test(source, token);
    } else if (source->compiler == COMPILER_TI && token_is(token, "interrupt") &&
               (token_is(token + 1, "void") ||
                (token > source->tokens.items && token_is(token - 1, "void")))) {
        source_edit_token(source, token, ""); /* a handler is a plain function on this core */
    }
}

void dialect_translate(const struct project_reader *reader, struct source *source)
{
    bool is_foreign = source->compiler > COMPILER_GCC;
    bool has_complaints = *reader->complaints.text;
    for (const struct token *token = source->tokens.items; token->kind != TOKEN_END; token++) {
        if (has_complaints && token->in_directive && token_is(token, "##")) {
            translate_paste(reader, source, token);
        } else if (token->opens_directive && token_is(token + 1, "define") &&
                   token_is(token + 2, "configMAX_PRIORITIES")) {
            drop_cast(reader, source, token + 2);
        } else if (token->opens_directive && token_is(token + 1, "pragma") &&
                   token[2].kind == TOKEN_WORD &&
                   (source->compiler == COMPILER_TI || !token->is_conditional)) {
            translate_pragma(source, token + 2);
            translate_level(source, token + 2);
        } else if (is_foreign && token->kind == TOKEN_WORD) {
            translate_keyword(source, token);
        }
    }
    for (size_t i = 0; has_complaints && i < source->declarations.count; i++) {
        translate_hook(reader, source, &source->declarations.items[i]);
        translate_linkage(reader, source, &source->declarations.items[i]);
    }
}

/* Assembly within C, as Keil's and TI's compilers write it, made into gcc's. On the native engine a
 * function that is one of the standard routines becomes C. */
#include <stdlib.h>
#include <string.h>

#include "sim/input/project/assembly_block.h"
#include "sim/input/project/gnu_syntax.h"
#include "sim/input/project/port.h"

static const char *end_of(const struct token *token)
{
    return token->start + token->length;
}

static char *text_between(const struct token *open, const struct token *close)
{
    return string_copy_n(end_of(open), (size_t)(close->start - end_of(open)));
}

static void insert(struct source *source, const char *at, const char *text)
{
    source_edit(source, at, at, text);
}

/* The string literals that start at `token`, joined, with their line ends and tabs. */
static char *join_strings(const struct token *token)
{
    struct text joined = {0};
    text_append(&joined, "");
    for (; token->kind == TOKEN_STRING; token++) {
        for (const char *at = token->start + 1; at + 1 < end_of(token); at++) {
            if (*at == '\\') {
                text_append(&joined, *++at == 'n' ? "\n" : *at == '"' ? "\"" : " ");
            } else {
                text_append_n(&joined, at, 1);
            }
        }
    }
    return text_take(&joined);
}

/* The ( or { that follows an asm keyword, if it is closed too; or null. */
static const struct token *find_opening(const struct token *keyword)
{
    static const char *const qualifiers[] = {"volatile", "__volatile", "__volatile__", NULL};
    const struct token *open = keyword + 1 + token_is_any(keyword + 1, qualifiers);
    bool opens = token_is(open, "{") || token_is(open, "(");
    return opens && token_closer(open)->kind != TOKEN_END ? open : NULL;
}

static bool holds_only_strings(const struct token *open)
{
    const struct token *token = open + 1;
    while (token->kind == TOKEN_STRING) {
        token++;
    }
    return token > open + 1 && token_is(token, ")");
}

static void translate_ti_strings(const struct project_reader *reader, struct source *source,
                                 const struct token *open)
{
    char *instructions = join_strings(open + 1);
    struct armasm assembly = {0};
    struct text gnu = {0};
    struct text c = {0};
    armasm_read(&assembly, instructions, ARMASM_TI);
    bool is_outside = open->depth == 0 && !open->in_directive;
    source->has_outer_assembly |= is_outside;
    text_append(&gnu, is_outside ? ".pushsection .text; " : "");
    gnu_syntax_write_lines(&gnu, &assembly, reader->plan->has_fpu, is_outside);
    text_append(&gnu, is_outside ? ".popsection" : "");
    text_append(&c, "__keil_here ");
    source_quote(&c, text_string(&gnu));
    source_edit(source, end_of(open), token_closer(open)->start, text_string(&c));
    text_free(&c);
    text_free(&gnu);
    armasm_free(&assembly);
    free(instructions);
}

/* A project of TI's may build gcc's port of FreeRTOS or its part of CMSIS, where a first column is
 * no label. Those say `volatile`, and have none of TI's comments. */
static bool is_for_gcc(const struct token *keyword, const struct token *open)
{
    char *instructions = join_strings(open + 1);
    bool is = open > keyword + 1 && !strchr(instructions, ';');
    free(instructions);
    return is;
}

/* clang keeps a statement that clobbers memory, and gcc drops it if its outputs are unused. */
static bool would_be_dropped(const struct token *keyword, const struct token *open)
{
    const struct token *colon = open;
    const struct token *close = token_closer(open);
    while (colon != close && !token_is(colon, ":")) {
        colon++;
    }
    bool clobbers_memory = false;
    for (const struct token *token = colon; token != close; token++) {
        clobbers_memory |= token_is(token, "\"memory\"");
    }
    return open == keyword + 1 && clobbers_memory && !token_is(colon + 1, ":");
}

/* And is not the name of a register or a symbol, after a declaration. */
static bool starts_statement(const struct source *source, const struct token *keyword)
{
    static const char *const ends[] = {";", "{", "}", NULL};
    return keyword == source->tokens.items || token_is_any(keyword - 1, ends) ||
           keyword[-1].in_directive != keyword->in_directive;
}

/* armcc lets __asm("ADD sum, sum, #1") name C's variables too. Each has been mentioned before it.
 */
static bool names_variables(const struct source *source, const struct token *open)
{
    struct string_list names = {0};
    char *instructions = join_strings(open + 1);
    assembly_block_list_names(instructions, &names);
    size_t known = 0;
    for (size_t i = 0; i < names.count; i++) {
        const struct token *token = open;
        while (token > source->tokens.items &&
               !(token_is(token, names.items[i]) && !token_is(token + 1, "("))) {
            token--;
        }
        known += token > source->tokens.items;
    }
    bool does = known > 0 && known == names.count;
    free(instructions);
    string_list_free(&names);
    return does;
}

/* Without a line marker, the assembler's messages name a line of gcc's output. */
static void mark_place(struct source *source, const struct token *open)
{
    struct text marker = {0};
    struct text literal = {0};
    text_printf(&marker, "\n# %u ", open->line);
    source_quote(&marker, source->path);
    text_append(&marker, "\n");
    source_quote(&literal, text_string(&marker));
    if (!strpbrk(source->path, "%{|}")) { /* which have a meaning in gcc's template */
        insert(source, end_of(open), text_string(&literal));
    }
    text_free(&literal);
    text_free(&marker);
}

/* __asm("...") or __asm { ... } */
static void translate_statement(const struct project_reader *reader, struct source *source,
                                const struct token *keyword)
{
    const struct token *open = find_opening(keyword);
    bool is_block = open && token_is(open, "{");
    if (open && source->compiler == COMPILER_ARMCC &&
        (is_block || (holds_only_strings(open) && names_variables(source, open)))) {
        const struct token *close = token_closer(open);
        char *instructions = is_block ? text_between(open, close) : join_strings(open + 1);
        char *statement = assembly_block_translate(instructions);
        source_edit(source, keyword->start, end_of(close + token_is(close + 1, ";")), statement);
        free(statement);
        free(instructions);
    } else if (open && source->compiler == COMPILER_TI && holds_only_strings(open) &&
               !is_for_gcc(keyword, open)) {
        translate_ti_strings(reader, source, open);
    } else if (open && source->origin == ORIGIN_PROJECT && source->compiler != COMPILER_GCC &&
               would_be_dropped(keyword, open)) {
        insert(source, open->start, " __volatile__");
    } else if (open && open[1].kind == TOKEN_STRING && starts_statement(source, keyword) &&
               complaints_say(&reader->complaints, "{standard input}: Assembler messages")) {
        mark_place(source, open);
    }
}

static bool is_directive(const char *line)
{
    return line[strspn(line, " \t")] == '#';
}

/* The body with the function's name for a label on a line before it, and no directives. */
static void read_body(struct armasm *assembly, const char *name, const char *body)
{
    char *text = string_format("%s\n%s", name, body);
    for (char *line = text; line; line = strchr(line, '\n') ? strchr(line, '\n') + 1 : NULL) {
        if (is_directive(line)) {
            memset(line, ' ', strcspn(line, "\n"));
        }
    }
    armasm_read(assembly, text, ARMASM_EMBEDDED);
    free(text);
}

/* Each line becomes a piece of one string, made by a macro so that C's macros are expanded in it.
 * Directives stay where they are. */
static void write_naked_body(const struct project_reader *reader, struct source *source,
                             const struct armasm *assembly, const struct token *open)
{
    const struct token *close = token_closer(open);
    struct text gnu = {0};
    gnu_syntax_write_lines(&gnu, assembly, reader->plan->has_fpu, false);
    char *rest = gnu.bytes;
    (void)strsep(&rest, "\n"); /* the label, which the compiler writes */
    source_edit(source, open->start, end_of(open), "{ __keil_arm_only __asm__(\"\"");
    for (const char *line = end_of(open); line <= close->start; line += strcspn(line, "\n") + 1) {
        const char *translated = rest ? strsep(&rest, "\n") : "";
        const char *end = line + strcspn(line, "\n");
        char *piece = *translated ? string_format(" __keil_line(%s)", translated) : string_copy("");
        if (!is_directive(line)) {
            source_edit(source, line, end < close->start ? end : close->start, piece);
        }
        free(piece);
    }
    source_edit(source, close->start, end_of(close), " \".ltorg\"); }");
    text_free(&gnu);
}

/* __asm void name(...) { ... } */
static void translate_embedded(struct project_reader *reader, struct source *source,
                               const struct outline_declaration *function,
                               const struct token *close)
{
    char *name = token_copy(function->name);
    char *parameter = token_copy(token_closer(function->parameters) - 1);
    char *body = text_between(function->body, close);
    struct armasm assembly = {0};
    read_body(&assembly, name, body);
    struct routine routine = {.kind = ROUTINE_OTHER};
    if (reader->plan->is_native && !strstr(body, "#if")) {
        routine = routine_identify(&assembly, assembly.statements.items, name, true);
    }
    struct text c = {0};
    if (routine.kind == ROUTINE_OTHER) {
        write_naked_body(reader, source, &assembly, function->body);
    } else if (routine.kind == ROUTINE_SWITCH || routine.kind == ROUTINE_LAUNCH) {
        port_adopt(reader, &routine, name);
        source_edit(source, function->body->start, end_of(close), ";");
    } else {
        port_write_body(&c, routine.kind, parameter);
        source_edit(source, function->body->start, end_of(close), text_string(&c));
    }
    source_edit_token(source, function->asm_word,
                      routine.kind == ROUTINE_OTHER ? "__keil_naked" : "");
    text_free(&c);
    armasm_free(&assembly);
    free(body);
    free(parameter);
    free(name);
}

static bool returns_by_itself(const struct token *open)
{
    char *instructions = join_strings(open + 1);
    const char *branch = strcasestr(instructions, "bx");
    bool returns = branch && strcasestr(branch, "lr");
    free(instructions);
    return returns;
}

/* Their compilers give a function of nothing but assembly no frame, and programs count on that:
 * they find their arguments in R0 to R3, and return by BX LR. An empty function returns R0. */
static void strip_frame(struct source *source, const struct outline_declaration *function,
                        const struct token *close)
{
    const struct token *token = function->body + 1;
    bool returns = false;
    while (outline_is_asm_word(token) && find_opening(token) &&
           holds_only_strings(find_opening(token))) {
        returns |= returns_by_itself(find_opening(token));
        token = token_closer(find_opening(token)) + 1;
        token += token_is(token, ";");
    }
    bool is_idle = close == function->body + 1 && token_is(function->name - 1, "void");
    bool is_bare = token == close && source->compiler == COMPILER_TI && !is_idle &&
                   function->name > function->first;
    if (!function->inline_word &&
        (is_bare || (returns && (token == close || token_is(token, "return"))))) {
        insert(source, function->first->start, "__keil_naked ");
        insert(source, close->start, "__asm__(\"bx lr\"); ");
    }
}

/* int __svc(3) name(int argument); */
static void translate_service_call(struct source *source, const struct token *keyword)
{
    const struct token *close = token_is(keyword + 1, "(") ? token_closer(keyword + 1) : keyword;
    const struct token *end = close;
    while (end->kind != TOKEN_END && !token_is(end, ";")) {
        end++;
    }
    if (close == keyword || end->kind == TOKEN_END || close->line != keyword->line) {
        return;
    }
    char *number = text_between(keyword + 1, close);
    char *body =
        string_format(" { __keil_arm_only __asm__(__keil_line(svc %s) \"bx lr\"); }", number);
    source_edit(source, keyword->start, end_of(close), "__keil_naked __attribute__((__weak__))");
    source_edit(source, end->start, end_of(end), body);
    free(body);
    free(number);
}

void inline_assembly_translate(struct project_reader *reader, struct source *source)
{
    bool is_armcc = source->compiler == COMPILER_ARMCC;
    for (size_t i = 0; i < source->declarations.count; i++) {
        const struct outline_declaration *function = &source->declarations.items[i];
        bool is_foreign = function->body && source->compiler > COMPILER_GCC;
        const struct token *close = is_foreign ? token_closer(function->body) : NULL;
        if (close && close->kind != TOKEN_END && function->asm_word && is_armcc) {
            translate_embedded(reader, source, function, close);
        } else if (close && close->kind != TOKEN_END && !function->asm_word) {
            strip_frame(source, function, close);
        } else if (is_armcc && !function->body && function->parameters && function->asm_word &&
                   function->asm_word < function->name) {
            source_edit_token(source, function->asm_word,
                              ""); /* the prototype of such a function */
        }
    }
    for (const struct token *token = source->tokens.items; token->kind != TOKEN_END; token++) {
        bool is_inside = token->depth > 0 || token->in_directive;
        if (token->kind == TOKEN_WORD && outline_is_asm_word(token) &&
            (is_inside || (!is_armcc && starts_statement(source, token)))) {
            translate_statement(reader, source, token);
        } else if (is_armcc && !is_inside && token_is(token, "__svc")) {
            translate_service_call(source, token);
        }
    }
}

/* Assembly within C. What has an equal in C becomes that, and so runs on both engines. The rest is
 * marked, so that the host's compiler stops at it, and only if it is really compiled. */
#include <stdlib.h>
#include <string.h>
#include <strings.h>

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

/* Null if the instruction has no intrinsic. */
static const char *intrinsic_for(const struct armasm_statement *statement)
{
    static const struct {
        const char *operations, *intrinsic;
    } intrinsics[] = {
        {"CPSID", "(void)__disable_irq()"}, {"CPSIE", "__enable_irq()"}, {"WFI", "__wfi()"},
        {"DSB ISB DMB", "__dsb(15)"},       {"NOP", "__nop()"},          {"CLREX", "__clrex()"},
    };
    bool plain =
        !statement_is(statement, "CPSID CPSIE") || strcasecmp(statement->operands, "I") == 0;
    for (size_t i = 0; plain && i < COUNT_OF(intrinsics); i++) {
        if (statement_is(statement, intrinsics[i].operations)) {
            return intrinsics[i].intrinsic;
        }
    }
    return NULL;
}

/* Appends the instructions as one C expression, if all have intrinsics. */
static bool write_intrinsics(struct text *out, const char *instructions)
{
    struct armasm assembly = {0};
    armasm_read(&assembly, instructions, ARMASM_INLINE);
    bool ok = assembly.statements.count > 0;
    for (size_t i = 0; ok && i < assembly.statements.count; i++) {
        const struct armasm_statement *statement = &assembly.statements.items[i];
        if (statement_is(statement, "BX") && i > 0 && i + 1 == assembly.statements.count &&
            strcasecmp(statement->operands, "LR") == 0) {
            break; /* the function's own return follows */
        }
        const char *intrinsic = intrinsic_for(statement);
        ok = intrinsic != NULL;
        text_printf(out, "%s%s", i > 0 ? ", " : "", ok ? intrinsic : "");
    }
    armasm_free(&assembly);
    return ok;
}

/* The string literals that start at `token`, joined, with their line ends and tabs. */
static char *join_strings(const struct token *token)
{
    struct text joined = {0};
    text_append(&joined, "");
    for (; token->kind == TOKEN_STRING; token++) {
        for (const char *at = token->start + 1; at + 1 < end_of(token); at++) {
            if (*at == '\\') {
                text_append(&joined, *++at == 'n' ? "\n" : " ");
            } else {
                text_append_n(&joined, at, 1);
            }
        }
    }
    return text_take(&joined);
}

/* __asm("...") or __asm { ... } */
static void translate_statement(struct source *source, const struct token *keyword)
{
    static const char *const qualifiers[] = {"volatile", "__volatile", "__volatile__", NULL};
    const struct token *open = keyword + 1 + token_is_any(keyword + 1, qualifiers);
    bool is_block = token_is(open, "{");
    const struct token *close = is_block || token_is(open, "(") ? token_closer(open) : NULL;
    if (!close || close->kind == TOKEN_END) {
        return;
    }
    char *instructions = is_block ? text_between(open, close) : join_strings(open + 1);
    struct text c = {0};
    if (write_intrinsics(&c, instructions)) {
        text_append(&c, is_block && !token_is(close + 1, ";") ? ";" : "");
        source_edit(source, keyword->start, end_of(close), text_string(&c));
    } else if (is_block) {
        source_edit(source, keyword->start, end_of(close), "__keil_assembly_block();");
    } else if (instructions[strspn(instructions, " \n")] != '\0') {
        source_edit_token(source, keyword, "__keil_arm_only __asm__");
    } else {
        source_edit_token(source, keyword, "__asm__");
    }
    text_free(&c);
    free(instructions);
}

static void write_naked_body(struct text *c, const struct armasm *assembly)
{
    struct text gnu = {0};
    gnu_syntax_write_body(&gnu, assembly);
    text_append(c, "{ __keil_arm_only __asm__(");
    source_quote(c, text_string(&gnu));
    text_append(c, "); }");
    text_free(&gnu);
}

/* __asm void name(...) { ... } */
static void translate_function(struct project_reader *reader, struct source *source,
                               const struct outline_declaration *function,
                               const struct token *close)
{
    char *name = token_copy(function->name);
    char *parameter = token_copy(token_closer(function->parameters) - 1);
    char *body = text_between(function->body, close);
    char *labelled = string_format("%s\n%s", name, body);
    struct armasm assembly = {0};
    armasm_read(&assembly, labelled, ARMASM_EMBEDDED);
    struct routine routine = routine_identify(&assembly, assembly.statements.items, name, true);

    struct text c = {0};
    if (routine.kind == ROUTINE_OTHER) {
        assembly.statements.items[0].label[0] = '\0'; /* the compiler writes that one */
        write_naked_body(&c, &assembly);
    } else if (routine.kind == ROUTINE_SWITCH || routine.kind == ROUTINE_LAUNCH) {
        port_adopt(reader, &routine, name);
        text_append(&c, ";");
    } else {
        port_write_body(&c, routine.kind, parameter);
    }
    source_edit_token(source, function->asm_word,
                      routine.kind == ROUTINE_OTHER ? "__keil_naked" : "");
    source_edit(source, function->body->start, end_of(close), text_string(&c));
    text_free(&c);
    armasm_free(&assembly);
    free(labelled);
    free(body);
    free(parameter);
    free(name);
}

void inline_assembly_translate(struct project_reader *reader, struct source *source)
{
    if (source->compiler != COMPILER_ARMCC) {
        return;
    }
    for (size_t i = 0; i < source->declarations.count; i++) {
        const struct outline_declaration *function = &source->declarations.items[i];
        const struct token *close =
            function->asm_word && function->body ? token_closer(function->body) : NULL;
        if (close && close->kind != TOKEN_END) {
            translate_function(reader, source, function, close);
        }
    }
    for (const struct token *token = source->tokens.items; token->kind != TOKEN_END; token++) {
        if ((token->depth > 0 || token->in_directive) && outline_is_asm_word(token)) {
            translate_statement(source, token);
        }
    }
}

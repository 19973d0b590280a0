#include "sim/input/project/startup.h"

#include <stdlib.h>
#include <string.h>

#include "sim/input/project/armasm.h"
#include "sim/input/project/source.h"

static const char *const reset_handlers[] = {"Reset_Handler", "ResetISR", "ResetHandler",
                                             "reset_handler", NULL};

/* The sections that linker scripts put at address 0. */
static const char *const table_sections[] = {
    "\".intvecs\"",     "\".resetVecs\"",  "\".isr_vector\"", "\".vectors\"", "\".vector_table\"",
    "\".isr_vectors\"", "\".nvic_table\"", "\".intvec\"",     "\"RESET\"",    NULL};

static bool holds_any(const char *text, const char *const *words)
{
    while (*words && !strstr(text, *words)) {
        words++;
    }
    return *words != NULL;
}

bool startup_is_table_section(const struct token *quoted)
{
    return token_is_any(quoted, table_sections) || token_is(quoted, "\".vtable\"") ||
           token_is(quoted, "\"vtable\"");
}

static bool opens_table(const struct armasm_statement *statement, const char *const *sections)
{
    const char *name = statement->operands + (statement->operands[0] == '"');
    char *quoted = string_format("\"%.*s\"", (int)strcspn(name, "\", \t:"), name);
    bool opens =
        statement_is(statement, "AREA .SECTION .SECT SECTION") && holds_any(quoted, sections);
    free(quoted);
    return opens;
}

static struct startup read_assembly(const char *text, const char *const *sections)
{
    static const enum compiler compilers[] = {
        [ARMASM_FILE] = COMPILER_ARMCC, [ARMASM_TI] = COMPILER_TI, [ARMASM_GNU] = COMPILER_GCC};
    struct armasm assembly = {0};
    armasm_read_file(&assembly, text, ARMASM_FILE);
    struct startup startup = {.compiler = compilers[assembly.form],
                              .is_for_iar = armasm_has(&assembly, "MODULE PUBWEAK")};
    for (size_t i = 0; i < assembly.statements.count; i++) {
        const struct armasm_statement *statement = &assembly.statements.items[i];
        startup.has_table |= opens_table(statement, sections);
        startup.calls_system_init |=
            statement_is(statement, "LDR BL") && strstr(statement->operands, "SystemInit");
    }
    for (const char *const *name = reset_handlers; *name; name++) {
        startup.has_reset |= armasm_find_label(&assembly, *name) != NULL;
    }
    armasm_free(&assembly);
    return startup;
}

/* section(".isr_vector"), DATA_SECTION(table, ".intvecs") or IAR's @ ".intvec" */
static bool names_table_section(const struct token *token, const struct token *first,
                                const char *const *sections)
{
    static const char *const leads[] = {"section", "__section__", "DATA_SECTION", NULL};
    if (token->kind != TOKEN_STRING || token - first < 4 || !token_is_any(token, sections)) {
        return false;
    }
    return token_is_any(token - 2, leads) || token_is_any(token - 4, leads) ||
           token_is(token - 1, "@");
}

static struct startup read_c(const struct source *source, const char *const *sections)
{
    struct startup startup = {.compiler = COMPILER_GCC,
                              .has_main = source_find_function(source, "main"),
                              .calls_system_init = source_uses(source, "SystemInit")};
    for (const struct token *token = source->tokens.items; token->kind != TOKEN_END; token++) {
        if (names_table_section(token, source->tokens.items, sections)) {
            startup.has_table = true;
            startup.is_for_iar = token_is(token - 1, "@");
            startup.compiler = token[-1].in_directive && token_is(token - 4, "DATA_SECTION")
                                   ? COMPILER_TI
                                   : COMPILER_GCC;
        }
        startup.is_for_iar |= token_is(token, "__iar_program_start") && !token->is_conditional;
    }
    bool has_other = false;
    for (size_t i = 0; i < source->declarations.count; i++) {
        const struct outline_declaration *found = &source->declarations.items[i];
        startup.has_reset |= found->body && token_is_any(found->name, reset_handlers);
        has_other |= found->body && !found->static_word && !token_is(found->name, "SystemInit") &&
                     !token_is(found->name, "SystemCoreClockUpdate");
    }
    startup.is_system = !has_other && source_find_function(source, "SystemInit");
    return startup;
}

struct startup startup_read(const char *path, const struct string_list *more_sections)
{
    struct string_list all = {0};
    string_list_add_all(&all, table_sections);
    string_list_extend(&all, more_sections);
    const char *const *sections = (const char *const *)all.items;
    struct error unreadable; /* which is said when the file is built */
    char *text = source_read_text(path, &unreadable);
    struct startup startup = {0};
    if (text && manifest_is_assembly(path)) {
        startup = read_assembly(text, sections);
    } else if (text && (holds_any(text, reset_handlers) || holds_any(text, sections) ||
                        strstr(text, "SystemInit"))) {
        struct source *source = source_create(NULL, string_copy(text));
        startup = read_c(source, sections);
        source_destroy(source);
    }
    free(text);
    string_list_free(&all);
    return startup;
}

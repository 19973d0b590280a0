/* The function that a project starts in, looked for before anything is compiled. */
#include <stdlib.h>
#include <string.h>

#include "sim/input/project/port.h"
#include "sim/support/nearest.h"
#include "sim/support/path.h"

static void list_candidates(const struct source *source, struct string_list *names,
                            struct text *list)
{
    for (size_t i = 0; i < source->declarations.count; i++) {
        const struct outline_declaration *declaration = &source->declarations.items[i];
        char *name = token_copy(declaration->name);
        if (declaration->body && !declaration->static_word && strcasestr(name, "main") &&
            !strcasestr(name, "mainthread")) {
            text_printf(list, "\n  %-16s %s:%u", name, path_name(source->path),
                        declaration->name->line);
            string_list_add(names, name);
        }
        free(name);
    }
}

static bool refuse(const struct project_reader *reader, const char *entry)
{
    struct string_list names = {0};
    struct text list = {0};
    for (size_t i = 0; i < reader->sources.count; i++) {
        list_candidates(reader->sources.items[i], &names, &list);
    }
    struct nearest nearest = {.typed = entry};
    for (size_t i = 0; i < names.count; i++) {
        nearest_offer(&nearest, names.items[i]);
    }
    struct text message = {0};
    text_printf(&message, "%s: no function \"%s\" to start in", reader->scenario->project, entry);
    if (nearest.best) {
        text_printf(&message, "; did you mean \"%s\"?", nearest.best);
    }
    if (string_list_has(&names, "main") && strcasestr(entry, "main")) {
        text_append(&message, "\nIf it was renamed to main, leave out --entry.");
    }
    for (size_t i = 0; i < reader->sources.count; i++) {
        if (!reader->sources.items[i]->is_header && reader->sources.items[i]->tokens.count == 1) {
            text_printf(&message, "\n%s has no code.", path_name(reader->sources.items[i]->path));
        }
    }
    if (names.count > 0) {
        text_printf(&message, "\nChoose one of these with --entry:%s", text_string(&list));
    }
    error_set(reader->error, "%s", text_string(&message));
    text_free(&message);
    text_free(&list);
    string_list_free(&names);
    return false;
}

/* A macro or an #if may make the function, and then only the compiler can tell. */
static bool may_be_hidden(const struct project_reader *reader, const char *entry)
{
    for (size_t i = 0; i < reader->sources.count; i++) {
        const struct token *token = reader->sources.items[i]->tokens.items;
        for (; token->kind != TOKEN_END; token++) {
            bool heads_branch = token_is(token, entry) && token_is(token + 1, "(") &&
                                token_closer(token + 1)->kind != TOKEN_END &&
                                token_closer(token + 1)[1].opens_directive;
            if (heads_branch || (token->in_directive && token_is(token, entry))) {
                return true;
            }
        }
    }
    return false;
}

/* A program in assembly may have its own __main, or startup code that leads elsewhere. */
static bool entry_is_main(const struct project_reader *reader)
{
    for (size_t i = 0; reader->plan->has_startup && i < reader->assemblies.count; i++) {
        const struct assembly_file *file = &reader->assemblies.items[i];
        bool leads_to_main = false;
        for (size_t j = 0; file->is_startup && j < file->assembly.statements.count; j++) {
            const char *operands = file->assembly.statements.items[j].operands;
            leads_to_main |= strstr(operands, "__main")
                                 ? !port_defines(reader, "__main")
                                 : strstr(operands, "main") || strstr(operands, "_c_int00") ||
                                       strstr(operands, "_start");
        }
        if (file->is_startup && !leads_to_main && !reader->scenario->entry) {
            return false;
        }
    }
    return true;
}

bool entry_choose(const struct project_reader *reader)
{
    const struct scenario *scenario = reader->scenario;
    const char *entry = scenario->entry ? scenario->entry : "main";
    reader->plan->needs_no_main = !entry_is_main(reader);
    return !scenario->project || reader->plan->needs_no_main || scenario->program.source ||
           port_defines(reader, entry) || may_be_hidden(reader, entry) || refuse(reader, entry);
}

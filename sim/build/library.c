#include "sim/build/library.h"

#include <stdlib.h>
#include <string.h>

#include "sim/build/native/narrow.h"
#include "sim/input/project/source.h"
#include "sim/support/file.h"
#include "sim/support/path.h"
#include "sim/support/resource.h"

enum library_part { KERNEL, STARTUP, RUNTIME, SUPPORT, SWITCH, LIBC };
enum { ALWAYS = UNIT_STARTUP, NEEDED = UNIT_LIBRARY };
enum { BOARD = 1 << MACHINE_ARM, HOST = 1 << MACHINE_HOST, BOTH = BOARD | HOST };

static const struct library_group {
    enum library_part part;
    int role;
    unsigned machines;
    const char *path;
} groups[] = {
#define VARIANTS(...)
#define SOURCES(...) {__VA_ARGS__},
#include "firmware/sources.def"
#undef SOURCES
#undef VARIANTS
};

static bool is_wanted(const struct plan *plan, enum library_part part)
{
    const bool wanted[] = {
        [KERNEL] = !plan->has_kernel && !plan->has_startup,
        [STARTUP] = !plan->has_startup,
        [RUNTIME] = plan->has_startup,
        [SUPPORT] = true,
        [SWITCH] = !plan->has_switch,
        [LIBC] = !plan->uses_newlib,
    };
    return wanted[part];
}

/* Assembly may define any word in it. */
static void offer_every_word(const char *text, struct string_list *offers)
{
    static const char letters[] = "_0123456789abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ";
    for (const char *at = text; *(at += strcspn(at, letters)); at += strspn(at, letters)) {
        string_list_take(offers, string_copy_n(at, strspn(at, letters)));
    }
}

static const char *hidden_offers(const char *text)
{
    if (strstr(text, "\nOS_RESERVE")) {
        return "OS_*";
    }
    return strstr(text, "__tsan_atomic") ? "__tsan_atomic*" : NULL;
}

bool library_read_offers(struct builder *builder, struct build_unit *unit)
{
    (void)dependencies_fact(&builder->dependencies, unit->path); /* an edit may change the offers */
    struct source *source = source_read(unit->path, builder->error);
    if (!source) {
        return false;
    }
    if (!path_has_extension(unit->path, ".c") || strstr(source->text, "\n__asm__")) {
        offer_every_word(source->text, &unit->offers);
    }
    for (size_t i = 0; i < source->declarations.count; i++) {
        const struct outline_declaration *found = &source->declarations.items[i];
        if (outline_exports(found) || found->weak_word) { /* an alias has no body */
            string_list_take(&unit->offers, token_copy(found->name));
        }
    }
    for (const struct token *token = source->tokens.items; token->kind != TOKEN_END; token++) {
        if (token->depth == 0 && !token->in_directive && token_is(token, "(") &&
            token[1].kind == TOKEN_WORD && token_is(token + 2, ")")) {
            string_list_take(&unit->offers, token_copy(token + 1)); /* a macro may define it */
        }
    }
    unit->hidden_offers = hidden_offers(source->text);
    unit->needs_narrowing =
        builder->plan.is_native && unit->is_for[MACHINE_ARM] && narrow_long(source->text);
    source_destroy(source);
    return true;
}

static void add_include(struct string_list *flags, const char *root, const char *folder)
{
    string_list_take(flags, string_format("-I%s/%s", root, folder));
}

void library_add_includes(struct string_list *flags, const struct plan *plan,
                          const struct build_unit *unit, enum build_machine machine)
{
    char *root = resource_path("");
    if (unit->role != UNIT_PROGRAM || is_wanted(plan, KERNEL)) {
        add_include(flags, root, "kernel");
    }
    add_include(flags, root, "firmware/bsp");
    if (is_wanted(plan, LIBC)) {
        add_include(flags, root, "firmware/libc");
    }
    add_include(flags, root,
                machine == MACHINE_ARM ? "firmware/port" : "hw_model/engines/native/port");
    add_include(flags, root, "firmware/course");
    string_list_take(flags, string_format("-fmacro-prefix-map=%s/=", root));
    free(root);
}

/* Takes `path`. */
static void add_file(struct builder *builder, const struct library_group *group, char *path)
{
    struct build_unit *unit = ARRAY_PUSH(&builder->units);
    unit->path = path;
    unit->role = (enum build_unit_role)group->role;
    unit->is_for[MACHINE_ARM] = group->machines & BOARD;
    unit->is_for[MACHINE_HOST] = group->machines & HOST;
    string_list_take(&unit->flags, string_format("-%s", builder->plan.library_level));
    if (group->part == KERNEL && builder->scenario->kernel.is_debug) {
        string_list_add(&unit->flags, "-DOS_DEBUG");
    }
}

static bool is_source(const char *name)
{
    return *name != '.' && (path_has_extension(name, ".c") || path_has_extension(name, ".s"));
}

static bool add_group(struct builder *builder, const struct library_group *group)
{
    char *place = resource_path(group->path);
    if (is_source(group->path)) {
        add_file(builder, group, place);
        return true;
    }
    struct string_list names = {0};
    bool listed = folder_list(place, &names, builder->error);
    for (size_t i = 0; i < names.count; i++) {
        if (is_source(names.items[i])) {
            add_file(builder, group, path_join(place, names.items[i]));
        }
    }
    string_list_free(&names);
    free(place);
    return listed;
}

static void add_variants(struct builder *builder, const struct library_group *group)
{
    const struct scenario_kernel *kernel = &builder->scenario->kernel;
    char *root = resource_path("kernel/variants");
#define SOURCES(...)
#define VARIANTS(axis, ...)                                                                        \
    add_file(builder, group, string_format("%s/" #axis "_%s.c", root, kernel->axis));
#include "firmware/sources.def"
    free(root);
}

bool library_add_units(struct builder *builder)
{
    bool added = true;
    for (const struct library_group *group = groups; added && group < groups + COUNT_OF(groups);
         group++) {
        if (is_wanted(&builder->plan, group->part)) {
            added = add_group(builder, group);
            if (group->part == KERNEL) {
                add_variants(builder, group);
            }
        }
    }
    return added;
}

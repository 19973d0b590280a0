#include "sim/build/sources.h"

#include <stdlib.h>
#include <string.h>

#include "sim/build/library.h"
#include "sim/build/native/narrow.h"
#include "sim/support/path.h"

static void add_unit(struct builder *builder, const struct plan_file *file, const char *level)
{
    struct build_unit *unit = ARRAY_PUSH(&builder->units);
    unit->path = path_join(builder->generated_folder, file->path);
    unit->role = UNIT_PROGRAM;
    unit->is_for[MACHINE_ARM] = true;
    unit->is_for[MACHINE_HOST] = file->language == PLAN_C;
    unit->needs_narrowing = file->is_users;
    string_list_take(&unit->flags, string_format("-%s", level));
    if (file->sees_texts) {
        string_list_take(&unit->flags, string_format("-I%s", builder->generated_folder));
    }
    string_list_extend(&unit->flags, &file->flags);
    /* With the folder cut from __FILE__, the image is the same wherever the cache lies. */
    string_list_take(&unit->flags,
                     string_format("-fmacro-prefix-map=%s/=", builder->generated_folder));
}

static bool store_texts(struct builder *builder, const struct plan *plan)
{
    struct string_list texts = {0};
    string_list_extend(&texts, &plan->texts);
    for (size_t i = 0; i < texts.count; i++) {
        if (!path_has_extension(plan->text_names.items[i], ".s")) {
            narrow_drop_stray_quotes(texts.items[i]);
        }
    }
    builder->generated_folder =
        cache_put_folder(builder->cache, &plan->text_names, &texts, builder->error);
    string_list_free(&texts);
    return builder->generated_folder != NULL;
}

bool sources_add_units(struct builder *builder, const struct plan *plan, const char *level)
{
    builder->has_own_kernel = plan->has_kernel;
    if (!store_texts(builder, plan)) {
        return false;
    }
    dependencies_start_clock(&builder->dependencies);
    for (size_t i = 0; i < plan->inputs.count; i++) {
        (void)dependencies_fact(&builder->dependencies,
                                plan->inputs.items[i]); /* gcc may see only its copy */
    }
    for (size_t i = 0; i < plan->files.count; i++) {
        add_unit(builder, &plan->files.items[i], level);
    }
    return true;
}

void sources_add_flags(const struct builder *builder, const struct build_unit *unit,
                       enum build_machine machine, struct string_list *flags)
{
    /* gcc 14 turned these three warnings into errors, and course code is full of all of them. */
    STRING_LIST_ADD(flags, "-std=gnu11", "-g", "-pipe", "-Wno-error=implicit-function-declaration",
                    "-Wno-error=incompatible-pointer-types", "-Wno-error=int-conversion");
    /* Or gcc turns `flag = 0; while (!flag);` on a plain int into an endless loop. */
    if (string_list_has(&unit->flags, "-Og")) {
        string_list_add(flags, "-fno-tree-fre");
        string_list_add(flags, "-fno-shrink-wrap");    /* so that both builds push at the entry */
        string_list_add(flags, "-fno-ipa-pure-const"); /* and make the same calls */
        /* On a Cortex-M4 this is the default: `a || b` is two branches, and not an OR. */
        string_list_add(flags, "--param=logical-op-non-short-circuit=0");
    }
    string_list_extend(flags, &unit->flags);
    library_add_includes(flags, machine, unit->role != UNIT_PROGRAM || !builder->has_own_kernel);
}

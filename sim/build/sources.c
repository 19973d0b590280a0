#include "sim/build/sources.h"

#include <stdlib.h>
#include <string.h>

#include "sim/build/library.h"
#include "sim/input/project/manifest.h"
#include "sim/support/path.h"
#include "sim/support/resource.h"

static void add_unit(struct builder *builder, const struct plan_file *file)
{
    struct build_unit *unit = ARRAY_PUSH(&builder->units);
    unit->path = path_join(builder->generated_folder, file->path);
    unit->role = file->is_optional ? UNIT_LIBRARY : UNIT_PROGRAM;
    unit->is_for[MACHINE_ARM] = true;
    unit->is_for[MACHINE_HOST] = file->language == PLAN_C;
    unit->needs_narrowing = file->is_users;
    string_list_take(&unit->flags, string_format("-%s", file->level));
    if (file->sees_texts) {
        string_list_take(&unit->flags, string_format("-I%s", builder->generated_folder));
    }
    string_list_extend(&unit->flags, &file->flags);
    /* With the folder cut from __FILE__, the image is the same wherever the cache lies. */
    string_list_take(&unit->flags,
                     string_format("-fmacro-prefix-map=%s/=", builder->generated_folder));
}

bool sources_add_units(struct builder *builder)
{
    const struct plan *plan = &builder->plan;
    builder->generated_folder =
        cache_put_folder(builder->cache, &plan->text_names, &plan->texts, builder->error);
    if (!builder->generated_folder) {
        return false;
    }
    dependencies_start_clock(&builder->dependencies);
    for (size_t i = 0; i < plan->inputs.count; i++) { /* of which gcc may see only copies */
        (void)dependencies_fact(&builder->dependencies, plan->inputs.items[i]);
    }
    for (size_t i = 0; i < plan->files.count; i++) {
        add_unit(builder, &plan->files.items[i]);
    }
    return true;
}

void sources_add_flags(const struct builder *builder, const struct build_unit *unit,
                       enum build_machine machine, struct string_list *flags)
{
    STRING_LIST_ADD(flags, "-g", "-pipe");
    if (manifest_is_cxx(unit->path)) { /* firmware/project/cxx.c is all the library that it gets */
        STRING_LIST_ADD(flags, "-std=gnu++17", "-fno-exceptions", "-fno-rtti",
                        "-fno-threadsafe-statics", "-idirafter");
        string_list_take(flags, resource_path("firmware/project/include"));
    } else { /* gcc 14 turned these warnings into errors, and course code is full of them */
        STRING_LIST_ADD(flags, "-std=gnu11", "-Wno-error=implicit-function-declaration",
                        "-Wno-error=incompatible-pointer-types", "-Wno-error=int-conversion");
    }
    /* Or gcc turns `flag = 0; while (!flag);` on a plain int into an endless loop. */
    if (string_list_has(&unit->flags, "-Og")) {
        string_list_add(flags, "-fno-tree-fre");
        string_list_add(flags, "-fno-shrink-wrap");    /* so that both builds push at the entry */
        string_list_add(flags, "-fno-ipa-pure-const"); /* and make the same calls */
        /* On a Cortex-M4 this is the default: `a || b` is two branches, and not an OR. */
        string_list_add(flags, "--param=logical-op-non-short-circuit=0");
    }
    string_list_extend(flags, &unit->flags);
    library_add_includes(flags, &builder->plan, unit, machine);
}

#include "tests/sim/input/project/describe.h"

#include "sim/input/plan.h"
#include "sim/support/path.h"
#include "tests/support/test.h"

char *describe(const char *path, const char *entry)
{
    struct error error;
    struct plan plan = {0};
    struct scenario scenario = {.path = path, .project = path, .entry = entry};
    struct text all = {0};
    if (!plan_make(&plan, &scenario, &(struct plan_options){.wants_native = true}, &error)) {
        text_printf(&all, "error: %s\n", error.message);
    }
    if (plan.firmware_reason) {
        text_printf(&all, "firmware: %s\n", plan.firmware_reason);
    }
    for (size_t i = 0; i < plan.notes.count; i++) {
        text_printf(&all, "note: %s\n", plan.notes.items[i]);
    }
    for (size_t i = 0; i < plan.files.count; i++) {
        const struct plan_file *file = &plan.files.items[i];
        text_printf(&all, "file: %s\nat: %s\n", path_name(file->path), file->path);
        for (size_t j = 0; j < file->flags.count; j++) {
            text_printf(&all, "flag: %s\n", file->flags.items[j]);
        }
    }
    for (size_t i = 0; i < plan.inputs.count; i++) {
        text_printf(&all, "read: %s\n", path_name(plan.inputs.items[i]));
    }
    for (size_t i = 0; i < plan.texts.count; i++) {
        text_printf(&all, "text: %s\n%s", plan.text_names.items[i], plan.texts.items[i]);
    }
    plan_free(&plan);
    return text_take(&all);
}

void describe_expect(const char *path, const char *entry, const char *const *wishes)
{
    char *description = describe(path, entry);
    for (; *wishes; wishes++) {
        if (**wishes == '!') {
            assert_lacks(description, *wishes + 1);
        } else {
            assert_contains(description, *wishes);
        }
    }
    free(description);
}

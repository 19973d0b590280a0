/* The part of the report that says which kernel was recognised, and how it was read. Its keys are
 * those of a scenario's `describe`, so that a guess can be copied there and corrected. */
#include "sim/output/report/internal.h"

/* Null for a program without a kernel. */
static const char *name_of(const struct observation *observation)
{
    const struct kernel *kernel = &observation->kernel;
    if (kernel->description != &guessed_kernel) {
        return kernel->description->name;
    }
    bool has_calls = false;
    for (size_t i = 0; i < kernel->functions.count; i++) {
        has_calls |= kernel->functions.items[i].is_kernel && !kernel->functions.items[i].is_ours;
    }
    if (!kernel->is_guessed) {
        return "described";
    }
    return has_calls || observation->run.launched ? guessed_kernel.name : NULL;
}

static void add_guessed_calls(const struct kernel *kernel, cJSON *section)
{
    cJSON *calls = NULL;
    for (size_t i = 0; i < kernel->functions.count; i++) {
        const struct kernel_function *function = &kernel->functions.items[i];
        const char *role = kernel_role_word(&function->call);
        if (function->is_guessed && role && !function->call.put) {
            calls = calls ? calls : cJSON_AddObjectToObject(section, "calls");
            add_text(calls, function->symbol->name, string_copy(role));
        }
    }
}

cJSON *section_kernel(const struct reporter *reporter)
{
    static const char *const keys[] = {[TCB_BLOCKED] = "blocked",
                                       [TCB_SLEEP] = "sleep",
                                       [TCB_PRIORITY] = "priority",
                                       [TCB_NAME] = "thread_name"};
    const struct kernel *kernel = &reporter->observation->kernel;
    const char *name = name_of(reporter->observation);
    cJSON *section = cJSON_CreateObject();
    cJSON_AddItemToObject(section, "name", name ? cJSON_CreateString(name) : cJSON_CreateNull());
    if (!name || !kernel->description->learns_fields) {
        return section;
    }
    if (kernel->running) {
        add_text(section, "running", string_copy(kernel->running->name));
    }
    for (size_t field = 0; field < COUNT_OF(keys); field++) {
        if (kernel->fields[field]) {
            add_text(section, keys[field], string_copy(kernel->fields[field]->name));
        }
    }
    add_guessed_calls(kernel, section);
    return section;
}

/* The ARM build: the image for the board, for the firmware engine, and for the native engine's
 * costs. */
#include <stdlib.h>
#include <string.h>

#include "sim/build/selection.h"
#include "sim/build/sources.h"
#include "sim/build/step.h"
#include "sim/input/project/manifest.h"
#include "sim/support/path.h"
#include "sim/support/resource.h"

static void add_machine_flags(const struct plan *plan, struct string_list *flags)
{
    STRING_LIST_ADD(flags, "-mthumb", "-mcpu=cortex-m4",
                    plan->has_fpu ? "-mfloat-abi=hard" : "-mfloat-abi=soft",
                    plan->has_fpu ? "-mfpu=fpv4-sp-d16" : NULL);
    STRING_LIST_ADD(flags, plan->prints_64_bits ? NULL : "--specs=nano.specs");
}

static const char *language_of(const char *path)
{
    return manifest_is_cxx(path) ? "c++" : manifest_is_c(path) ? "c" : "assembler-with-cpp";
}

static bool compile(struct builder *builder, struct selection_member **members, size_t count,
                    void *context)
{
    (void)context;
    struct build_step *steps = memory_zeroed(count, sizeof *steps);
    for (size_t i = 0; i < count; i++) {
        const struct build_unit *unit = members[i]->unit;
        steps[i] = build_step_for(BUILD_STEP_FROM_SOURCE, TOOL_ARM_GCC, unit->path, ".o");
        struct string_list *arguments = &steps[i].arguments;
        add_machine_flags(&builder->plan, arguments);
        STRING_LIST_ADD(arguments, "-ffunction-sections", "-fdata-sections");
        string_list_add(arguments, "-fno-ipa-icf"); /* observers tell functions by their address */
        sources_add_flags(builder, unit, MACHINE_ARM, arguments);
        if (unit->role == UNIT_PROGRAM && !strstr(language_of(unit->path), "assembler")) {
            steps[i].filter = warnings_ask(arguments);
        } else if (string_list_has(arguments, "-Wa,-W")) { /* which leaves some warnings on */
            steps[i].filter = WARNINGS_ONLY_MISTAKES;
        }
        STRING_LIST_ADD(arguments, "-c", "-x", language_of(unit->path), unit->path);
    }
    bool compiled = build_steps_run(builder, steps, count);
    for (size_t i = 0; i < count; i++) {
        compiled = compiled &&
                   object_read(&members[i]->object, build_step_product(&steps[i]), builder->error);
        build_step_free(&steps[i]);
    }
    free(steps);
    return compiled;
}

/* A variable that is watched must stay, even if no code uses it. */
static void keep_watched(const struct scenario *scenario, const struct selection *selection,
                         struct string_list *arguments)
{
    for (size_t i = 0; i < scenario->names.count; i++) {
        const struct scenario_name *name = &scenario->names.items[i];
        if (name->kind == SCENARIO_VARIABLE && selection_defines(selection, name->symbol)) {
            STRING_LIST_ADD(arguments, "-u", name->symbol);
        }
    }
}

/* A project's own script may include others, and may count on its Makefile to name the entry. */
static void add_own_layout(const struct plan *plan, const struct selection *selection,
                           struct build_step *step)
{
    static const char *const entries[] = {"Reset_Handler", "ResetISR"};
    string_list_take(&step->scripts, plan->linker_script
                                         ? string_copy(plan->linker_script)
                                         : resource_path("firmware/project/project.ld"));
    char *folder = path_folder(step->scripts.items[0]);
    STRING_LIST_ADD(&step->arguments, "-L", folder);
    free(folder);
    for (size_t i = 0; i < COUNT_OF(entries); i++) {
        if (selection_defines(selection, entries[i])) {
            STRING_LIST_ADD(&step->arguments, "-e", entries[i]);
        }
    }
    STRING_LIST_ADD(&step->arguments, plan->prints_floats ? "-u_printf_float" : NULL);
    STRING_LIST_ADD(&step->arguments, plan->scans_floats ? "-u_scanf_float" : NULL);
}

static bool link_image(struct builder *builder, const struct selection *selection)
{
    const struct plan *plan = &builder->plan;
    struct build_step step = {BUILD_STEP_LINK, TOOL_ARM_GCC, .name = string_copy(IMAGE_NAME)};
    if (plan->placements.length > 0) {
        char *script = cache_put(builder->cache, "placements.ld", plan->placements.bytes,
                                 plan->placements.length, builder->error);
        if (!script) {
            build_step_free(&step);
            return false;
        }
        STRING_LIST_ADD(&step.arguments, "-T", path_name(script));
        free(script);
    }
    if (plan->has_startup) {
        add_own_layout(plan, selection, &step);
    } else {
        string_list_take(&step.scripts, resource_path("firmware/tm4c123.ld"));
        string_list_take(&step.scripts, resource_path("firmware/handlers.ld"));
    }
    add_machine_flags(plan, &step.arguments);
    STRING_LIST_ADD(&step.arguments, "-fno-use-linker-plugin", "-Wl,--gc-sections", "-T",
                    step.scripts.items[0], plan->calls_crt0 ? NULL : "-nostartfiles");
    string_list_add(&step.arguments, "-Wl,--no-enum-size-warning"); /* of ours and newlib's */
    keep_watched(builder->scenario, selection, &step.arguments);
    selection_add_to_link(selection, &step.arguments);
    STRING_LIST_ADD(&step.arguments, "-lm", step.scripts.items[1]);
    bool linked = build_steps_run(builder, &step, 1);
    if (linked) {
        string_list_extend(&builder->result.products, &step.record.products);
    }
    build_step_free(&step);
    return linked;
}

bool build_image(struct builder *builder)
{
    struct selection selection = {.needs_no_main = builder->plan.needs_no_main};
    bool built = selection_make(&selection, builder, MACHINE_ARM, compile, NULL) &&
                 link_image(builder, &selection);
    for (size_t i = 0; i < selection.members.count; i++) {
        selection.members.items[i].unit->is_in_image = selection.members.items[i].is_chosen;
    }
    selection_free(&selection);
    return built;
}

/* A few entries of the real ROM, such as its boot loader's, have no source, and are left null. */
bool build_rom_image(struct builder *builder)
{
    struct selection selection = {.needs_no_main = true};
    struct build_step step = {BUILD_STEP_LINK, TOOL_ARM_GCC, .name = string_copy("rom.elf")};
    bool built = selection_make(&selection, builder, MACHINE_ARM, compile, NULL);
    if (built) {
        string_list_take(&step.scripts, resource_path("firmware/project/rom.ld"));
        add_machine_flags(&builder->plan, &step.arguments);
        STRING_LIST_ADD(&step.arguments, "-nostartfiles", "-fno-use-linker-plugin", "-T",
                        step.scripts.items[0],
                        "-Wl,-n,--gc-sections,--unresolved-symbols=ignore-all,-e,Tables");
        selection_add_to_link(&selection, &step.arguments);
        built = build_steps_run(builder, &step, 1);
    }
    string_list_extend(&builder->result.products, &step.record.products);
    build_step_free(&step);
    selection_free(&selection);
    return built;
}

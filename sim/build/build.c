#include "sim/build/build.h"

#include <stdlib.h>
#include <string.h>

#include "sim/build/attempts.h"
#include "sim/build/diagnostics.h"

enum engine program_default_engine(const struct scenario *scenario)
{
    const char *level = scenario->optimize ? scenario->optimize : "Og";
    bool follows_source = strcmp(level, "O0") == 0 || strcmp(level, "Og") == 0;
    return follows_source && !scenario->image ? ENGINE_NATIVE : ENGINE_FIRMWARE;
}

static bool check_engine(const struct scenario *scenario, enum engine engine, struct error *error)
{
    if (engine == ENGINE_FIRMWARE || program_default_engine(scenario) == ENGINE_NATIVE) {
        return true;
    }
    if (scenario->image) {
        return error_set(error, "%s: an ARM image runs only with --engine firmware",
                         scenario->image);
    }
    return error_set(error,
                     "%s: the native engine can time -O0 and -Og only; run -%s with --engine "
                     "firmware",
                     scenario->path, scenario->optimize);
}

static void add_note(const struct builder *builder, struct program *program, const char *note)
{
    string_list_take(&program->notes,
                     diagnostics_tidy(note, builder->scenario, builder->generated_folder));
}

static void deliver(const struct builder *builder, struct program *program)
{
    const struct plan *plan = &builder->plan;
    program->engine = plan->is_native ? ENGINE_NATIVE : ENGINE_FIRMWARE;
    program->image_path = attempts_product(builder, IMAGE_NAME);
    program->map_path = attempts_product(builder, MAP_NAME);
    program->native_path = attempts_product(builder, NATIVE_NAME);
    string_list_extend(&program->replaced, &plan->replaced);
    string_list_extend(&program->unchecked, &plan->unchecked);
    string_list_extend(&program->notes, &plan->notes);
    for (size_t i = 0; i < builder->result.notes.count; i++) {
        add_note(builder, program, builder->result.notes.items[i]);
    }
    if (program->engine != builder->options->engine) {
        char *notice =
            string_format("%s; so it runs on the firmware engine",
                          builder->host_refusal ? builder->host_refusal : plan->firmware_reason);
        add_note(builder, program, notice);
        free(notice);
    }
}

/* A file that was left out or replaced is often the cause, so the plan's notes lead the error. Its
 * advice must not be lost behind pages of the compiler's. */
static void explain_failure(const struct builder *builder)
{
    enum { MAX_DIAGNOSTICS_BYTES = 6000 };
    struct error *error = builder->error;
    const struct plan *plan = &builder->plan;
    if (builder->generated_folder) {
        char *tidy = diagnostics_tidy(error->message, builder->scenario, builder->generated_folder);
        error_set(error, "%.*s", MAX_DIAGNOSTICS_BYTES, tidy);
        free(tidy);
        diagnostics_explain_link(error, builder->scenario, &builder->functions);
    }
    for (size_t i = plan->notes.count; i-- > 0;) {
        error_set(error, "%s\n%s", plan->notes.items[i], error->message);
    }
    for (size_t i = 0; i < plan->advice.count; i++) {
        error_set(error, "%s\n%s", error->message, plan->advice.items[i]);
    }
    diagnostics_explain_full_disk(error, builder->cache ? builder->cache->folder : "ticklab");
}

void builder_forget_plan(struct builder *builder)
{
    for (size_t i = 0; i < builder->units.count; i++) {
        free(builder->units.items[i].path);
        string_list_free(&builder->units.items[i].flags);
        string_list_free(&builder->units.items[i].offers);
    }
    free(builder->units.items);
    memset(&builder->units, 0, sizeof builder->units);
    free(builder->generated_folder);
    builder->generated_folder = NULL;
    plan_free(&builder->plan);
    record_free(&builder->result);
    dependencies_close(&builder->dependencies);
    builder->dependencies = (struct dependencies){0};
}

void builder_free(struct builder *builder)
{
    builder_forget_plan(builder);
    tools_free(builder->tools);
    string_list_free(&builder->functions);
    text_free(&builder->complaints);
    free(builder->host_refusal);
    cache_close(builder->cache);
}

struct program *program_build(const struct scenario *scenario, const struct build_options *options,
                              struct error *error)
{
    if (!check_engine(scenario, options->engine, error)) {
        return NULL;
    }
    struct program *program = memory_zeroed(1, sizeof *program);
    program->engine = options->engine;
    program->timing.flash_penalty = scenario->flash_penalty;
    if (scenario->image) {
        program->image_path = string_copy(scenario->image);
        return program;
    }
    struct builder builder = {scenario, options, program->timing, .error = error};
    progress_start(&builder.progress);
    tools_find(builder.tools);
    builder.cache = cache_open(error);
    if (builder.cache && attempts_run(&builder)) {
        deliver(&builder, program);
    } else {
        explain_failure(&builder);
        program_free(program);
        program = NULL;
    }
    progress_end(&builder.progress);
    builder_free(&builder);
    return program;
}

void program_free(struct program *program)
{
    if (program) {
        free(program->image_path);
        free(program->native_path);
        free(program->map_path);
        string_list_free(&program->replaced);
        string_list_free(&program->unchecked);
        string_list_free(&program->notes);
        free(program);
    }
}

/* The course of a build: make its plan, ask the cache for the whole program, and only then compile.
 * If gcc refuses the program, the plan is made again with what gcc said, for as long as that
 * changes it. */
#include "sim/build/build.h"

#include <stdlib.h>
#include <string.h>

#include "sim/build/diagnostics.h"
#include "sim/build/library.h"
#include "sim/build/sources.h"
#include "sim/build/step.h"
#include "sim/support/path.h"

enum { MAX_ATTEMPTS = 16 };

static const char *program_level(const struct scenario *scenario)
{
    if (scenario->optimize) {
        return scenario->optimize;
    }
    return scenario->project ? "O0" : "Og";
}

/* A course project's 100-word stacks have no room for a board support built at -O0. */
static const char *library_level(const struct scenario *scenario)
{
    const char *level = program_level(scenario);
    return scenario->project && strcmp(level, "O0") == 0 ? "Og" : level;
}

enum engine program_default_engine(const struct scenario *scenario)
{
    const char *level = program_level(scenario);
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

static bool check_tools(const struct builder *builder, enum engine engine)
{
    if (engine == ENGINE_FIRMWARE && !builder->tools[TOOL_ARM_GCC].path) {
        return error_set(builder->error,
                         "ticklab: cannot build firmware without %s; install " TOOL_ARM_PACKAGES,
                         tool_name(TOOL_ARM_GCC));
    }
    for (enum tool_kind kind = TOOL_HOST_GCC; kind <= TOOL_HOST_AS; kind++) {
        if (engine == ENGINE_NATIVE && !builder->tools[kind].path) {
            return error_set(
                builder->error,
                "ticklab: cannot build the program without %s; install gcc 11 or later",
                tool_name(kind));
        }
    }
    return true;
}

/* All that decides the result, apart from the contents of files. */
static struct digest key_of(const struct builder *builder, const struct program *program)
{
    struct string_list parts = {0};
    STRING_LIST_ADD(&parts, digest_executable("/proc/self/exe").hex, builder->generated_folder);
    for (enum tool_kind kind = 0; kind < TOOL_COUNT; kind++) {
        string_list_add(&parts, builder->tools[kind].identity.hex);
    }
    string_list_take(&parts,
                     string_format("%d %u", (int)program->engine, program->timing.flash_penalty));
    for (size_t i = 0; i < builder->units.count; i++) {
        string_list_add(&parts, builder->units.items[i].path);
        string_list_extend(&parts, &builder->units.items[i].flags);
    }
    for (size_t i = 0; i < builder->scenario->names.count; i++) {
        string_list_add(&parts, builder->scenario->names.items[i].symbol);
    }
    struct digest key = digest_list(&parts);
    string_list_free(&parts);
    return key;
}

static char *product_named(const struct record *record, const char *name)
{
    for (size_t i = 0; i < record->products.count; i++) {
        if (strcmp(path_name(record->products.items[i]) + DIGEST_LENGTH + 1, name) == 0) {
            return string_copy(record->products.items[i]);
        }
    }
    return NULL;
}

static void forget_units(struct builder *builder)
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
    record_free(&builder->result);
    dependencies_close(&builder->dependencies);
    builder->dependencies = (struct dependencies){0};
}

static bool check_plan(const struct builder *builder, const struct plan *plan, enum engine engine)
{
    const struct scenario_place *choice = &builder->scenario->kernel.place;
    if (plan->has_kernel && choice->file) {
        return scenario_error(builder->error, choice,
                              "this chooses a variant of ticklab's kernel, but %s has its own",
                              builder->scenario->project);
    }
    return engine != ENGINE_NATIVE || !plan->native_refusal ||
           error_set(builder->error, "%s", plan->native_refusal);
}

/* Makes the plan afresh, and from it the builder's units and the program's first notes. */
static bool prepare(struct builder *builder, struct program *program, bool as_armcc)
{
    const struct scenario *scenario = builder->scenario;
    struct plan_options options = {text_string(&builder->complaints), as_armcc};
    struct plan plan = {0};
    forget_units(builder);
    bool prepared = plan_make(&plan, scenario, &options, builder->error) &&
                    check_plan(builder, &plan, program->engine) &&
                    sources_add_units(builder, &plan, program_level(scenario)) &&
                    library_add_units(builder, library_level(scenario));
    string_list_free(&program->notes);
    string_list_extend(&program->notes, &plan.notes);
    plan_free(&plan);
    return prepared;
}

static bool compile(struct builder *builder, const struct program *program)
{
    if (!builder->tools[TOOL_ARM_GCC].path) {
        string_list_take(&builder->result.notes,
                         string_format("ticklab: %s was not found, so cycle costs are estimated; "
                                       "for real ones, install " TOOL_ARM_PACKAGES,
                                       tool_name(TOOL_ARM_GCC)));
    } else if (!build_image(builder)) {
        return false;
    }
    char *image_path = product_named(&builder->result, IMAGE_NAME);
    bool built =
        program->engine == ENGINE_FIRMWARE || build_native(builder, image_path, program->timing);
    free(image_path);
    return built;
}

/* Compiles, and plans again with what the tools said, until the plan stays as it is. `tried` is the
 * key of a plan that is known to fail. */
static bool compile_with_repairs(struct builder *builder, struct program *program, bool as_armcc,
                                 struct digest *tried)
{
    for (unsigned attempt = 0; attempt < MAX_ATTEMPTS; attempt++) {
        struct digest key = key_of(builder, program);
        if (strcmp(key.hex, tried->hex) == 0) {
            break;
        }
        *tried = key;
        if (compile(builder, program)) {
            return true;
        }
        builder->has_image = builder->result.products.count > 0;
        if (!prepare(builder, program, as_armcc)) {
            break;
        }
    }
    return false;
}

/* How far an attempt was from success: a compiler's error outweighs any number of the linker's. */
static long distance_of(const struct builder *builder)
{
    static const struct {
        const char *symptom;
        long weight;
    } faults[] = {{"error: ", 1000},
                  {"collect2: error: ", -1000},
                  {"undefined reference", 1},
                  {"multiple definition", 1}};
    long distance = 0;
    for (size_t i = 0; !builder->has_image && i < COUNT_OF(faults); i++) {
        for (const char *at = builder->error->message; (at = strstr(at, faults[i].symptom)); at++) {
            distance += faults[i].weight;
        }
    }
    return distance;
}

/* Files that name no compiler are tried as gcc's, and then as armcc's. If both fail, the builder is
 * left with the attempt that came nearer, since its errors are the user's real ones. */
static bool compile_in_any_dialect(struct builder *builder, struct program *program)
{
    struct digest tried = {""};
    if (compile_with_repairs(builder, program, false, &tried)) {
        return true;
    }
    struct error first_error = *builder->error;
    long first_distance = distance_of(builder);
    bool first_has_image = builder->has_image;
    size_t first_length = builder->complaints.length;
    if (first_length == 0) {
        return false; /* no tool has refused anything */
    }
    if (prepare(builder, program, true) && compile_with_repairs(builder, program, true, &tried)) {
        return true;
    }
    if (distance_of(builder) >= first_distance) {
        builder->complaints.bytes[builder->complaints.length = first_length] = '\0';
        (void)prepare(builder, program, false);
        builder->has_image = first_has_image;
        *builder->error = first_error;
    }
    return false;
}

/* The ARM build has failed. If the host's fails too, it is still the first that the user sees. */
static bool fall_back(struct builder *builder, const struct program *program)
{
    (void)tool_check(builder->tools, TOOL_ARM_GCC, builder->error);
    if (diagnostics_explain_size(builder->error, builder->scenario) ||
        program->engine == ENGINE_FIRMWARE) {
        return false;
    }
    char *complaint = string_copy(builder->error->message);
    bool built = build_native(builder, NULL, program->timing);
    if (built) {
        string_list_add(&builder->result.notes, complaint);
        string_list_add(&builder->result.notes, "ticklab: the program does not build for the "
                                                "board, so its cycle costs are estimated");
    } else {
        error_set(builder->error, "%s", complaint);
    }
    free(complaint);
    return built;
}

static bool compile_and_keep(struct builder *builder, struct program *program, struct digest key)
{
    if (compile_in_any_dialect(builder, program)) {
        string_list_extend(&builder->result.facts, &builder->dependencies.facts);
        record_keep(&builder->result, builder->cache, &builder->dependencies, key);
        return true;
    }
    if (!builder->generated_folder) {
        return false;
    }
    if (!builder->has_image && builder->tools[TOOL_ARM_GCC].path) {
        return fall_back(builder, program); /* not recorded, since the cause may pass */
    }
    if (tool_check(builder->tools, TOOL_HOST_GCC, builder->error) && builder->has_image) {
        error_set(builder->error,
                  "%s\nticklab: the program builds for the board, but not for the native engine; "
                  "add --engine firmware",
                  builder->error->message);
    }
    return false;
}

static void deliver(const struct builder *builder, struct program *program)
{
    const struct record *result = &builder->result;
    program->image_path = product_named(result, IMAGE_NAME);
    program->map_path = product_named(result, MAP_NAME);
    program->native_path = product_named(result, NATIVE_NAME);
    program->generated_folder = string_copy(builder->generated_folder);
    for (size_t i = 0; i < result->notes.count; i++) {
        string_list_take(
            &program->notes,
            diagnostics_tidy(result->notes.items[i], builder->scenario, builder->generated_folder));
    }
}

/* A file that was left out or replaced is often the cause, so the plan's notes lead the error. */
static void explain_failure(const struct builder *builder, const struct program *program)
{
    if (builder->generated_folder) {
        char *tidy =
            diagnostics_tidy(builder->error->message, builder->scenario, builder->generated_folder);
        error_set(builder->error, "%s", tidy);
        free(tidy);
        diagnostics_explain_link(builder->error, builder->scenario, &builder->functions);
    }
    for (size_t i = program->notes.count; i-- > 0;) {
        error_set(builder->error, "%s\n%s", program->notes.items[i], builder->error->message);
    }
}

static bool build(struct builder *builder, struct program *program)
{
    tools_find(builder->tools);
    bool built = check_tools(builder, program->engine) && prepare(builder, program, false);
    if (built) {
        struct digest key = key_of(builder, program);
        built = record_recall(&builder->result, builder->cache, &builder->dependencies, key) ||
                compile_and_keep(builder, program, key);
    }
    if (built) {
        deliver(builder, program);
    } else {
        explain_failure(builder, program);
    }
    return built;
}

void builder_free(struct builder *builder)
{
    forget_units(builder);
    tools_free(builder->tools);
    string_list_free(&builder->functions);
    text_free(&builder->complaints);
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
    struct builder builder = {.scenario = scenario, .jobs = options->jobs, .error = error};
    progress_start(&builder.progress);
    builder.cache = cache_open(error);
    if (!builder.cache || !build(&builder, program)) {
        diagnostics_explain_full_disk(error, builder.cache ? builder.cache->folder : "ticklab");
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
        free(program->generated_folder);
        string_list_free(&program->notes);
        free(program);
    }
}

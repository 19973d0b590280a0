#include "sim/build/build.h"

#include <stdlib.h>
#include <string.h>

#include "sim/build/attempts.h"
#include "sim/build/diagnostics.h"
#include "sim/build/given_image.h"
#include "sim/build/rom.h"
#include "sim/input/project/libraries.h"
#include "sim/support/file.h"
#include "sim/support/path.h"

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

static bool open_cache(struct builder *builder)
{
    builder->cache = builder->cache ? builder->cache : cache_open(builder->error);
    return builder->cache != NULL;
}

static bool take_given_image(struct builder *builder, struct program *program)
{
    const struct scenario *scenario = builder->scenario;
    if (given_image_is_ready(scenario)) {
        program->image_path = string_copy(scenario->image);
    } else if (open_cache(builder)) {
        program->image_path = given_image_convert(scenario, builder->cache, builder->error);
    }
    return program->image_path != NULL;
}

static bool build_from_source(struct builder *builder, struct program *program)
{
    bool built = open_cache(builder) && attempts_run(builder);
    if (built) {
        deliver(builder, program);
    }
    return built;
}

static bool needs_rom(const struct builder *builder, const struct program *program)
{
    struct error unusable; /* which is said when it is run */
    bool is_emulated = program->engine == ENGINE_FIRMWARE && !builder->options->is_for_board;
    struct arm_image *image = is_emulated ? program_load_image(program, &unusable) : NULL;
    bool needs =
        image && rom_may_be_called(image, builder->scenario->image || builder->plan.may_call_rom);
    arm_image_destroy(image);
    return needs && builder->tools[TOOL_ARM_GCC].path;
}

/* Without a TivaWare the ROM stays empty, and a call into it is a finding that says so. */
static bool add_rom(struct builder *builder, struct program *program)
{
    struct libraries libraries = {0};
    char *target = path_absolute(builder->scenario->image ? builder->scenario->image
                                                          : builder->scenario->path);
    libraries_offer_around(&libraries, builder->plan.tivaware ? builder->plan.tivaware : target,
                           LIBRARIES_MAX_PARENTS);
    bool ok = libraries_offer_usual(&libraries, &builder->options->libraries, builder->error);
    if (ok && libraries.roots[LIBRARY_TIVAWARE]) {
        program->rom_path =
            open_cache(builder) ? rom_build(builder, libraries.roots[LIBRARY_TIVAWARE]) : NULL;
        ok = program->rom_path != NULL;
    }
    free(target);
    libraries_free(&libraries);
    return ok;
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
    program->timing.is_launchpad = scenario->flash == SCENARIO_FLASH_LAUNCHPAD;
    struct builder builder = {scenario, options, program->timing, .error = error};
    progress_start(&builder.progress);
    tools_find(builder.tools);
    if (!(scenario->image ? take_given_image : build_from_source)(&builder, program) ||
        (needs_rom(&builder, program) && !add_rom(&builder, program))) {
        explain_failure(&builder);
        program_free(program);
        program = NULL;
    }
    progress_end(&builder.progress);
    builder_free(&builder);
    return program;
}

struct arm_image *program_load_image(const struct program *program, struct error *error)
{
    struct arm_image *image =
        arm_image_load(program->image_path, error->message, sizeof error->message);
    if (!image || !program->rom_path) {
        return image;
    }
    size_t size = 0;
    char *rom = file_read(program->rom_path, ARM_ROM_SIZE, &size, error);
    if (!rom) {
        arm_image_destroy(image);
        return NULL;
    }
    memcpy(image->rom, rom, size);
    image->rom_size = (uint32_t)size;
    free(rom);
    return image;
}

void program_free(struct program *program)
{
    if (program) {
        free(program->image_path);
        free(program->native_path);
        free(program->map_path);
        free(program->rom_path);
        string_list_free(&program->replaced);
        string_list_free(&program->unchecked);
        string_list_free(&program->notes);
        free(program);
    }
}

#include "sim/build/attempts.h"

#include <stdlib.h>
#include <string.h>

#include "sim/build/diagnostics.h"
#include "sim/build/library.h"
#include "sim/build/sources.h"
#include "sim/support/path.h"

enum { MAX_ATTEMPTS = 16 };

/* The last notes of a whole program's record say how its plan was arrived at. */
enum { NOTE_DIALECT, NOTE_COMPLAINTS, NOTE_HOST_REFUSAL, HISTORY_NOTES };

/* All that decides the result, apart from the contents of files. */
static struct digest key_of(const struct builder *builder)
{
    const struct plan *plan = &builder->plan;
    struct string_list parts = {0};
    STRING_LIST_ADD(&parts, digest_executable("/proc/self/exe").hex, builder->generated_folder,
                    text_string(&plan->placements), plan->linker_script);
    for (enum tool_kind kind = 0; kind < TOOL_COUNT; kind++) {
        string_list_add(&parts, builder->tools[kind].identity.hex);
    }
    string_list_take(&parts,
                     string_format("%d %d %d %u %d", plan->is_native, plan->has_fpu,
                                   plan->is_native && builder->options->may_change_engine,
                                   builder->timing.flash_penalty, builder->timing.is_launchpad));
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

char *attempts_product(const struct builder *builder, const char *name)
{
    const struct string_list *products = &builder->result.products;
    for (size_t i = 0; i < products->count; i++) {
        if (strcmp(path_name(products->items[i]) + DIGEST_LENGTH + 1, name) == 0) {
            return string_copy(products->items[i]);
        }
    }
    return NULL;
}

static bool check_tools(const struct builder *builder)
{
    if (!builder->plan.is_native && !builder->tools[TOOL_ARM_GCC].path) {
        return error_set(builder->error,
                         "ticklab: cannot build firmware without %s; install " TOOL_ARM_PACKAGES,
                         tool_name(TOOL_ARM_GCC));
    }
    for (enum tool_kind kind = TOOL_HOST_GCC; kind <= TOOL_HOST_AS; kind++) {
        if (builder->plan.is_native && !builder->tools[kind].path) {
            return error_set(
                builder->error,
                "ticklab: cannot build the program without %s; install gcc 11 or later",
                tool_name(kind));
        }
    }
    return true;
}

static bool check_plan(const struct builder *builder)
{
    const struct plan *plan = &builder->plan;
    const struct scenario_place *choice = &builder->scenario->kernel.place;
    if ((plan->has_kernel || plan->has_startup) && choice->file && builder->scenario->project) {
        return scenario_error(builder->error, choice,
                              "this chooses a variant of ticklab's kernel, but %s has its own",
                              builder->scenario->project);
    }
    if (builder->options->engine == ENGINE_NATIVE && !builder->options->may_change_engine &&
        !plan->is_native) {
        return error_set(builder->error,
                         "%s.\nThe native engine cannot stand in for that. To run the program as "
                         "it is, use --engine firmware",
                         plan->firmware_reason);
    }
    return check_tools(builder);
}

/* Makes the plan afresh, and from it the builder's units. */
static bool prepare(struct builder *builder, bool as_armcc)
{
    struct plan_options options = {
        .wants_native = builder->options->engine == ENGINE_NATIVE && !builder->host_refusal,
        .libraries = &builder->options->libraries,
        .complaints = text_string(&builder->complaints),
        .as_armcc = as_armcc,
    };
    builder_forget_plan(builder);
    builder->as_armcc = as_armcc;
    return plan_make(&builder->plan, builder->scenario, &options, builder->error) &&
           check_plan(builder) && sources_add_units(builder) && library_add_units(builder);
}

static bool compile(struct builder *builder)
{
    builder->has_image = false;
    if (!builder->tools[TOOL_ARM_GCC].path) {
        string_list_take(&builder->result.notes,
                         string_format("ticklab: %s was not found, so cycle costs are estimated; "
                                       "for real ones, install " TOOL_ARM_PACKAGES,
                                       tool_name(TOOL_ARM_GCC)));
    } else if (!build_image(builder)) {
        return false;
    }
    char *image_path = attempts_product(builder, IMAGE_NAME);
    bool built = !builder->plan.is_native || build_native(builder, image_path, builder->timing);
    builder->has_image = image_path != NULL;
    free(image_path);
    return built;
}

/* Compiles, and plans again with what the tools said, until the plan stays as it is. `tried` is the
 * key of a plan that is known to fail. */
static bool compile_with_repairs(struct builder *builder, struct digest *tried)
{
    for (unsigned attempt = 0; attempt < MAX_ATTEMPTS; attempt++) {
        struct digest key = key_of(builder);
        if (strcmp(key.hex, tried->hex) == 0) {
            break;
        }
        *tried = key;
        if (compile(builder)) {
            return true;
        }
        if (!prepare(builder, builder->as_armcc)) {
            break;
        }
    }
    return false;
}

/* How far an attempt was from success: the compiler's errors weigh most, and the linker's least. */
static long distance_of(const struct builder *builder)
{
    static const struct {
        const char *symptom;
        long weight;
    } faults[] = {{"error: ", 1000},
                  {"Error: ", 100},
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
static bool compile_in_any_dialect(struct builder *builder)
{
    struct digest tried = {""};
    if (compile_with_repairs(builder, &tried)) {
        return true;
    }
    struct error first_error = *builder->error;
    long first_distance = distance_of(builder);
    size_t first_length = builder->complaints.length;
    if (first_length == 0 || builder->has_image || builder->as_armcc) {
        return false;
    }
    if (prepare(builder, true) && compile_with_repairs(builder, &tried)) {
        return true;
    }
    if (!builder->has_image && distance_of(builder) >= first_distance) {
        builder->complaints.bytes[builder->complaints.length = first_length] = '\0';
        (void)prepare(builder, false);
        *builder->error = first_error;
    }
    return false;
}

/* The ARM build has failed. If the host's fails too, it is still the first that the user sees. */
static bool build_for_the_host_alone(struct builder *builder)
{
    (void)tool_check(builder->tools, TOOL_ARM_GCC, builder->error);
    if (diagnostics_explain_size(builder->error, builder->scenario) || !builder->plan.is_native) {
        return false;
    }
    char *complaint = string_copy(builder->error->message);
    bool built = build_native(builder, NULL, builder->timing);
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

/* The image has been built, and the host's build has failed through no fault of its compiler. */
static bool hand_over(struct builder *builder)
{
    if (!builder->options->may_change_engine) {
        return error_set(builder->error,
                         "%s\nticklab: the program builds for the board, but not for the native "
                         "engine; use --engine firmware",
                         builder->error->message);
    }
    builder->host_refusal = diagnostics_first_cause(builder->error->message);
    return prepare(builder, builder->as_armcc) && compile_in_any_dialect(builder);
}

static void keep(struct builder *builder, struct digest key)
{
    struct string_list *notes = &builder->result.notes;
    string_list_extend(&builder->result.facts, &builder->dependencies.facts);
    STRING_LIST_ADD(notes, builder->as_armcc ? "armcc" : "", text_string(&builder->complaints),
                    builder->host_refusal ? builder->host_refusal : "");
    record_keep(&builder->result, builder->cache, &builder->dependencies, key);
}

/* Takes the history off the result's notes. With `replans`, it also makes that plan again. */
static bool take_history(struct builder *builder, bool replans)
{
    struct record result = builder->result;
    builder->result = (struct record){0};
    char **history = result.notes.items + (result.notes.count -= HISTORY_NOTES);
    bool ok = true;
    if (replans && (*history[NOTE_COMPLAINTS] || *history[NOTE_HOST_REFUSAL])) {
        text_append(&builder->complaints, history[NOTE_COMPLAINTS]);
        builder->host_refusal =
            *history[NOTE_HOST_REFUSAL] ? string_copy(history[NOTE_HOST_REFUSAL]) : NULL;
        ok = prepare(builder, *history[NOTE_DIALECT]);
    }
    for (size_t i = 0; i < HISTORY_NOTES; i++) {
        free(history[i]);
        history[i] = NULL;
    }
    builder->result = result;
    return ok;
}

bool attempts_run(struct builder *builder)
{
    if (!prepare(builder, false)) {
        return false;
    }
    struct digest key = key_of(builder);
    if (record_recall(&builder->result, builder->cache, &builder->dependencies, key)) {
        return take_history(builder, true);
    }
    bool built = compile_in_any_dialect(builder);
    if (!built && builder->generated_folder) {
        if (!builder->has_image && builder->tools[TOOL_ARM_GCC].path) {
            return build_for_the_host_alone(builder); /* not recorded, since the cause may pass */
        }
        built = tool_check(builder->tools, TOOL_HOST_GCC, builder->error) && builder->has_image &&
                hand_over(builder);
    }
    if (built) {
        keep(builder, key);
    }
    return built && take_history(builder, false);
}

/* The host build. Each file goes from C to assembly, through the instrumenter, and on to an object.
 * One that may use `long` is first preprocessed and narrowed. */
#include <dlfcn.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include "sim/build/narrow.h"
#include "sim/build/selection.h"
#include "sim/build/sources.h"
#include "sim/build/step.h"
#include "sim/course/source.h"
#include "sim/support/file.h"
#include "sim/support/path.h"
#include "sim/support/resource.h"
#include "sim/timing/instrument.h"

/* A local that is read before it is set would hold host addresses, which differ from run to run.
 * gcc has had this since version 12. */
#define CLEAR_LOCALS "-ftrivial-auto-var-init=zero"

struct host {
    struct instrumenter *instrumenter;
    bool has_image; /* whose compiler has then given the warnings that matter */
    bool clears_locals;
};

/* One file on its way, and the step that it takes next. A stage leaves `name` null to pass it by.
 */
typedef bool stage(struct builder *builder, const struct host *host, const struct unit *unit,
                   const char *input, struct step *step);

static void add_flags(const struct builder *builder, const struct host *host,
                      const struct unit *unit, struct step *step)
{
    /* LONG_MAX follows the narrowed type. Every address fits 32 bits, so a cast loses nothing. */
    string_list_add_all(&step->arguments, instrument_compile_flags);
    STRING_LIST_ADD(&step->arguments, "-U__LONG_MAX__", "-D__LONG_MAX__=0x7fffffff",
                    "-Wno-pointer-to-int-cast", "-Wno-int-to-pointer-cast", "-Wno-format",
                    "-Wno-builtin-declaration-mismatch");
    if (host->clears_locals) {
        string_list_add(&step->arguments, CLEAR_LOCALS);
    }
    sources_add_flags(builder, unit, MACHINE_HOST, &step->arguments);
    step->is_quiet = host->has_image || unit->role != UNIT_PROGRAM;
}

/* Ends the step's arguments with a new product that holds `text`. */
static bool add_input(struct builder *builder, struct step *step, const char *name,
                      const char *text)
{
    char *path = cache_put(builder->cache, name, text, strlen(text), builder->error);
    if (path) {
        string_list_take(&step->arguments, path);
    }
    return path != NULL;
}

/* A source with a stray quote gives way to a copy without it. */
static bool add_source(struct builder *builder, struct step *step, const char *path)
{
    struct error unreadable; /* which the compiler will say */
    char *source = file_read(path, SIZE_MAX, NULL, &unreadable);
    if (!source || !narrow_drop_stray_quotes(source)) {
        free(source);
        string_list_add(&step->arguments, path);
        return true;
    }
    (void)ledger_fact(&builder->ledger, path);
    char *folder = path_folder(path);
    struct text copy = {0};
    text_append(&copy, "#line 1 ");
    source_quote(&copy, path);
    text_printf(&copy, "\n%s", source + text_mark_length(source));
    STRING_LIST_ADD(&step->arguments, "-iquote", folder);
    bool stored = add_input(builder, step, path_name(path), text_string(&copy));
    text_free(&copy);
    free(folder);
    free(source);
    return stored;
}

static bool preprocess(struct builder *builder, const struct host *host, const struct unit *unit,
                       const char *input, struct step *step)
{
    if (!unit->needs_narrowing) {
        return true;
    }
    *step = step_for(STEP_FROM_SOURCE, TOOL_HOST_GCC, unit->path, ".i");
    add_flags(builder, host, unit, step);
    STRING_LIST_ADD(&step->arguments, "-E", "-fdirectives-only", "-x", "c");
    return add_source(builder, step, input);
}

static bool translate(struct builder *builder, const struct host *host, const struct unit *unit,
                      const char *input, struct step *step)
{
    *step = step_for(unit->needs_narrowing ? STEP_FROM_PRODUCT : STEP_FROM_SOURCE, TOOL_HOST_GCC,
                     unit->path, ".s");
    add_flags(builder, host, unit, step);
    if (!unit->needs_narrowing) {
        STRING_LIST_ADD(&step->arguments, "-S", "-x", "c", input);
        return true;
    }
    STRING_LIST_ADD(&step->arguments, "-S", "-fpreprocessed", "-fdirectives-only");
    char *source = file_read(input, SIZE_MAX, NULL, builder->error);
    if (!source) {
        return false;
    }
    narrow_long(source);
    bool stored = add_input(builder, step, "narrowed.i", source);
    free(source);
    return stored;
}

static bool assemble(struct builder *builder, const struct host *host, const struct unit *unit,
                     const char *input, struct step *step)
{
    *step = step_for(STEP_FROM_PRODUCT, TOOL_HOST_AS, unit->path, ".o");
    struct text instrumented = {0};
    char *assembly = file_read(input, SIZE_MAX, NULL, builder->error);
    bool stored = assembly &&
                  instrument_unit(host->instrumenter, assembly, &instrumented, builder->error) &&
                  add_input(builder, step, "instrumented.s", text_string(&instrumented));
    free(assembly);
    text_free(&instrumented);
    return stored;
}

/* Takes every member through one stage, and replaces its entry in `files` with the product. */
static bool run_stage(struct builder *builder, const struct host *host, stage *plan,
                      struct member **members, struct string_list *files)
{
    struct step *steps = memory_zeroed(files->count, sizeof *steps);
    size_t *owners = memory_zeroed(files->count, sizeof *owners);
    size_t count = 0;
    bool passed = true;
    for (size_t i = 0; passed && i < files->count; i++) {
        passed = plan(builder, host, members[i]->unit, files->items[i], &steps[count]);
        if (steps[count].name) {
            owners[count++] = i;
        }
    }
    passed = passed && steps_run(builder, steps, count);
    for (size_t i = 0; i < count; i++) {
        if (passed) {
            free(files->items[owners[i]]);
            files->items[owners[i]] = string_copy(step_product(&steps[i]));
        }
        step_free(&steps[i]);
    }
    free(owners);
    free(steps);
    return passed;
}

static bool compile(struct builder *builder, struct member **members, size_t count, void *host)
{
    struct string_list files = {0};
    for (size_t i = 0; i < count; i++) {
        string_list_add(&files, members[i]->unit->path);
    }
    bool compiled = run_stage(builder, host, preprocess, members, &files) &&
                    run_stage(builder, host, translate, members, &files) &&
                    run_stage(builder, host, assemble, members, &files);
    for (size_t i = 0; compiled && i < count; i++) {
        compiled = object_read(&members[i]->object, files.items[i], builder->error);
    }
    string_list_free(&files);
    return compiled;
}

/* The ARM link drops unused functions, and so forgives their calls of names that nobody defines.
 * The host's keeps them. A name that the image does without is never reached, so any value will do.
 */
static bool excuse_dead_references(struct builder *builder, const struct selection *selection,
                                   const char *image_path, struct string_list *arguments)
{
    struct object image = {0};
    bool was_read = object_read(&image, image_path, builder->error);
    for (size_t i = 0; was_read && i < selection->members.count; i++) {
        const struct member *member = &selection->members.items[i];
        for (size_t j = 0; member->unit->role == UNIT_PROGRAM && j < member->object.needed.count;
             j++) {
            const char *name = member->object.needed.items[j];
            if (*name != '_' && !string_list_has(&image.defined, name) &&
                !selection_defines(selection, name) && !dlsym(RTLD_DEFAULT, name)) {
                string_list_take(arguments, string_format("-Wl,--defsym=%s=Default_Handler", name));
            }
        }
    }
    object_free(&image);
    return was_read;
}

static bool link_native(struct builder *builder, const struct selection *selection,
                        const char *image_path)
{
    struct step step = {STEP_LINK, TOOL_HOST_GCC, .name = string_copy(NATIVE_NAME),
                        .is_quiet = true};
    string_list_take(&step.scripts, resource_path("firmware/handlers.ld"));
    string_list_take(&step.scripts, resource_path("hw_model/native/port/constructors.ld"));
    STRING_LIST_ADD(&step.arguments, "-fno-use-linker-plugin", "-T", step.scripts.items[1],
                    "-Wl,-init,no.init,-fini,no.fini"); /* or the loader would call an _init() */
    selection_add_to_link(selection, &step.arguments);
    string_list_add(&step.arguments, step.scripts.items[0]);
    string_list_add_all(&step.arguments, instrument_link_flags);
    bool linked =
        (!image_path || excuse_dead_references(builder, selection, image_path, &step.arguments)) &&
        steps_run(builder, &step, 1);
    if (linked) {
        string_list_add(&builder->result.products, step_product(&step));
    }
    step_free(&step);
    return linked;
}

bool build_native(struct builder *builder, const char *image_path, struct arm_timing timing)
{
    struct host host = {instrumenter_create(image_path, timing, builder->error), image_path != NULL,
                        tool_accepts(&builder->tools[TOOL_HOST_GCC], CLEAR_LOCALS)};
    if (!host.instrumenter) {
        return false;
    }
    struct selection selection = {0};
    bool built = selection_make(&selection, builder, MACHINE_HOST, compile, &host) &&
                 link_native(builder, &selection, image_path);
    selection_free(&selection);
    instrumenter_destroy(host.instrumenter);
    return built;
}

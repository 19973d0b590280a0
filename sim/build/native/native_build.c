/* The host build. Each file goes from C to assembly, through the instrumenter, and on to an object.
 *
 * With an image to go by, it is the board's C that is compiled. The ARM compiler preprocesses it,
 * so macros and headers are the board's; the host's compiles it with -mx32, whose types have the
 * board's sizes; and the C library is the image's own (imports.h).
 *
 * Otherwise it is the host's C, with glibc and 8-byte pointers, and only `long` is narrowed. */
#include <dlfcn.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include "sim/build/native/imports.h"
#include "sim/build/native/instrument.h"
#include "sim/build/native/layouts.h"
#include "sim/build/native/narrow.h"
#include "sim/build/native/widen.h"
#include "sim/build/selection.h"
#include "sim/build/sources.h"
#include "sim/build/step.h"
#include "sim/support/file.h"
#include "sim/support/path.h"
#include "sim/support/resource.h"

/* A local that is read before it is set would hold host addresses, which differ from run to run.
 * gcc has had this since version 12. */
#define CLEAR_LOCALS "-ftrivial-auto-var-init=zero"

struct host {
    struct instrumenter *instrumenter;
    const char *image_path; /* whose compiler has then given the warnings that matter; or null */
    bool is_board_c;
    bool clears_locals;
};

/* One file on its way, and the step that it takes next. A stage leaves `name` null to pass it by.
 */
typedef bool stage(struct builder *builder, const struct host *host, const struct build_unit *unit,
                   const char *input, struct build_step *step);

static void add_flags(const struct builder *builder, const struct host *host,
                      const struct build_unit *unit, struct build_step *step)
{
    static const char *const board_c[] = {"-mx32", "-maddress-mode=long", "-mlong-double-64", NULL};
    /* LONG_MAX follows the narrowed type. Every address fits 32 bits, so a cast loses nothing. */
    static const char *const host_c[] = {"-U__LONG_MAX__",
                                         "-D__LONG_MAX__=0x7fffffff",
                                         "-Wno-pointer-to-int-cast",
                                         "-Wno-int-to-pointer-cast",
                                         "-Wno-format",
                                         "-Wno-builtin-declaration-mismatch",
                                         NULL};
    /* glibc's plain setjmp would also save a signal mask, for which the board's buffer is too
     * small.
     */
    static const char *const board_macros[] = {"-mthumb",
                                               "-mcpu=cortex-m4",
                                               "-mfloat-abi=soft",
                                               "--specs=nano.specs",
                                               "-Dsetjmp=_setjmp",
                                               "-D__TICKLAB_NATIVE__",
                                               NULL};

    if (step->tool == TOOL_ARM_GCC) {
        string_list_add_all(&step->arguments, board_macros);
    } else {
        string_list_add_all(&step->arguments, instrument_compile_flags);
        string_list_add(&step->arguments, "-ffixed-xmm15"); /* for operations.c */
        string_list_add(&step->arguments, "-fno-ipa-ra");   /* see the engine's trap_entry.S */
        string_list_add_all(&step->arguments, host->is_board_c ? board_c : host_c);
        if (host->clears_locals) {
            string_list_add(&step->arguments, CLEAR_LOCALS);
        }
    }
    sources_add_flags(builder, unit, MACHINE_HOST, &step->arguments);
    step->is_quiet = host->image_path || unit->role != UNIT_PROGRAM;
}

static bool is_preprocessed_apart(const struct host *host, const struct build_unit *unit)
{
    return host->is_board_c || unit->needs_narrowing;
}

/* Ends the step's arguments with a new product that holds `text`. */
static bool add_input(struct builder *builder, struct build_step *step, const char *name,
                      const char *text)
{
    char *path = cache_put(builder->cache, name, text, strlen(text), builder->error);
    if (path) {
        string_list_take(&step->arguments, path);
    }
    return path != NULL;
}

static bool preprocess(struct builder *builder, const struct host *host,
                       const struct build_unit *unit, const char *input, struct build_step *step)
{
    if (!is_preprocessed_apart(host, unit)) {
        return true;
    }
    *step = build_step_for(BUILD_STEP_FROM_SOURCE, host->is_board_c ? TOOL_ARM_GCC : TOOL_HOST_GCC,
                           unit->path, ".i");
    add_flags(builder, host, unit, step);
    STRING_LIST_ADD(&step->arguments, "-E", "-fdirectives-only", "-x", "c", input);
    return true;
}

static bool translate(struct builder *builder, const struct host *host,
                      const struct build_unit *unit, const char *input, struct build_step *step)
{
    bool is_preprocessed = is_preprocessed_apart(host, unit);
    *step = build_step_for(is_preprocessed ? BUILD_STEP_FROM_PRODUCT : BUILD_STEP_FROM_SOURCE,
                           TOOL_HOST_GCC, unit->path, ".s");
    add_flags(builder, host, unit, step);
    if (!is_preprocessed) {
        STRING_LIST_ADD(&step->arguments, "-S", "-x", "c", input);
        return true;
    }
    STRING_LIST_ADD(&step->arguments, "-S", "-fpreprocessed", "-fdirectives-only");
    char *source = file_read(input, SIZE_MAX, NULL, builder->error);
    if (!source) {
        return false;
    }
    bool stored = true;
    if (host->is_board_c ? narrow_wide_literals(source) : narrow_long(source)) {
        stored = add_input(builder, step, "narrowed.i", source);
    } else {
        string_list_add(&step->arguments, input);
    }
    free(source);
    return stored;
}

static bool assemble(struct builder *builder, const struct host *host,
                     const struct build_unit *unit, const char *input, struct build_step *step)
{
    *step = build_step_for(BUILD_STEP_FROM_PRODUCT, TOOL_HOST_AS, unit->path, ".o");
    if (host->is_board_c) {
        STRING_LIST_ADD(&step->arguments, "--x32", "-mx86-used-note=no");
    }
    struct text instrumented = {0};
    char *assembly = file_read(input, SIZE_MAX, NULL, builder->error);
    if (assembly && host->is_board_c) {
        char *renamed = imports_rename_addresses(assembly);
        free(assembly);
        assembly = renamed;
    }
    bool stored = assembly &&
                  instrument_unit(host->instrumenter, assembly, &instrumented, builder->error) &&
                  add_input(builder, step, "instrumented.s", text_string(&instrumented));
    free(assembly);
    text_free(&instrumented);
    return stored;
}

/* Takes every member through one stage, and replaces its entry in `files` with the product. */
static bool run_stage(struct builder *builder, const struct host *host, stage *plan,
                      struct selection_member **members, struct string_list *files)
{
    struct build_step *steps = memory_zeroed(files->count, sizeof *steps);
    size_t *owners = memory_zeroed(files->count, sizeof *owners);
    size_t count = 0;
    bool passed = true;
    for (size_t i = 0; passed && i < files->count; i++) {
        passed = plan(builder, host, members[i]->unit, files->items[i], &steps[count]);
        if (steps[count].name) {
            owners[count++] = i;
        }
    }
    passed = passed && build_steps_run(builder, steps, count);
    for (size_t i = 0; i < count; i++) {
        if (passed) {
            free(files->items[owners[i]]);
            files->items[owners[i]] = string_copy(build_step_product(&steps[i]));
        }
        build_step_free(&steps[i]);
    }
    free(owners);
    free(steps);
    return passed;
}

/* Replaces `*path` with a product that the host's linker takes. */
static bool widen(struct builder *builder, char **path)
{
    size_t size = 0;
    char *bytes = file_read(*path, SIZE_MAX, &size, builder->error);
    struct text wide = {0};
    char *product = NULL;
    if (bytes && widen_object(bytes, size, &wide)) {
        product = cache_put(builder->cache, path_name(*path) + DIGEST_LENGTH + 1, wide.bytes,
                            wide.length, builder->error);
    } else if (bytes) {
        error_set(builder->error, "%s: the assembler did not write an x32 object file", *path);
    }
    text_free(&wide);
    free(bytes);
    free(*path);
    *path = product;
    return product != NULL;
}

static bool compile(struct builder *builder, struct selection_member **members, size_t count,
                    void *context)
{
    const struct host *host = context;
    struct string_list files = {0};
    for (size_t i = 0; i < count; i++) {
        string_list_add(&files, members[i]->unit->path);
    }
    bool compiled = run_stage(builder, host, preprocess, members, &files) &&
                    run_stage(builder, host, translate, members, &files) &&
                    run_stage(builder, host, assemble, members, &files);
    for (size_t i = 0; compiled && i < count; i++) {
        compiled = (!host->is_board_c || widen(builder, &files.items[i])) &&
                   object_read(&members[i]->object, files.items[i], builder->error);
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
        const struct selection_member *member = &selection->members.items[i];
        for (size_t j = 0; member->is_chosen && j < member->object.needed.count; j++) {
            const char *name = member->object.needed.items[j];
            char *in_image = string_copy_n(name, strcspn(name, ".")); /* see imports.h */
            bool is_live = string_list_has(&image.defined, in_image);
            free(in_image);
            if (!is_live && !imports_is_compilers(name) && !selection_defines(selection, name) &&
                !dlsym(RTLD_DEFAULT, name)) {
                string_list_take(arguments, string_format("-Wl,--defsym=%s=Default_Handler", name));
            }
        }
    }
    object_free(&image);
    return was_read;
}

/* Adds an object with what the program needs, does not define, and the image has. */
static bool add_imports(struct builder *builder, const struct selection *selection,
                        const char *image_path, struct string_list *arguments)
{
    struct string_list missing = {0};
    for (size_t i = 0; i < selection->members.count; i++) {
        const struct selection_member *member = &selection->members.items[i];
        for (size_t j = 0; member->is_chosen && j < member->object.needed.count; j++) {
            if (!selection_defines(selection, member->object.needed.items[j])) {
                string_list_add(&missing, member->object.needed.items[j]);
            }
        }
    }
    struct text assembly = {0};
    imports_write(image_path, &missing, &assembly);
    struct build_step step = build_step_for(BUILD_STEP_FROM_PRODUCT, TOOL_HOST_AS, "imports", ".o");
    bool added = add_input(builder, &step, "imports.s", text_string(&assembly)) &&
                 build_steps_run(builder, &step, 1);
    if (added) {
        /* A 4-byte pointer in a variable's initial value holds any address of the program. */
        STRING_LIST_ADD(arguments, path_name(build_step_product(&step)), "-Wl,-z,noreloc-overflow");
    }
    build_step_free(&step);
    text_free(&assembly);
    string_list_free(&missing);
    return added;
}

static bool deliver(struct builder *builder, const struct host *host, const char *linked)
{
    size_t size = 0;
    char *bytes = file_read(linked, SIZE_MAX, &size, builder->error);
    if (bytes && host->is_board_c) {
        widen_shorten_relocations(bytes, size);
        layouts_compare(host->image_path, linked, &builder->result.notes);
    }
    char *product =
        bytes ? cache_put(builder->cache, NATIVE_NAME, bytes, size, builder->error) : NULL;
    if (product) {
        string_list_take(&builder->result.products, product);
    }
    free(bytes);
    return product != NULL;
}

static bool link_native(struct builder *builder, const struct host *host,
                        const struct selection *selection)
{
    const char *image_path = host->image_path;
    struct build_step step = {BUILD_STEP_LINK, TOOL_HOST_GCC, .name = string_copy(NATIVE_NAME),
                              .is_quiet = true};
    string_list_take(&step.scripts, resource_path("firmware/handlers.ld"));
    string_list_take(&step.scripts, resource_path("hw_model/engines/native/port/constructors.ld"));
    STRING_LIST_ADD(&step.arguments, "-fno-use-linker-plugin", "-T", step.scripts.items[1],
                    "-Wl,-init,no.init,-fini,no.fini"); /* or the loader would call an _init() */
    selection_add_to_link(selection, &step.arguments);
    bool linked = !host->is_board_c || add_imports(builder, selection, image_path, &step.arguments);
    string_list_add(&step.arguments, step.scripts.items[0]);
    string_list_add_all(&step.arguments, instrument_link_flags);
    linked =
        linked &&
        (!image_path || excuse_dead_references(builder, selection, image_path, &step.arguments)) &&
        build_steps_run(builder, &step, 1);
    linked = linked && deliver(builder, host, build_step_product(&step));
    build_step_free(&step);
    return linked;
}

/* gcc notes each pass that is disabled, which is nothing that the user did. */
static void drop_pass_notes(char *output)
{
    for (char *note = NULL; (note = strstr(output, "cc1: note: disable pass "));) {
        const char *end = note + strcspn(note, "\n");
        end += *end == '\n';
        memmove(note, end, strlen(end) + 1);
    }
}

static bool build_as(struct builder *builder, struct host *host)
{
    struct selection selection = {0};
    bool built = selection_make(&selection, builder, MACHINE_HOST, compile, host) &&
                 link_native(builder, host, &selection);
    selection_free(&selection);
    struct string_list notes = {0};
    for (size_t i = 0; i < builder->result.notes.count; i++) {
        drop_pass_notes(builder->result.notes.items[i]);
        if (*builder->result.notes.items[i]) {
            string_list_add(&notes, builder->result.notes.items[i]);
        }
    }
    string_list_free(&builder->result.notes);
    builder->result.notes = notes;
    if (!built) {
        drop_pass_notes(builder->error->message);
    }
    return built;
}

/* A program may keep what only the board can run behind `#ifdef __arm__`, with plain C beside it.
 * That still runs, but it is another program than the board's, and the user must know. */
static bool build_as_host_c(struct builder *builder, struct host *host)
{
    struct error obstacle = *builder->error;
    host->is_board_c = false;
    if (!build_as(builder, host)) {
        *builder->error = obstacle;
        return false;
    }
    string_list_take(
        &builder->result.notes,
        string_format("%s\nticklab: warning: so the native engine runs the program as "
                      "the host's C, without __arm__ and with 8-byte pointers; for the "
                      "board's result, add --engine firmware",
                      obstacle.message));
    return true;
}

bool build_native(struct builder *builder, const char *image_path, struct arm_timing timing)
{
    struct host host = {.instrumenter = instrumenter_create(image_path, timing, builder->error),
                        .image_path = image_path,
                        .clears_locals =
                            tool_accepts(&builder->tools[TOOL_HOST_GCC], CLEAR_LOCALS)};
    if (!host.instrumenter) {
        return false;
    }
    host.is_board_c = instrumenter_can_run_image(host.instrumenter);
    bool built = build_as(builder, &host) || (host.is_board_c && build_as_host_c(builder, &host));
    instrumenter_destroy(host.instrumenter);
    return built;
}

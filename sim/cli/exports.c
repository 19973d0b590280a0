#include "sim/cli/exports.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "sim/output/trace/files.h"
#include "sim/support/file.h"
#include "sim/support/memory.h"
#include "sim/support/output.h"
#include "sim/support/path.h"

#define STANDARD_OUTPUT "/dev/stdout"

/* The first TRACE_FILE_OPTIONS are made of traces, and the others of reports. */
enum { TRACE_FILE_OPTIONS = 5, LEAST_WIDTH_PX = 800, MOST_WIDTH_PX = 16000 };
static const enum option file_options[] = {OPTION_VCD, OPTION_PERFETTO, OPTION_LCD,  OPTION_PNG,
                                           OPTION_SVG, OPTION_CSV,      OPTION_PLOT, OPTION_FOLDED};

bool exports_any_picture(const struct options *options)
{
    return options->values[OPTION_PNG] || options->values[OPTION_SVG] ||
           options->values[OPTION_LCD];
}

bool exports_any(const struct options *options)
{
    return options->values[OPTION_VCD] || options->values[OPTION_PERFETTO] ||
           exports_any_picture(options);
}

static bool is_standard_output(const struct options *options, enum option option)
{
    return options_is(options, option, "-") || options_is(options, option, STANDARD_OUTPUT);
}

bool exports_use_standard_output(const struct options *options)
{
    for (size_t i = 0; i < COUNT_OF(file_options); i++) {
        if (is_standard_output(options, file_options[i])) {
            return true;
        }
    }
    return false;
}

bool exports_read_range(const struct options *options, struct viewer_request *request,
                        struct error *error)
{
    request->from_s = request->to_s = VIEWER_UNSET;
    request->lanes = options->values[OPTION_LANES];
    request->counts_from_launch = options_is(options, OPTION_ORIGIN, "launch");
    uint64_t width_px = 0;
    if (!options_number(options, OPTION_WIDTH, LEAST_WIDTH_PX, MOST_WIDTH_PX, &width_px, error) ||
        !options_seconds(options, OPTION_FROM, &request->from_s, error) ||
        !options_seconds(options, OPTION_TO, &request->to_s, error)) {
        return false;
    }
    request->width_px = (unsigned)width_px;
    if (options->values[OPTION_TO] && (request->to_s <= request->from_s || request->to_s <= 0)) {
        return error_set(error, "ticklab: --to must be later than --from");
    }
    return true;
}

static bool holds_one_run(enum option option)
{
    return option == OPTION_VCD || option == OPTION_PERFETTO || option == OPTION_LCD;
}

static size_t file_count(enum option option, size_t runs)
{
    return holds_one_run(option) && runs > 0 ? runs : 1;
}

static bool is_device(const char *path)
{
    struct stat status;
    return stat(path, &status) == 0 && S_ISCHR(status.st_mode);
}

const char *exports_path(const struct options *options, enum option option)
{
    return is_standard_output(options, option) ? STANDARD_OUTPUT : options->values[option];
}

static char *file_path(const struct options *options, enum option option,
                       const struct string_list *values, size_t run)
{
    const char *path = exports_path(options, option);
    if (!holds_one_run(option) || values->count == 0 || is_standard_output(options, option) ||
        is_device(path)) {
        return string_copy(path);
    }
    char *value = string_copy(values->items[run]);
    for (char *at = value; *at; at++) {
        if (!isalnum((unsigned char)*at) && !strchr("-.", *at)) {
            *at = '_';
        }
    }
    const char *dot = strrchr(path_name(path), '.');
    int length = (int)(dot ? (size_t)(dot - path) : strlen(path));
    char *varied = string_format("%.*s-%s%s", length, path, value, path + length);
    free(value);
    return varied;
}

struct string_list exports_paths(const struct options *options, const struct string_list *values)
{
    struct string_list paths = {0};
    for (size_t i = 0; i < COUNT_OF(file_options); i++) {
        enum option option = file_options[i];
        for (size_t run = 0; options->values[option] && run < file_count(option, values->count);
             run++) {
            string_list_take(&paths, file_path(options, option, values, run));
        }
    }
    return paths;
}

/* A slip of the shell's completion must not cost a header, or a file of a course project. */
static bool is_source(const char *path)
{
    static const char *const extensions[] = {".c", ".h", ".s", ".uvproj", ".uvprojx"};
    bool matches = false;
    for (size_t i = 0; i < COUNT_OF(extensions); i++) {
        matches |= path_has_extension(path, extensions[i]);
    }
    return matches && file_exists(path);
}

bool exports_check(const struct string_list *paths, struct error *error)
{
    struct string_list earlier = {0};
    bool good = true;
    for (size_t i = 0; good && i < paths->count; i++) {
        const char *path = paths->items[i];
        char *whole = path_in_absolute_folder(path);
        char *target = path_absolute(path);
        if (string_list_has(&earlier, whole) && strcmp(target, "/dev/null") != 0) {
            good = error_set(error, "%s: named for two outputs; give each its own", path);
        } else if (is_source(path)) {
            good = error_set(error, "%s: this is a source file; choose another name for the output",
                             path);
        }
        good = good && output_check(path, error);
        string_list_take(&earlier, whole);
        free(target);
    }
    string_list_free(&earlier);
    return good;
}

static bool save(enum option option, const struct viewer_request *request, size_t run,
                 const char *path, struct error *error)
{
    switch (option) {
    case OPTION_VCD:
        return trace_save_vcd(request->traces[run], path, error);
    case OPTION_PERFETTO:
        return trace_save_perfetto(request->traces[run], path, error);
    case OPTION_LCD:
        return viewer_save_lcd(request->traces[run], viewer_time(request, request->to_s), path,
                               error);
    case OPTION_PNG:
        return viewer_save_png(request, path, error);
    default:
        return viewer_save_svg(request, path, error);
    }
}

bool exports_save(const struct options *options, const struct viewer_request *request,
                  const struct string_list *values, struct error *error)
{
    struct error later;
    bool saved = true;
    for (size_t i = 0; i < TRACE_FILE_OPTIONS; i++) {
        enum option option = file_options[i];
        for (size_t run = 0; options->values[option] && run < file_count(option, request->count);
             run++) {
            char *path = file_path(options, option, values, run);
            saved = save(option, request, run, path, saved ? error : &later) && saved;
            free(path);
        }
    }
    return saved;
}

/* run, compare and view. All three make a batch of runs, and differ in how they show it. */
#include <stdlib.h>
#include <string.h>

#include "sim/cli/batch.h"
#include "sim/cli/exports.h"
#include "sim/cli/live.h"
#include "sim/cli/plot.h"
#include "sim/cli/terminal.h"
#include "sim/output/report/baseline.h"
#include "sim/output/report/comparison.h"
#include "sim/output/trace/files.h"
#include "sim/support/file.h"
#include "sim/support/interrupt.h"
#include "sim/support/output.h"
#include "sim/support/path.h"

enum printout { PRINT_REPORT, PRINT_COMPARISON, PRINT_FAILURES };

struct showing {
    const struct options *options;
    bool opens_window;
    struct viewer_request request;
    struct baseline *baseline;
};

static bool needs_display(const struct showing *showing)
{
    return showing->opens_window || showing->options->values[OPTION_LIVE];
}

static bool is_drawn(const struct showing *showing)
{
    return needs_display(showing) || exports_any_picture(showing->options);
}

static bool check_framing(const struct showing *showing, struct error *error)
{
    static const enum option framing[] = {OPTION_FROM, OPTION_TO, OPTION_ORIGIN, OPTION_LANES,
                                          OPTION_WIDTH};
    const struct options *options = showing->options;
    for (size_t i = 0; i < COUNT_OF(framing); i++) {
        bool has_use = framing[i] == OPTION_WIDTH
                           ? exports_any_picture(options) || options->values[OPTION_PLOT]
                           : is_drawn(showing);
        if (options->values[framing[i]] && !has_use) {
            return error_set(error, "ticklab: %s frames a picture; add --png FILE or --svg FILE",
                             option_forms[framing[i]].name);
        }
    }
    return true;
}

/* Whatever can be refused is refused before the long work. */
static bool begin(struct showing *showing, struct error *error)
{
    showing->request.context = showing;
    return exports_read_range(showing->options, &showing->request, error) &&
           check_framing(showing, error) && live_check(showing->options, error) &&
           (!needs_display(showing) || viewer_check_display(error));
}

static double focus_of(const struct showing *showing)
{
    return showing->request.from_s > 0 ? showing->request.from_s : 0;
}

static struct recording recording_for(const struct showing *showing)
{
    return (struct recording){.is_wanted = is_drawn(showing) || exports_any(showing->options),
                              .storage = is_drawn(showing) ? TRACE_IN_MEMORY : TRACE_ON_DISK,
                              .focus_s = focus_of(showing)};
}

static bool save(struct showing *showing, const struct string_list *values, struct error *error)
{
    const struct viewer_request *request = &showing->request;
    for (size_t i = 0; i < request->count; i++) {
        const char *notice = request->traces[i] ? trace_notice(request->traces[i]) : NULL;
        if (notice) {
            (void)fprintf(stderr, "ticklab: %s\n", notice);
        }
    }
    return exports_save(showing->options, request, values, error);
}

static bool show(struct showing *showing, struct error *error)
{
    interrupt_release();
    return !showing->opens_window || interrupt_timed_out() || viewer_show(&showing->request, error);
}

static bool rerun(void *context, struct trace **traces, struct error *error)
{
    const struct showing *showing = context;
    struct batch batch;
    bool ran = batch_load(&batch, showing->options, error) &&
               batch_run(&batch, recording_for(showing), error) &&
               batch.traces.count >= showing->request.count;
    for (size_t i = 0; ran && i < showing->request.count; i++) {
        traces[i] = batch.traces.items[i];
        batch.traces.items[i] = NULL;
    }
    batch_free(&batch);
    return ran;
}

static bool check_outputs(const struct batch *batch, struct error *error)
{
    const char *baseline = batch->options->values[OPTION_BASELINE];
    struct string_list suffixes = batch_suffixes(batch);
    struct string_list paths = exports_paths(batch->options, &suffixes);
    bool writable = true;
    for (size_t i = 0; writable && i < paths.count; i++) {
        writable = target_allows_output(batch_target(batch), paths.items[i], error) &&
                   (!baseline || output_differs_from(paths.items[i], baseline, error));
    }
    const char *record = batch->options->values[OPTION_RECORD];
    writable = writable && (!record || target_allows_output(batch_target(batch), record, error));
    writable = writable && exports_check(&paths, error);
    string_list_free(&paths);
    string_list_free(&suffixes);
    return writable;
}

static bool load_baseline(struct showing *showing, const struct batch *batch, struct error *error)
{
    const struct options *options = showing->options;
    const char *path = options->values[OPTION_BASELINE];
    double tolerance_pct = 0;
    if (!path) {
        return !options->values[OPTION_TOLERANCE] ||
               error_set(error, "ticklab: --tolerance is for a baseline; add --baseline FILE");
    }
    if (options_percent(options, OPTION_TOLERANCE, &tolerance_pct, error)) {
        showing->baseline =
            baseline_load(path, batch_target(batch)->scenario->title, tolerance_pct, error);
    }
    return showing->baseline != NULL;
}

/* `figures` are the rows of a comparison. */
static void print(const struct batch *batch, enum printout printout, const struct figures *figures)
{
    const struct options *options = batch->options;
    FILE *stream = exports_use_standard_output(options) || options_is(options, OPTION_UART, "stdio")
                       ? stderr
                       : stdout;
    const cJSON *first = batch->reports->child;
    if (options->values[OPTION_JSON]) {
        terminal_print_json(printout == PRINT_COMPARISON ? batch->reports : first, stream);
        return;
    }
    struct report_style style = terminal_style(options, stream);
    struct text text = {0};
    if (printout == PRINT_COMPARISON) {
        comparison_text(batch->reports, figures, style, &text);
    } else if (printout == PRINT_REPORT) {
        report_text(first, style, &text);
    } else {
        report_failures(first, style, &text);
    }
    terminal_print(&text, stream);
}

/* Chooses the rows of a comparison, and writes --csv and --plot. A slip in --show shows only after
 * the runs, and must not cost their results: the other rows are still saved, or the usual ones. */
static bool save_figures(const struct showing *showing, const struct batch *batch,
                         struct figures *figures, struct error *error)
{
    const char *wanted = showing->options->values[OPTION_SHOW];
    bool saved = !wanted || figures_named(batch->reports, wanted, figures, error);
    struct figures plotted = *figures;
    if (figures->rows.count == 0) {
        plotted = *figures = figures_that_differ(batch->reports);
        plotted.rows.count = FIGURES_OF_CPU;
    }
    const char *csv = exports_path(showing->options, OPTION_CSV);
    if (csv) {
        struct text table = {0};
        comparison_csv(batch->reports, figures, &table);
        saved = file_write(csv, table.bytes, table.length, error) && saved;
        text_free(&table);
    }
    const char *plot = exports_path(showing->options, OPTION_PLOT);
    return (!plot || plot_save(batch, &plotted, showing->request.width_px, plot, error)) && saved;
}

/* The stacks travel in the report, and are no part of what it shows. */
static bool save_folded(const struct batch *batch, struct error *error)
{
    cJSON *folded = cJSON_DetachItemFromObject(batch->reports->child, "folded");
    bool saved = !folded || file_write(exports_path(batch->options, OPTION_FOLDED),
                                       folded->valuestring, strlen(folded->valuestring), error);
    cJSON_Delete(folded);
    return saved;
}

static enum exit_status run_and_show(struct showing *showing, struct batch *batch,
                                     enum printout printout, struct error *error)
{
    if (!batch_run(batch, recording_for(showing), error)) {
        return STATUS_REFUSED;
    }
    bool saved = save_folded(batch, error);
    if (showing->baseline && batch_status(batch) != STATUS_INTERRUPTED) {
        baseline_check(showing->baseline, batch->reports->child);
    }
    showing->request.traces = batch->traces.items;
    showing->request.count = batch->traces.count;
    showing->request.rerun = rerun;
    showing->request.cancel = interrupt_request;

    /* The files come first, since `| head` ends us. */
    struct figures figures = {0};
    saved =
        (printout != PRINT_COMPARISON || save_figures(showing, batch, &figures, error)) && saved;
    saved = save(showing, &batch->trace_suffixes, error) && saved;
    print(batch, printout, &figures);
    figures_free(&figures);
    return saved && show(showing, error) ? batch_status(batch) : STATUS_REFUSED;
}

static enum exit_status simulate(struct showing *showing, enum printout printout,
                                 struct error *error)
{
    struct batch batch;
    bool ready = batch_load(&batch, showing->options, error) && begin(showing, error) &&
                 check_outputs(&batch, error) && load_baseline(showing, &batch, error);
    enum exit_status status =
        ready ? run_and_show(showing, &batch, printout, error) : STATUS_REFUSED;
    baseline_free(showing->baseline);
    batch_free(&batch);
    return status;
}

enum exit_status command_run(const struct options *options, struct error *error)
{
    if (path_has_extension(options->operand, ".vcd")) {
        error_set(error, "%s: a trace cannot be run; open it with ticklab view", options->operand);
        return STATUS_REFUSED;
    }
    return simulate(&(struct showing){.options = options}, PRINT_REPORT, error);
}

enum exit_status command_compare(const struct options *options, struct error *error)
{
    if (!options->values[OPTION_VARY]) {
        error_set(error,
                  "ticklab: compare needs --vary, as in --vary kernel.semaphore=spin,blocking");
        return STATUS_REFUSED;
    }
    struct showing showing = {.options = options, .opens_window = options->values[OPTION_VIEW]};
    return simulate(&showing, PRINT_COMPARISON, error);
}

static bool reload_capture(void *context, struct trace **traces, struct error *error)
{
    const struct showing *showing = context;
    traces[0] = trace_load_vcd(showing->options->operand, focus_of(showing), error);
    return traces[0] != NULL;
}

static bool check_capture_options(const struct options *options, struct error *error)
{
    static const enum option for_programs[] = {OPTION_DURATION, OPTION_SET,      OPTION_ENTRY,
                                               OPTION_ENGINE,   OPTION_OPTIMIZE, OPTION_REPLAY,
                                               OPTION_PLAY,     OPTION_LIVE,     OPTION_JSON};
    for (size_t i = 0; i < COUNT_OF(for_programs); i++) {
        if (options->values[for_programs[i]]) {
            return error_set(error, "ticklab: %s is for a program, and %s is a finished trace",
                             option_forms[for_programs[i]].name, options->operand);
        }
    }
    struct string_list paths = exports_paths(options, &(struct string_list){0});
    bool writable = exports_check(&paths, error);
    for (size_t i = 0; writable && i < paths.count; i++) {
        writable = output_differs_from(paths.items[i], options->operand, error);
    }
    string_list_free(&paths);
    return writable;
}

/* A damaged file is reported even where there is no display to show it on. */
static enum exit_status view_capture(struct showing *showing, struct error *error)
{
    struct trace *trace = NULL;
    showing->request =
        (struct viewer_request){.traces = &trace, .count = 1, .rerun = reload_capture};
    bool shown = check_capture_options(showing->options, error) &&
                 exports_read_range(showing->options, &showing->request, error) &&
                 reload_capture(showing, &trace, error) && begin(showing, error) &&
                 save(showing, &(struct string_list){0}, error) && show(showing, error);
    trace_destroy(trace);
    return shown ? STATUS_WELL : STATUS_REFUSED;
}

enum exit_status command_view(const struct options *options, struct error *error)
{
    bool is_live = options->values[OPTION_LIVE]; /* its window is open during the run instead */
    struct showing showing = {.options = options,
                              .opens_window = !exports_any(options) && !is_live};
    if (path_has_extension(options->operand, ".vcd")) {
        return view_capture(&showing, error);
    }
    return simulate(&showing, is_live ? PRINT_REPORT : PRINT_FAILURES, error);
}

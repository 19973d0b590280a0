#include "sim/grading/attempt.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <sys/resource.h>

#include "sim/explore/replay.h"
#include "sim/grading/check.h"
#include "sim/grading/check_run.h"
#include "sim/grading/confine.h"
#include "sim/grading/markup.h"
#include "sim/grading/outcome.h"
#include "sim/grading/workspace.h"
#include "sim/output/report/lookup.h"
#include "sim/output/report/values.h"
#include "sim/support/file.h"
#include "sim/support/interrupt.h"
#include "sim/support/path.h"
#include "sim/support/resource.h"
#include "viewer/viewer.h"

enum { PICTURE_WIDTH_PX = 1400, MAX_PICTURE_BYTES = 4 << 20 };

#define MAX_WRITTEN_BYTES (256ULL << 20)
#define MAX_HEAP_BYTES    (3ULL << 30)

struct attempt {
    const struct attempt_request *request;
    const struct suite_test *test;
    struct workspace workspace;
    struct scenario *scenario;
    struct program *program;
    struct trace *trace;
    double from_s, to_s; /* of its picture */
    struct error error;
};

static void limit_process(const struct attempt *attempt)
{
    (void)setrlimit(RLIMIT_FSIZE, &(struct rlimit){MAX_WRITTEN_BYTES, MAX_WRITTEN_BYTES});
#ifndef __SANITIZE_ADDRESS__ /* whose shadow memory counts as heap */
    (void)setrlimit(RLIMIT_DATA, &(struct rlimit){MAX_HEAP_BYTES, MAX_HEAP_BYTES});
#endif
    (void)setenv("TMPDIR", attempt->workspace.folder, 1);
    confine_deny_reading(attempt->request->secrets, attempt->workspace.folder);
}

static bool is_assembly(const char *path)
{
    return path_has_extension(path, ".s") || path_has_extension(path, ".asm");
}

static bool is_of_a_kernel(const char *path)
{
    return strcasecmp(path_name(path), "os.c") == 0 || strcasecmp(path_name(path), "os.h") == 0 ||
           is_assembly(path);
}

static bool gives_any(const struct submission *submission, bool (*is_wanted)(const char *))
{
    for (size_t i = 0; i < submission->places.count; i++) {
        if (is_wanted(submission->places.items[i])) {
            return true;
        }
    }
    return false;
}

/* The name, if that function is in the image and was compiled from this folder of ticklab's. */
static const char *supplied_from(struct symbols *symbols, const char *name, const char *folder)
{
    const struct symbol *symbol = symbols_find(symbols, name);
    struct source_position position;
    char *ours = resource_path(folder);
    bool is_ours = symbol && symbols_position(symbols, symbol->address, &position) &&
                   path_within(position.file, ours);
    free(ours);
    return is_ours ? name : NULL;
}

/* ticklab lends its kernel to a program that has none, and its switch to a kernel that has none.
 * That must not earn the points for an empty os.c or osasm.s. */
static bool check_own_work(struct attempt *attempt)
{
    const struct submission *submission = attempt->request->submission;
    if (attempt->test->chooses_kernel || attempt->test->image ||
        !gives_any(submission, is_of_a_kernel)) {
        return true;
    }
    struct symbols *symbols = symbols_open(attempt->program->image_path, &attempt->error);
    if (!symbols) {
        return false;
    }
    bool owes_switch =
        attempt->request->suite->take.count == 0 || gives_any(submission, is_assembly);
    const char *lent = supplied_from(symbols, "OS_Launch", "kernel");
    if (!lent && owes_switch) {
        lent = supplied_from(symbols, "StartOS", "firmware/port");
    }
    if (!lent && owes_switch && symbols_find(symbols, "RunPt")) {
        lent = supplied_from(symbols, "SysTick_Handler", "firmware/port");
    }
    symbols_close(symbols);
    return !lent ||
           error_set(&attempt->error,
                     "no file defines and exports %s, and ticklab's own may not stand in", lent);
}

/* A file that `take` names in full is the assignment, even if it is one of the course's drivers. */
static bool check_not_replaced(struct attempt *attempt)
{
    const struct string_list *replaced = &attempt->program->replaced;
    for (size_t i = 0; i < replaced->count; i++) {
        if (string_list_has(&attempt->request->suite->take, replaced->items[i])) {
            return error_set(&attempt->error,
                             "%s is as the course hands it out, and ticklab's own may not stand in",
                             replaced->items[i]);
        }
    }
    return true;
}

static struct program *build_for_firmware(struct attempt *attempt)
{
    struct build_options options = {
        .engine = ENGINE_FIRMWARE, .libraries = *attempt->request->libraries, .jobs = 1};
    return program_build(attempt->scenario, &options, &attempt->error);
}

static bool build(struct attempt *attempt)
{
    const struct attempt_request *request = attempt->request;
    attempt->scenario =
        suite_scenario(request->suite, request->test, &attempt->workspace.program, &attempt->error);
    attempt->program = attempt->scenario ? build_for_firmware(attempt) : NULL;
    return attempt->program && check_not_replaced(attempt) && check_own_work(attempt);
}

/* `token` may be null. */
static cJSON *simulate(struct attempt *attempt, const char *token)
{
    if (attempt->request->wants_picture && !attempt->test->is_hidden) {
        attempt->trace = trace_create(TRACE_IN_MEMORY, HW_TICKS_PER_SECOND);
        trace_set_title(attempt->trace, attempt->test->name, NULL);
    }
    struct replay *replay = token ? replay_create(token, &attempt->error) : NULL;
    struct run_request request = {.scenario = attempt->scenario,
                                  .program = attempt->program,
                                  .label = attempt->test->name,
                                  .trace = attempt->trace,
                                  .driver = replay_driver(replay)};
    cJSON *report = run_once(&request, &attempt->error);
    replay_destroy(replay);
    if (!report) {
        trace_destroy(attempt->trace);
        attempt->trace = NULL;
    }
    return report;
}

/* A failure is run once more, for its picture. */
static cJSON *search(struct attempt *attempt)
{
    struct simulation *simulation =
        simulation_open(attempt->scenario, attempt->program, &attempt->error);
    cJSON *result =
        simulation ? explore_run(simulation, &attempt->test->search, &attempt->error) : NULL;
    simulation_close(simulation);
    if (result && !report_passed(result) && attempt->request->wants_picture) {
        const char *token = lookup_string(result, "replay");
        cJSON_Delete(simulate(attempt, *token ? token : NULL));
    }
    return result;
}

/* Without the viewer, the page simply has no picture. */
static void add_picture(struct attempt *attempt, cJSON *outcome)
{
    struct viewer_request request = {.traces = &attempt->trace,
                                     .count = 1,
                                     .width_px = PICTURE_WIDTH_PX,
                                     .from_s = attempt->from_s,
                                     .to_s = attempt->to_s};
    char *path = path_join(attempt->workspace.folder, "picture.png");
    size_t size = 0;
    char *png = viewer_save_png(&request, path, &attempt->error)
                    ? file_read(path, MAX_PICTURE_BYTES, &size, &attempt->error)
                    : NULL;
    if (png) {
        struct text encoded = {0};
        markup_base64(&encoded, png, size);
        add_text(outcome, ATTEMPT_PICTURE, text_take(&encoded));
    }
    free(png);
    free(path);
}

static void strip_paths(const struct workspace *workspace, cJSON *tree)
{
    if (cJSON_IsString(tree)) {
        char *stripped = workspace_strip_paths(workspace, tree->valuestring);
        cJSON_SetValuestring(tree, stripped);
        free(stripped);
    }
    for (cJSON *child = tree->child; child; child = child->next) {
        strip_paths(workspace, child);
    }
}

/* The file of the student's that the compiler misses, but that the suite does not take; or null. */
static const char *find_untaken(const struct submission *submission, const char *message)
{
    const char *found = NULL;
    for (size_t i = 0; !found && i < submission->untaken.count; i++) {
        char *complaint = string_format("%s: No such file", submission->untaken.items[i]);
        found = strcasestr(message, complaint) ? submission->untaken.items[i] : NULL;
        free(complaint);
    }
    return found;
}

static cJSON *refuse(const struct attempt *attempt, const char *status)
{
    char *message = workspace_strip_paths(&attempt->workspace, attempt->error.message);
    const char *untaken = find_untaken(attempt->request->submission, message);
    if (untaken) {
        char *explained =
            string_format("error: %s was handed in, but is not among the files that are graded\n%s",
                          untaken, message);
        free(message);
        message = explained;
    }
    cJSON *outcome = outcome_of_refusal(attempt->test, status, message);
    free(message);
    return outcome;
}

/* Builds the student's folder as it is, with these settings, in place of any earlier program. */
static bool build_lab(struct attempt *attempt, const struct string_list *settings)
{
    program_free(attempt->program);
    scenario_free(attempt->scenario);
    struct scenario_overrides overrides = {(const char *const *)settings->items,
                                           .setting_count = settings->count};
    attempt->scenario = scenario_load(attempt->workspace.project, &overrides, &attempt->error);
    attempt->program = attempt->scenario ? build_for_firmware(attempt) : NULL;
    return attempt->program != NULL;
}

/* Runs the first check that failed once more, for its picture. */
static void repeat_failed_check(struct attempt *attempt, const struct check_request *request,
                                const cJSON *result)
{
    const cJSON *check = lookup_node(result, "checks.0");
    while (check && strcmp(lookup_string(check, "status"), CHECK_FAILED) != 0) {
        check = check->next;
    }
    struct string_list settings = {0};
    cJSON *again =
        check ? check_repeat(request, lookup_string(check, "name"), &settings, &attempt->error)
              : NULL;
    if (again) {
        double end_s = lookup_number(again, "end_us") / 1e6;
        string_list_take(&settings, string_format("duration=%.0fus", ceil(end_s * 1e6)));
        attempt->from_s = lookup_number(again, "start_us") / 1e6;
        attempt->to_s = end_s;
        cJSON_Delete(build_lab(attempt, &settings) ? simulate(attempt, NULL) : NULL);
    }
    cJSON_Delete(again);
    string_list_free(&settings);
}

/* A kernel may come without a main, so it is OS_Launch that shows whose switch it is linked with.
 */
static cJSON *judge_by_check(struct attempt *attempt)
{
    struct string_list from_launch = {0};
    string_list_add(&from_launch, "entry=OS_Launch");
    bool is_own = !build_lab(attempt, &from_launch) || check_own_work(attempt);
    string_list_free(&from_launch);
    struct check_request request = {attempt->workspace.project, .jobs = 1,
                                    .libraries = attempt->request->libraries,
                                    .may_borrow_switch = true};
    cJSON *result = is_own ? check_lab(&request, &attempt->error) : NULL;
    if (!result) {
        return refuse(attempt, OUTCOME_NOT_BUILT);
    }
    unsigned lab = (unsigned)lookup_number(result, "lab");
    cJSON *outcome = NULL;
    if (attempt->test->lab && lab != attempt->test->lab) {
        error_set(&attempt->error, "the kernel has the calls of Lab %u, not those of Lab %u", lab,
                  attempt->test->lab);
        outcome = refuse(attempt, OUTCOME_FAILED);
    } else {
        strip_paths(&attempt->workspace, result);
        outcome = outcome_of_check(attempt->test, result);
        if (attempt->request->wants_picture && !attempt->test->is_hidden) {
            repeat_failed_check(attempt, &request, result);
        }
    }
    cJSON_Delete(result);
    return outcome;
}

static bool has_kernel(struct attempt *attempt)
{
    struct symbols *symbols = symbols_open(attempt->program->image_path, &attempt->error);
    bool has = symbols && symbols_find(symbols, "OS_Launch");
    if (symbols) {
        symbols_close(symbols);
    }
    return has;
}

/* A program that hangs in its set-up loses no item and overflows no stack, and so would pass. */
static bool check_launch(struct attempt *attempt, const cJSON *result)
{
    bool is_search = attempt->test->method == SUITE_EXPLORE;
    bool earns_points = report_passed(result) || (attempt->test->is_partial && !is_search);
    if (!earns_points || lookup_number(result, "launch_us") > 0 || !has_kernel(attempt)) {
        return true;
    }
    cJSON *run = is_search ? simulate(attempt, NULL) : NULL;
    bool has_launched = lookup_number(run, "launch_us") > 0;
    cJSON_Delete(run);
    const char *cause = lookup_string(result, "findings.0.message");
    return has_launched ||
           error_set(&attempt->error, "no thread ever ran%s%s", *cause ? ": " : "", cause);
}

static cJSON *judge(struct attempt *attempt)
{
    const struct suite_test *test = attempt->test;
    if (test->method == SUITE_CHECK) {
        return judge_by_check(attempt);
    }
    if (!build(attempt)) {
        return refuse(attempt, OUTCOME_NOT_BUILT);
    }
    cJSON *result = test->method == SUITE_EXPLORE ? search(attempt) : simulate(attempt, NULL);
    if (!result || !check_launch(attempt, result)) {
        cJSON_Delete(result);
        return refuse(attempt, OUTCOME_FAILED);
    }
    strip_paths(&attempt->workspace, result);
    cJSON *outcome = outcome_of_run(test, result);
    cJSON_Delete(result);
    return outcome;
}

cJSON *attempt_run(const struct attempt_request *request)
{
    struct attempt attempt = {.request = request,
                              .from_s = VIEWER_UNSET,
                              .to_s = VIEWER_UNSET,
                              .test = &request->suite->tests.items[request->test]};
    char *limit = string_format("%g s", attempt.test->timeout_s);
    interrupt_set_timeout(attempt.test->timeout_s, limit);
    free(limit);
    cJSON *outcome = NULL;
    if (workspace_open(&attempt.workspace, request->scratch, request->suite, attempt.test,
                       request->submission, &attempt.error)) {
        limit_process(&attempt);
        outcome = judge(&attempt);
    } else {
        outcome = refuse(&attempt, OUTCOME_NOT_BUILT);
    }
    if (interrupt_requested()) {
        cJSON_Delete(outcome);
        outcome = interrupt_timed_out() ? outcome_of_timeout(attempt.test) : NULL;
    } else if (attempt.trace) {
        add_picture(&attempt, outcome);
    }
    trace_destroy(attempt.trace);
    program_free(attempt.program);
    scenario_free(attempt.scenario);
    workspace_close(&attempt.workspace);
    return outcome;
}

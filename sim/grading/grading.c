#include "sim/grading/grading.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "sim/build/cache.h"
#include "sim/build/tool.h"
#include "sim/grading/attempt.h"
#include "sim/grading/confine.h"
#include "sim/grading/formats.h"
#include "sim/grading/outcome.h"
#include "sim/input/project/libraries.h"
#include "sim/output/report/lookup.h"
#include "sim/output/report/packing.h"
#include "sim/output/report/values.h"
#include "sim/support/file.h"
#include "sim/support/interrupt.h"
#include "sim/support/output.h"
#include "sim/support/parallel.h"
#include "sim/support/path.h"
#include "sim/support/process.h"

struct grading_row {
    struct submission *submission;
    cJSON **outcomes; /* one for each test, null until it has ended */
    size_t ended;
    cJSON *grade; /* once all have */
};

struct grading {
    const struct grading_request *request;
    size_t test_count;
    ARRAY(struct grading_row) rows; /* of this shard */
    char *scratch, *cache_folder;
    struct string_list secrets;
    struct error *error;
    bool has_failed; /* to write a file; the grading goes on */
};

static bool wants(const struct grading *grading, enum grading_format format)
{
    return grading->request->output && (grading->request->formats & format);
}

/* Takes `name` and `text`. */
static void save(struct grading *grading, char *name, struct text *text)
{
    char *path = path_join(grading->request->output, name);
    char *folder = path_folder(path);
    if (!folder_create(folder, grading->error) ||
        !file_write(path, text->bytes, text->length, grading->error)) {
        grading->has_failed = true;
    }
    free(folder);
    free(path);
    free(name);
    text_free(text);
}

/* Shards may share an output folder. */
static char *class_file(const struct grading_request *request, const char *stem, const char *type)
{
    return request->shards > 1
               ? string_format("%s-%u-of-%u.%s", stem, request->shard, request->shards, type)
               : string_format("%s.%s", stem, type);
}

static cJSON *sum_up(const struct grading *grading, const struct grading_row *row)
{
    const struct submission *submission = row->submission;
    double score = 0;
    double points = 0;
    const cJSON *failure = NULL;
    cJSON *tests = cJSON_CreateArray();
    for (size_t i = 0; i < grading->test_count; i++) {
        score += lookup_number(row->outcomes[i], "score");
        points += lookup_number(row->outcomes[i], "max_score");
        failure = failure || report_passed(row->outcomes[i]) ? failure : row->outcomes[i];
        cJSON_AddItemToArray(tests, row->outcomes[i]);
        row->outcomes[i] = NULL;
    }
    cJSON *grade = cJSON_CreateObject();
    add_text(grade, "submission", string_copy(submission->name));
    add_text(grade, "path", string_copy(submission->path));
    cJSON_AddNumberToObject(grade, "score", round(score * 1e6) / 1e6);
    cJSON_AddNumberToObject(grade, "max_score", round(points * 1e6) / 1e6);
    cJSON_AddBoolToObject(grade, "passed", !failure);
    add_text(grade, "reason", string_copy(lookup_string(failure, "reason")));
    const char *note = submission->problem ? submission->problem : submission->note;
    add_text(grade, "note", string_copy(note ? note : ""));
    cJSON_AddItemToObject(grade, "tests", tests);
    return grade;
}

/* A student's files are written at once, so that the pictures need not be kept. */
static void finish_row(struct grading *grading, struct grading_row *row)
{
    const struct grading_request *request = grading->request;
    const char *name = row->submission->file_name;
    struct text text = {0};
    row->grade = sum_up(grading, row);
    if (wants(grading, GRADING_HTML)) {
        format_page(request->suite, row->grade, &text);
        save(grading, string_format("pages/%s.html", name), &text);
    }
    if (wants(grading, GRADING_GRADESCOPE)) {
        format_gradescope(request->suite, row->grade, &text);
        save(grading,
             request->submissions->count == 1 ? string_copy("results.json")
                                              : string_format("gradescope/%s/results.json", name),
             &text);
    }
    cJSON *outcome;
    cJSON_ArrayForEach(outcome, cJSON_GetObjectItem(row->grade, "tests"))
    {
        cJSON_DeleteItemFromObject(outcome, ATTEMPT_PICTURE);
    }
}

static void attempt_in_child(void *context, size_t index, struct text *result)
{
    const struct grading *grading = context;
    struct attempt_request request = {
        .suite = grading->request->suite,
        .test = index % grading->test_count,
        .submission = grading->rows.items[index / grading->test_count].submission,
        .scratch = grading->scratch,
        .secrets = &grading->secrets,
        .libraries = grading->request->libraries,
        .wants_picture = wants(grading, GRADING_HTML)};
    const char *problem = request.submission->problem;
    char *reason = problem ? string_format("the submission %s", problem) : NULL;
    cJSON *outcome = reason ? outcome_of_refusal(&request.suite->tests.items[request.test],
                                                 OUTCOME_NOT_BUILT, reason)
                            : attempt_run(&request);
    if (outcome) {
        packing_pack(outcome, result);
    }
    cJSON_Delete(outcome);
    free(reason);
}

/* A child that outlasts its timeout, as in a compiler that never ends, is ended without a result.
 */
static void collect_attempt(void *context, size_t index, const struct text *result)
{
    struct grading *grading = context;
    struct grading_row *row = &grading->rows.items[index / grading->test_count];
    size_t number = index % grading->test_count;
    const struct suite_test *test = &grading->request->suite->tests.items[number];
    if (result && result->length > 0) {
        row->outcomes[number] = packing_unpack(result);
    } else if (interrupt_requested()) {
        return;
    } else {
        char *reason = string_format("did not end within %g s of real time and ticklab's memory",
                                     test->timeout_s);
        row->outcomes[number] = outcome_of_refusal(test, OUTCOME_TIMED_OUT, reason);
        free(reason);
    }
    if (++row->ended == grading->test_count) {
        finish_row(grading, row);
    }
}

/* A folder that holds the cache or the workspaces has to stay readable. */
static void add_secret(struct grading *grading, const char *path)
{
    char *secret = path_absolute(path);
    if (!string_list_has(&grading->secrets, secret) && !path_within(grading->scratch, secret) &&
        !path_within(grading->cache_folder, secret)) {
        string_list_add(&grading->secrets, secret);
    }
    free(secret);
}

/* The instructor's own versions of the files that are taken, beside the suite or a source. */
static void add_solution(struct grading *grading, const struct suite_test *test)
{
    const struct suite *suite = grading->request->suite;
    for (size_t i = 0; i <= test->sources.count; i++) {
        char *folder = i < test->sources.count ? path_folder(test->sources.items[i])
                                               : string_copy(suite->folder);
        struct string_list names = {0};
        folder_list(folder, &names, grading->error);
        for (size_t j = 0; j < names.count; j++) {
            char *path = path_join(folder, names.items[j]);
            if (suite_takes(suite, path)) {
                add_secret(grading, path);
            }
            free(path);
        }
        string_list_free(&names);
        free(folder);
    }
}

/* What a test needs is in its workspace by then, so all the originals can be put out of reach. */
static void list_secrets(struct grading *grading)
{
    const struct grading_request *request = grading->request;
    add_secret(grading, request->suite->path);
    string_list_add(&grading->secrets, grading->scratch); /* the other tests that are running */
    for (size_t i = 0; i < grading->test_count; i++) {
        const struct suite_test *test = &request->suite->tests.items[i];
        for (size_t j = 0; j < test->sources.count; j++) {
            add_secret(grading, test->sources.items[j]);
        }
        if (test->starter) {
            add_secret(grading, test->starter);
        }
        add_solution(grading, test);
    }
    for (size_t i = 0; i < request->submissions->count; i++) {
        add_secret(grading, request->submissions->items[i]);
    }
    for (const char *const *name = (const char *const[]){"grades.json", "grades.csv", "junit.xml",
                                                         "pages", "gradescope", NULL};
         request->output && *name; name++) {
        char *path = path_join(request->output, *name);
        add_secret(grading, path);
        free(path);
    }
}

static bool check_output(const struct grading_request *request, struct error *error)
{
    char *name = class_file(request, "grades", "json");
    char *path = path_join(request->output, name);
    bool is_writable = folder_create(request->output, error) &&
                       output_differs_from(path, request->suite->path, error) &&
                       output_check(path, error);
    free(path);
    free(name);
    return is_writable;
}

static bool check_libraries(const struct grading_request *request, struct error *error)
{
    struct libraries libraries = {0};
    bool are_known = libraries_offer_usual(&libraries, request->libraries, error);
    libraries_free(&libraries);
    return are_known;
}

/* Whatever would fail every student alike is refused before the first. */
static bool prepare(struct grading *grading)
{
    struct error *error = grading->error;
    char *compiler = process_find(tool_name(TOOL_ARM_GCC));
    bool is_ready =
        compiler || error_set(error, "ticklab: cannot grade without %s; install " TOOL_ARM_PACKAGES,
                              tool_name(TOOL_ARM_GCC));
    free(compiler);
    is_ready = is_ready && check_libraries(grading->request, error) &&
               (!grading->request->output || check_output(grading->request, error));
    struct cache *cache = is_ready ? cache_open(error) : NULL;
    char *scratch = cache ? folder_create_temporary(error) : NULL;
    if (scratch) {
        grading->cache_folder = path_absolute(cache->folder);
        grading->scratch = path_absolute(scratch);
        list_secrets(grading);
    }
    if (scratch && !confine_is_possible()) {
        (void)fputs("ticklab: this system has no Landlock, so a submission can #include any file "
                    "that you can read\n",
                    stderr);
    }
    free(scratch);
    cache_close(cache);
    return grading->scratch != NULL;
}

static void save_class(struct grading *grading, const cJSON *grades)
{
    const struct grading_request *request = grading->request;
    struct text text = {0};
    report_json(grades, &text);
    save(grading, class_file(request, "grades", "json"), &text);
    format_csv(request->suite, grades, &text);
    save(grading, class_file(request, "grades", "csv"), &text);
    if (wants(grading, GRADING_JUNIT)) {
        format_junit(request->suite, grades, &text);
        save(grading, class_file(request, "junit", "xml"), &text);
    }
}

static void gather_rows(struct grading *grading, cJSON *grades)
{
    for (size_t i = 0; i < grading->rows.count; i++) {
        struct grading_row *row = &grading->rows.items[i];
        if (row->grade) {
            cJSON_AddItemToArray(grades, row->grade);
        }
        for (size_t j = 0; j < grading->test_count; j++) {
            cJSON_Delete(row->outcomes[j]);
        }
        free(row->outcomes);
    }
    free(grading->rows.items);
}

bool grading_run(const struct grading_request *request, cJSON *grades, struct error *error)
{
    struct grading grading = {
        .request = request, .test_count = request->suite->tests.count, .error = error};
    if (!prepare(&grading)) {
        return false;
    }
    size_t count = request->submissions->count;
    struct submission *submissions = submission_name_all(request->submissions);
    for (size_t i = request->shard - 1; i < count; i += request->shards) {
        submission_find_files(&submissions[i], request->suite);
        *ARRAY_PUSH(&grading.rows) =
            (struct grading_row){.submission = &submissions[i],
                                 .outcomes = memory_zeroed(grading.test_count, sizeof(cJSON *))};
    }
    parallel_run(&(struct parallel){grading.rows.count * grading.test_count, request->jobs, "tests",
                                    attempt_in_child, collect_attempt, &grading});
    gather_rows(&grading, grades);
    if (request->output && !interrupt_requested()) {
        save_class(&grading, grades);
    }
    for (size_t i = 0; i < count; i++) {
        submission_free(&submissions[i]);
    }
    free(submissions);
    folder_remove(grading.scratch);
    free(grading.scratch);
    free(grading.cache_folder);
    string_list_free(&grading.secrets);
    return !grading.has_failed;
}

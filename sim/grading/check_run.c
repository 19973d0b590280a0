#include "sim/grading/check_run.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "sim/grading/blame.h"
#include "sim/output/report/layout.h"
#include "sim/output/report/values.h"
#include "sim/run/run.h"
#include "sim/support/resource.h"

#define PRESSES        3   /* in the inputs of a step */
#define STEP_TOLERANCE 0.1 /* the steps time themselves with busy loops */

struct check_session {
    const struct check *check;
    struct scenario *scenario;
    struct program *program;
    struct simulation *simulation; /* during the run */
    uint32_t claim_address;
    struct claim claim;
    cJSON *finding; /* the claim in words, unless it passed */
    bool is_unwritten;
};

static void add_settings(const struct check *check, const char *entry, struct string_list *settings)
{
    if (check->file) {
        cJSON *sources = cJSON_CreateArray();
        const char *const files[] = {"harness.c", check->file};
        for (size_t i = 0; i < (strcmp(files[0], files[1]) == 0 ? 1 : 2); i++) {
            char *name = string_format("firmware/contract/%s", files[i]);
            char *path = resource_path(name);
            cJSON_AddItemToArray(sources, cJSON_CreateString(path));
            free(path);
            free(name);
        }
        char *list = cJSON_PrintUnformatted(sources);
        string_list_take(settings, string_format("sources=%s", list));
        cJSON_free(list);
        cJSON_Delete(sources);
    }
    string_list_take(settings, string_format("entry=%s", entry));
    string_list_take(settings, string_format("inputs=%s", check->inputs ? check->inputs : "[]"));
    string_list_take(settings, string_format("duration=%ums", check->duration_ms));
    string_list_add(settings, "expect={}");
}

static void close_session(struct check_session *session)
{
    program_free(session->program);
    scenario_free(session->scenario);
    cJSON_Delete(session->finding);
    *session = (struct check_session){.check = session->check};
}

static bool build(struct check_session *session, const struct check_request *request,
                  const char *entry, struct string_list *settings, struct error *error)
{
    close_session(session);
    string_list_free(settings);
    add_settings(session->check, entry, settings);
    struct scenario_overrides overrides = {.settings = (const char *const *)settings->items,
                                           .setting_count = settings->count};
    session->scenario = scenario_load(request->folder, &overrides, error);
    if (session->scenario && !session->scenario->project) {
        return error_set(error,
                         "%s: check takes the folder of a lab, with the kernel's sources in it",
                         request->folder);
    }
    struct build_options options = {.engine = ENGINE_FIRMWARE, .jobs = request->jobs};
    session->program = session->scenario ? program_build(session->scenario, &options, error) : NULL;
    return session->program != NULL;
}

static void on_write(void *context, const struct hw_event *event)
{
    const struct check_session *session = context;
    if (event->address == session->claim_address && event->value != CLAIM_OPEN) {
        board_stop(session->simulation->board);
    }
}

static void attach(void *context, struct simulation *simulation)
{
    struct check_session *session = context;
    const struct symbol *claim = symbols_find(simulation->symbols, "Check_Claim");
    session->simulation = simulation;
    if (session->check->file && claim) {
        session->claim_address = claim->address;
        simulation->cpu->watch(simulation->cpu, claim->address, CPU_WATCH_WRITE);
        board_listen(simulation->board, HW_WRITE, on_write, session);
    }
}

/* Takes `message`. */
static cJSON *make_finding(const struct check *check, char *message)
{
    cJSON *finding = cJSON_CreateObject();
    cJSON_AddStringToObject(finding, "kind", "contract");
    cJSON_AddStringToObject(finding, "severity", check->is_advice ? "warning" : "error");
    add_text(finding, "message", message);
    return finding;
}

static char *spell_claim(const struct subject *subject, const struct claim *claim)
{
    struct text words = {0};
    size_t used = 0;
    for (uint32_t at = claim->text; claim->text && words.length < 1000; at++) {
        char letter = (char)subject_read(subject, at, 1);
        if (letter == '%' && used < COUNT_OF(claim->numbers)) {
            text_printf(&words, "%d", claim->numbers[used++]);
        } else if (letter) {
            text_append_n(&words, &letter, 1);
        } else {
            break;
        }
    }
    return words.bytes ? words.bytes : string_copy("the program stopped before the test began");
}

/* A function that the course only suggests, such as Scheduler, may be missing. A call may not. */
static bool find_unwritten(struct check_session *session)
{
    const struct subject *subject = &session->simulation->subject;
    for (const char *at = session->check->needs; at && *at && !session->finding;
         at += strspn(at, " ")) {
        char *name = string_copy_n(at, strcspn(at, " "));
        const struct symbol *function = symbols_find(subject->symbols, name);
        bool is_own = function && !subject_is_library(subject, function->address);
        if (is_own ? blame_is_empty(session->simulation->image, function)
                   : strncmp(name, "OS_", strlen("OS_")) == 0) {
            session->finding = make_finding(
                session->check,
                string_format(is_own ? "%s does nothing yet" : "there is no %s", name));
            cJSON_ReplaceItemInObject(session->finding, "kind",
                                      cJSON_CreateString(CHECK_NOT_WRITTEN));
            add_text(session->finding, "where",
                     is_own ? subject_where(subject, function->address) : string_copy(""));
        }
        at += strlen(name);
        free(name);
    }
    return session->finding != NULL;
}

static bool read_claim(void *context, struct error *error)
{
    (void)error;
    struct check_session *session = context;
    struct simulation *simulation = session->simulation;
    if (!session->check->file) {
        return true;
    }
    simulation->cpu->peek(simulation->cpu, session->claim_address, &session->claim,
                          sizeof session->claim);
    if (session->claim.state != CLAIM_PASSED) {
        session->is_unwritten = find_unwritten(session);
    }
    if (session->claim.state != CLAIM_PASSED && !session->is_unwritten) {
        session->finding =
            make_finding(session->check, spell_claim(&simulation->subject, &session->claim));
    }
    return true;
}

static cJSON *run(struct check_session *session, struct error *error)
{
    struct run_request request = {
        .scenario = session->scenario,
        .program = session->program,
        .label = session->check->name,
        .driver = {.context = session, .attach = attach, .verify = read_claim},
    };
    return run_once(&request, error);
}

unsigned check_recognise(const struct check_request *request, struct string_list *notes,
                         struct error *error)
{
    static const struct check check = {"recognise", .file = "harness.c", .entry = "Check_Recognise",
                                       .duration_ms = 50};
    struct check_session session = {.check = &check};
    struct string_list settings = {0};
    cJSON *report =
        build(&session, request, check.entry, &settings, error) ? run(&session, error) : NULL;
    unsigned lab = session.claim.state == CLAIM_PASSED ? session.claim.lab : 0;
    if (report && !lab) {
        error_set(
            error,
            "%s: this is no kernel for Lab 2, 3 or 4, which have OS_AddThreads and OS_Launch, and "
            "a mailbox or a FIFO. ticklab new DIR --template own-kernel starts one",
            request->folder);
    }
    if (report) {
        string_list_extend(notes, &session.program->notes);
    }
    cJSON_Delete(report);
    string_list_free(&settings);
    close_session(&session);
    return lab;
}

static const cJSON *first_error(const cJSON *report)
{
    const cJSON *finding;
    cJSON_ArrayForEach(finding, lookup_node(report, "findings"))
    {
        if (strcmp(lookup_string(finding, "severity"), "error") == 0) {
            return finding;
        }
    }
    return NULL;
}

static char *fault_of_mark(const cJSON *report, unsigned number, int period_ms)
{
    char *path = string_format("marks.task%u", number);
    const cJSON *mark = lookup_node(report, path);
    free(path);
    double count = lookup_number(mark, "count");
    double mean_ms = lookup_number(mark, "interval_us.mean") / 1000;
    if (period_ms == CHECK_EACH_PRESS) {
        return count == PRESSES ? NULL
                                : string_format("Task%u ran %.0f times for %d presses of Button 1",
                                                number, count, PRESSES);
    }
    if (period_ms == 0 || fabs(mean_ms - period_ms) <= STEP_TOLERANCE * period_ms) {
        return NULL;
    }
    return mean_ms == 0 ? string_format("Task%u ran %.0f times, and should run every %d ms", number,
                                        count, period_ms)
                        : string_format("Task%u ran every %.4g ms, and should run every %d ms",
                                        number, mean_ms, period_ms);
}

static cJSON *judge_step(const struct check *check, const cJSON *report)
{
    if (first_error(report)) {
        return cJSON_Duplicate(first_error(report), true);
    }
    for (unsigned i = 0; i < CHECK_MARKS; i++) {
        char *fault = fault_of_mark(report, i, check->periods_ms[i]);
        if (fault) {
            cJSON *finding = make_finding(check, fault);
            cJSON_AddStringToObject(finding, "where", "");
            return finding;
        }
    }
    return NULL;
}

/* Students spell a step's name in several ways. The one that they work on is called main, and then
 * the lab's own main has another name. */
static bool build_step(struct check_session *session, const struct check_request *request,
                       struct string_list *settings)
{
    static const char *const spellings[] = {"main_step", "main_STEP", "main_Step"};
    const char *entry = session->check->entry;
    struct error absent;
    bool built = false;
    if (strcmp(entry, "main") == 0) {
        return build(session, request, entry, settings, &absent);
    }
    for (size_t i = 0; !built && i < COUNT_OF(spellings); i++) {
        char *name = string_format("%s%s", spellings[i], entry + strlen(spellings[i]));
        built = build(session, request, name, settings, &absent);
        free(name);
    }
    return built;
}

static cJSON *make_entry(const struct check *check, const char *status, cJSON *finding,
                         const cJSON *report)
{
    cJSON *entry = cJSON_CreateObject();
    cJSON_AddStringToObject(entry, "name", check->name);
    cJSON_AddStringToObject(entry, "title", check->title);
    cJSON_AddStringToObject(entry, "status", status);
    cJSON_AddNumberToObject(entry, "end_us", lookup_number(report, "duration_us"));
    cJSON *findings = cJSON_AddArrayToObject(entry, "findings");
    if (finding) {
        cJSON_AddItemToArray(findings, finding);
    }
    return entry;
}

/* A program that makes none of the lab's marks is not the lab's. */
static cJSON *run_step(struct check_session *session, const struct check_request *request,
                       struct string_list *settings, struct error *error)
{
    const struct check *check = session->check;
    if (!build_step(session, request, settings)) {
        return make_entry(check, CHECK_ABSENT, NULL, NULL);
    }
    cJSON *report = run(session, error);
    cJSON *entry = NULL;
    if (report) {
        bool has_marks = cJSON_GetArraySize(lookup_node(report, "marks")) > 0;
        cJSON *finding = has_marks || first_error(report) ? judge_step(check, report) : NULL;
        entry = make_entry(check,
                           finding     ? CHECK_FAILED
                           : has_marks ? CHECK_PASSED
                                       : CHECK_ABSENT,
                           finding, report);
    }
    cJSON_Delete(report);
    return entry;
}

static cJSON *run_program(struct check_session *session, const struct check_request *request,
                          struct string_list *settings, struct error *error)
{
    const struct check *check = session->check;
    cJSON *report =
        build(session, request, check->entry, settings, error) ? run(session, error) : NULL;
    if (!report) {
        return NULL;
    }
    cJSON *finding = session->finding;
    session->finding = NULL;
    if (finding && !session->is_unwritten) {
        struct blame_request blame = {session->scenario, session->program, session->claim,
                                      (uint64_t)lookup_number(report, "cycles"),
                                      first_error(report)};
        blame_locate(&blame, finding);
    }
    const char *status = !finding                ? CHECK_PASSED
                         : session->is_unwritten ? CHECK_NOT_WRITTEN
                         : check->is_advice      ? CHECK_ADVICE
                                                 : CHECK_FAILED;
    cJSON *entry = make_entry(check, status, finding, report);
    cJSON_Delete(report);
    return entry;
}

cJSON *check_run(const struct check_request *request, const struct check *check,
                 struct string_list *settings, struct error *error)
{
    struct check_session session = {.check = check};
    cJSON *entry = (check->file ? run_program : run_step)(&session, request, settings, error);
    close_session(&session);
    return entry;
}

#include "sim/grading/check_run.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "sim/grading/blame.h"
#include "sim/output/report/lookup.h"
#include "sim/output/report/values.h"
#include "sim/run/run.h"
#include "sim/support/interrupt.h"

#define SHOWN_US 30000.0
#define HUNG_TICKS                                                                                 \
    (HW_TICKS_PER_SECOND / 20) /* without the end of a slice; a test's are 10 ms at most */

enum { LONGEST_CLAIM = 1000, SHOWN_SWITCHES = 24 };

struct check_session {
    const struct check_kernel *kernel;
    const struct check *check;
    struct simulation *simulation; /* during the run */
    uint32_t claim_address;
    struct claim claim;
    cJSON *finding; /* the claim in words, unless it passed */
    bool is_unwritten;
    uint32_t forger; /* an instruction of the kernel's that wrote the verdict, or 0 */
    uint64_t last_slice_time;
    uint64_t switch_times[SHOWN_SWITCHES]; /* a ring of the latest */
    size_t switches;
};

/* Takes `message` and `where`. */
static cJSON *make_gap(const struct check *check, char *message, char *where)
{
    cJSON *finding = check_make_finding(check, message);
    cJSON_ReplaceItemInObject(finding, "kind", cJSON_CreateString(CHECK_NOT_WRITTEN));
    add_text(finding, "where", where);
    return finding;
}

static cJSON *tell_unwritten(const struct check_session *session)
{
    const struct symbol *function = NULL;
    char *name = check_find_unwritten(session->simulation, session->check->needs, &function);
    cJSON *finding =
        !name ? NULL
        : function
            ? make_gap(session->check, string_format("%s does nothing yet", name),
                       subject_where(&session->simulation->subject, function->address))
            : make_gap(session->check, string_format("there is no %s", name), string_copy(""));
    free(name);
    return finding;
}

/* A kernel with no assembly gets ticklab's, so that the rest of it can be judged. */
static cJSON *tell_lent_switch(const struct check_session *session)
{
    const struct subject *subject = &session->simulation->subject;
    return session->check->program == PROGRAM_REGISTERS &&
                   !session->kernel->request.may_borrow_switch &&
                   subject_is_library(subject, subject_handler(subject, HW_SYSTICK))
               ? make_gap(
                     session->check,
                     string_copy(
                         "there is no SysTick_Handler, so ticklab's stood in for the other checks"),
                     string_copy(""))
               : NULL;
}

static void on_write(void *context, const struct hw_event *event)
{
    struct check_session *session = context;
    if (event->address == session->claim_address && event->value != CLAIM_OPEN) {
        session->forger =
            subject_is_library(&session->simulation->subject, event->pc) ? 0 : event->pc;
        board_stop(session->simulation->board);
    }
}

static void on_switch(void *context, const struct hw_event *event)
{
    struct check_session *session = context;
    session->switch_times[session->switches++ % SHOWN_SWITCHES] = event->time;
}

static void on_leave(void *context, const struct hw_event *event)
{
    struct check_session *session = context;
    session->last_slice_time = event->id == HW_SYSTICK ? event->time : session->last_slice_time;
}

/* A kernel that hangs would take minutes to simulate to the end of the longest test. */
static void on_heartbeat(void *context)
{
    const struct check_session *session = context;
    struct board *board = session->simulation->board;
    if (interrupt_requested() || board_time(board) > session->last_slice_time + HUNG_TICKS) {
        board_stop(board);
    }
}

static void attach(void *context, struct simulation *simulation)
{
    struct check_session *session = context;
    session->simulation = simulation;
    session->claim_address = symbols_label(simulation->symbols, "Check_Claim");
    simulation->cpu->watch(simulation->cpu, session->claim_address, CPU_WATCH_WRITE);
    board_listen(simulation->board, HW_WRITE, on_write, session);
    board_listen(simulation->board, HW_SWITCH, on_switch, session);
    board_listen(simulation->board, HW_LEAVE, on_leave, session);
    board_set_heartbeat(simulation->board, HUNG_TICKS / 2, on_heartbeat, session);
}

cJSON *check_make_finding(const struct check *check, char *message)
{
    cJSON *finding = cJSON_CreateObject();
    cJSON_AddStringToObject(finding, "kind", "contract");
    cJSON_AddStringToObject(finding, "severity", check->is_advice ? "warning" : "error");
    add_text(finding, "message", message);
    return finding;
}

cJSON *check_make_entry(const struct check *check, const char *status, cJSON *finding,
                        const cJSON *report)
{
    cJSON *entry = cJSON_CreateObject();
    cJSON_AddStringToObject(entry, "name", check->name);
    cJSON_AddStringToObject(entry, "title", check->title);
    cJSON_AddStringToObject(entry, "status", status);
    double end_us = lookup_number(report, "duration_us");
    cJSON_AddNumberToObject(entry, "start_us", fmax(end_us - SHOWN_US, 0));
    cJSON_AddNumberToObject(entry, "end_us", end_us);
    cJSON *findings = cJSON_AddArrayToObject(entry, "findings");
    if (finding) {
        cJSON_AddItemToArray(findings, finding);
    }
    return entry;
}

static char *spell_claim(const struct subject *subject, const struct claim *claim)
{
    struct text words = {0};
    size_t used = 0;
    for (uint32_t at = claim->text; claim->text && words.length < LONGEST_CLAIM; at++) {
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

static bool read_claim(void *context, struct error *error)
{
    (void)error;
    struct check_session *session = context;
    struct simulation *simulation = session->simulation;
    simulation->cpu->peek(simulation->cpu, session->claim_address, &session->claim,
                          sizeof session->claim);
    if (session->forger) {
        session->claim =
            (struct claim){CLAIM_FAILED, .evidence = CLAIM_WORD, .address = session->claim_address};
        session->finding = check_make_finding(
            session->check, string_copy("the kernel writes to the test's own variables"));
        return true;
    }
    session->finding =
        session->claim.state == CLAIM_PASSED ? tell_lent_switch(session) : tell_unwritten(session);
    session->is_unwritten = session->finding != NULL;
    if (session->claim.state != CLAIM_PASSED && !session->is_unwritten) {
        session->finding =
            check_make_finding(session->check, spell_claim(&simulation->subject, &session->claim));
    }
    return true;
}

static cJSON *judge(struct check_session *session, const struct run_request *run,
                    const cJSON *report)
{
    const struct check *check = session->check;
    cJSON *finding = session->finding;
    if (!finding && check->fills_arrays &&
        strcmp(lookup_string(blame_fault(report), "kind"), "out_of_bounds") == 0) {
        finding = check_make_finding(
            check, string_copy("the kernel writes outside an array, and works only by luck"));
    }
    if (finding && !session->is_unwritten && check->program != PROGRAM_INIT_ONLY) {
        blame_locate(&(struct blame_request){run->scenario, run->program, session->claim, report},
                     finding);
    }
    const char *status = !finding                ? CHECK_PASSED
                         : session->is_unwritten ? CHECK_NOT_WRITTEN
                         : check->is_advice      ? CHECK_ADVICE
                                                 : CHECK_FAILED;
    cJSON *entry = check_make_entry(check, status, finding, report);

    uint64_t oldest = session->switch_times[session->switches % SHOWN_SWITCHES];
    double start_us = fmax(lookup_number(entry, "start_us"), microseconds(oldest));
    cJSON_ReplaceItemInObject(entry, "start_us", cJSON_CreateNumber(start_us));
    return entry;
}

cJSON *check_run(const struct check_kernel *kernel, const struct check *check,
                 struct string_list *settings, struct error *error)
{
    if (!check->program) {
        return check_run_step(kernel, check, settings, error);
    }
    check_add_test_programs(settings);
    struct check_session session = {
        kernel, check, .last_slice_time = kernel->init_ms * (HW_TICKS_PER_SECOND / 1000)};
    struct scenario *scenario = check_load(kernel, check, settings, error);
    struct run_request request = {
        .scenario = scenario,
        .program = kernel->program,
        .label = check->name,
        .driver = {.context = &session, .attach = attach, .verify = read_claim},
    };
    struct run *run = scenario ? run_open(&request, error) : NULL;
    cJSON *report = NULL;
    if (run) {
        simulation_run(run_simulation(run));
        report = run_finish(run, false, error);
        run_close(run);
    }
    cJSON *entry = report ? judge(&session, &request, report) : NULL;
    cJSON_Delete(report ? report : session.finding);
    scenario_free(scenario);
    return entry;
}

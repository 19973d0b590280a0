#include "sim/grading/check_run.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "sim/grading/blame.h"
#include "sim/grading/shape.h"
#include "sim/input/plan.h"
#include "sim/output/report/lookup.h"
#include "sim/output/report/values.h"
#include "sim/run/run.h"
#include "sim/support/file.h"
#include "sim/support/interrupt.h"
#include "sim/support/resource.h"

#define TEST_ENTRY "Check_Main"
#define SHOWN_US   30000.0
#define HUNG_TICKS                                                                                 \
    (HW_TICKS_PER_SECOND / 20) /* without the end of a slice; a test's are 10 ms at most */

enum { MOST_ENTRIES = 12, LONGEST_CLAIM = 1000, LONGEST_INIT_MS = 3000, SHOWN_SWITCHES = 24 };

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

static void add_test_programs(struct string_list *settings)
{
    static const char *const files[] = {"harness", "threads", "semaphores", "channels",
                                        "sleep",   "events",  "edge"};
    cJSON *sources = cJSON_CreateArray();
    for (size_t i = 0; i < COUNT_OF(files); i++) {
        char *name = string_format("firmware/contract/%s.c", files[i]);
        char *path = resource_path(name);
        cJSON_AddItemToArray(sources, cJSON_CreateString(path));
        free(path);
        free(name);
    }
    char *list = cJSON_PrintUnformatted(sources);
    string_list_take(settings, string_format("sources=%s", list));
    string_list_add(settings, "entry=" TEST_ENTRY);
    cJSON_free(list);
    cJSON_Delete(sources);
}

/* The check's own inputs, after the levels that choose its program. */
static char *inputs_of(const struct check_kernel *kernel, const struct check *check)
{
    enum check_program program =
        check->alone && !kernel->has_threads ? check->alone : check->program;
    unsigned switches = program ? program | (kernel->lab - 2) << CHECK_LAB_SHIFT : 0;
    struct text inputs = {0};
    for (const struct check_press *press = check->presses; press && press->for_us; press++) {
        text_printf(&inputs, "%s{\"press\": \"button1\", \"at\": \"%uus\", \"for\": \"%uus\"}",
                    inputs.length ? "," : "", kernel->init_ms * 1000 + press->at_us, press->for_us);
    }
    for (unsigned pin = 0; switches >> pin; pin++) {
        if (switches >> pin & 1) {
            text_printf(&inputs, "%s{\"pin\": \"PB%u\", \"level\": 1}", inputs.length ? "," : "",
                        pin);
        }
    }
    char *setting = string_format("inputs=[%s]", text_string(&inputs));
    text_free(&inputs);
    return setting;
}

struct scenario *check_load(const struct check_kernel *kernel, const struct check *check,
                            struct string_list *settings, struct error *error)
{
    string_list_take(settings, inputs_of(kernel, check));
    string_list_take(settings,
                     string_format("duration=%ums", kernel->init_ms + check->duration_ms));
    string_list_add(settings, "expect={}");
    struct scenario_overrides overrides = {.settings = (const char *const *)settings->items,
                                           .setting_count = settings->count};
    return scenario_load(kernel->request.folder, &overrides, error);
}

struct program *check_build(const struct check_kernel *kernel, const struct scenario *scenario,
                            struct error *error)
{
    struct build_options options = {.engine = ENGINE_FIRMWARE, .jobs = kernel->request.jobs};
    if (kernel->request.libraries) {
        options.libraries = *kernel->request.libraries;
    }
    return program_build(scenario, &options, error);
}

/* ---- What is written ---- */

/* The first of the functions in `needs` that is empty or missing, or null. A function that the
 * course only suggests, such as Scheduler, may be missing. A call may not. */
static char *find_unwritten(const struct simulation *simulation, const char *needs,
                            const struct symbol **function)
{
    for (const char *at = needs; at && *at; at += strspn(at, " ")) {
        char *name = string_copy_n(at, strcspn(at, " "));
        *function = symbols_find(simulation->symbols, name);
        if (*function && subject_is_library(&simulation->subject, (*function)->address)) {
            *function = NULL;
        }
        unsigned given_stores = strcmp(name, "OS_EdgeTrigger_Init") == 0; /* of its semaphore */
        if (*function ? shape_is_stub(simulation->image, *function, given_stores)
                      : strncmp(name, "OS_", strlen("OS_")) == 0) {
            return name;
        }
        at += strlen(name);
        free(name);
    }
    return NULL;
}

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
    char *name = find_unwritten(session->simulation, session->check->needs, &function);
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

/* The labs differ in the parameters of OS_AddThreads. One that is variadic says nothing. */
static unsigned recognise(struct symbols *symbols)
{
    const struct symbol *adder = symbols_find(symbols, "OS_AddThreads");
    const struct type *type = adder ? symbols_type(symbols, adder) : NULL;
    unsigned parameters = type ? type->count : 0;
    if (!adder || !symbols_find(symbols, "OS_Launch")) {
        return 0;
    }
    if (parameters > 1) {
        return parameters == 4 ? 2 : parameters == 6 ? 3 : parameters == 16 ? 4 : 0;
    }
    return symbols_find(symbols, "OS_PeriodTrigger0_Init")       ? 4
           : symbols_find(symbols, "OS_AddPeriodicEventThreads") ? 2
           : symbols_find(symbols, "OS_AddPeriodicEventThread")  ? 3
                                                                 : 0;
}

/* Only the linker's map has the functions of a file that it dropped whole, each as a section. A
 * name only makes one worth trying: what it runs decides which step it is. */
static void list_entries(struct check_kernel *kernel)
{
    static const char section[] = " .text.";
    struct error unreadable; /* and then no step is found, which is told */
    char *map = file_read(kernel->program->map_path, SIZE_MAX, NULL, &unreadable);
    for (const char *at = map; at && (at = strstr(at, section));) {
        at += strlen(section);
        char *name = string_copy_n(at, strcspn(at, " \n"));
        const char *entry = strcmp(name, PLAN_REPLACED_MAIN) == 0 ? "main" : name;
        if ((strcasestr(name, "main") || strcasestr(name, "step")) && strcmp(name, "main") != 0 &&
            strcmp(name, TEST_ENTRY) != 0 && !string_list_has(&kernel->entries, entry) &&
            kernel->entries.count < MOST_ENTRIES) {
            string_list_add(&kernel->entries, entry);
        }
        free(name);
    }
    free(map);
}

static bool read_kernel(struct check_kernel *kernel, struct error *error)
{
    struct simulation *simulation = simulation_open(kernel->scenario, kernel->program, error);
    if (!simulation) {
        return false;
    }
    const struct symbol *function = NULL;
    char *unwritten = find_unwritten(simulation, CHECK_THREAD_FUNCTIONS, &function);
    kernel->has_threads = !unwritten;
    kernel->lab = recognise(simulation->symbols);
    list_entries(kernel);
    free(unwritten);
    simulation_close(simulation);
    return kernel->lab ||
           error_set(
               error,
               "%s: this is no kernel for Lab 2, 3 or 4, which have OS_Launch, and an "
               "OS_AddThreads for 4 threads, for 6, or for 8 with priorities. ticklab new DIR "
               "--template own-kernel starts one",
               kernel->request.folder);
}

/* Some kernels start the LCD there. One that never returns gets no more time than any other. */
static bool time_init(struct check_kernel *kernel, struct error *error)
{
    static const struct check check = {"init", .title = "", .program = PROGRAM_INIT_ONLY,
                                       .duration_ms = 1};
    struct string_list settings = {0};
    kernel->init_ms = LONGEST_INIT_MS;
    cJSON *entry = check_run(kernel, &check, &settings, error);
    bool has_ended = strcmp(lookup_string(entry, "status"), CHECK_PASSED) == 0;
    kernel->init_ms = has_ended ? (unsigned)(lookup_number(entry, "end_us") / 1000) : 0;
    bool has_run = entry != NULL;
    cJSON_Delete(entry);
    string_list_free(&settings);
    return has_run;
}

/* If the lab calls a function that the kernel lacks, the linker names whichever caller it met
 * first. The student should hear of their own. */
static void explain_link_error(const struct check_kernel *kernel, struct error *error)
{
    if (strstr(error->message, "multiple definition of `WideTimer2A_Handler'")) {
        error_set(
            error,
            "%s: check needs Wide Timer 2A for its own interrupts; give the kernel another timer",
            kernel->request.folder);
    }
    struct string_list settings = {0};
    struct error own = {0};
    struct scenario *scenario =
        strstr(error->message, "undefined reference")
            ? check_load(kernel, &(struct check){.duration_ms = 1}, &settings, &own)
            : NULL;
    struct program *program = scenario ? check_build(kernel, scenario, &own) : NULL;
    if (scenario && !program && strstr(own.message, "undefined reference")) {
        *error = own;
    }
    program_free(program);
    scenario_free(scenario);
    string_list_free(&settings);
}

bool check_open(struct check_kernel *kernel, const struct check_request *request,
                struct error *error)
{
    *kernel = (struct check_kernel){.request = *request};
    struct string_list settings = {0};
    add_test_programs(&settings);
    kernel->scenario = check_load(kernel, &(struct check){.duration_ms = 1}, &settings, error);
    string_list_free(&settings);
    if (kernel->scenario && !kernel->scenario->project) {
        return error_set(error,
                         "%s: check takes the folder of a lab, with the kernel's sources in it",
                         request->folder);
    }
    kernel->program = kernel->scenario ? check_build(kernel, kernel->scenario, error) : NULL;
    if (kernel->scenario && !kernel->program) {
        explain_link_error(kernel, error);
    }
    kernel->request.jobs = 1; /* from here on it is the checks that run side by side */
    return kernel->program && read_kernel(kernel, error) && time_init(kernel, error);
}

void check_close(struct check_kernel *kernel)
{
    program_free(kernel->program);
    scenario_free(kernel->scenario);
    string_list_free(&kernel->entries);
}

/* ---- One test program ---- */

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
    add_test_programs(settings);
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

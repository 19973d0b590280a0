#include "sim/run/run.h"

#include <stdlib.h>
#include <string.h>

#include "sim/build/object.h"
#include "sim/output/report/report.h"
#include "sim/run/simulation.h"
#include "sim/support/interrupt.h"
#include "sim/support/progress.h"

/* In virtual time. The slowest engine gets through it in a blink, and the fastest hardly notices.
 */
#define HEARTBEAT_TICKS (HW_TICKS_PER_SECOND / 50)

struct run {
    struct simulation *simulation;
    struct reporter *reporter;
    struct run_driver driver;
};

struct watch {
    struct simulation *simulation;
    const char *label;
    struct progress progress;
    bool was_interrupted;
};

static void on_heartbeat(void *context)
{
    struct watch *watch = context;
    struct board *board = watch->simulation->board;
    if (interrupt_requested() && !board->stopped) {
        watch->was_interrupted = true;
        board_stop(board);
    }
    double now_s = (double)board_time(board) / HW_TICKS_PER_SECOND;
    double end_s = (double)watch->simulation->duration / HW_TICKS_PER_SECOND;
    progress_update(&watch->progress, "%.30s: %.1f of %g s simulated (%.0f %%)", watch->label,
                    now_s, end_s, 100 * now_s / end_s);
}

/* A run that was cut short has not shown what was expected of it. */
static void mark_interrupted(cJSON *report)
{
    cJSON_AddTrueToObject(report, "interrupted");
    if (interrupt_timed_out()) {
        cJSON_AddTrueToObject(report, "timed_out");
    }
    cJSON_ReplaceItemInObject(report, "passed", cJSON_CreateFalse());
}

/* All that a program without an ARM build takes from the host's C library. */
static void add_host_functions(cJSON *report, const struct program *program)
{
    struct object object;
    struct error unreadable; /* cannot be, since the file has just run */
    (void)object_read(&object, program->native_path, &unreadable);
    string_list_sort(&object.needed);
    cJSON *names = cJSON_AddArrayToObject(report, "host_functions");
    for (size_t i = 0; i < object.needed.count; i++) {
        char *name = object.needed.items[i];
        name[strcspn(name, "@")] = '\0'; /* the version, as in getenv@GLIBC_2.2.5 */
        cJSON_AddItemToArray(names, cJSON_CreateString(name));
    }
    object_free(&object);
}

struct run *run_open(const struct run_request *request, struct error *error)
{
    const struct run_driver *driver = &request->driver;
    struct run *run = memory_zeroed(1, sizeof *run);
    run->driver = *driver;
    run->simulation = simulation_open(request->scenario, request->program, error);
    if (run->simulation) {
        run->reporter =
            reporter_create(driver->subject ? driver->subject(driver->context, run->simulation)
                                            : &run->simulation->subject,
                            error);
    }
    if (!run->reporter) {
        run_close(run);
        return NULL;
    }
    simulation_reset(run->simulation);
    reporter_start(run->reporter, request->trace);
    if (driver->attach) {
        driver->attach(driver->context, run->simulation);
    }
    return run;
}

struct simulation *run_simulation(const struct run *run)
{
    return run->simulation;
}

cJSON *run_finish(struct run *run, bool was_interrupted, struct error *error)
{
    reporter_finish(run->reporter);
    if (run->driver.verify && !was_interrupted && !run->driver.verify(run->driver.context, error)) {
        return NULL;
    }
    cJSON *report = reporter_report(run->reporter, error);
    if (report && was_interrupted) {
        mark_interrupted(report);
    }
    if (report && !run->simulation->image) {
        add_host_functions(report, run->simulation->program);
    }
    return report;
}

void run_close(struct run *run)
{
    reporter_destroy(run->reporter);
    simulation_close(run->simulation);
    free(run);
}

cJSON *run_once(const struct run_request *request, struct error *error)
{
    struct run *run = run_open(request, error);
    if (!run) {
        return NULL;
    }
    struct simulation *simulation = run->simulation;
    struct watch watch = {.simulation = simulation, .label = request->label};
    board_set_heartbeat(simulation->board, HEARTBEAT_TICKS, on_heartbeat, &watch);
    simulation->may_hand_over = request->native_limit != NULL;
    progress_start(&watch.progress);
    simulation_run(simulation);
    progress_end(&watch.progress);
    if (request->native_limit && simulation->native_limit) {
        *request->native_limit = string_copy(simulation->native_limit);
        run_close(run);
        return NULL;
    }
    /* The native engine may have been stopped in a host function, between two heartbeats. */
    watch.was_interrupted |=
        interrupt_requested() && board_time(simulation->board) < simulation->duration;
    cJSON *report = run_finish(run, watch.was_interrupted, error);
    run_close(run);
    return report;
}

#include "sim/run/simulation.h"

#include <stdlib.h>

#include "hw_model/core/inputs.h"
#include "hw_model/engines/firmware/firmware_engine.h"
#include "hw_model/engines/native/native.h"
#include "sim/input/plan.h"
#include "sim/run/dialog.h"
#include "sim/run/look_ahead.h"
#include "sim/run/stale_reads.h"
#include "sim/run/wired_board.h"
#include "sim/run/writers.h"
#include "sim/support/interrupt.h"
#include "sim/support/resource.h"

_Static_assert(INTERRUPT_REMINDER == NATIVE_STOP_SIGNAL, "a request ends a wait in the host");

static uint64_t duration_of(const struct scenario *scenario)
{
    bool is_lab = scenario->project || scenario->image;
    return is_lab && !scenario->has_duration ? PROJECT_DEFAULT_SECONDS * HW_TICKS_PER_SECOND
                                             : scenario->duration;
}

static struct cpu *create_cpu(struct simulation *simulation, struct error *error)
{
    const struct program *program = simulation->program;
    if (program->engine == ENGINE_NATIVE) {
        return native_create(simulation->board, program->native_path, simulation->image,
                             program->timing, error->message, sizeof error->message);
    }
    const struct symbol *fallback = symbols_find(simulation->symbols, "Default_Handler");
    struct firmware_options options = {.timing = program->timing,
                                       .default_handler = fallback ? fallback->address : 0};
    return firmware_engine_create(simulation->board, simulation->image, options, error->message,
                                  sizeof error->message);
}

static bool assemble(struct simulation *simulation, struct error *error)
{
    const struct program *program = simulation->program;
    simulation->board = wired_board_create(simulation->scenario, &simulation->devices, error);
    if (!simulation->board) {
        return false;
    }
    if (program->image_path) {
        simulation->image = program_load_image(program, error);
        if (!simulation->image) {
            return false;
        }
    }
    simulation->symbols =
        symbols_open(program->native_path ? program->native_path : program->image_path, error);
    simulation->cpu = simulation->symbols ? create_cpu(simulation, error) : NULL;
    return simulation->cpu != NULL;
}

static const char *timing_name(const struct program *program)
{
    if (program->engine == ENGINE_FIRMWARE) {
        return "instruction";
    }
    return program->image_path ? "arm" : "estimated";
}

struct simulation *simulation_open(const struct scenario *scenario, const struct program *program,
                                   struct error *error)
{
    struct simulation *simulation = memory_zeroed(1, sizeof *simulation);
    simulation->scenario = scenario;
    simulation->program = program;
    simulation->duration = duration_of(scenario);
    if (!assemble(simulation, error)) {
        simulation_close(simulation);
        return NULL;
    }
    simulation->library_root = resource_path("");
    simulation->subject = (struct subject){
        .scenario = scenario,
        .symbols = simulation->symbols,
        .cpu = simulation->cpu,
        .unchecked = program->unchecked,
        .replaced = program->replaced,
        .engine = program->engine == ENGINE_NATIVE ? "native" : "firmware",
        .timing = timing_name(program),
        .library_root = simulation->library_root,
        .image_path = program->image_path,
        .dialog = scenario->dialog_count > 0 ? &simulation->dialog : NULL,
        .find_writers =
            program->image_path ? writers_find : NULL, /* else it may write host files */
        .look_ahead = look_ahead_run,
        .try_fresh_values = program->image_path ? stale_reads_try : NULL,
        .simulation = simulation,
        .initial_sp = simulation->image ? arm_image_word(simulation->image, 0) : 0,
        .flash_bytes = simulation->image ? simulation->image->size : 0,
        .ram_bytes = simulation->image ? simulation->image->ram_size : 0,
    };
    return simulation;
}

static void forget_history(struct simulation *simulation)
{
    simulation_snapshot_free(simulation->before_end);
    simulation->before_end = NULL;
    for (size_t i = 0; i < simulation->logged.count; i++) {
        free(simulation->logged.items[i]);
    }
    simulation->logged.count = 0;
    simulation->log = NULL;
}

void simulation_close(struct simulation *simulation)
{
    if (!simulation) {
        return;
    }
    if (simulation->cpu) {
        simulation->cpu->destroy(simulation->cpu);
    }
    if (simulation->symbols) {
        symbols_close(simulation->symbols);
    }
    if (simulation->image) {
        arm_image_destroy(simulation->image);
    }
    if (simulation->board) {
        board_destroy(simulation->board);
    }
    forget_history(simulation);
    free(simulation->logged.items);
    free(simulation->kept.items);
    wired_devices_free(simulation->devices);
    free(simulation->library_root);
    free(simulation->native_limit);
    free(simulation);
}

/* A time's cycle depends on the clock, so it is worked out again when that changes. */
static void plan_pause(void *context, const struct hw_event *event)
{
    (void)event;
    struct simulation *simulation = context;
    const struct board *board = simulation->board;
    uint64_t now = board_time(board);
    uint64_t time = simulation->pause_time;
    if (time != HW_NEVER) {
        simulation->cpu->pause_cycle =
            board->cycle + (time > now ? (time - now - 1) / board->ticks_per_cycle + 1 : 0);
    }
}

static void on_problem(void *context, const struct hw_event *event)
{
    struct simulation *simulation = context;
    if (event->id == HW_NEEDS_FIRMWARE_ENGINE && simulation->may_hand_over && simulation->image) {
        free(simulation->native_limit);
        simulation->native_limit = string_copy(event->text);
        board_stop(simulation->board);
    }
}

void simulation_reset(struct simulation *simulation)
{
    const struct scenario *scenario = simulation->scenario;
    board_reset(simulation->board);
    simulation->cpu->reset(simulation->cpu);
    if (!board_set_inputs(simulation->board, scenario->inputs, scenario->input_count)) {
        memory_exhausted();
    }
    board_set_end(simulation->board, simulation->duration);
    forget_history(simulation);
    simulation->kept.count = 0;
    simulation->look_ahead = LOOK_AHEAD_ALLOWED;
    simulation->pause_time = HW_NEVER;
    board_listen(simulation->board, HW_CLOCK, plan_pause, simulation);
    board_listen(simulation->board, HW_PROBLEM, on_problem, simulation);
    dialog_start(simulation);
}

bool simulation_run_until(struct simulation *simulation, uint64_t cycle)
{
    simulation->cpu->pause_cycle = cycle;
    simulation->cpu->run(simulation->cpu);
    return !simulation->board->stopped;
}

static bool run_to_time(struct simulation *simulation, uint64_t time)
{
    simulation->cpu->pause_cycle = HW_NEVER;
    simulation->pause_time = time;
    plan_pause(simulation, NULL);
    bool goes_on = simulation_run_until(simulation, simulation->cpu->pause_cycle);
    simulation->pause_time = HW_NEVER;
    return goes_on;
}

/* Saves the run on its way to `time`, if that takes it near its end. False if it stops before. */
static bool pass_end(struct simulation *simulation, uint64_t time)
{
    const struct board *board = simulation->board;
    uint64_t end = board_end(board);
    if (simulation->look_ahead != LOOK_AHEAD_ALLOWED || end == HW_NEVER || end <= LOOK_AHEAD_LEAD ||
        time <= end - LOOK_AHEAD_LEAD || board->stopped) {
        return true;
    }
    if (board_time(board) < end - LOOK_AHEAD_LEAD) {
        if (!run_to_time(simulation, end - LOOK_AHEAD_LEAD) ||
            board_time(board) < end - LOOK_AHEAD_LEAD) { /* a listener has paused it */
            return false;
        }
    } else if (simulation->before_end) {
        return true;
    }
    simulation_snapshot_free(simulation->before_end);
    simulation->before_end = simulation_save(simulation);
    return true;
}

bool simulation_run_until_time(struct simulation *simulation, uint64_t time)
{
    return pass_end(simulation, time) ? run_to_time(simulation, time) : !simulation->board->stopped;
}

void simulation_run(struct simulation *simulation)
{
    (void)simulation_run_until_time(simulation, HW_NEVER);
}

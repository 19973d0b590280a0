/* The survey traces the baseline run, and then a few runs with interrupts raised at random.
 * Those show the data of handlers that had not run, and of paths that only contention takes. */
#include "sim/explore/survey.h"

#include <stdlib.h>

#include "sim/explore/schedule.h"
#include "sim/support/interrupt.h"

#define MAX_TRACED_COST   (COST_SECOND / 2)
#define MIN_SAMPLE_CYCLES 2000U

#define MAX_RANDOM_RUNS      32U
#define RANDOM_RUN_COST      (COST_SECOND / 1000)
#define ALL_RANDOM_RUNS_COST (COST_SECOND / 5)

/* The cost of simulating one of each. */
static const struct unit_costs {
    unsigned cycle, exception, bus_access, traced_access;
} native_costs = {1, 200, 30, 30}, firmware_costs = {8, 1500, 150, 60};

#define KNOWN_CODE_SLOTS     65521U
#define IDLE_CYCLES_PER_UNIT 1024

struct surveyor {
    struct survey *survey;
    struct simulation *simulation;
    struct board *board;
    const struct unit_costs *unit_costs;
    struct contexts contexts;
    bool is_open; /* an interrupt can come, or could earlier */

    struct cost_sample total;
    uint64_t traced_before_opening;
    bool is_asleep;
    uint64_t burning; /* cycles of delay loops, which the engines skip */

    struct novel_period periods[HW_EXCEPTION_COUNT]; /* the last of each */
    bool is_known_code[KNOWN_CODE_SLOTS];

    uint64_t random, fire_odds;
};

static void settle(struct surveyor *surveyor)
{
    uint64_t cycles = surveyor->board->cycle - surveyor->total.cycle;
    uint64_t skipped = cycles;
    if (!surveyor->is_asleep) {
        skipped = cycles < surveyor->burning ? cycles : surveyor->burning;
        surveyor->burning -= skipped;
    }
    uint64_t cost =
        (cycles - skipped) * surveyor->unit_costs->cycle + skipped / IDLE_CYCLES_PER_UNIT;
    surveyor->total.cycle += cycles;
    surveyor->total.plain += cost;
    surveyor->total.traced += cost;
}

static void charge(struct surveyor *surveyor, unsigned cost)
{
    surveyor->total.plain += cost;
    surveyor->total.traced += cost;
}

static void on_sleep(void *context, const struct hw_event *event)
{
    struct surveyor *surveyor = context;
    settle(surveyor);
    surveyor->is_asleep = event->value;
}

static void on_burn(void *context, const struct hw_event *event)
{
    struct surveyor *surveyor = context;
    settle(surveyor);
    surveyor->burning += event->args[0];
}

static void on_thread(void *context, const struct hw_event *event)
{
    (void)event;
    ((struct surveyor *)context)->survey->thread_count++;
}

static void on_enter(void *context, const struct hw_event *event)
{
    struct surveyor *surveyor = context;
    struct novel_period *period = &surveyor->periods[event->id];
    *period = (struct novel_period){event->id, period->to, event->cycle};
    charge(surveyor, surveyor->unit_costs->exception);
}

static void look_for_new_code(void *context, const struct hw_event *event)
{
    struct surveyor *surveyor = context;
    __auto_type novel_periods = &surveyor->survey->novel_periods;
    unsigned exception = board_active_exception(surveyor->board);
    bool *is_known = &surveyor->is_known_code[event->pc % KNOWN_CODE_SLOTS];
    if (exception == 0 || *is_known) {
        return;
    }
    *is_known = true;
    const struct novel_period *period = &surveyor->periods[exception];
    if (novel_periods->count == 0 ||
        novel_periods->items[novel_periods->count - 1].to < period->to) {
        *ARRAY_PUSH(novel_periods) = *period;
    }
}

static void take_sample(void *context)
{
    struct surveyor *surveyor = context;
    struct survey *survey = surveyor->survey;
    struct board *board = surveyor->board;
    settle(surveyor);
    *ARRAY_PUSH(&survey->cost.samples) = surveyor->total;
    if (!surveyor->is_open) {
        surveyor->traced_before_opening = surveyor->total.traced;
    }
    if (surveyor->total.traced - surveyor->traced_before_opening > MAX_TRACED_COST ||
        interrupt_requested()) {
        survey->last_cycle = board->cycle;
        board_stop(board);
    }
    board_set_alarm(board, board->cycle + MIN_SAMPLE_CYCLES + board->cycle / 256, take_sample,
                    surveyor);
}

/* Tracing starts when an interrupt can first come: what main does before that cannot race. */
static void look_for_opening(void *context, const struct hw_event *event)
{
    struct surveyor *surveyor = context;
    uint8_t armed[HW_EXCEPTION_COUNT];
    if (surveyor->is_open || surveyor->board->primask ||
        board_armed_exceptions(surveyor->board, armed) == 0) {
        return;
    }
    surveyor->is_open = true;
    surveyor->simulation->cpu->trace_accesses(surveyor->simulation->cpu, true);
    if (surveyor->survey->first_cycle == HW_NEVER) {
        surveyor->survey->first_cycle = event->cycle;
        surveyor->survey->first_time = event->time;
    }
}

static uint64_t draw(struct surveyor *surveyor, uint64_t choices)
{
    return hash_mix(surveyor->random++) % choices;
}

static void fire_at_random(struct surveyor *surveyor)
{
    uint8_t armed[HW_EXCEPTION_COUNT];
    unsigned count = board_armed_exceptions(surveyor->board, armed);
    if (count > 0) {
        board_exception_fire(surveyor->board, armed[draw(surveyor, count)]);
    }
}

static void on_access(void *context, const struct hw_event *event)
{
    struct surveyor *surveyor = context;
    surveyor->total.traced += surveyor->unit_costs->traced_access;
    sharing_learn(surveyor->survey->sharing, contexts_current(&surveyor->contexts), event);
    if (surveyor->fire_odds && draw(surveyor, surveyor->fire_odds) == 0) {
        fire_at_random(surveyor);
    }
}

static void on_register(void *context, const struct hw_event *event)
{
    struct surveyor *surveyor = context;
    charge(surveyor, surveyor->unit_costs->bus_access);
    if (surveyor->is_open) {
        on_access(surveyor, event);
    } else if (event->value) {
        look_for_opening(surveyor, event);
    }
}

static void begin_run(struct surveyor *surveyor)
{
    struct board *board = surveyor->board;
    simulation_reset(surveyor->simulation);
    surveyor->is_open = false;
    contexts_follow(&surveyor->contexts, board);
    board_listen(board, HW_ACCESS, on_access, surveyor);
    board_listen(board, HW_REGISTER, on_register, surveyor);
    board_listen(board, HW_MASK, look_for_opening, surveyor);
}

static void watch_baseline(struct surveyor *surveyor)
{
    struct simulation *simulation = surveyor->simulation;
    struct board *board = surveyor->board;
    const struct symbol *burn = symbols_find(simulation->symbols, "Port_Burn");
    begin_run(surveyor);
    if (burn) {
        simulation->cpu->probe(simulation->cpu, burn->address, 0);
    }
    board_listen(board, HW_CALL, on_burn, surveyor);
    board_listen(board, HW_SLEEP, on_sleep, surveyor);
    board_listen(board, HW_THREAD, on_thread, surveyor);
    board_listen(board, HW_ENTER, on_enter, surveyor);
    board_listen(board, HW_ACCESS, look_for_new_code, surveyor);
    take_sample(surveyor);
    simulation_run(simulation);
    settle(surveyor);
    *ARRAY_PUSH(&surveyor->survey->cost.samples) = surveyor->total;
    surveyor->survey->last_time = board_time(board);
}

static void stop(void *board)
{
    board_stop(board);
}

static void watch_random_runs(struct surveyor *surveyor)
{
    const struct survey *survey = surveyor->survey;
    uint64_t end = cost_reach(&survey->cost, survey->first_cycle, RANDOM_RUN_COST);
    uint64_t each = cost_between(&survey->cost, 0, end, true) + COST_OF_A_RESET;
    for (unsigned i = 0;
         i < MAX_RANDOM_RUNS && i * each < ALL_RANDOM_RUNS_COST && !interrupt_requested(); i++) {
        begin_run(surveyor);
        surveyor->fire_odds = 16U << i % 4;
        board_set_alarm(surveyor->board, end, stop, surveyor->board);
        simulation_run(surveyor->simulation);
    }
}

void survey_make(struct survey *survey, struct simulation *simulation, uint64_t end_cycle)
{
    *survey = (struct survey){.sharing = sharing_create(),
                              .cost.end_cycle = end_cycle,
                              .first_cycle = HW_NEVER,
                              .last_cycle = HW_NEVER};
    struct surveyor surveyor = {
        .survey = survey,
        .simulation = simulation,
        .board = simulation->board,
        .unit_costs =
            simulation->program->engine == ENGINE_NATIVE ? &native_costs : &firmware_costs,
    };
    watch_baseline(&surveyor);
    if (survey->first_cycle != HW_NEVER) {
        watch_random_runs(&surveyor);
    }
}

void survey_free(struct survey *survey)
{
    sharing_destroy(survey->sharing);
    free(survey->cost.samples.items);
    free(survey->novel_periods.items);
}

/* The survey traces the baseline run, and then a few runs with interrupts raised at random.
 * Those show the data of handlers that had not run, and of paths that only contention takes. */
#include "sim/explore/survey.h"

#include <stdlib.h>

#include "sim/explore/updates.h"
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

enum { PROBE_BURN, PROBE_MALLOC };

struct surveyor {
    struct survey *survey;
    struct simulation *simulation;
    struct board *board;
    const struct unit_costs *unit_costs;
    struct contexts contexts;
    struct update_finder *updates; /* during the baseline run */
    bool is_open;                  /* an interrupt can come, or could earlier */

    struct cost_sample total;
    uint64_t traced_before_opening;
    bool is_asleep;
    uint64_t burning; /* cycles of delay loops, which the engines skip */

    struct novel_period periods[HW_EXCEPTION_COUNT]; /* the last of each */
    bool was_armed[HW_EXCEPTION_COUNT];
    bool is_known_code[KNOWN_CODE_SLOTS];

    /* Where each context's own frames end: at SP for a handler, and at its stack's top for a
     * thread. */
    uint32_t stack_bases[HW_EXCEPTION_COUNT + MAX_THREADS];

    uint32_t last_allocator; /* a context */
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

static void on_call(void *context, const struct hw_event *event)
{
    struct surveyor *surveyor = context;
    if (event->id == PROBE_MALLOC) {
        uint32_t caller = contexts_current(&surveyor->contexts);
        bool is_open = surveyor->is_open && !surveyor->board->primask && !surveyor->board->basepri;
        surveyor->survey->shares_malloc |=
            is_open && surveyor->last_allocator && surveyor->last_allocator != caller;
        surveyor->last_allocator = is_open ? caller : surveyor->last_allocator;
        return;
    }
    settle(surveyor);
    surveyor->burning += event->args[0];
}

static void on_thread(void *context, const struct hw_event *event)
{
    (void)event;
    ((struct surveyor *)context)->survey->thread_count++;
}

static void note_stack_base(void *context, const struct hw_event *event)
{
    struct surveyor *surveyor = context;
    struct cpu *cpu = surveyor->simulation->cpu;
    if (event->kind == HW_ENTER) {
        surveyor->stack_bases[event->id] = cpu->debug->get(cpu, CPU_MSP);
    } else if (event->id < MAX_THREADS) {
        surveyor->stack_bases[HW_EXCEPTION_COUNT + event->id] = event->address;
    }
}

/* Threads' stacks are often arrays, and have names. */
static bool may_be_a_local(const struct surveyor *surveyor, uint32_t address)
{
    const struct symbols *symbols = surveyor->simulation->symbols;
    const struct symbol *variable = symbols_at(symbols, address);
    for (unsigned i = 1; variable && i <= surveyor->survey->thread_count && i < MAX_THREADS; i++) {
        if (variable == symbols_at(symbols, surveyor->stack_bases[HW_EXCEPTION_COUNT + i] - 1)) {
            return true;
        }
    }
    return !variable;
}

static bool is_in_own_frames(const struct surveyor *surveyor, uint32_t context, uint32_t address)
{
    struct cpu *cpu = surveyor->simulation->cpu;
    return address >= cpu->debug->get(cpu, CPU_SP) && address < surveyor->stack_bases[context];
}

/* A pointer to a local may be out for so short a time that chance would not show who uses it. */
static bool publishes_a_local(const struct surveyor *surveyor, struct shared_access access)
{
    const struct simulation *simulation = surveyor->simulation;
    return access.writes && access.address < BOARD_REGISTERS_BASE && simulation->cpu->debug &&
           access.context < COUNT_OF(surveyor->stack_bases) &&
           !is_in_own_frames(surveyor, access.context, access.address) &&
           is_in_own_frames(surveyor, access.context,
                            (uint32_t)subject_read(&simulation->subject, access.address & ~3U, 4));
}

static void look_for_escape(struct surveyor *surveyor, struct shared_access access)
{
    struct cpu *cpu = surveyor->simulation->cpu;
    bool is_own = access.context >= COUNT_OF(surveyor->stack_bases) ||
                  is_in_own_frames(surveyor, access.context, access.address);
    if (!is_own && may_be_a_local(surveyor, access.address)) {
        *ARRAY_PUSH(&surveyor->survey->escaped) = access.address;
        cpu->trace_word(cpu, access.address, true);
    }
}

static void on_pend(void *context, const struct hw_event *event)
{
    struct surveyor *surveyor = context;
    surveyor->survey->final_request[event->id] = event->value != HW_BY_SOFTWARE ? event->cycle : 0;
}

static void on_leave(void *context, const struct hw_event *event)
{
    struct surveyor *surveyor = context;
    if (!surveyor->was_armed[event->id] || board_exception_armed(surveyor->board, event->id)) {
        surveyor->survey->final_request[event->id] = 0;
    }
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
    struct shared_access access = shared_access_of(contexts_current(&surveyor->contexts), event);
    if (!surveyor->is_open) {
        return;
    }
    if (!sharing_knows(surveyor->survey->sharing, access)) {
        (void)sharing_learn(surveyor->survey->sharing, access);
        if (event->kind == HW_ACCESS && surveyor->simulation->cpu->debug) {
            look_for_escape(surveyor, access);
        }
    }
    if (surveyor->updates && event->kind == HW_ACCESS) {
        update_finder_note(surveyor->updates, access, event);
    }
    if (surveyor->fire_odds &&
        (draw(surveyor, surveyor->fire_odds) == 0 || publishes_a_local(surveyor, access))) {
        fire_at_random(surveyor);
    }
}

static void note_armed(struct surveyor *surveyor)
{
    uint8_t armed[HW_EXCEPTION_COUNT];
    for (unsigned count = board_armed_exceptions(surveyor->board, armed); count-- > 0;) {
        surveyor->was_armed[armed[count]] = true;
    }
}

static void on_register(void *context, const struct hw_event *event)
{
    struct surveyor *surveyor = context;
    charge(surveyor, surveyor->unit_costs->bus_access);
    if (event->value && surveyor->updates && !board_pins_at(event->address)) {
        note_armed(surveyor);
    }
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
    const struct survey *survey = surveyor->survey;
    struct cpu *cpu = surveyor->simulation->cpu;
    hold_apply(survey->hold, board);
    for (size_t i = 0; i < survey->escaped.count; i++) {
        cpu->trace_word(cpu, survey->escaped.items[i], true);
    }
    if (cpu->debug) {
        surveyor->stack_bases[HW_EXCEPTION_COUNT] = surveyor->simulation->subject.initial_sp;
        board_listen(board, HW_ENTER, note_stack_base, surveyor);
        board_listen(board, HW_THREAD, note_stack_base, surveyor);
    }
    contexts_follow(&surveyor->contexts, board);
    board_listen(board, HW_ACCESS, on_access, surveyor);
    board_listen(board, HW_REGISTER, on_register, surveyor);
    board_listen(board, HW_MASK, look_for_opening, surveyor);
}

static void watch_baseline(struct surveyor *surveyor, struct races *races)
{
    struct simulation *simulation = surveyor->simulation;
    struct board *board = surveyor->board;
    const struct symbol *burn = symbols_find(simulation->symbols, "Port_Burn");
    begin_run(surveyor);
    if (burn) {
        simulation->cpu->probe(simulation->cpu, burn->address, PROBE_BURN);
    }
    const struct symbol *allocator = symbols_find(simulation->symbols, "malloc");
    if (allocator) {
        simulation->cpu->probe(simulation->cpu, allocator->address, PROBE_MALLOC);
    }
    board_listen(board, HW_CALL, on_call, surveyor);
    board_listen(board, HW_SLEEP, on_sleep, surveyor);
    board_listen(board, HW_THREAD, on_thread, surveyor);
    board_listen(board, HW_ENTER, on_enter, surveyor);
    board_listen(board, HW_ACCESS, look_for_new_code, surveyor);
    board_listen(board, HW_PEND, on_pend, surveyor);
    board_listen(board, HW_LEAVE, on_leave, surveyor);
    surveyor->updates = update_finder_create(surveyor->survey, board, races);
    take_sample(surveyor);
    simulation_run(simulation);
    update_finder_finish(surveyor->updates);
    surveyor->updates = NULL;
    for (unsigned i = 0; i < HW_EXCEPTION_COUNT; i++) {
        surveyor->survey->is_armed_at_end[i] = board_exception_armed(board, i);
        surveyor->survey->is_silent[i] = board_exception_enabled(board, i) &&
                                         !surveyor->periods[i].to && !surveyor->was_armed[i];
    }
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

void survey_make(struct survey *survey, struct simulation *simulation, struct races *races,
                 struct hold hold, uint64_t end_cycle)
{
    *survey = (struct survey){hold, .sharing = sharing_create(), .cost.end_cycle = end_cycle,
                              .first_cycle = HW_NEVER, .last_cycle = HW_NEVER};
    struct surveyor surveyor = {
        .survey = survey,
        .simulation = simulation,
        .board = simulation->board,
        .unit_costs =
            simulation->program->engine == ENGINE_NATIVE ? &native_costs : &firmware_costs,
    };
    watch_baseline(&surveyor, races);
    if (survey->first_cycle != HW_NEVER) {
        watch_random_runs(&surveyor);
    }
}

void survey_free(struct survey *survey)
{
    sharing_destroy(survey->sharing);
    free(survey->cost.samples.items);
    free(survey->novel_periods.items);
    free(survey->updates.items);
    free(survey->escaped.items);
}

#include "sim/explore/trial.h"

/* A run is never cut short with interrupts masked: it goes on in steps, from this many cycles up.
 */
#define MASKED_CYCLES 997U

/* What the last move sets off is traced, for new sharing, until the interrupted code goes on. */
#define MOST_TRACED_ACCESSES 500U
#define COST_OF_A_REPEAT     1000U

static uint64_t earlier(uint64_t a, uint64_t b)
{
    return a < b ? a : b;
}

static uint64_t reach(const struct trial_runner *runner, uint64_t from, uint64_t cost)
{
    return cost == TRIAL_TO_THE_END ? HW_NEVER : cost_reach(&runner->survey->cost, from, cost);
}

/* Drops the worse ranks until a quarter of the room is free, if it can. */
static void drop_worse_ranks(struct trial *trial)
{
    struct point_list *listing = &trial->listing;
    listing->overflowed = true;
    while (listing->count > listing->capacity / 4 * 3 && trial->rank_limit > 1) {
        trial->rank_limit /= 2;
        size_t kept = 0;
        for (size_t i = 0; i < listing->count; i++) {
            if (listing->points[i].rank <= trial->rank_limit) {
                listing->points[kept++] = listing->points[i];
            }
        }
        listing->count = kept;
    }
}

static bool has_site(const struct schedule *schedule, uint32_t site)
{
    for (unsigned i = 0; i < schedule->count; i++) {
        if (schedule->moves[i].site == site) {
            return true;
        }
    }
    return false;
}

static void list_point(struct trial *trial, const struct move *point)
{
    struct point_list *listing = &trial->listing;
    if (listing->only && !has_site(listing->only, point->site)) {
        return;
    }
    if (point->rank <= trial->rank_limit && listing->count == listing->capacity) {
        drop_worse_ranks(trial);
    }
    if (point->rank <= trial->rank_limit && listing->count < listing->capacity) {
        listing->points[listing->count++] = *point;
    } else if (!listing->least_left_out || point->rank < listing->least_left_out) {
        listing->least_left_out = point->rank;
    }
}

/* Adds a point to a random schedule. The move goes in the next cycle: this cycle's alarms have
 * rung, so a replay could not repeat a move in it. */
static void draw_point(struct trial_runner *runner, const struct move *point)
{
    struct trial *trial = runner->trial;
    if (point->rank > trial->rank_limit || runner->points_to_pass-- > 0) {
        return;
    }
    struct move *move = &trial->schedule.moves[trial->schedule.count++];
    *move = *point;
    move->cycle = runner->simulation->board->cycle + 1;
    trial->moves_to_draw--;
    point_finder_stop(runner->finder);
    runner->injector.pause = HW_NEVER;
    injector_plan(&runner->injector);
}

static void on_point(void *context, const struct move *point)
{
    struct trial_runner *runner = context;
    if (runner->trial->listing.points) {
        list_point(runner->trial, point);
    } else {
        draw_point(runner, point);
    }
}

static uint64_t search_end(const struct trial_runner *runner, const struct trial *trial,
                           uint64_t from)
{
    uint64_t end = reach(runner, from, trial->search_reach);
    return trial->listing.points ? earlier(end, runner->survey->last_cycle) : end;
}

static bool can_be_interrupted(const struct board *board)
{
    uint8_t armed[HW_EXCEPTION_COUNT];
    for (unsigned count = board_armed_exceptions(board, armed); count-- > 0;) {
        if (board_exception_preempts(board, armed[count])) {
            return true;
        }
    }
    return false;
}

static void on_access(void *context, const struct hw_event *event)
{
    struct trial_runner *runner = context;
    struct cpu *cpu = runner->simulation->cpu;
    struct trial_news *news = &runner->trial->news;
    if (!event->address || (!runner->is_searching && runner->accesses_to_trace == 0)) {
        return;
    }
    struct shared_access access =
        shared_access_of(contexts_current(&runner->injector.contexts), event);
    cpu->board->news += !runner->trial->listing.points; /* it counts passes, so skip none */
    if (runner->trial->learns || runner->trial->listing.points) {
        discoveries_note_access(runner->discoveries, news, access);
    }
    if (event->text && !cpu->board->primask && sharing_conflicts(runner->survey->sharing, access) &&
        can_be_interrupted(cpu->board)) {
        news->opaque_call = event->text;
    }
    if (!runner->is_searching &&
        (--runner->accesses_to_trace == 0 ||
         (access.context == runner->injector.interrupted && !cpu->board->due))) {
        runner->accesses_to_trace = 0;
        races_trace(reporter_races(runner->reporter), TRACER_SHARING, false);
    }
}

static uint32_t aimed_word(const struct trial_runner *runner)
{
    return (uint32_t)subject_read(&runner->simulation->subject, runner->trial->aim & ~3U, 4);
}

static bool aim_is_unchanged(void *context)
{
    struct trial_runner *runner = context;
    bool is_unchanged = !runner->trial->aim || aimed_word(runner) == runner->aimed_value;
    if (!is_unchanged) {
        runner->injector.pause =
            reach(runner, runner->simulation->board->cycle, runner->trial->run_reach);
        injector_plan(&runner->injector);
    }
    return is_unchanged;
}

/* Starts the part of a trial after its last move: looking for points, or running to the end. */
static void go_on(struct trial_runner *runner)
{
    struct trial *trial = runner->trial;
    struct cpu *cpu = runner->simulation->cpu;
    uint64_t now = cpu->board->cycle;
    if (!runner->has_started) {
        board_listen_without_repeats(cpu->board, HW_ACCESS, on_access, runner);
        board_listen_without_repeats(cpu->board, HW_REGISTER, on_access, runner);
    }
    runner->has_started = true;
    runner->end = reach(runner, now,
                        runner->injector.repeats_left > 0 && trial->aim ? trial->aim_reach
                                                                        : trial->run_reach);
    runner->aimed_value = trial->aim ? aimed_word(runner) : 0;
    runner->injector.pause = runner->end;
    runner->is_searching = trial->listing.points || trial->moves_to_draw > 0;
    if (runner->is_searching) {
        runner->points_to_pass = trial->gaps[trial->schedule.count];
        runner->injector.pause = search_end(runner, trial, now);
        if (trial->listing.points) {
            cpu->forget_loops(cpu); /* so that every worker lists the same points */
        }
        point_finder_start(runner->finder, trial->schedule.count > 0);
    } else if (trial->learns) {
        runner->accesses_to_trace = MOST_TRACED_ACCESSES;
        races_trace(reporter_races(runner->reporter), TRACER_SHARING, true);
    }
}

static void on_move(void *context, bool landed)
{
    (void)landed;
    struct trial_runner *runner = context;
    if (runner->injector.made == runner->trial->schedule.count) {
        go_on(runner);
    }
}

static void on_pause(void *context)
{
    struct trial_runner *runner = context;
    struct board *board = runner->simulation->board;
    if (!runner->has_started) {
        go_on(runner);
    } else if (runner->is_searching && !runner->trial->listing.points) {
        point_finder_stop(runner->finder);
        runner->is_searching = false;
        runner->injector.pause = runner->end;
    } else if (board->primask && !runner->is_searching && !runner->trial->aim) {
        runner->injector.pause =
            board->cycle + MASKED_CYCLES + (board->cycle - earlier(runner->end, board->cycle));
    } else {
        runner->trial->was_cut_short = true;
        board_stop(board);
    }
}

static void on_heartbeat(void *context)
{
    const struct trial_runner *runner = context;
    if (*runner->is_cancelled) {
        board_stop(runner->simulation->board);
    }
}

static void follow(void *races, uint32_t address)
{
    races_follow(races, address);
}

static void start_afresh(struct trial_runner *runner)
{
    simulation_reset(runner->simulation);
    reporter_start(runner->reporter, NULL);
    injector_attach(&runner->injector, runner->simulation->board, runner->survey->hold);
    point_finder_attach(runner->finder, &runner->injector.contexts);
}

void trial_runner_adopt_sharing(struct trial_runner *runner)
{
    const struct survey *survey = runner->survey;
    struct races *races = reporter_races(runner->reporter);
    sharing_copy(survey->sharing, runner->discoveries->sharing);
    runner->discoveries->has_new_conflict = false;
    for (size_t i = 0; i < survey->escaped.count; i++) {
        races_follow(races, survey->escaped.items[i]);
    }
    sharing_each_conflict(survey->sharing, follow, races);
    if (survey->first_cycle != HW_NEVER && runner->simulation->image) {
        start_afresh(runner);
        shortcut_find(&runner->shortcut, runner->simulation, survey);
        start_afresh(runner);
        shortcut_save(&runner->shortcut, runner->simulation);
    }
}

void trial_runner_open(struct trial_runner *runner)
{
    sharing_copy(runner->discoveries->sharing, runner->survey->sharing);
    runner->injector = (struct injector){
        .moved = on_move, .paused = on_pause, .repeats = aim_is_unchanged, .context = runner};
    runner->finder = point_finder_create(runner->simulation->cpu, reporter_races(runner->reporter),
                                         runner->survey, on_point, runner);
    trial_runner_adopt_sharing(runner);
}

void trial_runner_close(struct trial_runner *runner)
{
    simulation_snapshot_free(runner->shortcut.snapshot);
    point_finder_destroy(runner->finder);
    string_list_free(&runner->known_warnings);
}

void trial_reset(struct trial_runner *runner)
{
    start_afresh(runner);
    shortcut_take(&runner->shortcut, runner->simulation);
    runner->simulation->look_ahead =
        runner->looks_ahead ||
                cost_between(&runner->survey->cost, 0, HW_NEVER, false) > COST_OF_A_FORK
            ? LOOK_AHEAD_ALLOWED
            : LOOK_AHEAD_SPARED;
    board_set_heartbeat(runner->simulation->board, TRIAL_HEARTBEAT_TICKS, on_heartbeat, runner);
}

void trial_begin(struct trial_runner *runner, struct trial *trial)
{
    trial->verdict = TRIAL_RUNNING;
    runner->trial = trial;
    if (trial->aim) {
        races_follow_once(reporter_races(runner->reporter), trial->aim);
    }
    runner->has_started = runner->is_searching = false;
    runner->is_random = trial->moves_to_draw > 0;
    runner->accesses_to_trace = 0;
    trial->schedule.hold = runner->survey->hold;
    runner->injector.schedule = &trial->schedule;
    runner->injector.pause = trial->schedule.count > 0 ? HW_NEVER : trial->start;
    injector_plan(&runner->injector);
}

struct judgement {
    bool has_error, has_new_warning, meets_expectations;
    bool has_old_error; /* from the first half of the duration */
};

/* An outcome may still be on its way when a run is cut short. */
static struct judgement judge(struct trial_runner *runner)
{
    struct judgement judgement = {0};
    size_t count = 0;
    const struct finding *findings = reporter_findings(runner->reporter, &count);
    for (size_t i = 0; i < count; i++) {
        bool is_failure = findings[i].is_error &&
                          !report_expects_finding(runner->simulation->scenario, findings[i].kind);
        judgement.has_error |= is_failure;
        judgement.has_old_error |=
            is_failure && findings[i].time < runner->simulation->duration / 2;
        judgement.has_new_warning |= !criteria_excuse(findings[i].kind) &&
                                     !string_list_has(&runner->known_warnings, findings[i].kind);
    }
    size_t *applied = &runner->criteria->scenario.expectations.count;
    size_t all = *applied;
    *applied = runner->trial->was_cut_short ? runner->criteria->prohibition_count : all;
    judgement.meets_expectations = *applied == 0 || reporter_meets_expectations(runner->reporter);
    *applied = all;
    return judgement;
}

/* Runs the schedule as a replay would, for `times` the duration. */
static struct judgement rerun(struct trial_runner *runner, struct trial *trial, unsigned times)
{
    struct trial again = {.schedule = trial->schedule, .run_reach = TRIAL_TO_THE_END};
    trial_reset(runner);
    runner->simulation->look_ahead = LOOK_AHEAD_ALLOWED;
    board_set_end(runner->simulation->board, runner->simulation->duration * times);
    trial_begin(runner, &again);
    simulation_run(runner->simulation);
    reporter_finish(runner->reporter);
    struct judgement judgement = judge(runner);
    runner->trial = trial;
    trial->extra_cost += times * cost_between(&runner->survey->cost, 0, HW_NEVER, false);
    return judgement;
}

static bool fails(struct judgement judgement)
{
    return judgement.has_error || !judgement.meets_expectations;
}

/* A failure counts only if a plain replay shows it too. If it began in the second half of the
 * run, a run of twice the length must also fail, since the moves may only have delayed the
 * program. */
static enum trial_verdict verdict_of(struct trial_runner *runner, struct trial *trial)
{
    struct judgement judgement = judge(runner);
    if (runner->simulation->look_ahead == LOOK_AHEAD_MISSED && !trial->was_cut_short) {
        uint64_t cost = trial->extra_cost; /* must not depend on the worker's earlier trials */
        runner->looks_ahead = true;
        judgement = rerun(runner, trial, 1);
        trial->extra_cost = cost;
    }
    if (fails(judgement) && (trial->was_cut_short || runner->is_random)) {
        judgement = rerun(runner, trial, 1);
    }
    if (judgement.has_old_error || (fails(judgement) && fails(rerun(runner, trial, 2)))) {
        return TRIAL_FAILED;
    }
    return judgement.has_new_warning ? TRIAL_WARNED : TRIAL_PASSED;
}

static void note_races(struct trial_runner *runner)
{
    size_t count = 0;
    const struct race *races = races_all(reporter_races(runner->reporter), &count);
    for (const struct race *race = races; count-- > 0; race++) {
        discoveries_note_race(runner->discoveries, &runner->trial->news,
                              (struct race_sighting){
                                  race->key, race->address, race->accesses[RACE_SECOND].pc,
                                  race->sample_count ? race->samples[0].fresh_value : race->address,
                                  race->is_likely || race->may_wipe || race->pattern == RACE_TORN,
                                  board_time(runner->simulation->board) + 1});
        uint32_t *first = &runner->trial->news.raced_address;
        *first = *first || (race->pattern == RACE_LOST_UPDATE && !race->is_likely) ? *first
                                                                                   : race->address;
    }
}

void trial_end(struct trial_runner *runner)
{
    struct trial *trial = runner->trial;
    if (trial->aim) {
        trial->schedule.moves[0].repeats = (uint16_t)runner->injector.repeated;
        trial->extra_cost = runner->injector.repeated * COST_OF_A_REPEAT +
                            cost_between(&runner->survey->cost, trial->start,
                                         runner->simulation->board->cycle, false);
    }
    bool is_judged = !trial->listing.points && !trial->aim && !runner->judges_only_races;
    if (is_judged) {
        reporter_finish(runner->reporter);
    } else {
        races_finish(reporter_races(runner->reporter), false);
    }
    note_races(runner);
    enum trial_verdict verdict = is_judged ? verdict_of(runner, trial) : TRIAL_PASSED;
    trial->verdict = *runner->is_cancelled ? TRIAL_NOT_RUN : verdict;
}

uint64_t trial_cost(const struct trial_runner *runner, const struct trial *trial)
{
    const struct cost *cost = &runner->survey->cost;
    const struct schedule *schedule = &trial->schedule;
    uint64_t last = schedule->count > 0 ? schedule->moves[schedule->count - 1].cycle : trial->start;
    uint64_t total = cost_between(cost, trial->start, last, false);
    if (trial->listing.points || trial->moves_to_draw > 0) {
        total += cost_between(cost, last, search_end(runner, trial, last), true);
    }
    if (!trial->listing.points) {
        total += cost_between(cost, last, reach(runner, last, trial->run_reach), false);
    }
    return total;
}

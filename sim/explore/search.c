/* After the aimed moves of aim.c, the search has five strategies: every schedule of one move, every
 * schedule of more moves, each of those again with the runs cut short soon after the last move, and
 * random schedules.
 *
 * They take turns by the cost that each has had, the simpler ones with a head start. So a small
 * program gets each number of moves in order, and a large one does not spend all its time on the
 * first. Nothing here looks at the clock or at the number of jobs. */
#include "sim/explore/search.h"

#define MILLISECOND      (COST_SECOND / 1000)
#define MIN_BATCH_COST   (20 * MILLISECOND)
#define MAX_BATCH_TRIALS 32768U
#define BEST_RANK_REACH  (4 * MILLISECOND)

/* With no limit given, the random schedules that follow a finished sweep end at either of these. */
#define DEFAULT_RANDOM_SCHEDULES 1000U
#define DEFAULT_RANDOM_COST      (200 * MILLISECOND)

#define MOST_LEARNING_RUNS 1024U
#define MOST_RESTARTS      8U
#define RANDOM_EXTRA_MOVES 2U
#define SWEEP_WEIGHT       4 /* a sweep gets this many times the random strategy's cost */

enum { BRIEF_ONE, WHOLE_ONE, BRIEF_MORE, WHOLE_MORE, RANDOM, STRATEGY_COUNT };

struct strategy {
    struct sweep sweep;
    unsigned last_moves;
    bool is_brief, is_finished;
    uint64_t turn; /* the strategy with the lowest goes next */
};

struct driver {
    struct search *search;
    const struct survey *survey;
    struct strategy strategies[STRATEGY_COUNT];
    struct trial_batch batch;
    uint64_t whole_cost; /* of the baseline run, from when an interrupt can first come */
    bool is_long;
    uint64_t spent_at_start; /* of the sweeps */
    uint64_t random_drawn, random_cost;
};

static void start_sweep(struct driver *driver, struct strategy *strategy, unsigned moves)
{
    const struct search *search = driver->search;
    sweep_free(&strategy->sweep);
    strategy->is_finished =
        moves > strategy->last_moves || (strategy->is_brief && !driver->is_long);
    strategy->sweep = (struct sweep){
        .pool = search->pool,
        .roots = &search->roots,
        .moves = moves,
        .shard = search->options->shard - 1,
        .shards = search->options->shards,
        .search_reach = strategy->is_brief ? search_round(driver->survey) : TRIAL_TO_THE_END,
    };
}

static void open_strategies(struct driver *driver)
{
    static const uint64_t head_starts[STRATEGY_COUNT] = {0, 10, 50, 50, 200};
    unsigned depth = driver->search->options->depth;
    for (unsigned i = 0; i < STRATEGY_COUNT; i++) {
        struct strategy *strategy = &driver->strategies[i];
        bool has_one_move = i == BRIEF_ONE || i == WHOLE_ONE;
        strategy->turn = head_starts[i] * MILLISECOND;
        strategy->is_brief = i == BRIEF_ONE || i == BRIEF_MORE;
        strategy->last_moves = has_one_move && depth > 1 ? 1 : depth;
        if (i != RANDOM) {
            start_sweep(driver, strategy, has_one_move ? 1 : 2);
        }
    }
    driver->strategies[RANDOM].is_finished =
        driver->search->is_late ||
        (driver->search->roots.count == 0 && driver->search->roots.are_all);
}

static bool have_finished(const struct driver *driver, unsigned strategies)
{
    for (unsigned i = 0; i < strategies; i++) {
        if (!driver->strategies[i].is_finished) {
            return false;
        }
    }
    return true;
}

/* Whole long runs with several moves cost the most, so they wait until the other sweeps end. */
static struct strategy *next_strategy(struct driver *driver)
{
    bool holds_back = driver->is_long && !have_finished(driver, WHOLE_MORE);
    struct strategy *next = NULL;
    for (unsigned i = 0; i < STRATEGY_COUNT; i++) {
        struct strategy *strategy = &driver->strategies[i];
        if (!strategy->is_finished && !(i == WHOLE_MORE && holds_back) &&
            (!next || strategy->turn < next->turn)) {
            next = strategy;
        }
    }
    if (next && holds_back) {
        driver->strategies[WHOLE_MORE].turn = next->turn;
    }
    return next;
}

/* The more promising the schedule, the longer it is followed. */
static uint64_t brief_reach(const struct driver *driver, uint32_t rank)
{
    uint64_t reach = BEST_RANK_REACH / rank;
    reach = reach < driver->whole_cost / 4 ? reach : driver->whole_cost / 4;
    return reach > search_round(driver->survey) ? reach : search_round(driver->survey);
}

static bool next_swept(struct driver *driver, struct strategy *strategy, struct trial *trial)
{
    struct schedule *schedule = &trial->schedule;
    if (!sweep_next(&strategy->sweep, schedule)) {
        return false;
    }
    trial->start = schedule->moves[0].cycle;
    trial->run_reach = strategy->is_brief
                           ? brief_reach(driver, schedule->moves[schedule->count - 1].rank)
                           : TRIAL_TO_THE_END;
    return true;
}

static uint64_t draw(uint64_t *state, uint64_t choices)
{
    *state = hash_mix(*state);
    return *state % choices;
}

/* Each order of magnitude up to 2^bits is as likely as the next. */
static uint64_t draw_spread(uint64_t *state, unsigned bits)
{
    return draw(state, 1ULL << draw(state, bits + 1));
}

/* As in PCT, a schedule is a few change points, drawn among the run's points. The first is a point
 * of the baseline run, or in a long run as often the first after a random moment. */
static bool next_random(struct driver *driver, struct trial *trial)
{
    const struct explore_options *options = driver->search->options;
    const struct sweep_roots *roots = &driver->search->roots;
    const struct survey *survey = driver->survey;
    uint64_t state =
        hash_mix(options->seed) + driver->random_drawn++ * options->shards + options->shard;
    unsigned covered =
        driver->search->depths[options->depth].coverage == COVERED_ALL ? options->depth : 0;
    trial->moves_to_draw =
        covered + 1 + (unsigned)draw(&state, options->depth + RANDOM_EXTRA_MOVES - covered);
    if (roots->count > 0 && (roots->are_all || draw(&state, 2))) {
        trial->schedule.moves[trial->schedule.count++] = roots->points[draw(&state, roots->count)];
        trial->start = trial->schedule.moves[0].cycle;
        trial->moves_to_draw--;
    } else {
        trial->start =
            survey->first_cycle + draw(&state, survey->cost.end_cycle - survey->first_cycle + 1);
    }
    unsigned bits = 64U - (unsigned)__builtin_clzll(roots->count / 2 + 1);
    for (unsigned i = 0; i < SCHEDULE_MAX_MOVES; i++) {
        trial->gaps[i] = (uint16_t)draw_spread(&state, bits < 10 ? bits : 10);
    }
    trial->rank_limit = 4U << draw(&state, 16);
    trial->search_reach = driver->is_long ? search_round(survey) : TRIAL_TO_THE_END;
    bool is_whole =
        !driver->is_long || draw(&state, driver->whole_cost / brief_reach(driver, 4) + 1) == 0;
    trial->run_reach = is_whole ? TRIAL_TO_THE_END : brief_reach(driver, 4);
    return true;
}

static bool has_default_limit(const struct explore_options *options)
{
    return options->schedules == 0 && options->seconds == 0;
}

/* How many more schedules the strategy may try. */
static uint64_t allowance(const struct driver *driver, const struct strategy *strategy)
{
    const struct search *search = driver->search;
    if (!has_default_limit(search->options)) {
        return search->options->schedules ? search->options->schedules - search->schedules
                                          : UINT64_MAX;
    }
    if (search->pool->spent >= search->budget) {
        return 0;
    }
    if (strategy != &driver->strategies[RANDOM] || !have_finished(driver, RANDOM)) {
        return UINT64_MAX;
    }
    bool is_enough =
        search->random >= DEFAULT_RANDOM_SCHEDULES || driver->random_cost >= DEFAULT_RANDOM_COST;
    return is_enough ? 0 : DEFAULT_RANDOM_SCHEDULES - search->random;
}

/* Batches grow as the search goes on, so that many jobs have enough to share. */
static void fill_batch(struct driver *driver, struct strategy *strategy)
{
    struct pool *pool = driver->search->pool;
    struct trial_batch *batch = &driver->batch;
    uint64_t most = allowance(driver, strategy);
    uint64_t cost = MIN_BATCH_COST + pool->spent / 16;
    uint64_t spent_before = pool->spent;
    trial_batch_clear(batch);
    while (batch->count < most && !trial_batch_is_full(batch, cost) &&
           pool->spent - spent_before <= 4 * cost + batch->cost) {
        struct trial trial = {0};
        if (!(strategy == &driver->strategies[RANDOM] ? next_random(driver, &trial)
                                                      : next_swept(driver, strategy, &trial))) {
            break;
        }
        trial.learns = trial.schedule.count + trial.moves_to_draw <= driver->search->options->depth;
        trial_batch_add(batch, pool->runner, &trial);
    }
}

void search_count(struct search *search, const struct trial_batch *batch, uint64_t *tally)
{
    for (size_t i = 0; i < batch->count && search->verdict != TRIAL_FAILED; i++) {
        const struct trial *trial = &batch->trials[i];
        if (trial->verdict >= TRIAL_PASSED) {
            ++*tally;
            search->schedules++;
            search->cut_short += trial->was_cut_short && !trial->aim;
        }
        if (trial->verdict > search->verdict) {
            search->verdict = trial->verdict;
            search->found = trial->schedule;
            search->found_reach = trial->run_reach;
            search->found_race = trial->news.raced_address;
        }
    }
}

static void finish_sweep(struct driver *driver, struct strategy *strategy)
{
    struct search *search = driver->search;
    enum search_coverage *coverage = &search->depths[strategy->sweep.moves].coverage;
    if (search->roots.are_all && !strategy->sweep.has_gaps && *coverage != COVERED_ALL) {
        *coverage = strategy->is_brief ? COVERED_BRIEFLY : COVERED_ALL;
    }
    start_sweep(driver, strategy, strategy->sweep.moves + 1);
}

static bool take_turn(struct driver *driver, struct strategy *strategy)
{
    struct search *search = driver->search;
    uint64_t spent_before = search->pool->spent;
    fill_batch(driver, strategy);
    bool has_run = pool_run(search->pool, &driver->batch);
    search_count(search, &driver->batch,
                 strategy == &driver->strategies[RANDOM]
                     ? &search->random
                     : &search->depths[strategy->sweep.moves].schedules);
    if (!has_run || search->verdict == TRIAL_FAILED) {
        return false;
    }
    uint64_t cost = search->pool->spent - spent_before;
    if (strategy == &driver->strategies[RANDOM]) {
        strategy->turn += cost;
        driver->random_cost += cost;
    } else {
        strategy->turn += cost / SWEEP_WEIGHT;
    }
    if (strategy->sweep.is_finished) {
        finish_sweep(driver, strategy);
    }
    return true;
}

static bool start_sweeps(struct driver *driver)
{
    struct search *search = driver->search;
    roots_free(&search->roots);
    for (unsigned moves = 1; moves <= EXPLORE_MAX_DEPTH; moves++) {
        search->restarted += search->depths[moves].schedules;
        search->depths[moves].schedules = 0;
        search->depths[moves].coverage = COVERED_SOME;
    }
    if (!roots_list(&search->roots, search->pool, NULL)) {
        return false;
    }
    if (search->is_late) {
        roots_keep(&search->roots, search->is_late, driver->survey->hold.cycle);
    }
    driver->spent_at_start = search->pool->spent;
    open_strategies(driver);
    return true;
}

/* Most new sharing shows after one move. A short program learns that before it sweeps, and so every
 * shard of it learns the same. */
static bool learn_from_single_moves(struct driver *driver)
{
    struct search *search = driver->search;
    const struct discoveries *discoveries = search->pool->runner->discoveries;
    struct trial_batch batch;
    trial_batch_init(&batch, MOST_LEARNING_RUNS, 1);
    bool goes_on = true;
    for (unsigned round = 0;
         goes_on && round < MOST_RESTARTS && !driver->is_long &&
         search->roots.count <= MOST_LEARNING_RUNS && search->options->depth > 1;
         round++) {
        trial_batch_clear(&batch);
        for (size_t i = 0; i < search->roots.count; i++) {
            const struct move *root = &search->roots.points[i];
            trial_batch_add(&batch, search->pool->runner,
                            &(struct trial){{1, .moves = {*root}},
                                            root->cycle,
                                            TRIAL_TO_THE_END,
                                            .run_reach = TRIAL_TO_THE_END});
        }
        goes_on = pool_run(search->pool, &batch);
        if (!discoveries->has_new_conflict) {
            break;
        }
        pool_adopt_sharing(search->pool);
        goes_on = goes_on && start_sweeps(driver);
    }
    trial_batch_free(&batch);
    return goes_on;
}

/* New sharing makes new points, so the sweeps start again: once they have ended, or else when the
 * search has gone on for as long again, so that restarts take at most half of its time. */
static bool should_restart(const struct driver *driver)
{
    const struct search *search = driver->search;
    return search->pool->runner->discoveries->has_new_conflict &&
           search->restarts < MOST_RESTARTS &&
           (have_finished(driver, RANDOM) || (search->pool->spent >= 2 * driver->spent_at_start &&
                                              search->pool->spent < search->budget / 2));
}

static bool needs_other_engine(const struct search *search)
{
    return search->options->may_change_engine &&
           search->pool->runner->discoveries->opaque_calls.count > 0;
}

void search_run(struct search *search)
{
    const struct survey *survey = search->pool->runner->survey;
    search->verdict = TRIAL_PASSED;
    struct driver driver = {
        .search = search,
        .survey = survey,
        .whole_cost = cost_between(&survey->cost, survey->first_cycle, HW_NEVER, false),
    };
    driver.is_long = driver.whole_cost > 4 * search_round(survey);
    trial_batch_init(&driver.batch, MAX_BATCH_TRIALS, 0);
    bool goes_on =
        start_sweeps(&driver) && learn_from_single_moves(&driver) && !needs_other_engine(search);
    if (goes_on && !search->is_late) {
        search_aim(search);
    }
    while (goes_on && search->verdict != TRIAL_FAILED && !needs_other_engine(search)) {
        if (should_restart(&driver)) {
            search->restarts++;
            pool_adopt_sharing(search->pool);
            goes_on = start_sweeps(&driver);
        } else {
            struct strategy *strategy = next_strategy(&driver);
            goes_on = strategy && allowance(&driver, strategy) > 0 && take_turn(&driver, strategy);
        }
    }
    trial_batch_free(&driver.batch);
    for (unsigned i = 0; i < STRATEGY_COUNT; i++) {
        sweep_free(&driver.strategies[i].sweep);
    }
}

void search_free(struct search *search)
{
    roots_free(&search->roots);
}

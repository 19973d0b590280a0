/* A trial that starts early is run from reset. For the others, each worker runs the baseline as
 * their common prefix, and forks at each start: the process is the snapshot, with all its
 * listeners. A long start-up is run only once, here, before the workers are forked. */
#include "sim/explore/pool.h"

#include <errno.h>
#include <inttypes.h>
#include <poll.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <unistd.h>

#include "sim/explore/explore.h"
#include "sim/run/child.h"

#define POLL_MS     20
#define WORKER_COST (4 * COST_OF_A_FORK) /* less is not worth another process */

struct pool_shared {
    atomic_size_t next_early, next_late, judged;
    atomic_size_t first_failure;
    atomic_bool is_cancelled;
    atomic_int fork_error;
};

struct worker {
    struct trial_runner *runner;
    struct pool_shared *shared;
    struct trial_batch *batch;
    ARRAY(struct trial *) early, late; /* the late ones by their starts */
    struct trial *awaited;             /* the next to be forked from the baseline run */
    bool is_parked, is_child;
};

/* The next trial of a list that no worker has taken, and that may still count. */
static struct trial *claim(struct worker *worker, struct trial **list, size_t count,
                           atomic_size_t *next)
{
    for (size_t i; !worker->shared->is_cancelled && (i = (*next)++) < count;) {
        if ((size_t)(list[i] - worker->batch->trials) < worker->shared->first_failure) {
            return list[i];
        }
    }
    return NULL;
}

static void finish(struct worker *worker)
{
    struct pool_shared *shared = worker->shared;
    const struct trial *trial = worker->runner->trial;
    trial_end(worker->runner);
    shared->judged += !trial->listing.points;
    size_t index = (size_t)(trial - worker->batch->trials);
    for (size_t first = shared->first_failure; trial->verdict == TRIAL_FAILED && index < first;) {
        if (atomic_compare_exchange_weak(&shared->first_failure, &first, index)) {
            break;
        }
    }
}

/* The child dies with its parent. */
static pid_t spawn(struct pool_shared *shared)
{
    pid_t child = fork();
    if (child == 0) {
        (void)prctl(PR_SET_PDEATHSIG, SIGKILL);
    } else if (child < 0) {
        shared->fork_error = errno;
        shared->is_cancelled = true;
    }
    return child;
}

static void fork_trial(void *context);

static bool await_next(struct worker *worker)
{
    worker->awaited =
        claim(worker, worker->late.items, worker->late.count, &worker->shared->next_late);
    if (worker->awaited) {
        board_set_alarm(worker->runner->simulation->board, worker->awaited->start, fork_trial,
                        worker);
    }
    return worker->awaited != NULL;
}

static void fork_trial(void *context)
{
    struct worker *worker = context;
    pid_t child = spawn(worker->shared);
    if (child == 0) {
        worker->is_child = true;
        trial_begin(worker->runner, worker->awaited);
        return;
    }
    (void)child_has_succeeded(child);
    if (!await_next(worker)) {
        board_stop(worker->runner->simulation->board);
    }
}

static void run_from_reset(struct worker *worker, struct trial *trial)
{
    trial_reset(worker->runner);
    trial_begin(worker->runner, trial);
    simulation_run(worker->runner->simulation);
    finish(worker);
}

static _Noreturn void work(struct worker *worker)
{
    struct pool_shared *shared = worker->shared;
    for (struct trial *trial;
         (trial = claim(worker, worker->early.items, worker->early.count, &shared->next_early));) {
        run_from_reset(worker, trial);
    }
    if (!worker->is_parked) {
        trial_reset(worker->runner);
    }
    if (await_next(worker)) {
        simulation_run(worker->runner->simulation);
    }
    if (worker->is_child) {
        finish(worker);
        _exit(0);
    }
    /* An alarm in the run's last cycle never rings, so such a trial is run from reset. */
    for (; worker->awaited; (void)await_next(worker)) {
        run_from_reset(worker, worker->awaited);
    }
    _exit(0);
}

static int by_start(const void *a, const void *b)
{
    uint64_t first = (*(struct trial *const *)a)->start;
    uint64_t second = (*(struct trial *const *)b)->start;
    return (first > second) - (first < second);
}

static void sort_trials(struct worker *worker)
{
    for (size_t i = 0; i < worker->batch->count; i++) {
        struct trial *trial = &worker->batch->trials[i];
        if (trial_starts_late(worker->runner, trial)) {
            *ARRAY_PUSH(&worker->late) = trial;
        } else {
            *ARRAY_PUSH(&worker->early) = trial;
        }
    }
    if (worker->late.count > 0) {
        qsort(worker->late.items, worker->late.count, sizeof(struct trial *), by_start);
    }
}

static void check_in(struct pool *pool)
{
    if (!pool->goes_on(pool->context, pool->shared->judged)) {
        pool->shared->is_cancelled = true;
    }
}

/* The pipe carries nothing. It closes when the last worker has gone. */
static void run_workers(struct pool *pool, struct worker *worker)
{
    int ends[2];
    if (pipe(ends) != 0) {
        pool->shared->fork_error = errno;
        return;
    }
    pid_t workers[EXPLORE_MAX_JOBS];
    unsigned count = 0;
    while (count < pool->jobs && count < worker->batch->count &&
           count <= worker->batch->cost / WORKER_COST) {
        workers[count] = spawn(pool->shared);
        if (workers[count++] == 0) {
            work(worker);
        }
    }
    close(ends[1]);
    while (poll(&(struct pollfd){.fd = ends[0], .events = POLLIN}, 1, POLL_MS) <= 0) {
        check_in(pool);
    }
    close(ends[0]);
    while (count > 0) {
        (void)child_has_succeeded(workers[--count]);
    }
}

static void account(struct pool *pool, const struct trial_batch *batch)
{
    struct pool_shared *shared = pool->shared;
    pool->spent += batch->cost + COST_OF_A_FORK;
    for (size_t i = 0; i < batch->count && i <= shared->first_failure && !pool->is_broken; i++) {
        const struct trial *trial = &batch->trials[i];
        pool->spent += trial->extra_cost;
        if (trial->verdict >= TRIAL_PASSED) {
            discoveries_adopt(pool->runner->discoveries, &trial->news, &trial->schedule,
                              pool->runner->simulation->symbols);
        }
        if (trial->verdict == TRIAL_RUNNING ||
            (trial->verdict == TRIAL_NOT_RUN && !shared->is_cancelled)) {
            pool->is_broken = true;
            error_set(pool->error,
                      "ticklab: a process of the search died, in a run with an interrupt moved to "
                      "cycle %" PRIu64 ". If the program overwrote the simulator's own memory, "
                      "--engine firmware will show where",
                      trial->start);
        }
    }
    if (shared->fork_error) {
        pool->is_broken = true;
        error_set(pool->error, "ticklab: cannot start a process: %s; try fewer --jobs",
                  strerror(shared->fork_error));
    }
}

static void park(struct pool *pool, struct worker *worker)
{
    enum { LEAD_CYCLES = 1000 };
    struct trial_runner *runner = pool->runner;
    uint64_t first = runner->survey->first_cycle;
    if (!pool->is_parked && cost_of_start_up(runner) > 0) {
        trial_reset(runner);
        pool->is_parked = simulation_run_until(runner->simulation, first - LEAD_CYCLES);
        pool->spent += cost_of_start_up(runner);
    }
    worker->is_parked = pool->is_parked && worker->early.count == 0 &&
                        runner->simulation->board->cycle < worker->late.items[0]->start;
}

void pool_adopt_sharing(struct pool *pool)
{
    trial_runner_adopt_sharing(pool->runner);
    pool->is_parked = false;
}

bool pool_run(struct pool *pool, struct trial_batch *batch)
{
    struct pool_shared *shared = pool->shared;
    shared->next_early = shared->next_late = shared->judged = 0;
    shared->first_failure = SIZE_MAX;
    check_in(pool);
    if (batch->count > 0 && !pool_has_stopped(pool)) {
        struct worker worker = {.runner = pool->runner, .shared = shared, .batch = batch};
        sort_trials(&worker);
        park(pool, &worker);
        run_workers(pool, &worker);
        free(worker.early.items);
        free(worker.late.items);
        account(pool, batch);
        if (!pool->is_broken && !pool->takes_news(pool->context, pool)) {
            shared->is_cancelled = true;
        }
    }
    return !pool_has_stopped(pool);
}

bool pool_has_stopped(const struct pool *pool)
{
    return pool->shared->is_cancelled || pool->is_broken;
}

void pool_open(struct pool *pool)
{
    pool->shared = child_shared_memory(sizeof *pool->shared);
    pool->runner->is_cancelled = &pool->shared->is_cancelled;
}

void pool_close(struct pool *pool)
{
    munmap(pool->shared, sizeof *pool->shared);
}

/* Random sets of periodic threads, held to the theory of scheduling. */
#include <math.h>
#include <stdlib.h>

#include "sim/support/memory.h"
#include "tests/support/program.h"
#include "tests/support/scratch.h"

#define SETS      6U
#define MAX_TASKS 5U

/* In microseconds, and in order of priority. */
struct task_set {
    unsigned count;
    double period[MAX_TASKS], work[MAX_TASKS];
};

struct overheads {
    double release;  /* the alarm, and a run of the scheduler */
    double job;      /* its end, and the switches to it and from it */
    double blocking; /* a lower thread that is just ending a job */
};

static struct task_set random_set(unsigned short seed, double utilization)
{
    unsigned short state[3] = {seed, 2026, (unsigned short)(seed * 40503U)};
    struct task_set set = {.count = 2 + seed % (MAX_TASKS - 1)};
    double weights[MAX_TASKS];
    double sum = 0;
    for (unsigned i = 0; i < set.count; i++) {
        set.period[i] = (i ? set.period[i - 1] : 1500) + floor(2000 * erand48(state));
        sum += weights[i] = 0.2 + erand48(state);
    }
    for (unsigned i = 0; i < set.count; i++) {
        set.work[i] = floor(set.period[i] * utilization * weights[i] / sum);
    }
    return set;
}

static cJSON *run_set(const struct task_set *set, const char *scheduler)
{
    struct text json = {0};
    text_printf(&json, "{\"kernel\": {\"scheduler\": \"%s\", \"slice\": \"200ms\"}, \"threads\": [",
                scheduler);
    for (unsigned i = 0; i < set->count; i++) {
        text_printf(&json,
                    "%s{\"name\": \"t%u\", \"priority\": %u, \"period\": \"%.0fus\", \"loop\": "
                    "[{\"work\": \"%.0fus\"}]}",
                    i ? ", " : "", i, i, set->period[i], set->work[i]);
    }
    text_printf(&json, "]}");
    scratch_write("set.json", json.bytes);
    text_free(&json);
    return REPORT(0, "run", "set.json", "--profile", "--duration", "190ms");
}

static struct overheads measure(const cJSON *report)
{
    double entry = json_number(report, "functions.(exception entry and exit).worst_cycles") / 80;
    double scheduling = json_number(report, "functions.SysTick_Handler.worst_cycles") / 80 + entry;
    double ending = json_number(report, "functions.OS_WaitForPeriod.worst_cycles") / 80;
    double alarm = json_number(report, "functions.WideTimer2B_Handler.worst_cycles") / 80 + entry;
    return (struct overheads){alarm + scheduling, ending + scheduling, ending + scheduling};
}

/* Joseph and Pandya's recurrence. Every release costs, also that of a lower thread. */
static double response_bound(const struct task_set *set, unsigned task, struct overheads costs)
{
    double response = 0;
    for (double next = set->work[task]; next > response;) {
        response = next;
        next = set->work[task] + costs.job + costs.blocking;
        for (unsigned i = 0; i < set->count; i++) {
            next += ceil(response / set->period[i]) *
                    (costs.release + (i < task ? set->work[i] + costs.job : 0));
        }
    }
    return response;
}

/* 68 % is under Liu and Layland's bound for any number of threads. */
TEST(worst_responses_lie_between_the_bounds_without_and_with_overheads)
{
    for (unsigned short seed = 1; seed <= SETS; seed++) {
        struct task_set set = random_set(seed, 0.68);
        cJSON *report = run_set(&set, "priority");
        for (unsigned i = 0; i < set.count; i++) {
            char *path = string_format("threads.t%u.response_us.max", i);
            assert_between(json_number(report, path),
                           response_bound(&set, i, (struct overheads){0}),
                           response_bound(&set, i, measure(report)));
            free(path);
        }
        cJSON_Delete(report);
    }
}

TEST(edf_misses_nothing_while_the_work_and_its_overheads_fit)
{
    for (unsigned short seed = 1; seed <= SETS; seed++) {
        struct task_set set = random_set(seed, 0.92);
        cJSON *report = run_set(&set, "edf");
        struct overheads costs = measure(report);
        double utilization = 0;
        for (unsigned i = 0; i < set.count; i++) {
            char *path = string_format("threads.t%u.deadlines_missed", i);
            assert_int_equal(json_number(report, path), 0);
            utilization += (set.work[i] + costs.release + costs.job) / set.period[i];
            free(path);
        }
        assert_between(utilization, 0.92, 1);
        cJSON_Delete(report);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        SCRATCH_TEST(worst_responses_lie_between_the_bounds_without_and_with_overheads),
        SCRATCH_TEST(edf_misses_nothing_while_the_work_and_its_overheads_fit),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

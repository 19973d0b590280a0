/* The observation and the findings, fed with lists of kernel events and no CPU. */
#include "hw_model/boards/launchpad.h"
#include "sim/analysis/findings/findings.h"
#include "tests/support/test.h"

#define MS (HW_TICKS_PER_SECOND / 1000)

enum { NOBODY, HIGH, MIDDLE, LOW };
enum { LEFT = 1, RIGHT };

struct listed_event {
    unsigned ms;
    enum kernel_event_kind kind;
    unsigned thread, mutex;
};

static struct observation observation;
static struct findings *findings;

static bool peek_nothing(struct cpu *cpu, uint32_t address, void *bytes, size_t size)
{
    (void)cpu, (void)address, (void)bytes, (void)size;
    return false;
}

static size_t one_frame(struct cpu *cpu, uint32_t thread, uint32_t *pcs, size_t capacity)
{
    (void)cpu, (void)thread, (void)capacity;
    pcs[0] = 2;
    return 1;
}

static void trace_nothing(struct cpu *cpu, bool on)
{
    (void)cpu, (void)on;
}

static int set_up(void **state)
{
    static const struct scenario scenario;
    static struct cpu cpu = {.pointer_size = 4,
                             .peek = peek_nothing,
                             .backtrace = one_frame,
                             .trace_accesses = trace_nothing};
    struct error error;
    (void)state;
    cpu.board = launchpad_create();
    observation.subject = (struct subject){&scenario, symbols_open("/proc/self/exe", &error), &cpu,
                                           .timing = "instruction"};
    observation.kernel = (struct kernel){.description = &ticklab_kernel, .by_priority = true};
    findings = findings_create(&observation);
    return 0;
}

static int tear_down(void **state)
{
    (void)state;
    findings_destroy(findings);
    string_list_free(&observation.unchecked);
    symbols_close(observation.subject.symbols);
    board_destroy(observation.subject.cpu->board);
    return 0;
}

static void add_threads_and_mutexes(void)
{
    static const char *const threads[] = {[HIGH] = "high", [MIDDLE] = "middle", [LOW] = "low"};
    static const char *const mutexes[] = {[LEFT] = "left", [RIGHT] = "right"};
    for (unsigned i = HIGH; i <= LOW; i++) {
        struct observed_thread *thread = observation_add_thread(&observation, 0);
        memcpy(thread->name, threads[i], strlen(threads[i]));
        observation_apply(&observation,
                          &(struct kernel_event){KERNEL_PRIORITY, i, .thread = thread});
        observation_apply(&observation, &(struct kernel_event){KERNEL_READY, .thread = thread});
    }
    for (unsigned i = LEFT; i <= RIGHT; i++) {
        memcpy(observation_add_sync(&observation, SYNC_MUTEX, 4 * i, 4)->name, mutexes[i],
               strlen(mutexes[i]));
    }
}

/* The running thread is given all the time between two events. Returns the findings. */
static const struct finding *play(const struct listed_event *events, size_t count, unsigned end_ms,
                                  size_t *found)
{
    board_reset(observation.subject.cpu->board);
    observation_reset(&observation);
    findings_start(findings);
    add_threads_and_mutexes();
    for (size_t i = 0; i < count; i++) {
        struct kernel_event event = {events[i].kind, .time = events[i].ms * MS,
                                     .thread = &observation.threads[events[i].thread]};
        event.sync = events[i].mutex ? &observation.syncs[events[i].mutex - 1] : NULL;
        observation.run.thread->on_cpu[USE_WORK] += i > 0 ? event.time - events[i - 1].ms * MS : 0;
        observation_apply(&observation, &event);
    }
    observation_finish(&observation, end_ms * MS);
    findings_finish(findings);
    return findings_all(findings, found);
}

#define TAKES(ms, thread, mutex)                                                                   \
    {ms, KERNEL_WAIT, thread, mutex},                                                              \
    {                                                                                              \
        ms, KERNEL_ACQUIRED, thread, mutex                                                         \
    }
#define BLOCKS(ms, thread, mutex)                                                                  \
    {ms, KERNEL_WAIT, thread, mutex},                                                              \
    {                                                                                              \
        ms, KERNEL_BLOCKED, thread, mutex                                                          \
    }
#define RUNS(ms, thread) {ms, KERNEL_SWITCH, thread, 0}

TEST(time_is_booked_to_the_state_that_a_thread_was_in)
{
    static const struct listed_event events[] = {
        RUNS(0, HIGH), {1, KERNEL_SLEEPS, HIGH, 0}, RUNS(1, MIDDLE), {3, KERNEL_STOPPED, MIDDLE, 0},
        RUNS(3, LOW),  {5, KERNEL_READY, HIGH, 0},  RUNS(6, HIGH),
    };
    size_t found;
    play(events, COUNT_OF(events), 10, &found);
    assert_int_equal(found, 0);
    assert_int_equal(observation.threads[HIGH].in_state[THREAD_SLEEPING], 4 * MS);
    assert_int_equal(observation.threads[HIGH].in_state[THREAD_READY], 1 * MS);
    assert_int_equal(observation.threads[MIDDLE].in_state[THREAD_UNKNOWN], 7 * MS);
    assert_int_equal(observation.threads[LOW].in_state[THREAD_READY], (3 + 4) * MS);
    assert_int_equal(observation.run.switches.count, 3);
}

TEST(a_cycle_of_mutexes_is_a_deadlock_until_one_wait_gives_up)
{
    static const struct listed_event events[] = {
        RUNS(0, LOW),
        TAKES(0, LOW, LEFT),
        RUNS(1, HIGH),
        TAKES(1, HIGH, RIGHT),
        BLOCKS(1, HIGH, LEFT),
        RUNS(1, LOW),
        BLOCKS(2, LOW, RIGHT),
        RUNS(2, MIDDLE),
        {2, KERNEL_READY, HIGH, 0},
        {2, KERNEL_GAVE_UP, HIGH, LEFT},
    };
    size_t found;
    const struct finding *finding = play(events, COUNT_OF(events) - 2, 3, &found);
    assert_int_equal(found, 1);
    assert_string_equal(finding->kind, "deadlock");
    assert_contains(finding->message, "for left, which low holds");
    assert_int_equal(finding->time, 2 * MS);
    play(events, COUNT_OF(events), 3, &found);
    assert_int_equal(found, 0);
}

TEST(an_inversion_follows_the_kernels_order_of_priorities)
{
    static const struct listed_event events[] = {
        RUNS(0, LOW),
        TAKES(0, LOW, LEFT),
        RUNS(1, HIGH),
        BLOCKS(1, HIGH, LEFT),
        RUNS(1, MIDDLE),
        RUNS(6, LOW),
        {7, KERNEL_RELEASED, LOW, LEFT},
        {7, KERNEL_READY, HIGH, 0},
        RUNS(7, HIGH),
        {7, KERNEL_ACQUIRED, HIGH, LEFT},
    };
    size_t found;
    const struct finding *finding = play(events, COUNT_OF(events), 8, &found);
    assert_int_equal(found, 1);
    assert_contains(finding->message, "while middle (priority 2) ran for 5.000 ms");
    observation.kernel.higher_is_urgent = true;
    play(events, COUNT_OF(events), 8, &found);
    observation.kernel.higher_is_urgent = false;
    assert_int_equal(found, 0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(time_is_booked_to_the_state_that_a_thread_was_in),
        cmocka_unit_test(a_cycle_of_mutexes_is_a_deadlock_until_one_wait_gives_up),
        cmocka_unit_test(an_inversion_follows_the_kernels_order_of_priorities),
    };
    return cmocka_run_group_tests(tests, set_up, tear_down);
}

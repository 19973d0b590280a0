/* Skipping a loop whose state repeats changes nothing. Each runs with and without it, since the
 * engine skips nothing while a listener needs every access. */
#include "hw_model/engines/native/native.h"
#include "sim/run/simulation.h"
#include "tests/support/program.h"

/* In the order of the program's table. */
enum loop {
    READS,
    CALLS,
    FLIPS,
    MASKS,
    COUNTS_IN_MEMORY,
    COUNTS_IN_REGISTER,
    COUNTS_ON_STACK,
    COUNTS_BY_VALUE,
    POLLS_FLAG,
    POLLS_COUNTER
};

struct outcome {
    uint64_t hash, end_cycle, masked_at, longest_mask;
    uint32_t passes;
};

struct rig {
    struct scenario *scenario;
    struct program *program;
    struct simulation *simulation;
};

static void hear(void *context, const struct hw_event *event)
{
    struct outcome *outcome = context;
    if (outcome->end_cycle) {
        return;
    }
    if (event->kind == HW_SLEEP) {
        outcome->end_cycle = event->cycle; /* main has returned */
    } else {
        outcome->hash = (outcome->hash ^ event->cycle ^ (uint64_t)event->pc << 32) * 0x100000001B3U;
    }
}

static void hear_mask(void *context, const struct hw_event *event)
{
    struct outcome *outcome = context;
    if (event->value) {
        outcome->masked_at = event->cycle;
    } else if (event->cycle - outcome->masked_at > outcome->longest_mask) {
        outcome->longest_mask = event->cycle - outcome->masked_at;
    }
}

static void hear_access(void *context, const struct hw_event *event)
{
    (void)context;
    (void)event;
}

static uint32_t *variable(const struct simulation *simulation, const char *name)
{
    return (uint32_t *)(uintptr_t)symbols_find(simulation->symbols, name)->address;
}

/* Returns the share of the loop that was skipped. */
static double compare(struct simulation *simulation, enum loop loop, bool hears_every_mask)
{
    struct outcome outcomes[2] = {0};
    uint64_t skipped_before = native_skipped_cycles(simulation->cpu);
    for (size_t skips = 0; skips < 2; skips++) {
        simulation_reset(simulation);
        *variable(simulation, "Chosen") = loop;
        simulation->cpu->forget_loops(simulation->cpu);
        simulation->cpu->trace_accesses(simulation->cpu, !skips);
        if (!skips) {
            board_listen(simulation->board, HW_ACCESS, hear_access, NULL);
            board_listen(simulation->board, HW_REGISTER, hear_access, NULL);
        }
        board_listen(simulation->board, HW_ENTER, hear, &outcomes[skips]);
        board_listen(simulation->board, HW_SLEEP, hear, &outcomes[skips]);
        (hears_every_mask ? board_listen : board_listen_without_repeats)(
            simulation->board, HW_MASK, hear_mask, &outcomes[skips]);
        simulation_run(simulation);
        outcomes[skips].passes = *variable(simulation, "Passes");
    }
    assert_true(outcomes[0].end_cycle > 60000);
    assert_int_equal(outcomes[0].end_cycle, outcomes[1].end_cycle);
    assert_int_equal(outcomes[0].hash, outcomes[1].hash);
    assert_int_equal(outcomes[0].longest_mask, outcomes[1].longest_mask);
    assert_int_equal(outcomes[0].passes, outcomes[1].passes);
    return (double)(native_skipped_cycles(simulation->cpu) - skipped_before) /
           (double)outcomes[0].end_cycle;
}

static int open_at(void **state, const char *level)
{
    static struct rig rig;
    struct error error = {""};
    struct scenario_overrides overrides = {&level, 1, .duration = "12ms"};
    assert_int_equal(putenv((char *)program_cache_setting()), 0);
    rig.scenario = scenario_load(FOLDER "loops.c", &overrides, &error);
    assert_string_equal(rig.scenario ? "" : error.message, "");
    rig.program = program_build(
        rig.scenario, &(struct build_options){.engine = ENGINE_NATIVE, .jobs = 2}, &error);
    assert_string_equal(rig.program ? "" : error.message, "");
    rig.simulation = simulation_open(rig.scenario, rig.program, &error);
    assert_non_null(rig.simulation);
    *state = &rig;
    return 0;
}

static int open_optimised(void **state)
{
    return open_at(state, "optimize=Og");
}

static int open_unoptimised(void **state)
{
    return open_at(state, "optimize=O0");
}

static int close_rig(void **state)
{
    struct rig *rig = *state;
    simulation_close(rig->simulation);
    program_free(rig->program);
    scenario_free(rig->scenario);
    return 0;
}

static double share(void **state, enum loop loop)
{
    return compare(((struct rig *)*state)->simulation, loop, false);
}

static void a_loop_that_waits_for_memory_is_skipped(void **state)
{
    assert_between(share(state, READS), 0.8, 1);
    assert_between(share(state, CALLS), 0.8, 1);
    assert_between(share(state, FLIPS), 0.8, 1);
}

static void a_loop_that_opens_the_mask_is_skipped_only_if_nobody_needs_each_pass(void **state)
{
    assert_between(share(state, MASKS), 0.8, 1);
    assert_between(compare(((struct rig *)*state)->simulation, MASKS, true), 0, 0);
}

static void a_loop_that_counts_is_not_skipped(void **state)
{
    assert_between(share(state, COUNTS_IN_MEMORY), 0, 0);
    assert_between(share(state, COUNTS_IN_REGISTER), 0, 0);
    assert_between(share(state, COUNTS_ON_STACK), 0, 0);
    assert_between(share(state, COUNTS_BY_VALUE), 0, 0);
}

static void polling_a_flag_is_skipped_and_polling_a_counter_is_not(void **state)
{
    assert_between(share(state, POLLS_FLAG), 0.5, 1);
    assert_between(share(state, POLLS_COUNTER), 0, 0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_loop_that_waits_for_memory_is_skipped),
        cmocka_unit_test(a_loop_that_opens_the_mask_is_skipped_only_if_nobody_needs_each_pass),
        cmocka_unit_test(a_loop_that_counts_is_not_skipped),
        cmocka_unit_test(polling_a_flag_is_skipped_and_polling_a_counter_is_not),
    };
    return cmocka_run_group_tests(tests, open_optimised, close_rig) +
           cmocka_run_group_tests(tests, open_unoptimised, close_rig);
}

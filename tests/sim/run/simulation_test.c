/* Pausing, late input and snapshots, on both engines. Two runs are the same if all their events
 * are.
 */
#include "sim/run/gdb/timeline.h"
#include "sim/run/simulation.h"
#include "sim/support/resource.h"
#include "tests/support/program.h"

static const enum engine engines[] = {ENGINE_NATIVE, ENGINE_FIRMWARE};

struct rig {
    struct scenario *scenario;
    struct program *program;
    struct simulation *simulation;
    struct {
        uint64_t hash, count;
        char sent[64];
        size_t sent_count;
    } heard;
};

static void hear(void *context, const struct hw_event *event)
{
    struct rig *rig = context;
    const uint64_t parts[] = {event->kind, event->id, event->value, event->cycle};
    for (size_t i = 0; i < COUNT_OF(parts); i++) {
        rig->heard.hash = (rig->heard.hash ^ parts[i]) * 0x100000001B3U;
    }
    rig->heard.count++;
    if (event->kind == HW_UART_TX && rig->heard.sent_count + 1 < sizeof rig->heard.sent) {
        rig->heard.sent[rig->heard.sent_count++] = (char)event->value;
    }
}

static void start(struct rig *rig)
{
    simulation_reset(rig->simulation);
    memset(&rig->heard, 0, sizeof rig->heard);
    simulation_keep(rig->simulation, &rig->heard, sizeof rig->heard);
    for (enum hw_event_kind kind = 0; kind < HW_EVENT_KIND_COUNT; kind++) {
        board_listen(rig->simulation->board, kind, hear, rig);
    }
}

static void open_rig(struct rig *rig, const char *name, enum engine engine)
{
    assert_int_equal(putenv((char *)program_cache_setting()), 0);
    struct error error = {""};
    char *path = resource_path(name);
    rig->scenario = scenario_load(path, &(struct scenario_overrides){.duration = "12ms"}, &error);
    assert_string_equal(rig->scenario ? "" : error.message, "");
    rig->program =
        program_build(rig->scenario, &(struct build_options){.engine = engine, .jobs = 2}, &error);
    assert_string_equal(rig->program ? "" : error.message, "");
    rig->simulation = simulation_open(rig->scenario, rig->program, &error);
    assert_non_null(rig->simulation);
    free(path);
    start(rig);
}

static void close_rig(struct rig *rig)
{
    simulation_close(rig->simulation);
    program_free(rig->program);
    scenario_free(rig->scenario);
}

static uint64_t finish(struct rig *rig)
{
    simulation_run(rig->simulation);
    assert_true(rig->heard.count > 100);
    return rig->heard.hash;
}

#define BUSY "tests/sim/run/programs/busy.c"

static const char *const programs[] = {"scenarios/figure-3-2.json", BUSY};

TEST(pausing_anywhere_changes_no_event)
{
    for (size_t i = 0; i < COUNT_OF(engines) * COUNT_OF(programs); i++) {
        struct rig rig;
        open_rig(&rig, programs[i / 2], engines[i % 2]);
        uint64_t whole = finish(&rig);
        start(&rig);
        const struct board *board = rig.simulation->board;
        unsigned pauses = 0;
        for (uint64_t goal = 0; simulation_run_until(rig.simulation, goal); pauses++) {
            assert_between(board->cycle, goal, goal + 64); /* a copy of 64 words is one step */
            goal = board->cycle + 1 + pauses % 23;
        }
        assert_true(pauses > 10000);
        assert_true(rig.heard.hash == whole);
        close_rig(&rig);
    }
}

TEST(a_pause_at_a_time_follows_the_clock)
{
    for (size_t i = 0; i < COUNT_OF(engines); i++) {
        struct rig rig;
        open_rig(&rig, BUSY, engines[i]);
        assert_true(simulation_run_until_time(rig.simulation, 2000000));
        assert_int_equal(rig.simulation->board->ticks_per_cycle, 5); /* it began at 16 MHz */
        assert_between(board_time(rig.simulation->board), 2000000, 2000400);
        close_rig(&rig);
    }
}

TEST(each_snapshot_leads_to_the_same_end_in_any_order)
{
    enum { SNAPSHOTS = 7, APART_CYCLES = 130003 };
    for (size_t i = 0; i < COUNT_OF(engines) * COUNT_OF(programs); i++) {
        struct rig rig;
        open_rig(&rig, programs[i / 2], engines[i % 2]);
        struct simulation_snapshot *snapshots[SNAPSHOTS];
        for (uint64_t n = 0; n < SNAPSHOTS; n++) {
            snapshots[n] = simulation_save(rig.simulation); /* the first is of the reset */
            assert_true(simulation_run_until(rig.simulation, (n + 1) * APART_CYCLES));
        }
        uint64_t whole = finish(&rig);
        for (unsigned n = 0; n < SNAPSHOTS; n++) {
            simulation_restore(rig.simulation, snapshots[n * 3 % SNAPSHOTS]);
            assert_true(finish(&rig) == whole);
            simulation_snapshot_free(snapshots[n * 3 % SNAPSHOTS]);
        }
        close_rig(&rig);
    }
}

static void type(struct rig *rig, const char *text)
{
    simulation_add_input(rig->simulation, simulation_uart_input(text, strlen(text)));
}

TEST(input_in_a_pause_is_logged_so_that_the_run_repeats)
{
    for (size_t i = 0; i < COUNT_OF(engines); i++) {
        struct rig rig;
        open_rig(&rig, BUSY, engines[i]);
        simulation_run_until(rig.simulation, 200001);
        type(&rig, "ab");
        simulation_run_until(rig.simulation, 400007);
        struct simulation_snapshot *fork = simulation_save(rig.simulation);
        type(&rig, "lost");
        (void)finish(&rig);
        assert_string_equal(rig.heard.sent, "ABLOST");

        simulation_restore(rig.simulation, fork);
        simulation_snapshot_free(fork);
        type(&rig, "cd");
        uint64_t live = finish(&rig);
        assert_string_equal(rig.heard.sent, "ABCD");

        const struct simulation_input *log = rig.simulation->log;
        assert_null(log->earlier->earlier);
        struct input inputs[] = {log->earlier->input, log->input};
        assert_memory_equal(inputs[0].text, "ab", 2);
        assert_memory_equal(inputs[1].text, "cd", 2);
        inputs[0].text = "ab"; /* the reset forgets the log's own copies */
        inputs[1].text = "cd";
        rig.scenario->inputs = inputs;
        rig.scenario->input_count = COUNT_OF(inputs);
        start(&rig);
        assert_true(finish(&rig) == live);
        close_rig(&rig);
    }
}

static bool never(void *context)
{
    (void)context;
    return false;
}

static uint64_t hash_registers(struct cpu *cpu)
{
    uint64_t hash = cpu->board->cycle;
    for (enum cpu_register which = 0; which <= CPU_CONTROL; which++) {
        hash = (hash ^ cpu->debug->get(cpu, which)) * 0x100000001B3U;
    }
    return hash;
}

/* The run is long enough for its checkpoints to be thinned. The steps pass sleeps, interrupts and
 * switches, and the first of them lead back to reset. */
TEST(steps_back_retrace_the_steps_forwards)
{
    enum { STEPS = 1500 };
    static const uint64_t starts[] = {0, 262000, 700001, 170000003};
    static struct timeline timeline = {.is_interrupted = never};
    struct rig rig;
    open_rig(&rig, BUSY, ENGINE_FIRMWARE);
    board_set_end(rig.simulation->board, HW_TICKS_PER_SECOND * 22 / 10);
    timeline.simulation = rig.simulation;
    timeline_open(&timeline);
    assert_int_equal(timeline_continue(&timeline).cause, TIMELINE_AT_END);
    assert_between(timeline.count, 300, 400); /* 176 million cycles, one in each 2^19 */
    for (size_t i = 0; i < COUNT_OF(starts); i++) {
        uint64_t hashes[STEPS];
        timeline_go_to_cycle(&timeline, starts[i]);
        for (unsigned step = 0; step < STEPS; step++) {
            hashes[step] = hash_registers(rig.simulation->cpu);
            assert_int_equal(timeline_step(&timeline).cause, TIMELINE_ARRIVED);
        }
        for (unsigned step = STEPS; step-- > (i > 0);) { /* a start may lie within a sleep */
            assert_int_equal(timeline_step_back(&timeline).cause, TIMELINE_ARRIVED);
            assert_true(hash_registers(rig.simulation->cpu) == hashes[step]);
        }
        assert_int_equal(timeline_step_back(&timeline).cause == TIMELINE_AT_START, i == 0);
    }
    timeline_close(&timeline);
    close_rig(&rig);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(pausing_anywhere_changes_no_event),
        cmocka_unit_test(a_pause_at_a_time_follows_the_clock),
        cmocka_unit_test(each_snapshot_leads_to_the_same_end_in_any_order),
        cmocka_unit_test(input_in_a_pause_is_logged_so_that_the_run_repeats),
        cmocka_unit_test(steps_back_retrace_the_steps_forwards),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

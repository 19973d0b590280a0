/* The playing of timed pin inputs. Text and analog values are tested with the UART and the ADC. */
#include "tests/hw_model/rig.h"

#define PB0 HW_PIN_OF('B', 0)

static void assert_edges(const struct rig *rig, const uint64_t *times_us, size_t count)
{
    assert_int_equal(count_events(rig, HW_PIN), count);
    for (size_t i = 0; i < count; i++) {
        assert_int_equal(nth_event(rig, HW_PIN, i)->time, US(times_us[i]));
        assert_int_equal(nth_event(rig, HW_PIN, i)->value, (i + 1) % 2);
    }
}

RIG_TEST(inputs_play_by_time_and_then_in_the_order_given)
{
    const struct input inputs[] = {
        {.time = US(30), .pin = PB0, .drive = PIN_HIGH},
        {.time = US(20), .pin = PB0, .drive = PIN_LOW},
        {.time = US(30), .pin = PB0, .drive = PIN_RELEASED},
        {.time = 0, .pin = PB0, .drive = PIN_HIGH},
    };
    assert_true(board_set_inputs(rig->board, inputs, 4));
    pass(rig, 10000);
    assert_edges(rig, (const uint64_t[]){0, 20, 30, 30}, 4);
}

RIG_TEST(a_pulse_repeats_as_often_as_asked)
{
    const struct input pulses = {.time = US(5),
                                 .period = US(100),
                                 .count = 3,
                                 .duration = US(10),
                                 .pin = PB0,
                                 .drive = PIN_HIGH};
    assert_true(board_set_inputs(rig->board, &pulses, 1));
    pass(rig, 100000);
    assert_edges(rig, (const uint64_t[]){5, 15, 105, 115, 205, 215}, 6);
}

RIG_TEST(an_input_keeps_its_time_when_the_clock_changes)
{
    const struct input rise = {.time = US(500), .pin = PB0, .drive = PIN_HIGH};
    assert_true(board_set_inputs(rig->board, &rise, 1));
    use_pll(rig, 5);
    pass(rig, 100000);
    assert_edges(rig, (const uint64_t[]){500}, 1);
}

RIG_TEST(a_reset_forgets_the_inputs)
{
    const struct input rise = {.time = US(5), .pin = PB0, .drive = PIN_HIGH};
    assert_true(board_set_inputs(rig->board, &rise, 1));
    rig_reset(rig);
    pass(rig, 10000);
    assert_int_equal(rig->event_count, 0);
}

RIG_TEST(an_added_input_takes_the_room_of_one_that_has_finished)
{
    size_t sizes[2];
    for (int round = 0; round < 2; round++) {
        for (int i = 0; i < 50; i++) {
            assert_true(board_add_input(
                rig->board, &(struct input){.pin = PB0, .drive = PIN_HIGH, .duration = US(1)}));
            pass(rig, 32);
        }
        struct board_snapshot *snapshot = board_save(rig->board);
        sizes[round] = board_snapshot_size(snapshot);
        free(snapshot);
    }
    assert_int_equal(count_events(rig, HW_PIN), 200);
    assert_int_equal(sizes[0], sizes[1]);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        RIGGED(inputs_play_by_time_and_then_in_the_order_given),
        RIGGED(a_pulse_repeats_as_often_as_asked),
        RIGGED(an_input_keeps_its_time_when_the_clock_changes),
        RIGGED(an_added_input_takes_the_room_of_one_that_has_finished),
        RIGGED(a_reset_forgets_the_inputs),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

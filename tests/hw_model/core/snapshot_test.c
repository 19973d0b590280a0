/* The board as one value, and inputs that depend only on their seeds. */
#include <math.h>

#include "hw_model/core/ports.h"
#include "tests/hw_model/rig.h"

static const struct input press = {
    INPUT_PIN,         US(100),  .duration = US(500), .pin = HW_PIN_OF('F', 4), .drive = PIN_LOW,
    .bounce = US(100), .seed = 1};

static void pull_up_switch(struct rig *rig)
{
    put(rig, open_port(rig, 'F') + GPIO_PUR, 0x10);
    rig->event_count = 0;
}

RIG_TEST(a_press_bounces_at_both_ends_and_then_settles)
{
    pull_up_switch(rig);
    assert_true(board_set_inputs(rig->board, &press, 1));
    pass(rig, 16000);
    assert_int_equal(count_events(rig, HW_PIN), 10);
    for (size_t i = 0; i < 10; i++) {
        assert_int_equal(nth_event(rig, HW_PIN, i)->value, i % 2);
        assert_between(nth_event(rig, HW_PIN, i)->time, US(i < 5 ? 100 : 600),
                       US(i < 5 ? 200 : 700) + 25);
    }
}

RIG_TEST(a_restored_board_does_the_same_again_without_what_was_added_later)
{
    uint64_t sums[2] = {0};
    pull_up_switch(rig);
    put(rig, STRELOAD, 2999);
    put(rig, STCTRL, 7);
    assert_true(board_add_input(rig->board, &press));
    pass(rig, 2000);
    struct board_snapshot *snapshot = board_save(rig->board);
    assert_non_null(snapshot);
    assert_between(board_snapshot_size(snapshot), 1, 65536);
    for (int run = 0; run < 2; run++) {
        rig->event_count = 0;
        pass(rig, 20000);
        for (size_t i = 0; i < rig->event_count; i++) {
            sums[run] = 31 * sums[run] + rig->events[i].cycle + rig->events[i].kind;
        }
        assert_true(board_add_input(rig->board, &press));
        board_restore(rig->board, snapshot);
    }
    assert_true(rig->event_count > 5 && sums[0] == sums[1]);
    free(snapshot);
}

RIG_TEST(noise_has_the_deviation_that_was_asked_for)
{
    const int count = 10000;
    assert_true(board_add_input(
        rig->board, &(struct input){INPUT_ANALOG, .channel = "AIN0", .value = 1000, .noise = 20}));
    double sum = 0;
    double squares = 0;
    for (int i = 0; i < count; i++) {
        pass(rig, 16);
        double error = analog_port_value(rig->board, analog_port_find(rig->board, "AIN0")) - 1000;
        sum += error;
        squares += error * error;
    }
    assert_between(sum / count, -0.8, 0.8); /* four standard errors */
    assert_between(sqrt(squares / count), 19.4, 20.6);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        RIGGED(a_press_bounces_at_both_ends_and_then_settles),
        RIGGED(a_restored_board_does_the_same_again_without_what_was_added_later),
        RIGGED(noise_has_the_deviation_that_was_asked_for),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

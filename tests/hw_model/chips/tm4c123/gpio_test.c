/* GPIO ports and the pins behind them. */
#include "tests/hw_model/rig.h"

enum { IS = 0x404, IBE = 0x408, IEV = 0x40C, RIS = 0x414, MIS = 0x418, ICR = 0x41C };
enum { ODR = 0x50C, PDR = 0x514, LOCK = 0x520, CR = 0x524 };

#define PORTF_AHB 0x4005D000U
#define SW1       HW_PIN_OF('F', 4)

static void set_up_leds(struct rig *rig, uint32_t base)
{
    put(rig, RCGCGPIO, 0x20);
    put(rig, base + GPIO_DIR, 0x0E);
    put(rig, base + GPIO_DEN, 0x1E);
}

/* SW1 is down from cycle 160 to cycle 320. */
static void set_up_switch(struct rig *rig, uint32_t is, uint32_t ibe, uint32_t iev)
{
    static const struct input press = {
        .kind = INPUT_PIN, .time = US(10), .duration = US(10), .pin = SW1, .drive = PIN_LOW};
    assert_true(board_set_inputs(rig->board, &press, 1));
    set_up_leds(rig, PORTF);
    put(rig, PORTF + GPIO_PUR, 0x10);
    put(rig, PORTF + IS, is << 4);
    put(rig, PORTF + IBE, ibe << 4);
    put(rig, PORTF + IEV, iev << 4);
    put(rig, PORTF + ICR, 0x10);
    put(rig, PORTF + GPIO_IM, 0x10);
    enable_irq(rig, 30, 0);
}

static void serve(struct rig *rig)
{
    board_enter(rig->board, IRQ(30), BOARD_ENTRY_CYCLES);
    put(rig, PORTF + ICR, 0x10);
    board_deactivate(rig->board, IRQ(30));
}

RIG_TEST(the_address_masks_the_data)
{
    set_up_leds(rig, PORTF);
    put(rig, PORTF + GPIO_DATA, 0x0A);
    put(rig, PORTF + 0x10, 0xFF);
    put(rig, PORTF + 0x08, 0);
    put(rig, PORTF, 0xFF);
    assert_int_equal(get(rig, PORTF + GPIO_DATA), 0x0C);
    assert_int_equal(get(rig, PORTF + 0x20), 0x08);
    assert_int_equal(get(rig, PORTF), 0);
}

RIG_TEST(only_a_change_of_level_is_an_event)
{
    set_up_leds(rig, PORTF);
    put(rig, PORTF + 0x10, 4);
    pass(rig, 7);
    put(rig, PORTF + 0x10, 4);
    put(rig, PORTF + 0x10, 0);
    assert_int_equal(count_events(rig, HW_PIN), 2);
    const struct hw_event *fall = nth_event(rig, HW_PIN, 1);
    assert_int_equal(fall->id, HW_PIN_OF('F', 2));
    assert_int_equal(fall->value, 0);
    assert_int_equal(fall->cycle, 7);
}

RIG_TEST(a_pin_drives_only_as_a_digital_output)
{
    put(rig, RCGCGPIO, 0x20);
    put(rig, PORTF + GPIO_DATA, 0x08);
    put(rig, PORTF + GPIO_DIR, 0x0E);
    put(rig, PORTF + 0x08, 0x02);
    assert_int_equal(count_events(rig, HW_PIN), 0);
    put(rig, PORTF + GPIO_DEN, 0x0E);
    assert_int_equal(count_events(rig, HW_PIN), 1);
    assert_int_equal(nth_event(rig, HW_PIN, 0)->id, HW_PIN_OF('F', 1));
}

RIG_TEST(an_open_drain_rises_only_through_a_pull_up)
{
    set_up_leds(rig, PORTF);
    put(rig, PORTF + ODR, 0x02);
    put(rig, PORTF + GPIO_DATA, 0x02);
    assert_int_equal(count_events(rig, HW_PIN), 0);
    put(rig, PORTF + GPIO_PUR, 0x02);
    assert_int_equal(nth_event(rig, HW_PIN, 0)->value, 1);
}

RIG_TEST(only_the_chosen_aperture_answers)
{
    put(rig, RCGCGPIO, 0x20);
    assert_true(board_read(rig->board, PORTF_AHB, 4).fault);
    put(rig, SYSCTL + 0x6C, 0x20);
    set_up_leds(rig, PORTF_AHB);
    put(rig, PORTF_AHB + 0x08, 2);
    assert_int_equal(count_events(rig, HW_PIN), 1);
    assert_true(board_read(rig->board, PORTF, 4).fault);
    assert_contains(rig->problem, "GPIOHBCTL");
}

RIG_TEST(pf0_keeps_its_settings_until_it_is_unlocked)
{
    put(rig, RCGCGPIO, 0x20);
    put(rig, PORTF + CR, 0xFF);
    put(rig, PORTF + GPIO_PUR, 0x11);
    put(rig, PORTF + GPIO_DEN, 0x11);
    assert_int_equal(get(rig, PORTF + LOCK), 1);
    assert_int_equal(get(rig, PORTF + GPIO_DATA), 0x10);
    assert_contains(rig->problem, "locked");
    put(rig, PORTF + LOCK, 0x4C4F434B);
    put(rig, PORTF + CR, 0x01);
    put(rig, PORTF + GPIO_PUR, 0x11);
    put(rig, PORTF + GPIO_DEN, 0x11);
    assert_int_equal(get(rig, PORTF + LOCK), 0);
    assert_int_equal(get(rig, PORTF + GPIO_DATA), 0x11);
}

RIG_TEST(the_debuggers_pins_survive_a_whole_port_write)
{
    put(rig, RCGCGPIO, 0x04);
    put(rig, 0x40006000 + GPIO_AFSEL, 0);
    assert_int_equal(get(rig, 0x40006000 + GPIO_AFSEL), 0x0F);
    assert_int_equal(rig->event_count, 0);
}

RIG_TEST(a_pull_down_replaces_a_pull_up)
{
    set_up_leds(rig, PORTF);
    put(rig, PORTF + GPIO_PUR, 0x10);
    put(rig, PORTF + PDR, 0x10);
    assert_int_equal(get(rig, PORTF + GPIO_PUR), 0);
    assert_int_equal(get(rig, PORTF + GPIO_DATA), 0);
}

RIG_TEST(a_falling_edge_latches_until_it_is_cleared)
{
    set_up_switch(rig, 0, 0, 0);
    assert_int_equal(sleep_until_due(rig), 160);
    pass(rig, 1000);
    assert_int_equal(get(rig, PORTF + MIS), 0x10);
    serve(rig);
    assert_int_equal(rig->board->due, 0);
    assert_false(board_exception_armed(rig->board, IRQ(30)));
}

RIG_TEST(a_rising_edge_is_the_release)
{
    set_up_switch(rig, 0, 0, 1);
    assert_int_equal(sleep_until_due(rig), 320);
}

RIG_TEST(both_edges_override_the_event_bit)
{
    set_up_switch(rig, 0, 1, 1);
    assert_int_equal(sleep_until_due(rig), 160);
    serve(rig);
    assert_int_equal(sleep_until_due(rig), 160);
}

RIG_TEST(a_level_flag_follows_its_pin)
{
    set_up_switch(rig, 1, 0, 0);
    assert_int_equal(sleep_until_due(rig), 160);
    serve(rig);
    assert_int_equal(rig->board->due, IRQ(30));
    pass(rig, 160);
    assert_int_equal(get(rig, PORTF + RIS), 0);
}

RIG_TEST(a_masked_edge_still_latches)
{
    set_up_switch(rig, 0, 0, 0);
    put(rig, PORTF + GPIO_IM, 0);
    pass(rig, 1000);
    assert_int_equal(get(rig, PORTF + RIS), 0x10);
    assert_int_equal(rig->board->due, 0);
}

RIG_TEST(an_output_can_interrupt_its_own_port)
{
    set_up_leds(rig, PORTF);
    put(rig, PORTF + IEV, 0x02);
    put(rig, PORTF + GPIO_IM, 0x02);
    enable_irq(rig, 30, 0);
    put(rig, PORTF + 0x08, 2);
    assert_int_equal(rig->board->due, IRQ(30));
}

RIG_TEST(firing_brings_the_next_press_forward)
{
    set_up_switch(rig, 0, 0, 0);
    board_exception_fire(rig->board, IRQ(30));
    assert_int_equal(rig->board->due, IRQ(30));
    serve(rig);
    pass(rig, 1000);
    assert_int_equal(rig->board->due, 0);
    assert_int_equal(get(rig, PORTF + GPIO_DATA), 0x10);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        RIGGED(the_address_masks_the_data),
        RIGGED(only_a_change_of_level_is_an_event),
        RIGGED(a_pin_drives_only_as_a_digital_output),
        RIGGED(an_open_drain_rises_only_through_a_pull_up),
        RIGGED(only_the_chosen_aperture_answers),
        RIGGED(pf0_keeps_its_settings_until_it_is_unlocked),
        RIGGED(the_debuggers_pins_survive_a_whole_port_write),
        RIGGED(a_pull_down_replaces_a_pull_up),
        RIGGED(a_falling_edge_latches_until_it_is_cleared),
        RIGGED(a_rising_edge_is_the_release),
        RIGGED(both_edges_override_the_event_bit),
        RIGGED(a_level_flag_follows_its_pin),
        RIGGED(a_masked_edge_still_latches),
        RIGGED(an_output_can_interrupt_its_own_port),
        RIGGED(firing_brings_the_next_press_forward),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

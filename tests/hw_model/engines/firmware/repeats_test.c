/* Skipping a loop whose state repeats changes nothing: each program runs with and without it. */
#include "tests/hw_model/engines/firmware/rig.h"

#define NOTE_ALL   "note r0; note r1; note r2; note r3; mrs r0, apsr; note r0\n"
#define MOST_NOTES 200

/* The handler notes where it has interrupted, and lets the loop go at its fifth turn. */
#define RELEASER                                                                                   \
    "fn systick; ldr r0, [sp, #24]; note r0; ldr r0, [sp, #28]; note r0; set r0, (DATA + 4)\n"     \
    "  ldr r1, [r0]; adds r1, #1; str r1, [r0]; cmp r1, #5; it eq; streq r1, [r0, #-4]; bx lr\n"

/* Returns the share of the run that was skipped. */
static double compare(struct rig *rig, const char *source, bool hears_masks)
{
    struct hw_event notes[2][MOST_NOTES];
    size_t counts[2];
    uint64_t ends[2];
    for (size_t skips = 0; skips < 2; skips++) {
        rig->options.executes_repeats = !skips;
        rig_load(rig, source);
        rig->board->listeners[HW_REGISTER].count = 0;
        rig->board->listeners[HW_MASK].count *= hears_masks;
        rig_go(rig);
        assert_true(rig->done);
        assert_in_range(rig->notes.count, 1, MOST_NOTES);
        counts[skips] = rig->notes.count + rig->events.count;
        ends[skips] = rig->board->cycle;
        memcpy(notes[skips], rig->notes.items, rig->notes.count * sizeof notes[0][0]);
    }
    assert_int_equal(counts[0], counts[1]);
    assert_int_equal(ends[0], ends[1]);
    for (size_t i = 0; i < rig->notes.count; i++) {
        assert_int_equal(notes[0][i].cycle, notes[1][i].cycle);
        assert_int_equal(notes[0][i].value, notes[1][i].value);
    }
    return (double)firmware_engine_skipped_cycles(rig->cpu) / (double)ends[1];
}

static double compare_loop(struct rig *rig, const char *pass, bool hears_masks)
{
    char *source = string_format(RELEASER "fn peek; push {r4, lr}; ldr r1, [r2]; pop {r4, pc}\n"
                                          "fn main; start_systick 20011; set r2, DATA\n"
                                          "1: %s; cmp r1, #0; beq 1b\n" NOTE_ALL "done",
                                 pass);
    double share = compare(rig, source, hears_masks);
    free(source);
    return share;
}

RIG_TEST(a_loop_that_waits_for_memory_is_skipped)
{
    assert_between(compare_loop(rig, "ldr r1, [r2]", true), 0.95, 1);
    assert_between(compare_loop(rig, "bl peek", true), 0.9, 1);
    assert_between(compare_loop(rig, "eor r3, #1; str r3, [r2, #8]; ldr r1, [r2]", true), 0.9, 1);
    assert_between(compare_loop(rig, "ldrex r1, [r2]; cmp r1, #0; it eq; clrexeq", true), 0.9, 1);
}

RIG_TEST(a_loop_that_counts_is_not)
{
    assert_between(compare_loop(rig, "adds r3, #1; ldr r1, [r2]", true), 0, 0);
    assert_between(
        compare_loop(rig, "ldr r1, [r2, #8]; adds r1, #1; str r1, [r2, #8]; ldr r1, [r2]", true), 0,
        0);
}

RIG_TEST(a_loop_that_opens_the_mask_is_skipped_only_if_nobody_needs_each_pass)
{
    const char *pass = "cpsid i; ldr r1, [r2]; cpsie i; nop";
    assert_between(compare_loop(rig, pass, false), 0.9, 1);
    assert_between(compare_loop(rig, pass, true), 0, 0);
}

RIG_TEST(polling_a_flag_that_no_alarm_sets_ends_at_the_same_cycle)
{
    static const char *const setups[][2] = {
        {"poke STRELOAD, 30010; poke STCTRL, 5; set r2, STCTRL; mov r3, #0x10000", ""},
        {"poke STRELOAD, 7000; poke STCTRL, 1; set r2, STCTRL; mov r3, #0x10000", ""},
        {"poke 0x400FE604, 1; poke 0x40030004, 2; poke 0x40030028, 30010; poke 0x4003000C, 1\n"
         "set r2, 0x4003001C; movs r3, #1",
         "str r3, [r2, #8]"},
        {"poke 0x400FE604, 1; poke 0x40030004, 2; poke 0x40030028, 30010; poke 0x40030018, 1\n"
         "poke 0x4003000C, 1; set r2, 0x40030020; movs r3, #1",
         "str r3, [r2, #4]"},
        {"cpsid i; start_systick 30011; set r2, ICSR; mov r3, #1 << 26", "poke ICSR, (1 << 25)"},
        {"poke 0x400FE604, 1; poke 0x40030004, 2; poke 0x40030028, 30010; poke 0x40030018, 1\n"
         "poke 0x4003000C, 1; set r2, ISPR; mov r3, #1 << 19",
         "poke 0x40030024, 1; str r3, [r2, #0x80]"},
    };
    for (size_t i = 0; i < COUNT_OF(setups); i++) {
        char *source =
            string_format("fn main; %s\n"
                          ".rept 7; 1: ldr r1, [r2]; tst r1, r3; beq 1b; note r1; %s; .endr\n"
                          "done",
                          setups[i][0], setups[i][1]);
        assert_between(compare(rig, source, true), 0.9, 1);
        free(source);
    }
}

RIG_TEST(polling_a_counter_is_not_skipped_even_where_the_registers_repeat)
{
    assert_between(compare(rig,
                           "fn main; poke STRELOAD, 0x1FFFF; poke STCTRL, 5; set r2, (STCTRL + 8)\n"
                           "1: ldr r1, [r2]; ands r1, #0x10000; bne 1b\n" NOTE_ALL "done",
                           true),
                   0, 0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        RIG(a_loop_that_waits_for_memory_is_skipped),
        RIG(a_loop_that_counts_is_not),
        RIG(a_loop_that_opens_the_mask_is_skipped_only_if_nobody_needs_each_pass),
        RIG(polling_a_flag_that_no_alarm_sets_ends_at_the_same_cycle),
        RIG(polling_a_counter_is_not_skipped_even_where_the_registers_repeat),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

/* What observers can ask of the engine: probes, watches, accesses, backtraces and memory. */
#include "tests/hw_model/engines/firmware/rig.h"

/* Probes the functions named by single letters, with the letter as the id. */
static void run_probed(struct rig *rig, const char *letters, const char *source)
{
    rig_load(rig, source);
    for (const char *letter = letters; *letter; letter++) {
        rig->cpu->probe(rig->cpu, rig_address(rig, (char[]){*letter, 0}), (uint32_t)*letter);
    }
    rig_go(rig);
    assert_true(rig->done);
}

/* `story` has a small letter for each call, and a capital for each return. */
static void check_story(const struct rig *rig, const char *story)
{
    char seen[32] = "";
    for (size_t i = 0, length = 0; i < rig->events.count && length + 1 < sizeof seen; i++) {
        const struct hw_event *event = &rig->events.items[i].event;
        if (event->kind == HW_CALL || event->kind == HW_RETURN) {
            seen[length++] = (char)(event->kind == HW_CALL ? event->id : event->id - 'a' + 'A');
        }
    }
    assert_string_equal(seen, story);
}

RIG_TEST(a_probe_gives_arguments_result_and_the_first_cycle_of_each_end)
{
    run_probed(rig, "f",
               "fn f; push {r4, lr}; adds r0, r3; pop {r4, pc}\n"
               "fn main; movs r0, #1; movs r1, #2; movs r2, #3; movs r3, #4; bl f; done");
    const uint32_t args[] = {1, 2, 3, 4};
    assert_memory_equal(rig_record(rig, HW_CALL, 0)->args, args, sizeof args);
    assert_int_equal(rig_event(rig, HW_CALL, 0)->cycle, 4 + 2);
    assert_int_equal(rig_event(rig, HW_RETURN, 0)->cycle, 4 + 2 + 3 + 1);
    assert_int_equal(rig_event(rig, HW_RETURN, 0)->value, 5);
}

RIG_TEST(a_tail_call_returns_for_both_functions)
{
    run_probed(rig, "fg", "fn g; bx lr\n fn f; b g\n fn main; bl f; bl g; done");
    check_story(rig, "fgGFgG");
}

RIG_TEST(a_loop_to_the_first_instruction_is_no_call_but_recursion_is)
{
    run_probed(rig, "fg",
               "fn f; subs r0, #1; bne f; bx lr\n"
               "fn g; push {lr}; subs r0, #1; it ne; blne g; pop {r3}; bx r3\n"
               "fn main; movs r0, #3; bl f; movs r0, #3; bl g; done");
    check_story(rig, "fFgggGGG");
}

RIG_TEST(a_handler_returns_by_ending_its_exception)
{
    run_probed(rig, "fh", "fn svcall; fn h; bx lr\n fn f; svc 0; bx lr\n fn main; bl f; done");
    check_story(rig, "fhHF");
}

RIG_TEST(a_backtrace_has_an_address_within_each_call)
{
    run_probed(rig, "g",
               "fn g; bx lr\n fn f; push {lr}; bl g; fn in_f; pop {pc}\n"
               "fn main; set r0, f; blx r0; fn in_main; done");
    const struct rig_event *call = rig_record(rig, HW_CALL, 0);
    assert_int_equal(call->backtrace_length, 3);
    assert_int_equal(call->backtrace[0], rig_address(rig, "g"));
    assert_in_range(rig_address(rig, "in_f") - call->backtrace[1], 1, 4);
    assert_in_range(rig_address(rig, "in_main") - call->backtrace[2], 1, 2);
}

RIG_TEST(the_boards_own_events_and_the_end_find_the_instruction_in_progress)
{
    rig_run(rig, "fn main; cpsid i; start_systick 8000000; fn idle; b .");
    assert_int_equal(rig_record(rig, HW_PEND, 0)->backtrace[0], rig_address(rig, "idle"));
    assert_int_equal(rig->board->pc, rig_address(rig, "idle"));
}

RIG_TEST(a_watch_sees_every_kind_of_access_to_its_word_and_no_other)
{
    rig_load(rig, "fn main; set r0, DATA; movs r1, #1; movs r2, #2; movs r3, #4\n"
                  "  str r1, [r0]; str r1, [r0, #8]; ldr r4, [r0]\n"
                  "  strb r2, [r0, #5]; stm r0, {r1, r2}; str r2, [r0, #3]\n"
                  "  ldr r4, [r0, r3]; ldm r0, {r4, r5}; ldrex r4, [r0, #4]; done");
    rig->cpu->watch(rig->cpu, RIG_DATA + 4, CPU_WATCH_READ | CPU_WATCH_WRITE);
    rig_go(rig);
    assert_int_equal(rig_count(rig, HW_READ), 3);
    assert_int_equal(rig_count(rig, HW_WRITE), 3);
    assert_int_equal(rig_event(rig, HW_WRITE, 0)->value, 0x200);
    assert_int_equal(rig_event(rig, HW_WRITE, 1)->value, 2);
    assert_int_equal(rig_event(rig, HW_WRITE, 2)->value, 0);
}

RIG_TEST(the_bit_band_reaches_single_bits_of_sram)
{
    rig_run(rig, ".equ BITS, 0x22000000 + 32 * 0x100\n"
                 "fn main; poke DATA, 0xF; poke (BITS + 4 * 9), 1; poke (BITS + 4), 2\n"
                 "  note_word DATA; note_word (BITS + 4 * 9); note_word (BITS + 4); done");
    assert_notes(rig, 0x20D, 1, 0);
}

RIG_TEST(traced_accesses_leave_out_the_stack)
{
    rig_load(rig, "fn main; set r0, DATA; push {r0, r7}; mov r7, sp; ldr r1, [r7]\n"
                  "  ldrh r1, [r0]; str r1, [r0, #4]; wfi");
    rig->cpu->trace_accesses(rig->cpu, true);
    rig_go(rig);
    assert_int_equal(rig_count(rig, HW_ACCESS), 2);
    const struct hw_event *read = rig_event(rig, HW_ACCESS, 0);
    const struct hw_event *write = rig_event(rig, HW_ACCESS, 1);
    assert_true(read->address == RIG_DATA && read->id == 2 && read->value == 0);
    assert_true(write->address == RIG_DATA + 4 && write->id == 4 && write->value == 1);
}

RIG_TEST(peek_reads_flash_and_sram_and_nothing_else)
{
    rig_run(rig, "fn main; poke DATA, 42; done");
    uint32_t word = 0;
    assert_true(rig->cpu->peek(rig->cpu, RIG_DATA, &word, 4) && word == 42);
    assert_true(rig->cpu->peek(rig->cpu, 0, &word, 4) && word == RIG_MAIN_STACK);
    assert_false(rig->cpu->peek(rig->cpu, RIG_MAIN_STACK - 2, &word, 4));
    assert_false(rig->cpu->peek(rig->cpu, 0xE000E010, &word, 4));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        RIG(a_probe_gives_arguments_result_and_the_first_cycle_of_each_end),
        RIG(a_tail_call_returns_for_both_functions),
        RIG(a_loop_to_the_first_instruction_is_no_call_but_recursion_is),
        RIG(a_handler_returns_by_ending_its_exception),
        RIG(a_backtrace_has_an_address_within_each_call),
        RIG(the_boards_own_events_and_the_end_find_the_instruction_in_progress),
        RIG(a_watch_sees_every_kind_of_access_to_its_word_and_no_other),
        RIG(the_bit_band_reaches_single_bits_of_sram),
        RIG(traced_accesses_leave_out_the_stack),
        RIG(peek_reads_flash_and_sram_and_nothing_else),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

/* Threads are recognised in kernels of several designs, none of which the engine knows. */
#include "tests/hw_model/engines/firmware/rig.h"

/* Both switchers swap the stack pointer with the one kept at DATA. */
#define MSP_SWITCHER                                                                               \
    "fn pendsv; push {r4-r11}; set r0, DATA; ldr r1, [r0]; str sp, [r0]; mov sp, r1\n"             \
    "  pop {r4-r11}; bx lr\n"
#define PSP_SWITCHER                                                                               \
    "fn pendsv; push {r0-r3}; pop {r0-r3}; mrs r2, psp; stmdb r2!, {r4-r11}\n"                     \
    "  set r0, DATA; ldr r1, [r0]; str r2, [r0]; ldm r1!, {r4-r11}; msr psp, r1; bx lr\n"

#define YIELD  "poke ICSR, PENDSVSET; "
#define FRAMES "frame STACK_A, a; frame STACK_B, b; poke DATA, (STACK_B - 64)\n"
#define LAUNCH_BY_JUMP                                                                             \
    "set r0, (STACK_A - 64); mov sp, r0; pop {r4-r11}; pop {r0-r3, r12, lr}; pop {r1, r2}\n"       \
    "cpsie i; bx r1\n"
#define TWO_THREADS                                                                                \
    "fn a; " YIELD "push {r0-r3}; " YIELD "done\n"                                                 \
    "fn b; " YIELD YIELD "b .\n"

static void check_thread(const struct rig *rig, uint32_t id, const char *entry, uint32_t top)
{
    const struct hw_event *event = rig_event(rig, HW_THREAD, id - 1);
    assert_int_equal(event->id, id);
    assert_int_equal(event->pc, rig_address(rig, entry));
    assert_int_equal(event->address, top);
}

/* `order` has a digit for each switch. */
static void check_switches(const struct rig *rig, const char *order)
{
    char seen[32] = "";
    for (size_t i = 0; i < rig_count(rig, HW_SWITCH) && i + 1 < sizeof seen; i++) {
        seen[i] = (char)('0' + rig_event(rig, HW_SWITCH, i)->id);
    }
    assert_string_equal(seen, order);
}

static uint32_t deepest(const struct rig *rig, uint32_t id)
{
    uint32_t bytes = 0;
    for (size_t i = 0; i < rig_count(rig, HW_STACK); i++) {
        const struct hw_event *event = rig_event(rig, HW_STACK, i);
        bytes = event->id == id ? event->value : bytes;
    }
    return bytes;
}

static void check_two_threads(const struct rig *rig)
{
    assert_true(rig->done);
    assert_int_equal(rig_count(rig, HW_THREAD), 2);
    check_thread(rig, 1, "a", RIG_STACK_A);
    check_thread(rig, 2, "b", RIG_STACK_B);
    check_switches(rig, "12121");
    assert_int_equal(deepest(rig, 1), 16 + 32 + 32);
    assert_int_equal(deepest(rig, 2), 32 + 32);
}

RIG_TEST(threads_on_msp_launched_by_a_jump)
{
    rig_run(rig,
            MSP_SWITCHER TWO_THREADS "fn start; " LAUNCH_BY_JUMP "fn main; " FRAMES "bl start");
    check_two_threads(rig);
}

RIG_TEST(threads_on_psp_launched_by_an_exception_return)
{
    rig_run(rig, PSP_SWITCHER TWO_THREADS
            "fn svcall; set r0, (STACK_A - 32); msr psp, r0; mvn lr, #2; bx lr\n"
            "fn main; " FRAMES "svc 0");
    check_two_threads(rig);
    assert_int_equal(deepest(rig, 0), 32 + 16); /* the handlers' share */
}

RIG_TEST(an_interrupt_between_unmasking_and_the_jump_belongs_to_the_first_thread)
{
    rig_run(rig, MSP_SWITCHER "fn a; done\n fn b; " YIELD "b .\n"
                              "fn main; " FRAMES "cpsid i; " YIELD LAUNCH_BY_JUMP);
    check_thread(rig, 1, "a", RIG_STACK_A);
    check_switches(rig, "121");
}

RIG_TEST(main_may_move_to_another_stack_and_take_turns_as_itself)
{
    rig_run(rig, PSP_SWITCHER "fn a; fn b; " YIELD "b .\n"
                              "fn main; " FRAMES "set r0, STACK_A; msr psp, r0; movs r0, #2\n"
                              "  msr control, r0; isb; " YIELD "done");
    check_switches(rig, "10");
    assert_int_equal(deepest(rig, 0), 32 + 32);
}

RIG_TEST(threads_that_switch_by_a_plain_call)
{
    rig_run(rig, "fn yield; push {r4-r11, lr}; set r0, DATA; ldr r1, [r0]; str sp, [r0]\n"
                 "  mov sp, r1; pop {r4-r11, pc}\n"
                 "fn a; bl yield; bl yield; done\n"
                 "fn b; bl yield; bl yield; b .\n"
                 "fn main; frame STACK_A, a; poke (STACK_B - 4), b; poke DATA, (STACK_B - "
                 "36)\n" LAUNCH_BY_JUMP);
    check_thread(rig, 2, "b", RIG_STACK_B);
    check_switches(rig, "12121");
}

/* The dead thread was suspended with an empty stack, so the new frame lies exactly over its own. */
RIG_TEST(a_frame_rebuilt_in_a_dead_threads_stack_is_a_new_thread)
{
    rig_run(rig, MSP_SWITCHER "fn a; " YIELD "frame STACK_B, b; " YIELD "done\n"
                              "fn b; " YIELD "b .\n"
                              "fn main; " FRAMES LAUNCH_BY_JUMP);
    check_thread(rig, 3, "b", RIG_STACK_B);
    check_switches(rig, "12131");
}

RIG_TEST(patching_the_stacked_pc_makes_no_new_thread)
{
    rig_run(rig, "fn svcall; ldr r0, [sp, #24]; adds r0, #2; str r0, [sp, #24]; bx lr\n"
                 "fn main; svc 0; udf 0; done");
    assert_true(rig->done);
    check_switches(rig, "");
}

RIG_TEST(startup_code_epilogues_and_longjmp_launch_nothing)
{
    rig_run(rig, "fn setup; mov r1, sp; set r0, STACK_A; mov sp, r0; push {r0}; mov sp, r1; bx lr\n"
                 "fn framed; push {r7, lr}; mov r7, sp; movs r0, #40; sub sp, sp, r0\n"
                 "  mov sp, r7; pop {r7, pc}\n"
                 "fn setjmp; mov r4, sp; mov r5, lr; movs r0, #0; bx lr\n"
                 "fn longjmp; push {r0, lr}; mov sp, r4; movs r0, #1; bx r5\n"
                 "fn main; bl setup; bl framed; bl setjmp; cbnz r0, 1f; bl longjmp; 1: done");
    assert_true(rig->done);
    check_switches(rig, "");
    assert_int_equal(deepest(rig, 0), 8 + 40);
}

RIG_TEST(a_switch_comes_just_before_its_handler_leaves_even_in_a_tail_chain)
{
    rig_run(rig, MSP_SWITCHER "fn irq0; push {r0-r12, lr}; pop {r0-r12, pc}\n"
                              "fn a; cpsid i; poke ISPR, 1; " YIELD "cpsie i; b .\n"
                              "fn b; done\n"
                              "fn main; poke ISER, 1; " FRAMES LAUNCH_BY_JUMP);
    const struct rig_event *switched = rig_record(rig, HW_SWITCH, 1);
    assert_int_equal(rig_event(rig, HW_LEAVE, 0)->id, HW_PENDSV);
    assert_int_equal(rig_event(rig, HW_LEAVE, 0)->cycle, switched->event.cycle);
    assert_true(switched < rig_record(rig, HW_LEAVE, 0));
    assert_int_equal(deepest(rig, 2), 32 + 56);
    check_switches(rig, "12");
}

RIG_TEST(a_switch_inside_another_handler_is_told_before_its_fault)
{
    rig_run(rig, MSP_SWITCHER "fn irq0; " YIELD "bx lr\n fn a; poke ISPR, 1; b .\n fn b; done\n"
                              "fn main; poke IPR, 0x20; poke ISER, 1; " FRAMES LAUNCH_BY_JUMP);
    check_switches(rig, "12");
    assert_true(rig_record(rig, HW_SWITCH, 1) < rig_record(rig, HW_PROBLEM, 0));
}

RIG_TEST(a_thread_that_returns_into_nothing_is_told_apart_from_a_null_entry)
{
    rig_run(rig, "fn a; bx lr\n fn b; fn main; " FRAMES
                 "poke (STACK_A - 12), 0x14141414\n" LAUNCH_BY_JUMP);
    assert_int_equal(rig_event(rig, HW_PROBLEM, 0)->id, HW_THREAD_RETURNED);
    rig_run(rig, MSP_SWITCHER "fn a; " YIELD "b .\n .equ b, 0\n fn main; " FRAMES LAUNCH_BY_JUMP);
    assert_int_equal(rig_event(rig, HW_PROBLEM, 0)->id, HW_NULL_CALL);
}

RIG_TEST(a_probe_and_a_backtrace_stay_with_their_thread)
{
    rig_load(rig, MSP_SWITCHER "fn wait; " YIELD "fn waiting; bx lr\n"
                               "fn a; movs r0, #1; bl wait; fn after_a; done\n"
                               "fn b; movs r0, #2; bl wait; fn after_b; b .\n"
                               "fn main; " FRAMES LAUNCH_BY_JUMP);
    rig->cpu->probe(rig->cpu, rig_address(rig, "wait"), 9);
    rig_go(rig);
    assert_int_equal(rig_count(rig, HW_CALL), 2);
    assert_int_equal(rig_count(rig, HW_RETURN), 1);
    assert_int_equal(rig_event(rig, HW_RETURN, 0)->value, 1);

    uint32_t pcs[4];
    assert_int_equal(rig->cpu->backtrace(rig->cpu, 2, pcs, COUNT_OF(pcs)), 2);
    assert_int_equal(pcs[0], rig_address(rig, "waiting"));
    assert_in_range(pcs[1], rig_address(rig, "after_b") - 4, rig_address(rig, "after_b") - 1);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        RIG(threads_on_msp_launched_by_a_jump),
        RIG(threads_on_psp_launched_by_an_exception_return),
        RIG(an_interrupt_between_unmasking_and_the_jump_belongs_to_the_first_thread),
        RIG(main_may_move_to_another_stack_and_take_turns_as_itself),
        RIG(threads_that_switch_by_a_plain_call),
        RIG(a_frame_rebuilt_in_a_dead_threads_stack_is_a_new_thread),
        RIG(patching_the_stacked_pc_makes_no_new_thread),
        RIG(startup_code_epilogues_and_longjmp_launch_nothing),
        RIG(a_switch_comes_just_before_its_handler_leaves_even_in_a_tail_chain),
        RIG(a_switch_inside_another_handler_is_told_before_its_fault),
        RIG(a_thread_that_returns_into_nothing_is_told_apart_from_a_null_entry),
        RIG(a_probe_and_a_backtrace_stay_with_their_thread),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

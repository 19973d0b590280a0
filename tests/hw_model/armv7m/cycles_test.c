/* The timing model, as the engine runs it, against sequences worked out from the rules of
 * docs/timing.md. */
#include "sim/support/text.h"
#include "tests/hw_model/engines/firmware/rig.h"

struct sequence {
    const char *code;
    unsigned cycles;
};

/* Three 16-bit moves on either side keep the notes from bearing on a sequence. */
#define GAP "mov r8, r8; mov r8, r8; mov r8, r8; "
enum { GAP_CYCLES = 3 };

/* Each starts at a word with the fetch queue full, R0 pointing to a word that points to itself,
 * R1 = 0, R2 = 1 and Z set. */
static void check(struct rig *rig, const struct sequence *sequences, size_t count)
{
    struct text source = {0};
    text_append(&source, "fn leaf; bx lr\n"
                         "fn mover; mov pc, lr\n"
                         "fn saver; push {r4, lr}; pop {r4, pc}\n"
                         "fn main; poke CPACR, 0x00F00000\n");
    for (size_t i = 0; i < count; i++) {
        text_printf(&source,
                    "set r0, DATA; str r0, [r0]; movs r2, #1; movs r1, #0\n"
                    ".p2align 2; note r0; " GAP "%s; " GAP "note r0\n",
                    sequences[i].code);
    }
    text_append(&source, "done");
    rig_run(rig, text_string(&source));
    unsigned failures = 0;
    text_free(&source);
    for (size_t i = 0; i < count; i++) {
        unsigned cycles = (unsigned)rig_cycles_after_note(rig, 2 * i) - 2 * GAP_CYCLES;
        if (cycles != sequences[i].cycles) {
            print_error("%s: %u cycles, not %u\n", sequences[i].code, cycles, sequences[i].cycles);
            failures++;
        }
    }
    assert_int_equal(failures, 0);
}

RIG_TEST(arithmetic_takes_one_cycle_and_division_two_to_twelve)
{
    const struct sequence sequences[] = {
        {"adds r3, r1, r2; lsls r3, #3; clz r3, r3; rev r3, r3; ubfx r3, r3, #1, #4", 5},
        {"mul r3, r1, r2; mla r3, r1, r2, r3; umull r3, r4, r1, r2; smlal r3, r4, r1, r2", 4},
        {"udiv r3, r1, r2; udiv r3, r2, r1", 2 + 2},
        {"movs r3, #5; movs r4, #7; udiv r3, r3, r4", 2 + 5},
        {"movs r3, #100; movs r4, #10; udiv r3, r3, r4", 2 + 5},
        {"movs r3, #16; udiv r3, r3, r2", 1 + 6},
        {"mvn r3, #0; udiv r3, r3, r2", 1 + 12},
        {"mvn r3, #0; sdiv r3, r3, r0", 1 + 3}, /* -1 is small */
        {"cpsid i; mrs r3, primask; msr primask, r1; dsb; isb", 1 + 1 + 1 + 1 + 2},
    };
    check(rig, sequences, COUNT_OF(sequences));
}

RIG_TEST(loads_and_stores_overlap_or_wait_for_each_other)
{
    const struct sequence sequences[] = {
        {"ldr r3, [r0]", 2},
        {"ldr r3, [r0]; ldrh r4, [r0, #4]; ldrb r5, [r0, r1]", 3 + 1},
        {"ldr r3, [r0]; ldr r3, [r3]; ldr r3, [r3]", 2 + 2 + 2},
        {"ldr r3, [r0], #4; ldr r4, [r0], #4", 2 + 2},
        {"str r3, [r0], #4; str r4, [r0], #4", 1 + 2},
        {"str r1, [r0, #4]", 1},
        {"str r1, [r0, r1]", 2},
        {"ldr r3, [r0]; str r3, [r0, #20]", 2},
        {"ldr r3, [r0]; str r3, [r0, #20]; ldr r3, [r0]; str r3, [r0, #20]", 2 + 3},
        {"ldr r3, [r0]; str r3, [r3]", 2 + 1},
        {"ldr r3, [r0]; str r3, [r0, #4]!", 2 + 1},
        {"ldr r3, [r0]; nop", 2},
        {"str r1, [r0, r1]; nop", 2},
        {"str r1, [r0, #4]; nop", 2},
        {"ldr r3, [r0]; str r3, [r0, r1]", 3},
        {"str r1, [r0, #4]; ldr r3, [r0]", 1 + 3},
        {"str r1, [r0, #4]; str r1, [r0, #8]", 1 + 1},
        {"str r1, [r0, #4]; ldm.w r0, {r3, r4}", 1 + 4},
        {"str r0, [r0, #4]; nop; ldm.w r0, {r3, r4}; ldr r5, [r4]", 2 + 3 + 3},
        {"ldm.w r0, {r3, r4}; ldr r5, [r3]", 3 + 2},
        {"ldrd r4, r3, [r0, #-4]; ldr r5, [r3]", 3 + 3},
        {"adds r3, r0, #4; ldr r4, [r3]", 1 + 2 + 1},
        {"adds r3, r0, #4; ldr r4, [r0]", 1 + 2},
        {"ldr r3, [r0]; ldrd r4, r5, [r0]; strd r4, r5, [r0]; ldr r3, [r0]", 2 + 3 + 3 + 2},
        {"push {r4-r11}; pop {r4-r11}", 9 + 9},
        {"ldm r0, {r3-r5}; stm r0, {r3-r5}", 4 + 4},
        {"ldrex r3, [r0]; nop; strex r4, r3, [r0]; clrex", 2 + 0 + 2 + 1},
        {"ldrh r3, [r0, #1]", 2 + 1},
        {"ldr r3, [r0, #2]", 2 + 1},
        {"ldr r3, [r0, #1]", 2 + 2},
        {"str r3, [r0, #5]", 1 + 2},
    };
    check(rig, sequences, COUNT_OF(sequences));
}

RIG_TEST(a_refill_is_longer_the_later_the_target_is_known)
{
    const struct sequence sequences[] = {
        {"b 1f; nop; 1:", 1 + 1},
        {"beq 1f; nop; 1:", 1 + 1},
        {"bne 1f; nop; nop; 1:", 1 + 2},
        {"cbz r1, 1f; nop; 1:", 1 + 2},
        {"cbnz r1, 1f; nop; nop; 1:", 1 + 2},
        {"bl leaf", 2 + 2},
        {"bl mover", 2 + 2},
        {"adr r3, 1f; adds r3, #1; bx r3; .p2align 2; 1:", 2 + 3},
        {"adr r3, 1f + 1; mov lr, r3; bx lr; .p2align 2; 1:", 2 + 3},
        {"set r3, leaf; blx r3", 2 + 3 + 2},
        {"bl saver", 2 + 3 + (3 + 3)},
        {"tbb [pc, r2]; .byte 1, 2; nop", 6},
        {"movs r3, #100; 1: subs r3, #1; bne 1b", 1 + 99 * 3 + 2},
        {"movs r3, #40; 1: nop; nop; subs r3, #4; bcs 1b", 1 + 10 * 5 + 4},
    };
    check(rig, sequences, COUNT_OF(sequences));
}

/* WIDE has 32 bits and takes a cycle. After a jump, words arrive at one a cycle. */
#define WIDE "mov.w r3, #1; "
RIG_TEST(an_instruction_waits_for_its_last_halfword_to_be_fetched)
{
    const struct sequence sequences[] = {
        {"b 1f; nop; 1: " WIDE, 2 + 1},
        {"b 1f; 1: " WIDE, 3 + 1},
        {"b 1f; 1: nop; " WIDE, 2 + 1 + 1},
        {"nop; " WIDE WIDE WIDE WIDE WIDE, 1 + 5},
        {"ldr.w r4, [r0]; " WIDE WIDE WIDE, 2 + 3},
        {"ldr r4, [r0]; " WIDE WIDE, 2 + 2},
        {"ldr r4, [r0]; " WIDE WIDE WIDE, 2 + 3 + 1},
    };
    check(rig, sequences, COUNT_OF(sequences));
}

/* A stream of 32-bit instructions across words leaves the queue with nothing to spare. */
RIG_TEST(a_nearly_empty_queue_feels_a_branch_and_folds_no_it)
{
    const struct sequence sequences[] = {
        {"b 1f; nop; 1: bne.w 2f; " WIDE WIDE "2:", 2 + 1 + 2 + 1},
        {"bne.w 2f; " WIDE WIDE "2:", 1 + 2},
        {"b 1f; nop; 1: cmp r1, #0; it eq; moveq r3, #1", 2 + 1 + 0 + 1},
        {"b 1f; 1: cmp r1, #0; it eq; moveq r3, #1", 2 + 1 + 1 + 1},
    };
    check(rig, sequences, COUNT_OF(sequences));
}

RIG_TEST(a_load_of_the_cycle_counter_overlaps_only_with_another)
{
    rig_run(rig, "fn main; poke 0xE000EDFC, (1 << 24); poke 0xE0001000, 1\n"
                 "  set r0, 0xE0001004; set r1, DATA; " GAP
                 "ldr r2, [r0]; ldr r3, [r0]; subs r3, r2; note r3; " GAP
                 "ldr r2, [r0]; ldr r4, [r1]; ldr r3, [r0]; subs r3, r2; note r3; " GAP
                 "ldr r2, [r0]; str r4, [r1]; ldr r3, [r0]; subs r3, r2; note r3; done");
    assert_notes(rig, 1, 2 + 2, 1 + 3);
}

RIG_TEST(an_it_block_folds_and_pays_for_what_it_skips)
{
    const struct sequence sequences[] = {
        {"cmp r1, #0; it eq; moveq r3, #1", 1 + 0 + 1},
        {"cmp.w r1, #0; it eq; moveq r3, #1", 1 + 1 + 1},
        {"cmp r1, #0; it eq; moveq r3, #1; it eq; moveq r4, #1", 1 + 0 + 1 + 1 + 1},
        {"cmp r1, #0; it eq; ldreq r3, [r0]", 1 + 2},
        {"cmp r1, #0; it ne; ldrne r3, [r0]", 1 + 1},
        {"cmp r1, #0; itete ne; movne r3, #1; ldrdeq r4, r5, [r0]; ldrdne r4, r5, [r0]; nopeq",
         1 + 1 + 3 + 1 + 1},
        {"cmp r1, #0; ite eq; ldreq r3, [r0]; movne r3, #1", 1 + 2 + 0},
        {"cmp r1, #0; itt ne; movne r3, #1; blne leaf", 1 + 1 + 1},
        {"cmp r1, #0; ite ne; movne r3, #1; bleq leaf", 1 + 1 + 2 + 2},
    };
    check(rig, sequences, COUNT_OF(sequences));
}

RIG_TEST(floating_point_waits_for_a_result_that_it_needs_at_once)
{
    const struct sequence sequences[] = {
        {"vadd.f32 s0, s1, s2; vmul.f32 s3, s1, s2", 1 + 1},
        {"vadd.f32 s0, s1, s2; vmul.f32 s3, s0, s2", 1 + 1 + 1},
        {"vmov s0, r1; vmov s1, s2; vmov r3, r4, d0", 1 + 1 + 2},
        {"vmla.f32 s0, s1, s2; vdiv.f32 s3, s1, s2; vsqrt.f32 s4, s1; vmov r3, s4",
         3 + 14 + 14 + 1},
        {"vdiv.f32 s3, s1, s2; .rept 10; adds r3, #1; .endr; vmov r3, s3", 14 + 1},
        {"vdiv.f32 s3, s1, s2; .rept 20; adds r3, #1; .endr; vmov r3, s3", 1 + 20 + 1},
        {"vsqrt.f32 s3, s1; b 1f; 1: nop; vmov r3, s3", 14 + 1 + 1},
        {"vldr s0, [r0]; vstr d0, [r0]; vpush {s16-s31}; vpop {d8-d15}", 2 + 3 + 17 + 17},
    };
    check(rig, sequences, COUNT_OF(sequences));
}

RIG_TEST(the_flash_penalty_falls_on_taken_branches_and_literals)
{
    const struct sequence sequences[] = {
        {"b 1f; nop; 1:", 2 + 2},
        {"bne 1f; nop; 1:", 1 + 1},
        {"ldr r3, [pc, #0]; ldr r4, [r0]", 2 + 2 + 1},
        {"movs r3, #100; 1: subs r3, #1; bne 1b", 1 + 99 * (3 + 2) + 2},
    };
    rig->options.timing.flash_penalty = 2;
    check(rig, sequences, COUNT_OF(sequences));
}

RIG_TEST(code_in_ram_pays_no_flash_penalty)
{
    rig->options.timing.flash_penalty = 2;
    rig_run(rig, ".section .ram, \"awx\", %nobits; copy: .space 4; .text\n"
                 "fn main; poke copy, 0x4770; set r3, (copy + 1)\n" /* BX LR */
                 "  .p2align 2; note r3; blx r3; note r3; done");
    assert_int_equal(rig_cycles_after_note(rig, 0), (3 + 2) + 2);
}

/* The move keeps the second loop from being recognised, and takes the place of the NOP. */
RIG_TEST(skipping_a_delay_loop_moves_no_interrupt)
{
    const char *const fillers[] = {"nop", "mov r1, r1"};
    struct hw_event notes[2][40] = {0};
    for (size_t i = 0; i < 2; i++) {
        char *source = string_format("fn systick; note r0; ldr r0, [sp, #24]; note r0; bx lr\n"
                                     "fn main; start_systick 1001; movw r0, #3000\n"
                                     "1: %s; subs r0, #1; bne 1b; note r0; done",
                                     fillers[i]);
        rig_run(rig, source);
        free(source);
        assert_in_range(rig->notes.count, 2 * 12 + 1, COUNT_OF(notes[i]));
        memcpy(notes[i], rig->notes.items, rig->notes.count * sizeof notes[i][0]);
    }
    for (size_t i = 0; i < COUNT_OF(notes[0]); i++) {
        assert_int_equal(notes[0][i].cycle, notes[1][i].cycle);
        assert_int_equal(notes[0][i].value, notes[1][i].value);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        RIG(arithmetic_takes_one_cycle_and_division_two_to_twelve),
        RIG(loads_and_stores_overlap_or_wait_for_each_other),
        RIG(a_refill_is_longer_the_later_the_target_is_known),
        RIG(an_instruction_waits_for_its_last_halfword_to_be_fetched),
        RIG(a_nearly_empty_queue_feels_a_branch_and_folds_no_it),
        RIG(a_load_of_the_cycle_counter_overlaps_only_with_another),
        RIG(an_it_block_folds_and_pays_for_what_it_skips),
        RIG(floating_point_waits_for_a_result_that_it_needs_at_once),
        RIG(the_flash_penalty_falls_on_taken_branches_and_literals),
        RIG(code_in_ram_pays_no_flash_penalty),
        RIG(skipping_a_delay_loop_moves_no_interrupt),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

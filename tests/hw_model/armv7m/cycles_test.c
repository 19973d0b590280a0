/* The cycle table, against sequences worked out from ARM's manual, as the engine runs them. */
#include "sim/support/text.h"
#include "tests/hw_model/engines/firmware/rig.h"

struct sequence {
    const char *code;
    unsigned cycles;
};

/* Each starts with R0 pointing to a word that points to itself, R1 = 0, R2 = 1 and Z set. */
static void check(struct rig *rig, const struct sequence *sequences, size_t count)
{
    struct text source = {0};
    text_append(&source, "fn leaf; bx lr\n"
                         "fn saver; push {r4, lr}; pop {r4, pc}\n"
                         "fn main; poke CPACR, 0x00F00000\n");
    for (size_t i = 0; i < count; i++) {
        text_printf(&source,
                    "set r0, DATA; str r0, [r0]; movs r2, #1; movs r1, #0\n"
                    "note r0; %s; note r0\n",
                    sequences[i].code);
    }
    text_append(&source, "done");
    rig_run(rig, text_string(&source));
    text_free(&source);
    for (size_t i = 0; i < count; i++) {
        unsigned cycles = (unsigned)rig_cycles_after_note(rig, 2 * i);
        if (cycles != sequences[i].cycles) {
            fail_msg("%s: %u cycles, not %u", sequences[i].code, cycles, sequences[i].cycles);
        }
    }
}

RIG_TEST(arithmetic_takes_one_cycle_and_division_two_to_twelve)
{
    const struct sequence sequences[] = {
        {"adds r3, r1, r2; lsls r3, #3; clz r3, r3; rev r3, r3; ubfx r3, r3, #1, #4", 5},
        {"mul r3, r1, r2; mla r3, r1, r2, r3; umull r3, r4, r1, r2; smlal r3, r4, r1, r2", 4},
        {"udiv r3, r1, r2", 2},
        {"mvn r3, #0; udiv r3, r3, r2", 1 + 12},
        {"mvn r3, #0; sdiv r3, r3, r0", 1 + 2}, /* -1 is small */
        {"cpsid i; mrs r3, primask; msr primask, r1; dsb; isb", 1 + 1 + 1 + 1 + 2},
    };
    check(rig, sequences, COUNT_OF(sequences));
}

RIG_TEST(loads_and_stores_pipeline_as_the_manual_says)
{
    const struct sequence sequences[] = {
        {"ldr r3, [r0]", 2},
        {"ldr r3, [r0]; ldrh r4, [r0, #4]; ldrb r5, [r0, r1]", 3 + 1},
        {"ldr r3, [r0]; ldr r3, [r3]; ldr r3, [r3]", 2 + 2 + 2},
        {"ldr r3, [r0], #4; ldr r4, [r0]", 2 + 1}, /* it needs the base, not the value */
        {"str r1, [r0, #4]", 1},
        {"str r1, [r0, r1]", 2},
        {"ldr r3, [r0]; str r3, [r0, #20]", 3},
        {"ldr r3, [r0]; str r3, [r0, r1]", 3},
        {"str r1, [r0, #4]; ldr r3, [r0]", 1 + 2},
        {"adds r3, r0, #4; ldr r4, [r3]", 1 + 2 + 1},
        {"adds r3, r0, #4; ldr r4, [r0]", 1 + 2},
        {"ldr r3, [r0]; ldrd r4, r5, [r0]; strd r4, r5, [r0]; ldr r3, [r0]", 2 + 3 + 3 + 2},
        {"push {r4-r11}; pop {r4-r11}", 9 + 9},
        {"ldm r0, {r3-r5}; stm r0, {r3-r5}", 4 + 4},
        {"ldrex r3, [r0]; nop; strex r4, r3, [r0]; clrex", 2 + 1 + 2 + 1},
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
        {"cbz r1, 1f; nop; 1:", 1 + 1},
        {"cbnz r1, 1f; nop; nop; 1:", 1 + 2},
        {"bl leaf", 2 + 3},
        {"set r3, leaf; blx r3", 2 + 3 + 3},
        {"bl saver", 2 + 3 + (3 + 3)},
        {"tbb [pc, r2]; .byte 1, 2; nop", 6},
        {"movs r3, #100; 1: subs r3, #1; bne 1b", 1 + 99 * 3 + 2},
        {"movs r3, #40; 1: nop; nop; subs r3, #4; bcs 1b", 1 + 10 * 5 + 4},
    };
    check(rig, sequences, COUNT_OF(sequences));
}

RIG_TEST(an_it_block_folds_and_pays_for_what_it_skips)
{
    const struct sequence sequences[] = {
        {"cmp r1, #0; it eq; moveq r3, #1", 1 + 0 + 1},
        {"cmp.w r1, #0; it eq; moveq r3, #1", 1 + 1 + 1},
        {"cmp r1, #0; it eq; ldreq r3, [r0]", 1 + 2},
        {"cmp r1, #0; it ne; ldrne r3, [r0]", 1 + 1},
        {"cmp r1, #0; itete ne; movne r3, #1; ldrdeq r4, r5, [r0]; ldrdne r4, r5, [r0]; nopeq",
         1 + 1 + 3 + 1 + 1},
        {"cmp r1, #0; itt ne; movne r3, #1; blne leaf", 1 + 1 + 1},
        {"cmp r1, #0; ite ne; movne r3, #1; bleq leaf", 1 + 1 + 2 + 3},
    };
    check(rig, sequences, COUNT_OF(sequences));
}

RIG_TEST(floating_point_waits_for_a_result_that_it_needs_at_once)
{
    const struct sequence sequences[] = {
        {"vadd.f32 s0, s1, s2; vmul.f32 s3, s1, s2", 1 + 1},
        {"vadd.f32 s0, s1, s2; vmul.f32 s3, s0, s2", 1 + 1 + 1},
        {"vmov s0, r1; vmov s1, s2; vmov r3, r4, d0", 2 + 1 + 2},
        {"vmla.f32 s0, s1, s2; vdiv.f32 s3, s1, s2; vsqrt.f32 s4, s1", 3 + 14 + 14},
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
                 "  note r3; blx r3; note r3; done");
    assert_int_equal(rig_cycles_after_note(rig, 0), (3 + 2) + 3);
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
        RIG(loads_and_stores_pipeline_as_the_manual_says),
        RIG(a_refill_is_longer_the_later_the_target_is_known),
        RIG(an_it_block_folds_and_pays_for_what_it_skips),
        RIG(floating_point_waits_for_a_result_that_it_needs_at_once),
        RIG(the_flash_penalty_falls_on_taken_branches_and_literals),
        RIG(code_in_ram_pays_no_flash_penalty),
        RIG(skipping_a_delay_loop_moves_no_interrupt),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

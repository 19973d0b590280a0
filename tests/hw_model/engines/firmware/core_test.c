/* What the core must get right beyond single instructions: code that changes, and decoded blocks
 * that overlap. */
#include "tests/hw_model/engines/firmware/rig.h"

#define MOVS_R0(value) "(0x47702000 + " #value ")" /* and BX LR */

RIG_TEST(code_that_a_program_writes_to_ram_runs)
{
    rig_run(rig, "fn main; poke DATA, " MOVS_R0(7) "; set r3, (DATA + 1); blx r3; note r0; done");
    assert_notes(rig, 7);
}

RIG_TEST(code_in_ram_that_is_rewritten_runs_as_it_now_is)
{
    rig_run(rig,
            "fn main; set r3, (DATA + 1)\n"
            "  poke DATA, " MOVS_R0(
                1) "; blx r3; note r0; blx r3; note r0\n"
                   "  poke DATA, " MOVS_R0(
                       2) "; blx r3; note r0\n"
                          "  movs r0, #3; strb r0, [r3, #-1]; movs r0, #0; blx r3; note r0; done");
    assert_notes(rig, 1, 1, 2, 3);
}

RIG_TEST(a_reset_forgets_the_code_that_was_in_ram)
{
    rig_load(rig, ".section .ram, \"awx\", %nobits; copy: .space 4; .text\n"
                  "fn main; set r3, (copy + 1); set r1, DATA; ldr r1, [r1]; str r1, [r3, #-1]\n"
                  "  blx r3; note r0; done");
    for (uint32_t value = 1; value <= 2; value++) {
        rig_reset(rig);
        rig->cpu->debug->poke(rig->cpu, RIG_DATA, &(uint32_t){0x47702000 + value}, 4);
        rig_go(rig);
        assert_notes(rig, value);
    }
}

RIG_TEST(an_instruction_costs_what_the_way_to_it_makes_it)
{
    rig_run(rig, "fn main; set r0, DATA; movs r4, #2; movs r5, #0\n"
                 "1: note r4; cbnz r5, 2f; ldr r1, [r0]; 2: ldr r2, [r0]; mov r1, r1; note r4\n"
                 "  movs r5, #1; subs r4, #1; bne 1b; done");
    assert_int_equal(rig_cycles_after_note(rig, 0), 1 + 2 + 1 + 1);
    assert_int_equal(rig_cycles_after_note(rig, 2), 3 + 2 + 1);
}

RIG_TEST(an_it_block_may_straddle_the_end_of_a_decoded_block)
{
    rig_run(rig, "fn main; movs r4, #0; movs r5, #0\n"
                 "  .rept 100; cmp r4, r5; ittee eq; addeq r4, #2; nopeq; addne r5, #1; nopne\n"
                 "  .endr; note r4; note r5; done");
    assert_notes(rig, 68, 66); /* 33 rounds of three add 2 to each, and one more starts */
}

/* An interrupt returns to every instruction in turn, and each such place starts a block. */
RIG_TEST(more_code_than_the_core_keeps_decoded_still_runs)
{
    rig_run(rig, "fn systick; bx lr\n"
                 "fn main; start_systick 29; movs r4, #0\n"
                 "  .rept 40000; adds r4, #1; .endr; note r4; done");
    assert_notes(rig, 40000);
}

RIG_TEST(code_and_tables_in_rom_are_like_those_in_flash)
{
    static const uint32_t rom[] = {ARM_ROM_BASE + 5, 0x47702009}; /* MOVS R0, #9; BX LR */
    char why[256];
    rig_assemble(rig, "fn main; set r3, 0x01000000; ldr r3, [r3]; blx r3; note r0; done");
    memcpy(rig->image->rom, rom, sizeof rom);
    rig->image->rom_size = sizeof rom;
    rig->cpu = firmware_engine_create(rig->board, rig->image, rig->options, why, sizeof why);
    rig_reset(rig);
    rig_go(rig);
    assert_notes(rig, 9);
}

RIG_TEST(a_traced_word_is_seen_even_as_a_local)
{
    rig_load(rig, "fn main; push {r0, r1}; ldr r0, [sp]; ldr r0, [sp, #4]; done");
    rig->cpu->trace_word(rig->cpu, RIG_MAIN_STACK - 4, true);
    rig_go(rig);
    assert_int_equal(rig_count(rig, HW_ACCESS), 2);
    assert_int_equal(rig_event(rig, HW_ACCESS, 0)->value, 1);
    assert_int_equal(rig_event(rig, HW_ACCESS, 1)->address, RIG_MAIN_STACK - 4);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        RIG(code_that_a_program_writes_to_ram_runs),
        RIG(code_in_ram_that_is_rewritten_runs_as_it_now_is),
        RIG(a_reset_forgets_the_code_that_was_in_ram),
        RIG(an_instruction_costs_what_the_way_to_it_makes_it),
        RIG(an_it_block_may_straddle_the_end_of_a_decoded_block),
        RIG(more_code_than_the_core_keeps_decoded_still_runs),
        RIG(code_and_tables_in_rom_are_like_those_in_flash),
        RIG(a_traced_word_is_seen_even_as_a_local),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

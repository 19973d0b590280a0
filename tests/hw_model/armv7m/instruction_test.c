/* What the decoder says of an instruction, against the architecture's description of it. */
#include "hw_model/armv7m/cycles.h"
#include "tests/hw_model/engines/firmware/rig.h"

#define BIT(n) (1U << (n))

static void decode(struct rig *rig, const char *code, struct arm_instruction *out, size_t count)
{
    char *source = string_format("fn main; %s", code);
    rig_assemble(rig, source);
    free(source);
    uint32_t address = rig_address(rig, "main");
    uint8_t it_state = 0;
    for (size_t i = 0; i < count; address += out[i++].size) {
        assert_true(arm_decode(rig->image->flash + address, 4, address, &it_state, &out[i]));
    }
}

RIG_TEST(every_write_of_pc_has_its_kind)
{
    struct arm_instruction in[11];
    decode(rig,
           "b main; cbnz r0, 1f; bl main; 1: blx r3; bx lr; pop {r4, pc}; ldr pc, [sp], #4\n"
           "bx r2; ldr pc, [r0]; add pc, r0; tbh [pc, r0, lsl #1]",
           in, COUNT_OF(in));
    const enum arm_kind kinds[] = {ARM_BRANCH, ARM_BRANCH, ARM_CALL,   ARM_CALL,
                                   ARM_RETURN, ARM_RETURN, ARM_RETURN, ARM_JUMP,
                                   ARM_JUMP,   ARM_JUMP,   ARM_TABLE};
    for (size_t i = 0; i < COUNT_OF(in); i++) {
        assert_int_equal(in[i].kind, kinds[i]);
    }
    assert_int_equal(in[1].condition, ARM_NE);
    assert_int_equal(in[1].target, in[3].address);
    assert_int_equal(in[2].target, rig_address(rig, "main"));
    assert_int_equal(in[3].target, 0);
    assert_int_equal(in[10].width, 2);
}

RIG_TEST(stack_bytes_follow_every_constant_change_of_sp)
{
    struct arm_instruction in[9];
    decode(rig,
           "push {r4, r5, lr}; pop {r4}; sub sp, #24; addw sp, sp, #1000; str r0, [sp, #-4]!\n"
           "ldrd r0, r1, [sp], #8; vpush {d8-d9}; mov sp, r7; str r0, [sp, #8]",
           in, COUNT_OF(in));
    const int32_t bytes[] = {12, -4, 24, -1000, 4, -8, 16, 0, 0};
    for (size_t i = 0; i < COUNT_OF(in); i++) {
        assert_int_equal(in[i].stack_bytes, bytes[i]);
    }
}

RIG_TEST(results_and_written_back_bases_count_as_writes)
{
    struct arm_instruction in[7];
    decode(rig,
           "cmp r0, r1; umull r0, r1, r2, r3; ldr r0, [r1], #4; str r0, [r1]\n"
           "strex r2, r0, [r1]; ldm r0!, {r1, r2}; vmov r3, r4, d0",
           in, COUNT_OF(in));
    const unsigned writes[] = {0,      BIT(0) | BIT(1),          BIT(0) | BIT(1), 0,
                               BIT(2), BIT(0) | BIT(1) | BIT(2), BIT(3) | BIT(4)};
    for (size_t i = 0; i < COUNT_OF(in); i++) {
        assert_int_equal(in[i].writes, writes[i]);
    }
}

RIG_TEST(an_it_block_gives_its_instructions_their_conditions)
{
    struct arm_instruction in[5];
    decode(rig, "itet eq; moveq r0, #1; movne r0, #2; bxeq lr; movw r0, #300", in, COUNT_OF(in));
    assert_int_equal(in[0].kind, ARM_IT);
    assert_int_equal(in[1].condition, ARM_EQ);
    assert_int_equal(in[2].condition, ARM_NE);
    assert_int_equal(in[3].condition, ARM_EQ);
    assert_int_equal(in[4].condition, ARM_ALWAYS);
    assert_true(in[4].moves_constant && in[4].constant == 300);
}

TEST(a_divide_stays_within_two_to_twelve_cycles_and_grows_with_its_quotient)
{
    assert_int_equal(arm_divide_extra_cycles(5, 0), 0);
    assert_int_equal(arm_divide_extra_cycles(5, 8), 3 - 2);
    assert_int_equal(arm_divide_extra_cycles(UINT32_MAX, 1), 12 - 2);
    for (unsigned bit = 1; bit < 32; bit++) {
        assert_in_range(arm_divide_extra_cycles(BIT(bit), 1),
                        arm_divide_extra_cycles(BIT(bit - 1), 1), 12 - 2);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        RIG(every_write_of_pc_has_its_kind),
        RIG(stack_bytes_follow_every_constant_change_of_sp),
        RIG(results_and_written_back_bases_count_as_writes),
        RIG(an_it_block_gives_its_instructions_their_conditions),
        cmocka_unit_test(a_divide_stays_within_two_to_twelve_cycles_and_grows_with_its_quotient),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

/* The core against Unicorn, which shares no code with it, an instruction at a time.
 *
 *     test_arm_oracle [SEED] */
#include "tests/hw_model/engines/firmware/oracle.h"

#include "tests/support/test.h"

#define FIRST_WIDE_HALFWORD 0xE800U
#define WIDE_CASES          1000000

static uint64_t seed = 1;

/* The last place in an IT block, where even a branch may stand, or an earlier one. */
static uint8_t random_it_state(struct oracle *oracle)
{
    uint32_t choice = oracle_random(oracle);
    uint32_t mask = choice & 1 ? 8 : 1 + (choice >> 1) % 15;
    return (uint8_t)((choice >> 8) % ARM_ALWAYS << 4 | mask);
}

TEST(every_16_bit_encoding_agrees_in_and_out_of_an_it_block)
{
    struct oracle *oracle = oracle_open(seed);
    unsigned unpredictable = 0;
    for (uint32_t code = 0; code < FIRST_WIDE_HALFWORD; code++) {
        unpredictable += oracle_compare(oracle, code, 0, 2) == ARM_OP_COUNT;
        oracle_compare(oracle, code, random_it_state(oracle), 1);
    }
    oracle_close(oracle);
    assert_in_range(unpredictable, 0, 1500); /* most are an STM that stores its own base */
}

/* Most of the space goes to a few instructions with long constants, so each row fixes the bits of a
 * smaller group, and lets the rest be random. */
static uint32_t random_wide_code(struct oracle *oracle)
{
    static const struct {
        uint32_t fixed, value;
    } groups[] = {
        {0xE0000000, 0xE0000000},                           /* anything */
        {0xF0000000, 0xF0000000}, {0xFE008000, 0xEA000000}, /* with a shifted register */
        {0xFA008000, 0xF0000000},                           /* with a modified constant */
        {0xFE108020, 0xF2000000},                           /* with a plain constant */
        {0xFF50F0F0, 0xF3000000},                           /* saturation without a shift */
        {0xFF00F000, 0xFA00F000},                           /* with registers */
        {0xFF80F0F0, 0xFA00F000}, {0xFFCFF0CF, 0xFA83F083},
        {0xFF8000C0, 0xFB000000}, /* multiplies */
        {0xFF800000, 0xFB800000}, {0xFF900090, 0xFB800000},
        {0xFFD0F0F0, 0xFB90F0F0},                           /* divides */
        {0xFE000000, 0xF8000000},                           /* single loads and stores */
        {0xFE800FC0, 0xF8000000}, {0xFE402000, 0xE8000000}, /* lists */
        {0xFF7F2000, 0xE83D0000}, {0xFE400000, 0xE8400000}, /* pairs, exclusives and tables */
        {0xFFE00FA0, 0xE8C00F00}, {0xFFF00FEF, 0xE8D00F4F},
        {0xFFF00F00, 0xE8500F00}, {0xFFF0FFE0, 0xE8D0F000},
        {0xF8008000, 0xF0008000}, /* branches */
        {0xFFF0F3E0, 0xF3808000}, /* MSR, MRS, hints and barriers */
        {0xFFFFF0E0, 0xF3EF8000}, {0xFFEFF080, 0xF3AF8000},
        {0xFFFFFF8F, 0xF3BF8F0F}, {0xFFFFFFF8, 0xF3AF8000},
        {0xFF000F10, 0xEE000A00}, /* floating-point arithmetic */
        {0xFF000F10, 0xEE000A00}, {0xFFB00F50, 0xEEB00A40},
        {0xFFB00F50, 0xEEB00A40}, {0xFE000EE0, 0xEC000A00}, /* floating-point transfers */
        {0xFFE00EC0, 0xEC400A00}, {0xFF000E7F, 0xEE000A10},
        {0xFFEF0FFF, 0xEEE10A10},
    };
    size_t row = oracle_random(oracle) % (sizeof groups / sizeof groups[0]);
    uint32_t code = (oracle_random(oracle) & ~groups[row].fixed) | groups[row].value;
    return code >> 16 < FIRST_WIDE_HALFWORD ? code | FIRST_WIDE_HALFWORD << 16 : code;
}

TEST(a_million_32_bit_instructions_agree)
{
    struct oracle *oracle = oracle_open(seed);
    unsigned tried[ARM_OP_COUNT + 1] = {0};
    for (unsigned done = 0; done < WIDE_CASES;) {
        uint8_t it_state = oracle_random(oracle) % 8 == 0 ? random_it_state(oracle) : 0;
        enum arm_op op = oracle_compare(oracle, random_wide_code(oracle), it_state, 1);
        tried[op]++;
        done += op != ARM_OP_COUNT;
    }
    oracle_close(oracle);
    for (enum arm_op op = 0; op < ARM_OP_COUNT; op++) {
        bool is_narrow = op == ARM_OP_CBZ || op == ARM_OP_BLX || op == ARM_OP_BX ||
                         op == ARM_OP_IT || op == ARM_OP_SVC || op == ARM_OP_BKPT ||
                         op == ARM_OP_CPS;
        if (!is_narrow && tried[op] < 50) {
            fail_msg("operation %d was tried only %u times", op, tried[op]);
        }
    }
}

int main(int argc, char **argv)
{
    seed = argc > 1 ? strtoull(argv[1], NULL, 10) : seed;
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_16_bit_encoding_agrees_in_and_out_of_an_it_block),
        cmocka_unit_test(a_million_32_bit_instructions_agree),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

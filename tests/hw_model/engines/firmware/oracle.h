/* Executes one instruction on the core and on Unicorn's Cortex-M4, from the same state, and fails
 * the test if they differ in a register, a flag, memory, or in whether the instruction is valid. */
#ifndef TESTS_HW_MODEL_ENGINES_FIRMWARE_ORACLE_H
#define TESTS_HW_MODEL_ENGINES_FIRMWARE_ORACLE_H

#include "hw_model/armv7m/instruction.h"

struct oracle *oracle_open(uint64_t seed);
void oracle_close(struct oracle *oracle);
uint32_t oracle_random(struct oracle *oracle);

/* `code` has a 32-bit instruction's first halfword on top. It is tried in `state_count` random
 * states. Returns its operation, or ARM_OP_COUNT if ARM leaves what it does unpredictable. */
enum arm_op oracle_compare(struct oracle *oracle, uint32_t code, uint8_t it_state,
                           unsigned state_count);

#endif

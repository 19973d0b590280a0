/* The decoder's way into the cycle table. Everyone else uses arm_cycles(). */
#ifndef HW_MODEL_ARMV7M_CYCLES_H
#define HW_MODEL_ARMV7M_CYCLES_H

#include <capstone/capstone.h>

#include "hw_model/armv7m/instruction.h"

/* Fills in `cycles`, `refill` and `overlap` of an otherwise decoded instruction. */
void arm_price(const cs_insn *insn, struct arm_instruction *instruction);

#endif

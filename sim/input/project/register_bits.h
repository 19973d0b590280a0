/* The bits and fields of the TM4C123's registers, under TI's names. */
#ifndef SIM_INPUT_PROJECT_REGISTER_BITS_H
#define SIM_INPUT_PROJECT_REGISTER_BITS_H

#include "sim/support/text.h"

/* Appends a #define for each. */
void register_bits_write(struct text *out);

#endif

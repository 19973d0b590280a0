/* Lists of names that count upwards, as registers and their bits do. In "A B=8 C D*2" A is 0, B is
 * 8, and C, D0 and D1 each follow one stride after the name before. Numbers are as in C. */
#ifndef SIM_INPUT_PROJECT_NUMBERING_H
#define SIM_INPUT_PROJECT_NUMBERING_H

#include <stdint.h>

#include "sim/support/memory.h"

struct numbered {
    char name[24];
    uint32_t number;
};
typedef ARRAY(struct numbered) numbered_array;

/* The caller frees the items. */
numbered_array numbering_expand(const char *list, uint32_t stride);

#endif

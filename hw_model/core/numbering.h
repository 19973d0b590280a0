/* Lists of names that count upwards, as registers and their bits do. In "A B=8 C D*2" A is 0, B is
 * 8, and C, D0 and D1 each follow one stride after the name before. Numbers are as in C. */
#ifndef HW_MODEL_CORE_NUMBERING_H
#define HW_MODEL_CORE_NUMBERING_H

#include <stdbool.h>
#include <stdint.h>

struct numbering {
    char name[24]; /* these two are the entry that numbering_next() has reached */
    uint32_t number;

    const char *rest, *word;
    uint32_t stride;
    unsigned copy, copies;
};

/* for (struct numbering at = numbering_start("A B=8", 4); numbering_next(&at);) { ... } */
struct numbering numbering_start(const char *list, uint32_t stride);
bool numbering_next(struct numbering *at);

#endif

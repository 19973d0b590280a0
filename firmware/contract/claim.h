/* How a test program tells `ticklab check` what it has found. Both include this file.
 *
 * Before each step the program states what will be wrong if that step fails. So the claim is in
 * place even if the step never returns, or the CPU faults. Addresses are the board's. */
#ifndef CONTRACT_CLAIM_H
#define CONTRACT_CLAIM_H

#include <stdint.h>

enum claim_state { CLAIM_OPEN, CLAIM_PASSED, CLAIM_FAILED };

/* Which of the kernel's lines to look at first. */
enum claim_evidence {
    CLAIM_FUNCTION, /* the last store in `function` */
    CLAIM_WORD,     /* the last stores to the word at `address` */
    CLAIM_THREAD,   /* those to the control block at `address`. The one in `function` is cleared of
                       blame if it stored numbers[0] */
    CLAIM_ITEM,     /* the first store in `function`, unless the value `address` was ever stored */
    CLAIM_UNMASKED, /* the last line to clear PRIMASK */
};

struct claim {
    uint32_t state;
    uint32_t lab;  /* 2, 3 or 4; 0 if the kernel is none of them */
    uint32_t text; /* a string, in which each % stands for the next of `numbers` */
    int32_t numbers[3];
    uint32_t function; /* a string: the name of the kernel's function that is to blame */
    uint32_t evidence, address;
};

#endif

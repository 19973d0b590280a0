/* A finding: something wrong with the simulated program, seen while it ran. */
#ifndef SIM_ANALYSIS_FINDINGS_FINDING_H
#define SIM_ANALYSIS_FINDINGS_FINDING_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "sim/analysis/observer/subject.h"

#define FINDING_MAX_FRAMES 12
#define FINDING_MAX_WORDS  8

#define FINDING_NAME_BYTES 128

struct finding_access {
    char context[FINDING_NAME_BYTES], where[FINDING_NAME_BYTES];
    bool writes;
};

/* Of a data race: one context's two accesses, with the other's between them. */
struct finding_race {
    char variable[FINDING_NAME_BYTES];
    struct finding_access accesses[3];
};

struct finding {
    const char *kind;  /* "deadlock" */
    const char *cause; /* a sentence on what usually lies behind it */
    bool is_error;     /* else the board would survive it */
    uint64_t time;     /* of the first occurrence, in ticks */
    uint64_t count;    /* of occurrences */
    uint32_t key;      /* tells it from others of its kind */
    char *context;     /* the thread or handler */
    char *message;
    uint32_t pc;                        /* the frame to blame, for subject_where(); 0 for none */
    uint32_t stack[FINDING_MAX_FRAMES]; /* innermost first */
    size_t depth;
    struct finding_race *race; /* or null */

    /* What a crash came of, as it was at `cycle`: words on a stack, or a kernel's pointer to the
     * running thread, whose address is otherwise 0. */
    struct traced_word words[FINDING_MAX_WORDS], run_pointer;
    size_t word_count;
    uint64_t cycle;
    bool may_copy_vectors; /* it is a read of the vector table's start, before any thread ran */
};

#endif

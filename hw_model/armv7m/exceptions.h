/* The state of the exception system, and what the NVIC's and SCB's registers do to it. */
#ifndef HW_MODEL_ARMV7M_EXCEPTIONS_H
#define HW_MODEL_ARMV7M_EXCEPTIONS_H

#include "hw_model/core/mistakes.h"

#define EXCEPTION_PRIORITY_BITS 0xE0U

struct exception_set {
    uint64_t words[3];
};

struct exceptions {
    /* Kept up to date, so that deciding what is due takes two comparisons. */
    unsigned best; /* the most urgent one that is pending and enabled, or 0 */
    int best_group;
    int ceiling; /* the execution priority, leaving PRIMASK aside */

    struct exception_set pending, enabled, active, lines;
    struct exception_set pulsed;      /* pending since a pulse from hardware */
    uint8_t nest[HW_EXCEPTION_COUNT]; /* the active ones, outermost first */
    unsigned depth;
    int16_t priority[HW_EXCEPTION_COUNT]; /* as in its register, or the fixed negative one */
    int subpriority_bits;

    uint32_t cfsr, hfsr, mmfar, bfar;
    struct board_cpu_control control;
    const struct mpu *mpu;
    struct peripheral *scb, *sources[HW_EXCEPTION_COUNT];

    /* See board_hold_exception(). */
    unsigned held;
    uint64_t held_from;
    bool has_withheld;

    /* For the warnings. */
    struct exception_set were_enabled;
    unsigned aligned_vectors; /* how many of them lie within VTOR's alignment */
    struct hw_place vtor_place;
    struct {
        struct peripheral *source;
        unsigned exception;
        uint64_t cycle;
        uint32_t pc;
    } acknowledged;
};

static inline bool exception_in(const struct exception_set *set, unsigned exception)
{
    return set->words[exception / 64] >> (exception % 64) & 1;
}

void exceptions_reset(struct peripheral *scb, struct exceptions *state);
void exceptions_request_reset(struct board *board);
void exceptions_set_vtor(struct board *board, uint32_t vtor);
void exceptions_pend(struct board *board, unsigned exception, enum hw_pend_cause cause);
void exceptions_pulse(struct board *board, unsigned exception); /* a second one is an overrun */
void exceptions_unpend(struct board *board, unsigned exception);
void exceptions_enable(struct board *board, unsigned exception, bool enabled);
void exceptions_set_priority(struct board *board, unsigned exception, uint32_t priority);
void exceptions_set_prigroup(struct board *board, unsigned prigroup);

#endif

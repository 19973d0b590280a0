/* What the program would have done if the run had gone on. The end of a run cannot tell a long job
 * from one that never ends, so the checks that suspect one try it out, in a copy of the run. */
#ifndef SIM_ANALYSIS_FINDINGS_FUTURE_H
#define SIM_ANALYSIS_FINDINGS_FUTURE_H

#include "sim/analysis/findings/internal.h"
#include "sim/program/code.h"

#define FUTURE_CYCLES 400000000U /* 5 s at 80 MHz */

/* When PRIMASK would be cleared, thread mode get the CPU back, or a handler start. HW_NEVER if the
 * program first crashes or resets, or if FUTURE_CYCLES pass; 0 if the run cannot go on. */
uint64_t future_unmasking(const struct findings *findings);
uint64_t future_thread_mode(const struct findings *findings);
uint64_t future_entry(const struct findings *findings, unsigned exception);

/* Would the word be written? True too if the run cannot go on. */
bool future_writes(const struct findings *findings, uint32_t address);

/* Would any of these threads get the CPU again? True too if the program looks for input meanwhile,
 * or if the run cannot go on. */
bool future_runs_any(const struct findings *findings, const bool threads[MAX_THREADS]);

enum poll_source {
    POLL_VARIABLE,
    POLL_UNMODELLED,
    POLL_SWITCHED_OFF, /* a register of a peripheral that is not enabled */
    POLL_SETTLED,      /* a register that neither time nor an input changes */
    POLL_TIMED,        /* a register that changes with time */
    POLL_INPUT,
};

/* All that a loop reads, time and again, beyond its locals. */
struct poll {
    unsigned count;
    struct {
        uint32_t address;
        enum poll_source source;
    } words[MAX_POLLED];
    bool does_other_work; /* it also writes a variable, or takes long over a pass */
};

/* Does the thread, or whatever runs at the end for null, go on to do nothing but poll? */
bool future_polls(const struct findings *findings, const struct observed_thread *thread,
                  struct poll *poll);

/* Is what runs at the end in a loop that polls a pin or a receiver? */
bool future_awaits_input(struct findings *findings);

/* Does the thread go on without touching a variable or a register? */
bool future_is_silent(const struct findings *findings, const struct observed_thread *thread);

/* Does it still poll the same after FUTURE_CYCLES, having driven no hardware in between, and with
 * nobody else looking for input? That rules out a loop with a timeout. */
bool future_keeps_polling(const struct findings *findings, const struct observed_thread *thread,
                          const struct poll *poll);

#endif

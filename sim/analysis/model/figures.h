/* What is measured of a run apart from its threads: interrupts, pins and the interrupt mask. Times
 * are ticks. */
#ifndef SIM_ANALYSIS_MODEL_FIGURES_H
#define SIM_ANALYSIS_MODEL_FIGURES_H

#include <stdbool.h>

#include "sim/analysis/observer/tally.h"

#define MARK_COUNT        7U
#define PROFILE_PIN_COUNT 7U
#define KEPT_BURSTS       2048U

enum cpu_use { USE_WORK, USE_SPIN, USE_KERNEL, USE_INTERRUPT, USE_IDLE, USE_COUNT };

enum switch_cause { BY_EXPIRY, BY_THREAD, BY_INTERRUPT, SWITCH_CAUSE_COUNT };

/* The runs of an exception's handler, or of a periodic task that a handler calls. */
struct observed_interrupt {
    uint64_t count;
    struct recurrence starts;
    struct tally latency;
    struct tally run;    /* without what nested over it */
    uint64_t unfinished; /* time in a run that the end cut short */
    unsigned max_depth;
};

struct observed_exception {
    struct observed_interrupt interrupt;
    uint64_t pended_at;
    bool pending;
    bool has_switched;       /* its handler has been seen to switch threads */
    enum switch_cause cause; /* of the switch, should the pending request lead to one */
    unsigned held;           /* entries in a row because its line stayed high */
};

struct observed_task {
    struct observed_interrupt interrupt;
    uint32_t function;
    unsigned exception; /* that last ran it, or 0 */
    bool is_called_by_thread;
};

/* Edges too close together to tell apart in any waveform that starts at the pin's first edge. */
struct observed_burst {
    uint64_t start, end;
    uint64_t edges;
};

struct observed_pin {
    struct recurrence edges;
    struct recurrence rises;
    struct tally high;
    bool level;
    bool first_level; /* before the first burst */
    unsigned burst_count;
    uint64_t burst_closes; /* an edge before this time joins the last burst */
    struct observed_burst bursts[KEPT_BURSTS];
};

/* The stretches of time with PRIMASK or FAULTMASK set. */
struct observed_masking {
    bool masked;
    uint64_t began;
    uint64_t since; /* the same, or the end of a later WFI */
    uint32_t pc;
    uint64_t longest;
    uint32_t longest_pc;
    uint64_t longest_ended; /* leaves out a stretch that lasts to the end of the run */
};

/* The pin behind each of the course's profile pins, and a pin's name on the chip: "PF2". */
extern const unsigned profile_pins[PROFILE_PIN_COUNT];
void pin_name(unsigned pin, char name[4]);

#endif

/* What the parts of the race detector share. */
#ifndef SIM_ANALYSIS_RACES_INTERNAL_H
#define SIM_ANALYSIS_RACES_INTERNAL_H

#include "sim/analysis/races/dataflow.h"
#include "sim/analysis/races/races.h"

enum { CONTEXT_COUNT = HW_EXCEPTION_COUNT + MAX_THREADS };

/* An access to some bits of one word. All the pins of a GPIO port are bits of one word, whichever
 * address they are reached by. */
struct word_access {
    struct race_access by;
    uint32_t word, bits;
    uint32_t data; /* of a register: what was read or written */
    bool is_register;
};

/* interleavings.c: a context's last access to some bits of a word, and what others did since. */
enum { USE_BUCKETS = 1024, MAX_USES = 8192, MAX_UNSETTLED = 64, EXECUTION_SLOTS = 1024 };

/* A read that had gone stale when its context read the word again elsewhere. */
struct superseded_read {
    struct race_access by, intruder; /* a pc of 0 for none */
    uint32_t change, fresh_value;
    uint64_t cycle, time_blocked;
    bool was_guarded; /* by a mask or BASEPRI */
};

struct last_use {
    struct word_access access;
    uint32_t activation;   /* each run of a handler is a context of its own */
    uint32_t earlier_read; /* the pc of another read of the same value, or 0 */
    uint32_t value;        /* that the bits have now, as far as others' writes have been settled */
    uint64_t number;       /* of the execution that made the access */
    uint64_t cycle, earlier_cycle;
    uint64_t time_blocked;            /* of its thread, up to then */
    uint16_t last_writer;             /* among the intruders */
    bool was_consumed, was_read_back; /* what that one wrote: by a third context; by anybody */
    bool is_touched, is_clobbered;    /* by another context; whose first access was a write */
    bool was_masked, had_basepri;
    uint64_t open_to[(HW_EXCEPTION_COUNT + 63) /
                     64];            /* armed interrupts that could come; for RACES_ALL */
    bool is_presumed;                /* by windows.c, at a cycle a little after the true one */
    bool is_interrupted;             /* a read, in whose update's window the context stands */
    struct race_access intruders[2]; /* the first and the last; a pc of 0 for none */
    struct superseded_read superseded;
    uint16_t next; /* in its bucket; 0 for none */
};

/* The latest execution of a load or store by a context. They are numbered in order. */
struct execution {
    uint32_t pc;
    uint16_t context;
    uint64_t number;
};

struct interleavings {
    struct word_access latest;
    uint64_t execution_count;
    struct execution executions[EXECUTION_SLOTS];
    uint16_t buckets[USE_BUCKETS];
    uint16_t count, unsettled_count;
    uint16_t unsettled[MAX_UNSETTLED];
    struct last_use uses[MAX_USES]; /* from 1 */
};

/* tears.c: the latest accesses of all contexts. */
enum { LOGGED_ACCESSES = 1024, MAX_GUARDS = 8 };

struct range_access {
    struct race_access by;
    uint32_t from, to;
    uint32_t activation;
    uint64_t previous; /* the number of the same context's access before it; 0 for none */
};

struct suspected_tear {
    struct race race; /* a count of 0 for none */
    uint32_t activation;
    struct range_access guards[MAX_GUARDS]; /* of a read, the first is its own start */
    unsigned guard_count;
    unsigned accesses;     /* of shared words by its context, after the statement */
    unsigned others;       /* and of other words */
    uint64_t intrusion;    /* the number of the last access before the intruder came */
    uint32_t copier;       /* the pc of its last read of what the intruder wrote */
    uint32_t checked;      /* the address of the last such read outside the statement, or 0 */
    bool may_have_used_it; /* its context has written something else since */
    uint64_t cycles;       /* for which its context has run since */
};

struct tears {
    uint64_t count; /* never goes back, so a run's first access has a greater number than `first` */
    uint64_t first;
    uint64_t last_of[CONTEXT_COUNT];

    /* For a context's reads and for its writes: the number of the part after which the statement in
     * progress was interrupted, or 0. */
    uint64_t splits[CONTEXT_COUNT][2];
    struct suspected_tear suspect;
    struct range_access log[LOGGED_ACCESSES];
};

/* windows.c: the short updates that a plain run has seen. */
enum { LONGEST_WINDOW_CYCLES = 24, MAX_WINDOWS = 512, WINDOW_FILTER_SLOTS = 16384 };

struct window {
    struct word_access read;
    uint32_t store;
};

struct windows {
    unsigned count;
    bool may_cover[WINDOW_FILTER_SLOTS]; /* by pc */
    struct window all[MAX_WINDOWS];
};

/* sampling.c: the words that are followed, or that may have to be. */
enum { WORD_SLOTS = 16384, MAX_REGISTERS = 32, SITE_BITS = 17 };

struct known_word {
    uint32_t word;   /* 0 in a free slot */
    uint16_t writer; /* a context; 0 for none so far */
    int32_t credit;
    uint32_t checked_store; /* the last that was offered to windows.c */
    uint16_t refills;
    uint32_t refilled_ms;
    bool has_several_writers;
    bool
        is_exposed; /* the user's code updates it with interrupts open, or writes it in a handler */
    bool lacks_window; /* for one of those updates */
    bool is_followed, is_pinned;
};

struct sampler {
    bool is_on, is_tracing, hears_registers;
    bool has_met_others; /* a thread or a handler has run */
    int quiet_left, registers_left;
    int64_t tracing_credit, following_credit;
    uint64_t credited, next_sample_cycle;
    uint32_t runs[HW_EXCEPTION_COUNT], next_sample[HW_EXCEPTION_COUNT];
    unsigned word_count, register_count;
    struct known_word *registers[MAX_REGISTERS]; /* that are followed */
    ARRAY(uint32_t) pinned;
    uint8_t sites[(1 << SITE_BITS) / 8];
    struct known_word words[WORD_SLOTS];
};

struct races {
    const struct observation *observation;
    const struct subject *subject;
    struct dataflow *dataflow;
    enum race_scope scope;
    uint32_t scope_from, scope_to; /* outside these addresses, only lost updates count */

    uint32_t extra_word; /* that a search follows in this run only, or 0 */
    struct {
        uint32_t pc;
        bool is_library;
    } code_cache[512];
    unsigned tracers;
    bool hears_returns;
    uint16_t context;     /* that ran before the last entry, return or switch */
    uint64_t switched_at; /* the cycle of that */
    uint32_t activations[CONTEXT_COUNT];
    ARRAY(struct race) found;

    struct tears tears;
    struct interleavings interleavings;
    struct sampler sampler;
    struct windows windows;
};

static inline enum race_scope races_scope_at(const struct races *races, uint32_t address)
{
    return address >= races->scope_from && address < races->scope_to ? races->scope
                                                                     : RACES_LOST_UPDATES;
}

/* The first gives a race its key, time and stack; the second lists or counts it. */
void races_stamp(const struct races *races, struct race *race);
void races_add(struct races *races, const struct race *race);
void races_on_register(void *context, const struct hw_event *event);

uint16_t races_context(const struct races *races);          /* that runs now */
bool races_is_in_library(struct races *races, uint32_t pc); /* in ticklab's own code */
bool races_feeds(struct races *races, uint32_t load, uint32_t store, bool counts_strex);
void races_hear_returns(struct races *races); /* until there is no need any more */

void interleavings_forget(struct races *races);
bool interleavings_release(struct races *races, uint32_t word); /* false if it is still needed */
void interleavings_presume(struct races *races, const struct word_access *read);
void interleavings_note(struct races *races, const struct word_access *access);
void interleavings_settle(struct races *races); /* before another context runs */

/* judge.c: of an access that follows the same context's `use`, with intruders between the two. */
void judge_interleaving(struct races *races, const struct last_use *use,
                        const struct word_access *second);
void judge_superseded(struct races *races, const struct last_use *use,
                      const struct word_access *write);
uint64_t judge_time_blocked(const struct races *races, uint16_t context);

/* Has the context run this instruction since `use`, and before its present access? */
bool interleavings_has_run_since(struct races *races, uint32_t pc, const struct last_use *use);

void tears_start(struct tears *tears);
void tears_note(struct races *races, struct race_access by, uint32_t address, uint32_t size);
void tears_note_other(struct races *races, const struct hw_event *event); /* not followed */
void tears_finish(struct races *races, bool has_crashed);

void sampler_start(struct races *races);
void sampler_on_interrupt(struct races *races, unsigned exception);
bool sampler_follows(const struct sampler *sampler, uint32_t word);
void sampler_pin(struct races *races, uint32_t word); /* follows it for good */

/* Of each access that is seen. True if the word is followed. */
bool sampler_note(struct races *races, struct race_access by, uint32_t word);

/* Of a write that follows the same context's unmasked read. */
void sampler_note_update(struct races *races, const struct last_use *read,
                         const struct word_access *write);
void sampler_note_register(struct races *races);       /* sampler_note() includes it */
bool sampler_hold(struct races *races, uint32_t word); /* follows it now, if it can */

bool windows_add(struct races *races, const struct last_use *read, const struct word_access *write);
void windows_check(struct races *races, struct race_access interrupted);

#endif

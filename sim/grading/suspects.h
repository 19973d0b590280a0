/* What blame.c and the rules for each kind of evidence share. */
#ifndef SIM_GRADING_SUSPECTS_H
#define SIM_GRADING_SUSPECTS_H

#include "firmware/contract/claim.h"
#include "sim/grading/history.h"

struct suspects {
    const struct history *history;
    const struct claim *claim;
    ARRAY(uint32_t) pcs; /* the likeliest first */
    char *cause;         /* a sentence, or null */
};

/* The latest access with these traits, and with any other members of a query, as in
 * LAST(suspects, ACCESS_STORE, .address = word, .size = 4). */
#define LAST(suspects, ...)                                                                        \
    history_last((suspects)->history, (struct history_query){.traits = __VA_ARGS__})

#define ALL_MEMORY 0x40000000U /* as a query's size: anything but a register */

/* These take 0 and null too, and tell whether there was anything to add. */
bool suspects_add(struct suspects *suspects, uint32_t pc);

bool suspects_add_guard(struct suspects *suspects, uint32_t pc);
bool suspects_add_loop(struct suspects *suspects, const struct history_access *access);
bool suspects_add_function(struct suspects *suspects, const char *name);

static inline bool suspects_add_access(struct suspects *suspects,
                                       const struct history_access *access)
{
    return access && suspects_add(suspects, access->caller ? access->caller : access->pc);
}

/* Sets the cause, unless there is one. In `format`, the one %s stands for the variable that the
 * access reached. */
void suspects_explain(struct suspects *suspects, const char *format,
                      const struct history_access *access);

static inline unsigned suspects_lab(const struct suspects *suspects)
{
    const struct subject *subject = suspects->history->subject;
    return (unsigned)subject_read(subject, symbols_label(subject->symbols, "Check_Lab"), 4);
}

/* suspects_data.c */
void suspect_effect(struct suspects *suspects);
void suspect_decision(struct suspects *suspects);
void suspect_result(struct suspects *suspects);
void suspect_word(struct suspects *suspects);
void suspect_copy(struct suspects *suspects);
void suspect_reset(struct suspects *suspects);
void suspect_item(struct suspects *suspects);

/* True if set-up stored this value and then another over it, whose line is added. */
bool suspect_overwriting(struct suspects *suspects, uint32_t value);

/* suspects_threads.c */
void suspect_first_frame(struct suspects *suspects); /* of the running thread, after a fault */
void suspect_ring(struct suspects *suspects);
void suspect_ran(struct suspects *suspects);
void suspect_stopped(struct suspects *suspects);
void suspect_scheduler(struct suspects *suspects);

/* How the claim's function noted in the thread's control block that it must not run; or null. */
const struct history_access *suspects_find_mark(const struct suspects *suspects);
void suspect_ignored_mark(struct suspects *suspects, const struct history_access *mark);
const struct symbol *suspects_blocks(const struct suspects *suspects); /* never null */
uint32_t suspects_block_size(const struct suspects *suspects);

/* suspects_time.c */
void suspect_sleep(struct suspects *suspects);
void suspect_period(struct suspects *suspects);

#endif

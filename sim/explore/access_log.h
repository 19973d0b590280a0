/* The access log of a schedule: every read and write of shared data near its moves. story.c
 * turns it into sentences. */
#ifndef SIM_EXPLORE_ACCESS_LOG_H
#define SIM_EXPLORE_ACCESS_LOG_H

#include "sim/explore/schedule.h"
#include "sim/explore/sharing.h"
#include "sim/output/report/report.h"
#include "sim/run/simulation.h"

#define ACCESS_MAX_FRAMES 8
#define ACCESSES_AFTER    16U /* accesses logged for an interrupted context after it resumes */

struct logged_access {
    uint32_t context;
    char *name; /* of the context */
    uint32_t address, size;
    bool writes, is_register;
    uint32_t stack[ACCESS_MAX_FRAMES]; /* innermost first, and never empty */
    size_t depth;
};

struct preemption {
    unsigned exception;
    bool may_wait; /* as in the move */
    unsigned repeats;
    uint64_t time;
    uint64_t last_time; /* when the interrupt had last come; HW_NEVER if it had not */
    uint32_t context;   /* that it interrupted */
    char *name;
    size_t accesses_before;
};

struct access_log {
    ARRAY(struct logged_access) accesses; /* in order; of a loop, only the last pass */
    ARRAY(struct preemption) preemptions;
};

/* Runs the schedule, up to a while after its last move. */
void access_log_record(struct access_log *access_log, struct simulation *simulation,
                       struct reporter *reporter, const struct sharing *sharing,
                       const struct schedule *schedule);
void access_log_free(struct access_log *access_log);

/* story.c: a JSON array with one object for each preemption. `raced_address` may be 0. */
cJSON *story_tell(const struct access_log *access_log, const struct subject *subject,
                  uint32_t raced_address);

#endif

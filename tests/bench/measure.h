/* Runs one job, on ticklab or on QEMU, and says what it did and what that took.
 *
 * Any failure is explained on standard error, and ends the benchmark. */
#ifndef TESTS_BENCH_MEASURE_H
#define TESTS_BENCH_MEASURE_H

#include <cJSON.h>

#include "tests/qemu/qemu.h"

/* A scenario. For a rate, its threads count in count0, count1 and count2. */
struct job {
    const char *target;
    const char *source; /* the one C file that it names, or null */
    double seconds;     /* virtual; 0 for the scenario's own duration */
    const char *engine;
    const char *setting; /* for --set, or null */
    const char *program; /* another ticklab, or null for the one in this build */
};

struct measurement {
    double count; /* the sum of the job's counters, or the schedules explored */
    double virtual_seconds, cpu_seconds, wall_seconds;
    double peak_mib;
};

/* These three run the job several times, and give the run that did most in a second of CPU time.
 * Only ticklab's first run builds anything; its cache is in the current folder. */
struct measurement measure_ticklab(struct job job);
struct measurement measure_exploring(struct job job, unsigned schedules);
struct measurement measure_qemu(struct job job, enum qemu_clock clock); /* seconds by `clock` */

/* The median of several runs by the wall clock, with an empty cache or a full one. */
struct measurement measure_start(struct job job, bool cold);

/* One run of a command, from an empty cache. */
struct measurement measure_once(const char *const *arguments);

/* What a program that times itself prints. Free it with cJSON_Delete(). */
cJSON *measure_by_itself(const char *program);

#endif

/* Puts the races that sim/analysis/races has seen into words. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "sim/analysis/findings/internal.h"
#include "sim/analysis/freertos/freertos.h"
#include "sim/analysis/races/names.h"

static char *context_name(const struct findings *findings, struct race_access access)
{
    const struct observation *observation = findings->observation;
    if (access.context >= HW_EXCEPTION_COUNT) {
        return observation_thread_name(observation,
                                       &observation->threads[access.context - HW_EXCEPTION_COUNT]);
    }
    return access.task ? subject_name(findings->subject, access.task, 0)
                       : string_copy(board_exception_name(access.context));
}

static void keep_name(char name[FINDING_NAME_BYTES], char *taken)
{
    (void)snprintf(name, FINDING_NAME_BYTES, "%s", taken);
    free(taken);
}

static const char *verb(const struct finding_access *access)
{
    return access->writes ? "wrote" : "read";
}

static char *tell(const struct race *race, const struct finding_race *names)
{
    const struct finding_access *first = &names->accesses[RACE_FIRST];
    const struct finding_access *other = &names->accesses[RACE_INTRUDER];
    const struct finding_access *second = &names->accesses[RACE_SECOND];
    if (race->pattern == RACE_LOST_UPDATE || race->pattern == RACE_WIPED) {
        return string_format(
            "an update of %s is lost: %s read it at %s, %s wrote it at %s, and %s "
            "then %s, at %s",
            names->variable, first->context, first->where, other->context, other->where,
            first->context,
            race->pattern == RACE_WIPED ? "cleared it" : "wrote what it had made of the old value",
            second->where);
    }
    if (race->pattern == RACE_TORN) {
        return string_format("%s is torn: %s had %s only a part of it at %s when %s %s it at %s",
                             names->variable, first->context, first->writes ? "written" : "read",
                             first->where, other->context, verb(other), other->where);
    }
    return string_format("%s %s %s at %s and %s it at %s, and in between %s %s it at %s",
                         first->context, verb(first), names->variable, first->where, verb(second),
                         second->where, other->context, verb(other), other->where);
}

static const char *remedy(const struct findings *findings, const struct race *race)
{
    if (race->pattern == RACE_INTERLEAVED) {
        return "Polling and lock-free code do this on purpose. If this code counts on the variable "
               "being left alone, make one critical section of the two accesses.";
    }
    if (race->is_register && board_pins_at(race->address)) {
        return "Each write puts back the port's other pins as they were read. Write only your own "
               "pins, through their bit-specific address, or use a critical section.";
    }
    bool is_by_thread = race->accesses[RACE_INTRUDER].context >= HW_EXCEPTION_COUNT;
    if (race->had_basepri && !is_by_thread) {
        return "This critical section sets BASEPRI, which does not keep out a handler of a more "
               "urgent priority. Give the interrupt a less urgent one, or mask all interrupts.";
    }
    if (findings->observation->kernel.description == &freertos_kernel) {
        return is_by_thread
                   ? "Have both tasks hold one mutex around the whole access, or put it "
                     "between taskENTER_CRITICAL and taskEXIT_CRITICAL."
                   : "Keep the handler out from the first access to the last, with "
                     "taskENTER_CRITICAL and taskEXIT_CRITICAL, or pass the data by a queue.";
    }
    return is_by_thread ? "Have both threads hold one mutex or semaphore around the whole access, "
                          "or put it between StartCritical and EndCritical."
                        : kind_cause(KIND_DATA_RACE);
}

/* In memcpy or a driver, the place that the user knows is the caller's. */
static uint32_t own_place(const struct subject *subject, const struct race *race)
{
    for (size_t i = 0; i < race->depth; i++) {
        struct source_position position;
        if (!subject_is_library(subject, race->stack[i]) &&
            symbols_position(subject->symbols, race->stack[i], &position)) {
            return race->stack[i];
        }
    }
    return race->stack[0];
}

static void describe(const struct findings *findings, const struct race *race,
                     struct finding *finding)
{
    const struct subject *subject = findings->subject;
    finding->race = memory_zeroed(1, sizeof *finding->race);
    finding->pc = own_place(subject, race);
    keep_name(finding->race->variable, race_variable_name(subject, race));
    for (size_t i = 0; i < RACE_ACCESSES; i++) {
        struct finding_access *access = &finding->race->accesses[i];
        bool is_statement = race->pattern == RACE_TORN && i != RACE_INTRUDER;
        keep_name(access->context, context_name(findings, race->accesses[i]));
        keep_name(access->where, is_statement
                                     ? subject_where(subject, finding->pc)
                                     : race_access_place(subject, race, race->accesses[i]));
        access->writes = race->accesses[i].writes;
    }
    free(finding->context);
    finding->context = string_copy(finding->race->accesses[RACE_FIRST].context);
    finding->message = tell(race, finding->race);
    finding->cause = remedy(findings, race);
    finding->depth = race->depth;
    memcpy(finding->stack, race->stack, sizeof race->stack);
}

/* A search meets the same race in thousands of runs, and has it described in a replay. */
void data_race_finish(struct findings *findings)
{
    _Static_assert(RACE_MAX_FRAMES <= FINDING_MAX_FRAMES, "a race's stack fits a finding");
    size_t count = 0;
    races_finish(findings->races, findings->crashed);
    if (races_are_directed(findings->races)) {
        return;
    }
    races_confirm(findings->races);
    for (const struct race *race = races_all(findings->races, &count); count-- > 0; race++) {
        struct finding *finding =
            findings_add(findings, (struct occurrence){KIND_DATA_RACE, .key = race->key,
                                                       .has_time = true, .time = race->time});
        if (finding) {
            describe(findings, race, finding);
            finding->count = race->count;
        }
    }
}

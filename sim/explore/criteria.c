#include "sim/explore/criteria.h"

#include <stdlib.h>
#include <string.h>

#include "sim/output/report/lookup.h"

#define MAX_OUTCOMES 64U

static bool starts_with(const char *path, const char *start)
{
    return strncmp(path, start, strlen(start)) == 0;
}

static bool is_data(const char *path)
{
    return starts_with(path, "variables.") || strcmp(path, "uart") == 0;
}

bool criteria_excuse(const char *kind)
{
    return strcmp(kind, "missed_period") == 0 || strcmp(kind, "starvation") == 0 ||
           strcmp(kind, "misuse") == 0 || strcmp(kind, "deadline_missed") == 0;
}

static bool counts_faults(const char *path)
{
    if (!starts_with(path, "findings.")) {
        return false;
    }
    const char *kind = path + strlen("findings.");
    return !strchr(kind, '.') && strcmp(kind, "count") != 0 && strcmp(kind, "warnings") != 0 &&
           !criteria_excuse(kind);
}

static bool is_prohibition(const struct scenario_expectation *expectation)
{
    const char *path = expectation->path;
    if (expectation->is_timing || expectation->same_as || expectation->contains ||
        !(is_data(path) || counts_faults(path))) {
        return false;
    }
    if (expectation->exact) {
        return cJSON_IsNumber(expectation->exact) && expectation->exact->valuedouble == 0;
    }
    return expectation->lacks || (expectation->has_max && expectation->max == 0);
}

uint64_t criteria_candidates(const struct scenario *scenario)
{
    uint64_t candidates = 0;
    for (size_t i = 0; i < scenario->expectations.count && i < MAX_OUTCOMES; i++) {
        const struct scenario_expectation *expectation = &scenario->expectations.items[i];
        if (is_data(expectation->path) && !expectation->is_timing && !is_prohibition(expectation) &&
            (!expectation->same_as || is_data(expectation->same_as))) {
            candidates |= 1ULL << i;
        }
    }
    return candidates;
}

static bool is_among(uint64_t set, size_t index)
{
    return index < MAX_OUTCOMES && (set >> index & 1);
}

/* `expected` spells out the other side of a comparison, so it is compared too. */
uint64_t criteria_settled(const struct scenario *scenario, const cJSON *report, const cJSON *longer)
{
    uint64_t settled = criteria_candidates(scenario);
    const cJSON *first = lookup_node(report, "expectations")->child;
    const cJSON *second = lookup_node(longer, "expectations")->child;
    for (size_t i = 0; first && second; i++, first = first->next, second = second->next) {
        if (is_among(settled, i) && !cJSON_Compare(first, second, true)) {
            settled &= ~(1ULL << i);
        }
    }
    return settled;
}

bool criteria_apply(const struct scenario *scenario, uint64_t outcomes, size_t index)
{
    return index < scenario->expectations.count &&
           (is_among(outcomes, index) || is_prohibition(&scenario->expectations.items[index]));
}

void criteria_init(struct criteria *criteria, const struct subject *subject, uint64_t outcomes)
{
    const struct scenario *whole = subject->scenario;
    *criteria = (struct criteria){.scenario = *whole, .subject = *subject, .outcomes = outcomes};
    criteria->subject.scenario = &criteria->scenario;
    criteria->subject.has_moved_interrupts = true;
    criteria->subject.dialog = NULL; /* it is played, but its times hold only without moves */
    __auto_type kept = &criteria->scenario.expectations;
    memset(kept, 0, sizeof *kept);
    for (size_t i = 0; i < whole->expectations.count; i++) {
        if (is_prohibition(&whole->expectations.items[i])) {
            *ARRAY_PUSH(kept) = whole->expectations.items[i];
        }
    }
    criteria->prohibition_count = kept->count;
    for (size_t i = 0; i < whole->expectations.count; i++) {
        if (is_among(outcomes, i)) {
            *ARRAY_PUSH(kept) = whole->expectations.items[i];
        }
    }
}

bool criteria_forbid_races(const struct criteria *criteria)
{
    for (size_t i = 0; i < criteria->prohibition_count; i++) {
        if (strcmp(criteria->scenario.expectations.items[i].path, "findings.data_race") == 0) {
            return true;
        }
    }
    return false;
}

void criteria_free(struct criteria *criteria)
{
    free(criteria->scenario.expectations.items);
}

#include "sim/explore/result.h"

#include <string.h>

#include "sim/output/report/lookup.h"
#include "sim/output/report/values.h"

static void copy(cJSON *to, const cJSON *from, const char *key)
{
    cJSON_AddItemToObject(to, key, cJSON_Duplicate(lookup_node(from, key), true));
}

static void add_depths(cJSON *coverage, const struct search *search)
{
    static const char *const words[] = {
        [COVERED_SOME] = "some", [COVERED_BRIEFLY] = "briefly", [COVERED_ALL] = "all"};
    cJSON *depths = cJSON_AddArrayToObject(coverage, "depths");
    for (unsigned moves = 0; moves <= search->options->depth; moves++) {
        cJSON *depth = cJSON_CreateObject();
        add_count(depth, "moves", moves);
        add_count(depth, "schedules", search->depths[moves].schedules);
        cJSON_AddStringToObject(depth, "covered", words[search->depths[moves].coverage]);
        cJSON_AddItemToArray(depths, depth);
    }
}

static void add_points(cJSON *coverage, const struct sweep_roots *roots,
                       const struct survey *survey)
{
    add_count(coverage, "points", roots->count);
    cJSON_AddBoolToObject(coverage, "all_points", roots->are_all);
    bool is_moved[HW_EXCEPTION_COUNT] = {0};
    for (size_t i = 0; i < roots->count; i++) {
        is_moved[roots->points[i].exception] = true;
    }
    cJSON *interrupts = cJSON_AddArrayToObject(coverage, "interrupts");
    for (unsigned i = 0; i < HW_EXCEPTION_COUNT; i++) {
        if (is_moved[i]) {
            cJSON_AddItemToArray(interrupts, cJSON_CreateString(board_exception_name(i)));
        }
    }
    if (survey && survey->first_cycle != HW_NEVER) {
        add_time(coverage, "from_us", survey->first_time);
        add_time(coverage, "to_us", survey->last_time);
    }
}

static void add_left_out(cJSON *coverage, const struct scenario *scenario, uint64_t outcomes)
{
    cJSON *paths = cJSON_AddArrayToObject(coverage, "timing_expectations");
    for (size_t i = 0; i < scenario->expectations.count; i++) {
        if (!criteria_apply(scenario, outcomes, i)) {
            cJSON_AddItemToArray(paths, cJSON_CreateString(scenario->expectations.items[i].path));
        }
    }
}

static bool is_exhaustive(const struct search *search)
{
    for (unsigned moves = 0; moves <= search->options->depth; moves++) {
        if (search->depths[moves].coverage != COVERED_ALL) {
            return false;
        }
    }
    return true;
}

static cJSON *find_alike(const cJSON *findings, const cJSON *finding)
{
    for (cJSON *other = findings->child; other; other = other->next) {
        if (strcmp(lookup_string(other, "message"), lookup_string(finding, "message")) == 0) {
            return other;
        }
    }
    return NULL;
}

/* The findings of a run that has a token stay as its replay gives them. A failure that comes with a
 * race is told alone, as a failure ends the search anyway. */
static void add_findings(cJSON *result, const struct search *search,
                         const struct result_details *details)
{
    const cJSON *own = lookup_node(details->report, "findings");
    cJSON *findings = cJSON_AddArrayToObject(result, "findings");
    bool has_race = false;
    for (const cJSON *finding = own->child; finding; finding = finding->next) {
        has_race |= lookup_node(finding, "accesses") != NULL;
        if (details->token || !find_alike(details->races, finding)) {
            cJSON_AddItemToArray(findings, cJSON_Duplicate(finding, true));
        }
    }
    if (has_race && search->verdict == TRIAL_FAILED && !search->options->wants_all_races) {
        return;
    }
    for (const cJSON *race = details->races->child; race; race = race->next) {
        if (!find_alike(findings, race)) {
            cJSON_AddItemToArray(findings, cJSON_Duplicate(race, true));
        }
    }
}

static void add_unchecked(cJSON *result, const struct result_details *details)
{
    copy(result, details->report, "unchecked");
    for (size_t i = 0; i < details->gaps.count; i++) {
        cJSON_AddItemToArray(cJSON_GetObjectItemCaseSensitive(result, "unchecked"),
                             cJSON_CreateString(details->gaps.items[i]));
    }
}

cJSON *result_make(const struct scenario *scenario, const struct search *search,
                   const struct survey *survey, const struct result_details *details)
{
    cJSON *result = cJSON_CreateObject();
    copy(result, details->report, "title");
    copy(result, details->report, "engine");
    cJSON_AddBoolToObject(result, "passed", search->verdict != TRIAL_FAILED);
    add_count(result, "schedules", search->schedules + details->late);
    cJSON_AddBoolToObject(result, "exhaustive", is_exhaustive(search) && details->gaps.count == 0);
    add_count(result, "depth", search->options->depth);
    add_count(result, "shard", search->options->shard);
    add_count(result, "shards", search->options->shards);

    cJSON *coverage = cJSON_AddObjectToObject(result, "coverage");
    add_depths(coverage, search);
    add_count(coverage, "random", search->random);
    add_count(coverage, "aimed", search->aimed);
    add_count(coverage, "restarted", search->restarted);
    add_count(coverage, "late", details->late);
    add_count(coverage, "cut_short", search->cut_short);
    add_points(coverage, &search->roots, survey);
    if (survey) {
        add_left_out(coverage, scenario, details->outcomes);
    }

    add_findings(result, search, details);
    add_unchecked(result, details);
    copy(result, details->report, "expectations");
    const cJSON *race = details->races->child;
    const cJSON *story = details->token || !race ? details->story : lookup_node(race, "story");
    cJSON_AddItemToObject(result, "story",
                          story ? cJSON_Duplicate(story, true) : cJSON_CreateArray());
    if (details->token || race) {
        cJSON_AddStringToObject(result, "replay",
                                details->token ? details->token : lookup_string(race, "replay"));
    }
    if (details->was_interrupted) {
        cJSON_AddTrueToObject(result, "interrupted");
    }
    return result;
}

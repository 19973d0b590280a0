#include "sim/explore/result.h"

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

cJSON *result_make(const struct scenario *scenario, const struct search *search,
                   const struct survey *survey, const struct result_details *details)
{
    cJSON *result = cJSON_CreateObject();
    copy(result, details->report, "title");
    copy(result, details->report, "engine");
    cJSON_AddBoolToObject(result, "passed", search->verdict != TRIAL_FAILED);
    add_count(result, "schedules", search->schedules);
    cJSON_AddBoolToObject(result, "exhaustive", is_exhaustive(search));
    add_count(result, "depth", search->options->depth);
    add_count(result, "shard", search->options->shard);
    add_count(result, "shards", search->options->shards);

    cJSON *coverage = cJSON_AddObjectToObject(result, "coverage");
    add_depths(coverage, search);
    add_count(coverage, "random", search->random);
    add_count(coverage, "cut_short", search->cut_short);
    add_points(coverage, &search->roots, survey);
    if (survey) {
        add_left_out(coverage, scenario, details->outcomes);
    }

    copy(result, details->report, "findings");
    copy(result, details->report, "expectations");
    cJSON_AddItemToObject(result, "story",
                          details->story ? cJSON_Duplicate(details->story, true)
                                         : cJSON_CreateArray());
    if (details->token) {
        cJSON_AddStringToObject(result, "replay", details->token);
    }
    if (details->was_interrupted) {
        cJSON_AddTrueToObject(result, "interrupted");
    }
    return result;
}

/* The steps of a search: the baseline run, the survey, the search itself, and late interrupts. */
#include "sim/explore/explore.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "sim/explore/explorer.h"
#include "sim/explore/gaps.h"
#include "sim/explore/late.h"
#include "sim/explore/replay.h"
#include "sim/output/report/lookup.h"
#include "sim/support/clock.h"
#include "sim/support/interrupt.h"

#define DEFAULT_COST (6 * COST_SECOND)
#define LATE_COST    (3 * COST_SECOND / 2) /* for each hold */

static bool find_outcomes(struct explorer *explorer, struct replay *baseline)
{
    const struct subject *subject = &explorer->simulation->subject;
    if (criteria_candidates(subject->scenario) == 0) {
        return true;
    }
    cJSON *longer =
        explorer_run_whole(explorer, subject, baseline, 2 * explorer->simulation->duration);
    if (longer) {
        explorer->details.outcomes =
            criteria_settled(subject->scenario, explorer->details.report, longer);
    }
    cJSON_Delete(longer);
    return longer != NULL;
}

static bool has_error(const struct explorer *explorer, const cJSON *report)
{
    const cJSON *findings = lookup_node(report, "findings");
    for (const cJSON *finding = findings->child; finding; finding = finding->next) {
        if (strcmp(lookup_string(finding, "severity"), "error") == 0 &&
            !report_expects_finding(explorer->simulation->scenario,
                                    lookup_string(finding, "kind"))) {
            return true;
        }
    }
    return false;
}

/* Also takes the expectations that do not count out of the report. */
static bool baseline_run_passes(struct explorer *explorer)
{
    const struct result_details *details = &explorer->details;
    cJSON *expectations = cJSON_GetObjectItemCaseSensitive(details->report, "expectations");
    bool passes = true;
    for (int i = cJSON_GetArraySize(expectations); i-- > 0;) {
        if (explorer->options->has_own_duration &&
            !criteria_apply(explorer->simulation->scenario, details->outcomes, (size_t)i)) {
            cJSON_DeleteItemFromArray(expectations, i);
        } else {
            passes &= report_passed(cJSON_GetArrayItem(expectations, i));
        }
    }
    return passes && !has_error(explorer, details->report);
}

static bool run_baseline(struct explorer *explorer)
{
    struct search *search = &explorer->search;
    struct replay *baseline = replay_of(
        &(struct schedule){0},
        (struct replay_settings){.needs_firmware = explorer->options->has_changed_engine});
    explorer->details.report = explorer_run_whole(explorer, &explorer->simulation->subject,
                                                  baseline, explorer->simulation->duration);
    explorer->end_cycle = explorer->simulation->board->cycle;
    bool has_run = explorer->details.report && find_outcomes(explorer, baseline);
    if (has_run && interrupt_requested()) {
        cJSON_ReplaceItemInObject(explorer->details.report, "expectations", cJSON_CreateArray());
        cJSON_ReplaceItemInObject(explorer->details.report, "findings", cJSON_CreateArray());
    } else if (has_run) {
        search->schedules = search->depths[0].schedules = 1;
        search->depths[0].coverage = COVERED_ALL;
        search->verdict = baseline_run_passes(explorer) ? TRIAL_PASSED : TRIAL_FAILED;
        explorer->details.token = search->verdict == TRIAL_FAILED ? replay_token(baseline) : NULL;
    }
    replay_destroy(baseline);
    return has_run;
}

static bool goes_on(void *context, size_t judged)
{
    struct explorer *explorer = context;
    const struct search *search = explorer->current;
    const char *name = explorer->simulation->scenario->name;
    if (search->verdict == TRIAL_FAILED) {
        progress_update(&explorer->progress, "%.30s: one fails; trying fewer moves", name);
        return !interrupt_requested();
    }
    progress_update(&explorer->progress, "%.30s: no failure up to schedule %" PRIu64, name,
                    search->schedules + judged);
    return !interrupt_requested() &&
           (!explorer->deadline_ms || clock_now_ms() < explorer->deadline_ms);
}

static bool search_on(struct explorer *explorer, struct trial_runner *runner, struct search *search)
{
    struct pool pool = {runner,   explorer->options->jobs, goes_on, explorer_replay_suspects,
                        explorer, .error = explorer->error};
    pool_open(&pool);
    search->pool = &pool;
    explorer->current = search;
    search_run(search);
    if (explorer->has_forbidden_race && search->verdict != TRIAL_FAILED) {
        explorer_fail_for_race(&explorer->discoveries, search);
    }
    bool has_found = search->verdict > TRIAL_PASSED && !pool.is_broken &&
                     (search->verdict == TRIAL_FAILED || !explorer->details.token);
    if (has_found) {
        search_reduce(search);
    }
    search->pool = NULL;
    pool_close(&pool);
    return !pool.is_broken && (!has_found || explorer_tell_of_found(explorer, runner, search));
}

/* Surveys the program under `hold`, and searches it. */
static bool move_interrupts(struct explorer *explorer, struct survey *survey, struct search *search,
                            struct hold hold, const cJSON *baseline)
{
    bool is_held = hold_is_set(hold);
    struct criteria criteria;
    criteria_init(&criteria, &explorer->simulation->subject,
                  is_held ? 0 : explorer->details.outcomes);
    struct trial_runner runner = {explorer->simulation,
                                  survey,
                                  &explorer->discoveries,
                                  &criteria,
                                  reporter_create(&criteria.subject, explorer->error),
                                  .judges_only_races =
                                      is_held && (hold.recurs || !report_passed(baseline))};
    bool has_searched = runner.reporter != NULL;
    if (has_searched) {
        struct races *races = reporter_races(runner.reporter);
        races_direct(races, explorer->options->wants_all_races ? RACES_ALL : RACES_HARMFUL);
        survey_make(survey, explorer->simulation, races, hold, explorer->end_cycle);
        const cJSON *findings = lookup_node(baseline, "findings");
        for (const cJSON *finding = findings->child; finding; finding = finding->next) {
            string_list_add(&runner.known_warnings, lookup_string(finding, "kind"));
        }
        trial_runner_open(&runner);
        if (!is_held && survey->first_cycle != HW_NEVER) {
            gaps_find_hidden_copies(&criteria.subject, survey->sharing,
                                    &explorer->discoveries.opaque_calls);
        }
        bool is_late[HW_EXCEPTION_COUNT];
        search->is_late = is_held ? is_late : NULL;
        if (!is_held || late_exceptions(&explorer->survey, survey, is_late)) {
            has_searched = search_on(explorer, &runner, search);
        }
        search->is_late = NULL;
    }
    trial_runner_close(&runner);
    reporter_destroy(runner.reporter);
    criteria_free(&criteria);
    return has_searched;
}

/* A program may count on an interrupt having come by some time. If it fails when that never
 * comes, a late one is searched only for races. */
static bool make_late(struct explorer *explorer, struct hold hold)
{
    explorer->current = &explorer->search;
    if (explorer->search.verdict == TRIAL_FAILED || explorer_needs_firmware(explorer) ||
        explorer->options->depth == 0) {
        return true;
    }
    if (explorer->holds++ >= MOST_HOLDS || !goes_on(explorer, 0)) {
        explorer->is_late_unfinished = true;
        return true;
    }
    struct simulation *simulation = explorer->simulation;
    struct replay *replay =
        replay_of(&(struct schedule){.hold = hold}, (struct replay_settings){0});
    cJSON *never = explorer_run_whole(explorer, replay_subject(replay, simulation), replay,
                                      simulation->duration);
    replay_destroy(replay);
    struct explore_options options = *explorer->options;
    options.depth -= options.depth > 1; /* holding back and raising are two moves */
    struct survey survey = {0};
    struct search search = {.options = &options,
                            .budget = LATE_COST,
                            .schedules = explorer->search.schedules + explorer->details.late};
    uint64_t before = search.schedules;
    bool has_searched = never && move_interrupts(explorer, &survey, &search, hold, never);
    explorer->details.late += search.schedules - before;
    for (unsigned moves = 1; search.verdict != TRIAL_NOT_RUN && moves <= options.depth; moves++) {
        explorer->is_late_unfinished |= search.depths[moves].coverage != COVERED_ALL;
    }
    search_free(&search);
    survey_free(&survey);
    cJSON_Delete(never);
    return has_searched;
}

static void list_gaps(struct explorer *explorer)
{
    const struct discoveries *discoveries = &explorer->discoveries;
    struct string_list *gaps = &explorer->details.gaps;
    gaps_list(&explorer->simulation->subject, &explorer->survey, discoveries, gaps);
    if (explorer->is_late_unfinished) {
        string_list_add(gaps,
                        "An interrupt was made late at some of the later points, and not at each.");
    }
    if (discoveries->has_new_conflict ||
        (explorer->search.restarts && explorer->options->shards > 1)) {
        string_list_add(gaps, "Some data was first seen to be shared in moved runs, too late for "
                              "every schedule to take it in.");
    }
}

static bool has_race_on(const struct discoveries *discoveries, uint32_t address)
{
    for (size_t i = 0; i < discoveries->confirmed.count; i++) {
        if (discoveries->confirmed.items[i].address == address) {
            return true;
        }
    }
    return false;
}

static bool search_all(struct explorer *explorer)
{
    struct search *search = &explorer->search;
    const struct scenario *scenario = explorer->simulation->scenario;
    const struct survey *survey = &explorer->survey;
    bool is_done = move_interrupts(explorer, &explorer->survey, search, (struct hold){0},
                                   explorer->details.report);
    bool has_seen_all = survey->last_cycle == HW_NEVER;
    for (size_t i = 0; is_done && has_seen_all && i < scenario->input_count; i++) {
        if (late_input_is_last(scenario, i, explorer->simulation->duration)) {
            is_done = make_late(explorer, (struct hold){.input = (unsigned)i + 1});
        }
    }
    for (unsigned i = 0; is_done && has_seen_all && i < HW_EXCEPTION_COUNT; i++) {
        const struct last_write *write = &survey->outdated_writes[i];
        if (survey->final_request[i] && !survey->is_armed_at_end[i]) {
            is_done = make_late(explorer, (struct hold){0, i, survey->final_request[i], false});
        } else if (write->request && !has_race_on(&explorer->discoveries, write->address)) {
            is_done = make_late(explorer, (struct hold){0, i, write->request, .recurs = true});
        }
    }
    if (search->verdict != TRIAL_FAILED) {
        list_gaps(explorer);
    }
    return is_done;
}

cJSON *explore_run(struct simulation *simulation, const struct explore_options *options,
                   struct error *error)
{
    struct explorer explorer = {simulation,
                                options,
                                error,
                                .search = {.options = options, .budget = DEFAULT_COST},
                                .discoveries.sharing = sharing_create(),
                                .details.races = cJSON_CreateArray()};
    if (options->seconds > 0) {
        explorer.deadline_ms = clock_now_ms() + (uint64_t)(options->seconds * 1000);
    }
    progress_start(&explorer.progress);
    bool is_done = run_baseline(&explorer);
    bool searches = is_done && explorer.search.verdict == TRIAL_PASSED;
    if (searches) {
        is_done = search_all(&explorer);
    }
    progress_end(&explorer.progress);

    cJSON *result = NULL;
    explorer.details.was_interrupted = interrupt_requested();
    if (is_done && explorer_needs_firmware(&explorer)) {
        result = cJSON_CreateObject();
        cJSON_AddStringToObject(result, "needs_firmware",
                                explorer.discoveries.opaque_calls.items[0]);
    } else if (is_done) {
        result = result_make(simulation->scenario, &explorer.search,
                             searches ? &explorer.survey : NULL, &explorer.details);
    }
    cJSON_Delete(explorer.details.report);
    cJSON_Delete(explorer.details.story);
    free(explorer.details.token);
    cJSON_Delete(explorer.details.races);
    string_list_free(&explorer.details.gaps);
    free(explorer.keys_of_last_run.items);
    discoveries_free(&explorer.discoveries);
    search_free(&explorer.search);
    survey_free(&explorer.survey);
    return result;
}

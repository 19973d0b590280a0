/* The steps of a search: the baseline run, the survey, the search itself, and the telling of what
 * it found. */
#include "sim/explore/explore.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "sim/explore/access_log.h"
#include "sim/explore/replay.h"
#include "sim/explore/result.h"
#include "sim/output/report/lookup.h"
#include "sim/support/clock.h"
#include "sim/support/interrupt.h"
#include "sim/support/progress.h"

struct explorer {
    struct simulation *simulation;
    const struct explore_options *options;
    struct error *error;
    struct progress progress;
    uint64_t deadline_ms; /* 0 for none */

    uint64_t end_cycle;
    struct survey survey;
    struct search search;
    struct result_details details;
};

static void on_heartbeat(void *context)
{
    struct explorer *explorer = context;
    struct board *board = explorer->simulation->board;
    if (interrupt_requested()) {
        board_stop(board);
    }
    progress_update(&explorer->progress, "%.30s: a whole run, %.1f s simulated",
                    explorer->simulation->scenario->name,
                    (double)board_time(board) / HW_TICKS_PER_SECOND);
}

/* Gives the report of a whole run; one that Ctrl-C cuts short is good for nothing. */
static cJSON *run_whole(struct explorer *explorer, const struct subject *subject,
                        struct replay *replay, unsigned times)
{
    struct simulation *simulation = explorer->simulation;
    struct reporter *reporter = reporter_create(subject, explorer->error);
    if (!reporter) {
        return NULL;
    }
    simulation_reset(simulation);
    board_set_end(simulation->board, simulation->duration * times);
    reporter_start(reporter, NULL);
    replay_attach(replay, simulation);
    if (explorer->search.verdict == TRIAL_NOT_RUN) {
        board_set_heartbeat(simulation->board, TRIAL_HEARTBEAT_TICKS, on_heartbeat, explorer);
    }
    simulation_run(simulation);
    reporter_finish(reporter);
    cJSON *report = reporter_report(reporter, explorer->error);
    reporter_destroy(reporter);
    return report;
}

static bool find_outcomes(struct explorer *explorer, struct replay *baseline)
{
    const struct subject *subject = &explorer->simulation->subject;
    if (criteria_candidates(subject->scenario) == 0) {
        return true;
    }
    cJSON *longer = run_whole(explorer, subject, baseline, 2);
    if (longer) {
        explorer->details.outcomes =
            criteria_settled(subject->scenario, explorer->details.report, longer);
    }
    cJSON_Delete(longer);
    return longer != NULL;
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
    const cJSON *findings = lookup_node(details->report, "findings");
    for (const cJSON *finding = findings->child; finding; finding = finding->next) {
        passes &=
            strcmp(lookup_string(finding, "severity"), "error") != 0 ||
            report_expects_finding(explorer->simulation->scenario, lookup_string(finding, "kind"));
    }
    return passes;
}

static bool run_baseline(struct explorer *explorer)
{
    struct search *search = &explorer->search;
    struct replay *baseline = replay_of(&(struct schedule){0}, 0);
    explorer->details.report = run_whole(explorer, &explorer->simulation->subject, baseline, 1);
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
    const struct search *search = &explorer->search;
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

static bool tell_of_found(struct explorer *explorer, const struct trial_runner *runner)
{
    struct result_details *details = &explorer->details;
    const struct schedule *found = &explorer->search.found;
    struct replay *replay = replay_of(found, details->outcomes);
    cJSON_Delete(details->report);
    details->report = run_whole(explorer, &runner->criteria->subject, replay, 1);
    details->token = replay_token(replay);
    replay_destroy(replay);

    struct access_log access_log;
    access_log_record(&access_log, explorer->simulation, runner->reporter, explorer->survey.sharing,
                      found);
    details->story = story_tell(&access_log, &explorer->simulation->subject);
    access_log_free(&access_log);
    return details->report != NULL;
}

static bool search_on(struct explorer *explorer, struct trial_runner *runner)
{
    struct search *search = &explorer->search;
    struct pool pool = {runner, explorer->options->jobs, goes_on, explorer,
                        .error = explorer->error};
    pool_open(&pool);
    search->pool = &pool;
    search_run(search);
    bool has_found = search->verdict > TRIAL_PASSED && !pool.is_broken;
    if (has_found) {
        search_reduce(search);
    }
    search->pool = NULL;
    pool_close(&pool);
    return !pool.is_broken && (!has_found || tell_of_found(explorer, runner));
}

static bool move_interrupts(struct explorer *explorer)
{
    struct criteria criteria;
    criteria_init(&criteria, &explorer->simulation->subject, explorer->details.outcomes);
    survey_make(&explorer->survey, explorer->simulation, explorer->end_cycle);
    struct trial_runner runner = {explorer->simulation, &explorer->survey, &criteria,
                                  .reporter = reporter_create(&criteria.subject, explorer->error)};
    const cJSON *findings = lookup_node(explorer->details.report, "findings");
    for (const cJSON *finding = findings->child; finding; finding = finding->next) {
        string_list_add(&runner.known_warnings, lookup_string(finding, "kind"));
    }
    trial_runner_open(&runner);
    bool has_searched = runner.reporter && search_on(explorer, &runner);
    trial_runner_close(&runner);
    reporter_destroy(runner.reporter);
    criteria_free(&criteria);
    return has_searched;
}

cJSON *explore_run(struct simulation *simulation, const struct explore_options *options,
                   struct error *error)
{
    struct explorer explorer = {simulation, options, error, .search.options = options};
    if (options->seconds > 0) {
        explorer.deadline_ms = clock_now_ms() + (uint64_t)(options->seconds * 1000);
    }
    progress_start(&explorer.progress);
    bool is_done = run_baseline(&explorer);
    bool searches = is_done && explorer.search.verdict == TRIAL_PASSED;
    if (searches) {
        is_done = move_interrupts(&explorer);
    }
    progress_end(&explorer.progress);

    cJSON *result = NULL;
    explorer.details.was_interrupted = interrupt_requested();
    if (is_done) {
        result = result_make(simulation->scenario, &explorer.search,
                             searches ? &explorer.survey : NULL, &explorer.details);
    }
    cJSON_Delete(explorer.details.report);
    cJSON_Delete(explorer.details.story);
    free(explorer.details.token);
    search_free(&explorer.search);
    survey_free(&explorer.survey);
    return result;
}

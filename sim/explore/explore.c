/* The steps of a search: the baseline run, the survey, the search itself, and the telling of what
 * it found. */
#include "sim/explore/explore.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "sim/explore/access_log.h"
#include "sim/explore/gaps.h"
#include "sim/explore/late.h"
#include "sim/explore/replay.h"
#include "sim/explore/result.h"
#include "sim/output/report/lookup.h"
#include "sim/support/clock.h"
#include "sim/support/interrupt.h"
#include "sim/support/progress.h"

#define DEFAULT_COST (6 * COST_SECOND)
#define LATE_COST    (3 * COST_SECOND / 2) /* for each hold */

struct explorer {
    struct simulation *simulation;
    const struct explore_options *options;
    struct error *error;
    struct progress progress;
    uint64_t deadline_ms; /* 0 for none */

    uint64_t end_cycle;
    struct survey survey;
    struct search search;
    unsigned holds;
    bool is_late_unfinished;
    const struct search *current; /* that one, or one with a late input */
    struct discoveries discoveries;
    ARRAY(uint32_t) keys_of_last_run; /* of its races */
    bool has_forbidden_race;          /* the last suspect that was replayed */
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

/* Gives the report of a run to `end`; one that Ctrl-C cuts short is good for nothing. */
static cJSON *run_whole(struct explorer *explorer, const struct subject *subject,
                        struct replay *replay, uint64_t end)
{
    struct simulation *simulation = explorer->simulation;
    struct reporter *reporter = reporter_create(subject, explorer->error);
    if (!reporter) {
        return NULL;
    }
    simulation_reset(simulation);
    board_set_end(simulation->board, end);
    reporter_start(reporter, NULL);
    replay_attach(replay, simulation);
    if (explorer->search.verdict == TRIAL_NOT_RUN) {
        board_set_heartbeat(simulation->board, TRIAL_HEARTBEAT_TICKS, on_heartbeat, explorer);
    }
    simulation_run(simulation);
    reporter_finish(reporter);
    size_t count = 0;
    const struct race *races = races_all(reporter_races(reporter), &count);
    for (explorer->keys_of_last_run.count = 0; count-- > 0;) {
        *ARRAY_PUSH(&explorer->keys_of_last_run) = races[count].key;
    }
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
    cJSON *longer = run_whole(explorer, subject, baseline, 2 * explorer->simulation->duration);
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
    explorer->details.report = run_whole(explorer, &explorer->simulation->subject, baseline,
                                         explorer->simulation->duration);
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

/* A run that is shown to the user, as `run --replay` gives it. */
struct shown_run {
    cJSON *report;
    char *token;
};

static struct shown_run show(struct explorer *explorer, const struct trial_runner *runner,
                             const struct schedule *schedule, uint32_t raced_address, uint64_t end)
{
    const struct explore_options *options = explorer->options;
    struct simulation *simulation = explorer->simulation;
    struct replay *replay = replay_of(
        schedule, (struct replay_settings){runner->criteria->outcomes, raced_address,
                                           options->wants_all_races, options->has_changed_engine});
    struct shown_run shown = {
        .report = run_whole(explorer, replay_subject(replay, simulation), replay, end)};
    shown.token = replay_token(replay);
    replay_destroy(replay);
    return shown;
}

static cJSON *story_of(const struct trial_runner *runner, const struct schedule *schedule,
                       uint32_t raced_address)
{
    struct access_log access_log;
    access_log_record(&access_log, runner->simulation, runner->reporter, runner->survey->sharing,
                      schedule);
    cJSON *story = story_tell(&access_log, &runner->simulation->subject, raced_address);
    access_log_free(&access_log);
    return story;
}

static bool tell_of_found(struct explorer *explorer, const struct trial_runner *runner,
                          const struct search *search)
{
    struct result_details *details = &explorer->details;
    struct shown_run shown =
        show(explorer, runner, &search->found, search->found_race, explorer->simulation->duration);
    cJSON_Delete(details->report);
    cJSON_Delete(details->story);
    free(details->token);
    details->report = shown.report;
    details->story =
        story_of(runner, &search->found, explorer->has_forbidden_race ? search->found_race : 0);
    details->token = shown.token;
    explorer->search.verdict = search->verdict;
    return shown.report != NULL;
}

static void tell_of_races(struct explorer *explorer, const struct shown_run *shown, cJSON *story)
{
    const cJSON *findings = lookup_node(shown->report, "findings");
    for (const cJSON *finding = findings->child; finding; finding = finding->next) {
        if (strcmp(lookup_string(finding, "kind"), "data_race") == 0) {
            cJSON *race = cJSON_Duplicate(finding, true);
            cJSON_AddStringToObject(race, "replay", shown->token);
            cJSON_AddItemToObject(race, "story", cJSON_Duplicate(story, true));
            cJSON_AddItemToArray(explorer->details.races, race);
        }
    }
    cJSON_Delete(story);
}

/* A race is told as its replay finds it, so each is there for the user to see again. */
static void replay_suspect(struct explorer *explorer, struct pool *pool,
                           const struct suspected_race *suspect)
{
    struct discoveries *discoveries = &explorer->discoveries;
    const struct trial_runner *runner = pool->runner;
    const struct race_sighting *race = &suspect->race;
    struct shown_run shown = show(explorer, runner, &suspect->schedule, race->address, race->end);
    pool->spent += 2 * (COST_OF_A_FORK + cost_between(&runner->survey->cost, 0,
                                                      explorer->simulation->board->cycle, false));
    pool->is_broken = !shown.report;
    for (size_t i = 0; shown.report && i < explorer->keys_of_last_run.count; i++) {
        if (explorer->keys_of_last_run.items[i] != race->key) {
            continue;
        }
        discoveries->has_more_races = discoveries->confirmed.count == MOST_RACES_TOLD;
        if (!discoveries->has_more_races) {
            *ARRAY_PUSH(&discoveries->confirmed) = *race;
            tell_of_races(explorer, &shown, story_of(runner, &suspect->schedule, race->address));
        }
        explorer->has_forbidden_race = criteria_forbid_races(runner->criteria);
    }
    cJSON_Delete(shown.report);
    free(shown.token);
}

static bool needs_firmware(const struct explorer *explorer)
{
    return explorer->options->may_change_engine && explorer->discoveries.opaque_calls.count > 0 &&
           explorer->search.verdict != TRIAL_FAILED;
}

static bool replay_suspects(void *context, struct pool *pool)
{
    struct explorer *explorer = context;
    struct discoveries *discoveries = &explorer->discoveries;
    while (discoveries->suspects_replayed < discoveries->suspects.count && !pool->is_broken &&
           !explorer->has_forbidden_race && !discoveries->has_more_races &&
           !needs_firmware(explorer)) {
        const struct suspected_race *suspect =
            &discoveries->suspects.items[discoveries->suspects_replayed++];
        if (!discoveries_have_confirmed(discoveries, suspect->race.key)) {
            pool->is_parked = false;
            replay_suspect(explorer, pool, suspect);
        }
    }
    return !explorer->has_forbidden_race;
}

static void fail_for_race(const struct discoveries *discoveries, struct search *search)
{
    const struct suspected_race *suspect =
        &discoveries->suspects.items[discoveries->suspects_replayed - 1];
    search->verdict = TRIAL_FAILED;
    search->found = suspect->schedule;
    search->found_race = suspect->race.address;
}

static bool search_on(struct explorer *explorer, struct trial_runner *runner, struct search *search)
{
    struct pool pool = {runner,   explorer->options->jobs, goes_on, replay_suspects,
                        explorer, .error = explorer->error};
    pool_open(&pool);
    search->pool = &pool;
    explorer->current = search;
    search_run(search);
    if (explorer->has_forbidden_race && search->verdict != TRIAL_FAILED) {
        fail_for_race(&explorer->discoveries, search);
    }
    bool has_found = search->verdict > TRIAL_PASSED && !pool.is_broken &&
                     (search->verdict == TRIAL_FAILED || !explorer->details.token);
    if (has_found) {
        search_reduce(search);
    }
    search->pool = NULL;
    pool_close(&pool);
    return !pool.is_broken && (!has_found || tell_of_found(explorer, runner, search));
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
    if (explorer->search.verdict == TRIAL_FAILED || needs_firmware(explorer) ||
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
    cJSON *never =
        run_whole(explorer, replay_subject(replay, simulation), replay, simulation->duration);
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
    if (is_done && needs_firmware(&explorer)) {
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

/* The runs of a search that get a whole report, as `run --replay` would give it: the baseline, the
 * schedule that failed, and each one in which a race is suspected. */
#include <stdlib.h>
#include <string.h>

#include "sim/explore/access_log.h"
#include "sim/explore/explorer.h"
#include "sim/output/report/lookup.h"
#include "sim/support/interrupt.h"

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

cJSON *explorer_run_whole(struct explorer *explorer, const struct subject *subject,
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
        .report = explorer_run_whole(explorer, replay_subject(replay, simulation), replay, end)};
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

bool explorer_tell_of_found(struct explorer *explorer, const struct trial_runner *runner,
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

bool explorer_needs_firmware(const struct explorer *explorer)
{
    return explorer->options->may_change_engine && explorer->discoveries.opaque_calls.count > 0 &&
           explorer->search.verdict != TRIAL_FAILED;
}

bool explorer_replay_suspects(void *context, struct pool *pool)
{
    struct explorer *explorer = context;
    struct discoveries *discoveries = &explorer->discoveries;
    while (discoveries->suspects_replayed < discoveries->suspects.count && !pool->is_broken &&
           !explorer->has_forbidden_race && !discoveries->has_more_races &&
           !explorer_needs_firmware(explorer)) {
        const struct suspected_race *suspect =
            &discoveries->suspects.items[discoveries->suspects_replayed++];
        if (!discoveries_have_confirmed(discoveries, suspect->race.key)) {
            pool->is_parked = false;
            replay_suspect(explorer, pool, suspect);
        }
    }
    return !explorer->has_forbidden_race;
}

void explorer_fail_for_race(const struct discoveries *discoveries, struct search *search)
{
    const struct suspected_race *suspect =
        &discoveries->suspects.items[discoveries->suspects_replayed - 1];
    search->verdict = TRIAL_FAILED;
    search->found = suspect->schedule;
    search->found_race = suspect->race.address;
}

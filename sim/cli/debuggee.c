#include "sim/cli/debuggee.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "sim/cli/terminal.h"
#include "sim/explore/replay.h"
#include "sim/output/report/lookup.h"

/* The whole run with its report, ahead of the debugging, with a token's moves shifted. */
static cJSON *run_shifted(const struct debuggee *debuggee, const char *token, int shift, bool *fits,
                          struct error *error)
{
    struct replay *replay = token ? replay_create(token, error) : NULL;
    if (replay) {
        replay_shift(replay, shift);
    }
    struct run_request request = {.scenario = debuggee->target.scenario,
                                  .program = debuggee->target.program,
                                  .label = debuggee->target.scenario->name,
                                  .driver = replay_driver(replay)};
    request.driver.verify = NULL;
    cJSON *report = run_once(&request, error);
    *fits = !replay || (report && replay_verify(replay, error));
    replay_destroy(replay);
    return report;
}

/* A token from the native engine is a few cycles off here. So its moves are tried a little later
 * and earlier, nearest first, until the run fails. A long run gets fewer tries. */
static cJSON *run_ahead(const struct debuggee *debuggee, const char *token, struct error *error)
{
    enum { FURTHEST_SHIFT = 100, MOST_CYCLES = 500000000 };
    uint64_t cycles = 0;
    for (int shift = 0; shift <= FURTHEST_SHIFT && cycles < MOST_CYCLES;
         shift = shift > 0 ? -shift : 1 - shift) {
        bool fits = false;
        cJSON *report = run_shifted(debuggee, token, shift, &fits, error);
        if (!report || (fits && shift == 0)) {
            return report;
        }
        if (!report_passed(report)) {
            replay_shift(debuggee->replay, shift);
            (void)fprintf(stderr,
                          "ticklab: the token is from another engine or other code; the run "
                          "fails here too, with its moves shifted by %+d cycles\n",
                          shift);
            return report;
        }
        cycles += (uint64_t)lookup_number(report, "cycles");
        cJSON_Delete(report);
    }
    error_set(error,
              "ticklab: the --replay token does not make the run fail on the firmware engine, "
              "which gdb needs; explore again, with --engine firmware");
    return NULL;
}

/* The first error, or else the first warning. */
static const cJSON *chief_finding(const cJSON *report)
{
    const cJSON *first = lookup_node(report, "findings")->child;
    const cJSON *finding = first;
    while (finding && strcmp(lookup_string(finding, "severity"), "error") != 0) {
        finding = finding->next;
    }
    return finding ? finding : first;
}

static bool go_to_finding(struct debuggee *debuggee, const cJSON *report, struct error *error)
{
    const cJSON *finding = chief_finding(report);
    if (!finding) {
        return error_set(error, "ticklab: --at finding: the run has none on the firmware engine");
    }
    uint64_t time = (uint64_t)llround(lookup_number(finding, "time_us") * HW_TICKS_PER_US);
    (void)gdb_server_go_to_time(debuggee->server, time);
    (void)fprintf(stderr, "\nticklab: stopped at the finding %s\n", lookup_string(finding, "kind"));
    return true;
}

static bool go_to_move(struct debuggee *debuggee, const struct move *move)
{
    (void)gdb_server_go_to_cycle(debuggee->server, move->cycle);
    (void)fprintf(stderr, "\nticklab: stopped where %s is about to interrupt; stepi enters it\n",
                  board_exception_name(move->exception));
    return true;
}

static bool go_to_named(struct debuggee *debuggee, const char *start, bool is_usual,
                        struct error *error)
{
    const struct symbol *function = symbols_find(debuggee->simulation->symbols, start);
    uint64_t time = 0;
    bool is_there = false;
    if (function && function->is_function) {
        is_there = gdb_server_go_to_address(debuggee->server, function->address);
    } else if (scenario_parse_time(start, &time, error)) {
        is_there = gdb_server_go_to_time(debuggee->server, time);
    } else if (!is_usual) {
        return error_set(error,
                         "ticklab: --at takes reset, finding, a time such as 2ms, or a "
                         "function of the program, not \"%s\"",
                         start);
    }
    if (!is_there && is_usual) {
        (void)fprintf(stderr, "ticklab: the run does not reach %s, so it stands at reset\n", start);
        return gdb_server_go_to_cycle(debuggee->server, 0);
    }
    return is_there ||
           error_set(error, "ticklab: --at %s: the run ends or faults before that", start);
}

static bool start_server(struct debuggee *debuggee, const struct options *options,
                         const char *usual_start, struct error *error)
{
    const char *asked = options->values[OPTION_AT];
    const struct move *move = debuggee->replay ? replay_first_move(debuggee->replay) : NULL;
    const char *start = asked ? asked : usual_start;
    bool wants_finding = strcmp(start, "finding") == 0;
    bool needs_report = debuggee->replay || wants_finding;
    cJSON *report =
        needs_report ? run_ahead(debuggee, options->values[OPTION_REPLAY], error) : NULL;
    if (needs_report && !report) {
        return false;
    }
    if (report) {
        struct text text = {0};
        report_failures(report, terminal_style(options, stderr), &text);
        terminal_print(&text, stderr);
    }
    debuggee->server = gdb_server_create(debuggee->simulation, replay_driver(debuggee->replay));
    bool is_there = true;
    if (!asked && move) {
        is_there = go_to_move(debuggee, move);
    } else if (wants_finding || (!asked && report && chief_finding(report))) {
        is_there = go_to_finding(debuggee, report, error);
    } else if (strcmp(start, "reset") != 0) {
        is_there = go_to_named(debuggee, start, !asked, error);
    }
    cJSON_Delete(report);
    return is_there;
}

bool debuggee_open(struct debuggee *debuggee, const struct options *options,
                   const char *usual_start, struct error *error)
{
    const char *token = options->values[OPTION_REPLAY];
    *debuggee = (struct debuggee){.replay = token ? replay_create(token, error) : NULL};
    if ((token && !debuggee->replay) || !target_open(&debuggee->target, options, true, error)) {
        return false;
    }
    debuggee->simulation =
        simulation_open(debuggee->target.scenario, debuggee->target.program, error);
    return debuggee->simulation && start_server(debuggee, options, usual_start, error);
}

void debuggee_close(struct debuggee *debuggee)
{
    gdb_server_destroy(debuggee->server);
    simulation_close(debuggee->simulation);
    replay_destroy(debuggee->replay);
    target_free(&debuggee->target);
}

#include "sim/grading/blame.h"

#include <stdlib.h>
#include <string.h>

#include "sim/grading/shape.h"
#include "sim/grading/suspects.h"
#include "sim/output/report/lookup.h"
#include "sim/output/report/values.h"
#include "sim/support/file.h"
#include "sim/support/text.h"

enum { MOST_LINES = 3, STUCK_CYCLES = 400000, LOOP_CYCLES = 2000 };

bool suspects_add(struct suspects *suspects, uint32_t pc)
{
    if (pc) {
        *ARRAY_PUSH(&suspects->pcs) = pc;
    }
    return pc != 0;
}

bool suspects_add_guard(struct suspects *suspects, uint32_t pc)
{
    const struct history *history = suspects->history;
    return pc && suspects_add(suspects, shape_guard(history->subject, history->image, pc));
}

bool suspects_add_loop(struct suspects *suspects, const struct history_access *access)
{
    const struct history *history = suspects->history;
    return access &&
           suspects_add(suspects, shape_loop(history->subject, history->image, access->pc));
}

bool suspects_add_function(struct suspects *suspects, const char *name)
{
    const struct symbol *function = symbols_find(suspects->history->subject->symbols, name);
    return function && suspects_add(suspects, function->address);
}

void suspects_explain(struct suspects *suspects, const char *format,
                      const struct history_access *access)
{
    if (!suspects->cause) {
        char *name =
            symbols_spell(suspects->history->subject->symbols, access->address, access->size);
        const char *place = strstr(format, "%s");
        suspects->cause =
            place ? string_format("%.*s%s%s", (int)(place - format), format, name, place + 2)
                  : string_copy(format);
        free(name);
    }
}

/* If the function had done all its work when the interrupt came, the handler's call is at fault. */
static void suspect_race(struct suspects *suspects)
{
    const struct history *history = suspects->history;
    if (history->test_interrupted_pc && !LAST(suspects, ACCESS_IN_FUNCTION | ACCESS_IN_THREAD,
                                              .size = ALL_MEMORY, .after = history->test_cycle)) {
        suspects_add_access(suspects,
                            LAST(suspects, ACCESS_DECIDES | ACCESS_IN_HANDLER,
                                 .after = history->test_cycle, .before = history->test_end_cycle));
    }
    if (!suspects_add(suspects, history->test_interrupted_pc)) {
        suspects_add(suspects, history->other_interrupted_pc);
    }
    suspects_add_access(suspects, LAST(suspects, ACCESS_STORE | ACCESS_IN_FUNCTION));
}

static void suspect_masked(struct suspects *suspects)
{
    suspects_add(suspects, suspects->history->masked_pc);
}

static void suspect_unmasked(struct suspects *suspects)
{
    suspects_add(suspects, suspects->history->unmasked_pc);
}

static void (*const rules[])(struct suspects *) = {
    [CLAIM_EFFECT] = suspect_effect,     [CLAIM_DECISION] = suspect_decision,
    [CLAIM_RESULT] = suspect_result,     [CLAIM_WORD] = suspect_word,
    [CLAIM_COPY] = suspect_copy,         [CLAIM_RESET] = suspect_reset,
    [CLAIM_RACE] = suspect_race,         [CLAIM_MASKED] = suspect_masked,
    [CLAIM_UNMASKED] = suspect_unmasked, [CLAIM_RING] = suspect_ring,
    [CLAIM_RAN] = suspect_ran,           [CLAIM_STOPPED] = suspect_stopped,
    [CLAIM_SLEPT] = suspect_sleep,       [CLAIM_PRIORITY] = suspect_scheduler,
    [CLAIM_ITEM] = suspect_item,         [CLAIM_PERIOD] = suspect_period,
    [CLAIM_SLIP] = suspect_period,
};

/* A loop that holds the CPU: its condition, and what last changed the word that it goes by. */
static bool suspect_hang(struct suspects *suspects, uint64_t end_cycle)
{
    const struct history *history = suspects->history;
    uint32_t pc = history_frame(history, CPU_RUNNING, NULL);
    if (!pc || end_cycle - history->switch_cycle < STUCK_CYCLES) {
        return false;
    }
    const struct history_access *loop =
        LAST(suspects, ACCESS_DECIDES, .after = end_cycle - LOOP_CYCLES);
    suspects_add(suspects, loop ? loop->pc : pc);
    if (loop) {
        suspects_add_access(suspects,
                            LAST(suspects, ACCESS_STORE, .address = loop->address, .size = 1));
    }
    return true;
}

/* The line at which a thread still waits within the claim's function. */
static void suspect_waiter(struct suspects *suspects)
{
    const struct history *history = suspects->history;
    uint32_t pc = history->function ? history_frame(history, CPU_RUNNING, history->function) : 0;
    for (uint32_t thread = 1; history->function && !pc && thread <= CHECK_MOST_THREADS; thread++) {
        pc = history_frame(history, thread, history->function);
    }
    suspects_add(suspects, pc);
}

static void find_suspects(struct suspects *suspects, uint64_t end_cycle)
{
    const struct claim *claim = suspects->claim;
    bool is_open = claim->state == CLAIM_OPEN;
    if (is_open && claim->evidence != CLAIM_RACE && !suspect_hang(suspects, end_cycle) &&
        claim->evidence == CLAIM_EFFECT) {
        suspect_waiter(suspects);
    }
    if (claim->evidence < COUNT_OF(rules) && rules[claim->evidence]) {
        rules[claim->evidence](suspects);
    }
    if (suspects->pcs.count == 0 && suspects->history->function) {
        suspects_add(suspects, suspects->history->function->address);
    }
}

/* The code at a finding's "os.c:12", or 0. */
static uint32_t code_at(const struct subject *subject, const char *where)
{
    size_t count = 0;
    const struct symbol *all = symbols_all(subject->symbols, &count);
    for (const struct symbol *function = all; *where && function < all + count; function++) {
        bool is_own = function->is_function && !subject_is_library(subject, function->address);
        for (uint32_t at = 0; is_own && at < function->size; at += 2) {
            char *place = subject_where(subject, function->address + at);
            bool is_there = strcmp(place, where) == 0;
            free(place);
            if (is_there) {
                return function->address + at;
            }
        }
    }
    return 0;
}

static char *source_line(const struct subject *subject, uint32_t pc)
{
    struct source_position position;
    struct error unreadable;
    char *source = symbols_position(subject->symbols, pc, &position)
                       ? file_read(position.file, SIZE_MAX, NULL, &unreadable)
                       : NULL;
    const char *at = source ? source : "";
    for (unsigned line = 1; *at && line < position.line; line++) {
        at += strcspn(at, "\r\n");
        at += at[0] == '\r' && at[1] == '\n' ? 2 : *at != '\0';
    }
    at += strspn(at, " \t");
    char *text = string_copy_n(at, strcspn(at, "\r\n"));
    free(source);
    return text;
}

static void add_line(cJSON *lines, const struct subject *subject, uint32_t pc)
{
    if (cJSON_GetArraySize(lines) == MOST_LINES || subject_is_library(subject, pc)) {
        return;
    }
    char *where = subject_where(subject, pc);
    for (const cJSON *line = lines->child; line; line = line->next) {
        if (strcmp(lookup_string(line, "where"), where) == 0) {
            free(where);
            return;
        }
    }
    const struct symbol *function = symbols_at(subject->symbols, pc);
    cJSON *line = cJSON_CreateObject();
    add_text(line, "where", where);
    add_text(line, "function", string_copy(function ? function->name : ""));
    add_text(line, "text", source_line(subject, pc));
    cJSON_AddItemToArray(lines, line);
}

/* No test sets up the lab's own event threads, so one that the kernel calls by name crashes. */
static void suspect_named_task(struct suspects *suspects, const cJSON *fault)
{
    const cJSON *frame;
    cJSON_ArrayForEach(frame, lookup_node(fault, "stack"))
    {
        const char *name = lookup_string(frame, "function");
        if (!suspects->cause && (strcmp(name, "Task0") == 0 || strcmp(name, "Task1") == 0)) {
            suspects_add(suspects,
                         code_at(suspects->history->subject, lookup_string(frame->next, "where")));
            suspects->cause = string_format(
                "the kernel calls %s by its name, and must call the event thread that it was given",
                name);
        }
    }
}

/* An item's index is wrong before the access that it takes out of bounds. */
static void suspect_fault(struct suspects *suspects, const cJSON *fault, uint64_t end_cycle)
{
    if (suspects->claim->evidence == CLAIM_ITEM) {
        suspect_item(suspects);
    } else if (suspects->claim->state == CLAIM_OPEN) {
        suspect_named_task(suspects, fault);
        suspect_first_frame(suspects);
    }
    if (!suspects->cause) {
        suspects->cause = string_copy(lookup_string(fault, "message"));
    }
    uint32_t pc = code_at(suspects->history->subject, lookup_string(fault, "where"));
    if (!suspects_add(suspects, pc) || suspects->claim->evidence == CLAIM_PRIORITY) {
        find_suspects(suspects, end_cycle);
    }
}

const cJSON *blame_fault(const cJSON *report)
{
    static const char kinds[] =
        " wild_access null_access null_call fault out_of_bounds bad_switch "
        "stack_overflow clock_off no_handler uncleared_interrupt thread_returned ";
    const cJSON *finding;
    cJSON_ArrayForEach(finding, lookup_node(report, "findings"))
    {
        const char *kind = lookup_string(finding, "kind");
        if (strcmp(lookup_string(finding, "severity"), "error") == 0 &&
            text_lists(kinds, kind, strlen(kind))) {
            return finding;
        }
    }
    return NULL;
}

static void describe(struct suspects *suspects, cJSON *finding)
{
    cJSON *lines = cJSON_CreateArray();
    for (size_t i = 0; i < suspects->pcs.count; i++) {
        add_line(lines, suspects->history->subject, suspects->pcs.items[i]);
    }
    add_text(finding, "where", string_copy(lookup_string(lines, "0.where")));
    add_text(finding, "function", string_copy(lookup_string(lines, "0.function")));
    cJSON_AddItemToObject(finding, "lines", lines);
    if (suspects->cause) {
        add_text(finding, "cause", suspects->cause);
    }
}

void blame_locate(const struct blame_request *request, cJSON *finding)
{
    struct error ignored; /* it has just been opened for the run */
    struct simulation *simulation = simulation_open(request->scenario, request->program, &ignored);
    if (!simulation) {
        return;
    }
    simulation_reset(simulation);
    char *name = subject_read_string(&simulation->subject, request->claim.function);
    uint64_t end_cycle = (uint64_t)lookup_number(request->report, "cycles");
    struct history *history =
        history_record(simulation, symbols_find(simulation->symbols, name), end_cycle);
    struct suspects suspects = {.history = history, .claim = &request->claim};
    const cJSON *fault = blame_fault(request->report);
    if (fault) {
        suspect_fault(&suspects, fault, end_cycle);
    } else {
        find_suspects(&suspects, end_cycle);
    }
    describe(&suspects, finding);
    free(suspects.pcs.items);
    history_free(history);
    free(name);
    simulation_close(simulation);
}

#include "sim/grading/blame.h"

#include <stdlib.h>
#include <string.h>

#include "hw_model/armv7m/image.h"
#include "hw_model/armv7m/instruction.h"
#include "sim/output/report/lookup.h"
#include "sim/output/report/values.h"
#include "sim/support/file.h"

enum { FRAME_POINTER = 7, MOST_LINES = 3, MOST_FRAMES = 16, STUCK_CYCLES = 400000 };

struct blame_trace {
    const struct subject *subject;
    const struct claim *claim;
    const struct symbol *function;
    uint32_t from, to; /* the bytes that the claim names */

    /* Addresses of code; 0 for none. */
    uint32_t stores[2];   /* the last two to the evidence, at different places */
    uint32_t own_store;   /* the last of those in `function` */
    uint32_t first, last; /* stores in `function`, to anywhere */
    uint32_t last_access; /* in `function` */

    struct hw_event pending; /* a store, until its value can be seen; else its pc is 0 */
    bool has_stored_item;
    uint64_t last_switch, last_access_cycle;
};

static bool is_in_function(const struct blame_trace *trace, uint32_t pc)
{
    return trace->function && pc - trace->function->address < trace->function->size;
}

static void note_store(struct blame_trace *trace, const struct hw_event *store)
{
    const struct claim *claim = trace->claim;
    uint32_t pc = store->pc;
    bool is_evidence = store->address >= trace->from && store->address < trace->to;
    uint64_t value = store->kind == HW_ACCESS ? subject_read(trace->subject, store->address,
                                                             store->id < 4 ? store->id : 4)
                                              : 0;
    if (claim->evidence == CLAIM_ITEM && value == claim->address) {
        trace->has_stored_item |= !subject_is_library(trace->subject, pc);
    }
    if (is_evidence && pc != trace->stores[0] && !subject_is_library(trace->subject, pc)) {
        trace->stores[1] = trace->stores[0];
        trace->stores[0] = pc;
    }
    if (is_in_function(trace, pc)) {
        bool is_cleared = claim->evidence == CLAIM_THREAD && value == (uint32_t)claim->numbers[0];
        trace->own_store = !is_evidence ? trace->own_store : is_cleared ? 0 : pc;
        trace->first = trace->first && trace->first < pc ? trace->first : pc;
        trace->last = pc;
    }
}

static void on_access(void *context, const struct hw_event *event)
{
    struct blame_trace *trace = context;
    if (trace->pending.pc) {
        note_store(trace, &trace->pending);
    }
    trace->pending = event->value ? *event : (struct hw_event){0};
    if (is_in_function(trace, event->pc)) {
        trace->last_access = event->pc;
        trace->last_access_cycle = event->cycle;
    }
}

/* The innermost of the running calls that is the student's, or 0. */
static uint32_t own_frame(const struct subject *subject)
{
    uint32_t pcs[MOST_FRAMES];
    size_t count = subject->cpu->backtrace(subject->cpu, CPU_RUNNING, pcs, MOST_FRAMES);
    for (size_t i = 0; i < count; i++) {
        const struct symbol *function = symbols_at(subject->symbols, pcs[i]);
        bool is_helper = function && i + 1 < count && function->size <= 8; /* EnableInterrupts */
        if (!is_helper && !subject_is_library(subject, pcs[i])) {
            return pcs[i];
        }
    }
    return 0;
}

static void on_mask(void *context, const struct hw_event *event)
{
    struct blame_trace *trace = context;
    uint32_t pc =
        !event->value && trace->claim->evidence == CLAIM_UNMASKED ? own_frame(trace->subject) : 0;
    if (pc) {
        trace->stores[0] = pc;
    }
}

static void on_switch(void *context, const struct hw_event *event)
{
    ((struct blame_trace *)context)->last_switch = event->cycle;
}

static void find_evidence(struct blame_trace *trace)
{
    const struct claim *claim = trace->claim;
    struct symbols *symbols = trace->subject->symbols;
    const struct symbol *running = symbols_find(symbols, "RunPt");
    const struct type *pointer = running ? symbols_type(symbols, running) : NULL;
    if (claim->evidence == CLAIM_WORD) {
        trace->from = claim->address;
        trace->to = claim->address + 4;
    } else if (claim->evidence == CLAIM_THREAD && pointer && pointer->element) {
        trace->from = claim->address + 8; /* past the stack pointer and the ring's link */
        trace->to = claim->address + pointer->element->size;
    }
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
    if (!pc || cJSON_GetArraySize(lines) == MOST_LINES || subject_is_library(subject, pc)) {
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

/* The code of the line before a store's, in the same function; 0 if there is none. */
static uint32_t line_before(const struct subject *subject, uint32_t pc)
{
    const struct symbol *function = symbols_at(subject->symbols, pc);
    struct source_position own;
    struct source_position earlier;
    struct source_position first = {0};
    (void)symbols_position(subject->symbols, function ? function->address : pc, &first);
    for (uint32_t at = pc;
         function && symbols_position(subject->symbols, pc, &own) && at > function->address;
         at -= 2) {
        if (symbols_position(subject->symbols, at, &earlier) && earlier.line != own.line) {
            return earlier.line != first.line ? at : 0;
        }
    }
    return 0;
}

static void add_lines(const struct blame_trace *trace, uint32_t stuck_pc, cJSON *finding)
{
    const struct subject *subject = trace->subject;
    bool lacks_item = trace->claim->evidence == CLAIM_ITEM && !trace->has_stored_item;
    uint32_t in_function = !trace->last ? trace->last_access
                           : lacks_item ? trace->first
                                        : trace->last;
    uint32_t store = trace->own_store   ? trace->own_store
                     : trace->stores[0] ? trace->stores[0]
                                        : in_function;
    cJSON *lines = cJSON_CreateArray();
    add_line(lines, subject, stuck_pc);
    add_line(lines, subject, store);
    add_line(lines, subject, store ? line_before(subject, store) : 0);
    add_line(lines, subject, trace->stores[store == trace->stores[0]]);
    if (trace->function && !lines->child) {
        add_line(lines, subject, trace->function->address);
    }
    add_text(finding, "where", string_copy(lookup_string(lines, "0.where")));
    add_text(finding, "function", string_copy(lookup_string(lines, "0.function")));
    cJSON_AddItemToObject(finding, "lines", lines);
}

void blame_locate(const struct blame_request *request, cJSON *finding)
{
    struct error ignored; /* it has just been opened for the run */
    struct simulation *simulation = simulation_open(request->scenario, request->program, &ignored);
    if (!simulation) {
        return;
    }
    const struct subject *subject = &simulation->subject;
    struct board *board = simulation->board;
    simulation_reset(simulation);
    char *name = subject_read_string(subject, request->claim.function);
    struct blame_trace trace = {.subject = subject,
                                .claim = &request->claim,
                                .function = symbols_find(simulation->symbols, name)};
    free(name);
    find_evidence(&trace);
    board_listen(board, HW_ACCESS, on_access, &trace);
    board_listen(board, HW_REGISTER, on_access, &trace);
    board_listen(board, HW_MASK, on_mask, &trace);
    board_listen(board, HW_SWITCH, on_switch, &trace);
    simulation->cpu->trace_accesses(simulation->cpu, true);
    simulation_run_until(simulation, request->end_cycle);

    /* Where the kernel faults, hangs or spins is the best evidence of all. */
    bool is_open = request->claim.state == CLAIM_OPEN;
    bool has_faulted = is_open && request->run_error;
    bool hangs = is_open && board->cycle - trace.last_switch > STUCK_CYCLES;
    bool spins = is_open && board->cycle - trace.last_access_cycle < 2 * STUCK_CYCLES;
    add_lines(&trace,
              has_faulted || hangs ? own_frame(subject)
              : spins              ? trace.last_access
                                   : 0,
              finding);
    if (has_faulted && !*lookup_string(finding, "where")) {
        cJSON_ReplaceItemInObject(finding, "where",
                                  cJSON_CreateString(lookup_string(request->run_error, "where")));
    }
    if (has_faulted) {
        add_text(finding, "cause", string_copy(lookup_string(request->run_error, "message")));
    }
    simulation_close(simulation);
}

bool blame_is_empty(const struct arm_image *image, const struct symbol *function)
{
    uint8_t it_state = 0;
    uint32_t end = function->address + function->size;
    struct arm_instruction instruction;
    for (uint32_t at = function->address; at < end && at < image->size; at += instruction.size) {
        if (!arm_decode(image->flash + at, image->size - at, at, &it_state, &instruction)) {
            return false;
        }
        bool uses_stack = instruction.base == ARM_SP || instruction.base == FRAME_POINTER;
        if (instruction.kind == ARM_RETURN) {
            return true;
        }
        if (arm_writes_pc(&instruction) ||
            ((instruction.kind == ARM_LOAD || instruction.kind == ARM_STORE) && !uses_stack)) {
            return false;
        }
    }
    return false;
}

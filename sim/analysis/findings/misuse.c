#include "sim/analysis/findings/misuse.h"

#include <stdlib.h>
#include <string.h>

#include "hw_model/core/mistakes.h"
#include "sim/analysis/races/dataflow.h"

#define SMALLEST_PORT 0x1FU /* a mask that keeps all of these singles out no pin */

static void on_place(void *context, const struct hw_event *event)
{
    const struct findings *findings = context;
    const struct observation *observation = findings->observation;
    struct cpu *cpu = findings->subject->cpu;
    struct hw_place *place = event->blank;
    size_t depth = cpu->backtrace(cpu, CPU_RUNNING, place->calls, HW_PLACE_CALLS);
    place->depth = depth > 0 ? (uint8_t)depth : 1;
    place->thread = (uint16_t)observation_thread_index(observation, observation->run.thread);
}

struct trial {
    const struct hw_suspicion *suspicion;
    bool is_variable;
};

static bool holds_at(void *context, struct use_site site)
{
    const struct trial *trial = context;
    const struct hw_suspicion *suspicion = trial->suspicion;
    if (suspicion->condition == HW_IF_LAST) {
        return uses_is_last(site);
    }
    if (suspicion->condition != HW_IF_RELIED_ON && !uses_may_reach(site, suspicion->address)) {
        return false;
    }
    if (suspicion->condition == HW_IF_CONSTANT) {
        return uses_stores_constant(site);
    }
    struct use use = uses_of_load(site);
    switch (suspicion->condition) {
    case HW_IF_SINGLED_OUT:
        return (use.singled_out & suspicion->bits) && !(use.singled_out & suspicion->unless) &&
               (use.singled_out & SMALLEST_PORT) != SMALLEST_PORT;
    case HW_IF_LOOKED_AT:
        if (!use.is_read && (suspicion->address / 4 & SMALLEST_PORT) == SMALLEST_PORT) {
            return false;
        }
        return use.singled_out ? use.singled_out & suspicion->bits
                               : !(use.is_written_back || use.is_ored || use.cleared);
    case HW_IF_ORED:
        return use.is_ored && (suspicion->bits & ~use.set);
    case HW_IF_CLEARED:
        return use.cleared & suspicion->bits;
    default:
        /* A variable that outlasts a reset may be summed up to see whether it is still good. */
        return use.is_relied_on || (use.is_calculated && !trial->is_variable);
    }
}

static char *name_unwritten(const struct subject *subject, uint32_t address, bool is_variable,
                            const char *rest)
{
    char *name = is_variable ? subject_name(subject, address, 1)
                             : string_copy("the memory that is read here");
    char *text = string_format("nothing has written %s, so it %s", name, rest);
    free(name);
    return text;
}

static void on_suspicion(void *context, const struct hw_event *event)
{
    struct findings *findings = context;
    const struct hw_suspicion *suspicion = event->suspicion;
    struct board *board = findings->subject->cpu->board;
    const struct symbol *owner = symbols_at(findings->subject->symbols, suspicion->address);
    bool is_variable = owner && owner->size > 0;
    bool is_of_store = suspicion->condition == HW_IF_LAST || suspicion->condition == HW_IF_CONSTANT;
    if (!dataflow_holds_at(races_dataflow(findings->races), suspicion->pc,
                           is_of_store ? ARM_STORE : ARM_LOAD, holds_at,
                           &(struct trial){suspicion, is_variable})) {
        return;
    }
    struct hw_place place = {0};
    if (suspicion->condition == HW_IF_LAST) { /* the handler has returned by now */
        place = (struct hw_place){
            {suspicion->pc}, .depth = 1, .exception = (uint8_t)board_active_exception(board)};
    }
    char *text =
        suspicion->condition == HW_IF_RELIED_ON
            ? name_unwritten(findings->subject, suspicion->address, is_variable, event->text)
            : string_copy(event->text);
    board_misuse_from(board, &place, text);
    free(text);
}

void misuse_start(struct findings *findings)
{
    struct board *board = findings->subject->cpu->board;
    board_listen(board, HW_PLACE, on_place, findings);
    board_listen(board, HW_SUSPICION, on_suspicion, findings);
}

/* TI's headers are included as "driverlib/gpio.h", so every copy has the folder of that name. */
static bool is_tis(const char *path)
{
    return path && (strstr(path, "driverlib/") || strstr(path, "utils/uartstdio.c"));
}

static bool is_users(const struct subject *subject, uint32_t pc)
{
    struct source_position position;
    const struct symbol *function = symbols_at(subject->symbols, pc);
    return function && !subject_is_library(subject, pc) &&
           symbols_outer_position(subject->symbols, pc, &position) && !is_tis(position.file) &&
           !is_tis(symbols_source(subject->symbols, function));
}

static void move_to(const struct findings *findings, struct finding *finding,
                    const struct hw_place *place)
{
    const struct observation *observation = findings->observation;
    memcpy(finding->stack, place->calls, place->depth * sizeof *place->calls);
    finding->depth = place->depth;
    finding->pc = place->calls[0];
    finding->time = place->time ? place->time : finding->time;
    free(finding->context);
    finding->context =
        place->exception
            ? string_copy(board_exception_name(place->exception))
            : observation_thread_name(observation, &observation->threads[place->thread]);
}

void misuse_locate(const struct findings *findings, struct finding *finding,
                   const struct hw_event *event)
{
    const struct subject *subject = findings->subject;
    if (event->place) {
        move_to(findings, finding, event->place);
    }
    /* A handler that ends in a call has jumped there, and left no frame. */
    uint32_t handler = event->place && event->place->exception
                           ? subject_handler(subject, event->place->exception)
                           : 0;
    for (size_t i = finding->depth; i-- > 0;) { /* the ROM has no names */
        finding->pc =
            symbols_at(subject->symbols, finding->stack[i]) ? finding->stack[i] : finding->pc;
    }
    finding->pc = handler && is_users(subject, handler) ? handler : finding->pc;
    for (size_t i = finding->depth; i-- > 0;) {
        finding->pc = is_users(subject, finding->stack[i]) ? finding->stack[i] : finding->pc;
    }
}

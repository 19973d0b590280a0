/* Turns the board's events into accesses by contexts, and keeps the list of races. */
#include <stdlib.h>
#include <string.h>

#include "sim/analysis/races/internal.h"

enum { MAX_RACES = 64, FOCUS_BYTES = 64, MAX_WORDS_OF_AN_ACCESS = 32 };

struct races *races_create(const struct observation *observation)
{
    struct races *races = memory_zeroed(1, sizeof *races);
    races->observation = observation;
    races->subject = &observation->subject;
    races->dataflow = dataflow_create(races->subject);
    races->sampler.is_on = true;
    return races;
}

void races_destroy(struct races *races)
{
    dataflow_destroy(races->dataflow);
    free(races->sampler.followed.items);
    free(races->found.items);
    free(races);
}

void races_direct(struct races *races, enum race_scope scope)
{
    races->sampler.is_on = false;
    races->scope = scope;
    races->scope_to = UINT32_MAX;
    (void)dataflow_open(races->dataflow);
}

void races_follow(struct races *races, uint32_t address)
{
    sampler_follow(races, address & ~3U, false);
}

bool races_are_directed(const struct races *races)
{
    return !races->sampler.is_on;
}

static void focus(struct races *races, enum race_scope scope, uint32_t address)
{
    bool is_register = address >= BOARD_REGISTERS_BASE;
    uint32_t reach = is_register ? 0 : FOCUS_BYTES;
    races->scope = scope;
    races->scope_from = address & ~3U;
    races->scope_to = races->scope_from + 4;
    for (uint32_t word = races->scope_from - reach; word < races->scope_to + reach; word += 4) {
        sampler_follow(races, word, is_register);
    }
}

static uint16_t current_context(const struct races *races)
{
    const struct observation *observation = races->observation;
    unsigned exception = board_active_exception(races->subject->cpu->board);
    return (uint16_t)(exception ? exception
                                : HW_EXCEPTION_COUNT + observation_thread_index(
                                                           observation, observation->run.thread));
}

static struct race_access access_of(const struct races *races, const struct hw_event *event)
{
    const struct observed_frame *frame = races->observation->run.frame;
    uint16_t context = current_context(races);
    bool is_task = context < HW_EXCEPTION_COUNT && frame && frame->task_count > 0;
    return (struct race_access){event->pc,
                                is_task ? frame->tasks[frame->task_count - 1]->function : 0,
                                context, event->value};
}

/* The bits of the word at `word` that lie within `size` bytes from `address`. */
static uint32_t bits_within(uint32_t word, uint32_t address, uint32_t size)
{
    uint32_t skipped = address > word ? address - word : 0;
    uint32_t beyond = address + size < word + 4 ? word + 4 - (address + size) : 0;
    return UINT32_MAX << 8 * skipped & UINT32_MAX >> 8 * beyond;
}

/* A word whose accesses are seen only now and then would show interleavings that are none. */
static bool sees_all_of(const struct races *races, uint32_t word)
{
    return races->sampler.is_tracing || sampler_follows(&races->sampler, word);
}

static void on_access(void *context, const struct hw_event *event)
{
    struct races *races = context;
    uint32_t first = event->address & ~3U;
    if (!sees_all_of(races, first)) {
        return;
    }
    struct race_access by = access_of(races, event);
    for (uint32_t word = first;
         word < event->address + event->id && word - first < 4 * MAX_WORDS_OF_AN_ACCESS;
         word += 4) {
        if (word == first || sees_all_of(races, word)) {
            interleavings_note(
                races, &(struct word_access){by, word,
                                             .bits = bits_within(word, event->address, event->id)});
        }
    }
    if (races->scope >= RACES_HARMFUL) {
        tears_note(races, by, event->address, event->id);
    }
    sampler_spend(races);
}

void races_on_register(void *context, const struct hw_event *event)
{
    enum { ALL_PINS = 0xFF };
    struct races *races = context;
    if (!event->address) {
        return;
    }
    uint32_t pins = board_pins_at(event->address);
    uint32_t word = pins ? event->address + 4 * (ALL_PINS - pins) : event->address;
    if (!races->sampler.is_on || sees_all_of(races, word)) {
        interleavings_note(races, &(struct word_access){access_of(races, event), word,
                                                        event->args[1] & (pins ? pins : UINT32_MAX),
                                                        event->args[0], true});
    }
    if (races->subject->cpu->board->listeners[HW_REGISTER].count == 1) {
        sampler_spend(races); /* which may take this listener away, and must skip no other */
    }
}

static void on_context_change(void *context, const struct hw_event *event)
{
    struct races *races = context;
    struct suspected_tear *suspect = &races->tears.suspect;
    if (races->interleavings.unsettled_count > 0) {
        interleavings_settle(races);
    }
    if (event->kind == HW_ENTER) {
        races->activations[event->id]++;
        sampler_on_interrupt(races);
    }
    if (suspect->race.count > 0) {
        bool ran = races->context == suspect->race.accesses[RACE_FIRST].context;
        suspect->cycles += ran ? event->cycle - races->switched_at : 0;
        races->context = current_context(races);
        races->switched_at = event->cycle;
    }
}

void races_start(struct races *races)
{
    struct board *board = races->subject->cpu->board;
    races->found.count = 0;
    interleavings_forget(races, false);
    tears_start(&races->tears);
    board_listen(board, HW_ACCESS, on_access, races);
    board_listen(board, HW_ENTER, on_context_change, races);
    board_listen(board, HW_LEAVE, on_context_change, races);
    board_listen(board, HW_SWITCH, on_context_change, races);
    sampler_start(races);
    if (races->subject->raced_address) {
        focus(races, races->subject->wants_all_races ? RACES_ALL : RACES_HARMFUL,
              races->subject->raced_address);
    }
}

void races_finish(struct races *races, bool has_crashed)
{
    on_context_change(races,
                      &(struct hw_event){HW_LEAVE, .cycle = races->subject->cpu->board->cycle});
    tears_finish(races, has_crashed);
}

const struct race *races_all(const struct races *races, size_t *count)
{
    *count = races->found.count;
    return races->found.items;
}

static size_t stack_at(const struct races *races, uint32_t pc, uint32_t *stack, size_t capacity)
{
    struct cpu *cpu = races->subject->cpu;
    size_t depth = cpu->backtrace(cpu, CPU_RUNNING, stack, capacity);
    stack[0] = pc;
    return depth + (depth == 0);
}

bool races_is_update(struct races *races, uint32_t load, uint32_t store)
{
    uint32_t stack[RACE_MAX_FRAMES];
    return dataflow_feeds(races->dataflow, load, stack,
                          stack_at(races, store, stack, COUNT_OF(stack)));
}

/* One remedy closes a lost update, whoever intrudes. So only RACES_ALL tells intruders apart. */
void races_stamp(const struct races *races, struct race *race)
{
    race->key = race->pattern;
    for (size_t i = 0; i < RACE_ACCESSES; i++) {
        bool counts = i != RACE_INTRUDER || races_scope_at(races, race->address) == RACES_ALL;
        race->key = (race->key + (counts ? race->accesses[i].pc : 0)) * 0x9E3779B1U;
    }
    race->time = board_time(races->subject->cpu->board);
    race->count = 1;
    race->depth = stack_at(races, race->accesses[RACE_SECOND].pc, race->stack, RACE_MAX_FRAMES);
}

void races_add(struct races *races, const struct race *race)
{
    for (size_t i = 0; i < races->found.count; i++) {
        if (races->found.items[i].key == race->key) {
            races->found.items[i].count++;
            return;
        }
    }
    if (races->found.count < MAX_RACES) {
        *ARRAY_PUSH(&races->found) = *race;
    }
}

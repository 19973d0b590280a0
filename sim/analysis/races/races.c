/* Turns the board's events into accesses by contexts, and keeps the list of races. */
#include <stdlib.h>
#include <string.h>

#include "sim/analysis/races/internal.h"
#include "sim/analysis/races/names.h"

enum { MAX_RACES = 64, FOCUS_BYTES = 256, MAX_WORDS_OF_AN_ACCESS = 32 };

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
    free(races->sampler.pinned.items);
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
    sampler_pin(races, address & ~3U);
}

void races_follow_once(struct races *races, uint32_t address)
{
    races->extra_word = address & ~3U;
    races->subject->cpu->trace_word(races->subject->cpu, address, true);
}

static bool is_directed_to(const struct races *races, uint32_t word)
{
    return word == races->extra_word || sampler_follows(&races->sampler, word);
}

bool races_are_directed(const struct races *races)
{
    return !races->sampler.is_on;
}

static void focus(struct races *races, enum race_scope scope, uint32_t address)
{
    uint32_t reach = address >= BOARD_REGISTERS_BASE ? 0 : FOCUS_BYTES;
    races->scope = scope;
    races->scope_from = address & ~3U;
    races->scope_to = races->scope_from + 4;
    for (uint32_t word = races->scope_from - reach; word < races->scope_to + reach; word += 4) {
        sampler_pin(races, word);
    }
}

static uint16_t thread_context(const struct observation *observation)
{
    return (uint16_t)(HW_EXCEPTION_COUNT +
                      observation_thread_index(observation, observation->run.thread));
}

uint16_t races_context(const struct races *races)
{
    unsigned exception = board_active_exception(races->subject->cpu->board);
    return exception ? (uint16_t)exception : thread_context(races->observation);
}

static uint32_t task_of(const struct observed_frame *frame)
{
    return frame && frame->task_count > 0 ? frame->tasks[frame->task_count - 1]->function : 0;
}

static struct race_access access_of(const struct races *races, const struct hw_event *event)
{
    uint16_t context = races_context(races);
    uint32_t task = context < HW_EXCEPTION_COUNT ? task_of(races->observation->run.frame) : 0;
    return (struct race_access){event->pc, task, context, event->value};
}

/* For HW_ENTER, which the observer has heard already. */
static struct race_access interrupted_at(const struct races *races, uint32_t pc)
{
    const struct observation *observation = races->observation;
    unsigned depth = observation->run.depth;
    const struct observed_frame *frame =
        depth > 1 && depth <= MAX_NESTING ? &observation->frames[depth - 2] : NULL;
    return (struct race_access){pc, task_of(frame),
                                frame ? (uint16_t)frame->exception : thread_context(observation),
                                false};
}

/* The bits of the word at `word` that lie within `size` bytes from `address`. */
static uint32_t bits_within(uint32_t word, uint32_t address, uint32_t size)
{
    uint32_t skipped = address > word ? address - word : 0;
    uint32_t beyond = address + size < word + 4 ? word + 4 - (address + size) : 0;
    return UINT32_MAX << 8 * skipped & UINT32_MAX >> 8 * beyond;
}

/* A word whose accesses are seen only now and then would show interleavings that are none. */
static void note(struct races *races, const struct word_access *access)
{
    if (races->sampler.is_on ? sampler_note(races, access->by, access->word)
                             : access->is_register || is_directed_to(races, access->word)) {
        interleavings_note(races, access);
    }
}

static void on_access(void *context, const struct hw_event *event)
{
    struct races *races = context;
    uint32_t first = event->address & ~3U;
    if (!races->sampler.is_on && !is_directed_to(races, first)) {
        tears_note_other(races, event);
        return;
    }
    struct race_access by = access_of(races, event);
    for (uint32_t word = first;
         word < event->address + event->id && word - first < 4 * MAX_WORDS_OF_AN_ACCESS;
         word += 4) {
        note(races,
             &(struct word_access){by, word, .bits = bits_within(word, event->address, event->id)});
    }
    if (races->scope >= RACES_HARMFUL) {
        tears_note(races, by, event->address, event->id);
    }
}

bool races_is_in_library(struct races *races, uint32_t pc)
{
    __auto_type cached = &races->code_cache[pc % COUNT_OF(races->code_cache)];
    if (cached->pc != pc) {
        const struct symbol *function = symbols_at(races->subject->symbols, pc);
        const char *source = function ? symbols_source(races->subject->symbols, function) : NULL;
        cached->pc = pc;
        cached->is_library = source && subject_is_library_file(races->subject, source);
    }
    return cached->is_library;
}

/* Most accesses to registers are the polls of ticklab's drivers, which a search has no use for. */
void races_on_register(void *context, const struct hw_event *event)
{
    enum { ALL_PINS = 0xFF };
    struct races *races = context;
    if (!event->address && races->sampler.is_on) { /* BASEPRI */
        sampler_note_register(races);
    }
    if (!event->address ||
        (!event->value && !races->sampler.is_on && races_is_in_library(races, event->pc))) {
        return;
    }
    tears_note_other(races, event);
    uint32_t pins = board_pins_at(event->address);
    uint32_t word = pins ? event->address + 4 * (ALL_PINS - pins) : event->address;
    note(races,
         &(struct word_access){access_of(races, event), word,
                               event->args[1] & (pins ? pins : UINT32_MAX), event->args[0], true});
}

static void on_context_change(void *context, const struct hw_event *event)
{
    struct races *races = context;
    struct suspected_tear *suspect = &races->tears.suspect;
    interleavings_settle(races);
    if (suspect->race.count > 0) {
        bool ran = races->context == suspect->race.accesses[RACE_FIRST].context;
        suspect->cycles += ran ? event->cycle - races->switched_at : 0;
        races->context = races_context(races);
        races->switched_at = event->cycle;
    }
}

void races_hear_returns(struct races *races)
{
    if (!races->hears_returns) {
        board_listen(races->subject->cpu->board, HW_LEAVE, on_context_change, races);
    }
    races->hears_returns = true;
}

static void on_enter(void *context, const struct hw_event *event)
{
    struct races *races = context;
    races->activations[event->id]++;
    if (races->hears_returns) {
        on_context_change(races, event);
        races->hears_returns = races->tears.suspect.race.count > 0;
        if (!races->hears_returns) {
            board_unlisten(races->subject->cpu->board, HW_LEAVE, on_context_change, races);
        }
    }
    if (races->sampler.is_on) {
        sampler_on_interrupt(races, event->id);
        if (races->windows.may_cover[event->pc % WINDOW_FILTER_SLOTS]) {
            windows_check(races, interrupted_at(races, event->pc));
        }
    }
}

void races_start(struct races *races)
{
    struct board *board = races->subject->cpu->board;
    races->found.count = 0;
    races->hears_returns = false;
    races->tracers = races->extra_word = 0;
    interleavings_forget(races);
    tears_start(&races->tears);
    board_listen_without_repeats(board, HW_ACCESS, on_access, races);
    board_listen(board, HW_ENTER, on_enter, races);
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

void races_trace(struct races *races, enum races_tracer who, bool on)
{
    unsigned before = races->tracers;
    races->tracers = on ? before | who : before & ~(unsigned)who;
    if (!before != !races->tracers) {
        races->subject->cpu->trace_accesses(races->subject->cpu, on);
    }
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

bool races_feeds(struct races *races, uint32_t load, uint32_t store, bool counts_strex)
{
    uint32_t stack[RACE_MAX_FRAMES];
    return dataflow_feeds(races->dataflow, load, stack,
                          stack_at(races, store, stack, COUNT_OF(stack)), counts_strex);
}

bool races_is_update(struct races *races, uint32_t load, uint32_t store)
{
    return races_feeds(races, load, store, false);
}

/* One remedy closes a lost update, whoever intrudes. So only RACES_ALL tells intruders apart. */
void races_stamp(const struct races *races, struct race *race)
{
    race->key = race->pattern;
    for (size_t i = 0; i < RACE_ACCESSES; i++) {
        bool counts = i != RACE_INTRUDER || races_scope_at(races, race->address) == RACES_ALL;
        race->key = (race->key + (counts ? race->accesses[i].pc : 0)) * 0x9E3779B1U;
    }
    if (race->pattern == RACE_TORN) { /* which of its parts are seen depends on what is followed */
        const struct symbol *variable = symbols_at(races->subject->symbols, race->address);
        const struct symbol *function = symbols_at(races->subject->symbols, race->accesses->pc);
        race->key = (variable ? variable->address : 0) * 0x9E3779B1U +
                    (function ? function->address : 0) + race->accesses->writes;
    }
    race->time = race->last_time = board_time(races->subject->cpu->board);
    race->count = 1;
    race->depth = stack_at(races, race->accesses[RACE_SECOND].pc, race->stack, RACE_MAX_FRAMES);
}

static void count_again(struct race *known, const struct race *race)
{
    bool is_another_case = race->sample_count > 0 && known->sample_count < RACE_SAMPLES;
    for (size_t i = 0; i < known->sample_count; i++) {
        is_another_case &= known->changes[i] != race->changes[0];
    }
    if (is_another_case) {
        known->changes[known->sample_count] = race->changes[0];
        known->samples[known->sample_count++] = race->samples[0];
    }
    known->is_likely |= race->is_likely;
    known->may_wipe |= race->may_wipe;
    known->count += race->time != known->last_time; /* one instruction may move several words */
    known->last_time = race->time;
}

void races_add(struct races *races, const struct race *race)
{
    for (size_t i = 0; i < races->found.count; i++) {
        if (races->found.items[i].key == race->key) {
            count_again(&races->found.items[i], race);
            return;
        }
    }
    if (races->found.count < MAX_RACES) {
        struct race *added = ARRAY_PUSH(&races->found);
        *added = *race;
        if (!races_are_directed(races)) {
            race_find_pointer(races->observation, added);
        }
    }
}

struct dataflow *races_dataflow(const struct races *races)
{
    return races->dataflow;
}

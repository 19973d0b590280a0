/* Which accesses the race detector gets to see. A search names the words to follow. A plain run
 * has to find them, and may spend only a few per cent of its time on that.
 *
 * It traces all accesses where something new is likely: until the first interrupt, at the start of
 * each thread, and at some runs of each handler, ever more seldom. Tracing ends once it has shown
 * nothing new for a while. A word that new code uses is followed for a few accesses. If it turns
 * out to be exposed, it is followed for long, unless it is busy. For a busy word, windows.c watches
 * the short updates; one with longer updates is followed while it has several writers, or an armed
 * interrupt has yet to show what it writes. */
#include <stdlib.h>
#include <string.h>

#include "sim/analysis/races/internal.h"

enum { QUIET_ACCESSES = 40, REGISTER_ACCESSES = 32 };
enum { SAMPLE_GROWTH = 2, MOST_RUNS_BETWEEN_SAMPLES = 16384, CYCLES_BETWEEN_SAMPLES = 1 << 24 };

/* Credits count accesses. A word that has used up a refill within MS_BETWEEN_REFILLS is busy. */
enum { FIRST_TRACING_CREDIT = 60000, FIRST_FOLLOWING_CREDIT = 100000, CYCLES_PER_CREDIT = 8192 };
enum { FIRST_CREDIT = 6, REFILL = 32, MOST_REFILLS = 64, MS_BETWEEN_REFILLS = 4 };

static size_t slot_of(const struct sampler *sampler, uint32_t word)
{
    size_t slot = word / 4 % WORD_SLOTS;
    while (sampler->words[slot].word && sampler->words[slot].word != word) {
        slot = (slot + 1031) % WORD_SLOTS;
    }
    return slot;
}

/* Null if the table is as full as it may get. */
static struct known_word *know(struct sampler *sampler, uint32_t word)
{
    struct known_word *known = &sampler->words[slot_of(sampler, word)];
    if (!known->word && sampler->word_count >= WORD_SLOTS / 4 * 3) {
        return NULL;
    }
    if (!known->word) {
        sampler->word_count++;
        known->word = word;
    }
    return known;
}

bool sampler_follows(const struct sampler *sampler, uint32_t word)
{
    return sampler->words[slot_of(sampler, word)].is_followed;
}

/* The bus is quicker while nobody listens. Taking a listener away from within the same kind of
 * event would skip the next, so that waits until it is the only one. */
static void hear_registers(struct races *races)
{
    struct sampler *sampler = &races->sampler;
    struct board *board = races->subject->cpu->board;
    bool hears = sampler->is_tracing || sampler->register_count > 0 ||
                 (sampler->hears_registers && board->listeners[HW_REGISTER].count > 1);
    if (hears != sampler->hears_registers) {
        (hears ? board_listen : board_unlisten)(board, HW_REGISTER, races_on_register, races);
    }
    sampler->hears_registers = hears;
}

static void follow(struct races *races, struct known_word *known)
{
    struct sampler *sampler = &races->sampler;
    struct cpu *cpu = races->subject->cpu;
    bool is_register = known->word >= BOARD_REGISTERS_BASE;
    if (known->is_followed || (is_register && sampler->register_count == MAX_REGISTERS)) {
        return;
    }
    known->is_followed = true;
    known->credit = FIRST_CREDIT;
    if (is_register) {
        sampler->registers[sampler->register_count++] = known;
        hear_registers(races);
    } else {
        cpu->trace_word(cpu, known->word, true);
    }
}

static bool is_contended(const struct known_word *known)
{
    return known->lacks_window && known->has_several_writers;
}

/* One followed register slows the whole bus, so only contended ones are kept for long. */
static void drop_registers(struct races *races)
{
    struct sampler *sampler = &races->sampler;
    unsigned kept = 0;
    for (unsigned i = 0; i < sampler->register_count; i++) {
        struct known_word *known = sampler->registers[i];
        known->is_followed = known->is_pinned ||
                             (is_contended(known) && sampler->following_credit > 0) ||
                             !interleavings_release(races, known->word);
        if (known->is_followed) {
            sampler->registers[kept++] = known;
        }
    }
    sampler->register_count = kept;
    sampler->registers_left = REGISTER_ACCESSES;
    hear_registers(races);
}

void sampler_pin(struct races *races, uint32_t word)
{
    struct known_word *known = know(&races->sampler, word);
    if (known && !known->is_pinned) {
        known->is_pinned = true;
        *ARRAY_PUSH(&races->sampler.pinned) = word;
        follow(races, known);
    }
}

static void set_tracing(struct races *races, bool on)
{
    struct sampler *sampler = &races->sampler;
    if (sampler->is_tracing != on && (!on || sampler->tracing_credit > 0)) {
        sampler->is_tracing = on;
        races_trace(races, TRACER_SAMPLES, on);
        hear_registers(races);
    }
}

static void trace_awhile(struct races *races)
{
    races->sampler.quiet_left = QUIET_ACCESSES;
    set_tracing(races, true);
}

static void on_thread(void *races, const struct hw_event *event)
{
    (void)event;
    ((struct races *)races)->sampler.has_met_others = true;
    trace_awhile(races);
}

void sampler_start(struct races *races)
{
    struct sampler *sampler = &races->sampler;
    struct cpu *cpu = races->subject->cpu;
    if (!sampler->is_on) {
        for (size_t i = 0; i < sampler->pinned.count; i++) {
            cpu->trace_word(cpu, sampler->pinned.items[i], true);
        }
        board_listen_without_repeats(cpu->board, HW_REGISTER, races_on_register, races);
        return;
    }
    if (sampler->next_sample_cycle > 0) {
        free(sampler->pinned.items);
        memset(&races->windows, 0, sizeof races->windows);
        memset(sampler, 0, sizeof *sampler);
        sampler->is_on = true;
    }
    sampler->next_sample_cycle = CYCLES_BETWEEN_SAMPLES;
    sampler->tracing_credit = FIRST_TRACING_CREDIT;
    sampler->following_credit = FIRST_FOLLOWING_CREDIT;
    board_listen(cpu->board, HW_THREAD, on_thread, races);
    trace_awhile(races);
}

void sampler_on_interrupt(struct races *races, unsigned exception)
{
    struct sampler *sampler = &races->sampler;
    uint64_t now = races->subject->cpu->board->cycle;
    uint32_t runs = ++sampler->runs[exception];
    sampler->has_met_others = true;
    if (runs >= sampler->next_sample[exception] || now >= sampler->next_sample_cycle) {
        uint32_t gap = 1 + runs / SAMPLE_GROWTH;
        sampler->next_sample[exception] =
            runs + (gap < MOST_RUNS_BETWEEN_SAMPLES ? gap : MOST_RUNS_BETWEEN_SAMPLES);
        sampler->next_sample_cycle = now + CYCLES_BETWEEN_SAMPLES;
        sampler->following_credit += (int64_t)(now / CYCLES_PER_CREDIT - sampler->credited);
        sampler->credited = now / CYCLES_PER_CREDIT;
        sampler->tracing_credit += 4 * QUIET_ACCESSES;
        trace_awhile(races);
    }
}

static bool awaits_a_first_interrupt(const struct races *races)
{
    uint8_t armed[HW_EXCEPTION_COUNT];
    for (unsigned count = board_armed_exceptions(races->subject->cpu->board, armed); count-- > 0;) {
        if (races->sampler.runs[armed[count]] == 0) {
            return true;
        }
    }
    return false;
}

/* A Bloom filter of one hash. */
static bool is_new(struct sampler *sampler, uint32_t pc, uint32_t with)
{
    uint32_t bit = (pc * 0x9E3779B1U + with) * 0x85EBCA6BU >> (32 - SITE_BITS);
    bool is_new = !(sampler->sites[bit / 8] >> bit % 8 & 1);
    sampler->sites[bit / 8] |= (uint8_t)(1U << bit % 8);
    return is_new;
}

static bool earns_more(const struct races *races, struct known_word *known)
{
    uint32_t now_ms = (uint32_t)(board_time(races->subject->cpu->board) / HW_TICKS_PER_US / 1000);
    bool is_busy = known->refills > 0 && now_ms - known->refilled_ms < MS_BETWEEN_REFILLS;
    known->refilled_ms = now_ms;
    if (known->is_exposed && !is_busy && known->refills < MOST_REFILLS) {
        known->refills++;
        return true;
    }
    return known->lacks_window && (known->has_several_writers || awaits_a_first_interrupt(races));
}

static void spend(struct races *races, struct known_word *known)
{
    struct cpu *cpu = races->subject->cpu;
    if (--known->credit == 0 && earns_more(races, known)) {
        known->credit = REFILL;
    }
    if ((--races->sampler.following_credit <= 0 || known->credit <= 0) &&
        interleavings_release(races, known->word)) {
        known->is_followed = false;
        cpu->trace_word(cpu, known->word, false);
    }
}

static void learn(struct races *races, struct known_word *known, struct race_access by)
{
    struct sampler *sampler = &races->sampler;
    bool is_news = is_new(sampler, by.pc, by.context);
    is_news |= !by.writes && is_new(sampler, by.pc, known->word);
    if (by.writes) {
        known->has_several_writers |= known->writer && known->writer != by.context;
        known->writer = by.context;
    }
    if (is_news && by.writes && by.context < HW_EXCEPTION_COUNT &&
        !races_is_in_library(races, by.pc)) {
        known->is_exposed = true;
    }
    if (sampler->following_credit > 0 &&
        (is_contended(known) || (is_news && (!by.writes || known->is_exposed)))) {
        follow(races, known);
    }
    if (is_news) {
        sampler->registers_left = REGISTER_ACCESSES;
        trace_awhile(races);
    }
}

void sampler_note_register(struct races *races)
{
    struct sampler *sampler = &races->sampler;
    sampler->following_credit -= !sampler->is_tracing;
    if (sampler->register_count > 0 && --sampler->registers_left <= 0) {
        drop_registers(races);
    }
}

bool sampler_note(struct races *races, struct race_access by, uint32_t word)
{
    struct sampler *sampler = &races->sampler;
    struct known_word *known = know(sampler, word);
    if (known) {
        learn(races, known, by);
    }
    if (word >= BOARD_REGISTERS_BASE) {
        sampler_note_register(races);
    } else if (known && known->is_followed && !known->is_pinned) {
        spend(races, known);
    }
    if (sampler->is_tracing) {
        sampler->quiet_left -= sampler->has_met_others;
        if (--sampler->tracing_credit <= 0 || sampler->quiet_left <= 0) {
            set_tracing(races, false);
        }
    }
    return known && known->is_followed;
}

/* ticklab's own kernel and drivers mask what they update, and their words are the busiest. */
void sampler_note_update(struct races *races, const struct last_use *read,
                         const struct word_access *write)
{
    struct known_word *known = know(&races->sampler, write->word);
    if (known && known->checked_store != write->by.pc &&
        !races_is_in_library(races, write->by.pc)) {
        known->checked_store = write->by.pc;
        known->lacks_window |= !windows_add(races, read, write);
        known->is_exposed = true;
    }
}

bool sampler_hold(struct races *races, uint32_t word)
{
    struct known_word *known = know(&races->sampler, word);
    if (known && !known->is_followed && races->sampler.following_credit > 0) {
        follow(races, known);
        known->credit = 1;
        races->sampler.registers_left = 0;
    }
    return known && known->is_followed;
}

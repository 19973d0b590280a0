/* Which accesses the race detector gets to see: those to the words that it follows, and in a plain
 * run all of them for a while now and then.
 *
 * The samples are paid for by a credit that grows with the run, so that they cost a few per cent of
 * its time. Each begins with an interrupt, and so shows a handler and the thread that follows.
 * Following has a credit too, since a shared word may be the busiest of the program. */
#include <string.h>

#include "sim/analysis/races/internal.h"

enum { FIRST_CREDIT = 50000, SAMPLE_CREDIT = 1000 };
enum { FIRST_FOLLOWING_CREDIT = 300000, FOLLOWING_CREDIT = 20000 };
enum { CYCLES_PER_ACCESS = 16384, INTERRUPTS_PER_ACCESS = 8 };

static size_t slot_of(const struct sampler *sampler, uint32_t word)
{
    size_t slot = (word / 4 * 0x9E3779B1U >> 16) % WORD_SLOTS;
    while (sampler->words[slot].word && sampler->words[slot].word != word) {
        slot = (slot + 1) % WORD_SLOTS;
    }
    return slot;
}

/* Null if the table is as full as it may get. */
static struct known_word *know(struct sampler *sampler, uint32_t word, unsigned limit)
{
    struct known_word *known = &sampler->words[slot_of(sampler, word)];
    if (!known->word && sampler->word_count >= limit) {
        return NULL;
    }
    sampler->word_count += !known->word;
    known->word = word;
    return known;
}

bool sampler_follows(const struct sampler *sampler, uint32_t word)
{
    return sampler->words[slot_of(sampler, word)].is_followed;
}

/* The bus is quicker while nobody listens. */
static void hear_registers(struct races *races)
{
    struct sampler *sampler = &races->sampler;
    bool hears = !sampler->is_on || sampler->is_tracing || sampler->followed_registers > 0;
    if (hears != sampler->hears_registers) {
        (hears ? board_listen : board_unlisten)(races->subject->cpu->board, HW_REGISTER,
                                                races_on_register, races);
    }
    sampler->hears_registers = hears;
}

void sampler_follow(struct races *races, uint32_t word, bool is_register)
{
    struct sampler *sampler = &races->sampler;
    struct cpu *cpu = races->subject->cpu;
    struct known_word *known = know(sampler, word, WORD_SLOTS / 2 + MAX_FOLLOWED);
    if (!known || known->is_followed || sampler->is_resting) {
        return;
    }
    known->is_followed = true;
    if (is_register) {
        sampler->followed_registers++;
        hear_registers(races);
    } else {
        *ARRAY_PUSH(&sampler->followed) = word;
        cpu->trace_word(cpu, word, true);
    }
}

static void set_tracing(struct races *races, bool on)
{
    struct cpu *cpu = races->subject->cpu;
    races->sampler.is_tracing = on;
    cpu->trace_accesses(cpu, on);
    hear_registers(races);
}

void sampler_start(struct races *races)
{
    struct sampler *sampler = &races->sampler;
    struct cpu *cpu = races->subject->cpu;
    sampler->hears_registers = false;
    if (sampler->is_on && sampler->word_count > 0) {
        memset(sampler->words, 0, sizeof sampler->words);
        sampler->followed.count = sampler->word_count = sampler->followed_registers = 0;
    }
    for (size_t i = 0; i < sampler->followed.count; i++) {
        cpu->trace_word(cpu, sampler->followed.items[i], true);
    }
    sampler->credit = (int64_t)FIRST_CREDIT * INTERRUPTS_PER_ACCESS;
    sampler->following_credit = FIRST_FOLLOWING_CREDIT;
    sampler->is_resting = false;
    sampler->credited_cycle = 0;
    set_tracing(races, sampler->is_on);
}

void sampler_on_interrupt(struct races *races)
{
    struct sampler *sampler = &races->sampler;
    uint64_t now = races->subject->cpu->board->cycle / (CYCLES_PER_ACCESS / INTERRUPTS_PER_ACCESS);
    sampler->credit += 1 + (int64_t)(now - sampler->credited_cycle);
    sampler->following_credit += (int64_t)(now - sampler->credited_cycle);
    sampler->is_resting &= sampler->following_credit < FOLLOWING_CREDIT;
    sampler->credited_cycle = now;
    if (sampler->credit >= (int64_t)SAMPLE_CREDIT * INTERRUPTS_PER_ACCESS && sampler->is_on &&
        !sampler->is_tracing) {
        set_tracing(races, true);
    }
}

/* Later samples find the words again. */
static void stop_following(struct races *races)
{
    struct sampler *sampler = &races->sampler;
    struct cpu *cpu = races->subject->cpu;
    interleavings_forget(races, false);
    for (size_t i = 0; i < sampler->followed.count; i++) {
        cpu->trace_word(cpu, sampler->followed.items[i], false);
    }
    for (size_t i = 0; i < WORD_SLOTS; i++) {
        sampler->words[i].is_followed = false;
    }
    sampler->followed.count = sampler->followed_registers = 0;
    sampler->is_resting = true;
    hear_registers(races);
}

void sampler_spend(struct races *races)
{
    struct sampler *sampler = &races->sampler;
    if (sampler->is_on && !sampler->is_tracing && !sampler->is_resting &&
        !races->subject->raced_address && --sampler->following_credit <= 0) {
        stop_following(races);
    }
    sampler->credit -= sampler->is_tracing ? INTERRUPTS_PER_ACCESS : 0;
    if (sampler->is_tracing && sampler->credit <= 0) {
        set_tracing(races, false);
        interleavings_forget(races, true);
    }
}

static bool is_in_library(struct races *races, uint32_t load)
{
    uint32_t *cached = &races->sampler.library_loads[load % COUNT_OF(races->sampler.library_loads)];
    if (*cached != load && subject_is_library(races->subject, load)) {
        *cached = load;
    }
    return *cached == load;
}

/* ticklab's own kernel and drivers mask what they update, and their words are the busiest. */
void sampler_learn(struct races *races, const struct word_access *write, uint32_t load)
{
    struct known_word *known = know(&races->sampler, write->word, WORD_SLOTS / 2);
    if (!known || known->is_followed) {
        return;
    }
    known->has_several_writers |= known->writer && known->writer != write->by.context;
    known->writer = write->by.context;
    if (known->has_several_writers && load && races->sampler.followed.count < MAX_FOLLOWED &&
        !is_in_library(races, load) && races_is_update(races, load, write->by.pc)) {
        sampler_follow(races, write->word, write->is_register);
    }
}

/* The words of memory that the observer knows by address, and the watches on them. Several parts
 * may want the same word, so the engine's watch is set here alone. */
#include <string.h>

#include "sim/analysis/observer/internal.h"

struct watched_word *words_get(struct observer *observer, uint32_t address)
{
    uint32_t slot = (address / sizeof(uint32_t)) % WORD_SLOTS;
    for (; observer->word_slots[slot] != 0; slot = (slot + 1) % WORD_SLOTS) {
        struct watched_word *word = &observer->words[observer->word_slots[slot] - 1];
        if (word->address == address) {
            return word;
        }
    }
    /* Once the table is full, a spare record serves for one use at a time. */
    struct watched_word *word = &observer->words[observer->word_count];
    *word = (struct watched_word){.address = address};
    if (observer->word_count < MAX_WORDS) {
        observer->word_slots[slot] = (uint16_t)++observer->word_count;
    } else {
        observation_unchecked(&observer->observation,
                              "Watched words beyond the first %u were not followed.", MAX_WORDS);
    }
    return word;
}

static void set_watch(struct observer *observer, const struct watched_word *word)
{
    struct cpu *cpu = observer->observation.subject.cpu;
    cpu->watch(cpu, word->address,
               (word->readers > 0 ? CPU_WATCH_READ : 0U) |
                   (word->watch_writes ? CPU_WATCH_WRITE : 0U));
}

struct watched_word *words_watch_writes(struct observer *observer, uint32_t address)
{
    struct watched_word *word = words_get(observer, address);
    if (!word->watch_writes) {
        word->watch_writes = true;
        set_watch(observer, word);
    }
    return word;
}

void observer_watch_word(struct observer *observer, uint32_t address)
{
    words_watch_writes(observer, address);
}

void words_watch_reads(struct observer *observer, uint32_t address, bool on)
{
    struct watched_word *word = words_get(observer, address);
    if (on ? word->readers++ == 0 : word->readers == 0 || --word->readers == 0) {
        set_watch(observer, word);
    }
}

static const struct kernel_function *innermost_role(const struct call_stack *stack)
{
    for (unsigned i = stack->depth; i-- > 0;) {
        if (stack->calls[i].function->call.role != ROLE_OTHER) {
            return stack->calls[i].function;
        }
    }
    return NULL;
}

static void on_write(void *context, const struct hw_event *event)
{
    struct observer *observer = context;
    struct watched_word *word = words_get(observer, event->address & ~3U);
    if (word->thread) {
        tcb_written(observer, word, event);
    }
    if (word->counter_of) {
        channels_counter_written(observer, word->counter_of, event->time);
    }
    TELL(observer, KERNEL_WRITTEN, .value = event->value, .time = event->time, .sync = word->sync,
         .function = innermost_role(observer->calls), .pc = event->pc, .address = word->address);
}

void words_reset(struct observer *observer)
{
    observer->word_count = 0;
    memset(observer->word_slots, 0, sizeof observer->word_slots);
    board_listen(observer->observation.subject.cpu->board, HW_WRITE, on_write, observer);
}

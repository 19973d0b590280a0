/* The words of memory that the observer knows by address, and the watches on them. Several parts
 * may want the same word, so the engine's watch is set here alone. */
#include <string.h>

#include "sim/analysis/observer/internal.h"

struct watched_word *words_get(struct observer *observer, uint32_t address)
{
    struct observer_private *private = observer->private;
    uint32_t slot = (address / sizeof(uint32_t)) % WORD_SLOTS;
    for (; private->word_slots[slot] != 0; slot = (slot + 1) % WORD_SLOTS) {
        struct watched_word *word = &private->words[private->word_slots[slot] - 1];
        if (word->address == address) {
            return word;
        }
    }
    /* Once the table is full, a spare record serves for one use at a time. */
    struct watched_word *word = &private->words[private->word_count];
    *word = (struct watched_word){.address = address};
    if (private->word_count < MAX_WORDS) {
        private->word_slots[slot] = (uint16_t)++private->word_count;
    } else {
        observer_unchecked(observer, "Watched words beyond the first %u were not followed.",
                           MAX_WORDS);
    }
    return word;
}

static void apply(struct observer *observer, const struct watched_word *word)
{
    struct cpu *cpu = observer->subject.cpu;
    cpu->watch(cpu, word->address,
               (word->readers > 0 ? CPU_WATCH_READ : 0U) |
                   (word->watch_writes ? CPU_WATCH_WRITE : 0U));
}

struct watched_word *words_watch_writes(struct observer *observer, uint32_t address)
{
    struct watched_word *word = words_get(observer, address);
    if (!word->watch_writes) {
        word->watch_writes = true;
        apply(observer, word);
    }
    return word;
}

void words_watch_reads(struct observer *observer, uint32_t address, bool on)
{
    struct watched_word *word = words_get(observer, address);
    if (on ? word->readers++ == 0 : word->readers == 0 || --word->readers == 0) {
        apply(observer, word);
    }
}

static void on_write(void *context, const struct hw_event *event)
{
    struct observer *observer = context;
    const struct watched_word *word = words_get(observer, event->address & ~3U);
    if (word->thread) {
        threads_tcb_written(observer, word->thread, event->time);
    }
    if (word->counter_of) {
        channels_counter_written(observer, word->counter_of, event->time);
    }
    if (observer->run.trace) {
        lanes_word(observer, word, event->time);
    }
}

void words_start(struct observer *observer)
{
    observer->private->word_count = 0;
    memset(observer->private->word_slots, 0, sizeof observer->private->word_slots);
    board_listen(observer->subject.cpu->board, HW_WRITE, on_write, observer);
}

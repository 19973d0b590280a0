/* Lets a plain run see every loss of a short update such as `Count++`, without following the word.
 *
 * The window of an update is the code between its load and its store. Only an interrupt that comes
 * there can lose it. So once the update has been seen, each interrupt is checked against its
 * window. On a hit the load is made up for, and the word is followed until the context goes on. */
#include "sim/analysis/races/internal.h"

enum { LONGEST_WINDOW_BYTES = 256, WORDS_OF_A_WINDOW = 16 };

bool windows_add(struct races *races, const struct last_use *read, const struct word_access *write)
{
    struct windows *windows = &races->windows;
    uint32_t load = read->access.by.pc;
    uint32_t store = write->by.pc;
    if (store - load - 1 >= LONGEST_WINDOW_BYTES) {
        return false;
    }
    unsigned words = 0;
    for (const struct window *known = windows->all; known < windows->all + windows->count;
         known++) {
        if (known->read.by.pc == load && known->store == store &&
            (known->read.word == write->word || ++words == WORDS_OF_A_WINDOW)) {
            return known->read.word == write->word;
        }
    }
    const struct symbols *symbols = races->subject->symbols;
    if (races->subject->cpu->board->cycle - read->cycle > LONGEST_WINDOW_CYCLES ||
        windows->count == MAX_WINDOWS || symbols_at(symbols, load) != symbols_at(symbols, store)) {
        return false;
    }
    windows->all[windows->count++] = (struct window){read->access, store};
    for (uint32_t pc = load + 1; pc <= store; pc++) {
        windows->may_cover[pc % WINDOW_FILTER_SLOTS] = true;
    }
    return true;
}

void windows_check(struct races *races, struct race_access interrupted)
{
    const struct windows *windows = &races->windows;
    for (const struct window *window = windows->all; window < windows->all + windows->count;
         window++) {
        struct word_access read = window->read;
        if (read.by.pc >= interrupted.pc || interrupted.pc > window->store ||
            (read.is_register && !board_peek(races->subject->cpu->board, read.word, &read.data))) {
            continue;
        }
        read.by = (struct race_access){read.by.pc, interrupted.task, interrupted.context, false};
        if (sampler_hold(races, read.word)) {
            interleavings_presume(races, &read);
        }
    }
}

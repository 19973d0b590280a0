#include "hw_model/engines/repeats.h"

#include <string.h>

enum { MOST_FAILURES = 7 }; /* after which a place is tried at every 128th chance */

void repeats_begin(struct repeats_trial *trial, struct board *board)
{
    trial->board = board;
    trial->news = board->news;
    trial->steady_until = board->deadline;
    trial->store_count = 0;
}

static bool note_word(struct repeats_trial *trial, const uint8_t *word)
{
    for (unsigned i = 0; i < trial->store_count; i++) {
        if (trial->stores[i].word == word) {
            return true;
        }
    }
    if (trial->store_count == REPEATS_MOST_STORES) {
        return false;
    }
    trial->stores[trial->store_count].word = word;
    memcpy(&trial->stores[trial->store_count++].before, word, sizeof(uint32_t));
    return true;
}

bool repeats_note_store(struct repeats_trial *trial, const void *bytes, size_t size)
{
    const uint8_t *end = (const uint8_t *)bytes + size;
    const uint8_t *word = (const uint8_t *)bytes - (uintptr_t)bytes % sizeof(uint32_t);
    while (word < end && note_word(trial, word)) {
        word += sizeof(uint32_t);
    }
    return word >= end;
}

bool repeats_note_register_read(struct repeats_trial *trial, uint32_t address)
{
    uint64_t until = board_steady_until(trial->board, address);
    trial->steady_until = until < trial->steady_until ? until : trial->steady_until;
    return until > trial->board->cycle;
}

bool repeats_memory_is_back(const struct repeats_trial *trial)
{
    for (unsigned i = 0; i < trial->store_count; i++) {
        if (memcmp(trial->stores[i].word, &trial->stores[i].before, sizeof(uint32_t)) != 0) {
            return false;
        }
    }
    return true;
}

uint64_t repeats_cycles_to_skip(const struct repeats_trial *trial, uint64_t pass_cycles,
                                uint64_t now, uint64_t limit)
{
    uint64_t until = trial->steady_until < limit ? trial->steady_until : limit;
    uint64_t passes = until > now ? (until - now) / pass_cycles : 0;
    return pass_cycles * (passes < UINT32_MAX ? passes : UINT32_MAX);
}

void repeats_note_outcome(struct repeats_backoff *backoff, bool has_skipped)
{
    if (has_skipped) {
        backoff->failures = 0;
        return;
    }
    backoff->chances_to_miss = (1U << backoff->failures) - 1;
    backoff->failures += backoff->failures < MOST_FAILURES;
}

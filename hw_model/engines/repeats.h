/* What both engines need to skip a stretch whose whole state repeats, as in a spin lock or a
 * polling loop.
 *
 * When a program has run undisturbed for a while, its engine watches a few passes closely, to see
 * whether they come back to the same registers and the same memory. If they do, and nothing that
 * they read can change by itself, every further pass is the same one until the board's next event.
 * Those passes are then only counted, so no result changes by a cycle. */
#ifndef HW_MODEL_ENGINES_REPEATS_H
#define HW_MODEL_ENGINES_REPEATS_H

#include "hw_model/core/board.h"

enum { REPEATS_MOST_STORES = 48, REPEATS_PLACES = 1024 };

/* What the watched passes have done outside the CPU. */
struct repeats_trial {
    struct board *board;
    uint64_t news;         /* the board's count, as they began */
    uint64_t steady_until; /* the cycle up to which the board gives what they have read of it */
    unsigned store_count;
    struct {
        const uint8_t *word;
        uint32_t before;
    } stores[REPEATS_MOST_STORES];
};

void repeats_begin(struct repeats_trial *trial, struct board *board);

/* Before each access of a pass. False if a pass that makes it cannot be skipped. */
bool repeats_note_store(struct repeats_trial *trial, const void *bytes, size_t size);
bool repeats_note_register_read(struct repeats_trial *trial, uint32_t address);

/* Has a listener heard something that it would have to hear of every pass? */
static inline bool repeats_were_heard(const struct repeats_trial *trial)
{
    return trial->board->news != trial->news;
}

bool repeats_memory_is_back(const struct repeats_trial *trial);

/* The cycles of as many whole passes as fit between `now` and `limit`, and would be the same. */
uint64_t repeats_cycles_to_skip(const struct repeats_trial *trial, uint64_t pass_cycles,
                                uint64_t now, uint64_t limit);

/* A trial costs as much as a thousand cycles, so a place where one has failed is left alone for
 * twice as long each time. This bears only on how fast a run goes. */
struct repeats_backoff {
    unsigned failures, chances_to_miss;
};

static inline struct repeats_backoff *repeats_backoff_at(struct repeats_backoff *all, uint32_t pc)
{
    return &all[pc / 32 % REPEATS_PLACES];
}

static inline bool repeats_take_chance(struct repeats_backoff *backoff)
{
    bool takes = backoff->chances_to_miss == 0;
    backoff->chances_to_miss -= !takes;
    return takes;
}

void repeats_note_outcome(struct repeats_backoff *backoff, bool has_skipped);

#endif

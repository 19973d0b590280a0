/* Settles the suspected lost updates of a run, by trying out what each write would have been with
 * the fresh value. Where that shows nothing, the reading of the ARM code decides. */
#include <stdlib.h>

#include "sim/analysis/races/internal.h"

/* RACE_INTERLEAVED if nothing was lost. */
static enum race_pattern pattern_of(const struct race *race, const struct stale_read *tried)
{
    bool is_unknown = race->sample_count == 0;
    bool was_cleared = false;
    for (size_t i = 0; i < race->sample_count; i++) {
        if (tried[i].effect == STALE_CHANGES_WRITE) {
            return RACE_LOST_UPDATE;
        }
        is_unknown |= tried[i].effect == STALE_UNKNOWN;
        was_cleared |= tried[i].was_cleared;
    }
    return is_unknown && race->is_likely   ? RACE_LOST_UPDATE
           : was_cleared && race->may_wipe ? RACE_WIPED
                                           : RACE_INTERLEAVED;
}

void races_confirm(struct races *races)
{
    ARRAY(struct stale_read) reads = {0};
    for (size_t i = 0; i < races->found.count; i++) {
        for (size_t j = 0; j < races->found.items[i].sample_count; j++) {
            *ARRAY_PUSH(&reads) = races->found.items[i].samples[j];
        }
    }
    if (reads.count > 0 && races->subject->try_fresh_values) {
        races->subject->try_fresh_values(races->subject, reads.items, reads.count);
    }
    size_t kept = 0;
    for (size_t i = 0, tried = 0; i < races->found.count; i++) {
        struct race race = races->found.items[i];
        bool is_suspect = race.pattern == RACE_LOST_UPDATE;
        if (is_suspect) {
            race.pattern = pattern_of(&race, race.sample_count ? &reads.items[tried] : NULL);
        }
        tried += race.sample_count;
        if (!is_suspect || race.pattern != RACE_INTERLEAVED || race.is_told_anyway) {
            races->found.items[kept++] = race;
        }
    }
    races->found.count = kept;
    free(reads.items);
}

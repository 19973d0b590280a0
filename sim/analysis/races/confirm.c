/* Settles the suspected lost updates of a run, by trying out what each write would have been with
 * the fresh value. Where that shows nothing, the reading of the ARM code decides. */
#include <stdlib.h>

#include "sim/analysis/races/internal.h"

static bool is_lost(const struct race *race, const struct stale_read *tried)
{
    bool is_unknown = race->sample_count == 0;
    for (size_t i = 0; i < race->sample_count; i++) {
        if (tried[i].effect == STALE_CHANGES_WRITE) {
            return true;
        }
        is_unknown |= tried[i].effect == STALE_UNKNOWN;
    }
    return is_unknown && race->is_likely;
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
        bool is_dismissed = race.pattern == RACE_LOST_UPDATE &&
                            !is_lost(&race, race.sample_count ? &reads.items[tried] : NULL);
        tried += race.sample_count;
        race.pattern = is_dismissed ? RACE_INTERLEAVED : race.pattern;
        if (!is_dismissed || race.is_told_anyway) {
            races->found.items[kept++] = race;
        }
    }
    races->found.count = kept;
    free(reads.items);
}

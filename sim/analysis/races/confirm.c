/* Settles the suspected lost updates of a run, by trying out what each write would have been with
 * the fresh value. Where that shows nothing, the reading of the ARM code decides. */
#include <stdlib.h>

#include "sim/analysis/races/internal.h"

static bool is_proven(const struct race *race)
{
    for (size_t i = 0; i < race->sample_count; i++) {
        if (race->samples[i].effect == STALE_CHANGES_WRITE) {
            return true;
        }
    }
    return false;
}

/* RACE_INTERLEAVED if nothing was lost. */
static enum race_pattern pattern_of(const struct race *race)
{
    bool is_unknown = race->sample_count == 0;
    bool was_cleared = false;
    for (size_t i = 0; i < race->sample_count; i++) {
        is_unknown |= race->samples[i].effect == STALE_UNKNOWN;
        was_cleared |= race->samples[i].was_cleared;
    }
    return is_proven(race) || (is_unknown && race->is_likely) ? RACE_LOST_UPDATE
           : was_cleared && race->may_wipe                    ? RACE_WIPED
                                                              : RACE_INTERLEAVED;
}

/* Tries out these samples of each race that is still in doubt, in one more run. */
static void try_samples(struct races *races, size_t first, size_t end)
{
    ARRAY(struct stale_read *) samples = {0};
    ARRAY(struct stale_read) reads = {0};
    for (size_t i = 0; i < races->found.count; i++) {
        struct race *race = &races->found.items[i];
        for (size_t j = first; j < end && j < race->sample_count && !is_proven(race); j++) {
            *ARRAY_PUSH(&samples) = &race->samples[j];
            *ARRAY_PUSH(&reads) = race->samples[j];
        }
    }
    if (reads.count > 0 && races->subject->try_fresh_values) {
        races->subject->try_fresh_values(races->subject, reads.items, reads.count);
    }
    for (size_t i = 0; i < reads.count; i++) {
        *samples.items[i] = reads.items[i];
    }
    free(samples.items);
    free(reads.items);
}

/* The first sample mostly settles it, and the later ones would take a longer run. */
void races_confirm(struct races *races)
{
    try_samples(races, 0, 1);
    try_samples(races, 1, RACE_SAMPLES);
    size_t kept = 0;
    for (size_t i = 0; i < races->found.count; i++) {
        struct race race = races->found.items[i];
        bool is_suspect = race.pattern == RACE_LOST_UPDATE;
        if (is_suspect) {
            race.pattern = pattern_of(&race);
        }
        if (!is_suspect || race.pattern != RACE_INTERLEAVED || race.is_told_anyway) {
            races->found.items[kept++] = race;
        }
    }
    races->found.count = kept;
}

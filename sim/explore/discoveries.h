/* What trials find beside their verdicts: races, sharing that the survey had not seen, and calls
 * that the native engine cannot look into.
 *
 * A trial writes down what is new to it. The search takes that over between batches, in the order
 * of the trials, so the result does not depend on the number of jobs. */
#ifndef SIM_EXPLORE_DISCOVERIES_H
#define SIM_EXPLORE_DISCOVERIES_H

#include "sim/explore/schedule.h"
#include "sim/explore/sharing.h"
#include "sim/program/symbols.h"
#include "sim/support/memory.h"
#include "sim/support/string_list.h"

enum { NEWS_RACES = 10, NEWS_ACCESSES = 8, MOST_RACES_TOLD = 32 };

struct race_sighting {
    uint32_t key, address;
    uint32_t pc;      /* of its second access */
    uint32_t variety; /* tells its cases apart: the value that came later, or the torn word */
    bool is_likely;
    uint64_t end; /* the time up to which a run must go to show it */
};

struct trial_news {
    uint8_t race_count, access_count;
    struct race_sighting races[NEWS_RACES];
    struct shared_access accesses[NEWS_ACCESSES];
    uint32_t raced_address;  /* of its first race, new or not; else 0 */
    const char *opaque_call; /* its name, which lies in the program */
};

/* A race counts once a replay has confirmed it. */
struct suspected_race {
    struct race_sighting race;
    struct schedule schedule; /* the first that showed it */
};

struct discoveries {
    ARRAY(struct suspected_race) suspects;
    size_t suspects_replayed;
    ARRAY(struct race_sighting) confirmed;
    bool has_more_races; /* than are told */
    struct string_list opaque_calls;

    /* The survey's, with all that trials have added. A sweep goes by the survey's until it starts
     * again, since its points would shift under it. */
    struct sharing *sharing;
    bool has_new_conflict;
};

/* For a trial. */
void discoveries_note_race(const struct discoveries *discoveries, struct trial_news *news,
                           struct race_sighting race);
void discoveries_note_access(const struct discoveries *discoveries, struct trial_news *news,
                             struct shared_access access);

void discoveries_adopt(struct discoveries *discoveries, const struct trial_news *news,
                       const struct schedule *schedule, const struct symbols *symbols);
bool discoveries_have_confirmed(const struct discoveries *discoveries, uint32_t key);
void discoveries_free(struct discoveries *discoveries);

#endif

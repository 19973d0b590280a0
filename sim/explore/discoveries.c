#include "sim/explore/discoveries.h"

#include <stdlib.h>

static bool knows_race(const struct discoveries *discoveries, uint32_t key)
{
    for (size_t i = 0; i < discoveries->races.count; i++) {
        if (discoveries->races.items[i].race.key == key) {
            return true;
        }
    }
    return false;
}

void discoveries_note_race(const struct discoveries *discoveries, struct trial_news *news,
                           struct race_sighting race)
{
    if (news->race_count < NEWS_RACES && !knows_race(discoveries, race.key)) {
        news->races[news->race_count++] = race;
    }
}

void discoveries_note_access(const struct discoveries *discoveries, struct trial_news *news,
                             struct shared_access access)
{
    if (news->access_count == NEWS_ACCESSES || sharing_knows(discoveries->sharing, access)) {
        return;
    }
    for (size_t i = 0; i < news->access_count; i++) {
        const struct shared_access *noted = &news->accesses[i];
        if (noted->address == access.address && noted->context == access.context &&
            noted->writes == access.writes) {
            return;
        }
    }
    news->accesses[news->access_count++] = access;
}

/* A handler's locals fall on other words of the threads' stacks in every run, so a conflict on a
 * word that has no name is no reason to search again. */
void discoveries_adopt(struct discoveries *discoveries, const struct trial_news *news,
                       const struct schedule *schedule, const struct symbols *symbols)
{
    for (size_t i = 0; i < news->race_count; i++) {
        bool is_new = !knows_race(discoveries, news->races[i].key);
        if (is_new && discoveries->races.count < MOST_RACES_TOLD) {
            *ARRAY_PUSH(&discoveries->races) = (struct found_race){news->races[i], *schedule};
        } else {
            discoveries->has_more_races |= is_new;
        }
    }
    for (size_t i = 0; i < news->access_count; i++) {
        uint32_t address = news->accesses[i].address;
        discoveries->has_new_conflict |=
            sharing_learn(discoveries->sharing, news->accesses[i]) &&
            (address >= BOARD_REGISTERS_BASE || symbols_at(symbols, address));
    }
    if (news->opaque_call && !string_list_has(&discoveries->opaque_calls, news->opaque_call)) {
        string_list_add(&discoveries->opaque_calls, news->opaque_call);
    }
}

void discoveries_free(struct discoveries *discoveries)
{
    free(discoveries->races.items);
    string_list_free(&discoveries->opaque_calls);
    sharing_destroy(discoveries->sharing);
}

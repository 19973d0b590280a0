#include "sim/explore/discoveries.h"

#include <stdlib.h>

/* A lost update may be harmless with some values, so a few cases of it are tried. */
enum { CASES_IF_LIKELY = 8, CASES_IF_UNLIKELY = 2 };

bool discoveries_have_confirmed(const struct discoveries *discoveries, uint32_t key)
{
    for (size_t i = 0; i < discoveries->confirmed.count; i++) {
        if (discoveries->confirmed.items[i].key == key) {
            return true;
        }
    }
    return false;
}

/* The same values get a second try, since another schedule may take another path. */
static bool is_worth_a_replay(const struct discoveries *discoveries, struct race_sighting race)
{
    unsigned cases = 0;
    unsigned alike = 0;
    for (size_t i = 0; i < discoveries->suspects.count; i++) {
        const struct race_sighting *known = &discoveries->suspects.items[i].race;
        cases += known->key == race.key;
        alike += known->key == race.key && known->variety == race.variety;
    }
    return cases < (race.is_likely ? CASES_IF_LIKELY : CASES_IF_UNLIKELY) &&
           alike < (race.is_likely ? 2 : 1) && !discoveries_have_confirmed(discoveries, race.key);
}

void discoveries_note_race(const struct discoveries *discoveries, struct trial_news *news,
                           struct race_sighting race)
{
    if (news->race_count < NEWS_RACES && is_worth_a_replay(discoveries, race)) {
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
        if (is_worth_a_replay(discoveries, news->races[i])) {
            *ARRAY_PUSH(&discoveries->suspects) =
                (struct suspected_race){news->races[i], *schedule};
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
    free(discoveries->suspects.items);
    free(discoveries->confirmed.items);
    string_list_free(&discoveries->opaque_calls);
    sharing_destroy(discoveries->sharing);
}

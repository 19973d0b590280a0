#include "sim/explore/updates.h"

#include <stdlib.h>

enum { READ_SLOTS = 4093, SITE_SLOTS = 16381, MOST_UPDATES = 8192, WORDS_OF_A_STATEMENT = 32 };

struct open_read {
    uint32_t address, pc;
    uint16_t context;
    uint64_t cycle;
};

struct handler_write {
    uint32_t address;
    uint16_t exception;
    uint64_t request;
};

/* The tables forget on a collision, which at worst costs an aim or repeats one. */
struct update_finder {
    struct survey *survey;
    const struct board *board;
    struct races *races;
    struct open_read reads[READ_SLOTS];
    struct handler_write writes[READ_SLOTS]; /* the last to a word */
    uint64_t requests[HW_EXCEPTION_COUNT];   /* the last of each */
    uint8_t visits[SITE_SLOTS];              /* of a statement to a word */
    uint8_t words[SITE_SLOTS]; /* that a statement has updated, so that no array takes all */
};

static void on_pend(void *finder, const struct hw_event *event)
{
    ((struct update_finder *)finder)->requests[event->id] =
        event->value == HW_BY_HARDWARE ? event->cycle : 0;
}

struct update_finder *update_finder_create(struct survey *survey, struct board *board,
                                           struct races *races)
{
    struct update_finder *finder = memory_zeroed(1, sizeof *finder);
    finder->survey = survey;
    finder->board = board;
    finder->races = races;
    board_listen(board, HW_PEND, on_pend, finder);
    return finder;
}

static void add_updates(struct update_finder *finder, const struct open_read *read, uint32_t store,
                        uint16_t visit)
{
    __auto_type updates = &finder->survey->updates;
    uint8_t armed[HW_EXCEPTION_COUNT];
    unsigned count = board_armed_exceptions(finder->board, armed);
    for (unsigned i = 0; i < count && updates->count < MOST_UPDATES; i++) {
        if (armed[i] != read->context) {
            *ARRAY_PUSH(updates) = (struct open_update){{read->cycle + 1, .exception = armed[i]},
                                                        read->address,
                                                        store,
                                                        read->context,
                                                        visit};
        }
    }
}

void update_finder_note(struct update_finder *finder, struct shared_access access,
                        const struct hw_event *event)
{
    struct open_read *read = &finder->reads[(access.address + access.context * 61U) % READ_SLOTS];
    if (!access.writes) {
        *read = (struct open_read){finder->board->primask ? 0 : access.address, event->pc,
                                   access.context, event->cycle};
        return;
    }
    if (access.context < HW_EXCEPTION_COUNT) {
        finder->writes[access.address % READ_SLOTS] = (struct handler_write){
            access.address, access.context, finder->requests[access.context]};
    }
    if (read->address != access.address || read->context != access.context) {
        return;
    }
    uint64_t site = hash_mix((uint64_t)access.context << 32 | event->pc);
    uint8_t *visits = &finder->visits[(site + access.address) % SITE_SLOTS];
    uint8_t *words = &finder->words[site % SITE_SLOTS];
    if (*visits < 16 && (*visits > 0 || *words < WORDS_OF_A_STATEMENT)) {
        *words = (uint8_t)(*words + (++*visits == 1));
        if ((*visits == 1 || *visits == 4 || *visits == 16) &&
            races_is_update(finder->races, read->pc, event->pc)) {
            add_updates(finder, read, event->pc, *visits == 1 ? 0 : *visits == 4 ? 1 : 2);
        }
    }
    read->address = 0;
}

void update_finder_finish(struct update_finder *finder)
{
    struct survey *survey = finder->survey;
    for (size_t i = 0; i < survey->updates.count; i++) {
        const struct open_update *update = &survey->updates.items[i];
        const struct handler_write *write = &finder->writes[update->address % READ_SLOTS];
        if (write->address == update->address && write->exception == update->move.exception &&
            write->request < update->move.cycle &&
            write->request < finder->requests[write->exception]) {
            survey->outdated_writes[write->exception] =
                (struct last_write){write->request, write->address};
        }
    }
    free(finder);
}

#include "sim/explore/sharing.h"

#include <stdlib.h>

#include "sim/support/memory.h"

/* Eight times the words of the chip's RAM. Of a larger program, the rest stays unknown. */
#define SLOT_BITS  16
#define SLOT_COUNT (1U << SLOT_BITS)
#define MAX_WORDS  (SLOT_COUNT / 2)

#define NOBODY  0U
#define SEVERAL UINT32_MAX

struct shared_word {
    uint32_t number; /* its address / 4 */
    uint32_t user;   /* a context, or NOBODY in a free slot, or SEVERAL */
    uint32_t writer;
};

struct sharing {
    unsigned count;
    struct shared_word slots[SLOT_COUNT];
};

static void on_switch(void *context, const struct hw_event *event)
{
    ((struct contexts *)context)->thread = event->id;
}

void contexts_follow(struct contexts *contexts, struct board *board)
{
    *contexts = (struct contexts){.board = board};
    board_listen(board, HW_SWITCH, on_switch, contexts);
}

struct sharing *sharing_create(void)
{
    return memory_zeroed(1, sizeof(struct sharing));
}

void sharing_destroy(struct sharing *sharing)
{
    free(sharing);
}

static unsigned slot_of(const struct sharing *sharing, uint32_t number)
{
    unsigned slot = number * 0x9E3779B1U >> (32 - SLOT_BITS);
    while (sharing->slots[slot].user != NOBODY && sharing->slots[slot].number != number) {
        slot = (slot + 1) % SLOT_COUNT;
    }
    return slot;
}

/* The words that an access touches. Each pin of a GPIO port counts as a word of its own, whichever
 * address it is reached by. */
struct reach {
    uint32_t first, last;
    uint8_t pins;
};

static struct reach reach_of(const struct hw_event *access)
{
    uint8_t pins = board_pins_at(access->address);
    uint32_t first = access->address / 4 - pins;
    uint32_t last = (access->address + (access->id > 0 ? access->id - 1 : 0)) / 4;
    return (struct reach){first, pins ? first + 7 : last, pins};
}

static bool passes_over(struct reach reach, uint32_t number)
{
    return reach.pins && !(reach.pins >> (number - reach.first) & 1);
}

static uint32_t joined(uint32_t so_far, uint32_t context)
{
    return so_far == NOBODY || so_far == context ? context : SEVERAL;
}

void sharing_learn(struct sharing *sharing, uint32_t context, const struct hw_event *access)
{
    struct reach reach = reach_of(access);
    for (uint32_t number = reach.first; number <= reach.last; number++) {
        if (passes_over(reach, number)) {
            continue;
        }
        struct shared_word *word = &sharing->slots[slot_of(sharing, number)];
        if (word->user == NOBODY && sharing->count == MAX_WORDS) {
            return;
        }
        sharing->count += word->user == NOBODY;
        word->number = number;
        word->user = joined(word->user, context);
        if (access->value) {
            word->writer = joined(word->writer, context);
        }
    }
}

bool sharing_matters(const struct sharing *sharing, uint32_t context, const struct hw_event *access)
{
    struct reach reach = reach_of(access);
    for (uint32_t number = reach.first; number <= reach.last; number++) {
        if (passes_over(reach, number)) {
            continue;
        }
        const struct shared_word *word = &sharing->slots[slot_of(sharing, number)];
        uint32_t other = access->value ? word->user : word->writer;
        if (word->user == NOBODY || joined(other, context) == SEVERAL) {
            return true;
        }
    }
    return false;
}

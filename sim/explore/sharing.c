#include "sim/explore/sharing.h"

#include <stdlib.h>

#include "sim/support/memory.h"

/* Eight times the words of the chip's RAM. Of a larger program, the rest stays unknown. */
#define SLOT_BITS  16
#define SLOT_COUNT (1U << SLOT_BITS)
#define MAX_WORDS  (SLOT_COUNT / 2)

#define NOBODY  0U
#define SEVERAL UINT16_MAX

struct shared_word {
    uint32_t number; /* its address / 4 */
    uint16_t user;   /* a context, or NOBODY in a free slot, or SEVERAL */
    uint16_t writer;
};

struct sharing {
    unsigned count;
    struct shared_word slots[SLOT_COUNT];
};

struct sharing *sharing_create(void)
{
    return memory_zeroed(1, sizeof(struct sharing));
}

void sharing_destroy(struct sharing *sharing)
{
    free(sharing);
}

void sharing_copy(struct sharing *to, const struct sharing *from)
{
    *to = *from;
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
struct word_range {
    uint32_t first, last;
    uint8_t pins;
};

static struct word_range range_of(struct shared_access access)
{
    uint8_t pins = access.address >= BOARD_REGISTERS_BASE ? board_pins_at(access.address) : 0;
    uint32_t first = access.address / 4 - pins;
    uint32_t last = (access.address + (access.size > 0 ? access.size - 1U : 0)) / 4;
    return (struct word_range){first, pins ? first + 7 : last, pins};
}

static bool includes(struct word_range range, uint32_t number)
{
    return !range.pins || (range.pins >> (number - range.first) & 1);
}

static uint16_t joined(uint16_t so_far, uint16_t context)
{
    return so_far == NOBODY || so_far == context ? context : SEVERAL;
}

static struct shared_word after(struct shared_word word, struct shared_access access)
{
    word.user = joined(word.user, access.context);
    word.writer = access.writes ? joined(word.writer, access.context) : word.writer;
    return word;
}

static bool has_conflict(struct shared_word word)
{
    return word.user == SEVERAL && word.writer != NOBODY;
}

bool sharing_learn(struct sharing *sharing, struct shared_access access)
{
    struct word_range range = range_of(access);
    bool conflicts_anew = false;
    for (uint32_t number = range.first; number <= range.last; number++) {
        struct shared_word *word = &sharing->slots[slot_of(sharing, number)];
        if (includes(range, number) && (word->user != NOBODY || sharing->count < MAX_WORDS)) {
            struct shared_word before = *word;
            sharing->count += word->user == NOBODY;
            *word = after(before, access);
            word->number = number;
            conflicts_anew |=
                has_conflict(*word) && (word->user != before.user || word->writer != before.writer);
        }
    }
    return conflicts_anew;
}

enum { IS_UNKNOWN = 1, IS_NEWS = 2, CONFLICTS = 4 };

static unsigned look_up(const struct sharing *sharing, struct shared_access access)
{
    struct word_range range = range_of(access);
    unsigned found = 0;
    for (uint32_t number = range.first; number <= range.last; number++) {
        if (includes(range, number)) {
            struct shared_word word = sharing->slots[slot_of(sharing, number)];
            struct shared_word then = after(word, access);
            found |= word.user == NOBODY ? IS_UNKNOWN : 0;
            found |= then.user != word.user || then.writer != word.writer ? IS_NEWS : 0;
            found |= joined(access.writes ? word.user : word.writer, access.context) == SEVERAL
                         ? CONFLICTS
                         : 0;
        }
    }
    return found;
}

bool sharing_knows(const struct sharing *sharing, struct shared_access access)
{
    return !(look_up(sharing, access) & IS_NEWS);
}

bool sharing_conflicts(const struct sharing *sharing, struct shared_access access)
{
    return look_up(sharing, access) & CONFLICTS;
}

bool sharing_matters(const struct sharing *sharing, struct shared_access access)
{
    return look_up(sharing, access) & (IS_UNKNOWN | CONFLICTS);
}

bool sharing_is_used(const struct sharing *sharing, uint32_t address, uint32_t size)
{
    for (uint32_t number = address / 4; number * 4 < address + size; number++) {
        if (sharing->slots[slot_of(sharing, number)].user != NOBODY) {
            return true;
        }
    }
    return false;
}

void sharing_each_conflict(const struct sharing *sharing,
                           void (*visit)(void *context, uint32_t address), void *context)
{
    for (const struct shared_word *word = sharing->slots; word < sharing->slots + SLOT_COUNT;
         word++) {
        if (has_conflict(*word) && word->number < BOARD_REGISTERS_BASE / 4) {
            visit(context, word->number * 4);
        }
    }
}

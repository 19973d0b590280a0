/* The state is a sum of hashes, one for each word that was written, so a write changes one term. */
#include "sim/explore/states.h"

#include "sim/explore/schedule.h"
#include "sim/support/memory.h"

enum { WORD_SLOTS = 8191, STATE_SLOTS = 16381 };

/* Both tables forget on a collision, which can only make an old state look new. */
struct states {
    struct cpu *cpu;
    uint64_t sum;
    struct hw_event write; /* the last, which the native engine tells of before it is made */
    struct {
        uint32_t address;
        uint64_t term;
    } words[WORD_SLOTS];
    uint64_t seen[STATE_SLOTS];
};

struct states *states_create(struct cpu *cpu)
{
    struct states *states = memory_zeroed(1, sizeof *states);
    states->cpu = cpu;
    return states;
}

static void set_word(struct states *states, uint32_t address, uint32_t value)
{
    __auto_type word = &states->words[address / 4 % WORD_SLOTS];
    states->sum -= word->address == address ? word->term : 0;
    word->address = address;
    word->term = hash_mix((uint64_t)address << 32 | value);
    states->sum += word->term;
}

void states_note(struct states *states, const struct hw_event *access)
{
    const struct hw_event *write = &states->write;
    for (uint32_t word = write->address & ~3U; word < write->address + write->id; word += 4) {
        uint32_t value = 0;
        (void)states->cpu->peek(states->cpu, word, &value, sizeof value);
        set_word(states, word, value);
    }
    states->write = access->kind == HW_ACCESS && access->value ? *access : (struct hw_event){0};
    if (access->kind == HW_REGISTER && access->value && access->address) {
        set_word(states, access->address, access->args[0]);
    }
}

bool states_is_new_at(struct states *states, uint32_t site)
{
    uint64_t state = hash_mix(states->sum + site);
    bool is_new = states->seen[state % STATE_SLOTS] != state;
    states->seen[state % STATE_SLOTS] = state;
    return is_new;
}

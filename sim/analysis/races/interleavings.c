/* Keeps each context's last access to a word, with what other contexts have done to the word since.
 * judge.c then looks at its next access. */
#include <string.h>

#include "sim/analysis/races/internal.h"

static uint16_t *bucket_of(struct interleavings *table, uint32_t word)
{
    return &table->buckets[word / 4 % USE_BUCKETS];
}

void interleavings_forget(struct races *races)
{
    struct interleavings *table = &races->interleavings;
    memset(table->buckets, 0, sizeof table->buckets);
    table->count = table->unsettled_count = 0;
}

bool interleavings_release(struct races *races, uint32_t word)
{
    struct interleavings *table = &races->interleavings;
    for (uint16_t i = *bucket_of(table, word); i; i = table->uses[i].next) {
        const struct last_use *use = &table->uses[i];
        if (use->access.word == word && use->is_interrupted &&
            use->activation == races->activations[use->access.by.context] &&
            races->sampler.following_credit > 0) {
            return false;
        }
    }
    for (uint16_t *link = bucket_of(table, word); *link;) {
        if (table->uses[*link].access.word == word) {
            *link = table->uses[*link].next;
        } else {
            link = &table->uses[*link].next;
        }
    }
    return true;
}

static uint32_t contents(const struct races *races, uint32_t word)
{
    return (uint32_t)subject_read(races->subject, word, sizeof word);
}

/* One engine tells of a store before it is made, and the other after. By now it is made. */
void interleavings_settle(struct races *races)
{
    struct interleavings *table = &races->interleavings;
    while (table->unsettled_count > 0) {
        struct last_use *use = &table->uses[table->unsettled[--table->unsettled_count]];
        use->value = contents(races, use->access.word);
    }
}

static void note_intruder(struct races *races, struct last_use *use,
                          const struct word_access *access)
{
    struct interleavings *table = &races->interleavings;
    /* Once another has written, what that one reads is no longer this context's value. */
    bool was_overwritten = use->intruders[0].writes;
    use->is_clobbered |= !use->is_touched && access->by.writes;
    use->is_touched = true;
    use->was_consumed =
        !access->by.writes &&
        (use->was_consumed || (was_overwritten && access->by.context != use->last_writer));
    use->was_read_back = !access->by.writes && was_overwritten;
    use->last_writer = access->by.writes ? access->by.context : use->last_writer;
    if (!access->by.writes && (!use->access.by.writes || was_overwritten)) {
        return;
    }
    use->intruders[use->intruders[0].pc != 0] = access->by;
    if (access->by.writes && !use->intruders[0].writes) {
        use->intruders[1] = use->intruders[0];
        use->intruders[0] = access->by;
    }
    if (!access->by.writes || use->access.by.writes) {
        return;
    }
    if (access->is_register) {
        use->value = (use->value & ~access->bits) | (access->data & access->bits);
    } else if (table->unsettled_count < MAX_UNSETTLED &&
               (table->unsettled_count == 0 ||
                table->unsettled[table->unsettled_count - 1] != use - table->uses)) {
        table->unsettled[table->unsettled_count++] = (uint16_t)(use - table->uses);
        races_hear_returns(races);
    }
}

static struct execution *execution_of(struct interleavings *table, uint32_t pc, uint16_t context)
{
    return &table->executions[(pc + context * 101U) % EXECUTION_SLOTS];
}

/* An instruction that moves several words gives an access for each, and is one execution. */
static void count_execution(struct interleavings *table, const struct word_access *access)
{
    const struct word_access *latest = &table->latest;
    table->execution_count += access->by.pc != latest->by.pc ||
                              access->by.context != latest->by.context ||
                              access->word != latest->word + 4;
    table->latest = *access;
}

bool interleavings_has_run_since(struct races *races, uint32_t pc, const struct last_use *use)
{
    struct interleavings *table = &races->interleavings;
    const struct execution *last = execution_of(table, pc, use->access.by.context);
    return last->pc == pc && last->context == use->access.by.context &&
           last->number > use->number && last->number < table->execution_count;
}

static struct last_use *add_use(struct races *races, uint32_t word)
{
    struct interleavings *table = &races->interleavings;
    if (table->count == MAX_USES - 1) {
        interleavings_forget(races);
    }
    struct last_use *use = &table->uses[++table->count];
    *use = (struct last_use){.activation = UINT32_MAX, .next = *bucket_of(table, word)};
    *bucket_of(table, word) = table->count;
    return use;
}

/* Tells the other contexts' uses of this access, and returns its own context's, or null. */
static struct last_use *intrude(struct races *races, const struct word_access *access)
{
    struct interleavings *table = &races->interleavings;
    struct last_use *own = NULL;
    for (uint16_t i = *bucket_of(table, access->word); i; i = table->uses[i].next) {
        struct last_use *use = &table->uses[i];
        if (use->access.word != access->word || !(use->access.bits & access->bits)) {
            continue;
        }
        if (use->access.by.context != access->by.context) {
            note_intruder(races, use, access);
        } else if (use->access.bits == access->bits) {
            own = use;
        } else {
            use->activation = UINT32_MAX; /* it is no longer the last */
        }
    }
    return own;
}

static void note_openings(const struct board *board, struct last_use *use)
{
    uint8_t armed[HW_EXCEPTION_COUNT];
    memset(use->open_to, 0, sizeof use->open_to);
    for (unsigned i = board_armed_exceptions(board, armed); i-- > 0;) {
        use->open_to[armed[i] / 64] |= (uint64_t)board_exception_preempts(board, armed[i])
                                       << armed[i] % 64;
    }
}

static void supersede(struct last_use *use, const struct word_access *access, bool follows)
{
    uint32_t change = (use->value ^ use->access.data) & access->bits;
    if (!follows || access->by.writes || access->by.pc == use->superseded.by.pc) {
        use->superseded.by.pc = 0;
    } else if (!use->superseded.by.pc && !use->access.by.writes && use->intruders[0].writes &&
               change && !access->is_register && access->by.pc != use->access.by.pc &&
               !use->is_presumed) {
        use->superseded = (struct superseded_read){use->access.by,
                                                   use->intruders[0],
                                                   change,
                                                   use->value,
                                                   use->cycle,
                                                   use->time_blocked,
                                                   use->was_masked || use->had_basepri};
    }
}

static void renew(struct races *races, struct last_use *use, const struct word_access *access)
{
    const struct board *board = races->subject->cpu->board;
    uint32_t activation = races->activations[access->by.context];
    bool reads_again = use->activation == activation && !use->access.by.writes &&
                       !access->by.writes && !use->intruders[0].pc;
    supersede(use, access, use->activation == activation);
    if (!reads_again || use->access.by.pc != access->by.pc) {
        use->earlier_read = reads_again ? use->access.by.pc : 0;
        use->earlier_cycle = use->cycle;
    }
    use->access = *access;
    use->activation = activation;
    use->number = races->interleavings.execution_count;
    use->cycle = board->cycle;
    use->was_masked = board->primask;
    use->had_basepri = board->basepri != 0;
    use->is_interrupted = use->is_presumed = use->was_consumed = false;
    use->is_touched = use->is_clobbered = use->was_read_back = false;
    use->intruders[0] = use->intruders[1] = (struct race_access){0};
    if (!access->is_register && !access->by.writes) {
        use->access.data = contents(races, access->word);
        use->time_blocked = judge_time_blocked(races, access->by.context);
    }
    use->value = use->access.data;
    if (races->scope == RACES_ALL) {
        note_openings(board, use);
    }
}

/* In a search, what ticklab's own code does under a mask or to a register starts no update. */
void interleavings_note(struct races *races, const struct word_access *access)
{
    struct interleavings *table = &races->interleavings;
    bool only_intrudes = !races->sampler.is_on &&
                         (access->is_register || races->subject->cpu->board->primask) &&
                         races_is_in_library(races, access->by.pc);
    if (only_intrudes && !*bucket_of(table, access->word)) {
        return;
    }
    count_execution(table, access);
    struct last_use *own = intrude(races, access);
    bool follows = own && own->activation == races->activations[access->by.context];
    if (follows && own->intruders[0].pc) {
        judge_interleaving(races, own, access);
    }
    if (follows && access->by.writes && own->superseded.by.pc) {
        judge_superseded(races, own, access);
    }
    if (only_intrudes) {
        if (own) {
            own->activation = UINT32_MAX;
        }
        return;
    }
    if (follows && races->sampler.is_on && access->by.writes && !own->access.by.writes &&
        !own->was_masked) {
        sampler_note_update(races, own, access);
    }
    *execution_of(table, access->by.pc, access->by.context) =
        (struct execution){access->by.pc, access->by.context, table->execution_count};
    renew(races, own ? own : add_use(races, access->word), access);
}

static struct last_use *own_use(struct races *races, const struct word_access *access)
{
    struct interleavings *table = &races->interleavings;
    for (uint16_t i = *bucket_of(table, access->word); i; i = table->uses[i].next) {
        struct last_use *use = &table->uses[i];
        if (use->access.word == access->word && use->access.bits == access->bits &&
            use->access.by.context == access->by.context &&
            use->activation == races->activations[access->by.context]) {
            return use;
        }
    }
    return NULL;
}

void interleavings_presume(struct races *races, const struct word_access *read)
{
    struct last_use *own = own_use(races, read);
    if (!own) {
        interleavings_note(races, read);
        own = own_use(races, read);
        own->is_presumed = true;
    }
    own->is_interrupted = !own->access.by.writes;
}

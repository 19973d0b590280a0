/* Races on one word. Each context's last access to the word is kept with what other contexts did
 * to it since, and its next access is judged by that:
 *
 *   first  other  second
 *   read   write  write   a lost update, if the value had changed and the write comes from the read
 *   read   write  read    the two reads disagree
 *   write  write  read    the context does not get back what it wrote
 *   write  read   write   the other context sees a value in between */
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

static void report(struct races *races, enum race_pattern pattern, struct race_access first,
                   struct race_access intruder, const struct word_access *second)
{
    struct race race = {pattern, .address = second->word, .size = sizeof(uint32_t),
                        .is_register = second->is_register,
                        .accesses = {first, intruder, second->by}};
    if (!second->is_register) {
        race.address += (uint32_t)__builtin_ctz(second->bits) / 8;
        race.size = (uint32_t)__builtin_popcount(second->bits) / 8;
    }
    races_stamp(races, &race);
    races_add(races, &race);
}

/* `ICR |= bit` and `EN0 |= bit` lose nothing, since such a register does not hold what is written.
 */
static bool holds_what_is_written(const struct races *races, const struct word_access *write)
{
    uint32_t value = 0;
    return !write->is_register || board_pins_at(write->word) ||
           (board_peek(races->subject->cpu->board, write->word, &value) &&
            !((value ^ write->data) & write->bits));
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

static bool was_just_read(const struct interleavings *table, uint32_t word)
{
    for (size_t i = 0; i < RECENT_READS; i++) {
        if (table->recent_reads[i] == word) {
            return true;
        }
    }
    return false;
}

static void record_execution(struct races *races, const struct word_access *access)
{
    struct interleavings *table = &races->interleavings;
    struct execution *last = execution_of(table, access->by.pc, access->by.context);
    if (last->pc != access->by.pc || last->context != access->by.context) {
        *last = (struct execution){access->by.pc, access->by.context, .word = access->word};
    }
    last->roams |= last->word != access->word && last->number != table->execution_count;
    last->word = last->number == table->execution_count ? last->word : access->word;
    last->number = table->execution_count;
    if (!access->by.writes) {
        table->recent_reads[table->read_count++ % RECENT_READS] = access->word;
    } else if (races->sampler.is_tracing && !last->strayed) {
        last->strayed = !was_just_read(table, access->word);
    }
}

void interleavings_note_execution(struct races *races, const struct word_access *access)
{
    count_execution(&races->interleavings, access);
    record_execution(races, access);
}

/* Did a store that is known to copy between words run while the loads before it went unseen? */
static bool may_be_a_copy(struct races *races, const struct last_use *use, uint32_t store)
{
    const struct sampler *sampler = &races->sampler;
    const struct execution *last =
        execution_of(&races->interleavings, store, use->access.by.context);
    return last->pc == store && last->strayed && (last->roams || last->word != use->access.word) &&
           !(sampler->is_tracing && sampler->traced_since <= use->number);
}

static bool has_run_since(struct interleavings *table, uint32_t pc, const struct last_use *use)
{
    const struct execution *last = execution_of(table, pc, use->access.by.context);
    return last->pc == pc && last->context == use->access.by.context &&
           last->number > use->number && last->number < table->execution_count;
}

/* `a->next = b->next` may read a word on one pass, and on a later one write it from another word.
 * A getter or a setter, though, may well serve another word in the midst of an update. */
static bool is_from_another_pass(struct races *races, const struct last_use *use, uint32_t load,
                                 uint32_t store)
{
    struct interleavings *table = &races->interleavings;
    struct symbols *symbols = races->subject->symbols;
    return (has_run_since(table, load, use) || has_run_since(table, store, use) ||
            may_be_a_copy(races, use, store)) &&
           symbols_at(symbols, load) == symbols_at(symbols, store);
}

static bool find_lost_update(struct races *races, const struct last_use *use,
                             const struct word_access *write)
{
    const uint32_t reads[] = {use->access.by.pc, use->earlier_read};
    bool has_changed = (use->value ^ use->access.data) & write->bits;
    for (size_t i = 0; has_changed && i < COUNT_OF(reads) && reads[i]; i++) {
        if (!is_from_another_pass(races, use, reads[i], write->by.pc) &&
            races_is_update(races, reads[i], write->by.pc) && holds_what_is_written(races, write)) {
            struct race_access first = use->access.by;
            first.pc = reads[i];
            report(races, RACE_LOST_UPDATE, first, use->intruders[0], write);
            if (use->intruders[1].pc && races_scope_at(races, write->word) == RACES_ALL) {
                report(races, RACE_LOST_UPDATE, first, use->intruders[1], write);
            }
            return true;
        }
    }
    return false;
}

/* Two critical sections are meant to be two, and ticklab's own code is not the user's concern. A
 * word of a stack that is read, overwritten and written may have been three functions' local. */
static bool is_worth_telling(const struct races *races, const struct last_use *use,
                             const struct word_access *second)
{
    const struct subject *subject = races->subject;
    bool may_be_reused =
        !use->access.by.writes && second->by.writes && !symbols_at(subject->symbols, second->word);
    return !second->is_register && !may_be_reused &&
           !(use->was_masked && subject->cpu->board->primask) &&
           !subject_is_library(subject, use->access.by.pc) &&
           !subject_is_library(subject, second->by.pc);
}

static void judge(struct races *races, const struct last_use *use, const struct word_access *second)
{
    bool first_writes = use->access.by.writes;
    if ((!first_writes && second->by.writes && find_lost_update(races, use, second)) ||
        races_scope_at(races, second->word) != RACES_ALL) {
        return;
    }
    for (size_t i = 0; i < COUNT_OF(use->intruders) && use->intruders[i].pc; i++) {
        if (use->intruders[i].writes != (first_writes && second->by.writes) &&
            is_worth_telling(races, use, second)) {
            report(races, RACE_INTERLEAVED, use->access.by, use->intruders[i], second);
        }
    }
}

static struct last_use *add_use(struct races *races, uint32_t word)
{
    struct interleavings *table = &races->interleavings;
    if (table->count == MAX_USES - 1) {
        interleavings_forget(races);
    }
    struct last_use *use = &table->uses[++table->count];
    use->next = *bucket_of(table, word);
    *bucket_of(table, word) = table->count;
    return use;
}

void interleavings_note(struct races *races, const struct word_access *access)
{
    struct interleavings *table = &races->interleavings;
    struct last_use *own = NULL;
    count_execution(table, access);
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
    uint32_t activation = races->activations[access->by.context];
    bool follows = own && own->activation == activation;
    bool follows_read = follows && !own->access.by.writes;
    if (follows && own->intruders[0].pc) {
        judge(races, own, access);
    }
    if (access->by.writes && follows_read && !own->was_masked && races->sampler.is_on) {
        sampler_note_update(races, own, access);
    }
    uint32_t earlier_read = 0;
    if (follows_read && !access->by.writes && !own->intruders[0].pc) {
        earlier_read = own->access.by.pc == access->by.pc ? own->earlier_read : own->access.by.pc;
    }
    own = own ? own : add_use(races, access->word);
    record_execution(races, access);
    *own = (struct last_use){*access,
                             activation,
                             earlier_read,
                             .number = table->execution_count,
                             .cycle = races->subject->cpu->board->cycle,
                             .was_masked = races->subject->cpu->board->primask,
                             .next = own->next};
    if (!access->is_register && !access->by.writes) {
        own->access.data = contents(races, access->word);
    }
    own->value = own->access.data;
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
    }
    own->is_interrupted = !own->access.by.writes;
}

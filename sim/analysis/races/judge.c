/* Races on one word. A context's access is judged by its last one, and by what others did between:
 *
 *   first  other  second
 *   read   write  write   a lost update, if the value had changed and the write comes from the read
 *   read   write  read    the two reads disagree
 *   write  write  read    the context does not get back what it wrote
 *   write  read   write   the other context sees a value in between */
#include "sim/analysis/races/internal.h"
#include "sim/analysis/races/names.h"

/* A plain run is not made again beyond this for an update that the ARM code does not show. */
#define LONGEST_RERUN_CYCLES 100000000U

static struct race race_of(enum race_pattern pattern, struct race_access first,
                           struct race_access intruder, const struct word_access *second)
{
    struct race race = {pattern, .address = second->word, .size = sizeof(uint32_t),
                        .is_register = second->is_register,
                        .accesses = {first, intruder, second->by}};
    if (!second->is_register) {
        race.address += (uint32_t)__builtin_ctz(second->bits) / 8;
        race.size = (uint32_t)__builtin_popcount(second->bits) / 8;
    }
    return race;
}

/* `ICR |= bit` and `EN0 |= bit` lose nothing, as such a register does not hold what is written. */
static bool holds_what_is_written(const struct races *races, const struct word_access *write)
{
    uint32_t value = 0;
    return !write->is_register || board_pins_at(write->word) ||
           (board_peek(races->subject->cpu->board, write->word, &value) &&
            !((value ^ write->data) & write->bits));
}

uint64_t judge_time_blocked(const struct races *races, uint16_t context)
{
    if (context < HW_EXCEPTION_COUNT) {
        return 0;
    }
    const uint64_t *times = races->observation->threads[context - HW_EXCEPTION_COUNT].in_state;
    return times[THREAD_WAITING] + times[THREAD_SLEEPING];
}

static bool uses_semaphores(const struct observation *observation, uint16_t context)
{
    for (unsigned i = 0; context >= HW_EXCEPTION_COUNT && i < observation->run.sync_count; i++) {
        if (observation->syncs[i].taken_by[context - HW_EXCEPTION_COUNT] > 0) {
            return true;
        }
    }
    return false;
}

/* A slot of a mailbox or a queue is read in one call, and written in a later one. Another context
 * may have put an item there in between, which was not lost if somebody has taken it. */
static bool was_handed_on(const struct races *races, const struct last_use *use)
{
    return use->was_consumed ||
           (use->was_read_back && (use->was_masked || use->had_basepri ||
                                   uses_semaphores(races->observation, use->access.by.context)));
}

/* In one function, `a->next = b->next` may read a word on one pass, and on a later one write it
 * from another word. */
static bool is_likely_update(struct races *races, const struct last_use *use, uint32_t load,
                             uint32_t store)
{
    const struct symbols *symbols = races->subject->symbols;
    bool are_unrelated = symbols_at(symbols, load) != symbols_at(symbols, store)
                             ? was_handed_on(races, use)
                             : interleavings_has_run_since(races, load, use) ||
                                   interleavings_has_run_since(races, store, use);
    return !are_unrelated && races_is_update(races, load, store);
}

/* The reading of the ARM code loses a value that goes through memory. A read that was open to
 * interrupts, by a context that did not wait before its write, is worth trying out all the same. */
static bool may_be_an_update(struct races *races, const struct last_use *use,
                             const struct word_access *write)
{
    const struct subject *subject = races->subject;
    bool is_plain_run = races_scope_at(races, write->word) == RACES_LOST_UPDATES;
    uint32_t load = use->access.by.pc;
    bool is_another_pass =
        symbols_at(subject->symbols, load) == symbols_at(subject->symbols, write->by.pc) &&
        (interleavings_has_run_since(races, load, use) ||
         interleavings_has_run_since(races, write->by.pc, use)) &&
        !subject_is_library(subject, load); /* memcpy serves for the way out and the way back */
    return !is_another_pass && !write->is_register && !use->was_masked && !use->had_basepri &&
           !was_handed_on(races, use) &&
           use->time_blocked == judge_time_blocked(races, write->by.context) &&
           symbols_at(subject->symbols, write->word) &&
           !(is_plain_run && use->cycle > LONGEST_RERUN_CYCLES);
}

/* Is this `Total += Events; Events = 0;`, with another's `Events++` between the two? A count that
 * is only tested, or is cleared much later, is a timer that the program starts afresh. */
static bool may_wipe_a_count(struct races *races, const struct last_use *use,
                             const struct word_access *write)
{
    return !write->is_register && !use->is_clobbered && !use->was_consumed &&
           (use->value & write->bits) > (use->access.data & write->bits) &&
           use->time_blocked == judge_time_blocked(races, write->by.context) &&
           dataflow_takes_before(races->dataflow, use->access.by.pc, write->by.pc);
}

/* Two critical sections are meant to be two, and ticklab's own code is not the user's concern. A
 * word of a stack that is read, overwritten and written may have been three functions' local. */
static bool is_worth_telling(const struct races *races, const struct last_use *use,
                             struct race_access intruder, const struct word_access *second)
{
    const struct subject *subject = races->subject;
    bool may_be_reused =
        !use->access.by.writes && second->by.writes && !symbols_at(subject->symbols, second->word);
    bool is_shut_out = intruder.context < HW_EXCEPTION_COUNT &&
                       !board_exception_preempts(subject->cpu->board, intruder.context) &&
                       !(use->open_to[intruder.context / 64] >> intruder.context % 64 & 1);
    return races_scope_at(races, second->word) == RACES_ALL && !second->is_register &&
           !may_be_reused && !is_shut_out && !(use->was_masked && subject->cpu->board->primask) &&
           !subject_is_library(subject, use->access.by.pc) &&
           !subject_is_library(subject, second->by.pc);
}

/* A function reads its local and returns, a handler's frame takes the place, and the next function
 * stores its own local there. A handler that shares a local reads it first, or has a pointer to it.
 */
static bool may_be_a_dead_local(const struct races *races, const struct last_use *use,
                                struct race *race)
{
    if (!use->is_clobbered || race->accesses[RACE_INTRUDER].context >= HW_EXCEPTION_COUNT) {
        return false;
    }
    race_find_pointer(races->observation, race);
    return race->is_nameless && !race->pointer;
}

static void suspect_loss(struct races *races, const struct last_use *use, bool is_earlier,
                         struct race_access intruder, const struct word_access *write,
                         bool is_likely)
{
    enum { SLACK_CYCLES = 2 * LONGEST_WINDOW_CYCLES };
    struct race_access first = use->access.by;
    first.pc = is_earlier ? use->earlier_read : first.pc;
    struct race race = race_of(RACE_LOST_UPDATE, first, intruder, write);
    if (may_be_a_dead_local(races, use, &race)) {
        return;
    }
    /* Two reads of one statement must see the same value, as in `Now += Timer() - Now`. */
    bool has_both =
        is_earlier || (use->earlier_read && use->cycle - use->earlier_cycle < SLACK_CYCLES);
    uint64_t cycle = has_both ? use->earlier_cycle : use->cycle;
    race.is_likely = is_likely;
    race.may_wipe = !is_earlier && may_wipe_a_count(races, use, write);
    race.had_basepri = use->had_basepri && races->subject->cpu->board->basepri;
    race.is_told_anyway = !is_earlier && is_worth_telling(races, use, intruder, write);
    race.sample_count = !write->is_register;
    race.changes[0] = (use->value ^ use->access.data) & write->bits;
    race.samples[0] =
        (struct stale_read){race.address,
                            race.size,
                            use->value >> 8 * (race.address % 4),
                            has_both ? use->earlier_read : first.pc,
                            write->by.pc,
                            cycle - (use->is_presumed && cycle > SLACK_CYCLES ? SLACK_CYCLES : 0),
                            cycle,
                            .write_cycle = races->subject->cpu->board->cycle};
    races_stamp(races, &race);
    races_add(races, &race);
}

/* True if the last read is suspected, so that there is no more to say of it. */
static bool find_lost_update(struct races *races, const struct last_use *use,
                             const struct word_access *write)
{
    const uint32_t reads[] = {use->access.by.pc, use->earlier_read};
    if (!((use->value ^ use->access.data) & write->bits) || !holds_what_is_written(races, write)) {
        return false;
    }
    bool is_suspected = false;
    for (size_t i = 0; i < COUNT_OF(reads) && reads[i]; i++) {
        bool is_likely = is_likely_update(races, use, reads[i], write->by.pc);
        if (is_likely || (i == 0 && (may_be_an_update(races, use, write) ||
                                     may_wipe_a_count(races, use, write)))) {
            suspect_loss(races, use, i > 0, use->intruders[0], write, is_likely);
            if (use->intruders[1].pc && races_scope_at(races, write->word) == RACES_ALL) {
                suspect_loss(races, use, i > 0, use->intruders[1], write, is_likely);
            }
            is_suspected |= i == 0;
        }
        if (is_likely) {
            break;
        }
    }
    return is_suspected;
}

/* `old = Count; Show(Count); Count = old + 1;` loses an update. `Pending -= seen` does not, since
 * its write comes from the fresh read too. */
void judge_superseded(struct races *races, const struct last_use *use,
                      const struct word_access *write)
{
    const struct superseded_read *read = &use->superseded;
    uint32_t store = write->by.pc;
    const struct symbols *symbols = races->subject->symbols;
    bool is_one_stretch = !read->was_guarded && read->by.pc < use->access.by.pc &&
                          symbols_at(symbols, read->by.pc) == symbols_at(symbols, store) &&
                          read->time_blocked == judge_time_blocked(races, write->by.context);
    if (!is_one_stretch || !symbols_at(symbols, write->word) ||
        !races_feeds(races, read->by.pc, store, true) ||
        races_feeds(races, use->access.by.pc, store, true) ||
        (use->earlier_read && races_feeds(races, use->earlier_read, store, true))) {
        return;
    }
    struct race race = race_of(RACE_LOST_UPDATE, read->by, read->intruder, write);
    race.sample_count = 1;
    race.changes[0] = read->change;
    race.samples[0] = (struct stale_read){race.address,
                                          race.size,
                                          read->fresh_value >> 8 * (race.address % 4),
                                          read->by.pc,
                                          store,
                                          read->cycle,
                                          read->cycle,
                                          races->subject->cpu->board->cycle,
                                          .is_read_again = true};
    races_stamp(races, &race);
    races_add(races, &race);
}

void judge_interleaving(struct races *races, const struct last_use *use,
                        const struct word_access *second)
{
    bool first_writes = use->access.by.writes;
    if ((!first_writes && second->by.writes && find_lost_update(races, use, second)) ||
        races_scope_at(races, second->word) != RACES_ALL) {
        return;
    }
    for (size_t i = 0; i < COUNT_OF(use->intruders) && use->intruders[i].pc; i++) {
        if (use->intruders[i].writes != (first_writes && second->by.writes) &&
            is_worth_telling(races, use, use->intruders[i], second)) {
            struct race race = race_of(RACE_INTERLEAVED, use->access.by, use->intruders[i], second);
            races_stamp(races, &race);
            races_add(races, &race);
        }
    }
}

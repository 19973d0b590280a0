/* Torn values. One statement copies a structure or a wide number in parts, and between two parts
 * another context writes both what is copied and what is not yet; or it reads both while the
 * statement writes.
 *
 * A sequence lock tears on purpose, and then throws the copy away. It shows itself by a guard: a
 * word that the context uses just before the statement, that the intruder uses too, and that the
 * context goes back to just after. Reading the value twice and comparing is the same, with the
 * value as its own guard. So a tear is only suspected, until some more accesses have gone by.
 *
 * Other forms, such as a flag that is cleared and then tested, show themselves by the retry: the
 * context reads something that the intruder wrote, and starts the statement again before it has
 * made any use of the copy. */
#include "sim/analysis/races/internal.h"

enum { LONGEST_VALUE = 256, NEARBY_ACCESSES = 8, NEARBY_CYCLES = 300, FARTHEST_RETRY = 64 };

void tears_start(struct tears *tears)
{
    tears->first = tears->count;
    tears->suspect.race.count = 0;
}

/* Null once it has left the log. */
static const struct range_access *logged(const struct tears *tears, uint64_t number)
{
    return number > tears->first && tears->count - number < LOGGED_ACCESSES
               ? &tears->log[number % LOGGED_ACCESSES]
               : NULL;
}

/* The same context's access before this one, in the same run of a handler. */
static const struct range_access *before(const struct tears *tears,
                                         const struct range_access *access)
{
    const struct range_access *previous = logged(tears, access->previous);
    return previous && previous->activation == access->activation ? previous : NULL;
}

/* A copy has writes between its reads, as many as one STM makes. Gives the number of the context's
 * last access of the same kind, or 0; `*own` counts the context's accesses from there on. */
static uint64_t last_of_its_kind(const struct tears *tears, const struct range_access *access,
                                 unsigned *own)
{
    const struct range_access *later = access;
    for (*own = 1; *own <= NEARBY_ACCESSES && before(tears, later); ++*own) {
        if (before(tears, later)->by.writes == access->by.writes) {
            return later->previous;
        }
        later = before(tears, later);
    }
    return 0;
}

/* Straight code may take the parts in any order, and a loop takes one after the other. But a search
 * follows only the words that are shared, so there a loop has gaps. */
static bool adjoins(const struct races *races, const struct range_access *earlier,
                    const struct range_access *later)
{
    bool is_straight = earlier->by.pc < later->by.pc;
    return later->from - earlier->to <=
               (is_straight || races_are_directed(races) ? LONGEST_VALUE : 0U) ||
           earlier->from - later->to <= (is_straight ? LONGEST_VALUE : 0U);
}

/* Another context's access of the opposite kind to some of these bytes, since access `number`. */
static const struct range_access *find_intruder(const struct tears *tears, uint64_t number,
                                                const struct range_access *own)
{
    while (++number < tears->count) {
        const struct range_access *other = logged(tears, number);
        if (other && other->by.context != own->by.context && other->by.writes != own->by.writes &&
            other->from < own->to && own->from < other->to) {
            return other;
        }
    }
    return NULL;
}

/* Widens `done` over the statement's earlier parts, and returns the first of them. */
static const struct range_access *find_start(struct races *races, const struct range_access *part,
                                             struct range_access *done)
{
    unsigned own = 0;
    while (done->to - done->from < LONGEST_VALUE) {
        const struct range_access *earlier =
            logged(&races->tears, last_of_its_kind(&races->tears, part, &own));
        if (!earlier || !adjoins(races, earlier, part) ||
            !dataflow_moves_one_value(races->dataflow, earlier->by.pc, part->by.pc,
                                      part->by.writes)) {
            break;
        }
        done->from = earlier->from < done->from ? earlier->from : done->from;
        done->to = earlier->to > done->to ? earlier->to : done->to;
        part = earlier;
    }
    return part;
}

static void find_guards(const struct tears *tears, uint64_t number,
                        const struct range_access *start, struct suspected_tear *suspect)
{
    suspect->guard_count = 0;
    if (!start->by.writes) {
        suspect->guards[suspect->guard_count++] = *start;
    }
    const struct range_access *guard = start;
    for (unsigned i = 0;
         i < NEARBY_ACCESSES && suspect->guard_count < MAX_GUARDS && (guard = before(tears, guard));
         i++) {
        if (guard->by.writes == start->by.writes && find_intruder(tears, number, guard)) {
            suspect->guards[suspect->guard_count++] = *guard;
        }
    }
}

/* `number` is that of the last part before the interruption. */
static void examine(struct races *races, uint64_t number, const struct range_access *now)
{
    struct tears *tears = &races->tears;
    const struct symbols *symbols = races->subject->symbols;
    const struct range_access *part = logged(tears, number);
    const struct range_access *intruder = find_intruder(tears, number, now);
    if (!part || !intruder || symbols_at(symbols, part->from) != symbols_at(symbols, now->from) ||
        !dataflow_moves_one_value(races->dataflow, part->by.pc, now->by.pc, now->by.writes)) {
        return;
    }
    struct range_access done = *part;
    const struct range_access *start = find_start(races, part, &done);
    if (!find_intruder(tears, number, &done)) {
        return;
    }
    struct suspected_tear *suspect = &tears->suspect;
    *suspect = (struct suspected_tear){
        {RACE_TORN, .address = now->from, .accesses = {start->by, intruder->by, start->by}},
        now->activation,
        .intrusion = number,
        .copier = now->by.pc};
    races_stamp(races, &suspect->race);
    tears->splits[now->by.context][now->by.writes] = 0;
    find_guards(tears, number, start, suspect);
    races_hear_returns(races);
    races_trace(races, TRACER_TEARS, true);
    races->context = now->by.context;
    races->switched_at = races->subject->cpu->board->cycle;
}

static bool checks_a_guard(const struct suspected_tear *suspect, const struct range_access *access)
{
    for (unsigned i = 0; i < suspect->guard_count && suspect->accesses < NEARBY_ACCESSES; i++) {
        const struct range_access *guard = &suspect->guards[i];
        if (guard->from == access->from && guard->by.writes == access->by.writes &&
            guard->by.pc != access->by.pc) {
            return true;
        }
    }
    return false;
}

static bool tries_again(const struct suspected_tear *suspect, const struct range_access *access)
{
    const struct range_access *start = &suspect->guards[0];
    return suspect->checked && !suspect->may_have_used_it && suspect->cycles < NEARBY_CYCLES &&
           access->by.pc == start->by.pc && access->from == start->from;
}

static bool is_one_line(struct symbols *symbols, uint32_t first, uint32_t second)
{
    struct source_position a = {0};
    struct source_position b = {0};
    (void)symbols_position(symbols, first, &a);
    (void)symbols_position(symbols, second, &b);
    return symbols_at(symbols, first) == symbols_at(symbols, second) && a.line == b.line;
}

/* What is only copied, or goes to a stack, is not yet used. Nor is it by clearing the flag. */
static void note_write(struct races *races, uint32_t address, uint32_t pc)
{
    struct suspected_tear *suspect = &races->tears.suspect;
    struct symbols *symbols = races->subject->symbols;
    const struct observed_thread *thread = races->observation->run.thread;
    suspect->may_have_used_it =
        suspect->may_have_used_it ||
        (address != suspect->checked &&
         (address >= BOARD_REGISTERS_BASE || symbols_at(symbols, address)) &&
         thread->stack_top - 1 - address >= thread->stack_size &&
         !is_one_line(symbols, suspect->copier, pc));
}

void tears_note_other(struct races *races, const struct hw_event *event)
{
    struct suspected_tear *suspect = &races->tears.suspect;
    if (suspect->race.count > 0 &&
        suspect->race.accesses[RACE_FIRST].context == races_context(races)) {
        if (event->value) {
            note_write(races, event->address, event->pc);
        }
        if (suspect->may_have_used_it || ++suspect->others > LONGEST_VALUE) {
            suspect->may_have_used_it = true;
            races_trace(races, TRACER_TEARS, false);
        }
    }
}

static void follow_suspect(struct races *races, const struct range_access *access)
{
    struct tears *tears = &races->tears;
    struct suspected_tear *suspect = &tears->suspect;
    if (access->activation == suspect->activation &&
        (checks_a_guard(suspect, access) || tries_again(suspect, access))) {
        suspect->race.count = 0;
        races_trace(races, TRACER_TEARS, false);
        return;
    }
    if (access->by.writes) {
        note_write(races, access->from, access->by.pc);
    } else if (find_intruder(tears, suspect->intrusion, access)) {
        suspect->copier = access->by.pc;
        const struct race_access *statement = &suspect->race.accesses[RACE_FIRST];
        struct symbols *symbols = races->subject->symbols;
        if (!statement->writes &&
            (symbols_at(symbols, access->from) != symbols_at(symbols, suspect->race.address) ||
             !is_one_line(symbols, statement->pc, access->by.pc))) {
            suspect->checked = access->from;
        }
    }
    unsigned own = 0;
    const struct range_access *previous = logged(tears, last_of_its_kind(tears, access, &own));
    suspect->accesses += !previous || !adjoins(races, previous, access) ||
                         symbols_at(races->subject->symbols, access->from) !=
                             symbols_at(races->subject->symbols, previous->from);
    if (suspect->accesses >= (suspect->may_have_used_it ? NEARBY_ACCESSES : FARTHEST_RETRY)) {
        tears_finish(races, true);
    }
}

void tears_note(struct races *races, struct race_access by, uint32_t address, uint32_t size)
{
    struct tears *tears = &races->tears;
    struct range_access *now = &tears->log[++tears->count % LOGGED_ACCESSES];
    *now = (struct range_access){by, address, address + size, races->activations[by.context],
                                 tears->last_of[by.context]};
    tears->last_of[by.context] = tears->count;
    if (tears->suspect.race.count > 0) {
        if (tears->suspect.race.accesses[RACE_FIRST].context == by.context) {
            follow_suspect(races, now);
        }
        return;
    }
    unsigned own = 0;
    uint64_t number = last_of_its_kind(tears, now, &own);
    bool was_interrupted = number && tears->count - number > own;
    const struct range_access *previous = logged(tears, number);
    uint64_t *split = &tears->splits[by.context][by.writes];
    if (!previous || !(was_interrupted || *split) || !adjoins(races, previous, now) ||
        !dataflow_moves_one_value(races->dataflow, previous->by.pc, by.pc, by.writes)) {
        *split = 0;
        return;
    }
    uint64_t first_split = *split ? *split : number;
    *split = first_split;
    if (races_scope_at(races, address) < RACES_HARMFUL) {
        return;
    }
    examine(races, first_split, now);
    if (was_interrupted && first_split != number && tears->suspect.race.count == 0) {
        examine(races, number, now);
    }
}

/* A run may end before the context has had the time to look at its guard. */
void tears_finish(struct races *races, bool has_crashed)
{
    struct suspected_tear *suspect = &races->tears.suspect;
    if (suspect->race.count > 0 && (has_crashed || suspect->cycles > NEARBY_CYCLES)) {
        races_add(races, &suspect->race);
    }
    suspect->race.count = 0;
    races_trace(races, TRACER_TEARS, false);
}

/* Tells each move in up to three sentences: where it caught its victim, what got in the way, and
 * what the victim did next. */
#include <stdlib.h>
#include <string.h>

#include "sim/analysis/observer/units.h"
#include "sim/explore/access_log.h"
#include "sim/output/report/values.h"

#define NEAR ACCESSES_AFTER /* accesses of the interrupted context, on each side of the move */

struct story_parts {
    const struct subject *subject;
    const struct preemption *preemption;
    const struct symbol *raced; /* the variable that the story is told for, or null */
    const struct logged_access *before[NEAR], *after[NEAR]; /* nearest first; null past the last */
    const struct logged_access *first_other, *end_of_others;

    const struct logged_access *conflict;
    const struct logged_access *spoilt; /* the victim's later access that it spoils, or null */
};

static void gather(struct story_parts *parts, const struct access_log *access_log)
{
    const struct logged_access *log = access_log->accesses.items;
    size_t at = parts->preemption->accesses_before;
    for (size_t i = at, count = 0; i-- > 0 && count < NEAR;) {
        if (log[i].context == parts->preemption->context) {
            parts->before[count++] = &log[i];
        }
    }
    for (size_t i = at, count = 0; i < access_log->accesses.count && count < NEAR; i++) {
        if (log[i].context == parts->preemption->context) {
            parts->after[count++] = &log[i];
        }
    }
    if (log) {
        parts->first_other = log + at;
        parts->end_of_others = parts->after[0] ? parts->after[0] : log + access_log->accesses.count;
    }
}

static bool conflicts(const struct logged_access *a, const struct logged_access *b)
{
    bool share_pins = a->address >> 12 == b->address >> 12 &&
                      (board_pins_at(a->address) & board_pins_at(b->address));
    bool share_bytes = a->address < b->address + (b->size ? b->size : 4) &&
                       b->address < a->address + (a->size ? a->size : 4);
    return (a->writes || b->writes) && (share_pins || share_bytes);
}

/* The index of the first entry of `near` that conflicts with `access`, or NEAR. */
static unsigned first_conflict(const struct logged_access *access,
                               const struct logged_access *const *near)
{
    for (unsigned i = 0; i < NEAR && near[i]; i++) {
        if (conflicts(access, near[i])) {
            return i;
        }
    }
    return NEAR;
}

static bool is_own(const struct story_parts *parts, const struct logged_access *access)
{
    return !subject_is_library(parts->subject, access->stack[0]);
}

/* Every switch writes the kernel's pointers, so those accesses explain nothing. */
static bool is_switch_bookkeeping(const struct story_parts *parts,
                                  const struct logged_access *access)
{
    const struct symbol *variable = symbols_at(parts->subject->symbols, access->address);
    bool is_switch = access->context == HW_SYSTICK || access->context == HW_PENDSV;
    return (is_switch && !is_own(parts, access)) ||
           (variable && strcmp(variable->name, "RunPt") == 0);
}

/* A conflict counts for more in the user's own code, and the nearer it is to the move. */
static unsigned weigh(const struct story_parts *parts, const struct logged_access *const *near,
                      unsigned index)
{
    return index == NEAR ? 0 : 2 * (NEAR - index) + (is_own(parts, near[index]) ? 4 * NEAR : 0);
}

static void find_conflict(struct story_parts *parts)
{
    unsigned best = 0;
    for (const struct logged_access *access = parts->first_other; access != parts->end_of_others;
         access++) {
        unsigned after = first_conflict(access, parts->after);
        unsigned score = weigh(parts, parts->before, first_conflict(access, parts->before)) +
                         weigh(parts, parts->after, after);
        if (score == 0 || is_switch_bookkeeping(parts, access)) {
            continue;
        }
        score += (access->writes ? NEAR : 0) + (is_own(parts, access) ? 4 * NEAR : 0);
        score +=
            parts->raced && symbols_at(parts->subject->symbols, access->address) == parts->raced
                ? 32 * NEAR
                : 0;
        if (score > best) {
            best = score;
            parts->conflict = access;
            parts->spoilt = after < NEAR ? parts->after[after] : NULL;
        }
    }
}

static const char *function_at(const struct subject *subject, uint32_t pc)
{
    const struct symbol *function = symbols_at(subject->symbols, pc);
    return function ? function->name : "";
}

/* The frame that called the kernel or the library; 0 if the access is the program's own. */
static size_t caller_frame(const struct subject *subject, const struct logged_access *access)
{
    for (size_t i = 0; i < access->depth; i++) {
        if (!subject_is_library(subject, access->stack[i]) &&
            strncmp(function_at(subject, access->stack[i]), "OS_", strlen("OS_")) != 0) {
            return i;
        }
    }
    return 0;
}

static void append_taken(struct text *text, const char *before, char *words)
{
    text_printf(text, "%s%s", before, words);
    free(words);
}

/* "VERB count at os.c:41" */
static void tell_access(struct text *text, const struct subject *subject, const char *verb,
                        const struct logged_access *access)
{
    text_append(text, verb);
    if (access->is_register) {
        char name[64];
        board_spell_register(access->address, name, sizeof name);
        text_printf(text, " %s", name);
    } else if (symbols_at(subject->symbols, access->address)) {
        append_taken(text, " ", subject_name(subject, access->address, access->size));
    } else {
        text_append(text, " a variable on a stack or the heap");
    }
    append_taken(text, " at ", subject_where(subject, access->stack[0]));
}

static void tell_victim(struct text *text, const struct story_parts *parts)
{
    const struct subject *subject = parts->subject;
    const struct logged_access *last = parts->before[0];
    const struct logged_access *next = parts->after[0];
    if (!last) {
        text_append(text, "was running");
        return;
    }
    size_t frame = caller_frame(subject, last);
    if (frame > 0) {
        bool is_inside = !next || next->stack[caller_frame(subject, next)] == last->stack[frame];
        text_printf(text, "%s %s",
                    !next       ? "was last seen in"
                    : is_inside ? "was in"
                                : "had passed",
                    function_at(subject, last->stack[frame - 1]));
        append_taken(text, is_inside ? ", called at " : " at ",
                     subject_where(subject, last->stack[frame]));
        if (!is_inside) {
            return;
        }
        text_append(text, ", and ");
    }
    tell_access(text, subject, last->writes ? "had written" : "had read", last);
}

/* The functions that a scenario is turned into mean nothing to its author. */
static bool is_generated(const struct subject *subject, uint32_t pc)
{
    struct source_position position;
    return subject->scenario->program.source && symbols_position(subject->symbols, pc, &position) &&
           strcmp(symbols_file_name(position.file), SCENARIO_SOURCE_FILE) == 0;
}

static void tell_conflict(struct text *text, const struct story_parts *parts)
{
    const struct subject *subject = parts->subject;
    const struct logged_access *access = parts->conflict;
    size_t frame = caller_frame(subject, access);
    uint32_t pc = access->stack[frame > 0 ? frame - 1 : 0];
    const char *function = function_at(subject, pc);
    text_printf(text, " Then %s ", access->name);
    if (*function && !is_generated(subject, pc) &&
        strncasecmp(function, access->name, strlen(access->name)) != 0) {
        text_printf(text, "ran %s, and ", function);
    }
    tell_access(text, subject, access->writes ? "wrote" : "read", access);
    text_append(text, ".");
}

static const char *victim_name(const struct story_parts *parts)
{
    const struct logged_access *own = parts->before[0] ? parts->before[0] : parts->after[0];
    return own ? own->name : parts->preemption->name;
}

static char *tell(const struct story_parts *parts)
{
    const struct preemption *preemption = parts->preemption;
    struct text text = {0};
    text_printf(&text, "%s ", victim_name(parts));
    tell_victim(&text, parts);
    text_printf(&text, " when %s %s", board_exception_name(preemption->exception),
                preemption->may_wait ? "fell due and had to wait" : "came");
    if (preemption->last_time != HW_NEVER) {
        text_printf(&text, ", %s after the one before",
                    phrase_ticks(preemption->time - preemption->last_time).text);
    }
    if (preemption->repeats > 0) {
        text_printf(&text, ", and then %u time%s more", preemption->repeats,
                    preemption->repeats == 1 ? "" : "s");
    }
    text_append(&text, ".");
    if (parts->conflict) {
        tell_conflict(&text, parts);
    }
    const struct logged_access *next = parts->spoilt ? parts->spoilt : parts->after[0];
    if (next && !is_switch_bookkeeping(parts, next)) {
        text_printf(&text, " %s went on to ", victim_name(parts));
        tell_access(&text, parts->subject, next->writes ? "write" : "read", next);
        text_append(&text, ".");
    }
    return text_take(&text);
}

cJSON *story_tell(const struct access_log *access_log, const struct subject *subject,
                  uint32_t raced_address)
{
    cJSON *story = cJSON_CreateArray();
    for (size_t i = 0; i < access_log->preemptions.count; i++) {
        struct story_parts parts = {
            .subject = subject,
            .raced = raced_address ? symbols_at(subject->symbols, raced_address) : NULL,
            .preemption = &access_log->preemptions.items[i]};
        gather(&parts, access_log);
        find_conflict(&parts);
        const struct logged_access *last = parts.before[0];
        cJSON *entry = cJSON_CreateObject();
        add_time(entry, "time_us", parts.preemption->time);
        cJSON_AddStringToObject(entry, "interrupt",
                                board_exception_name(parts.preemption->exception));
        add_text(entry, "context", string_copy(victim_name(&parts)));
        add_text(entry, "where",
                 last ? subject_where(subject, last->stack[caller_frame(subject, last)])
                      : string_copy(""));
        add_text(entry, "text", tell(&parts));
        cJSON_AddItemToArray(story, entry);
    }
    return story;
}

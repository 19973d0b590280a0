/* The report's `functions`, and the text for --folded. */
#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "sim/output/report/internal.h"

struct function_share {
    const char *context;
    struct profile_figures figures;
};

struct function_row {
    const char *name;
    struct profile_figures figures;
    ARRAY(struct function_share) shares;
};

static void add_up(struct profile_figures *sum, const struct profile_figures *part)
{
    sum->calls += part->calls;
    sum->self += part->self;
    sum->total += part->total;
    sum->worst = part->worst > sum->worst ? part->worst : sum->worst;
}

static struct profile_figures *share_of(struct function_row *row, const char *context)
{
    for (size_t i = 0; i < row->shares.count; i++) {
        if (row->shares.items[i].context == context) {
            return &row->shares.items[i].figures;
        }
    }
    struct function_share *share = ARRAY_PUSH(&row->shares);
    share->context = context;
    return &share->figures;
}

static cJSON *add_figures(cJSON *object, const char *name, const struct profile_figures *figures)
{
    cJSON *entry = add_named(object, string_copy(name));
    add_count(entry, "calls", figures->calls);
    add_count(entry, "self_cycles", figures->self);
    add_count(entry, "total_cycles", figures->total);
    add_count(entry, "worst_cycles", figures->worst);
    return entry;
}

static int busiest_first(const void *a, const void *b)
{
    const struct function_row *first = a;
    const struct function_row *second = b;
    if (first->figures.self == second->figures.self) {
        return strcmp(first->name, second->name);
    }
    return first->figures.self < second->figures.self ? 1 : -1;
}

cJSON *section_functions(const struct reporter *reporter)
{
    const struct profile *profile = reporter->profile;
    if (!profile) {
        return NULL;
    }
    unsigned count = profile_function_count(profile);
    struct function_row *rows = memory_zeroed(count, sizeof *rows);
    for (unsigned i = 0; i < count; i++) {
        rows[i].name = profile_function_name(profile, i);
    }
    for (size_t i = 0; i < profile_stack_count(profile); i++) {
        const struct profile_stack *stack = profile_stack(profile, i);
        if (stack->figures.calls > 0 || stack->figures.self > 0) {
            add_up(&rows[stack->function].figures, &stack->figures);
            add_up(share_of(&rows[stack->function], stack->context), &stack->figures);
        }
    }
    qsort(rows, count, sizeof *rows, busiest_first);
    cJSON *functions = cJSON_CreateObject();
    for (struct function_row *row = rows; row < rows + count; row++) {
        if (row->shares.count > 0 ||
            expectations_mention(reporter->observation->subject.scenario, "functions", row->name)) {
            cJSON *contexts = cJSON_AddObjectToObject(
                add_figures(functions, row->name, &row->figures), "contexts");
            for (size_t i = 0; i < row->shares.count; i++) {
                add_figures(contexts, row->shares.items[i].context, &row->shares.items[i].figures);
            }
        }
        free(row->shares.items);
    }
    free(rows);
    return functions;
}

/* A semicolon or a line's end in a name would be taken for the format's own. */
static void append_frame(struct text *line, const char *name)
{
    for (; *name; name++) {
        text_append_n(line, *name == ';' || iscntrl((unsigned char)*name) ? "_" : name, 1);
    }
}

static void append_stack(struct text *line, const struct profile *profile,
                         const struct profile_stack *innermost)
{
    ARRAY(const struct profile_stack *) frames = {0};
    for (const struct profile_stack *at = innermost; at; at = at->caller) {
        *ARRAY_PUSH(&frames) = at;
    }
    append_frame(line, innermost->context);
    while (frames.count > 0) {
        text_append(line, ";");
        append_frame(line, profile_function_name(profile, frames.items[--frames.count]->function));
    }
    free(frames.items);
}

cJSON *section_folded(const struct reporter *reporter)
{
    if (reporter->observation->subject.scenario->profile != SCENARIO_PROFILE_STACKS) {
        return NULL;
    }
    struct text lines = {0};
    for (size_t i = 0; i < profile_stack_count(reporter->profile); i++) {
        const struct profile_stack *stack = profile_stack(reporter->profile, i);
        if (stack->figures.self > 0) {
            append_stack(&lines, reporter->profile, stack);
            text_printf(&lines, " %llu\n", (unsigned long long)stack->figures.self);
        }
    }
    cJSON *folded = create_text(text_string(&lines), lines.length);
    text_free(&lines);
    return folded;
}

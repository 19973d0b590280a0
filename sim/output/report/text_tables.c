/* The tables of the text report. Each shows only what the run has used. */
#include <stdlib.h>
#include <string.h>

#include "sim/output/report/layout.h"

#define MAX_TAKERS 4

static const cJSON *first_of(const cJSON *report, const char *section)
{
    const cJSON *node = lookup_node(report, section);
    return node ? node->child : NULL;
}

static void add_count_at(struct table *table, const cJSON *entry, const char *path)
{
    const cJSON *count = lookup_node(entry, path);
    table_add(table, INK_PLAIN, "%s", count ? phrase_count(cJSON_GetNumberValue(count)).text : "");
}

static void add_time_at(struct table *table, const cJSON *entry, const char *path)
{
    table_add_phrase(table, phrase_time_at(entry, path));
}

static void add_time_if_any(struct table *table, enum page_ink ink, const cJSON *entry,
                            const char *path)
{
    table_add(table, ink, "%s",
              lookup_number(entry, path) > 0 ? phrase_time_at(entry, path).text : "");
}

static void add_stack(struct table *table, const cJSON *thread)
{
    double used = lookup_number(thread, "stack_bytes");
    double size = lookup_number(thread, "stack_size_bytes");
    if (size > 0) {
        table_add(table, used > 0.9 * size ? INK_YELLOW : INK_PLAIN, "%.0f of %.0f", used, size);
    } else {
        table_add(table, INK_PLAIN, "%.0f", used);
    }
}

/* Which of the ready threads happened to run last says nothing. */
static void add_state(struct table *table, const cJSON *thread)
{
    const char *state = lookup_string(thread, "state");
    if (*lookup_string(thread, "waits_for")) {
        table_add(table, INK_PLAIN, "waits for %s", lookup_string(thread, "waits_for"));
    } else {
        bool is_runnable = strcmp(state, "ready") == 0 || strcmp(state, "running") == 0;
        table_add(table, INK_PLAIN, "%s", is_runnable ? "" : state);
    }
}

static void add_priority(struct table *table, const cJSON *thread)
{
    if (lookup_node(thread, "inherited_priority")) {
        table_add(table, INK_PLAIN, "%.0f to %.0f", lookup_number(thread, "priority"),
                  lookup_number(thread, "inherited_priority"));
    } else {
        add_count_at(table, thread, "priority");
    }
}

void print_threads(const struct page *page, const cJSON *report)
{
    /* Under FreeRTOS most tasks are blocked, and on what is the last thing to leave out. */
    struct table table = table_open(
        lookup_node(report, "heap") ? "lrRRrrrrRrl" : "lRRRrrrrRrL",
        "Threads|priority|runs|CPU|share|spinning|waiting|sleeping|ready|stack bytes|at the end");
    for (const cJSON *thread = first_of(report, "threads"); thread; thread = thread->next) {
        table_add(&table, INK_PLAIN, "  %s", thread->string);
        add_priority(&table, thread);
        add_count_at(&table, thread, "runs");
        add_time_at(&table, thread, "cpu_us");
        table_add_phrase(&table, phrase_percent(lookup_number(thread, "cpu_pct")));
        add_time_if_any(&table, INK_RED, thread, "spin_us");
        add_time_if_any(&table, INK_PLAIN, thread, "wait_us");
        add_time_if_any(&table, INK_PLAIN, thread, "sleep_us");
        add_time_if_any(&table, INK_PLAIN, thread, "ready_us");
        add_stack(&table, thread);
        add_state(&table, thread);
    }
    table_close(&table, page);
}

static void add_interrupt(struct table *table, const cJSON *interrupt, const char *indent)
{
    bool has_period = cJSON_IsNumber(lookup_node(interrupt, "period_us.mean"));
    table_add(table, INK_PLAIN, "%s%s", indent, interrupt->string);
    add_count_at(table, interrupt, "priority");
    add_count_at(table, interrupt, "count");
    add_time_at(table, interrupt, "period_us.mean");
    table_add(table, INK_PLAIN, "%s",
              has_period ? phrase_time_at(interrupt, "jitter_us").text : "");
    add_time_at(table, interrupt, "latency_us.max");
    add_time_at(table, interrupt, "run_us.mean");
    table_add_phrase(table, phrase_percent(lookup_number(interrupt, "utilization_pct")));
}

static void print_masked(const struct page *page, const cJSON *masked)
{
    const char *where = lookup_string(masked, "where");
    struct text line = {0};
    text_printf(&line, "masked for at most %s, in %s", phrase_time_at(masked, "longest_us").text,
                lookup_string(masked, "function"));
    /* The host's stand-in for the assembly port is nothing that the reader knows. */
    if (strchr(where, ':') && strncmp(where, "host_", strlen("host_")) != 0) {
        text_printf(&line, " from %s", where);
    }
    page_paragraph(page, INK_PLAIN, 2, text_string(&line));
    text_free(&line);
}

/* Periodic tasks stand under the handler that calls them. */
static void print_interrupts(const struct page *page, const cJSON *report)
{
    struct table table = table_open(
        "lRrrrrRr", "Interrupts|priority|count|period|jitter|worst latency|run time|share");
    const cJSON *first = first_of(report, "interrupts");
    for (const cJSON *handler = first; handler; handler = handler->next) {
        if (*lookup_string(handler, "handler")) {
            continue;
        }
        add_interrupt(&table, handler, "  ");
        for (const cJSON *task = first; task; task = task->next) {
            if (strcmp(lookup_string(task, "handler"), handler->string) == 0) {
                add_interrupt(&table, task, "    ");
            }
        }
    }
    table_close(&table, page);
    if (first && lookup_number(report, "masked.longest_us") > 0) {
        print_masked(page, lookup_node(report, "masked"));
    }
}

static void add_takers(struct table *table, const cJSON *sync)
{
    struct text takers = {0};
    int count = 0;
    for (const cJSON *taker = first_of(sync, "taken_by"); taker; taker = taker->next) {
        if (count++ == MAX_TAKERS) {
            text_append(&takers, ", ...");
            break;
        }
        text_printf(&takers, "%s%s %s", count > 1 ? ", " : "", taker->string,
                    phrase_count(taker->valuedouble).text);
    }
    table_add(table, INK_PLAIN, "%s", text_string(&takers));
    text_free(&takers);
}

static bool is_inside_channel(const cJSON *report, const char *name)
{
    return lookup_path(lookup_node(report, "fifos"), name).rest != name ||
           lookup_path(lookup_node(report, "mailboxes"), name).rest != name;
}

static void print_syncs(const struct page *page, const cJSON *report, const char *section,
                        const char *headings)
{
    struct table table = table_open("lRRrrRrl", headings);
    for (const cJSON *sync = first_of(report, section); sync; sync = sync->next) {
        if (is_inside_channel(report, sync->string)) {
            continue;
        }
        table_add(&table, INK_PLAIN, "  %s", sync->string);
        add_count_at(&table, sync, "value");
        add_count_at(&table, sync, lookup_node(sync, "signals") ? "signals" : "wakeups");
        add_count_at(&table, sync, "waits");
        add_count_at(&table, sync, "contended");
        add_time_at(&table, sync, "wait_us.mean");
        add_time_at(&table, sync, "wait_us.max");
        add_takers(&table, sync);
    }
    table_close(&table, page);
}

static void print_channels(const struct page *page, const cJSON *report, const char *section,
                           const char *headings)
{
    struct table table = table_open("lrrrr", headings);
    for (const cJSON *channel = first_of(report, section); channel; channel = channel->next) {
        bool is_fifo = lookup_node(channel, "peak") != NULL;
        double lost = lookup_number(channel, "lost");
        table_add(&table, INK_PLAIN, "  %s", channel->string);
        add_count_at(&table, channel, is_fifo ? "puts" : "sends");
        add_count_at(&table, channel, is_fifo ? "gets" : "receives");
        table_add(&table, lost > 0 ? INK_YELLOW : INK_PLAIN, "%s", phrase_count(lost).text);
        add_count_at(&table, channel, "peak");
    }
    table_close(&table, page);
}

static void print_timers(const struct page *page, const cJSON *report)
{
    struct table table = table_open("lLrrr", "Timers|callback|count|mean interval|jitter");
    for (const cJSON *timer = first_of(report, "timers"); timer; timer = timer->next) {
        table_add(&table, INK_PLAIN, "  %s", timer->string);
        table_add(&table, INK_PLAIN, "%s", lookup_string(timer, "callback"));
        add_count_at(&table, timer, "count");
        add_time_at(&table, timer, "interval_us.mean");
        add_time_at(&table, timer,
                    lookup_number(timer, "count") > 1 ? "jitter_us" : "interval_us.min");
    }
    table_close(&table, page);
}

static void print_heap(const struct page *page, const cJSON *heap)
{
    if (lookup_node(heap, "size_bytes") && lookup_node(heap, "least_free_bytes")) {
        double size = lookup_number(heap, "size_bytes");
        page_print(page, INK_PLAIN, "\n");
        page_print(page, INK_BOLD, "Heap");
        page_print(page, INK_PLAIN, "  at most %s of %s bytes in use\n",
                   phrase_count(size - lookup_number(heap, "least_free_bytes")).text,
                   phrase_count(size).text);
    }
}

static void print_marks(const struct page *page, const cJSON *report)
{
    struct table table = table_open("lrrrrr", "Marks|count|shortest|mean interval|longest|jitter");
    for (const cJSON *mark = first_of(report, "marks"); mark; mark = mark->next) {
        table_add(&table, INK_PLAIN, "  %s", mark->string);
        add_count_at(&table, mark, "count");
        add_time_at(&table, mark, "interval_us.min");
        add_time_at(&table, mark, "interval_us.mean");
        add_time_at(&table, mark, "interval_us.max");
        add_time_at(&table, mark,
                    lookup_number(mark, "count") > 1 ? "jitter_us" : "interval_us.min");
    }
    table_close(&table, page);
}

static void add_waveform(struct table *table, const struct page *page, const char *columns,
                         size_t room)
{
    struct text wave = {0};
    for (size_t i = 0; columns[i] && i < room; i++) {
        const char *block = columns[i] == '#' ? "▒" : "▁";
        if (page->style.unicode) {
            text_append(&wave, columns[i] == '-' ? "▆" : block);
        } else {
            text_append_n(&wave, &columns[i], 1);
        }
    }
    table_add(table, INK_GREEN, "%s", text_string(&wave));
    text_free(&wave);
}

/* The red LED is profile pin 3 as well. It goes by that name in the company of profile pin 0. */
static bool is_second_name(const cJSON *pins, const cJSON *pin)
{
    bool is_profiling = lookup_number(pins, "profile0.edges") > 0;
    const char *port = lookup_string(pin, "pin");
    if (*port) {
        return !is_profiling && lookup_node(pins, port);
    }
    for (const cJSON *other = pins->child; is_profiling && other; other = other->next) {
        if (strcmp(lookup_string(other, "pin"), pin->string) == 0) {
            return true;
        }
    }
    return false;
}

static void print_pins(const struct page *page, const cJSON *report)
{
    enum { OTHER_COLUMNS = 56, LEAST_WAVEFORM = 16 };
    const cJSON *waves = lookup_node(report, "waveform.pins");
    size_t full = waves && waves->child ? strlen(waves->child->valuestring) : 1;
    size_t room = page->style.width > OTHER_COLUMNS + LEAST_WAVEFORM
                      ? page->style.width - OTHER_COLUMNS
                      : LEAST_WAVEFORM;
    room = room < full ? room : full;
    double span =
        lookup_number(report, "waveform.to_us") - lookup_number(report, "waveform.from_us");
    char *headings = string_format("Pins|edges|interval|period|high|%s, from %s on",
                                   phrase_microseconds(span * (double)room / (double)full).text,
                                   phrase_time_at(report, "waveform.from_us").text);
    struct table table = table_open("lrrrrl", headings);
    for (const cJSON *pin = first_of(report, "pins"); pin; pin = pin->next) {
        const char *port = lookup_string(pin, "pin");
        if (lookup_number(pin, "edges") == 0 || is_second_name(lookup_node(report, "pins"), pin)) {
            continue;
        }
        table_add(&table, INK_PLAIN, "  %s%s%s", pin->string, *port ? " " : "", port);
        add_count_at(&table, pin, "edges");
        add_time_at(&table, pin, "interval_us.mean");
        add_time_at(&table, pin, "period_us.mean");
        add_time_at(&table, pin, "high_us.mean");
        add_waveform(&table, page, lookup_string(waves, *port ? port : pin->string), room);
    }
    table_close(&table, page);
    free(headings);
}

static void print_variables(const struct page *page, const cJSON *report)
{
    const cJSON *first = first_of(report, "variables");
    bool all_numbers = true;
    for (const cJSON *variable = first; variable; variable = variable->next) {
        all_numbers &= cJSON_IsNumber(variable);
    }
    struct table table = table_open(all_numbers ? "lr" : "ll", "Variables|");
    for (const cJSON *variable = first; variable; variable = variable->next) {
        char *value = value_summary(variable, page->style.width * 2 / 3);
        table_add(&table, INK_PLAIN, "  %s", variable->string);
        table_add(&table, INK_PLAIN, "%s", value);
        free(value);
    }
    table_close(&table, page);
}

static void print_deadlines(const struct page *page, const cJSON *report)
{
    struct table table = table_open(
        "lrrrrrrr", "Deadlines|within|jobs|best|mean response|worst|start jitter|missed");
    for (const cJSON *thread = first_of(report, "threads"); thread; thread = thread->next) {
        double missed = lookup_number(thread, "deadlines_missed");
        if (lookup_node(thread, "deadline_us")) {
            table_add(&table, INK_PLAIN, "  %s", thread->string);
            add_time_at(&table, thread, "deadline_us");
            add_count_at(&table, thread, "jobs");
            add_time_at(&table, thread, "response_us.min");
            add_time_at(&table, thread, "response_us.mean");
            add_time_at(&table, thread, "response_us.max");
            add_time_at(&table, thread, "start_jitter_us");
            table_add(&table, missed > 0 ? INK_RED : INK_PLAIN, "%s", phrase_count(missed).text);
        }
    }
    table_close(&table, page);
}

void print_tables(const struct page *page, const cJSON *report)
{
    print_deadlines(page, report);
    print_interrupts(page, report);
    print_syncs(page, report, "semaphores",
                "Semaphores|value|signals|waits|had to wait|mean wait|longest|taken by");
    print_syncs(page, report, "mutexes",
                "Mutexes||wake-ups|acquires|had to wait|mean wait|longest|taken by");
    print_channels(page, report, "fifos", "FIFOs|puts|gets|lost|peak");
    print_channels(page, report, "mailboxes", "Mailboxes|sent|received|lost|");
    print_syncs(page, report, "notifications",
                "Notifications||sent|waits|had to wait|mean wait|longest|taken by");
    print_syncs(page, report, "event_groups",
                "Event groups|bits|sets|waits|had to wait|mean wait|longest|taken by");
    print_syncs(page, report, "streams",
                "Stream buffers||sends|waits|had to wait|mean wait|longest|taken by");
    print_timers(page, report);
    print_heap(page, lookup_node(report, "heap"));
    print_marks(page, report);
    print_pins(page, report);
    print_variables(page, report);
}

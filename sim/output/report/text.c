/* The report as a person reads it: first where the CPU went, last whether all is well. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "sim/output/report/layout.h"

#define BAR_COLUMNS      40
#define MAX_UART_LINES   24U
#define MAX_BINARY_BYTES 64U

static const char *engine_phrase(const cJSON *report)
{
    const char *timing = lookup_string(report, "timing");
    if (strcmp(timing, "instruction") == 0) {
        return "firmware engine, counting instructions";
    }
    if (strcmp(timing, "mixed") == 0) {
        return "native engine, with some cycles estimated";
    }
    return strcmp(timing, "arm") == 0 ? "native engine, with the cycles of the ARM build"
                                      : "native engine, with estimated cycles";
}

static void print_host_functions(const struct page *page, const cJSON *names)
{
    struct text line = {0};
    for (const cJSON *name = names ? names->child : NULL; name; name = name->next) {
        text_printf(&line, "%s %s",
                    line.length ? "," : "Uses the host's functions:", name->valuestring);
    }
    if (line.length) {
        page_paragraph(page, INK_YELLOW, 0, text_string(&line));
    }
    text_free(&line);
}

/* ticklab's own kernel goes without saying. */
static void print_kernel(const struct page *page, const cJSON *kernel)
{
    const char *name = lookup_string(kernel, "name");
    if (!*name || strcmp(name, "ticklab") == 0) {
        return;
    }
    struct text line = {0};
    text_printf(&line, "Kernel: %s", name);
    for (const cJSON *field = kernel->child->next; field; field = field->next) {
        if (cJSON_IsString(field)) {
            text_printf(&line, "; %s is %s", field->string, field->valuestring);
        }
        for (const cJSON *call = field->child; call; call = call->next) {
            text_printf(&line, "; %s is %s", cJSON_GetStringValue(call), call->string);
        }
    }
    page_paragraph(page, INK_FAINT, 0, text_string(&line));
    text_free(&line);
}

static void print_heading(const struct page *page, const cJSON *report)
{
    page_paragraph(page, INK_BOLD, 0, lookup_string(report, "title"));
    struct text line = {0};
    text_printf(&line, "%s at %.4g MHz on the %s", phrase_time_at(report, "duration_us").text,
                lookup_number(report, "clock_hz") / 1e6, engine_phrase(report));
    bool is_launchpad = strcmp(lookup_string(report, "flash"), "launchpad") == 0;
    text_append(&line, is_launchpad ? "; LaunchPad flash" : "; ideal flash");
    if (lookup_node(report, "flash_penalty")) {
        text_printf(&line, " with a penalty of %.0f", lookup_number(report, "flash_penalty"));
    }
    if (lookup_number(report, "launch_us") > 0) {
        text_printf(&line, "; launch at %s", phrase_time_at(report, "launch_us").text);
    }
    page_paragraph(page, INK_FAINT, 0, text_string(&line));
    text_free(&line);
    print_kernel(page, lookup_node(report, "kernel"));
    print_host_functions(page, lookup_node(report, "host_functions"));
    if (cJSON_IsTrue(lookup_node(report, "timed_out"))) {
        page_paragraph(page, INK_RED, 0, "Timed out: this is the run up to that moment.");
    } else if (cJSON_IsTrue(lookup_node(report, "interrupted"))) {
        page_paragraph(page, INK_YELLOW, 0, "Interrupted: this is the run up to that moment.");
    }
}

static void add_bar(struct table *table, const struct page *page, enum page_ink ink, double percent)
{
    static const char *const eighths[] = {"", "▏", "▎", "▍", "▌", "▋", "▊", "▉"};
    long length = lround(percent / 100 * BAR_COLUMNS * 8);
    struct text bar = {0};
    for (long i = page->style.unicode ? 7 : 3; i < length; i += 8) {
        text_append(&bar, page->style.unicode ? "█" : "#");
    }
    text_append(&bar, page->style.unicode ? eighths[length % 8] : "");
    table_add(table, ink, "%s", text_string(&bar));
    text_free(&bar);
}

static void print_cpu(const struct page *page, const cJSON *report)
{
    struct table table = table_open("lrrl", "CPU|share|cycles|");
    for (size_t i = 0; i < SHARE_COUNT; i++) {
        double percent = lookup_number(report, shares[i].key);
        char *cycles = string_format("cpu.%s_cycles", shares[i].name);
        table_add(&table, INK_PLAIN, "  %s", shares[i].name);
        table_add_phrase(&table, phrase_percent(percent));
        table_add_phrase(&table, phrase_count(lookup_number(report, cycles)));
        add_bar(&table, page, shares[i].ink, percent);
        free(cycles);
    }
    table_close(&table, page);
}

static void print_switches(const struct page *page, const cJSON *switches)
{
    if (lookup_number(switches, "count") == 0) {
        return;
    }
    page_print(page, INK_PLAIN, "\n");
    page_print(page, INK_BOLD, "Switches");
    page_print(page, INK_PLAIN, "\n  %s", phrase_count(lookup_number(switches, "count")).text);
    if (*phrase_time_at(switches, "interval_us.mean").text) {
        page_print(page, INK_PLAIN, ", one every %s",
                   phrase_time_at(switches, "interval_us.mean").text);
    }
    if (*phrase_time_at(switches, "cost_us.mean").text) {
        page_print(page, INK_PLAIN, ", costing %s each",
                   phrase_time_at(switches, "cost_us.mean").text);
    }
    if (lookup_number(switches, "cost_us.max") - lookup_number(switches, "cost_us.min") >= 0.01) {
        page_print(page, INK_PLAIN, " (%s to %s)", phrase_time_at(switches, "cost_us.min").text,
                   phrase_time_at(switches, "cost_us.max").text);
    }
    page_print(page, INK_PLAIN, "\n  %s asked for by the running thread, %s preemptive",
               phrase_count(lookup_number(switches, "voluntary")).text,
               phrase_count(lookup_number(switches, "preemptive")).text);
    if (lookup_number(switches, "by_interrupt") > 0) {
        page_print(page, INK_PLAIN, " (%s for a thread that a handler woke)",
                   phrase_count(lookup_number(switches, "by_interrupt")).text);
    }
    page_print(page, INK_PLAIN, "\n");
}

static void print_uart_line(const struct page *page, const char *line, size_t length)
{
    size_t room = (size_t)page->style.width * 3;
    length -= length > 0 && line[length - 1] == '\r';
    size_t skipped = length > 0 && line[0] == '\r';
    size_t shown = length - skipped < room ? length - skipped : room;
    while (shown > 0 && ((unsigned char)line[skipped + shown] & 0xC0) == 0x80) {
        shown--;
    }
    char *safe = printable(line + skipped, shown);
    page_print(page, INK_PLAIN, "%s%s", *safe ? "  " : "", safe);
    page_print(page, INK_FAINT, "%s", shown < length - skipped ? "..." : "");
    page_print(page, INK_PLAIN, "\n");
    free(safe);
}

/* Text has few control characters, and few of the Latin-1 signs that stand for stray bytes. */
static bool is_binary(const char *text)
{
    size_t odd = 0;
    size_t length = 0;
    for (; text[length]; length++) {
        unsigned char byte = (unsigned char)text[length];
        odd += (byte < ' ' && !strchr("\t\n\r\033", byte)) || byte == 0xC2 || byte == 0xC3;
    }
    return length > MAX_BINARY_BYTES && odd > length / 4;
}

/* A long text shows its beginning and its end. */
static void print_uart(const struct page *page, const cJSON *report)
{
    const char *text = lookup_string(report, "uart");
    size_t lines = 0;
    for (const char *at = text; *at; at++) {
        lines += *at == '\n' || at[1] == '\0';
    }
    if (lines == 0) {
        return;
    }
    page_print(page, INK_PLAIN, "\n");
    page_print(page, INK_BOLD, "UART0");
    page_print(page, INK_FAINT, "  %s bytes%s",
               phrase_count(lookup_number(report, "uart_bytes")).text,
               is_binary(text) ? ", which are not text" : "");
    if (lookup_number(report, "uart_bytes") > (double)strlen(text)) {
        page_print(page, INK_FAINT, "; this is from the first MiB");
    }
    page_print(page, INK_PLAIN, "\n");
    if (is_binary(text)) {
        return;
    }
    size_t left_out = lines > MAX_UART_LINES + 1 ? lines - MAX_UART_LINES : 0;
    for (size_t i = 0; i < lines; i++) {
        size_t length = strcspn(text, "\n");
        if (i < MAX_UART_LINES / 2 || i >= MAX_UART_LINES / 2 + left_out) {
            print_uart_line(page, text, length);
        } else if (i == MAX_UART_LINES / 2) {
            page_print(page, INK_FAINT, "  ... %s more lines, which --json has ...",
                       phrase_count((double)left_out).text);
            page_print(page, INK_PLAIN, "\n");
        }
        text += length + (text[length] == '\n');
    }
}

void report_text(const cJSON *report, struct report_style style, struct text *out)
{
    struct page page = page_open(style, out);
    print_heading(&page, report);
    print_cpu(&page, report);
    print_threads(&page, report);
    print_switches(&page, lookup_node(report, "switches"));
    print_tables(&page, report);
    print_profile(&page, report);
    print_traffic(&page, report);
    print_uart(&page, report);
    print_findings(&page, report);
    print_expectations(&page, report, false);
    print_unchecked(&page, report);
    print_verdict(&page, report);
}

void report_failures(const cJSON *report, struct report_style style, struct text *out)
{
    struct page page = page_open(style, out);
    print_findings(&page, report);
    print_expectations(&page, report, true);
}

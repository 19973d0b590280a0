/* The text report's lines on buses, devices and resets. UART0 has its own, with its text. */
#include <stdlib.h>
#include <string.h>

#include "sim/analysis/observer/units.h"
#include "sim/output/report/layout.h"
#include "sim/output/report/lookup.h"
#include "sim/output/trace/printable.h"

#define SHOWN_BYTES 60

static void print_bus(const struct page *page, const cJSON *bus)
{
    page_print(page, INK_PLAIN, "  %-5s", bus->string);
    for (const cJSON *figure = bus->child; figure; figure = figure->next) {
        if (cJSON_IsString(figure)) {
            char *safe = printable(figure->valuestring, strnlen(figure->valuestring, SHOWN_BYTES));
            page_print(page, INK_PLAIN, "  \"%s\"%s", safe,
                       strlen(figure->valuestring) > SHOWN_BYTES ? "..." : "");
            free(safe);
        } else if (lookup_number(bus, figure->string) > 0) {
            page_print(page, INK_PLAIN, "  %s",
                       phrase_count(lookup_number(bus, figure->string)).text);
            page_print(page, INK_FAINT, " %s",
                       strcmp(figure->string, "clock_hz") == 0           ? "Hz"
                       : strcmp(figure->string, "not_acknowledged") == 0 ? "not acknowledged"
                                                                         : figure->string);
        }
    }
    page_print(page, INK_PLAIN, "\n");
}

static void print_device(const struct page *page, const cJSON *device)
{
    for (const cJSON *reading = device->child; reading; reading = reading->next) {
        char *name = string_format("%s.%s", device->string, reading->string);
        char *safe = printable(name, strlen(name));
        page_print(page, INK_PLAIN, "  %s  %.6g", safe, lookup_number(reading, "last"));
        page_print(page, INK_FAINT, "  from %.6g to %.6g", lookup_number(reading, "min"),
                   lookup_number(reading, "max"));
        page_print(page, INK_PLAIN, "\n");
        free(safe);
        free(name);
    }
}

static void print_each(const struct page *page, const char *title, const cJSON *first,
                       void (*print)(const struct page *, const cJSON *))
{
    if (first) {
        page_print(page, INK_PLAIN, "\n");
        page_print(page, INK_BOLD, "%s", title);
        page_print(page, INK_PLAIN, "\n");
    }
    for (const cJSON *item = first; item; item = item->next) {
        print(page, item);
    }
}

void print_traffic(const struct page *page, const cJSON *report)
{
    const cJSON *bus = cJSON_GetArrayItem(lookup_node(report, "buses"), 0);
    print_each(page, "Buses", bus && strcmp(bus->string, "UART0") == 0 ? bus->next : bus,
               print_bus);
    print_each(page, "Devices", cJSON_GetArrayItem(lookup_node(report, "devices"), 0),
               print_device);
    if (lookup_number(report, "resets.count") > 0) {
        page_print(page, INK_PLAIN, "\n");
        page_print(page, INK_BOLD, "Resets");
        page_print(page, INK_PLAIN, "  %s, the first by %s at %.6g ms\n",
                   phrase_count(lookup_number(report, "resets.count")).text,
                   lookup_string(report, "resets.first.0.cause"),
                   lookup_number(report, "resets.first.0.time_us") / 1000);
    }
}

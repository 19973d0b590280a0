#include "tests/bench/table.h"

#include <stdio.h>

#include "sim/support/file.h"
#include "sim/support/memory.h"
#include "tests/support/program.h"

#define MAX_CPUINFO_BYTES (16U << 20)

static struct text targets;

/* Prints what follows the first `key` in `text`, up to any of the characters in `ends`. */
static void print_field(const char *text, const char *key, const char *ends)
{
    const char *field = text ? strstr(text, key) : NULL;
    field = field ? field + strlen(key) : "(unknown)";
    printf("%.*s", (int)strcspn(field, ends), field);
}

static void print_version(const char *name, const char *const *argv, const char *key)
{
    struct process tool = {.argv = argv};
    printf(", %s ", name);
    print_field(process_run(&tool) ? text_string(&tool.out) : NULL, key, " \n");
    process_free(&tool);
}

void table_introduce(const char *other)
{
    struct error error;
    char *cpuinfo = file_read("/proc/cpuinfo", MAX_CPUINFO_BYTES, NULL, &error);
    printf("Measured on %u cores of ", process_cpu_count());
    print_field(cpuinfo, "model name\t: ", "\n");
    free(cpuinfo);
    print_version("with gcc", WORDS("gcc", "-dumpfullversion"), "");
    print_version("QEMU", WORDS("qemu-system-arm", "--version"), "version ");
    if (other) {
        print_version("beside ticklab", WORDS(other, "--version"), "ticklab ");
    }
    printf(".\n");
}

void table_start(const char *heading)
{
    printf("\n| %s | ticklab | QEMU | Ratio | Other ticklab | Ratio |\n|---|---|---|--:|---|--:|\n",
           heading);
    (void)fflush(stdout);
}

int table_decimals(double value)
{
    return (value < 100) + (value < 10) + (value < 0.1);
}

static void print_cell(const char *text)
{
    printf("| %s%s", text, *text ? " " : "");
}

static void print_with_ratio(struct text *cell, double ratio)
{
    char text[32] = "";
    if (ratio > 0) {
        (void)snprintf(text, sizeof text, "%.*f", table_decimals(ratio), ratio);
    }
    print_cell(text_string(cell));
    print_cell(text);
    text_free(cell);
}

void table_add(struct row *row)
{
    print_cell(row->job);
    print_cell(text_string(&row->ticklab));
    print_with_ratio(&row->qemu, row->qemu_ratio);
    print_with_ratio(&row->other, row->other_ratio);
    printf("|\n");
    (void)fflush(stdout);
    if (row->target.length > 0) {
        text_printf(&targets, "| %s | %s | %s |\n", row->job, text_string(&row->target),
                    row->met ? "yes" : "**no**");
    }
    text_free(&row->ticklab);
    text_free(&row->target);
}

void table_print_targets(void)
{
    if (targets.length > 0) {
        printf("\n| Job | Target | Met |\n|---|---|---|\n%s", text_string(&targets));
    }
    text_free(&targets);
}

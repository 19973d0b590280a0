#include "tests/bench/table.h"

#include <stdio.h>

#include "sim/support/file.h"
#include "sim/support/memory.h"
#include "tests/support/program.h"

#define MAX_CPUINFO_BYTES (16U << 20)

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

void table_start(void)
{
    struct error error;
    char *cpuinfo = file_read("/proc/cpuinfo", MAX_CPUINFO_BYTES, NULL, &error);
    printf("Measured on %u cores of ", process_cpu_count());
    print_field(cpuinfo, "model name\t: ", "\n");
    free(cpuinfo);
    print_version("with gcc", WORDS("gcc", "-dumpfullversion"), "");
    print_version("QEMU", WORDS("qemu-system-arm", "--version"), "version ");
    printf(".\n\n| Job | ticklab | QEMU | Ratio | Target | Met |\n|---|---|---|---|---|---|\n");
    (void)fflush(stdout);
}

int table_decimals(double value)
{
    return (value < 100) + (value < 10) + (value < 0.1);
}

void table_add(struct row *row)
{
    char ratio[32] = "";
    if (row->ratio > 0) {
        (void)snprintf(ratio, sizeof ratio, "%.*f", table_decimals(row->ratio), row->ratio);
    }
    const char *verdict = row->met ? "yes" : "**no**";
    const char *const cells[] = {
        row->job, text_string(&row->ticklab),     text_string(&row->qemu),
        ratio,    row->target ? row->target : "", row->target ? verdict : ""};
    for (size_t i = 0; i < COUNT_OF(cells); i++) {
        printf("| %s%s", cells[i], *cells[i] ? " " : "");
    }
    printf("|\n");
    (void)fflush(stdout);
    text_free(&row->ticklab);
    text_free(&row->qemu);
}

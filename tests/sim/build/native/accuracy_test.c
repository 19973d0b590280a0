/* The native engine's cycles against the firmware engine's, on each workload. It prints a table. */
#include <math.h>
#include <stdio.h>

#include "sim/support/file.h"
#include "sim/support/memory.h"
#include "sim/support/path.h"
#include "tests/support/program.h"
#include "tests/support/scratch.h"

enum { LEAST_WORKLOADS = 20, ESTIMATED_MEAN_LIMIT_PCT = 30 };
enum column { AT_OG, AT_O0, ESTIMATED, COLUMN_COUNT };

/* A workload must be exact to this, unless it has a row here. */
#define EXACT_PCT 0.25
static const struct {
    const char *workload;
    double limit_pct;
} inexact[] = {
    /* The way into a loop bears on the fetch queue past its first branch, where the host loses
       track. */
    {"wide_arithmetic.c", 0.4},
    /* The host scales a dividend before it multiplies by the reciprocal. */
    {"long_division.c", 1.6},
};

struct lap {
    double cycles, checksum;
};

struct errors {
    double sum, worst;
};

static double limit_pct(const char *workload)
{
    for (size_t i = 0; i < COUNT_OF(inexact); i++) {
        if (strcmp(inexact[i].workload, workload) == 0) {
            return inexact[i].limit_pct;
        }
    }
    return EXACT_PCT;
}

static void write_scenario(const char *workload)
{
    char *source = path_join(FOLDER "/workloads", workload);
    cJSON *scenario = cJSON_Parse("{\"duration\": \"1s\", \"watch\": [\"Cycles\", \"Checksum\"]}");
    cJSON_AddItemToObject(scenario, "sources",
                          cJSON_CreateStringArray(WORDS(FOLDER "/measure.c", source), 2));
    char *text = cJSON_Print(scenario);
    scratch_write("workload.json", text);
    free(text);
    cJSON_Delete(scenario);
    free(source);
}

static struct lap run(const char *engine, const char *level, const char *timing)
{
    bool estimated = strcmp(timing, "estimated") == 0;
    struct process process = program_run((struct process){
        .argv = WORDS("run", "workload.json", "--json", "--engine", engine, level),
        .environment = estimated ? WORDS("TICKLAB_ARM_CC=no-such-compiler") : NULL});
    assert_status(&process, 0);
    cJSON *report = cJSON_Parse(text_string(&process.out));
    assert_string_equal(json_string(report, "timing"), timing);
    struct lap lap = {json_number(report, "variables.Cycles"),
                      json_number(report, "variables.Checksum")};
    cJSON_Delete(report);
    process_free(&process);
    return lap;
}

static double compare(struct lap native, struct lap firmware, struct errors *errors)
{
    assert_between(native.checksum, firmware.checksum, firmware.checksum);
    assert_true(firmware.cycles > 0);
    double error_pct = 100 * (native.cycles / firmware.cycles - 1);
    errors->sum += fabs(error_pct);
    errors->worst = fmax(errors->worst, fabs(error_pct));
    printf(" %.1f %% |", fabs(error_pct) < 0.05 ? 0 : error_pct);
    return fabs(error_pct);
}

/* Returns true if the workload keeps its bound at both levels. */
static bool measure(const char *workload, struct errors errors[COLUMN_COUNT])
{
    write_scenario(workload);
    struct lap reference = run("firmware", "-Og", "instruction");
    printf("| %.*s | %.0f |", (int)strcspn(workload, "."), workload, reference.cycles);
    double at_og = compare(run("native", "-Og", "arm"), reference, &errors[AT_OG]);
    double at_o0 =
        compare(run("native", "-O0", "arm"), run("firmware", "-O0", "instruction"), &errors[AT_O0]);
    compare(run("native", "-Og", "estimated"), reference, &errors[ESTIMATED]);
    bool holds = fmax(at_og, at_o0) <= limit_pct(workload);
    printf(holds ? "\n" : " beyond its bound of %g %%\n", limit_pct(workload));
    return holds;
}

TEST(native_cycles_follow_the_firmware_engine)
{
    struct string_list names = {0};
    struct error error;
    assert_true(folder_list(FOLDER "/workloads", &names, &error));
    struct errors errors[COLUMN_COUNT] = {0};
    unsigned count = 0;
    unsigned failures = 0;
    printf("| Workload | Cycles at `-Og` | Error at `-Og` | At `-O0` | Estimated |\n"
           "|---|--:|--:|--:|--:|\n");
    for (size_t i = 0; i < names.count; i++) {
        if (path_has_extension(names.items[i], ".c")) {
            failures += !measure(names.items[i], errors);
            count++;
        }
    }
    string_list_free(&names);
    assert_true(count >= LEAST_WORKLOADS);
    printf("| **Mean size** | | %.1f %% | %.1f %% | %.1f %% |\n", errors[AT_OG].sum / count,
           errors[AT_O0].sum / count, errors[ESTIMATED].sum / count);
    printf("| **Worst** | | %.1f %% | %.1f %% | %.1f %% |\n", errors[AT_OG].worst,
           errors[AT_O0].worst, errors[ESTIMATED].worst);
    assert_int_equal(failures, 0);
    assert_between(errors[ESTIMATED].sum / count, 0, ESTIMATED_MEAN_LIMIT_PCT);
}

int main(void)
{
    const struct CMUnitTest tests[] = {SCRATCH_TEST(native_cycles_follow_the_firmware_engine)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}

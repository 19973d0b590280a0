/* The benchmark: the same jobs on ticklab, on QEMU's Cortex-M4 and on another ticklab.
 *
 * Rates are per second of CPU time, so a busy machine changes them little. A missed target is
 * printed, and is no failure: it may only mean a slow machine. */
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "sim/support/file.h"
#include "sim/support/memory.h"
#include "sim/support/path.h"
#include "tests/bench/measure.h"
#include "tests/bench/table.h"
#include "tests/support/program.h"

#define JOB(name)    BENCH_FOLDER "/jobs/" name ".json"
#define SOURCE(name) BENCH_FOLDER "/jobs/" name ".c"

/* Repeats of one run differ by about a tenth in time, and by a few pages in memory. */
#define TIME_NOISE       1.1
#define MEMORY_NOISE_MIB 0.5

struct target {
    enum { NO_TARGET, TIMES_QEMU, TIMES_OTHER, TIMES_REAL_TIME } unit;
    double least;
};

struct benchmark {
    const char *name, *title;
    void (*run)(const struct benchmark *benchmark, struct row *row);
    struct job job;
    double other_share; /* of the job, for a ticklab that may be much slower */
    struct target target;
};

static char *other_program;

static void judge(struct row *row, struct target target, double times_real_time)
{
    static const char *const names[] = {
        [TIMES_QEMU] = "QEMU", [TIMES_OTHER] = "release 0.1", [TIMES_REAL_TIME] = "real time"};
    const double figures[] = {[TIMES_QEMU] = row->qemu_ratio,
                              [TIMES_OTHER] = row->other_ratio,
                              [TIMES_REAL_TIME] = times_real_time};
    if (figures[target.unit] > 0) {
        text_printf(&row->target, "%g× %s", target.least, names[target.unit]);
        row->met = figures[target.unit] >= target.least;
    }
}

static struct job other_job(const struct benchmark *benchmark)
{
    struct job job = benchmark->job;
    job.program = other_program;
    job.seconds *= benchmark->other_share;
    return job;
}

static double print_speed(struct text *cell, double times_real_time)
{
    text_printf(cell, "%.*f× real time", table_decimals(times_real_time), times_real_time);
    return times_real_time;
}

static double print_run(struct text *cell, struct measurement run)
{
    return print_speed(cell, run.virtual_seconds / run.cpu_seconds);
}

/* `per_virtual_second` is how much of the job a LaunchPad does in a second. */
static double print_rate(struct text *cell, struct measurement run, double per_virtual_second)
{
    double rate = run.count / run.cpu_seconds;
    double shown = rate / (rate < 1e6 ? 1e3 : 1e6);
    text_printf(cell, "%.*f %s/s, ", table_decimals(shown), shown, rate < 1e6 ? "k" : "M");
    print_speed(cell, rate / per_virtual_second);
    return rate;
}

/* Both engines race the same run of QEMU, so their rows stand next to each other. */
static struct measurement qemu_counting(struct job job)
{
    static struct job last;
    static struct measurement measurement;
    if (!last.target || strcmp(job.target, last.target) != 0 || job.setting != last.setting) {
        last = job;
        last.seconds = 1;
        measurement = measure_qemu(last, QEMU_HOST_CLOCK);
    }
    return measurement;
}

static void bench_rate(const struct benchmark *benchmark, struct row *row)
{
    struct measurement ours = measure_ticklab(benchmark->job);
    double per_virtual_second = ours.count / ours.virtual_seconds;
    double rate = print_rate(&row->ticklab, ours, per_virtual_second);
    row->qemu_ratio =
        rate / print_rate(&row->qemu, qemu_counting(benchmark->job), per_virtual_second);
    if (other_program) {
        struct measurement other = measure_ticklab(other_job(benchmark));
        row->other_ratio = rate / print_rate(&row->other, other, per_virtual_second);
    }
    judge(row, benchmark->target, rate / per_virtual_second);
}

static void bench_speed(const struct benchmark *benchmark, struct row *row)
{
    double speed = print_run(&row->ticklab, measure_ticklab(benchmark->job));
    if (other_program) {
        row->other_ratio = speed / print_run(&row->other, measure_ticklab(other_job(benchmark)));
    }
    judge(row, benchmark->target, speed);
}

static void bench_asleep(const struct benchmark *benchmark, struct row *row)
{
    struct measurement ours = measure_ticklab(benchmark->job);
    struct job job = benchmark->job;
    job.seconds = 20;
    double speed = print_run(&row->ticklab, ours);
    row->qemu_ratio = speed / print_run(&row->qemu, measure_qemu(job, QEMU_COUNTED_CLOCK));
    judge(row, benchmark->target, speed);
}

static double print_schedules(struct text *cell, struct job job, double share)
{
    struct measurement run = measure_exploring(job, (unsigned)(10000 * share));
    text_printf(cell, "%.0f/s", run.count / run.cpu_seconds);
    return run.count / run.cpu_seconds;
}

static void bench_explore(const struct benchmark *benchmark, struct row *row)
{
    double rate = print_schedules(&row->ticklab, benchmark->job, 1);
    if (other_program) {
        row->other_ratio =
            rate / print_schedules(&row->other, other_job(benchmark), benchmark->other_share);
    }
    judge(row, benchmark->target, 0);
}

static struct measurement print_start(struct text *cell, struct job job, bool cold)
{
    struct measurement run = measure_start(job, cold);
    text_printf(cell, "%.0f ms, %.0f ms of CPU, %.1f MiB", 1000 * run.wall_seconds,
                1000 * run.cpu_seconds, run.peak_mib);
    return run;
}

static void bench_cold(const struct benchmark *benchmark, struct row *row)
{
    row->met = print_start(&row->ticklab, benchmark->job, true).wall_seconds < 1.5;
    text_append(&row->target, "under 1500 ms");
}

static void bench_cached(const struct benchmark *benchmark, struct row *row)
{
    struct measurement ours = print_start(&row->ticklab, benchmark->job, false);
    if (other_program) {
        struct measurement other = print_start(&row->other, other_job(benchmark), false);
        row->other_ratio = other.wall_seconds / ours.wall_seconds;
        row->met = row->other_ratio * TIME_NOISE >= 1 &&
                   ours.peak_mib <= other.peak_mib + MEMORY_NOISE_MIB;
        text_append(&row->target, "no more time or memory than release 0.1");
    }
}

static struct measurement measure_crowd(struct job job, unsigned threads, double seconds)
{
    char *copies = string_format("threads.task.copies=%u", threads);
    job.seconds = seconds;
    job.setting = copies;
    struct measurement run = measure_ticklab(job);
    free(copies);
    return run;
}

static void bench_growth(const struct benchmark *benchmark, struct row *row)
{
    bool longer = benchmark->job.seconds > 1;
    struct measurement base = measure_crowd(benchmark->job, 6, 1);
    struct measurement grown =
        measure_crowd(benchmark->job, longer ? 6 : 60, benchmark->job.seconds);
    double growth = grown.cpu_seconds / base.cpu_seconds;
    text_printf(&row->ticklab, "%.1f× the time; %.1f MiB, from %.1f", growth, grown.peak_mib,
                base.peak_mib);
    text_append(&row->target, longer ? "linear time, no more memory" : "at most linear time");
    row->met = growth <= 10 * TIME_NOISE &&
               (!longer || grown.peak_mib <= base.peak_mib + MEMORY_NOISE_MIB);
}

static void bench_reverse(const struct benchmark *benchmark, struct row *row)
{
    (void)benchmark;
    cJSON *figures = measure_by_itself(BENCH_REVERSE_PROGRAM);
    text_printf(&row->ticklab, "%.0f ms at worst, %.2f ms for the next; %.0f MiB",
                json_number(figures, "worst_ms"), json_number(figures, "next_ms"),
                json_number(figures, "peak_mib"));
    cJSON_Delete(figures);
}

/* Each student's files differ, so that the cache can give none of them another's objects. */
static void write_source(const char *tests, const char *folder, const char *name,
                         const char *remark)
{
    struct error error;
    char *original = string_format(BENCH_FOLDER "/../%s/%s", tests, name);
    char *path = string_format("%s/%s", folder, name);
    char *text = file_read(original, SIZE_MAX, NULL, &error);
    char *own = string_format("%s %s\n%s", remark, folder, text ? text : "");
    if (!text || !folder_create(folder, &error) || !file_write(path, own, strlen(own), &error)) {
        (void)fprintf(stderr, "bench: %s\n", error.message);
        exit(2);
    }
    free(own);
    free(text);
    free(path);
    free(original);
}

static void bench_check(const struct benchmark *benchmark, struct row *row)
{
    (void)benchmark;
    write_source("sim/grading/classic", "Lab3", "os.c", "#define LAB 3 //");
    write_source("sim/grading/classic", "Lab3", "osasm.s", ";");
    write_source("sim/grading/classic", "Lab3", "Lab3.c", "//");
    struct measurement run =
        measure_once((const char *const[]){"check", "Lab3", "--jobs", "2", NULL});
    text_printf(&row->ticklab, "%.1f s, using %.1f s of CPU", run.wall_seconds, run.cpu_seconds);
    text_append(&row->target, "under 15 s");
    row->met = run.wall_seconds < 15;
}

static void bench_grade(const struct benchmark *benchmark, struct row *row)
{
    (void)benchmark;
    struct string_list arguments = {0};
    const char *suite = JOB("class");
    STRING_LIST_ADD(&arguments, "grade", suite, "-o", "results", "--jobs", "2");
    for (unsigned i = 0; i < 60; i++) {
        char *folder = string_format("class/student%u", i);
        write_source("sim/input/project/lab", folder, "os.c", "//");
        write_source("sim/input/project/lab", folder, "osasm.s", ";");
        string_list_take(&arguments, folder);
    }
    struct measurement run = measure_once((const char *const *)arguments.items);
    text_printf(&row->ticklab, "%.0f s, using %.0f s of CPU", run.wall_seconds, run.cpu_seconds);
    text_append(&row->target, "under 180 s on two cores");
    row->met = run.wall_seconds < 180;
    string_list_free(&arguments);
}

/* TivaWare and FreeRTOS are the user's own, so the row needs TICKLAB_LIBRARIES. */
static void bench_project(const struct benchmark *benchmark, struct row *row)
{
    struct error error;
    if (!getenv("TICKLAB_LIBRARIES")) {
        text_append(&row->ticklab, "needs TivaWare and FreeRTOS in TICKLAB_LIBRARIES");
        return;
    }
    if (!folder_create(benchmark->job.target, &error) ||
        !file_copy(BENCH_FOLDER "/jobs/freertos_main.txt", "project/main.c", &error) ||
        !file_copy(BENCH_FOLDER "/jobs/freertos_config.txt", "project/FreeRTOSConfig.h", &error)) {
        (void)fprintf(stderr, "bench: %s\n", error.message);
        exit(2);
    }
    row->met = print_start(&row->ticklab, benchmark->job, true).wall_seconds < 15;
    text_append(&row->ticklab, "; cached ");
    row->met &= print_start(&row->ticklab, benchmark->job, false).wall_seconds < 0.2;
    text_append(&row->target, "under 15 s; cached under 200 ms");
}

static void bench_viewer(const struct benchmark *benchmark, struct row *row)
{
    (void)benchmark;
    const char *program = BENCH_FRAMES_PROGRAM;
    if (!*program) {
        text_append(&row->ticklab, "built without the viewer");
        return;
    }
    cJSON *figures = measure_by_itself(program);
    double worst_ms = json_number(figures, "worst_ms");
    double bytes = json_number(figures, "bytes_per_event");
    text_printf(&row->ticklab, "%.1f ms a frame, %.1f at worst; %.1f bytes an event",
                json_number(figures, "mean_ms"), worst_ms, bytes);
    text_append(&row->target, "under 16 ms, at most 16 bytes");
    row->met = worst_ms < 16 && bytes <= 16;
    cJSON_Delete(figures);
}

/* A row without a name starts a table. */
/* clang-format off */
static const struct benchmark benchmarks[] = {
    {.title = "Every instruction executed"},
    {"switches", "Figure 3.2, switches: native", bench_rate,
     {"figure-3-2", .seconds = 2, .engine = "native"}, 1, {TIMES_OTHER, 1.25}},
    {"firmware", "Figure 3.2, switches: firmware", bench_rate,
     {"figure-3-2", .seconds = 2, .engine = "firmware"}, 0.15, {TIMES_OTHER, 7}},
    {"computing", "Computing at -Og, passes: native", bench_rate,
     {JOB("computing"), SOURCE("computing"), 15, .engine = "native"}, 1, {NO_TARGET, 0}},
    {"firmware-computing", "Computing at -Og, passes: firmware", bench_rate,
     {JOB("computing"), SOURCE("computing"), 8, .engine = "firmware"}, 0.125, {TIMES_QEMU, 0.85}},
    {"firmware-unoptimised", "Computing at -O0, passes: firmware", bench_rate,
     {JOB("computing"), SOURCE("computing"), 8, .engine = "firmware", .setting = "optimize=O0"},
     0.1, {TIMES_QEMU, 0.85}},
    {"mixed", "Mixed, passes: native", bench_rate,
     {JOB("mixed"), SOURCE("mixed"), 4, .engine = "native"}, 0.25, {NO_TARGET, 0}},
    {"firmware-mixed", "Mixed, passes: firmware", bench_rate,
     {JOB("mixed"), SOURCE("mixed"), 5, .engine = "firmware"}, 0.2, {TIMES_QEMU, 0.75}},
    {"explore", "Exploring on one core, schedules: native", bench_explore,
     {"bugs/fifo-overwrite-fixed", .engine = "native"}, 1, {NO_TARGET, 0}},
    {"firmware-explore", "Exploring on one core, schedules: firmware", bench_explore,
     {"bugs/fifo-overwrite-fixed", .engine = "firmware"}, 0.25, {TIMES_OTHER, 3}},

    {.title = "Most of the time skipped"},
    {"counting", "Three counting threads, passes: native", bench_rate,
     {JOB("counting"), .seconds = 300, .engine = "native"}, 1, {TIMES_QEMU, 4}},
    {"spinning", "`spin-vs-blocking`, spinning: native", bench_speed,
     {"spin-vs-blocking", .seconds = 60, .engine = "native"}, 0.2, {TIMES_REAL_TIME, 200}},
    {"firmware-spinning", "`spin-vs-blocking`, spinning: firmware", bench_speed,
     {"spin-vs-blocking", .seconds = 60, .engine = "firmware"}, 0.03, {TIMES_REAL_TIME, 200}},
    {"asleep", "Mostly asleep, with a 1 ms tick: native", bench_asleep,
     {JOB("asleep"), .seconds = 600, .engine = "native"}, 1, {TIMES_REAL_TIME, 1000}},

    {.title = "Start and growth"},
    {"cold", "Figure 3.2, start to finish, empty cache", bench_cold,
     .job = {"figure-3-2", .engine = "native"}},
    {"cached", "Figure 3.2, start to finish, cached: native", bench_cached,
     .job = {"figure-3-2", .engine = "native"}},
    {"firmware-cached", "Figure 3.2, start to finish, cached: firmware", bench_cached,
     .job = {"figure-3-2", .engine = "firmware"}},
    {"project", "A FreeRTOS project with TivaWare, empty cache", bench_project,
     .job = {"project", .seconds = 0.001, .engine = "firmware"}},
    {"longer", "Ten times the duration", bench_growth,
     .job = {JOB("crowd"), .seconds = 10, .engine = "native"}},
    {"wider", "Ten times the threads", bench_growth,
     .job = {JOB("crowd"), .seconds = 1, .engine = "native"}},
    {"reverse", "A step backwards, in 15 s of Figure 3.2", .run = bench_reverse},
    {"check", "Checking Lab 3, empty cache", .run = bench_check},
    {"grade", "Grading 60 submissions, five tests each", .run = bench_grade},
    {"viewer", "Viewer, ten million edges", .run = bench_viewer},
};
/* clang-format on */

static int usage(void)
{
    (void)fprintf(stderr, "usage: ./dev bench [--beside TICKLAB] [JOB]...\n"
                          "With no job, runs them all:\n");
    for (size_t i = 0; i < COUNT_OF(benchmarks); i++) {
        if (benchmarks[i].name) {
            (void)fprintf(stderr, "  %-22s%s\n", benchmarks[i].name, benchmarks[i].title);
        }
    }
    return 2;
}

/* One bit for each benchmark in `names`; 0 if that has anything else. */
static unsigned choose(char **names)
{
    unsigned chosen = *names ? 0 : ~0U;
    for (; *names; names++) {
        size_t i = 0;
        while (i < COUNT_OF(benchmarks) &&
               (!benchmarks[i].name || strcmp(*names, benchmarks[i].name) != 0)) {
            i++;
        }
        if (i == COUNT_OF(benchmarks)) {
            return 0;
        }
        chosen |= 1U << i;
    }
    return chosen;
}

static void run_chosen(unsigned chosen)
{
    const char *heading = NULL;
    table_introduce(other_program);
    for (size_t i = 0; i < COUNT_OF(benchmarks); i++) {
        if (!benchmarks[i].name) {
            heading = benchmarks[i].title;
        } else if (chosen >> i & 1) {
            if (heading) {
                table_start(heading);
                heading = NULL;
            }
            struct row row = {.job = benchmarks[i].title};
            benchmarks[i].run(&benchmarks[i], &row);
            table_add(&row);
        }
    }
    table_print_targets();
}

/* A failed job leaves its folder behind, with the image and the cache to look into. */
int main(int argc, char **argv)
{
    bool has_other = argc > 2 && strcmp(argv[1], "--beside") == 0;
    unsigned chosen = choose(argv + (has_other ? 3 : 1));
    if (!chosen) {
        return usage();
    }
    if (has_other && access(argv[2], X_OK) != 0) {
        (void)fprintf(stderr, "bench: %s: %s\n", argv[2], strerror(errno));
        return 2;
    }
    struct error error;
    other_program = has_other ? path_absolute(argv[2]) : NULL;
    char *folder = folder_create_temporary(&error);
    if (!folder || chdir(folder) != 0) {
        (void)fprintf(stderr, "bench: %s\n", folder ? strerror(errno) : error.message);
        free(folder);
        return 2;
    }
    run_chosen(chosen);
    folder_remove(folder);
    free(folder);
    free(other_program);
    return 0;
}

/* Each run has a forked parent of its own, so that the kernel's figures for that parent's children
 * are those of the run alone. They take in the whole process, from its start to its report. */
#include "tests/bench/measure.h"

#include <stdio.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

#include "sim/support/file.h"
#include "sim/support/memory.h"
#include "sim/support/path.h"
#include "tests/support/program.h"

#define CACHE       "cache"
#define OTHER_CACHE "other-cache"
#define IMAGE       "image"

enum { SPEED_RUNS = 3, START_RUNS = 5 };

typedef void runner(const void *request, struct measurement *result);

static void require_success(const struct process *process, const char *what)
{
    if (process->status != 0) {
        (void)fprintf(stderr, "bench: %s ended with status %d:\n%s%s", what, process->status,
                      text_string(&process->out), text_string(&process->err));
        exit(2);
    }
}

static struct process run_ticklab(const char *program, const char *const *arguments)
{
    char *cache = path_absolute(program ? OTHER_CACHE : CACHE);
    char *setting = string_format("XDG_CACHE_HOME=%s", cache);
    struct string_list argv = {0};
    string_list_add(&argv, program ? program : program_path());
    string_list_add_all(&argv, arguments);
    struct process process = {.argv = (const char *const *)argv.items,
                              .environment = WORDS(setting)};
    process_run(&process);
    require_success(&process, argv.items[0]);
    string_list_free(&argv);
    free(setting);
    free(cache);
    return process;
}

static void run_job(const void *request, struct measurement *result)
{
    const struct job *job = request;
    struct string_list arguments = {0};
    string_list_add_all(&arguments, WORDS("run", job->target, "--json", "--engine", job->engine));
    if (job->seconds > 0) {
        char duration[32];
        (void)snprintf(duration, sizeof duration, "%.0fms", 1000 * job->seconds);
        string_list_add_all(&arguments, WORDS("--duration", duration));
    }
    if (job->setting) {
        string_list_add_all(&arguments, WORDS("--set", job->setting));
    }
    struct process process = run_ticklab(job->program, (const char *const *)arguments.items);
    cJSON *report = cJSON_Parse(text_string(&process.out));
    const cJSON *variable;
    cJSON_ArrayForEach(variable, json_at(report, "variables"))
    {
        result->count += variable->valuedouble;
    }
    result->virtual_seconds = json_number(report, "duration_us") / 1e6;
    cJSON_Delete(report);
    process_free(&process);
    string_list_free(&arguments);
}

struct search {
    struct job job;
    const char *schedules;
};

static void run_search(const void *request, struct measurement *result)
{
    const struct search *search = request;
    struct process process = run_ticklab(
        search->job.program, WORDS("explore", search->job.target, "--engine", search->job.engine,
                                   "--jobs", "1", "--schedules", search->schedules, "--json"));
    cJSON *report = cJSON_Parse(text_string(&process.out));
    result->count = json_number(report, "schedules");
    cJSON_Delete(report);
    process_free(&process);
}

static void run_image(const void *clock, struct measurement *result)
{
    struct process qemu = qemu_run(IMAGE "/firmware.elf", *(const enum qemu_clock *)clock);
    require_success(&qemu, "QEMU");
    char *rest = qemu.out.bytes;
    for (int counter = 0; counter < 3 && rest; counter++) {
        result->count += strtod(rest, &rest);
    }
    process_free(&qemu);
}

static double seconds_of(struct timeval time)
{
    return (double)time.tv_sec + (double)time.tv_usec / 1e6;
}

static double wall_seconds(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + (double)now.tv_nsec / 1e9;
}

static struct measurement measure(runner *run, const void *request)
{
    struct measurement *shared =
        mmap(NULL, sizeof *shared, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
    (void)fflush(stdout);
    pid_t parent = shared == MAP_FAILED ? -1 : fork();
    if (parent == 0) {
        double start = wall_seconds();
        run(request, shared);
        shared->wall_seconds = wall_seconds() - start;
        struct rusage usage;
        getrusage(RUSAGE_CHILDREN, &usage);
        shared->cpu_seconds = seconds_of(usage.ru_utime) + seconds_of(usage.ru_stime);
        shared->peak_mib = (double)usage.ru_maxrss / 1024;
        _exit(0);
    }
    int status = 0;
    if (parent < 0 || waitpid(parent, &status, 0) < 0) {
        perror("bench");
        exit(2);
    }
    if (status != 0) {
        exit(2);
    }
    struct measurement result = *shared;
    munmap(shared, sizeof *shared);
    return result;
}

/* Whatever else the machine does can only slow a run down. */
static struct measurement measure_best(runner *run, const void *request)
{
    struct measurement best = measure(run, request);
    for (int i = 1; i < SPEED_RUNS; i++) {
        struct measurement next = measure(run, request);
        if (next.count / next.cpu_seconds > best.count / best.cpu_seconds ||
            (next.count == 0 && next.cpu_seconds < best.cpu_seconds)) {
            best = next;
        }
    }
    return best;
}

struct measurement measure_ticklab(struct job job)
{
    return measure_best(run_job, &job);
}

struct measurement measure_exploring(struct job job, unsigned schedules)
{
    char count[16];
    (void)snprintf(count, sizeof count, "%u", schedules);
    return measure_best(run_search, &(struct search){job, count});
}

static void run_command(const void *arguments, struct measurement *result)
{
    (void)result;
    struct process process = run_ticklab(NULL, arguments);
    process_free(&process);
}

struct measurement measure_once(const char *const *arguments)
{
    folder_remove(CACHE);
    return measure(run_command, arguments);
}

static int by_wall_time(const void *left, const void *right)
{
    double difference = ((const struct measurement *)left)->wall_seconds -
                        ((const struct measurement *)right)->wall_seconds;
    return (difference > 0) - (difference < 0);
}

struct measurement measure_start(struct job job, bool cold)
{
    struct measurement runs[START_RUNS];
    for (size_t i = 0; i < START_RUNS; i++) {
        if (cold) {
            folder_remove(job.program ? OTHER_CACHE : CACHE);
        }
        runs[i] = measure(run_job, &job);
    }
    qsort(runs, START_RUNS, sizeof runs[0], by_wall_time);
    return runs[START_RUNS / 2];
}

cJSON *measure_by_itself(const char *program)
{
    struct process process = {.argv = WORDS(program)};
    process_run(&process);
    require_success(&process, program);
    cJSON *figures = cJSON_Parse(text_string(&process.out));
    process_free(&process);
    return figures;
}

static char *qemu_sources_setting(const char *source)
{
    cJSON *list = cJSON_CreateStringArray(
        WORDS(QEMU_BOARD_FILE, BENCH_FOLDER "/jobs/qemu_limit.c", source), source ? 3 : 2);
    char *text = cJSON_PrintUnformatted(list);
    char *setting = string_format("sources=%s", text);
    free(text);
    cJSON_Delete(list);
    return setting;
}

struct measurement measure_qemu(struct job job, enum qemu_clock clock)
{
    char *sources = qemu_sources_setting(job.source);
    char *limit = string_format("define.LIMIT_MS=%.0f", 1000 * job.seconds);
    struct process build =
        run_ticklab(NULL, WORDS("firmware", job.target, "-o", IMAGE, "--set", sources, "--set",
                                limit, job.setting ? "--set" : NULL, job.setting));
    process_free(&build);
    free(limit);
    free(sources);

    struct measurement result = measure_best(run_image, &clock);
    result.virtual_seconds = job.seconds;
    return result;
}

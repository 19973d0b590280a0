/* Times a step backwards at places all over 15 s of Figure 3.2, which switches threads as often as
 * a program can. Each is the first step after a jump, so nothing nearby has been saved for it. */
#include <stdio.h>
#include <stdlib.h>
#include <sys/resource.h>
#include <time.h>

#include "sim/run/gdb/threads.h"
#include "sim/run/gdb/timeline.h"
#include "sim/support/resource.h"

enum { PLACES = 40 };

static bool never(void *context)
{
    (void)context;
    return false;
}

static double time_step_back(struct timeline *timeline)
{
    clock_t start = clock();
    (void)timeline_step_back(timeline);
    return 1000.0 * (double)(clock() - start) / CLOCKS_PER_SEC;
}

static void measure(struct simulation *simulation)
{
    static struct gdb_threads threads;
    static struct timeline timeline = {.is_interrupted = never};
    gdb_threads_open(&threads, simulation);
    simulation_reset(simulation);
    gdb_threads_attach(&threads);
    timeline.simulation = simulation;
    timeline_open(&timeline);
    (void)timeline_continue(&timeline);
    uint64_t cycles = simulation->board->cycle;
    double worst_ms = 0;
    double next_ms = 0;
    for (uint64_t i = 1; i <= PLACES; i++) {
        (void)timeline_go_to_cycle(&timeline, i * 0x9E3779B97F4A7C15U % cycles);
        double first_ms = time_step_back(&timeline);
        worst_ms = first_ms > worst_ms ? first_ms : worst_ms;
        next_ms += time_step_back(&timeline) / (double)PLACES;
    }
    struct rusage usage;
    getrusage(RUSAGE_SELF, &usage);
    printf("{\"worst_ms\": %.1f, \"next_ms\": %.3f, \"peak_mib\": %.0f}\n", worst_ms, next_ms,
           (double)usage.ru_maxrss / 1024);
    timeline_close(&timeline);
    gdb_threads_free(&threads);
}

int main(void)
{
    struct error error;
    char *path = resource_path("scenarios/figure-3-2.json");
    struct scenario *scenario =
        scenario_load(path, &(struct scenario_overrides){.duration = "15s"}, &error);
    struct build_options options = {.engine = ENGINE_FIRMWARE, .jobs = 2};
    struct program *program = scenario ? program_build(scenario, &options, &error) : NULL;
    struct simulation *simulation = program ? simulation_open(scenario, program, &error) : NULL;
    int status = simulation ? 0 : 2;
    if (simulation) {
        measure(simulation);
    } else {
        (void)fprintf(stderr, "%s\n", error.message);
    }
    simulation_close(simulation);
    program_free(program);
    scenario_free(scenario);
    free(path);
    return status;
}

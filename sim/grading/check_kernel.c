/* Builds a lab with the test programs, and learns what kind of kernel it has. */
#include <stdlib.h>
#include <string.h>

#include "sim/grading/check_run.h"
#include "sim/grading/shape.h"
#include "sim/input/plan.h"
#include "sim/output/report/lookup.h"
#include "sim/run/simulation.h"
#include "sim/support/file.h"
#include "sim/support/resource.h"

#define TEST_ENTRY "Check_Main"

enum { MOST_ENTRIES = 12, LONGEST_INIT_MS = 3000 };

void check_add_test_programs(struct string_list *settings)
{
    static const char *const files[] = {"harness", "threads", "semaphores", "channels",
                                        "sleep",   "events",  "edge"};
    cJSON *sources = cJSON_CreateArray();
    for (size_t i = 0; i < COUNT_OF(files); i++) {
        char *name = string_format("firmware/contract/%s.c", files[i]);
        char *path = resource_path(name);
        cJSON_AddItemToArray(sources, cJSON_CreateString(path));
        free(path);
        free(name);
    }
    char *list = cJSON_PrintUnformatted(sources);
    string_list_take(settings, string_format("sources=%s", list));
    string_list_add(settings, "entry=" TEST_ENTRY);
    cJSON_free(list);
    cJSON_Delete(sources);
}

/* The check's own inputs, after the levels that choose its program. */
static char *inputs_of(const struct check_kernel *kernel, const struct check *check)
{
    enum check_program program =
        check->alone && !kernel->has_threads ? check->alone : check->program;
    unsigned switches = program ? program | (kernel->lab - 2) << CHECK_LAB_SHIFT : 0;
    struct text inputs = {0};
    for (const struct check_press *press = check->presses; press && press->for_us; press++) {
        text_printf(&inputs, "%s{\"press\": \"button1\", \"at\": \"%uus\", \"for\": \"%uus\"}",
                    inputs.length ? "," : "", kernel->init_ms * 1000 + press->at_us, press->for_us);
    }
    for (unsigned pin = 0; switches >> pin; pin++) {
        if (switches >> pin & 1) {
            text_printf(&inputs, "%s{\"pin\": \"PB%u\", \"level\": 1}", inputs.length ? "," : "",
                        pin);
        }
    }
    char *setting = string_format("inputs=[%s]", text_string(&inputs));
    text_free(&inputs);
    return setting;
}

struct scenario *check_load(const struct check_kernel *kernel, const struct check *check,
                            struct string_list *settings, struct error *error)
{
    string_list_take(settings, inputs_of(kernel, check));
    string_list_take(settings,
                     string_format("duration=%ums", kernel->init_ms + check->duration_ms));
    string_list_add(settings, "expect={}");
    struct scenario_overrides overrides = {.settings = (const char *const *)settings->items,
                                           .setting_count = settings->count};
    return scenario_load(kernel->request.folder, &overrides, error);
}

struct program *check_build(const struct check_kernel *kernel, const struct scenario *scenario,
                            struct error *error)
{
    struct build_options options = {.engine = ENGINE_FIRMWARE, .jobs = kernel->request.jobs};
    if (kernel->request.libraries) {
        options.libraries = *kernel->request.libraries;
    }
    return program_build(scenario, &options, error);
}

char *check_find_unwritten(const struct simulation *simulation, const char *needs,
                           const struct symbol **function)
{
    for (const char *at = needs; at && *at; at += strspn(at, " ")) {
        char *name = string_copy_n(at, strcspn(at, " "));
        *function = symbols_find(simulation->symbols, name);
        if (*function && subject_is_library(&simulation->subject, (*function)->address)) {
            *function = NULL;
        }
        unsigned given_stores = strcmp(name, "OS_EdgeTrigger_Init") == 0; /* of its semaphore */
        if (*function ? shape_is_stub(simulation->image, *function, given_stores)
                      : strncmp(name, "OS_", strlen("OS_")) == 0) {
            return name;
        }
        at += strlen(name);
        free(name);
    }
    return NULL;
}

/* The labs differ in the parameters of OS_AddThreads. One that is variadic says nothing. */
static unsigned recognise(struct symbols *symbols)
{
    const struct symbol *adder = symbols_find(symbols, "OS_AddThreads");
    const struct type *type = adder ? symbols_type(symbols, adder) : NULL;
    unsigned parameters = type ? type->count : 0;
    if (!adder || !symbols_find(symbols, "OS_Launch")) {
        return 0;
    }
    if (parameters > 1) {
        return parameters == 4 ? 2 : parameters == 6 ? 3 : parameters == 16 ? 4 : 0;
    }
    return symbols_find(symbols, "OS_PeriodTrigger0_Init")       ? 4
           : symbols_find(symbols, "OS_AddPeriodicEventThreads") ? 2
           : symbols_find(symbols, "OS_AddPeriodicEventThread")  ? 3
                                                                 : 0;
}

/* Only the linker's map has the functions of a file that it dropped whole, each as a section. A
 * name only makes one worth trying: what it runs decides which step it is. */
static void list_entries(struct check_kernel *kernel)
{
    static const char section[] = " .text.";
    struct error unreadable; /* and then no step is found, which is told */
    char *map = file_read(kernel->program->map_path, SIZE_MAX, NULL, &unreadable);
    for (const char *at = map; at && (at = strstr(at, section));) {
        at += strlen(section);
        char *name = string_copy_n(at, strcspn(at, " \n"));
        const char *entry = strcmp(name, PLAN_REPLACED_MAIN) == 0 ? "main" : name;
        if ((strcasestr(name, "main") || strcasestr(name, "step")) && strcmp(name, "main") != 0 &&
            strcmp(name, TEST_ENTRY) != 0 && !string_list_has(&kernel->entries, entry) &&
            kernel->entries.count < MOST_ENTRIES) {
            string_list_add(&kernel->entries, entry);
        }
        free(name);
    }
    free(map);
}

static bool read_kernel(struct check_kernel *kernel, struct error *error)
{
    struct simulation *simulation = simulation_open(kernel->scenario, kernel->program, error);
    if (!simulation) {
        return false;
    }
    const struct symbol *function = NULL;
    char *unwritten = check_find_unwritten(simulation, CHECK_THREAD_FUNCTIONS, &function);
    kernel->has_threads = !unwritten;
    kernel->lab = recognise(simulation->symbols);
    list_entries(kernel);
    free(unwritten);
    simulation_close(simulation);
    return kernel->lab ||
           error_set(
               error,
               "%s: this is no kernel for Lab 2, 3 or 4, which have OS_Launch, and an "
               "OS_AddThreads for 4 threads, for 6, or for 8 with priorities. ticklab new DIR "
               "--template own-kernel starts one",
               kernel->request.folder);
}

/* Some kernels start the LCD there. One that never returns gets no more time than any other. */
static bool time_init(struct check_kernel *kernel, struct error *error)
{
    static const struct check check = {"init", .title = "", .program = PROGRAM_INIT_ONLY,
                                       .duration_ms = 1};
    struct string_list settings = {0};
    kernel->init_ms = LONGEST_INIT_MS;
    cJSON *entry = check_run(kernel, &check, &settings, error);
    bool has_ended = strcmp(lookup_string(entry, "status"), CHECK_PASSED) == 0;
    kernel->init_ms = has_ended ? (unsigned)(lookup_number(entry, "end_us") / 1000) : 0;
    bool has_run = entry != NULL;
    cJSON_Delete(entry);
    string_list_free(&settings);
    return has_run;
}

/* If the lab calls a function that the kernel lacks, the linker names whichever caller it met
 * first. The student should hear of their own. */
static void explain_link_error(const struct check_kernel *kernel, struct error *error)
{
    if (strstr(error->message, "multiple definition of `WideTimer2A_Handler'")) {
        error_set(
            error,
            "%s: check needs Wide Timer 2A for its own interrupts; give the kernel another timer",
            kernel->request.folder);
    }
    struct string_list settings = {0};
    struct error own = {0};
    struct scenario *scenario =
        strstr(error->message, "undefined reference")
            ? check_load(kernel, &(struct check){.duration_ms = 1}, &settings, &own)
            : NULL;
    struct program *program = scenario ? check_build(kernel, scenario, &own) : NULL;
    if (scenario && !program && strstr(own.message, "undefined reference")) {
        *error = own;
    }
    program_free(program);
    scenario_free(scenario);
    string_list_free(&settings);
}

bool check_open(struct check_kernel *kernel, const struct check_request *request,
                struct error *error)
{
    *kernel = (struct check_kernel){.request = *request};
    struct string_list settings = {0};
    check_add_test_programs(&settings);
    kernel->scenario = check_load(kernel, &(struct check){.duration_ms = 1}, &settings, error);
    string_list_free(&settings);
    if (kernel->scenario && !kernel->scenario->project) {
        return error_set(error,
                         "%s: check takes the folder of a lab, with the kernel's sources in it",
                         request->folder);
    }
    kernel->program = kernel->scenario ? check_build(kernel, kernel->scenario, error) : NULL;
    if (kernel->scenario && !kernel->program) {
        explain_link_error(kernel, error);
    }
    kernel->request.jobs = 1; /* from here on it is the checks that run side by side */
    return kernel->program && read_kernel(kernel, error) && time_init(kernel, error);
}

void check_close(struct check_kernel *kernel)
{
    program_free(kernel->program);
    scenario_free(kernel->scenario);
    string_list_free(&kernel->entries);
}

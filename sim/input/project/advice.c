/* What to do about a build that gcc has refused: get a library, or let the project's own tools say
 * more. */
#include <stdlib.h>
#include <string.h>

#include "sim/input/project/reader.h"
#include "sim/support/path.h"

/* Symptoms are the starts of the names of missing headers and functions. */
static const struct {
    enum library_kind kind;
    const char *symptoms[8];
} signs[] = {
    {LIBRARY_TIVAWARE, {"driverlib/", "inc/hw_", "utils/uartstdio", "`SysCtl", "`GPIOPin", "`Int"}},
    {LIBRARY_FREERTOS, {"FreeRTOS.h: No", "portmacro.h: No", "`xTask", "`vTask", "`pvPortMalloc"}},
    {LIBRARY_CMSIS, {"core_cm3.h: No"}},
};

static bool shows(const struct complaints *complaints, const char *symptom)
{
    if (*symptom == '`') {
        return complaints_say(complaints, "undefined reference to %s", symptom);
    }
    for (size_t i = 0; i < complaints->errors.count; i++) {
        const char *message = complaints->errors.items[i].message;
        if (strstr(message, symptom) && strstr(message, "No such file")) {
            return true;
        }
    }
    return false;
}

static bool advise_library(struct project_reader *reader)
{
    bool advised = false;
    for (size_t i = 0; i < COUNT_OF(signs); i++) {
        bool is_missed = false;
        for (const char *const *symptom = signs[i].symptoms; *symptom; symptom++) {
            is_missed |= shows(&reader->complaints, *symptom);
        }
        if (is_missed && !library_files_root(reader, signs[i].kind)) {
            string_list_take(&reader->plan->advice,
                             string_format("%s: needs %s", reader->scenario->path,
                                           libraries_advice(signs[i].kind)));
            advised = true;
        }
    }
    return advised;
}

static void advise_on_others(struct project_reader *reader)
{
    static const struct {
        const char *header, *name;
    } others[] = {{"xdc/std.h", "TI-RTOS"},
                  {"cmsis_os", "a kernel from Keil's CMSIS-RTOS pack"},
                  {"RTL.h", "Keil's RTX"},
                  {"arm_math.h", "CMSIS-DSP"},
                  {"Energia.h", "Energia"}};
    for (size_t i = 0; i < COUNT_OF(others); i++) {
        if (shows(&reader->complaints, others[i].header)) {
            string_list_take(&reader->plan->advice,
                             string_format("%s: uses %s, which ticklab cannot build; run the image "
                                           "that your IDE builds",
                                           reader->scenario->path, others[i].name));
        }
    }
}

static void advise_on_cxx(struct project_reader *reader)
{
    for (size_t i = 0; i < reader->complaints.errors.count; i++) {
        const struct complaint *error = &reader->complaints.errors.items[i];
        if (strstr(error->message, ": No such file") && !strchr(error->message, '.')) {
            string_list_add(&reader->plan->advice, "ticklab: the headers of C++'s library are in "
                                                   "the package libstdc++-arm-none-eabi-dev");
            return;
        }
    }
}

/* The nearest file of the project with one of these extensions, or null. */
static const char *find_in_tree(struct project_reader *reader, const char *extensions)
{
    const struct string_list *tree = reader_tree(reader);
    for (size_t i = 0; i < tree->count; i++) {
        const char *extension = strrchr(tree->items[i], '.');
        if (extension && text_lists(extensions, extension, strlen(extension))) {
            return tree->items[i];
        }
    }
    return NULL;
}

void advice_give(struct project_reader *reader)
{
    const char *project = reader->scenario->project;
    advise_on_others(reader);
    advise_on_cxx(reader);
    if (!*reader->complaints.text || advise_library(reader) || !project || reader->is_lab) {
        return;
    }
    if (reader->borrows_freertos) {
        string_list_take(
            &reader->plan->advice,
            string_format("%s: has FreeRTOS's headers without its tasks.c; the one in %s "
                          "may be of another version",
                          project, library_files_root(reader, LIBRARY_FREERTOS)));
    }
    if (!reader->manifest.project_file && find_in_tree(reader, " .ewp ")) {
        string_list_take(&reader->plan->advice,
                         string_format("%s: is a project for IAR, which ticklab cannot build; run "
                                       "the .out file that IAR builds",
                                       project));
    }
    const char *image = find_in_tree(reader, " .axf .out .elf ");
    if (image) {
        string_list_take(
            &reader->plan->advice,
            string_format("%s: ticklab can also run the image that was built there, %s", project,
                          image));
    }
}

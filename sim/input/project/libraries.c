#include "sim/input/project/libraries.h"

#include <glob.h>
#include <stdlib.h>
#include <string.h>

#include "sim/support/file.h"
#include "sim/support/memory.h"
#include "sim/support/path.h"
#include "sim/support/text.h"

#define LIBRARIES_VARIABLE "TICKLAB_LIBRARIES"
#define SEARCH_DEPTH       3
#define REMEDY             ", and give its folder with --library DIR or in " LIBRARIES_VARIABLE

static const struct {
    const char *marks[2];
    const char *places[8]; /* where its root lies in what users download */
    const char *advice;
} kinds[LIBRARY_COUNT] = {
    [LIBRARY_TIVAWARE] = {{"driverlib/sysctl.h", "inc/hw_memmap.h"},
                          {"."},
                          "TivaWare. Get it from https://www.ti.com/tool/SW-TM4C" REMEDY},
    [LIBRARY_FREERTOS] =
        {{"tasks.c", "include/FreeRTOS.h"},
         {".", "Source", "FreeRTOS/Source", "third_party/FreeRTOS/Source"},
         "FreeRTOS. Get it from https://github.com/FreeRTOS/FreeRTOS-Kernel" REMEDY},
    [LIBRARY_CMSIS] = {{"core_cm4.h", "core_cm4.h"},
                       {".", "Include", "Core/Include", "CMSIS/Include", "CMSIS/Core/Include"},
                       "CMSIS. Get it from https://github.com/ARM-software/CMSIS_5" REMEDY},
    [LIBRARY_DEVICE] = {{"TM4C123.h", "TM4C123GH6PM.h"},
                        {".", "Device/Include/TM4C123"},
                        "Keil's pack TM4C_DFP. Get it from https://www.keil.arm.com/packs" REMEDY},
};

static bool holds(const char *folder, const char *name)
{
    char *path = path_join(folder, name);
    bool exists = file_exists(path);
    free(path);
    return exists;
}

static bool offer_as(struct libraries *libraries, enum library_kind kind, const char *folder)
{
    bool is = holds(folder, kinds[kind].marks[0]) && holds(folder, kinds[kind].marks[1]);
    if (is && !libraries->roots[kind]) {
        libraries->roots[kind] = path_absolute(folder);
    }
    return is;
}

bool libraries_offer_root(struct libraries *libraries, const char *folder)
{
    bool found = false;
    for (enum library_kind kind = 0; kind < LIBRARY_COUNT; kind++) {
        found |= offer_as(libraries, kind, folder);
    }
    return found;
}

void libraries_offer_around(struct libraries *libraries, const char *path, unsigned parents)
{
    char *folder = string_copy(path);
    for (unsigned i = 0; i <= parents; i++) {
        libraries_offer_root(libraries, folder);
        char *above = path_folder(folder);
        free(folder);
        folder = above;
    }
    free(folder);
}

/* FreeRTOS within TivaWare is old, so it waits for a second round, in which `nested` is true. */
static bool offer_download(struct libraries *libraries, const char *folder, bool nested)
{
    bool found = false;
    for (enum library_kind kind = 0; kind < LIBRARY_COUNT; kind++) {
        for (const char *const *place = kinds[kind].places; *place; place++) {
            char *root = path_join(folder, *place);
            found |= (nested || !strstr(*place, "third_party")) && offer_as(libraries, kind, root);
            free(root);
        }
    }
    return found;
}

static bool offer_below(struct libraries *libraries, const char *folder, unsigned depth)
{
    if (offer_download(libraries, folder, false)) {
        return true;
    }
    struct string_list names = {0};
    struct error unreadable;
    bool found = false;
    if (depth > 0) {
        folder_list(folder, &names, &unreadable);
    }
    for (size_t i = names.count; i-- > 0;) { /* so that the latest version comes first */
        char *path = path_join(folder, names.items[i]);
        found |= names.items[i][0] != '.' && folder_exists(path) &&
                 offer_below(libraries, path, depth - 1);
        free(path);
    }
    string_list_free(&names);
    return found;
}

static void add_installed(struct string_list *folders)
{
    static const char *const patterns[] = {
        "~/ti/[Tt]iva[Ww]are*",
        "~/[Tt]iva[Ww]are*",
        "/opt/ti/[Tt]iva[Ww]are*",
        "/opt/[Tt]iva[Ww]are*",
        "/mnt/c/ti/TivaWare*",
        "~/FreeRTOS*",
        "/opt/FreeRTOS*",
        "~/.cache/arm/packs/ARM/CMSIS-FreeRTOS/*",
        "~/.cache/arm/packs/ARM/CMSIS/*",
        "~/.cache/arm/packs/Keil/TM4C_DFP/*",
    };
    for (size_t i = 0; i < COUNT_OF(patterns); i++) {
        glob_t found;
        if (glob(patterns[i], GLOB_TILDE | GLOB_ONLYDIR, NULL, &found) == 0) {
            for (size_t j = found.gl_pathc; j-- > 0;) {
                string_list_add(folders, found.gl_pathv[j]);
            }
        }
        globfree(&found);
    }
}

bool libraries_offer_usual(struct libraries *libraries, const struct string_list *named,
                           struct error *error)
{
    struct string_list folders = {0};
    string_list_extend(&folders, named);
    char *variable = string_copy(getenv(LIBRARIES_VARIABLE) ? getenv(LIBRARIES_VARIABLE) : "");
    char *rest = NULL;
    for (char *at = strtok_r(variable, ":", &rest); at; at = strtok_r(NULL, ":", &rest)) {
        string_list_add(&folders, at);
    }
    add_installed(&folders);
    bool ok = true;
    for (size_t i = 0; ok && i < folders.count; i++) {
        ok = offer_below(libraries, folders.items[i], SEARCH_DEPTH) || i >= named->count ||
             error_set(error,
                       "%s: holds no TivaWare (driverlib/ and inc/), FreeRTOS (tasks.c and "
                       "include/) or CMSIS (core_cm4.h)",
                       folders.items[i]);
    }
    if (libraries->roots[LIBRARY_TIVAWARE]) {
        offer_download(libraries, libraries->roots[LIBRARY_TIVAWARE], true);
    }
    free(variable);
    string_list_free(&folders);
    return ok;
}

void libraries_free(struct libraries *libraries)
{
    for (enum library_kind kind = 0; kind < LIBRARY_COUNT; kind++) {
        free(libraries->roots[kind]);
    }
}

bool libraries_is_driverlib(const char *folder)
{
    return holds(folder, "sysctl.c") && holds(folder, "cpu.c") && holds(folder, "rom.h");
}

bool libraries_has_drivers(const char *folder)
{
    return holds(folder, "sysctl.h") && holds(folder, "rom.h");
}

bool libraries_is_of_tivaware(const char *path)
{
    char *folder = path_folder(path);
    const char *name = path_name(folder);
    bool is =
        text_lists(" driverlib utils grlib sensorlib usblib nfclib drivers ", name, strlen(name));
    free(folder);
    return is;
}

const char *libraries_advice(enum library_kind kind)
{
    return kinds[kind].advice;
}

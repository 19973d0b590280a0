#include "sim/run/wired_board.h"

#include <dlfcn.h>
#include <stdlib.h>
#include <string.h>

#include "hw_model/boards/launchpad.h"
#include "hw_model/core/ports.h"
#include "sim/build/tool.h"
#include "sim/input/scenario/devices.h"
#include "sim/run/device_guard.h"
#include "sim/support/file.h"
#include "sim/support/path.h"
#include "sim/support/process.h"
#include "sim/support/resource.h"

enum { PATIENCE_MS = 60000 };

struct wired_devices {
    ARRAY(struct wiring) wirings;
    ARRAY(void *) libraries;
    ARRAY(struct device_guard *) guards;
};

static bool compile(const struct scenario_device *device, const char *output, struct error *error)
{
    char *headers = resource_path("hw_model/devices");
    char *source =
        *device->source == '-' ? path_join(".", device->source) : string_copy(device->source);
    struct process process = {
        .argv = (const char *const[]){tool_name(TOOL_HOST_GCC), "-shared", "-fPIC", "-Og", "-g",
                                      "-Werror=implicit-function-declaration",
                                      "-Werror=incompatible-pointer-types", "-Wl,-Bsymbolic",
                                      "-iquote", headers, "-idirafter", headers, "-x", "c", source,
                                      "-o", output, "-lm", NULL},
        .timeout_ms = PATIENCE_MS};
    bool compiled = process_run(&process) ||
                    scenario_error(error, &device->place, "device \"%s\" does not compile:\n%s",
                                   device->wiring.name, text_string(&process.err));
    process_free(&process);
    free(source);
    free(headers);
    return compiled;
}

static const struct device_type *guard(const struct scenario_device *device,
                                       const struct device_type *type, const char *path,
                                       struct wired_devices *kept)
{
    struct error title;
    scenario_error(&title, &device->place, "device \"%s\"", device->wiring.name);
    struct device_guard *made = device_guard_create(type, path, title.message);
    *ARRAY_PUSH(&kept->guards) = made;
    return device_guard_type(made);
}

static const struct device_type *load(const struct scenario_device *device,
                                      struct wired_devices *kept, struct error *error)
{
    char *folder = folder_create_temporary(error);
    char *path = folder ? path_join(folder, "device.so") : NULL;
    const struct device_type *type = NULL;
    if (path && compile(device, path, error)) {
        void *library = dlopen(path, RTLD_NOW | RTLD_LOCAL);
        type = library ? dlsym(library, "device_type") : NULL;
        if (library) {
            *ARRAY_PUSH(&kept->libraries) = library;
        }
        if (type) {
            type = guard(device, type, path, kept);
        } else {
            const char *cause =
                library ? "it needs a \"const struct device_type device_type\" that is not static"
                        : dlerror();
            scenario_error(error, &device->place, "%s: %s", device->source,
                           cause +
                               (strncmp(cause, path, strlen(path)) == 0 ? strlen(path) + 2 : 0));
        }
    }
    if (folder) {
        folder_remove(folder);
    }
    free(path);
    free(folder);
    return type;
}

static bool check_sensors(const struct scenario_devices *devices, const struct board *board,
                          struct error *error)
{
    for (size_t i = 0; i < devices->sensors.count; i++) {
        const struct scenario_word *sensor = &devices->sensors.items[i];
        if (!analog_port_find(board, sensor->text)) {
            return scenario_error(
                error, &sensor->place,
                "no sensor is called \"%s\"; a device declares one with device_add_input()",
                sensor->text);
        }
    }
    return true;
}

struct board *wired_board_create(const struct scenario *scenario, struct wired_devices **kept,
                                 struct error *error)
{
    const struct scenario_devices *devices = scenario->devices;
    *kept = memory_zeroed(1, sizeof **kept);
    for (size_t i = 0; i < devices->count; i++) {
        struct wiring wiring = devices->items[i].wiring;
        wiring.type = wiring.type ? wiring.type : load(&devices->items[i], *kept, error);
        if (!wiring.type) {
            return NULL;
        }
        *ARRAY_PUSH(&(*kept)->wirings) = wiring;
    }
    struct wiring_refusal refusal;
    struct board *board = launchpad_create_with((*kept)->wirings.items, devices->count, &refusal);
    device_guard_release_signals();
    if (!board && !refusal.wiring) {
        memory_exhausted();
    }
    if (!board) {
        scenario_error(error, &devices->items[refusal.wiring - (*kept)->wirings.items].place,
                       "device \"%s\": %s", refusal.wiring->name, refusal.why);
    } else if (!check_sensors(devices, board, error)) {
        board_destroy(board);
        return NULL;
    }
    return board;
}

void wired_devices_free(struct wired_devices *kept)
{
    for (size_t i = 0; kept && i < kept->guards.count; i++) {
        device_guard_destroy(kept->guards.items[i]);
    }
    for (size_t i = 0; kept && i < kept->libraries.count; i++) {
        dlclose(kept->libraries.items[i]);
    }
    if (kept) {
        free(kept->guards.items);
        free(kept->libraries.items);
        free(kept->wirings.items);
    }
    free(kept);
}

/* flash: hands the image to OpenOCD or lm4flash, and turns their failures into advice. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "sim/build/image_files.h"
#include "sim/cli/command.h"
#include "sim/cli/target.h"
#include "sim/support/file.h"
#include "sim/support/path.h"
#include "sim/support/process.h"
#include "sim/support/resource.h"

enum { PATIENCE_MS = 120000 };

/* A tool runs in the image's folder, so that no path of the user's ends up in OpenOCD's Tcl. */
struct flash_tool {
    const char *name;
    const char *arguments[8];
};

static const struct flash_tool tools[] = {
    {"openocd",
     {"-f", "board/ek-tm4c123gxl.cfg", "-c",
      "gdb_port disabled; tcl_port disabled; telnet_port disabled", "-c",
      "program firmware.elf verify reset exit"}},
    {"lm4flash", {"-v", "firmware.bin"}},
};

/* Fills in `argv`. */
static const struct flash_tool *choose_tool(const struct options *options, struct string_list *argv,
                                            struct error *error)
{
    const char *wanted = options->values[OPTION_TOOL];
    for (size_t i = 0; i < COUNT_OF(tools); i++) {
        const char *name = tools[i].name;
        char *path = !wanted || strcmp(wanted, name) == 0 ? process_find(name) : NULL;
        if (path) {
            string_list_take(argv, path);
            string_list_add_all(argv, tools[i].arguments);
            return &tools[i];
        }
    }
    error_set(error, "ticklab: flashing needs %s, which is not installed; try: sudo apt install %s",
              wanted ? wanted : "openocd or lm4flash", wanted ? wanted : "openocd");
    return NULL;
}

static bool advise_on_permission(struct error *error)
{
    char *rule = resource_path("firmware/60-ticklab-launchpad.rules");
    error_set(
        error,
        "ticklab: no permission to open the LaunchPad. Install the udev rule, then unplug the "
        "board and plug it in again:\n"
        "  sudo cp '%s' /etc/udev/rules.d/\n"
        "  sudo udevadm control --reload",
        rule);
    free(rule);
    return false;
}

/* OpenOCD logs its failure to claim the USB interface only at debug level (ti_icdi_usb.c). It is
 * the one way for its start to fail with no line of "Error". */
static bool board_is_in_use(const char *said)
{
    return strstr(said, "LIBUSB_ERROR_BUSY") ||
           (strstr(said, "OpenOCD init failed") && !strstr(said, "Error"));
}

static bool advise(const struct flash_tool *tool, const char *said, struct error *error)
{
    if (strstr(said, "LIBUSB_ERROR_ACCESS") || strcasestr(said, "permission denied")) {
        return advise_on_permission(error);
    }
    if (board_is_in_use(said)) {
        return error_set(error,
                         "ticklab: the LaunchPad is in use; close the debugger that holds it");
    }
    if (strstr(said, "open failed") || strstr(said, "Unable to find any ICDI") ||
        strcasestr(said, "libusb_init") || strstr(said, "initializing libusb")) {
        return error_set(
            error,
            "ticklab: %s found no LaunchPad. Connect the board by its DEBUG USB socket "
            "with a data cable, and set the power switch to DEBUG. lsusb should then "
            "list 1cbe:00fd.",
            tool->name);
    }
    return error_set(error, "%s%sticklab: %s could not program and verify the board", said,
                     *said && said[strlen(said) - 1] != '\n' ? "\n" : "", tool->name);
}

static bool run_tool(const struct flash_tool *tool, const struct string_list *argv,
                     const struct image_files *files, struct error *error)
{
    char *folder = folder_create_temporary(error);
    bool done = folder != NULL;
    for (size_t i = 0; done && i < files->files.count; i++) {
        const struct image_file *file = &files->files.items[i];
        char *path = path_join(folder, file->name);
        done = file_write(path, file->bytes, file->size, error);
        free(path);
    }
    struct process process = {
        .argv = (const char *const *)argv->items, .folder = folder, .timeout_ms = PATIENCE_MS};
    if (done && !process_run(&process)) {
        text_append(&process.out, text_string(&process.err));
        done = advise(tool, text_string(&process.out), error);
    }
    process_free(&process);
    if (folder) {
        folder_remove(folder);
    }
    free(folder);
    return done;
}

enum exit_status command_flash(const struct options *options, struct error *error)
{
    struct string_list argv = {0};
    struct target target = {0};
    struct image_files files = {0};
    const struct flash_tool *tool = choose_tool(options, &argv, error);
    bool done = tool && target_open(&target, options, true, error) &&
                image_files_make(&files, target.scenario, target.program, error) &&
                run_tool(tool, &argv, &files, error);
    if (done) {
        (void)printf("Programmed and verified %zu bytes with %s.\n", files.flash_bytes, tool->name);
    }
    image_files_free(&files);
    target_free(&target);
    string_list_free(&argv);
    return done ? STATUS_WELL : STATUS_REFUSED;
}

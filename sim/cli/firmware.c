/* firmware: the image for the board in the usual forms, and how much of the chip it takes. */
#include <stdlib.h>
#include <string.h>

#include "hw_model/armv7m/image.h"
#include "sim/build/image_files.h"
#include "sim/cli/command.h"
#include "sim/cli/target.h"
#include "sim/cli/terminal.h"
#include "sim/support/file.h"
#include "sim/support/output.h"
#include "sim/support/path.h"

static bool holds_a_source(const char *folder, const struct scenario *scenario)
{
    char *wanted = path_absolute(folder);
    bool holds = false;
    for (size_t i = 0; i < scenario->sources.count && !holds; i++) {
        char *written = path_folder(scenario->sources.items[i]);
        char *absolute = path_absolute(written);
        holds = strcmp(absolute, wanted) == 0;
        free(absolute);
        free(written);
    }
    free(wanted);
    return holds;
}

/* Beside the sources, a copy of the generated header would hide every later one. */
static void keep_sources(const struct scenario *scenario, const char *folder,
                         struct image_files *files)
{
    struct image_file *last = &files->files.items[files->files.count - 1];
    if (strcmp(last->name, SCENARIO_HEADER_FILE) == 0 && holds_a_source(folder, scenario)) {
        free(last->bytes);
        files->files.count--;
    }
}

/* Every file is written in full before the first takes its place, so that a full disk cannot leave
 * a new .elf beside an old .bin. */
static bool write_files(const struct target *target, struct image_files *files, const char *folder,
                        struct error *error)
{
    keep_sources(target->scenario, folder, files);
    size_t count = files->files.count;
    struct output *outputs = memory_zeroed(count, sizeof *outputs);
    bool written = folder_create(folder, error);
    for (size_t i = 0; written && i < count; i++) {
        const struct image_file *file = &files->files.items[i];
        char *path = path_join(folder, file->name);
        written = target_allows_output(target, path, error) &&
                  output_open(&outputs[i], path, error) &&
                  output_write(&outputs[i], file->bytes, file->size, error);
        free(path);
    }
    for (size_t i = 0; i < count && outputs[i].stream; i++) {
        if (written) {
            written = output_commit(&outputs[i], error);
        } else {
            output_abandon(&outputs[i]);
        }
    }
    free(outputs);
    return written;
}

static void print_json(const struct image_files *files, const char *folder)
{
    cJSON *summary = cJSON_CreateObject();
    cJSON_AddNumberToObject(summary, "flash_bytes", (double)files->flash_bytes);
    cJSON_AddNumberToObject(summary, "ram_bytes", (double)files->ram_bytes);
    cJSON *paths = cJSON_AddArrayToObject(summary, "files");
    for (size_t i = 0; i < files->files.count; i++) {
        char *path = path_join(folder, files->files.items[i].name);
        cJSON_AddItemToArray(paths, cJSON_CreateString(path));
        free(path);
    }
    terminal_print_json(summary, stdout);
    cJSON_Delete(summary);
}

static void print_use(const char *memory, size_t used, unsigned size)
{
    (void)printf("%-5s %6zu bytes of %3u KiB (%.1f %%)\n", memory, used, size / 1024,
                 100.0 * (double)used / size);
}

static void print_text(const struct image_files *files, const char *folder)
{
    print_use("Flash", files->flash_bytes, ARM_FLASH_SIZE);
    print_use("RAM", files->ram_bytes, ARM_SRAM_SIZE);
    (void)printf("Wrote");
    for (size_t i = 0; i < files->files.count; i++) {
        (void)printf("%s %s", i ? "," : "", files->files.items[i].name);
    }
    (void)printf(" to %s\n", folder);
}

enum exit_status command_firmware(const struct options *options, struct error *error)
{
    const char *folder = options->values[OPTION_OUTPUT];
    if (!folder) {
        error_set(error, "ticklab: firmware needs a folder to write to: -o DIR");
        return STATUS_REFUSED;
    }
    struct target target = {0};
    struct image_files files = {0};
    bool written = target_open(&target, options, true, error) &&
                   image_files_make(&files, target.scenario, target.program, error) &&
                   write_files(&target, &files, folder, error);
    if (written) {
        (options->values[OPTION_JSON] ? print_json : print_text)(&files, folder);
    }
    image_files_free(&files);
    target_free(&target);
    return written ? STATUS_WELL : STATUS_REFUSED;
}

#include "sim/build/image_files.h"

#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include "hw_model/armv7m/image.h"
#include "sim/build/builder.h"
#include "sim/support/file.h"
#include "sim/support/path.h"
#include "sim/support/process.h"

static bool add_file(struct image_files *files, const char *name, const char *path,
                     struct error *error)
{
    struct image_file *file = ARRAY_PUSH(&files->files);
    file->name = name;
    file->bytes = file_read(path, SIZE_MAX, &file->size, error);
    return file->bytes != NULL;
}

static void add_text(struct image_files *files, const char *name, const char *text)
{
    if (text) {
        *ARRAY_PUSH(&files->files) = (struct image_file){name, string_copy(text), strlen(text)};
    }
}

/* The one beside the compiler, which may not be in PATH. */
static char *find_objcopy(struct error *error)
{
    char *compiler = process_find(tool_name(TOOL_ARM_GCC));
    char *folder = path_folder(compiler ? compiler : "/");
    char *beside = path_join(folder, "arm-none-eabi-objcopy");
    char *path = process_find(file_exists(beside) ? beside : path_name(beside));
    if (!path) {
        error_set(error, "%s was not found; install binutils-arm-none-eabi", path_name(beside));
    }
    free(beside);
    free(folder);
    free(compiler);
    return path;
}

static bool add_converted(struct image_files *files, const char *name, const char *format,
                          const char *image_path, struct error *error)
{
    char *objcopy = find_objcopy(error);
    char *folder = objcopy ? folder_create_temporary(error) : NULL;
    if (!folder) {
        free(objcopy);
        return false;
    }
    char *input = path_absolute(image_path);
    char *output = path_join(folder, name);
    struct process process = {.argv = (const char *[]){objcopy, "-O", format, input, output, NULL}};
    bool added = process_run(&process) ? add_file(files, name, output, error)
                                       : error_set(error, "%s", text_string(&process.err));
    process_free(&process);
    folder_remove(folder);
    free(output);
    free(input);
    free(folder);
    free(objcopy);
    return added;
}

/* An image that we did not build may be for any chip, and must not reach the board unseen. */
static bool check_image(struct image_files *files, const char *path, struct error *error)
{
    struct arm_image *image = arm_image_load(path, error->message, sizeof error->message);
    if (image) {
        files->flash_bytes = image->size;
        files->ram_bytes = image->ram_size;
        arm_image_destroy(image);
    }
    return image != NULL;
}

bool image_files_make(struct image_files *files, const struct scenario *scenario,
                      const struct program *program, struct error *error)
{
    const char *image = program->image_path;
    if (!check_image(files, image, error) || !add_file(files, IMAGE_NAME, image, error) ||
        !add_converted(files, "firmware.bin", "binary", image, error)) {
        return false;
    }
    if (!add_converted(files, "firmware.hex", "ihex", image, error) ||
        (program->map_path && !add_file(files, MAP_NAME, program->map_path, error))) {
        return false;
    }
    add_text(files, SCENARIO_SOURCE_FILE, scenario->program.source);
    add_text(files, SCENARIO_HEADER_FILE, scenario->program.header);
    return true;
}

void image_files_free(struct image_files *files)
{
    for (size_t i = 0; i < files->files.count; i++) {
        free(files->files.items[i].bytes);
    }
    free(files->files.items);
}

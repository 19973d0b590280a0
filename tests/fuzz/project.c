/* The input is the files of a project, with a line of "%%" between them. An empty one is absent. */
#include <string.h>

#include "sim/input/plan.h"
#include "sim/support/file.h"
#include "sim/support/path.h"
#include "tests/fuzz/target.h"

static void write_files(const char *folder, const char *text, size_t size)
{
    static const char *const names[] = {"main.c",
                                        "os.h",
                                        "osasm.s",
                                        "lab.uvprojx",
                                        ".cproject",
                                        ".project",
                                        "compile_commands.json",
                                        "Makefile",
                                        "sub/more.c",
                                        "chip.cmd",
                                        "chip.sct",
                                        "CMakeLists.txt"};
    static const char separator[] = "\n%%\n";
    const char *end = text + size;
    for (size_t i = 0; i < COUNT_OF(names) && text < end; i++) {
        const char *split = memmem(text, (size_t)(end - text), separator, strlen(separator));
        char *path = path_join(folder, names[i]);
        size_t length = (size_t)((split ? split : end) - text);
        if (length > 0) {
            FILE *file = fopen(path, "w");
            require(file != NULL, "the temporary folder is writable");
            (void)fwrite(text, 1, length, file);
            (void)fclose(file);
        }
        free(path);
        text = split ? split + strlen(separator) : end;
    }
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    /* The reader looks beside the project too, so that gets a folder of its own. */
    struct error error = {""};
    char *outer = folder_create_temporary(&error);
    require(outer != NULL, error.message);
    char *folder = path_join(outer, "lab");
    char *subfolder = path_join(folder, "sub");
    require(folder_create(subfolder, &error), error.message);
    free(subfolder);
    write_files(folder, (const char *)data, size);

    struct scenario scenario = {.path = folder, .project = folder};
    char *complaints =
        string_format("%s/main.c:3:1: error: pasting, no constant, follows non-static", folder);
    for (int as_armcc = 0; as_armcc < 2; as_armcc++) {
        struct plan plan = {0};
        struct plan_options options = {.wants_native = !as_armcc,
                                       .complaints = as_armcc ? complaints : NULL,
                                       .as_armcc = as_armcc};
        if (plan_make(&plan, &scenario, &options, &error)) {
            require(plan.files.count > 0, "a plan has files");
        } else {
            require(error.message[0] != '\0', "an error has a message");
        }
        plan_free(&plan);
    }
    free(complaints);
    folder_remove(outer);
    free(outer);
    free(folder);
    return 0;
}

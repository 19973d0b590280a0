/* new: a small project to start from. It never replaces a file. */
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "sim/cli/command.h"
#include "sim/cli/target.h"
#include "sim/cli/terminal.h"
#include "sim/support/file.h"
#include "sim/support/path.h"

static const char scenario_text[] = "{\n"
                                    "  \"title\": \"A producer and a consumer\",\n"
                                    "  \"duration\": \"105ms\",\n"
                                    "  \"kernel\": { \"semaphore\": \"blocking\" },\n"
                                    "  \"sources\": [\"main.c\"],\n"
                                    "  \"watch\": [\"Produced\", \"Consumed\"],\n"
                                    "  \"expect\": {\n"
                                    "    \"variables.Produced\": 10,\n"
                                    "    \"variables.Consumed\": 10,\n"
                                    "    \"cpu.spin_pct\": 0\n"
                                    "  }\n"
                                    "}\n";

static const char program_text[] =
    "/* One thread produces an item every 10 ms, and another waits for each. */\n"
    "#include <stdint.h>\n"
    "\n"
    "#include \"Profile.h\"\n"
    "#include \"os.h\"\n"
    "\n"
    "#define STACK_BYTES  512\n"
    "#define PRIORITY     1\n"
    "#define SLICE_CYCLES 80000 /* 1 ms at 80 MHz */\n"
    "\n"
    "int32_t Items; /* a semaphore */\n"
    "uint32_t Produced, Consumed;\n"
    "\n"
    "static void Producer(void)\n"
    "{\n"
    "    for (;;) {\n"
    "        OS_Sleep(10);\n"
    "        Produced++;\n"
    "        Profile_Toggle0();\n"
    "        OS_Signal(&Items);\n"
    "    }\n"
    "}\n"
    "\n"
    "static void Consumer(void)\n"
    "{\n"
    "    for (;;) {\n"
    "        OS_Wait(&Items);\n"
    "        Consumed++;\n"
    "        Profile_Toggle1();\n"
    "    }\n"
    "}\n"
    "\n"
    "int main(void)\n"
    "{\n"
    "    OS_Init();\n"
    "    Profile_Init();\n"
    "    OS_InitSemaphore(&Items, 0);\n"
    "    OS_AddThread(Producer, STACK_BYTES, PRIORITY);\n"
    "    OS_AddThread(Consumer, STACK_BYTES, PRIORITY);\n"
    "    OS_Launch(SLICE_CYCLES);\n"
    "}\n";

static bool is_vacant(const char *path, struct error *error)
{
    struct stat status;
    return lstat(path, &status) != 0 ||
           error_set(error, "%s: already exists; choose another folder", path);
}

enum exit_status command_new(const struct options *options, struct error *error)
{
    const char *folder = options->operand;
    char *scenario = path_join(folder, TARGET_FOLDER_SCENARIO);
    char *program = path_join(folder, "main.c");
    bool written = is_vacant(scenario, error) && is_vacant(program, error) &&
                   folder_create(folder, error) &&
                   file_write(program, program_text, strlen(program_text), error) &&
                   file_write(scenario, scenario_text, strlen(scenario_text), error);
    if (written) {
        struct text advice = {0};
        text_printf(&advice, "Wrote %s and %s. Run them with:\n  ticklab run ", program, scenario);
        terminal_quote(&advice, folder);
        text_append(&advice, "\n");
        terminal_print(&advice, stdout);
    }
    free(program);
    free(scenario);
    return written ? STATUS_WELL : STATUS_REFUSED;
}

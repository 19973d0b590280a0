#include "sim/cli/help.h"

#include <string.h>

#include "sim/support/memory.h"
#include "sim/support/text.h"

#define OPTION_LINE "  %-26s %s\n"

#define ABOUT_TARGETS                                                                              \
    "TARGET is a scenario file, the name of a bundled scenario, a .c file, the\n"                  \
    "folder of a project, or an ARM image (.elf, .axf, .out, .hex, .bin).\n"

static void print_option(enum option option, FILE *stream)
{
    const struct option_form *form = &option_forms[option];
    struct text usage = {0};
    if (option_letters[option]) {
        text_printf(&usage, "-%c, ", option_letters[option]);
    }
    text_printf(&usage, "%s %s", form->name, form->value ? form->value : "");
    (void)fprintf(stream, OPTION_LINE, usage.bytes, form->help);
    text_free(&usage);
}

void help_overview(const struct command *commands, size_t count, FILE *stream)
{
    static const enum option common[] = {
        OPTION_JSON,     OPTION_DURATION, OPTION_SET, OPTION_ENTRY,  OPTION_ENGINE, OPTION_VCD,
        OPTION_PERFETTO, OPTION_PNG,      OPTION_SVG, OPTION_REPLAY, OPTION_VARY,   OPTION_JOBS};
    (void)fputs("Usage: ticklab COMMAND [TARGET] [OPTION]...\n\n"
                "Runs a small Cortex-M RTOS and its programs on a virtual TM4C123 LaunchPad,\n"
                "and accounts for every cycle.\n\nCommands:\n",
                stream);
    for (size_t i = 0; i < count; i++) {
        const char *operand = commands[i].operand ? commands[i].operand : "";
        (void)fprintf(stream, "  %-9s %-7.*s %s\n", commands[i].name, (int)strcspn(operand, " "),
                      operand, commands[i].summary);
    }
    (void)fputs("\n" ABOUT_TARGETS "\nMain options (ticklab COMMAND --help lists all):\n", stream);
    for (size_t i = 0; i < COUNT_OF(common); i++) {
        print_option(common[i], stream);
    }
    (void)fprintf(stream, OPTION_LINE, "-V, --version", "print the version");
    (void)fprintf(stream,
                  "\nExit status: 0 all well; 1 an expectation failed or an error was found;\n"
                  "2 bad usage or input, a compile error or a missing tool; 124 timed out;\n130 "
                  "interrupted.\n"
                  "\nTo begin: ticklab %s %s\n",
                  commands[0].name, commands[0].example);
}

void help_command(const struct command *command, FILE *stream)
{
    const char *operand = command->operand ? command->operand : "";
    (void)fprintf(stream, "Usage: ticklab %s %s%s[OPTION]...\n\n%s.\n\n", command->name, operand,
                  *operand ? " " : "", command->summary);
    if (strcmp(operand, "TARGET") == 0) {
        (void)fputs(ABOUT_TARGETS "\n", stream);
    }
    (void)fputs("Options:\n", stream);
    for (enum option option = 0; option < OPTION_COUNT; option++) {
        if (option_forms[option].commands & command->bit) {
            print_option(option, stream);
        }
    }
    (void)fprintf(stream, "\nExample: ticklab %s %s\n", command->name, command->example);
}

/* Finds the command, parses its options, and turns its outcome into an exit status. The file is not
 * main.c, so that in gdb that name means the simulated program's. */
#include <errno.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>

#include "sim/cli/command.h"
#include "sim/cli/help.h"
#include "sim/cli/target.h"
#include "sim/support/memory.h"
#include "sim/support/nearest.h"

static const struct command commands[] = {
    {"run", FOR_RUN, command_run, "TARGET", "Simulate a program and print its report",
     "figure-3-2"},
    {"compare", FOR_COMPARE, command_compare, "TARGET",
     "Run it once for each value of a key, side by side",
     "spin-vs-blocking --vary kernel.semaphore=spin,blocking"},
    {"view", FOR_VIEW, command_view, "TARGET", "Open it, or a .vcd file, in the logic analyzer",
     "figure-3-2"},
    {"explore", FOR_EXPLORE, command_explore, "TARGET",
     "Search for an interrupt timing that makes it fail", "bugs/lost-update"},
    {"check", FOR_CHECK, command_check, "TARGET", "Test a kernel for the course's Lab 2, 3 or 4",
     "Lab3_4C123"},
    {"debug", FOR_DEBUG, command_debug, "TARGET",
     "Step through its ARM code in gdb, in both directions", "bugs/lock-order --at main -- -tui"},
    {"gdbserver", FOR_GDBSERVER, command_gdbserver, "TARGET", "Serve it to any front end of gdb",
     "figure-3-2 --port 3333"},
    {"firmware", FOR_FIRMWARE, command_firmware, "TARGET", "Build it for the TM4C123 LaunchPad",
     "figure-3-2 -o out"},
    {"flash", FOR_FLASH, command_flash, "TARGET", "Build it, and program a LaunchPad over USB",
     "figure-3-2"},
    {"grade", FOR_GRADE, command_grade, "SUITE SUBMISSION...",
     "Run a suite of tests on each student's work", "lab3.json submissions/* -o results"},
    {"list", FOR_LIST, command_list, NULL, "List the bundled scenarios", "--json"},
    {"new", FOR_NEW, command_new, "DIR", "Start a small C project", "my-project"},
};

static const struct command *find_command(const char *name, struct error *error)
{
    struct nearest nearest = {.typed = name};
    for (size_t i = 0; i < COUNT_OF(commands); i++) {
        if (strcmp(name, commands[i].name) == 0) {
            return &commands[i];
        }
        nearest_offer(&nearest, commands[i].name);
    }
    nearest_offer(&nearest, "--help");
    nearest_offer(&nearest, "--version");
    if (target_exists(name)) {
        error_set(error, "ticklab: a command must come first, as in: ticklab run %s", name);
    } else if (nearest.best) {
        error_set(error, "ticklab: unknown command \"%s\"; did you mean \"%s\"?", name,
                  nearest.best);
    } else if (*name == '-') {
        error_set(error, "ticklab: a command must come before %s; see ticklab --help", name);
    } else {
        error_set(error, "ticklab: unknown command \"%s\"; see ticklab --help", name);
    }
    return NULL;
}

static bool set_timeout(const struct options *options, struct error *error)
{
    double seconds = 0;
    if (!options->values[OPTION_TIMEOUT]) {
        return true;
    }
    if (!options_seconds(options, OPTION_TIMEOUT, &seconds, error)) {
        return false;
    }
    if (seconds <= 0) {
        return error_set(error, "ticklab: --timeout must be more than 0, as in 30s");
    }
    interrupt_set_timeout(seconds, options->values[OPTION_TIMEOUT]);
    return true;
}

static enum exit_status execute(const struct command *command, char **arguments,
                                struct error *error)
{
    struct options options = {0};
    enum exit_status status = STATUS_WELL;
    if (!options_parse(&options, command, arguments, error) || !set_timeout(&options, error)) {
        status = STATUS_REFUSED;
    } else if (options.values[OPTION_HELP]) {
        help_command(command, stdout);
    } else {
        status = command->function(&options, error);
    }
    if (status == STATUS_INTERRUPTED && interrupt_timed_out()) {
        interrupt_tell_timeout();
        status = STATUS_TIMED_OUT;
    }
    options_free(&options);
    return status;
}

static enum exit_status dispatch(char **arguments, struct error *error)
{
    const char *first = arguments[0];
    if (strcmp(first, "--version") == 0 || strcmp(first, "-V") == 0) {
        (void)puts("ticklab " TICKLAB_VERSION);
        return STATUS_WELL;
    }
    bool wants_help =
        strcmp(first, "help") == 0 || strcmp(first, "--help") == 0 || strcmp(first, "-h") == 0;
    if (wants_help && !arguments[1]) {
        help_overview(commands, COUNT_OF(commands), stdout);
        return STATUS_WELL;
    }
    const struct command *command = find_command(arguments[wants_help], error);
    if (command && wants_help) {
        help_command(command, stdout);
        return STATUS_WELL;
    }
    return command ? execute(command, arguments + 1, error) : STATUS_REFUSED;
}

int main(int argc, char **argv)
{
    if (argc < 2) {
        help_overview(commands, COUNT_OF(commands), stderr);
        return STATUS_REFUSED;
    }
    (void)signal(SIGXFSZ, SIG_IGN); /* so that a quota is a failed write, like a full disk */
    struct error error = {0};
    enum exit_status status = dispatch(argv + 1, &error);
    if ((fflush(stdout) != 0 || ferror(stdout)) && status != STATUS_REFUSED) {
        error_set(&error, "ticklab: cannot write to standard output: %s", strerror(errno));
        status = STATUS_REFUSED;
    }
    if (status == STATUS_REFUSED) {
        (void)fprintf(stderr, "%s\n", error.message);
    }
    return (int)status;
}

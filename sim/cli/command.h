/* The commands of the ticklab program. Results go to standard output, all else to standard error.
 */
#ifndef SIM_CLI_COMMAND_H
#define SIM_CLI_COMMAND_H

#include "sim/cli/options.h"
#include "sim/support/interrupt.h"

enum exit_status {
    STATUS_WELL = 0,
    STATUS_FAILED = 1,  /* the simulated program did: an expectation, or a finding */
    STATUS_REFUSED = 2, /* we could not do as asked, and `error` says why */
    STATUS_TIMED_OUT = INTERRUPT_TIMEOUT_STATUS,
    STATUS_INTERRUPTED = 130,
};

typedef enum exit_status command_function(const struct options *options, struct error *error);

struct command {
    const char *name;
    enum command_bit bit;
    command_function *function;
    const char *operand; /* "TARGET", "DIR" or null */
    const char *summary;
    const char *example; /* what follows the name */
};

command_function command_run, command_compare, command_view, command_explore, command_firmware,
    command_flash, command_list, command_new;
command_function command_check, command_debug, command_gdbserver, command_grade;

#endif

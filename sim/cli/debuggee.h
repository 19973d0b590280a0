/* A target that is built for the firmware engine, and has run to where debugging is to start. */
#ifndef SIM_CLI_DEBUGGEE_H
#define SIM_CLI_DEBUGGEE_H

#include "sim/cli/target.h"
#include "sim/run/gdb/server.h"

struct debuggee {
    struct target target;
    struct replay *replay; /* or null */
    struct simulation *simulation;
    struct gdb_server *server;
};

/* `usual_start` stands for --at, where that and --replay are absent. Close it in either case. */
bool debuggee_open(struct debuggee *debuggee, const struct options *options,
                   const char *usual_start, struct error *error);
void debuggee_close(struct debuggee *debuggee);

#endif

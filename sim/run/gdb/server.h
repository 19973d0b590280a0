/* A server of gdb's remote protocol, for a program on the firmware engine. */
#ifndef SIM_RUN_GDB_SERVER_H
#define SIM_RUN_GDB_SERVER_H

#include "sim/run/run.h"
#include "sim/run/simulation.h"

/* `simulation` and the driver's context must outlive it. It starts at reset. */
struct gdb_server *gdb_server_create(struct simulation *simulation, struct run_driver driver);
void gdb_server_destroy(struct gdb_server *server); /* takes null too */

/* These choose another start, and are false if the run ends before it. The time is in ticks. */
bool gdb_server_go_to_address(struct gdb_server *server, uint32_t address);
bool gdb_server_go_to_cycle(struct gdb_server *server, uint64_t cycle);
bool gdb_server_go_to_time(struct gdb_server *server, uint64_t time);

/* Serves one gdb on these descriptors, until it detaches or kills the program. False, with `error`,
 * if it goes away without doing so. Malformed packets are refused, and named on standard error. */
bool gdb_server_serve(struct gdb_server *server, int input, int output, struct error *error);

#endif

/* The server's state, and the handlers of its packets.
 *
 * A handler gets what follows the packet's name, and appends its reply. It returns false for a
 * request that is malformed or cannot be met, and gdb is then sent an error. */
#ifndef SIM_RUN_GDB_INTERNAL_H
#define SIM_RUN_GDB_INTERNAL_H

#include "sim/run/gdb/connection.h"
#include "sim/run/gdb/server.h"
#include "sim/run/gdb/threads.h"
#include "sim/run/gdb/timeline.h"

struct gdb_watchpoint {
    uint32_t address, size;
    unsigned bits; /* enum cpu_watch */
};

struct gdb_server {
    struct simulation *simulation;
    struct timeline timeline;
    struct gdb_threads threads;
    struct gdb_connection connection;
    bool is_serving, is_done;

    uint32_t selected;        /* the thread whose registers gdb asks for; 0 for the running one */
    uint32_t resumed;         /* the only thread that gdb lets run; 0 for all */
    uint32_t awaited;         /* a thread that is to take a step, once it runs again; or 0 */
    bool has_moved_unseen;    /* by a monitor command, so gdb still has the old registers */
    uint32_t halt_address;    /* of BSP_Halt, where our own library ends a program; or 0 */
    bool has_halt_breakpoint; /* gdb has one there as well */
    ARRAY(struct gdb_watchpoint) watchpoints;

    struct text console; /* for gdb to print */
    uint64_t
        printed_time; /* events before this tick have been printed, and are now only repeated */
};

typedef bool gdb_handler(struct gdb_server *server, const char *arguments, struct text *reply);

/* state.c */
gdb_handler gdb_read_registers, gdb_read_register, gdb_write_register, gdb_read_memory,
    gdb_write_memory;
void gdb_describe_target(struct text *out);

/* resume.c */
gdb_handler gdb_tell_stop, gdb_continue, gdb_step, gdb_continue_back, gdb_step_back,
    gdb_resume_threads, gdb_insert_trap, gdb_remove_trap;
void gdb_resume_attach(struct gdb_server *server);
void gdb_flush_console(struct gdb_server *server);

/* monitor.c */
gdb_handler gdb_monitor;
void gdb_append_time(struct text *out, const struct board *board); /* "1.25 ms (cycle 100000)" */

#endif

/* Running in either direction, the traps that stop it, and what gdb is told of the stop. */
#include <stdlib.h>
#include <string.h>

#include "hw_model/armv7m/image.h"
#include "sim/run/gdb/internal.h"

/* gdb's own numbers, which are the same on every host. */
enum { NO_SIGNAL = 0, GDB_SIGINT = 2, GDB_SIGILL = 4, GDB_SIGTRAP = 5, GDB_SIGABRT = 6 };
enum { GDB_SIGSEGV = 11 };

enum { MAX_WATCHPOINTS = 256 };

/* What the program says. */

/* Going back repeats old events, which are not printed again. */
static bool is_news(struct gdb_server *server, const struct hw_event *event)
{
    bool is_new = event->time >= server->printed_time;
    server->printed_time = is_new ? event->time + 1 : server->printed_time;
    return is_new && server->is_serving;
}

static void on_uart(void *context, const struct hw_event *event)
{
    struct gdb_server *server = context;
    bool is_text = (event->value >= ' ' && event->value != 0x7F) || event->value == '\n' ||
                   event->value == '\t';
    if (is_news(server, event) && is_text) {
        text_append_n(&server->console, &(char){(char)event->value}, 1);
    }
}

static void on_problem(void *context, const struct hw_event *event)
{
    struct gdb_server *server = context;
    if (event->id < HW_FIRST_FATAL_PROBLEM && is_news(server, event)) {
        text_printf(&server->console, "ticklab: warning: %s\n", event->text);
    }
}

void gdb_flush_console(struct gdb_server *server)
{
    gdb_connection_print(&server->connection, server->console.bytes, server->console.length);
    server->console.length = 0;
}

static bool is_interrupted(void *context)
{
    struct gdb_server *server = context;
    if (!server->is_serving) {
        return false;
    }
    gdb_flush_console(server);
    return gdb_connection_is_interrupted(&server->connection);
}

/* Stops. */

static bool is_halting(const struct gdb_server *server)
{
    struct cpu *cpu = server->simulation->cpu;
    return server->halt_address && cpu->debug->get(cpu, CPU_PC) == server->halt_address &&
           !server->has_halt_breakpoint;
}

static void say(struct gdb_server *server, const char *what, const char *detail)
{
    text_printf(&server->console, "\nticklab: %s at ", what);
    gdb_append_time(&server->console, server->simulation->board);
    text_printf(&server->console, "%s%s\n", *detail ? ": " : "", detail);
}

static void say_halt(struct gdb_server *server)
{
    struct cpu *cpu = server->simulation->cpu;
    char *why = subject_read_string(&server->simulation->subject, cpu->debug->get(cpu, CPU_R0));
    say(server, "the program halts", why);
    free(why);
}

static const char *watch_word(const struct gdb_server *server, struct cpu_hit hit)
{
    for (size_t i = 0; i < server->watchpoints.count; i++) {
        const struct gdb_watchpoint *watchpoint = &server->watchpoints.items[i];
        if (hit.address - watchpoint->address < watchpoint->size &&
            watchpoint->bits == hit.watchpoint) {
            return hit.watchpoint == CPU_WATCH_READ ? "rwatch" : "watch";
        }
    }
    return "awatch";
}

/* Appends the signal and the reason, and prints what they cannot say. */
static void explain(struct gdb_server *server, struct timeline_stop stop, struct text *reply)
{
    const struct timeline *timeline = &server->timeline;
    if (stop.cause == TIMELINE_FAULT) {
        say(server, "fault", timeline->fault_text);
        text_printf(reply, "T%02x", timeline->fault == HW_FAULT ? GDB_SIGILL : GDB_SIGSEGV);
    } else if (stop.cause == TIMELINE_BREAKPOINT && is_halting(server)) {
        say_halt(server);
        text_printf(reply, "T%02x", GDB_SIGABRT);
    } else if (stop.cause == TIMELINE_WATCHPOINT) {
        text_printf(reply, "T%02x%s:%x;", GDB_SIGTRAP, watch_word(server, stop.hit),
                    stop.hit.address);
    } else if (stop.cause == TIMELINE_AT_END) {
        say(server, "the run ends", "");
        text_printf(reply, "T%02xreplaylog:end;", GDB_SIGTRAP);
    } else if (stop.cause == TIMELINE_AT_START) {
        text_printf(reply, "T%02xreplaylog:begin;", GDB_SIGTRAP);
    } else {
        text_printf(reply, "T%02x", stop.cause == TIMELINE_INTERRUPTED ? GDB_SIGINT : GDB_SIGTRAP);
    }
}

/* A step can end in another thread than it began in, as the last instruction of a switch does. gdb
 * expects no trap from that one, so it just stops. If gdb has let only one thread run, as it does
 * to pass a breakpoint, the stop must be that thread's. */
static bool tell(struct gdb_server *server, struct timeline_stop stop, uint32_t stepped,
                 struct text *reply)
{
    uint32_t thread = server->resumed ? server->resumed : gdb_threads_running(&server->threads);
    if (stop.cause == TIMELINE_ARRIVED && thread != stepped) {
        text_printf(reply, "T%02x", NO_SIGNAL);
    } else {
        explain(server, stop, reply);
    }
    text_printf(reply, "thread:%x;", thread);
    gdb_flush_console(server);
    server->selected = 0;
    return true;
}

bool gdb_tell_stop(struct gdb_server *server, const char *arguments, struct text *reply)
{
    text_printf(reply, "T%02xthread:%x;", GDB_SIGTRAP, gdb_threads_running(&server->threads));
    return !*arguments;
}

/* Running. */

static bool runs_itself(const struct gdb_server *server, uint32_t thread)
{
    return gdb_threads_running(&server->threads) == thread &&
           !board_active_exception(server->simulation->board);
}

static void on_switch(void *context, const struct hw_event *event)
{
    struct gdb_server *server = context;
    if (event->id + 1 == server->awaited) {
        timeline_pause(&server->timeline);
    }
}

/* A thread that is suspended takes its step when its turn comes. */
static struct timeline_stop step_thread(struct gdb_server *server, uint32_t thread)
{
    struct timeline_stop stop = {.cause = TIMELINE_ARRIVED};
    bool must_wait = thread != gdb_threads_running(&server->threads);
    while (must_wait && stop.cause == TIMELINE_ARRIVED && !runs_itself(server, thread)) {
        server->awaited = thread;
        stop = thread == gdb_threads_running(&server->threads)
                   ? timeline_step(&server->timeline)
                   : timeline_continue(&server->timeline);
        server->awaited = 0;
    }
    return stop.cause == TIMELINE_ARRIVED ? timeline_step(&server->timeline) : stop;
}

/* After a move by a monitor command, the next attempt to run only shows gdb where the run is. */
static bool resume(struct gdb_server *server, uint32_t stepped, bool is_backwards,
                   struct text *reply)
{
    struct timeline *timeline = &server->timeline;
    struct timeline_stop stop = {.cause = TIMELINE_ARRIVED};
    if (server->has_moved_unseen) {
        return tell(server, stop, server->resumed, reply);
    }
    if (is_backwards) {
        stop = stepped ? timeline_step_back(timeline) : timeline_continue_back(timeline);
    } else if (stepped) {
        stop = step_thread(server, stepped);
    } else {
        stop = is_halting(server) ? timeline_step(timeline) : stop;
        stop = stop.cause == TIMELINE_ARRIVED ? timeline_continue(timeline) : stop;
    }
    return tell(server, stop, stepped, reply);
}

static uint32_t thread_to_step(const struct gdb_server *server)
{
    return server->resumed ? server->resumed : gdb_threads_running(&server->threads);
}

/* The board has no signals to deliver, so any that comes with these is dropped. */
bool gdb_continue(struct gdb_server *server, const char *arguments, struct text *reply)
{
    (void)arguments;
    return resume(server, 0, false, reply);
}

bool gdb_step(struct gdb_server *server, const char *arguments, struct text *reply)
{
    (void)arguments;
    return resume(server, thread_to_step(server), false, reply);
}

bool gdb_continue_back(struct gdb_server *server, const char *arguments, struct text *reply)
{
    return !*arguments && resume(server, 0, true, reply);
}

bool gdb_step_back(struct gdb_server *server, const char *arguments, struct text *reply)
{
    return !*arguments && resume(server, thread_to_step(server), true, reply);
}

/* As in "s:2;c", which steps thread 2 and lets all others run. */
bool gdb_resume_threads(struct gdb_server *server, const char *arguments, struct text *reply)
{
    uint32_t stepped = 0;
    uint32_t named = 0;
    unsigned count = 0;
    do {
        char action = *arguments++;
        uint32_t ignored = 0;
        named = 0;
        if (!action || !strchr("cCsS", action) ||
            (action < 'a' && !gdb_take_number(&arguments, &ignored)) ||
            (gdb_take_word(&arguments, ":") && !gdb_take_word(&arguments, "-1") &&
             !gdb_take_number(&arguments, &named))) {
            return false;
        }
        if (!stepped && (action == 's' || action == 'S')) {
            stepped = named ? named : gdb_threads_running(&server->threads);
        }
        count++;
    } while (gdb_take_word(&arguments, ";"));
    server->resumed = count == 1 ? named : 0;
    return !*arguments && resume(server, stepped, false, reply);
}

/* Traps. */

static void apply_watchpoints(struct gdb_server *server, struct gdb_watchpoint changed)
{
    struct cpu *cpu = server->simulation->cpu;
    for (uint32_t address = changed.address; address - changed.address < changed.size; address++) {
        unsigned bits = 0;
        for (size_t i = 0; i < server->watchpoints.count; i++) {
            const struct gdb_watchpoint *watchpoint = &server->watchpoints.items[i];
            bits |= address - watchpoint->address < watchpoint->size ? watchpoint->bits : 0;
        }
        cpu->debug->set_watchpoint(cpu, address, 1, bits);
    }
}

static bool set_watchpoint(struct gdb_server *server, struct gdb_watchpoint wanted, bool on)
{
    __auto_type list = &server->watchpoints;
    if (wanted.size > ARM_SRAM_SIZE || !arm_in_sram(wanted.address, wanted.size) ||
        (on && list->count == MAX_WATCHPOINTS)) {
        return false;
    }
    for (size_t i = 0; i < list->count; i++) {
        if (memcmp(&list->items[i], &wanted, sizeof wanted) == 0) {
            list->items[i] = list->items[--list->count];
            break;
        }
    }
    if (on) {
        *ARRAY_PUSH(list) = wanted;
    }
    apply_watchpoints(server, wanted);
    return true;
}

static bool set_breakpoint(struct gdb_server *server, uint32_t address, bool on)
{
    struct cpu *cpu = server->simulation->cpu;
    if (server->halt_address && address == server->halt_address) {
        server->has_halt_breakpoint = on;
    } else {
        cpu->debug->set_breakpoint(cpu, address, on);
    }
    return true;
}

/* As in "2,20000100,4". Kinds 0 and 1 are breakpoints, and the others watchpoints. */
static bool set_trap(struct gdb_server *server, const char *arguments, bool on, struct text *reply)
{
    static const unsigned watches[] = {0, 0, CPU_WATCH_WRITE, CPU_WATCH_READ,
                                       CPU_WATCH_READ | CPU_WATCH_WRITE};
    uint32_t kind = 0;
    struct gdb_watchpoint trap = {0};
    if (!gdb_take_number(&arguments, &kind) || kind >= COUNT_OF(watches) ||
        !gdb_take_word(&arguments, ",") || !gdb_take_number(&arguments, &trap.address) ||
        !gdb_take_word(&arguments, ",") || !gdb_take_number(&arguments, &trap.size) || *arguments) {
        return false;
    }
    trap.bits = watches[kind];
    text_append(reply, "OK");
    return trap.bits ? set_watchpoint(server, trap, on)
                     : set_breakpoint(server, trap.address & ~1U, on);
}

bool gdb_insert_trap(struct gdb_server *server, const char *arguments, struct text *reply)
{
    return set_trap(server, arguments, true, reply);
}

bool gdb_remove_trap(struct gdb_server *server, const char *arguments, struct text *reply)
{
    return set_trap(server, arguments, false, reply);
}

void gdb_resume_attach(struct gdb_server *server)
{
    struct simulation *simulation = server->simulation;
    const struct symbol *halt = symbols_find(simulation->symbols, "BSP_Halt");
    if (halt) {
        server->halt_address = halt->address;
        simulation->cpu->debug->set_breakpoint(simulation->cpu, halt->address, true);
    }
    board_listen(simulation->board, HW_UART_TX, on_uart, server);
    board_listen(simulation->board, HW_PROBLEM, on_problem, server);
    board_listen(simulation->board, HW_SWITCH, on_switch, server);
    server->timeline.simulation = simulation;
    server->timeline.is_interrupted = is_interrupted;
    server->timeline.context = server;
    timeline_open(&server->timeline);
}

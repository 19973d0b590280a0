/* Hands each packet to its handler, and answers gdb's questions about the target. */
#include <stdlib.h>
#include <string.h>

#include "sim/run/gdb/internal.h"
#include "sim/support/path.h"

static bool tell_features(struct gdb_server *server, const char *arguments, struct text *reply)
{
    (void)server;
    (void)arguments;
    text_printf(reply,
                "PacketSize=%x;QStartNoAckMode+;qXfer:features:read+;qXfer:threads:read+;"
                "qXfer:exec-file:read+;ReverseContinue+;ReverseStep+;vContSupported+",
                GDB_PACKET_SIZE);
    return true;
}

/* Sends the part of a document that "OFFSET,LENGTH" asks for, and frees it. */
static bool send_part(struct text *document, const char *arguments, struct text *reply)
{
    uint32_t offset = 0;
    uint32_t length = 0;
    bool is_valid = gdb_take_number(&arguments, &offset) && gdb_take_word(&arguments, ",") &&
                    gdb_take_number(&arguments, &length) && offset <= document->length;
    if (is_valid) {
        size_t rest = document->length - offset;
        text_append(reply, rest > length ? "m" : "l");
        text_append_n(reply, document->bytes + offset, rest > length ? length : rest);
    }
    text_free(document);
    return is_valid;
}

static bool read_target(struct gdb_server *server, const char *arguments, struct text *reply)
{
    (void)server;
    struct text document = {0};
    gdb_describe_target(&document);
    return send_part(&document, arguments, reply);
}

static bool read_threads(struct gdb_server *server, const char *arguments, struct text *reply)
{
    struct text document = {0};
    gdb_threads_describe(&server->threads, &document);
    return send_part(&document, arguments, reply);
}

/* So that gdb finds the symbols without being told. */
static bool read_image_path(struct gdb_server *server, const char *arguments, struct text *reply)
{
    struct text document = {0};
    char *path = path_absolute(server->simulation->program->image_path);
    text_append(&document, path);
    free(path);
    arguments += strcspn(arguments, ":"); /* a process */
    return send_part(&document, arguments + (*arguments == ':'), reply);
}

static bool tell_thread(struct gdb_server *server, const char *arguments, struct text *reply)
{
    if (!*arguments) { /* and not qCRC */
        text_printf(reply, "QC%x", gdb_threads_running(&server->threads));
    }
    return true;
}

static bool choose_thread(uint32_t *thread, const char *arguments, struct text *reply)
{
    *thread = 0;
    text_append(reply, "OK");
    return (gdb_take_word(&arguments, "-1") || gdb_take_number(&arguments, thread)) && !*arguments;
}

static bool select_thread(struct gdb_server *server, const char *arguments, struct text *reply)
{
    return choose_thread(&server->selected, arguments, reply);
}

static bool select_resumed(struct gdb_server *server, const char *arguments, struct text *reply)
{
    return choose_thread(&server->resumed, arguments, reply);
}

static bool check_thread(struct gdb_server *server, const char *arguments, struct text *reply)
{
    uint32_t thread = 0;
    return choose_thread(&thread, arguments, reply) && gdb_threads_has(&server->threads, thread);
}

static bool skip_acknowledgements(struct gdb_server *server, const char *arguments,
                                  struct text *reply)
{
    server->connection.skips_acknowledgements = true;
    text_append(reply, "OK");
    return !*arguments;
}

static bool finish(struct gdb_server *server, const char *arguments, struct text *reply)
{
    (void)arguments;
    server->is_done = true;
    text_append(reply, "OK");
    return true;
}

/* A packet is known by how it starts. It has a handler, or else always the same reply. */
static const struct {
    const char *start;
    gdb_handler *handler;
    const char *reply;
} packets[] = {
    {"?", .handler = gdb_tell_stop},
    {"g", .handler = gdb_read_registers},
    {"p", .handler = gdb_read_register},
    {"P", .handler = gdb_write_register},
    {"m", .handler = gdb_read_memory},
    {"M", .handler = gdb_write_memory},
    {"c", .handler = gdb_continue},
    {"C", .handler = gdb_continue},
    {"s", .handler = gdb_step},
    {"S", .handler = gdb_step},
    {"bc", .handler = gdb_continue_back},
    {"bs", .handler = gdb_step_back},
    {"vCont;", .handler = gdb_resume_threads},
    {"vCont?", .reply = "vCont;c;C;s;S"},
    {"Z", .handler = gdb_insert_trap},
    {"z", .handler = gdb_remove_trap},
    {"Hg", .handler = select_thread},
    {"Hc", .handler = select_resumed},
    {"T", .handler = check_thread},
    {"qC", .handler = tell_thread},
    {"qSupported", .handler = tell_features},
    {"qAttached", .reply = "0"},
    {"qXfer:features:read:target.xml:", .handler = read_target},
    {"qXfer:threads:read::", .handler = read_threads},
    {"qXfer:exec-file:read:", .handler = read_image_path},
    {"qRcmd,", .handler = gdb_monitor},
    {"QStartNoAckMode", .handler = skip_acknowledgements},
    {"!", .reply = "OK"},
    {"D", .handler = finish},
    {"k", .handler = finish},
    {"vKill", .handler = finish},
};

/* An empty reply tells gdb that a packet is not known. */
static void answer(struct gdb_server *server, const char *packet)
{
    struct text reply = {0};
    for (size_t i = 0; i < COUNT_OF(packets); i++) {
        if (!gdb_take_word(&packet, packets[i].start)) {
            continue;
        }
        if (!packets[i].handler) {
            text_append(&reply, packets[i].reply);
        } else if (!packets[i].handler(server, packet, &reply)) {
            reply.length = 0;
            text_append(&reply, "E01");
        }
        break;
    }
    gdb_connection_send(&server->connection, reply.bytes, reply.length);
    text_free(&reply);
}

bool gdb_server_serve(struct gdb_server *server, int input, int output, struct error *error)
{
    server->connection = (struct gdb_connection){.input = input, .output = output};
    server->is_serving = true;
    server->is_done = false;
    for (const char *packet;
         !server->is_done && (packet = gdb_connection_receive(&server->connection));) {
        answer(server, packet);
    }
    server->is_serving = false;
    gdb_connection_free(&server->connection);
    return server->is_done || error_set(error, "ticklab: gdb has gone away");
}

bool gdb_server_go_to_address(struct gdb_server *server, uint32_t address)
{
    struct cpu *cpu = server->simulation->cpu;
    cpu->debug->set_breakpoint(cpu, address, true);
    struct timeline_stop stop = timeline_continue(&server->timeline);
    cpu->debug->set_breakpoint(cpu, address, address == server->halt_address);
    return stop.cause == TIMELINE_BREAKPOINT && cpu->debug->get(cpu, CPU_PC) == address;
}

bool gdb_server_go_to_cycle(struct gdb_server *server, uint64_t cycle)
{
    (void)timeline_go_to_cycle(&server->timeline, cycle);
    return server->simulation->board->cycle >= cycle;
}

bool gdb_server_go_to_time(struct gdb_server *server, uint64_t time)
{
    (void)timeline_go_to_time(&server->timeline, time);
    return board_time(server->simulation->board) >= time;
}

struct gdb_server *gdb_server_create(struct simulation *simulation, struct run_driver driver)
{
    struct gdb_server *server = memory_zeroed(1, sizeof *server);
    server->simulation = simulation;
    gdb_threads_open(&server->threads, simulation);
    simulation_reset(simulation);
    if (driver.attach) {
        driver.attach(driver.context, simulation);
    }
    gdb_threads_attach(&server->threads);
    gdb_resume_attach(server);
    return server;
}

void gdb_server_destroy(struct gdb_server *server)
{
    if (server) {
        timeline_close(&server->timeline);
        gdb_threads_free(&server->threads);
        text_free(&server->console);
        free(server->watchpoints.items);
        free(server);
    }
}

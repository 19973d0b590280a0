/* gdbserver and debug. Both serve gdb's protocol, and differ in how gdb comes to them. */
#include <errno.h>
#include <netinet/in.h>
#include <netinet/tcp.h>
#include <poll.h>
#include <spawn.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/un.h>
#include <sys/wait.h>
#include <unistd.h>

#include "sim/cli/command.h"
#include "sim/cli/debuggee.h"
#include "sim/support/file.h"
#include "sim/support/path.h"
#include "sim/support/process.h"

/* Only this machine can connect: whoever does can read the program and change it. */
static int listen_on_port(uint16_t *port, struct error *error)
{
    struct sockaddr_in address = {
        .sin_family = AF_INET, .sin_port = htons(*port), .sin_addr = {htonl(INADDR_LOOPBACK)}};
    socklen_t size = sizeof address;
    int listener = socket(AF_INET, SOCK_STREAM | SOCK_CLOEXEC, 0);
    if (listener >= 0 &&
        setsockopt(listener, SOL_SOCKET, SO_REUSEADDR, &(int){1}, sizeof(int)) == 0 &&
        setsockopt(listener, IPPROTO_TCP, TCP_NODELAY, &(int){1}, sizeof(int)) == 0 &&
        bind(listener, (struct sockaddr *)&address, size) == 0 && listen(listener, 1) == 0 &&
        getsockname(listener, (struct sockaddr *)&address, &size) == 0) {
        *port = ntohs(address.sin_port);
        return listener;
    }
    error_set(error, "ticklab: cannot listen on port %u: %s; choose another, or any with --port 0",
              *port, errno == EADDRINUSE ? "it is in use" : strerror(errno));
    if (listener >= 0) {
        close(listener);
    }
    return -1;
}

static bool serve_one(struct gdb_server *server, int listener, struct error *error)
{
    int connection = accept4(listener, NULL, NULL, SOCK_CLOEXEC);
    if (connection < 0) {
        return error_set(error, "ticklab: cannot accept gdb: %s", strerror(errno));
    }
    (void)shutdown(listener, SHUT_RD); /* a second gdb is refused, and not left to wait */
    bool was_served = gdb_server_serve(server, connection, connection, error);
    close(connection);
    return was_served;
}

enum exit_status command_gdbserver(const struct options *options, struct error *error)
{
    uint64_t wanted = 0;
    if (!options_number(options, OPTION_PORT, 0, UINT16_MAX, &wanted, error)) {
        return STATUS_REFUSED;
    }
    uint16_t port = (uint16_t)wanted;
    int listener = options->values[OPTION_PORT] ? listen_on_port(&port, error) : -1;
    if (listener < 0 && options->values[OPTION_PORT]) {
        return STATUS_REFUSED;
    }
    if (listener < 0 && isatty(STDIN_FILENO)) {
        error_set(error, "ticklab: gdbserver speaks gdb's protocol on its standard input; give it "
                         "--port 3333, or type in gdb: target remote | ticklab gdbserver TARGET");
        return STATUS_REFUSED;
    }
    (void)signal(SIGPIPE, SIG_IGN);
    struct debuggee debuggee;
    bool is_well = debuggee_open(&debuggee, options, "reset", error);
    if (is_well && listener >= 0) {
        (void)fprintf(stderr, "ticklab: listening for gdb on 127.0.0.1:%u\n", port);
        is_well = serve_one(debuggee.server, listener, error);
    } else if (is_well) {
        is_well = gdb_server_serve(debuggee.server, STDIN_FILENO, STDOUT_FILENO, error);
    }
    if (listener >= 0) {
        close(listener);
    }
    debuggee_close(&debuggee);
    return is_well ? STATUS_WELL : STATUS_REFUSED;
}

static char *find_gdb(struct error *error)
{
    const char *chosen = getenv("TICKLAB_GDB");
    char *path = process_find(chosen && *chosen ? chosen : "gdb-multiarch");
    if (!path && !(chosen && *chosen)) {
        path = process_find("arm-none-eabi-gdb");
    }
    if (!path && chosen && *chosen) {
        error_set(error, "ticklab: TICKLAB_GDB names %s, which was not found", chosen);
    } else if (!path) {
        error_set(error,
                  "ticklab: debug needs a gdb for ARM; install gdb-multiarch, or name one in "
                  "TICKLAB_GDB");
    }
    return path;
}

/* The socket lies in a private folder, so no other user can connect. */
static int listen_in_folder(const char *path, struct error *error)
{
    struct sockaddr_un address = {.sun_family = AF_UNIX};
    int listener = socket(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0);
    bool fits = strlen(path) < sizeof address.sun_path;
    (void)snprintf(address.sun_path, sizeof address.sun_path, "%s", path);
    if (listener >= 0 && fits && bind(listener, (struct sockaddr *)&address, sizeof address) == 0 &&
        listen(listener, 1) == 0) {
        return listener;
    }
    error_set(error, "%s: cannot listen for gdb: %s", path, strerror(fits ? errno : ENAMETOOLONG));
    if (listener >= 0) {
        close(listener);
    }
    return -1;
}

static const char gdb_commands[] = "define goto\n"
                                   "  monitor goto $arg0\n"
                                   "  continue\n"
                                   "end\n"
                                   "document goto\n"
                                   "Go to a time, earlier or later, as in: goto 1.5ms\n"
                                   "end\n";

/* Ctrl-C reaches both processes. It is gdb's, which passes it on in the protocol. */
static pid_t start_gdb(const struct string_list *arguments, struct error *error)
{
    pid_t child = -1;
    int cause = posix_spawn(&child, arguments->items[0], NULL, NULL, arguments->items, environ);
    if (cause) {
        error_set(error, "ticklab: cannot run %s: %s", arguments->items[0], strerror(cause));
        return -1;
    }
    (void)signal(SIGINT, SIG_IGN);
    (void)signal(SIGPIPE, SIG_IGN);
    return child;
}

/* gdb may end without ever connecting, as it does when its own arguments are wrong. */
static enum exit_status serve_child(struct gdb_server *server, int listener, pid_t child,
                                    struct error *error)
{
    enum { POLL_MS = 100 };
    int status = 0;
    for (int flags = WNOHANG; waitpid(child, &status, flags) == 0;) {
        if (poll(&(struct pollfd){.fd = listener, .events = POLLIN}, 1, POLL_MS) > 0) {
            (void)serve_one(server, listener, error); /* gdb has told the user itself */
            flags = 0;
        }
    }
    if (!WIFEXITED(status)) {
        error_set(error, "ticklab: gdb has gone away: %s", strsignal(WTERMSIG(status)));
        return STATUS_REFUSED;
    }
    return WEXITSTATUS(status) == 0 ? STATUS_WELL : STATUS_FAILED;
}

static enum exit_status run_gdb(const char *gdb, const struct debuggee *debuggee,
                                const char *folder, const struct options *options,
                                struct error *error)
{
    char *socket_path = path_join(folder, "socket");
    char *script_path = path_join(folder, "commands");
    struct string_list arguments = {0};
    STRING_LIST_ADD(&arguments, gdb, "-q", "-se", debuggee->target.program->image_path, "-x",
                    script_path, "-ex");
    string_list_take(&arguments, string_format("target remote %s", socket_path));
    string_list_extend(&arguments, &options->gdb_arguments);
    int listener = file_write(script_path, gdb_commands, strlen(gdb_commands), error)
                       ? listen_in_folder(socket_path, error)
                       : -1;
    pid_t child = listener >= 0 ? start_gdb(&arguments, error) : -1;
    enum exit_status status =
        child > 0 ? serve_child(debuggee->server, listener, child, error) : STATUS_REFUSED;
    if (listener >= 0) {
        close(listener);
    }
    string_list_free(&arguments);
    free(script_path);
    free(socket_path);
    return status;
}

enum exit_status command_debug(const struct options *options, struct error *error)
{
    struct debuggee debuggee = {0};
    char *gdb = find_gdb(error);
    char *folder = NULL;
    if (gdb && debuggee_open(&debuggee, options, "main", error)) {
        folder = folder_create_temporary(error);
    }
    enum exit_status status =
        folder ? run_gdb(gdb, &debuggee, folder, options, error) : STATUS_REFUSED;
    if (folder) {
        folder_remove(folder);
    }
    debuggee_close(&debuggee);
    free(folder);
    free(gdb);
    return status;
}

#include "sim/support/process.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <sched.h>
#include <signal.h>
#include <spawn.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#include "sim/support/clock.h"
#include "sim/support/file.h"
#include "sim/support/memory.h"
#include "sim/support/path.h"
#include "sim/support/string_list.h"

enum { STREAMS = 2, CANNOT_START = 127, SIGNALLED = 128, LONGEST_POLL_MS = 50 };

/* A running child. Its place is free while `process` is null. */
struct child {
    struct process *process;
    pid_t id;
    struct pollfd *pipes; /* its standard output and error; -1 once closed */
    uint64_t started_ms;
};

static bool is_overridden(const char *variable, const char *const *changes)
{
    size_t length = strcspn(variable, "=");
    for (; changes && *changes; changes++) {
        if (strcspn(*changes, "=") == length && strncmp(*changes, variable, length) == 0) {
            return true;
        }
    }
    return false;
}

static struct string_list changed_environment(const char *const *changes)
{
    struct string_list variables = {0};
    for (char **variable = environ; *variable; variable++) {
        if (!is_overridden(*variable, changes)) {
            string_list_add(&variables, *variable);
        }
    }
    for (; changes && *changes; changes++) {
        if (strchr(*changes, '=')) {
            string_list_add(&variables, *changes);
        }
    }
    return variables;
}

/* Returns an errno value, or 0. */
static int spawn(struct child *child, int out, int err)
{
    const struct process *process = child->process;
    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    posix_spawn_file_actions_adddup2(&actions, out, STDOUT_FILENO);
    posix_spawn_file_actions_adddup2(&actions, err, STDERR_FILENO);
    posix_spawn_file_actions_addopen(&actions, STDIN_FILENO, "/dev/null", O_RDONLY, 0);
    if (process->folder) {
        posix_spawn_file_actions_addchdir_np(&actions, process->folder);
    }
    struct string_list variables = changed_environment(process->environment);
    int cause = posix_spawnp(&child->id, process->argv[0], &actions, NULL,
                             (char *const *)process->argv, variables.items);
    string_list_free(&variables);
    posix_spawn_file_actions_destroy(&actions);
    return cause;
}

static void close_pipe(int *descriptor)
{
    if (*descriptor >= 0) {
        close(*descriptor);
        *descriptor = -1;
    }
}

static void start(struct child *child, struct process *process)
{
    int out[2] = {-1, -1};
    int err[2] = {-1, -1};
    child->process = process;
    child->started_ms = clock_now_ms();
    bool piped = pipe2(out, O_CLOEXEC) == 0 && pipe2(err, O_CLOEXEC) == 0;
    int cause = piped ? spawn(child, out[1], err[1]) : errno;
    close_pipe(&out[1]);
    close_pipe(&err[1]);
    if (cause) {
        close_pipe(&out[0]);
        close_pipe(&err[0]);
        text_printf(&process->err, "cannot run %s: %s\n", process->argv[0], strerror(cause));
        process->status = CANNOT_START;
        child->process = NULL;
    }
    child->pipes[0].fd = out[0];
    child->pipes[1].fd = err[0];
}

static void drain(struct pollfd *pipe, struct text *text)
{
    if (pipe->fd < 0 || !pipe->revents) {
        return;
    }
    char block[16384];
    ssize_t count = read(pipe->fd, block, sizeof block);
    if (count > 0) {
        text_append_n(text, block, (size_t)count);
    } else if (count == 0 || errno != EINTR) {
        close_pipe(&pipe->fd);
    }
}

static void enforce_timeout(struct child *child)
{
    struct process *process = child->process;
    if (!process->timeout_ms || process->timed_out ||
        clock_now_ms() - child->started_ms < process->timeout_ms) {
        return;
    }
    process->timed_out = true;
    kill(child->id, process->timeout_signal ? process->timeout_signal : SIGKILL);
    if (!process->timeout_signal) { /* its own children may hold the pipes open */
        close_pipe(&child->pipes[0].fd);
        close_pipe(&child->pipes[1].fd);
    }
}

static void attend(struct child *child)
{
    struct process *process = child->process;
    drain(&child->pipes[0], &process->out);
    drain(&child->pipes[1], &process->err);
    enforce_timeout(child);
    if (child->pipes[0].fd < 0 && child->pipes[1].fd < 0) {
        int status = 0;
        while (waitpid(child->id, &status, 0) < 0 && errno == EINTR) {
        }
        process->status = WIFEXITED(status) ? WEXITSTATUS(status) : SIGNALLED + WTERMSIG(status);
        child->process = NULL;
    }
}

static bool all_succeeded(const struct process *processes, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        if (processes[i].status != 0) {
            return false;
        }
    }
    return true;
}

bool process_run_all(struct process *processes, size_t count, unsigned jobs)
{
    size_t places = jobs ? jobs : 1;
    struct child *children = memory_zeroed(places, sizeof *children);
    struct pollfd *pipes = memory_zeroed(places * STREAMS, sizeof *pipes);
    for (size_t i = 0; i < places * STREAMS; i++) {
        pipes[i] = (struct pollfd){.fd = -1, .events = POLLIN};
    }
    for (size_t next = 0, running = 1; running;) {
        running = 0;
        for (size_t i = 0; i < places; i++) {
            children[i].pipes = &pipes[i * STREAMS];
            if (children[i].process) {
                attend(&children[i]);
            }
            while (next < count && !children[i].process) {
                start(&children[i], &processes[next++]);
            }
            running += children[i].process != NULL;
        }
        while (running && poll(pipes, places * STREAMS, LONGEST_POLL_MS) < 0 && errno == EINTR) {
        }
    }
    free(pipes);
    free(children);

    return all_succeeded(processes, count);
}

bool process_run(struct process *process)
{
    return process_run_all(process, 1, 1);
}

void process_free(struct process *process)
{
    text_free(&process->out);
    text_free(&process->err);
}

/* Links stay as they are: a compiler wrapper goes by the name that it was called with. */
static char *executable_in(const char *folder, const char *name)
{
    char *absolute = path_absolute(folder);
    char *path = path_join(absolute, name);
    free(absolute);
    if (file_exists(path) && access(path, X_OK) == 0) {
        return path;
    }
    free(path);
    return NULL;
}

char *process_find(const char *name)
{
    if (strchr(name, '/')) {
        return executable_in(".", name);
    }
    const char *search = getenv("PATH");
    char *path = NULL;
    for (search = search ? search : "/usr/bin:/bin"; *search && !path; search += *search == ':') {
        size_t length = strcspn(search, ":");
        char *folder = string_copy_n(search, length);
        path = executable_in(length ? folder : ".", name);
        free(folder);
        search += length;
    }
    return path;
}

static char *append_number(char *out, int number)
{
    out = number >= 10 ? append_number(out, number / 10) : out;
    *out = (char)('0' + number % 10);
    return out + 1;
}

/* gcc leaves its compiler proper running when it is killed, so each child is stopped and asked for
 * its own. */
void process_kill_children(int parent)
{
    char path[64];
    char *end = append_number(stpcpy(path, "/proc/"), parent);
    (void)stpcpy(append_number(stpcpy(end, "/task/"), parent), "/children");
    char list[4096]; /* "12 345 " */
    int descriptor = open(path, O_RDONLY | O_CLOEXEC);
    if (descriptor < 0) {
        return;
    }
    ssize_t length = read(descriptor, list, sizeof list);
    close(descriptor);
    for (int i = 0, child = 0; i < length; i++) {
        if (list[i] != ' ') {
            child = child * 10 + list[i] - '0';
        } else if (child > 0) {
            kill(child, SIGSTOP);
            process_kill_children(child);
            kill(child, SIGKILL);
            child = 0;
        }
    }
}

unsigned process_cpu_count(void)
{
    cpu_set_t allowed;
    return sched_getaffinity(0, sizeof allowed, &allowed) == 0 ? (unsigned)CPU_COUNT(&allowed) : 1;
}

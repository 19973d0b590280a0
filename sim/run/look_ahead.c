/* The run goes on in a child process, so nothing that the program does there reaches the report. */
#include "sim/run/look_ahead.h"

#include <errno.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

/* A device of the user's may print, and a program without an ARM build may use the host's files. */
static void cut_off_files(void)
{
    close_range(0, ~0U, 0);
    setrlimit(RLIMIT_NOFILE, &(struct rlimit){0});
}

static void ignore(void *context)
{
    (void)context;
}

static void go_back_before_end(struct simulation *simulation)
{
    struct board *board = simulation->board;
    simulation_restore(simulation, simulation->before_end);
    memset(board->listeners, 0, sizeof board->listeners);
    simulation->cpu->trace_accesses(simulation->cpu, false);
    board_set_heartbeat(board, HW_TICKS_PER_SECOND, ignore, NULL);
    board_set_alarm(board, HW_NEVER, ignore, NULL);
    board_set_end(board, HW_NEVER);
}

bool look_ahead_run(void *simulation, void (*look)(struct cpu *cpu, void *state), void *state,
                    size_t size)
{
    struct simulation *ended = simulation;
    void *shared = ended->before_end
                       ? mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0)
                       : MAP_FAILED;
    if (shared == MAP_FAILED) {
        return false;
    }
    pid_t child = fork();
    if (child == 0) {
        cut_off_files();
        go_back_before_end(ended);
        look(ended->cpu, state);
        memcpy(shared, state, size);
        _exit(0);
    }
    int status = -1;
    while (child > 0 && waitpid(child, &status, 0) < 0 && errno == EINTR) {
    }
    if (status == 0) {
        memcpy(state, shared, size);
    }
    munmap(shared, size);
    return status == 0;
}

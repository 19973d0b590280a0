#include "sim/support/parallel.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include "sim/support/interrupt.h"
#include "sim/support/memory.h"
#include "sim/support/progress.h"

enum { POLL_MS = 50 };

struct parallel_child {
    pid_t pid; /* 0 for a free slot */
    size_t index;
    struct text result;
};

static _Noreturn void work_and_exit(const struct parallel *parallel, size_t index, int descriptor)
{
    (void)prctl(PR_SET_PDEATHSIG, SIGKILL);
    progress_silence();
    struct text result = {0};
    parallel->work(parallel->context, index, &result);
    FILE *stream = fdopen(descriptor, "w");
    bool sent = stream && fwrite(text_string(&result), 1, result.length, stream) == result.length;
    _exit(sent && fflush(stream) == 0 ? 0 : 1);
}

static bool start(const struct parallel *parallel, struct parallel_child *child,
                  struct pollfd *pipe)
{
    int ends[2];
    if (pipe2(ends, O_CLOEXEC) != 0) {
        return false;
    }
    pid_t pid = fork();
    if (pid == 0) {
        work_and_exit(parallel, child->index, ends[1]);
    }
    close(ends[1]);
    if (pid < 0) {
        close(ends[0]);
        return false;
    }
    child->pid = pid;
    *pipe = (struct pollfd){.fd = ends[0], .events = POLLIN};
    return true;
}

/* Reads what is there. True if the child has ended, and its result has been handed over. */
static bool receive(const struct parallel *parallel, struct parallel_child *child,
                    struct pollfd *pipe)
{
    char bytes[1 << 16];
    ssize_t length = read(pipe->fd, bytes, sizeof bytes);
    if (length > 0) {
        text_append_n(&child->result, bytes, (size_t)length);
    }
    if (length > 0 || (length < 0 && errno == EINTR)) {
        return false;
    }
    int status = -1;
    while (waitpid(child->pid, &status, 0) < 0 && errno == EINTR) {
    }
    parallel->collect(parallel->context, child->index, status == 0 ? &child->result : NULL);
    text_free(&child->result);
    close(pipe->fd);
    child->pid = 0;
    *pipe = (struct pollfd){.fd = -1};
    return true;
}

size_t parallel_run(const struct parallel *parallel)
{
    struct parallel_child *children = memory_zeroed(parallel->jobs, sizeof *children);
    struct pollfd *pipes = memory_zeroed(parallel->jobs, sizeof *pipes);
    for (unsigned i = 0; i < parallel->jobs; i++) {
        pipes[i].fd = -1;
    }
    struct progress progress;
    progress_start(&progress);
    size_t started = 0;
    size_t ended = 0;
    for (bool is_stopping = false; ended < (is_stopping ? started : parallel->count);) {
        bool passes_on = !is_stopping && interrupt_requested();
        is_stopping |= passes_on;
        for (unsigned i = 0; i < parallel->jobs; i++) {
            struct parallel_child *child = &children[i];
            if (child->pid && passes_on) {
                kill(child->pid, SIGINT);
            }
            ended += pipes[i].revents && receive(parallel, child, &pipes[i]);
            if (!child->pid && !is_stopping && started < parallel->count) {
                child->index = started++;
                if (!start(parallel, child, &pipes[i])) {
                    parallel->collect(parallel->context, child->index, NULL);
                    ended++;
                }
            }
            pipes[i].revents = 0;
        }
        progress_update(&progress, "%zu of %zu %s", ended, parallel->count, parallel->noun);
        (void)poll(pipes, parallel->jobs, ended < started ? POLL_MS : 0);
    }
    progress_end(&progress);
    free(pipes);
    free(children);
    return started;
}

#include "sim/run/child.h"

#include <errno.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include "sim/support/memory.h"

void *child_shared_memory(size_t size)
{
    void *memory =
        mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
    if (memory == MAP_FAILED) {
        memory_exhausted();
    }
    return memory;
}

bool child_has_succeeded(pid_t child)
{
    int status = -1;
    while (child > 0 && waitpid(child, &status, 0) < 0 && errno == EINTR) {
    }
    return status == 0;
}

/* A device of the user's may print, and a program without an ARM build may use the host's files. */
static void cut_off_files(void)
{
    close_range(0, ~0U, 0);
    setrlimit(RLIMIT_NOFILE, &(struct rlimit){0});
}

bool child_run(void (*job)(void *context), void *context)
{
    pid_t child = fork();
    if (child == 0) {
        cut_off_files();
        job(context);
        _exit(0);
    }
    return child_has_succeeded(child);
}

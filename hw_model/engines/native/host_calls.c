/* What the program may ask of the host, whose process it shares with the simulator.
 *
 * A program that builds only for the host may open files and read the clock. It must not end the
 * process, change how the process handles signals, or write to standard output, where the report
 * goes. So while the program's code runs, Linux's syscall user dispatch turns each system call into
 * a SIGSYS, and the handler makes the call, refuses it, or ends the run with a fault. The functions
 * that do their harm before any system call are replaced when the program is loaded.
 *
 * This stops mistakes and tricks. It is no sandbox: the program can still write to any memory. */
#include <errno.h>
#include <linux/audit.h>
#include <pthread.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <unistd.h>

#include "hw_model/engines/native/engine.h"

static int refuse(void)
{
    return -1;
}

static _Noreturn void end_run(void)
{
    struct native_engine *engine = NATIVE_ARRIVE();
    board_problem(engine->board, HW_FAULT, 0, 0, NATIVE_TRIED_TO_END);
    native_stop(engine);
}

static bool is_among(const char *name, const char *const *names)
{
    while (*names && strcmp(*names, name) != 0) {
        names++;
    }
    return *names != NULL;
}

uintptr_t native_replacement_for(const char *name)
{
    /* These would unwind the simulator's stack or run its exit handlers. Those from `raise` on are
     * here for hosts without syscall user dispatch. */
    static const char *const ending[] = {
        "pthread_exit", "thrd_exit", "err",    "errx",   "verr",  "verrx",  "raise",  "kill",
        "killpg",       "execl",     "execle", "execlp", "execv", "execve", "execvp", NULL};
    /* These would leave something behind for the simulator's own exit or standard output. */
    static const char *const lingering[] = {
        "on_exit",           "__cxa_atexit",     "__cxa_at_quick_exit",
        "__register_atfork", "putchar_unlocked", "wprintf",
        "vwprintf",          "putwchar",         NULL};
    return is_among(name, ending)      ? (uintptr_t)end_run
           : is_among(name, lingering) ? (uintptr_t)refuse
                                       : 0;
}

enum treatment { ALLOW, END_RUN, DENY, TAKES_DESCRIPTOR, OPENS, CLOSES, REPLACES_DESCRIPTOR };

static enum treatment treatment_of(long number)
{
    switch (number) {
    case SYS_exit:
    case SYS_exit_group:
    case SYS_execve:
    case SYS_execveat:
    case SYS_kill:
    case SYS_tkill:
    case SYS_tgkill:
    case SYS_rt_sigqueueinfo:
    case SYS_rt_tgsigqueueinfo:
    case SYS_pidfd_send_signal:
    case SYS_rt_sigreturn:
        return END_RUN;
    case SYS_clone:
    case SYS_clone3:
    case SYS_fork:
    case SYS_vfork:
    case SYS_rt_sigaction:
    case SYS_rt_sigprocmask:
    case SYS_sigaltstack:
    case SYS_alarm:
    case SYS_setitimer:
    case SYS_timer_create:
    case SYS_setrlimit:
    case SYS_prlimit64:
    case SYS_prctl:
    case SYS_arch_prctl:
    case SYS_seccomp:
    case SYS_chdir:
    case SYS_fchdir:
    case SYS_close_range:
        return DENY;
    case SYS_write:
    case SYS_writev:
    case SYS_pwrite64:
    case SYS_pwritev:
    case SYS_pwritev2:
    case SYS_sendfile:
    case SYS_vmsplice:
    case SYS_ftruncate:
    case SYS_lseek:
    case SYS_dup:
    case SYS_fcntl:
        return TAKES_DESCRIPTOR;
    case SYS_open:
    case SYS_openat:
    case SYS_creat:
        return OPENS;
    case SYS_close:
        return CLOSES;
    case SYS_dup2:
    case SYS_dup3:
        return REPLACES_DESCRIPTOR;
    default:
        return ALLOW;
    }
}

/* Is this standard output again, opened by a name such as /dev/stdout? */
static bool is_standard_output(int descriptor)
{
    struct stat opened;
    struct stat output;
    return fstat(descriptor, &opened) == 0 && fstat(STDOUT_FILENO, &output) == 0 &&
           opened.st_dev == output.st_dev && opened.st_ino == output.st_ino &&
           (!S_ISCHR(opened.st_mode) || isatty(descriptor));
}

/* Returns what the kernel would: a result, or an error's number negated. */
static long make_call(long number, enum treatment treatment, const greg_t *registers)
{
    long first = registers[REG_RDI];
    if (treatment == DENY || (treatment == CLOSES && (unsigned)first <= STDERR_FILENO) ||
        (treatment == REPLACES_DESCRIPTOR && (unsigned)registers[REG_RSI] <= STDERR_FILENO)) {
        return -EPERM;
    }
    if ((treatment == TAKES_DESCRIPTOR || treatment == REPLACES_DESCRIPTOR) &&
        (int)first == STDOUT_FILENO) {
        first = STDERR_FILENO;
    }
    long result = syscall(number, first, registers[REG_RSI], registers[REG_RDX], registers[REG_R10],
                          registers[REG_R8], registers[REG_R9]);
    if (result == -1) {
        return -errno;
    }
    if (treatment == OPENS && is_standard_output((int)result)) {
        (void)dup2(STDERR_FILENO, (int)result);
    }
    return result;
}

bool native_make_system_call(const siginfo_t *call, greg_t *registers, bool is_programs)
{
    enum treatment treatment = is_programs ? treatment_of(call->si_syscall) : ALLOW;
    if (treatment == END_RUN || call->si_arch != AUDIT_ARCH_X86_64) {
        return false;
    }
    int earlier_errno = errno;
    registers[REG_RAX] = make_call(call->si_syscall, treatment, registers);
    errno = earlier_errno;
    return true;
}

/* The return from a signal handler is a system call too, so the C library's few bytes of code that
 * make it are exempt. Before Linux 5.11, and under valgrind, this fails and nothing is dispatched.
 */
static void dispatch_system_calls(void)
{
    enum { RESTORER_BYTES = 16 };
    struct sigaction action;
    if (native_engine && sigaction(SIGSYS, NULL, &action) == 0) {
        (void)prctl(PR_SET_SYSCALL_USER_DISPATCH, PR_SYS_DISPATCH_ON, action.sa_restorer,
                    RESTORER_BYTES, &native_engine->runs_program);
    }
}

void native_guard_system_calls(void)
{
    static bool follows_forks; /* a child does not inherit the setting */
    if (!follows_forks) {
        follows_forks = pthread_atfork(NULL, NULL, dispatch_system_calls) == 0;
    }
    dispatch_system_calls();
}

void native_release_system_calls(void)
{
    (void)prctl(PR_SET_SYSCALL_USER_DISPATCH, PR_SYS_DISPATCH_OFF, 0, 0, 0);
}

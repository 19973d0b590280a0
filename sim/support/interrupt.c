#include "sim/support/interrupt.h"

#include <stdatomic.h>
#include <stdio.h>
#include <string.h>
#include <sys/time.h>
#include <unistd.h>

#include "sim/support/clock.h"
#include "sim/support/process.h"

enum {
    ECHO_MS =
        1000, /* `timeout` and some shells send a request twice: to the process and its group */
    REMINDER_MS = 500,
    GRACE_MS = 5000, /* for writing the report and the traces */
    TERMINATED_STATUS = 130,
};

/* A signal handler has no other way to speak. The times are 0 until they apply. */
static _Atomic uint64_t requested_at_ms, timeout_at_ms, give_up_at_ms;
static atomic_bool is_catching, has_timed_out;
static char timeout_message[128];
static void (*_Atomic cleanup)(void);

static void clean_up(void)
{
    void (*function)(void) = cleanup;
    if (function) {
        function();
    }
}

static void ring_after(uint64_t ms)
{
    struct itimerval timer = {.it_value = {(time_t)(ms / 1000), (suseconds_t)(ms % 1000 * 1000)}};
    (void)setitimer(ITIMER_REAL, &timer, NULL);
}

static _Noreturn void give_up(void)
{
    clean_up();
    process_kill_children(getpid());
    if (has_timed_out) {
        interrupt_tell_timeout();
    }
    _exit(has_timed_out ? INTERRUPT_TIMEOUT_STATUS : TERMINATED_STATUS);
}

static void on_alarm(int number)
{
    (void)number;
    uint64_t now_ms = clock_now_ms();
    if (timeout_at_ms && now_ms >= timeout_at_ms && !has_timed_out) {
        has_timed_out = true;
        requested_at_ms = now_ms;
        give_up_at_ms = is_catching ? now_ms + GRACE_MS : now_ms;
    }
    if (give_up_at_ms && now_ms >= give_up_at_ms) {
        give_up();
    }
    if (requested_at_ms) {
        ring_after(REMINDER_MS);
        if (now_ms - requested_at_ms >= REMINDER_MS) {
            (void)raise(INTERRUPT_REMINDER);
        }
    } else if (timeout_at_ms) {
        ring_after(timeout_at_ms > now_ms ? timeout_at_ms - now_ms : REMINDER_MS);
    }
}

static void note_request(int number)
{
    uint64_t now_ms = clock_now_ms();
    if (number == SIGTERM && !give_up_at_ms) {
        give_up_at_ms = now_ms + GRACE_MS;
    }
    if (!requested_at_ms) {
        requested_at_ms = now_ms;
        ring_after(REMINDER_MS);
    } else if (now_ms - requested_at_ms >= ECHO_MS) {
        clean_up();
        (void)signal(number, SIG_DFL);
        (void)raise(number);
    }
}

/* The reminder waits for the handler's end, so that it reaches the code that was interrupted. */
static void install(int number, void (*handler)(int))
{
    struct sigaction action = {.sa_handler = handler, .sa_flags = SA_RESTART | SA_ONSTACK};
    sigaddset(&action.sa_mask, INTERRUPT_REMINDER);
    sigaction(number, &action, NULL);
}

void interrupt_catch(void)
{
    is_catching = true;
    install(SIGALRM, on_alarm);
    install(SIGINT, note_request);
    install(SIGTERM, note_request);
}

void interrupt_release(void)
{
    install(SIGINT, SIG_DFL);
    install(SIGTERM, SIG_DFL);
    is_catching = false;
    requested_at_ms = 0;
    if (!has_timed_out) {
        give_up_at_ms = 0;
    }
}

void interrupt_set_cleanup(void (*function)(void))
{
    cleanup = function;
}

void interrupt_request(void)
{
    requested_at_ms = clock_now_ms();
}

bool interrupt_requested(void)
{
    return requested_at_ms != 0;
}

void interrupt_set_timeout(double seconds, const char *spelling)
{
    uint64_t ms = (uint64_t)(seconds * 1000) + 1;
    (void)snprintf(timeout_message, sizeof timeout_message,
                   "ticklab: timed out after %.40s of real time\n", spelling);
    timeout_at_ms = clock_now_ms() + ms;
    install(SIGALRM, on_alarm);
    ring_after(ms);
}

bool interrupt_timed_out(void)
{
    return has_timed_out;
}

void interrupt_tell_timeout(void)
{
    ssize_t written = write(STDERR_FILENO, timeout_message, strlen(timeout_message));
    (void)written; /* there is nowhere else to say it */
}

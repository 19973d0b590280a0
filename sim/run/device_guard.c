/* A device that has gone wrong may have overwritten anything, so ticklab ends at once. */
#include "sim/run/device_guard.h"

#include <execinfo.h>
#include <link.h>
#include <pthread.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/time.h>
#include <unistd.h>

#include "hw_model/devices/wiring.h"
#include "sim/program/symbols.h"
#include "sim/support/memory.h"

enum { REFUSED_STATUS = 2, PATIENCE_TICKS = 8, TICK_US = 250000, MOST_FRAMES = 32 };
enum { MOST_STATIC_BYTES = 16384 }; /* they are copied at each call */

struct device_guard {
    struct device_type proxy; /* first, so that a device's type leads here */
    const struct device_type *real;
    char *title;
    const char *path; /* while it is created */
    struct symbols *symbols;
    uintptr_t base, end; /* of the shared object */
    char *statics;
    size_t static_bytes;
};

struct guarded_call {
    const struct device_guard *guard;
    struct device *device;
    const char *name;
    const struct guarded_call *outer;
    FILE *output; /* ticklab's, which may be a report or a trace that the device must stay out of */
};

static const int signals[] = {SIGSEGV, SIGBUS, SIGILL, SIGFPE, SIGABRT, SIGTRAP, SIGVTALRM};

/* A signal's handler has no other way to know. */
static const struct guarded_call *volatile current;
static volatile sig_atomic_t ticks_in_call;
static struct sigaction earlier_actions[COUNT_OF(signals)];
static bool has_signals;

static _Noreturn void give_up(const char *what, const void *pc)
{
    const struct guarded_call *call = current;
    const struct device_guard *guard = call->guard;
    struct source_position position = {0};
    void *frames[MOST_FRAMES];
    current = NULL;
    for (int i = 0, count = backtrace(frames, MOST_FRAMES); i < count && !position.file; i++) {
        uintptr_t offset = (uintptr_t)frames[i] - guard->base;
        /* But for the instruction that was stopped, a frame is the address after a call. */
        if (guard->symbols && offset < guard->end - guard->base) {
            (void)symbols_position(guard->symbols, (uint32_t)offset - (frames[i] != pc), &position);
        }
    }
    (void)fprintf(stderr, "%s %s, in %s at %.6g ms", guard->title, what, call->name,
                  (double)device_time(call->device) / (double)DEVICE_MS);
    if (position.file) {
        (void)fprintf(stderr, ", at %s:%u", symbols_file_name(position.file), position.line);
    }
    (void)fputc('\n', stderr);
    _exit(REFUSED_STATUS);
}

static void pass_on(int number, siginfo_t *information, void *context)
{
    size_t i = 0;
    while (signals[i] != number) {
        i++;
    }
    if (earlier_actions[i].sa_flags & SA_SIGINFO) {
        earlier_actions[i].sa_sigaction(number, information, context);
    } else {
        (void)sigaction(number, &earlier_actions[i], NULL);
        (void)raise(number);
    }
}

static void on_signal(int number, siginfo_t *information, void *context)
{
    void *pc = (void *)((ucontext_t *)context)->uc_mcontext.gregs[REG_RIP];
    if (number == SIGVTALRM) {
        if (current && ++ticks_in_call >= PATIENCE_TICKS) {
            give_up(
                "does not return; time stands still in a device, so wait with device_wake_at(). "
                "It was stopped",
                pc);
        }
    } else if (current) {
        give_up(number == SIGABRT  ? "has aborted"
                : number == SIGFPE ? "has divided by zero"
                                   : "has crashed",
                pc);
    } else {
        pass_on(number, information, context);
    }
}

static void on_exit_of_process(void)
{
    if (current) {
        give_up("has called exit", NULL);
    }
}

/* It counts the process's own time, so a debugger's stop is no hang. A child inherits no timer. */
static void set_timer(void)
{
    struct timeval period = {.tv_usec = has_signals ? TICK_US : 0};
    (void)setitimer(ITIMER_VIRTUAL, &(struct itimerval){period, period}, NULL);
}

static void take_signals(void)
{
    static char stack[1 << 17]; /* for a device that has run out of its own */
    static bool has_registered;
    stack_t present;
    if (sigaltstack(NULL, &present) == 0 && (present.ss_flags & SS_DISABLE)) {
        (void)sigaltstack(&(stack_t){.ss_sp = stack, .ss_size = sizeof stack}, NULL);
    }
    if (!has_registered) {
        has_registered =
            atexit(on_exit_of_process) == 0 && pthread_atfork(NULL, NULL, set_timer) == 0;
    }
    const struct sigaction action = {.sa_sigaction = on_signal,
                                     .sa_flags = SA_SIGINFO | SA_ONSTACK | SA_NODEFER | SA_RESTART};
    for (size_t i = 0; i < COUNT_OF(signals); i++) {
        (void)sigaction(signals[i], &action, &earlier_actions[i]);
    }
    has_signals = true;
    set_timer();
}

/* An engine that has gone has put back the handlers from before it, and ours with them. */
void device_guard_release_signals(void)
{
    if (!has_signals) {
        return;
    }
    has_signals = false;
    set_timer();
    for (size_t i = 0; i < COUNT_OF(signals); i++) {
        struct sigaction present;
        if (sigaction(signals[i], NULL, &present) == 0 && present.sa_sigaction == on_signal) {
            (void)sigaction(signals[i], &earlier_actions[i], NULL);
        }
    }
}

static bool is_nested(const struct guarded_call *call)
{
    const struct guarded_call *outer = call->outer;
    while (outer && outer->guard != call->guard) {
        outer = outer->outer;
    }
    return outer != NULL;
}

/* Between calls the statics lie behind the device's state, and so in every snapshot. */
static char *kept_statics(const struct guarded_call *call)
{
    return (char *)device_state(call->device) + call->guard->real->state_size;
}

static const struct device_type *enter(struct guarded_call *call, struct device *device,
                                       const char *name)
{
    const struct device_guard *guard = (const struct device_guard *)wiring_of(device)->type;
    *call = (struct guarded_call){guard, device, name, current, stdout};
    stdout = stderr;
    if (!has_signals) {
        take_signals();
    }
    if (!is_nested(call)) {
        memcpy(guard->statics, kept_statics(call), guard->static_bytes);
    }
    ticks_in_call = call->outer ? ticks_in_call : 0;
    current = call;
    return guard->real;
}

static unsigned leave(const struct guarded_call *call, unsigned result)
{
    current = call->outer;
    stdout = call->output;
    if (!is_nested(call)) {
        memcpy(kept_statics(call), call->guard->statics, call->guard->static_bytes);
    }
    return result;
}

static void start(struct device *device)
{
    struct guarded_call call = {(const struct device_guard *)wiring_of(device)->type,
                                .device = device};
    memcpy(kept_statics(&call), call.guard->statics, call.guard->static_bytes);
    if (enter(&call, device, "start")->start) {
        call.guard->real->start(device);
    }
    leave(&call, 0);
}

#define NOTIFIES(name, parameters, ...)                                                            \
    static void name parameters                                                                    \
    {                                                                                              \
        struct guarded_call call;                                                                  \
        enter(&call, device, #name)->name(__VA_ARGS__);                                            \
        leave(&call, 0);                                                                           \
    }
#define ASKS(type, name, parameters, ...)                                                          \
    static type name parameters                                                                    \
    {                                                                                              \
        struct guarded_call call;                                                                  \
        return (type)leave(&call, enter(&call, device, #name)->name(__VA_ARGS__));                 \
    }

/* clang-format off */
NOTIFIES(on_timer, (struct device *device), device)
NOTIFIES(on_pin, (struct device *device, unsigned pin, bool level), device, pin, level)
NOTIFIES(on_end, (struct device *device), device)
NOTIFIES(on_select, (struct device *device, bool selected), device, selected)
ASKS(uint16_t, on_spi, (struct device *device, uint16_t frame), device, frame)
ASKS(bool, on_i2c_start, (struct device *device, bool reading), device, reading)
ASKS(bool, on_i2c_write, (struct device *device, uint8_t byte), device, byte)
ASKS(uint8_t, on_i2c_read, (struct device *device), device)
NOTIFIES(on_i2c_stop, (struct device *device), device)
NOTIFIES(on_uart, (struct device *device, uint8_t byte), device, byte)
/* clang-format on */

/* The statics are the writable segment, less the part that is made read-only after loading. */
static int find_segments(struct dl_phdr_info *object, size_t size, void *context)
{
    (void)size;
    struct device_guard *guard = context;
    uintptr_t first = 0;
    uintptr_t end = 0;
    for (int i = 0; i < object->dlpi_phnum; i++) {
        const ElfW(Phdr) *segment = &object->dlpi_phdr[i];
        uintptr_t address = object->dlpi_addr + segment->p_vaddr;
        if (segment->p_type == PT_LOAD && (segment->p_flags & PF_W)) {
            first = first > address ? first : address;
            end = address + segment->p_memsz;
        } else if (segment->p_type == PT_GNU_RELRO) {
            first = address + segment->p_memsz;
        }
    }
    if (strcmp(object->dlpi_name, guard->path) != 0) {
        return 0;
    }
    guard->base = object->dlpi_addr;
    guard->end = end;
    guard->statics = (char *)first;
    guard->static_bytes = end > first && end - first <= MOST_STATIC_BYTES ? end - first : 0;
    return 1;
}

/* To read the table of lines takes more stack than a signal's handler has. */
static void read_lines(struct symbols *symbols)
{
    size_t count = 0;
    const struct symbol *all = symbols ? symbols_all(symbols, &count) : NULL;
    for (size_t i = 0; i < count; i++) {
        (void)symbols_position(symbols, all[i].address, &(struct source_position){0});
    }
}

struct device_guard *device_guard_create(const struct device_type *type, const char *path,
                                         const char *title)
{
    struct device_guard *guard = memory_zeroed(1, sizeof *guard);
    struct error unreadable; /* then a message has no line */
    guard->real = type;
    guard->path = path;
    guard->title = string_copy(title);
    guard->symbols = symbols_open(path, &unreadable);
    read_lines(guard->symbols);
    guard->statics = guard->title; /* for a copy of no bytes */
    (void)dl_iterate_phdr(find_segments, guard);
#define IF_THERE(name) .name = type->name ? (name) : NULL
    guard->proxy = (struct device_type){.state_size = type->state_size + guard->static_bytes,
                                        .start = start,
                                        IF_THERE(on_timer),
                                        IF_THERE(on_pin),
                                        IF_THERE(on_end),
                                        IF_THERE(on_select),
                                        IF_THERE(on_spi),
                                        IF_THERE(on_i2c_start),
                                        IF_THERE(on_i2c_write),
                                        IF_THERE(on_i2c_read),
                                        IF_THERE(on_i2c_stop),
                                        IF_THERE(on_uart)};
    return guard;
}

void device_guard_destroy(struct device_guard *guard)
{
    device_guard_release_signals();
    if (guard->symbols) {
        symbols_close(guard->symbols);
    }
    free(guard->title);
    free(guard);
}

const struct device_type *device_guard_type(const struct device_guard *guard)
{
    return &guard->proxy;
}

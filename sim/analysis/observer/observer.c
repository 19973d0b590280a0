/* The observer's life: what is looked up once for a program, and what each run starts afresh. */
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "sim/analysis/observer/internal.h"
#include "sim/analysis/observer/variables.h"

static bool watch_listed(struct observer *observer, const struct scenario_name *name,
                         struct error *error)
{
    struct observed_variable variable = {0};
    struct error cause;
    if (variables_find(&observer->subject, name->symbol, &variable.place, &cause) ==
        VARIABLE_FOUND) {
        variable.name = string_copy(name->name);
        *ARRAY_PUSH(&observer->variables) = variable;
    } else if (subject_is_foreign(&observer->subject)) {
        string_list_take(&observer->private->unwatched,
                         string_format("\"%s\" is not watched: %s", name->name, cause.message));
    } else {
        return scenario_error(error, &name->place, "%s", cause.message);
    }
    return true;
}

static bool find_names(struct observer *observer, struct error *error)
{
    const struct subject *subject = &observer->subject;
    for (size_t i = 0; i < subject->scenario->names.count; i++) {
        const struct scenario_name *name = &subject->scenario->names.items[i];
        const struct symbol *symbol = symbols_find(subject->symbols, name->symbol);
        if (name->kind == SCENARIO_VARIABLE) {
            if (!watch_listed(observer, name, error)) {
                return false;
            }
        } else if (symbol) {
            *ARRAY_PUSH(&observer->private->named) = (struct named_object){
                name->kind, symbol->address, symbol->size, symbols_type(subject->symbols, symbol)};
        }
    }
    return true;
}

static void ignore_notice(void *context, const struct notice *notice)
{
    (void)context;
    (void)notice;
}

void notify(struct observer *observer, struct notice notice)
{
    observer->listener(observer->listener_context, &notice);
}

void observer_unchecked(struct observer *observer, const char *format, ...)
{
    char sentence[512];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(sentence, sizeof sentence, format, arguments);
    va_end(arguments);
    if (!string_list_has(&observer->unchecked, sentence)) {
        string_list_add(&observer->unchecked, sentence);
    }
}

struct observer *observer_create(const struct subject *subject, struct error *error)
{
    struct observer *observer = memory_zeroed(1, sizeof *observer);
    observer->private = memory_zeroed(1, sizeof *observer->private);
    observer->subject = *subject;
    observer->listener = ignore_notice;
    observer->uart_limit = REPORTED_UART_BYTES;
    if (!find_names(observer, error)) {
        observer_destroy(observer);
        return NULL;
    }
    kernel_layout_read(&observer->layout, subject);
    calls_create(observer);
    return observer;
}

void observer_destroy(struct observer *observer)
{
    free(observer->private->named.items);
    free(observer->private->probes.items);
    free(observer->private->views.items);
    string_list_free(&observer->private->unwatched);
    free(observer->private);
    string_list_free(&observer->unchecked);
    text_free(&observer->uart);
    for (size_t i = 0; i < observer->variables.count; i++) {
        free(observer->variables.items[i].name);
    }
    free(observer->variables.items);
    free(observer);
}

void observer_watch(struct observer *observer, const char *name, size_t length)
{
    struct observed_variable variable = {.name = string_copy_n(name, length)};
    struct error ignored;
    bool is_new = variables_find(&observer->subject, variable.name, &variable.place, &ignored) ==
                  VARIABLE_FOUND;
    for (size_t i = 0; is_new && i < observer->variables.count; i++) {
        is_new = strcmp(observer->variables.items[i].name, variable.name) != 0;
    }
    if (is_new) {
        *ARRAY_PUSH(&observer->variables) = variable;
    } else {
        free(variable.name);
    }
}

/* What the scenario names is reported in its order, and even if the run never touches it. */
static void declare(struct observer *observer, const struct named_object *named)
{
    switch (named->kind) {
    case SCENARIO_THREAD:
        threads_declare(observer, named->address);
        break;
    case SCENARIO_PERIODIC:
        calls_add_task(observer, named->address);
        break;
    case SCENARIO_SEMAPHORE:
        waits_declare(observer, SYNC_SEMAPHORE, named->address, named->size);
        break;
    case SCENARIO_MUTEX:
        waits_declare(observer, SYNC_MUTEX, named->address, named->size);
        break;
    case SCENARIO_FIFO:
        channels_declare(observer, CHANNEL_FIFO, named->address, named->type);
        break;
    case SCENARIO_MAILBOX:
        channels_declare(observer, CHANNEL_MAILBOX, named->address, named->type);
        break;
    default:
        break;
    }
}

void observer_start(struct observer *observer, struct trace *trace)
{
    memset(&observer->run, 0, sizeof observer->run);
    observer->run.trace = trace;
    observer->uart.length = 0;
    string_list_free(&observer->unchecked);
    string_list_extend(&observer->unchecked, &observer->subject.unchecked);
    string_list_extend(&observer->unchecked, &observer->private->unwatched);
    words_start(observer);
    threads_start(observer);
    flow_start(observer);
    calls_start(observer);
    waits_start(observer);
    signals_start(observer);
    if (trace) {
        lanes_start(observer);
    }
    for (size_t i = 0; i < observer->private->named.count; i++) {
        declare(observer, &observer->private->named.items[i]);
    }
}

void observer_finish(struct observer *observer)
{
    const struct board *board = observer->subject.cpu->board;
    observer->run.end = board_time(board);
    observer->run.end_cycle = board->cycle;
    flow_finish(observer);
    waits_finish(observer);
    signals_finish(observer);
}

char *observer_context_name(const struct observer *observer)
{
    if (observer->run.depth == 0) {
        return observer_thread_name(observer, observer->run.thread);
    }
    const struct observed_frame *frame = &observer->frames[observer->run.depth - 1];
    for (unsigned i = frame->calls.depth; i-- > 0;) {
        const struct observer_probe *probe =
            &observer->private->probes.items[frame->calls.stack[i].probe];
        if (probe->role == ROLE_TASK) {
            return subject_name(&observer->subject, probe->address, 0);
        }
    }
    return string_copy(board_exception_name(frame->exception));
}

/* The observer's life: what is looked up once for a program, and what each run starts afresh. */
#include <stdlib.h>
#include <string.h>

#include "sim/analysis/observer/internal.h"
#include "sim/analysis/observer/variables.h"

void observer_tell(const struct observer *observer, const struct kernel_event *event)
{
    observation_tell(&observer->observation, event);
}

static bool add_watched(struct observer *observer, const struct scenario_name *name,
                        struct error *error)
{
    struct observation *observation = &observer->observation;
    struct observed_variable variable = {0};
    struct error cause;
    if (variables_find(&observation->subject, name->symbol, &variable.place, &cause) ==
        VARIABLE_FOUND) {
        variable.name = string_copy(name->name);
        *ARRAY_PUSH(&observation->variables) = variable;
    } else if (subject_is_foreign(&observation->subject)) {
        string_list_take(&observer->unwatched,
                         string_format("\"%s\" is not watched: %s", name->name, cause.message));
    } else {
        return scenario_error(error, &name->place, "%s", cause.message);
    }
    return true;
}

static bool find_names(struct observer *observer, struct error *error)
{
    const struct subject *subject = &observer->observation.subject;
    for (size_t i = 0; i < subject->scenario->names.count; i++) {
        const struct scenario_name *name = &subject->scenario->names.items[i];
        const struct symbol *symbol = symbols_find(subject->symbols, name->symbol);
        if (name->kind == SCENARIO_VARIABLE) {
            if (!add_watched(observer, name, error)) {
                return false;
            }
        } else if (symbol) {
            *ARRAY_PUSH(&observer->named) = (struct named_object){
                name->kind, symbol->address, symbol->size, symbols_type(subject->symbols, symbol)};
        }
    }
    return true;
}

struct observer *observer_create(const struct subject *subject, struct error *error)
{
    struct observer *observer = memory_zeroed(1, sizeof *observer);
    observer->observation.subject = *subject;
    observer->uart_limit = REPORTED_UART_BYTES;
    if (!find_names(observer, error) || !kernel_read(&observer->described, subject, error)) {
        observer_destroy(observer);
        return NULL;
    }
    observer->observation.kernel = observer->described;
    const struct kernel_reader *reader = observer->described.description->reader;
    observer->observation.reader = reader ? reader->create(&observer->observation) : NULL;
    return observer;
}

void observer_destroy(struct observer *observer)
{
    struct observation *observation = &observer->observation;
    if (observer->observation.reader) {
        observer->described.description->reader->destroy(observer->observation.reader);
    }
    for (size_t i = 0; i < observation->variables.count; i++) {
        free(observation->variables.items[i].name);
    }
    free(observation->variables.items);
    string_list_free(&observation->unchecked);
    text_free(&observation->uart);
    string_list_free(&observer->unwatched);
    free(observer->named.items);
    kernel_free(&observer->described);
    free(observer);
}

struct observation *observer_observation(struct observer *observer)
{
    return &observer->observation;
}

void observer_add_variable(struct observer *observer, const char *name, size_t length)
{
    struct observation *observation = &observer->observation;
    struct observed_variable variable = {.name = string_copy_n(name, length)};
    struct error ignored;
    bool is_new = variables_find(&observation->subject, variable.name, &variable.place, &ignored) ==
                  VARIABLE_FOUND;
    for (size_t i = 0; is_new && i < observation->variables.count; i++) {
        is_new = strcmp(observation->variables.items[i].name, variable.name) != 0;
    }
    if (is_new) {
        *ARRAY_PUSH(&observation->variables) = variable;
    } else {
        free(variable.name);
    }
}

void observer_keep_uart(struct observer *observer)
{
    observer->uart_limit = CHECKED_UART_BYTES;
}

void observer_reset(struct observer *observer)
{
    observer->observation.kernel = observer->described;
    observation_reset(&observer->observation);
    string_list_extend(&observer->observation.unchecked, &observer->unwatched);
    words_reset(observer);
    threads_reset(observer);
    tcb_reset(observer);
    flow_reset(observer);
    calls_reset(observer);
    waits_reset(observer);
    signals_reset(observer);
    if (observer->observation.reader) {
        observer->described.description->reader->start(observer->observation.reader);
    }
}

/* What the scenario names is reported in its order, and even if the run never touches it. */
static void declare(struct observer *observer, const struct named_object *named)
{
    switch (named->kind) {
    case SCENARIO_THREAD:
        APPLY(observer, KERNEL_DECLARED,
              .thread = observation_add_thread(&observer->observation, named->address));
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

void observer_start(struct observer *observer)
{
    signals_start(observer);
    for (size_t i = 0; i < observer->named.count; i++) {
        declare(observer, &observer->named.items[i]);
    }
}

void observer_finish(struct observer *observer)
{
    const struct board *board = observer->observation.subject.cpu->board;
    if (observer->observation.reader) {
        observer->described.description->reader->finish(observer->observation.reader);
    }
    observer->observation.run.end_cycle = board->cycle;
    observation_finish(&observer->observation, board_time(board));
    flow_finish(observer);
    signals_finish(observer);
    tcb_finish(observer);
}

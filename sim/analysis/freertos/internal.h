/* The reader's working state.
 *
 * A task's state is the list that it is in, and a queue's traffic is the changes of its count. The
 * reader watches those words, so it does not matter what the compiler has inlined. Calls tell only
 * what memory cannot: where a new object is, and why a task that is in no object's list waits. */
#ifndef SIM_ANALYSIS_FREERTOS_INTERNAL_H
#define SIM_ANALYSIS_FREERTOS_INTERNAL_H

#include "sim/analysis/freertos/freertos.h"

#define FREERTOS_RAM_START   0x20000000U
#define FREERTOS_RAM_BYTES   0x8000U
#define FREERTOS_MAX_OBJECTS 512U

/* Offsets in the kernel's structs, and addresses of its variables; 0 for one that it lacks. */
struct freertos_layout {
    uint32_t item_next, item_owner, item_list, item_value;
    uint32_t list_bytes, list_count, list_end;
    uint32_t state_item, event_item, priority, stack, name, name_bytes, notify_state;
    uint32_t senders, receivers, count, length, item_bytes; /* of a queue */

    uint32_t ready_lists, priorities, pending_ready, suspended, terminated;
    uint32_t task_count, tick_count, suspensions, timer_task;
    const struct symbol *registry, *heap;
    uint32_t heap_free, heap_next;
};

/* The calls that one task or handler is in. */
struct freertos_calls {
    unsigned depth;
    const struct kernel_function *outer;
    uint32_t outer_args[4];
    uint32_t timer_callback; /* the fifth argument of xTimerCreate */
};

struct freertos_task {
    struct freertos_calls calls;
    bool is_followed;
    uint32_t list;                      /* that its state item was last seen in */
    struct observed_sync *notification; /* null until it is first used */
};

enum freertos_object_kind {
    OBJECT_QUEUE,
    OBJECT_SEMAPHORE,
    OBJECT_MUTEX,
    OBJECT_EVENTS,
    OBJECT_STREAM
};

struct freertos_object {
    enum freertos_object_kind kind;
    uint32_t address;
    uint32_t length, count; /* of a queue, as last seen */
    bool is_deleted;
    const struct observed_thread *creator;
    struct observed_sync *sync;       /* null until it is first used, when it has its handle */
    struct observed_channel *channel; /* of OBJECT_QUEUE */
};

/* What a watched word is. `index` is of a thread, an object or a timer. */
struct freertos_watch {
    enum {
        WATCH_NONE,
        WATCH_TASK_COUNT,
        WATCH_READY_LIST,
        WATCH_TASK_LIST,
        WATCH_PRIORITY,
        WATCH_COUNT,
        WATCH_CALLBACK,
    } kind : 4;
    unsigned index : 12;
};

struct freertos {
    struct observation *observation;
    struct freertos_layout layout;

    struct freertos_facts facts; /* this and all below start each run as zeros */
    bool expects_task;           /* one is being created, and is not yet in a list */
    uint32_t task_count;
    uint32_t ticks;     /* the count, as last seen */
    uint64_t looked_at; /* for that */
    struct observed_sync *suspension;
    struct freertos_task tasks[MAX_THREADS]; /* by the index of their threads */
    struct freertos_calls handler_calls[MAX_NESTING];
    unsigned object_count;
    struct freertos_object objects[FREERTOS_MAX_OBJECTS];
    struct freertos_watch watches[FREERTOS_RAM_BYTES / 4];
};

#define FREERTOS_APPLY(reader, event_kind, ...)                                                    \
    observation_apply(                                                                             \
        (reader)->observation,                                                                     \
        &(struct kernel_event){.kind = (event_kind),                                               \
                               .time = board_time((reader)->observation->subject.cpu->board),      \
                               __VA_ARGS__})

static inline uint32_t freertos_word(const struct freertos *reader, uint32_t address)
{
    return (uint32_t)subject_read(&reader->observation->subject, address, sizeof(uint32_t));
}

static inline bool freertos_in_ram(uint32_t address)
{
    return address - FREERTOS_RAM_START < FREERTOS_RAM_BYTES && address % 4 == 0;
}

/* The running task, or main; null in a handler. */
static inline struct observed_thread *freertos_actor(const struct freertos *reader)
{
    return reader->observation->run.frame ? NULL : reader->observation->run.thread;
}

static inline struct freertos_task *freertos_task_of(struct freertos *reader,
                                                     const struct observed_thread *thread)
{
    return &reader->tasks[observation_thread_index(reader->observation, thread)];
}

/* layout.c */
void freertos_read_layout(struct freertos_layout *layout, struct symbols *symbols);

/* reader.c */
extern const struct kernel_reader freertos_reader;
void freertos_watch(struct freertos *reader, uint32_t address, struct freertos_watch watch);
struct freertos_calls *freertos_running_calls(struct freertos *reader);
uint32_t freertos_function_at(const struct freertos *reader, uint32_t pointer); /* or 0 */

/* tasks.c */
void freertos_find_new_tasks(struct freertos *reader);
void freertos_read_state(struct freertos *reader, struct observed_thread *thread, uint32_t pc);
void freertos_end_task(struct freertos *reader, struct observed_thread *thread);
void freertos_read_priority(struct freertos *reader, struct observed_thread *thread);
void freertos_begin_wait(struct freertos *reader, struct observed_thread *thread,
                         struct observed_sync *sync);
void freertos_end_wait(struct freertos *reader, struct observed_thread *thread, bool has_got_it);
struct observed_sync *freertos_notification(struct freertos *reader,
                                            struct observed_thread *thread);
struct observed_thread *freertos_thread_at(const struct freertos *reader, uint32_t tcb);

/* objects.c */
struct freertos_object *freertos_object_at(struct freertos *reader, uint32_t address);
struct freertos_object *freertos_add_queue(struct freertos *reader, uint32_t address);
struct freertos_object *freertos_add_object(struct freertos *reader, uint32_t address,
                                            enum freertos_object_kind kind);
struct freertos_object *freertos_owner_of_list(struct freertos *reader, uint32_t list);
struct observed_sync *freertos_sync_of(struct freertos *reader, struct freertos_object *object);
void freertos_count_written(struct freertos *reader, struct freertos_object *object, uint32_t pc);
void freertos_add_timer(struct freertos *reader, uint32_t address, uint32_t name,
                        uint32_t callback);

/* names.c */
uint32_t freertos_find_handle(const struct freertos *reader, uint32_t object);
void freertos_name_object(const struct freertos *reader, const struct freertos_object *object,
                          char name[NAME_BYTES]);
void freertos_read_name(const struct freertos *reader, uint32_t address, size_t room,
                        char name[NAME_BYTES]);

#endif

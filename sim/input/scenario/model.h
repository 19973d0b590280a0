/* The program that a scenario describes, between reading it and writing it out as C.
 *
 *     JSON -> objects_read, routines_read, objects_suit_handlers -> identifiers_assign
 *          -> plan_kernel, plan_timers, plan_memory -> generate_program
 *
 * Everything here lives as long as the JSON tree, and points back into it for messages. */
#ifndef SIM_INPUT_SCENARIO_MODEL_H
#define SIM_INPUT_SCENARIO_MODEL_H

#include "sim/input/scenario/json.h"

#define DEFAULT_STACK_BYTES 512U
#define MIN_STACK_BYTES     128U
#define LOWEST_IRQ_PRIORITY 6 /* 7 is the thread switch's */

/* One implementation of a semaphore, mutex, FIFO or mailbox, in the kernel's words. */
struct model_variant {
    const char *type;
    const char *initialiser; /* a macro, or null for a plain value */
    const char *give, *take;
    bool take_polls; /* it returns -1 when there is nothing, and does not wait */
    bool overwrites; /* giving may replace an item that nobody has taken */
};

struct model_steps {
    struct model_step *items;
    size_t count, capacity;
};

enum model_trigger {
    TRIGGER_NONE,          /* a thread */
    TRIGGER_ANY_TIMER,     /* until plan_timers has chosen */
    TRIGGER_PERIODIC_TASK, /* BSP_PeriodicTask_Init, InitB or InitC, by `unit` */
    TRIGGER_TIMER,         /* the timer `unit`, with a handler of its own */
    TRIGGER_TICK,
    TRIGGER_EDGE, /* on the pin `unit` */
};

/* A thread, or a task that a handler runs. */
struct model_routine {
    struct model_steps once, loop; /* a task has only `once` */
    unsigned priority;

    unsigned copies;
    const char **names;   /* of each copy: worker0, worker1... */
    const char **entries; /* the C function of each copy */
    uint32_t stack_bytes; /* 0 until plan_memory has chosen */
    bool starts;          /* at launch */
    unsigned spawn_room;  /* if it does not: its `max_alive` */

    /* A periodic thread has `period_cycles` too. */
    uint64_t deadline_cycles, offset_cycles;
    const char **periods; /* the struct os_period of each copy */

    enum model_trigger trigger;
    unsigned unit;
    unsigned edge; /* falling, rising, both */
    uint64_t period_cycles;
    bool can_stop; /* a step stops its timer */
};

/* How many threads of one copy may be alive at once. */
static inline unsigned routine_instances(const struct model_routine *routine)
{
    return routine->starts ? 1 : routine->spawn_room;
}

/* What follows BSP_PeriodicTask_Init and BSP_PeriodicTask_Stop. */
static inline const char *periodic_task_letter(const struct model_routine *task)
{
    return task->unit == 0 ? "" : task->unit == 1 ? "B" : "C";
}

/* The routines on one side of a FIFO or mailbox, with each copy counted. */
struct model_side {
    unsigned count;
    const struct model_entity *last;
    bool has_handler;
};

/* Whatever has a name. */
struct model_entity {
    enum scenario_name_kind kind;
    const char *name;
    const char *symbol;
    const cJSON *source;
    size_t index; /* in the model's list */

    const struct model_variant *variant;
    const char *variant_name;
    int32_t amount;  /* a semaphore's first value, a FIFO's size */
    bool is_written; /* a variable that a step sets, other than by taking from it in `await` */
    bool is_signed;  /* a variable that steps may take below zero */

    bool numbered_items; /* `put` numbers the items and `get` checks them */
    struct model_side producers, consumers;
    const struct model_entity *into; /* the variable that keeps the last item taken, or null */
    const char *put_function, *get_function, *sent, *seen;

    struct model_routine routine;
};

enum model_step_kind {
    STEP_WORK,
    STEP_TOGGLE,
    STEP_SET,
    STEP_CLEAR,
    STEP_COUNT,
    STEP_DECREMENT,
    STEP_WAIT,
    STEP_SIGNAL,
    STEP_RENDEZVOUS,
    STEP_SLEEP,
    STEP_PUT,
    STEP_GET,
    STEP_SEND,
    STEP_RECEIVE,
    STEP_LOCK,
    STEP_UNLOCK,
    STEP_AWAIT,
    STEP_PRINT,
    STEP_REPEAT,
    STEP_CRITICAL,
    STEP_CALL,
    STEP_SPAWN,
    STEP_STOP,
    STEP_TIMESTAMP,
    STEP_ASSERT,
    STEP_SUSPEND,
    STEP_KILL,
    STEP_NOTIFY,
    STEP_ECHO,
};

struct model_step {
    enum model_step_kind kind;
    const cJSON *source;
    const struct model_entity *entity, *other;
    uint64_t amount;  /* cycles, milliseconds, passes, a profile pin or a producer's number */
    const char *text; /* to print, or an LED's colour */
    int64_t min, max;
    struct model_steps body;
};

struct model_slot {
    const char *entry;
    uint32_t duration_us;
};

struct model_sampler {
    const struct model_entity *fifo; /* null if there is no `adc` block */
    unsigned channel, hertz, priority;
};

struct model {
    struct json *json;
    struct scenario *scenario;
    ARRAY(struct model_entity *) entities;
    struct model_steps setup;
    unsigned step_count;
    bool uses[STEP_ECHO + 1];
    bool uses_profile_pins, uses_leds;
    bool has_main;

    uint32_t slice_cycles, first_tick;
    ARRAY(struct model_slot) slots;
    const char *background;
    struct model_sampler adc;
    unsigned thread_room, stack_room, event_room;
    unsigned spare_room; /* for threads and event threads that the sources add */
};

#define EACH_ENTITY(model, item, wanted)                                                           \
    for (struct model_entity * (item) = model_next(model, wanted, NULL); (item);                   \
         (item) = model_next(model, wanted, item))

/* names.c */
struct model_entity *model_next(const struct model *model, enum scenario_name_kind kind,
                                const struct model_entity *after);
struct model_entity *model_find(const struct model *model, enum scenario_name_kind kind,
                                const char *name);

/* `name` is a key or a string in the tree. Both return null after a failure. A reference to a
 * variable or a function declares it. */
struct model_entity *model_declare(struct model *model, enum scenario_name_kind kind,
                                   const char *name, const cJSON *source);
void model_check_variables(struct model *model);
struct model_entity *model_refer(struct model *model, enum scenario_name_kind kind,
                                 const cJSON *name);

/* identifiers.c */
void identifiers_assign(struct model *model);
void identifiers_publish(struct model *model); /* as the scenario's `names`, with `watch` */

/* A name for a local variable: `word`, unless that would hide something of the scenario's. */
const char *identifiers_local(const struct model *model, const char *word);

/* objects.c, routines.c, steps.c. `owner` is null for the steps of `setup`. */
void objects_read(struct model *model);
void routines_read(struct model *model);
void objects_suit_handlers(struct model *model);
void steps_read(struct model *model, const struct model_entity *owner, const cJSON *array,
                struct model_steps *steps);

/* plan_kernel.c, plan_resources.c */
void plan_kernel(struct model *model);
void plan_timers(struct model *model);
void plan_memory(struct model *model);

#endif

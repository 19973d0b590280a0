/* A description, applied to one program: its names turned into addresses, members and types. */
#ifndef SIM_ANALYSIS_KERNELS_KERNEL_H
#define SIM_ANALYSIS_KERNELS_KERNEL_H

#include "sim/analysis/kernels/description.h"
#include "sim/analysis/observer/subject.h"

struct extent {
    uint32_t address, size;
};

/* How a FIFO's or mailbox's function is called, from its debug information. */
struct channel_form {
    uint32_t put;             /* the address of the channel's put function */
    const struct type *owner; /* the struct that the first argument points to, or null */
    uint32_t item_size;       /* 0 unless items are plain numbers */
    bool is_signed;
    bool has_status; /* its result says whether it succeeded */
    bool gets_by_pointer;
};

/* A function of the program that has a role. */
struct kernel_function {
    const struct symbol *symbol;
    struct kernel_call call;
    bool is_kernel;        /* time in it is the kernel's */
    bool is_ours;          /* it is ticklab's own kernel's */
    bool is_guessed;       /* its role comes from its name alone, and not from a description */
    uint32_t object_size;  /* of the semaphore or mutex that it takes a pointer to */
    uint32_t value_offset; /* of a semaphore's value in that */
    const struct type *value_type; /* may be null */
    struct channel_form form;
};

struct kernel {
    const struct kernel_description *description;
    bool is_ours, is_guessed;
    ARRAY(struct kernel_function) functions; /* by rising address */

    /* The observer may fill in the next three as a run shows them. */
    const struct symbol *running; /* points to the running thread's TCB; may be null */
    const struct type *tcb;
    const struct type_member *fields[TCB_FIELD_COUNT];

    const struct symbol *tcbs;     /* the array of TCBs, if it is known before the launch */
    const struct type *value_type; /* the widest of any semaphore's value; null for a word */
    const struct type_member *mutex_wakeups;
    bool by_priority, higher_is_urgent;
    bool has_scheduler; /* a function that SysTick's handler calls, even if it keeps the thread */
    uint32_t idle_entry;
    uint32_t main_stack_bytes; /* 0 if unknown */
    struct extent maskers[2];  /* DisableInterrupts and StartCritical */
    bool is_kernel_timer[HW_EXCEPTION_COUNT];
};

/* Recognises the program's kernel. Fails only if the scenario's `describe` does not fit it. */
bool kernel_read(struct kernel *kernel, const struct subject *subject, struct error *error);
void kernel_free(struct kernel *kernel);

/* The function with a role that starts at `address`, or null. */
const struct kernel_function *kernel_function_at(const struct kernel *kernel, uint32_t address);

/* The word for a role in a scenario's `describe`, or null if it has none. */
const char *kernel_role_word(const struct kernel_call *call);

/* Takes `pointer` for the variable that points to the running thread's TCB. */
void kernel_set_running(struct kernel *kernel, const struct subject *subject,
                        const struct symbol *pointer);

/* A member of the struct at `address`; 0 if either is null. */
uint32_t kernel_peek(const struct subject *subject, uint32_t address,
                     const struct type_member *member);

/* functions.c, for kernel_read() */
bool kernel_find_functions(struct kernel *kernel, const struct subject *subject,
                           struct error *error);

/* channel_forms.c: false if the function's parameters fit no form of a put or get. */
bool channel_form_read(const struct subject *subject, struct kernel_function *function);

/* Gives a function such as RxFifo_Put the role that its name suggests. */
bool channel_form_guess(const struct subject *subject, struct kernel_function *function);

#endif

/* Where a kernel keeps what it knows about its threads, as far as its debug information tells.
 *
 * The course fixes only `RunPt` and the saved stack pointer. The other members are recognised by
 * their names, and whatever needs one that is missing makes do with the calls that it sees. */
#ifndef SIM_ANALYSIS_OBSERVER_KERNEL_LAYOUT_H
#define SIM_ANALYSIS_OBSERVER_KERNEL_LAYOUT_H

#include "sim/analysis/observer/subject.h"

struct extent {
    uint32_t address, size;
};

struct kernel_layout {
    uint32_t run_pointer;      /* the address of RunPt, or 0 */
    uint32_t tcb_size;         /* 0 if unknown */
    const struct symbol *tcbs; /* the array of them, if it is known before the launch */
    const struct type_member *blocked, *sleep, *priority, *task, *stack_bytes;
    const struct type_member *mutex_wakeups;

    uint32_t main_stack_bytes; /* 0 if unknown */

    bool is_ours;
    bool has_scheduler; /* a function of that name, which SysTick's handler calls */
    bool by_priority;
    uint32_t idle_entry;
    struct extent maskers[2]; /* DisableInterrupts and StartCritical */
    bool is_kernel_timer[HW_EXCEPTION_COUNT];
};

void kernel_layout_read(struct kernel_layout *layout, const struct subject *subject);

/* 0 if `member` is null or there is no TCB. */
uint32_t kernel_layout_peek(const struct subject *subject, uint32_t tcb,
                            const struct type_member *member);

#endif

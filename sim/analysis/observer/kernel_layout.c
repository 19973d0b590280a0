/* Reads a kernel's layout from its symbols, once for a program. */
#include "sim/analysis/observer/kernel_layout.h"

#include <string.h>

#define SRAM_START 0x20000000U

/* Students write `blocked`, `Blocked`, `blockPt` and `sleepTime`. */
static const struct type_member *member_like(const struct type *tcb, const char *stem)
{
    for (uint32_t i = 0; i < tcb->count; i++) {
        const struct type_member *member = &tcb->members[i];
        enum type_kind kind = member->type->kind;
        if (strcasestr(member->name, stem) &&
            (kind == TYPE_SIGNED || kind == TYPE_UNSIGNED || kind == TYPE_POINTER)) {
            return member;
        }
    }
    return NULL;
}

static void read_tcb(struct kernel_layout *layout, const struct type *pointer)
{
    const struct type *tcb = pointer && pointer->kind == TYPE_POINTER ? pointer->element : NULL;
    if (!tcb || tcb->kind != TYPE_STRUCT) {
        return;
    }
    layout->tcb_size = tcb->size;
    layout->blocked = member_like(tcb, "block");
    layout->priority = member_like(tcb, "prio");
    if (!layout->priority) {
        const struct type_member *pri = member_like(tcb, "pri");
        layout->priority = pri && strlen(pri->name) == strlen("pri") ? pri : NULL;
    }
    layout->task = type_member(tcb, "task");
    layout->stack_bytes = type_member(tcb, "stack_bytes");
    /* Our own sleepers are blocked as well, and their `sleep` may be a time of day. */
    layout->sleep = layout->is_ours ? NULL : member_like(tcb, "sleep");
}

static void mark_kernel_timer(struct kernel_layout *layout, const struct subject *subject,
                              const char *starter, const char *timer)
{
    if (!symbols_find(subject->symbols, starter)) {
        return;
    }
    for (unsigned exception = HW_IRQ0; exception < HW_EXCEPTION_COUNT; exception++) {
        if (strcmp(board_exception_name(exception), timer) == 0) {
            layout->is_kernel_timer[exception] = true;
        }
    }
}

static struct extent extent_of(const struct subject *subject, const char *name)
{
    const struct symbol *symbol = symbols_find(subject->symbols, name);
    return symbol ? (struct extent){symbol->address, symbol->size} : (struct extent){0};
}

/* Main's stack is the array that holds its top, or else all the RAM above the last variable. */
static uint32_t read_main_stack_bytes(const struct subject *subject)
{
    struct error ignored;
    struct symbols *image =
        subject->image_path ? symbols_open(subject->image_path, &ignored) : NULL;
    if (!image) {
        return 0;
    }
    size_t count;
    const struct symbol *all = symbols_all(image, &count);
    uint32_t top = subject->initial_sp;
    uint32_t bottom = SRAM_START;
    for (size_t i = 0; i < count && all[i].address < top; i++) {
        uint32_t end = all[i].address + all[i].size;
        uint32_t edge = end >= top ? all[i].address : end;
        bottom = all[i].size > 0 && edge > bottom ? edge : bottom;
    }
    symbols_close(image);
    return top > bottom ? top - bottom : 0;
}

void kernel_layout_read(struct kernel_layout *layout, const struct subject *subject)
{
    const struct symbol *run_pointer = symbols_find(subject->symbols, "RunPt");
    const struct symbol *scheduler = symbols_find(subject->symbols, "Scheduler");
    const struct symbol *idle = symbols_find(subject->symbols, "OS_Idle");
    *layout = (struct kernel_layout){
        .run_pointer = run_pointer ? run_pointer->address : 0,
        .tcbs = symbols_find(subject->symbols, "OS_Threads"),
        .main_stack_bytes = read_main_stack_bytes(subject),
        .has_scheduler = scheduler != NULL,
        .idle_entry = idle ? idle->address : 0,
        .maskers = {extent_of(subject, "DisableInterrupts"), extent_of(subject, "StartCritical")},
    };
    layout->is_ours = layout->tcbs && symbols_find(subject->symbols, "Kernel_Idle");
    if (run_pointer) {
        read_tcb(layout, symbols_type(subject->symbols, run_pointer));
    }
    const struct type *acquire =
        symbols_type(subject->symbols, symbols_find(subject->symbols, "OS_Mutex_Acquire"));
    if (acquire && acquire->count > 0) {
        layout->mutex_wakeups = type_member(acquire->members[0].type->element, "wakeups");
    }
    /* Our TCB has a priority under every scheduler, so there the scheduler's file tells. */
    struct source_position position;
    layout->by_priority = layout->priority != NULL;
    if (layout->is_ours && scheduler &&
        symbols_position(subject->symbols, scheduler->address, &position)) {
        layout->by_priority = strstr(symbols_file_name(position.file), "priority") != NULL;
    }
    mark_kernel_timer(layout, subject, "BSP_Tick_Start", "WideTimer2A");
    mark_kernel_timer(layout, subject, "BSP_SlotTimer_Start", "WideTimer1A");
}

uint32_t kernel_layout_peek(const struct subject *subject, uint32_t tcb,
                            const struct type_member *member)
{
    return member && tcb ? (uint32_t)subject_read(subject, tcb + member->offset, member->type->size)
                         : 0;
}

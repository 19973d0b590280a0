/* Where FreeRTOS keeps things. The debug information says, if there is any. Without it, the usual
 * configuration has had the same offsets since version 7. */
#include "sim/analysis/freertos/internal.h"

static uint32_t address_of(struct symbols *symbols, const char *name)
{
    const struct symbol *symbol = symbols_find(symbols, name);
    return symbol ? symbol->address : 0;
}

/* Sets `offset` if the struct has the member, under either name, and returns the member's type. */
static const struct type *take_member(const struct type *type, const char *name,
                                      const char *old_name, uint32_t *offset)
{
    const struct type_member *member = type_member(type, name);
    member = member || !old_name ? member : type_member(type, old_name);
    *offset = member ? member->offset : *offset;
    return member ? member->type : NULL;
}

static const struct type *element_of(struct symbols *symbols, const char *variable)
{
    const struct type *type = symbols_type(symbols, symbols_find(symbols, variable));
    return type ? type->element : NULL;
}

static void read_structs(struct freertos_layout *layout, struct symbols *symbols)
{
    const struct type *tcb = element_of(symbols, "pxCurrentTCB");
    const struct type *item =
        take_member(tcb, "xStateListItem", "xGenericListItem", &layout->state_item);
    take_member(tcb, "xEventListItem", NULL, &layout->event_item);
    take_member(tcb, "uxPriority", NULL, &layout->priority);
    take_member(tcb, "pxStack", NULL, &layout->stack);
    take_member(tcb, "ucNotifyState", "eNotifyState", &layout->notify_state);
    const struct type *name = take_member(tcb, "pcTaskName", NULL, &layout->name);
    layout->name_bytes = name ? name->size : layout->name_bytes;

    take_member(item, "xItemValue", NULL, &layout->item_value);
    take_member(item, "pxNext", NULL, &layout->item_next);
    take_member(item, "pvOwner", NULL, &layout->item_owner);
    take_member(item, "pxContainer", "pvContainer", &layout->item_list);

    const struct type *list = element_of(symbols, "pxReadyTasksLists");
    const struct symbol *sample = symbols_find(symbols, "xPendingReadyList");
    take_member(list, "uxNumberOfItems", NULL, &layout->list_count);
    take_member(list, "xListEnd", NULL, &layout->list_end);
    if (list && list->size > 0) {
        layout->list_bytes = list->size;
    } else if (sample && sample->size > 0) {
        layout->list_bytes = sample->size;
    }
}

void freertos_read_layout(struct freertos_layout *layout, struct symbols *symbols)
{
    const struct symbol *ready = symbols_find(symbols, "pxReadyTasksLists");
    *layout = (struct freertos_layout){
        .item_next = 4,
        .item_owner = 12,
        .item_list = 16,
        .list_bytes = 20,
        .list_end = 8,
        .state_item = 4,
        .event_item = 24,
        .priority = 44,
        .stack = 48,
        .name = 52,
        .name_bytes = NAME_BYTES, /* the kernel ends a name with a zero */
        .senders = 16,
        .ready_lists = ready->address,
        .pending_ready = address_of(symbols, "xPendingReadyList"),
        .suspended = address_of(symbols, "xSuspendedTaskList"),
        .terminated = address_of(symbols, "xTasksWaitingTermination"),
        .task_count = address_of(symbols, "uxCurrentNumberOfTasks"),
        .tick_count = address_of(symbols, "xTickCount"),
        .suspensions = address_of(symbols, "uxSchedulerSuspended"),
        .timer_task = address_of(symbols, "prvTimerTask"),
        .registry = symbols_find(symbols, "xQueueRegistry"),
        .heap = symbols_find(symbols, "ucHeap"),
        .heap_free = address_of(symbols, "xFreeBytesRemaining"),
        .heap_next = address_of(symbols, "xNextFreeByte"),
    };
    read_structs(layout, symbols);
    layout->priorities = ready->size < FREERTOS_RAM_BYTES ? ready->size / layout->list_bytes : 0;
    layout->receivers = layout->senders + layout->list_bytes;
    layout->count = layout->receivers + layout->list_bytes;
    layout->length = layout->count + 4;
    layout->item_bytes = layout->length + 4;
}

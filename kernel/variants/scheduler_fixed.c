/* Fixed: a cyclic table says who runs when.
 *
 * The timer is always told one slot ahead, and reloads by itself, so the handler's latency adds no
 * drift, unless it outlasts a whole slot. Any switch within a slot means that its thread has
 * finished. */
#include "../kernel.h"

static const struct os_slot *Current;
static bool SlotIsNew;

static const struct os_slot *After(const struct os_slot *slot)
{
    return slot == Kernel_Schedule.last ? Kernel_Schedule.first : slot + 1;
}

static void NextSlot(void)
{
    Current = After(Current);
    BSP_SlotTimer_SetNext(After(Current)->duration_us);
    SlotIsNew = true;
    OS_Suspend();
}

void Scheduler_Start(uint32_t slice_cycles)
{
    (void)slice_cycles;
    Current = Kernel_Schedule.first;
    if (!Current) {
        OS_Panic("the fixed scheduler needs a table: call OS_SetSchedule before OS_Launch");
    }
    SlotIsNew = true;
    BSP_SlotTimer_Start(NextSlot, Current->duration_us);
    BSP_SlotTimer_SetNext(After(Current)->duration_us);
}

static struct os_thread *FindReady(void (*task)(void))
{
    struct os_thread *thread = Kernel_Ring;
    while (thread) {
        thread = thread->next;
        if (thread->task == task && !thread->blocked) {
            return thread;
        }
        if (thread == Kernel_Ring) {
            break;
        }
    }
    return NULL;
}

void Scheduler(void)
{
    REQUIRE_MASK("Scheduler");
    struct os_thread *thread = NULL;
    if (SlotIsNew) {
        /* A slot that began during this switch has asked for another, which would end it. */
        INTCTRL = INTCTRL_UNPEND_SYSTICK;
        SlotIsNew = false;
        thread = FindReady(Current->task);
    }
    if (!thread) {
        thread = FindReady(Kernel_Schedule.background);
    }
    RunPt = thread ? thread : &Kernel_Idle;
}

bool Scheduler_Prefers(const struct os_thread *thread, const struct os_thread *other)
{
    (void)thread;
    (void)other;
    return false;
}

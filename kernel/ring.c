/* The ring of threads, and the two ways to wait: blocked in the ring, or parked off it. */
#include "kernel.h"

struct os_thread *Kernel_Ring;

void Kernel_JoinRing(struct os_thread *thread)
{
    REQUIRE_MASK("Kernel_JoinRing");
    struct os_thread *last = Kernel_Ring;
    if (!last) {
        Kernel_Ring = thread->next = thread->previous = thread;
        return;
    }
    /* The running thread is having its turn, so it stays behind the newcomer. */
    if (last == RunPt) {
        last = last->previous;
    } else {
        Kernel_Ring = thread;
    }
    thread->previous = last;
    thread->next = last->next;
    last->next->previous = thread;
    last->next = thread;
}

void Kernel_LeaveRing(struct os_thread *thread)
{
    REQUIRE_MASK("Kernel_LeaveRing");
    thread->previous->next = thread->next;
    thread->next->previous = thread->previous;
    if (Kernel_Ring == thread) {
        Kernel_Ring = thread->next == thread ? NULL : thread->previous;
    }
}

void Kernel_Block(const void *reason)
{
    REQUIRE_MASK("Kernel_Block");
    if (!Kernel_Launched) {
        OS_Panic("main cannot wait, sleep or end as a thread does: OS_Launch has not been called");
    }
    RunPt->blocked = reason;
    OS_Suspend();
    OPEN_MASK_BRIEFLY();
    if (RunPt->blocked) {
        OS_Panic("a thread could not be switched out: is BASEPRI still set?");
    }
}

void Kernel_Wake(struct os_thread *thread)
{
    REQUIRE_MASK("Kernel_Wake");
    thread->blocked = NULL;
    if (Kernel_Launched && (RunPt == &Kernel_Idle || Scheduler_Prefers(thread, RunPt))) {
        OS_Suspend();
    }
}

void Kernel_Park(const void *reason)
{
    if (Kernel_Launched) {
        Kernel_LeaveRing(RunPt);
    }
    Kernel_Block(reason);
}

void Kernel_Unpark(struct os_thread *thread)
{
    Kernel_JoinRing(thread);
    Kernel_Wake(thread);
}

void Kernel_Append(struct os_thread **list, struct os_thread *thread)
{
    REQUIRE_MASK("Kernel_Append");
    while (*list) {
        list = &(*list)->link;
    }
    thread->link = NULL;
    *list = thread;
}

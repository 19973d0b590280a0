/* A thread and the handler each add a thread, while others end. The handler may come at any moment
 * of the launch. */
#include "harness.h"

static void Child(void)
{
    Finish();
}

static void AddChild(void)
{
    int added = OS_AddThread(Child);
    assert(added);
}

static void Parent(void)
{
    AddChild();
    Finish();
}

const struct system System = {
    {Child, Parent}, .event = AddChild, .later_tasks = 2, .is_open_at_start = true};

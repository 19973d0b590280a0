/* Two senders and a receiver share a mailbox with acknowledgement. */
#include "harness.h"

static struct os_mailbox Mailbox = OS_MAILBOX_INIT;

static void First(void)
{
    OS_Mailbox_Send(&Mailbox, 1);
    Finish();
}

static void Second(void)
{
    OS_Mailbox_Send(&Mailbox, 2);
    Finish();
}

static void Receiver(void)
{
    uint32_t product = OS_Mailbox_Receive(&Mailbox);
    product *= OS_Mailbox_Receive(&Mailbox);
    assert(product == 2);
    Finish();
}

const struct system System = {.tasks = {Receiver, First, Second}};

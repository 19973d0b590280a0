/* A thread and the handler each send to an event mailbox. An item arrives once, unless the other's
 * send says that it overwrote it. */
#include "harness.h"

static struct os_mailbox Mailbox = OS_MAILBOX_INIT;
static uint32_t Arrivals[2];
static bool WasOverwritten[2];

static void Send(uint32_t item)
{
    WasOverwritten[!item] = OS_EventMailbox_Send(&Mailbox, item) != 0;
}

static void Sender(void)
{
    Send(0);
    Finish();
}

static void Event(void)
{
    Send(1);
}

static void Receiver(void)
{
    for (uint32_t received = 0; received + Mailbox.lost < 2; received++) {
        Arrivals[OS_EventMailbox_Receive(&Mailbox)]++;
    }
    Finish();
}

static void Check(void)
{
    assert(Arrivals[0] == !WasOverwritten[0] && Arrivals[1] == !WasOverwritten[1]);
}

const struct system System = {{Sender, Receiver}, .event = Event, .check = Check};

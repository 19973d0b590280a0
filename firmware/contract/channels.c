/* The mailbox and the FIFO. Items are numbered, with bits in each byte, and none is 0. */
#include "harness.h"

#define LARGEST_FIFO 2000U

static uint32_t (*Take)(void);
static const char *Giver, *Taker;
static volatile uint32_t Taken, Received;
static uint32_t Sent;

static uint32_t Item(uint32_t number)
{
    return 0xA5C30000U + number;
}

static void TakeOne(unsigned me)
{
    (void)me;
    Received = Take();
    Taken++;
}

static void RequireItem(uint32_t item, uint32_t number)
{
    bool is_item = item - Item(1) < Sent;
    CLAIM(is_item ? Taker : Giver,
          is_item ? "item % came out when item % was next"
                  : "% came out in place of item %: no item that was put in",
          is_item ? item - Item(0) : item, number);
    EVIDENCE(CLAIM_ITEM, Item(number));
    Check_Require(item == Item(number));
}

/* Leaves the next thread waiting in its call. */
static void RequireEmpty(unsigned me, const char *function, const char *text)
{
    uint32_t taken = Taken;
    Check_Threads[Check_Next(me)].job = TakeOne;
    CLAIM(Taker, "no other thread runs while one waits for an item");
    Check_Settle();
    CLAIM(function, text);
    Check_Require(Taken == taken);
}

static void RequireDelivery(unsigned me, uint32_t number)
{
    Check_Settle();
    CLAIM(Giver, "a thread that waits for an item is not woken by one");
    Check_Require(!Check_Threads[Check_Next(me)].job);
    RequireItem(Received, number);
}

static void Send(void)
{
    CLAIM("OS_MailBox_Send",
          "OS_MailBox_Send did not return; an event thread calls it, so it must never wait");
    OS_MailBox_Send(Item(++Sent));
}

static void Delivers(unsigned me)
{
    for (unsigned round = 0; round < 3; round++) {
        RequireEmpty(me, round ? Taker : "OS_MailBox_Init",
                     "OS_MailBox_Recv returned although the mailbox was empty");
        Send();
        RequireDelivery(me, Sent);
        Send();
        CLAIM(Taker, "OS_MailBox_Recv did not return although there was mail");
        RequireItem(Take(), Sent);
    }
}

/* Either the old item or the new may be the one that is lost. */
static void NeverRepeats(unsigned me)
{
    Send();
    Send();
    Send();
    uint32_t first = Take();
    Check_Threads[Check_Next(me)].job = TakeOne;
    Check_Settle();
    CLAIM("OS_MailBox_Send", "after three sends in a row, item % was received twice",
          first - Item(0));
    Check_Require(Taken == 0 || Received != first);
}

static _Noreturn void LaunchMailbox(check_job *body)
{
    Check_Init();
    Take = OS_MailBox_Recv;
    Giver = "OS_MailBox_Send";
    Taker = "OS_MailBox_Recv";
    OS_MailBox_Init();
    Check_Yielding = true;
    Check_Launch(body);
}

int Check_Mailbox(void)
{
    LaunchMailbox(Delivers);
}

int Check_MailboxOverrun(void)
{
    LaunchMailbox(NeverRepeats);
}

static uint32_t Got;

/* True if the item was accepted. */
static bool Put(void)
{
    CLAIM("OS_FIFO_Put", "OS_FIFO_Put did not return, with % items in the FIFO; it must never wait",
          Sent - Got);
    int status = OS_FIFO_Put(Item(Sent + 1));
    CLAIM("OS_FIFO_Put",
          "OS_FIFO_Put returned %, with % items in the FIFO; it must return 0, or -1 when full",
          status, Sent - Got);
    Check_Require(status == 0 || (status == -1 && Sent - Got >= 2));
    Sent += status == 0;
    return status == 0;
}

static void Get(void)
{
    CLAIM(Taker, "OS_FIFO_Get did not return, with % items in the FIFO", Sent - Got);
    RequireItem(Take(), ++Got);
}

static void Drain(void)
{
    while (Got < Sent) {
        Get();
    }
}

static void KeepsOrder(unsigned me)
{
    RequireEmpty(me, "OS_FIFO_Init", "OS_FIFO_Get returned although the FIFO was empty");
    Put();
    RequireDelivery(me, ++Got);
    for (unsigned round = 0; round < 200; round++) {
        Put();
        if (round % 3 == 0) {
            Put();
        }
        Drain();
    }
    RequireEmpty(me, Taker, "OS_FIFO_Get returned although every item had been taken");
}

static uint32_t Fill(void)
{
    while (Put()) {
        CLAIM("OS_FIFO_Put", "OS_FIFO_Put never returns -1, even with % items in the FIFO",
              Sent - Got);
        Check_Require(Sent - Got < LARGEST_FIFO);
    }
    return Sent - Got;
}

static void RefusesWhenFull(unsigned me)
{
    uint32_t capacity = Fill();
    for (uint32_t round = 0; round < 2 * capacity && round < 50; round++) { /* at every index */
        CLAIM("OS_FIFO_Put", "OS_FIFO_Put accepted an item after it had refused one");
        Check_Require(OS_FIFO_Put(0) == -1);
        Get();
        uint32_t held = Fill();
        CLAIM("OS_FIFO_Put", "the FIFO was full with % items, and later with %", capacity, held);
        Check_Require(held == capacity);
    }
    Drain();
    RequireEmpty(me, "OS_FIFO_Put", "OS_FIFO_Get gave an item that OS_FIFO_Put had refused");
}

static void InitEmpties(unsigned me)
{
    Put();
    Put();
    Get();
    Put();
    OS_FIFO_Init();
    Got = Sent;
    RequireEmpty(me, "OS_FIFO_Init", "OS_FIFO_Init leaves items in a FIFO that has been used");
    Put();
    Check_Settle();
    CLAIM("OS_FIFO_Init",
          "after OS_FIFO_Init on a FIFO that has been used, the next item does not come out");
    Check_Require(Received == Item(Sent));
}

static void PutFromHandler(void)
{
    Sent += OS_FIFO_Put(Item(Sent + 1)) == 0;
}

static void GetsRace(unsigned me)
{
    (void)me;
    for (uint32_t cycles = 1; cycles < RACE_CYCLES; cycles++) {
        for (unsigned held = 0; held < 2; held++) {
            if (held) {
                Put();
            }
            CLAIM(Taker,
                  "an item is lost or out of order if a handler puts it % cycles into OS_FIFO_Get",
                  cycles);
            Check_InterruptAfter(cycles, PutFromHandler);
            uint32_t item = Take();
            Check_AwaitInterrupt();
            Check_Require(item == Item(++Got) && (Got == Sent || Take() == Item(++Got)));
        }
    }
}

/* The consumer has been woken and has not run yet, so its item still takes a slot. */
static void KeepsClaimedItem(unsigned me)
{
    RequireEmpty(me, Taker, "OS_FIFO_Get returned although the FIFO was empty");
    Check_Yield(); /* for a whole slice */
    Fill();
    Check_Settle();
    CLAIM("OS_FIFO_Put",
          "a burst that fills the FIFO while a consumer is being woken overwrites that consumer's "
          "item. The course's FIFO does so too; see the scenario bugs/fifo-overwrite");
    Check_Require(Received == Item(1));
}

static _Noreturn void LaunchFifo(check_job *body)
{
    Check_Init();
    Take = OS_FIFO_Get;
    Giver = "OS_FIFO_Put";
    Taker = "OS_FIFO_Get";
    OS_FIFO_Init();
    Check_Yielding = true;
    Check_Launch(body);
}

int Check_Fifo(void)
{
    LaunchFifo(KeepsOrder);
}

int Check_FifoFull(void)
{
    LaunchFifo(RefusesWhenFull);
}

int Check_FifoInit(void)
{
    LaunchFifo(InitEmpties);
}

int Check_FifoRace(void)
{
    LaunchFifo(GetsRace);
}

int Check_FifoBurst(void)
{
    LaunchFifo(KeepsClaimedItem);
}

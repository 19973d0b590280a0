/* The mailbox and the FIFO. Items are numbered, with bits in each byte. */
#include "harness.h"

#define LARGEST_FIFO    5000U
#define FULL_ROUNDS     300U   /* so that an index of 8 bits wraps while the FIFO is full */
#define SMALL_FIFO      32U    /* can be filled after each try of a race */
#define SPINNING_CYCLES 40000U /* half a slice */

static uint32_t (*Take)(void);
static const char *Giver, *Taker;
static volatile uint32_t Taken, Received;
static uint32_t Sent;

static uint32_t Item(uint32_t number)
{
    return 0xA5C30000U + number;
}

/* A kernel might take these for "empty". */
static const uint32_t EdgeItems[] = {0, UINT32_MAX};

static uint32_t TakeUnmasked(void)
{
    uint32_t item = Take();
    Check_RequireUnmasked(Taker, "taking an item leaves interrupts disabled");
    return item;
}

static void TakeOne(unsigned me)
{
    (void)me;
    Received = TakeUnmasked();
    Taken++;
}

static void RequireItem(uint32_t item, uint32_t number)
{
    bool is_item = item - Item(1) < Sent;
    CLAIM(Taker,
          is_item ? "item % came out when item % was next"
                  : "% came out in place of item %: no item that was put in",
          is_item ? item - Item(0) : item, number);
    EVIDENCE(CLAIM_ITEM, item, Item(number));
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
    EVIDENCE(function == Taker || function == Giver ? CLAIM_EFFECT : CLAIM_RESET, 0, 0);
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
    REQUIRE_UNMASKED(OS_MailBox_Send);
}

static void RequireEdgeItem(uint32_t item)
{
    CLAIM(Taker, "the item % never comes out", item);
    EVIDENCE(CLAIM_DECISION, 0, 0);
    uint32_t taken = Take();
    CLAIM(Taker, "the item % comes out as %", item, taken);
    EVIDENCE(CLAIM_ITEM, taken, item);
    Check_Require(taken == item);
}

static void DeliversAtOnce(void)
{
    Send();
    CLAIM(Taker, "OS_MailBox_Recv did not return although there was mail");
    RequireItem(TakeUnmasked(), Sent);
    for (unsigned i = 0; i < sizeof EdgeItems / sizeof *EdgeItems; i++) {
        OS_MailBox_Send(EdgeItems[i]);
        RequireEdgeItem(EdgeItems[i]);
    }
}

static void Delivers(unsigned me)
{
    for (unsigned round = 0; round < 3; round++) {
        RequireEmpty(me, round ? Taker : "OS_MailBox_Init",
                     "OS_MailBox_Recv returned although the mailbox was empty");
        Send();
        RequireDelivery(me, Sent);
        DeliversAtOnce();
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
    EVIDENCE(CLAIM_DECISION, 0, 0);
    Check_Require(Taken == 0 || Received != first);
}

static void OpenMailbox(void)
{
    Take = OS_MailBox_Recv;
    Giver = "OS_MailBox_Send";
    Taker = "OS_MailBox_Recv";
    if (OS_MailBox_Init) {
        OS_MailBox_Init();
    }
}

static _Noreturn void LaunchMailbox(check_job *body)
{
    Check_Init();
    OpenMailbox();
    Check_Yielding = true;
    Check_Launch(body);
}

/* As the lab's second step, which comes before there are threads. */
void Check_MailboxAlone(void)
{
    OpenMailbox();
    DeliversAtOnce();
    DeliversAtOnce();
    Check_Pass();
}

void Check_Mailbox(void)
{
    LaunchMailbox(Delivers);
}

void Check_MailboxOverrun(void)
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
    REQUIRE_UNMASKED(OS_FIFO_Put);
    CLAIM("OS_FIFO_Put",
          "OS_FIFO_Put returned %, with % items in the FIFO; it must return 0, or -1 when full",
          status, Sent - Got);
    EVIDENCE(status == -1 ? CLAIM_DECISION : CLAIM_RESULT, 0, status);
    Check_Require(status == 0 || (status == -1 && Sent - Got >= 2));
    Sent += status == 0;
    return status == 0;
}

static void Get(void)
{
    CLAIM(Taker, "OS_FIFO_Get did not return, with % items in the FIFO", Sent - Got);
    RequireItem(TakeUnmasked(), ++Got);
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
    for (unsigned i = 0; i < sizeof EdgeItems / sizeof *EdgeItems; i++) {
        OS_FIFO_Put(EdgeItems[i]);
        RequireEdgeItem(EdgeItems[i]);
    }
    RequireEmpty(me, Taker, "OS_FIFO_Get returned although every item had been taken");
}

static void Blocks(unsigned me)
{
    RequireEmpty(me, Taker, "OS_FIFO_Get returned although the FIFO was empty");
    uint32_t cycles = Check_RoundCycles();
    CLAIM(Taker, "a thread that waits for an item keeps the CPU for % cycles; it must block",
          cycles);
    EVIDENCE(CLAIM_DECISION, 0, 0);
    Check_Require(cycles < SPINNING_CYCLES);
}

static uint32_t Fill(void)
{
    while (Put()) {
        CLAIM("OS_FIFO_Put", "OS_FIFO_Put never returns -1, even with % items in the FIFO",
              Sent - Got);
        EVIDENCE(CLAIM_RESULT, 0, 0);
        Check_Require(Sent - Got < LARGEST_FIFO);
    }
    return Sent - Got;
}

static void RefusesWhenFull(unsigned me)
{
    uint32_t capacity = Fill();
    for (uint32_t round = 0; round < FULL_ROUNDS; round++) {
        CLAIM("OS_FIFO_Put", "OS_FIFO_Put accepted an item after it had refused one");
        EVIDENCE(CLAIM_DECISION, 0, 0);
        Check_Require(OS_FIFO_Put(0) == -1);
        Get();
        uint32_t held = Fill();
        CLAIM("OS_FIFO_Put", "the FIFO was full with % items, and later with %", capacity, held);
        EVIDENCE(CLAIM_DECISION, 0, 0);
        Check_Require(held == capacity);
    }
    Drain();
    RequireEmpty(me, Giver, "OS_FIFO_Get gave an item that OS_FIFO_Put had refused");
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
    EVIDENCE(CLAIM_RESET, 0, 0);
    Check_Require(Received == Item(Sent));
}

static void PutFromHandler(void)
{
    Sent += OS_FIFO_Put(Item(Sent + 1)) == 0;
}

static void GetsRace(uint32_t cycles, uint32_t capacity)
{
    for (unsigned held = 0; held < 2; held++) {
        if (held) {
            Put();
        }
        CLAIM(Taker,
              "an item is lost or out of order if a handler puts it % cycles into OS_FIFO_Get",
              cycles);
        EVIDENCE(CLAIM_RACE, 0, 0);
        Check_InterruptAfter(cycles, PutFromHandler);
        uint32_t item = Take();
        Check_AwaitInterrupt();
        Check_Require(item == Item(++Got) && (Got == Sent || Take() == Item(++Got)));
    }
    if (capacity <= SMALL_FIFO) {
        uint32_t held = Fill();
        CLAIM(Taker,
              "after a handler has put an item % cycles into OS_FIFO_Get, the FIFO takes % items "
              "and not %",
              cycles, held, capacity);
        EVIDENCE(CLAIM_RACE, 0, 0);
        Check_Require(held == capacity);
        Drain();
    }
}

/* The lab's steps 3 and 4 put from a thread. */
static void PutsRace(unsigned me, uint32_t cycles)
{
    Check_Threads[Check_Next(me)].job = TakeOne;
    Check_Yield();
    CLAIM(Giver,
          "a waiting thread gets the wrong item if the switch comes % cycles into OS_FIFO_Put",
          cycles);
    EVIDENCE(CLAIM_RACE, 0, 0);
    Check_InterruptAfter(cycles, Check_Yield);
    OS_FIFO_Put(Item(++Sent));
    Check_AwaitInterrupt();
    while (Check_Threads[Check_Next(me)].job) {
        Check_Yield();
    }
    Check_Require(Received == Item(++Got));
}

static void Races(unsigned me)
{
    uint32_t capacity = Fill();
    Drain();
    for (uint32_t cycles = 1; cycles < RACE_CYCLES; cycles++) {
        GetsRace(cycles, capacity);
        PutsRace(me, cycles);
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
    EVIDENCE(CLAIM_DECISION, 0, 0);
    Check_Require(Received == Item(1));
}

static _Noreturn void LaunchFifo(check_job *body)
{
    Check_Init();
    Take = OS_FIFO_Get;
    Giver = "OS_FIFO_Put";
    Taker = "OS_FIFO_Get";
    if (OS_FIFO_Init) {
        OS_FIFO_Init();
    }
    Check_Yielding = true;
    Check_Launch(body);
}

void Check_Fifo(void)
{
    LaunchFifo(KeepsOrder);
}

void Check_FifoBlocks(void)
{
    LaunchFifo(Blocks);
}

void Check_FifoFull(void)
{
    LaunchFifo(RefusesWhenFull);
}

void Check_FifoInit(void)
{
    LaunchFifo(InitEmpties);
}

void Check_FifoRace(void)
{
    LaunchFifo(Races);
}

void Check_FifoBurst(void)
{
    LaunchFifo(KeepsClaimedItem);
}

/* FIFOs of the user's own, in several styles, with the faults that a check of their items shows.
 * fifos.json describes RxFifo. The others are known only by their names. */
#include "CortexM.h"
#include "case.h"

enum { SIZE = 4 };

static uint32_t Slots[SIZE], Puts, Gets, Dropped;
static volatile uint32_t Item;
static uint32_t Room = SIZE;
static bool Sticks, Skips, Counts, DropsOldest, Races;

/* 1 for success, as in the textbook. */
int RxFifo_Put(uint32_t item)
{
    bool is_full = Puts - Gets >= Room;
    if (is_full && !DropsOldest) {
        return 0;
    }
    Gets += is_full;
    Slots[Puts++ % SIZE] = item;
    return !is_full;
}

int RxFifo_Get(uint32_t *item)
{
    if (Puts == Gets) {
        return 0;
    }
    Gets += Skips;
    *item = Slots[Gets % SIZE];
    Gets += !Sticks;
    return 1;
}

/* No status at all. */
void log_fifo_put(uint32_t item)
{
    if (Puts - Gets < SIZE) {
        Slots[Puts++ % SIZE] = item;
    } else if (Counts) {
        Dropped++;
    }
}

uint32_t log_fifo_get(void)
{
    bool is_empty = Puts == Gets;
    if (is_empty && Races) {
        log_fifo_put(7); /* as a handler might */
    }
    return is_empty ? 0 : Slots[Gets++ % SIZE];
}

/* Returns how many items there are now. A full one refuses, or drops its oldest and counts that. */
int AdcFifo_Put(int16_t item)
{
    if (Puts - Gets == SIZE && !DropsOldest) {
        return -1;
    }
    if (Puts - Gets == SIZE) {
        Gets++;
        Dropped++;
    }
    Slots[Puts++ % SIZE] = (uint32_t)item;
    return (int)(Puts - Gets);
}

int16_t AdcFifo_Get(void)
{
    Gets += Skips;
    return (int16_t)Slots[Gets++ % SIZE];
}

void AdcFifo_Flush(void)
{
    Gets = Puts;
}

static void Traffic(void)
{
    uint32_t item;
    for (uint32_t next = 1; next <= 6; next++) {
        RxFifo_Put(next);
    }
    for (int i = 0; i < 3; i++) {
        RxFifo_Get(&item); /* blame: Repeat, blame: Skip, blame: Overwrite */
    }
}

static void Repeat(void)
{
    Sticks = Faulty;
    Traffic();
}

static void Skip(void)
{
    Skips = Faulty;
    Traffic();
}

static void Overwrite(void)
{
    Room = SIZE + Faulty;
    Traffic();
}

static void SilentDrop(void)
{
    Counts = !Faulty;
    for (uint32_t next = 1; next <= 12; next++) {
        log_fifo_put(next);
        if (next >= 5) {
            Item = log_fifo_get();
        }
    }
    Item = Dropped;
}

/* Correct in both forms: a full FIFO refuses the newest item, or drops the oldest and says so. */
static void Overflow(void)
{
    DropsOldest = Faulty;
    Traffic();
}

static void StandIn(void)
{
    Races = true;
    Item = log_fifo_get();
    Item = log_fifo_get();
}

static void Samples(int16_t count)
{
    for (int16_t next = 1; next <= count; next++) {
        AdcFifo_Put((int16_t)-next);
    }
    Item = (uint32_t)AdcFifo_Get(); /* blame: SignedSkip */
}

static void SignedSkip(void)
{
    Skips = Faulty;
    Samples(6);
}

static void Flush(void)
{
    Samples(3);
    AdcFifo_Flush();
    Samples(1);
}

/* Correct: a second way to put. */
static void Bulk(void)
{
    log_fifo_put(1);
    Slots[Puts++ % SIZE] = 9;
    log_fifo_put(2);
    Item = log_fifo_get() + log_fifo_get();
}

static void Level(void)
{
    DropsOldest = Faulty;
    Samples(6);
}

int main(void)
{
    static void (*const cases[])(void) = {
        CASE(Repeat),  CASE(Skip),       CASE(Overwrite), CASE(SilentDrop), CASE(Overflow),
        CASE(StandIn), CASE(SignedSkip), CASE(Flush),     CASE(Level),      CASE(Bulk)};
    BSP_Clock_InitFastest();
    cases[ChooseCase()]();
    return 0;
}

/* A kernel on PSP and PendSV, whose every name is a macro that a test may define. `Left` and
 * `Right` deadlock, and `Napper` sleeps 5 ms in 5. */
#include <stdint.h>

#ifndef SPILL
#define SPILL 0 /* words by which Napper's first frame lies in the next stack */
#endif

#ifndef STORY
#define STORY 0 /* what happens besides, from the enum below */
#endif

#define AT(address) (*(volatile uint32_t *)(address))

enum { THREADS = 4, STACK_WORDS = 128 };
enum {
    PLAIN,
    ALL_STOP,
    LONG_NAP,
    SLOW_TICK,
    LAST_FIRST,
    KILLING,
    NUMBERED_FIFOS,
    WRONG_FIFO,
    IDLE_IN_SWITCH,
    IDLE_TOO_HIGH
};

#ifdef NARROW
typedef struct {
    uint8_t number;
    int16_t count;
} semaphore_type;
#define COUNT(semaphore) ((semaphore)->count)
#else
typedef int32_t semaphore_type;
#define COUNT(semaphore) (*(semaphore))
#endif

struct block {
    uint32_t *sp;
    semaphore_type *obstacle;
    uint32_t ticks_left, level;
    const char *label;
};

static struct block Blocks[THREADS];
static _Alignas(8) uint32_t Stacks[THREADS][STACK_WORDS];
static uint32_t Added;
static semaphore_type First, Second;
static int32_t Slots[3];
struct block *CURRENT;

uint32_t *Choose(uint32_t *sp)
{
    if (CURRENT) {
        CURRENT->sp = sp;
    }
    volatile struct block *next = STORY == LAST_FIRST ? &Blocks[Added - 1] : Blocks;
    while (next->obstacle || next->ticks_left) {
        next = next == &Blocks[Added - 1] ? Blocks : next + 1;
    }
    CURRENT = (struct block *)next;
    return next->sp;
}

__attribute__((naked)) void PendSV_Handler(void)
{
    __asm__("mrs r0, psp\n cbz r0, 1f\n stmdb r0!, {r4-r11}\n 1: bl Choose\n"
            "ldmia r0!, {r4-r11}\n msr psp, r0\n mvn lr, #2\n bx lr");
}

static void AskForSwitch(void)
{
    AT(0xE000ED04) = 1U << 28;
    __asm__ volatile("dsb\n isb");
}

void SysTick_Handler(void)
{
    for (int i = 0; i < THREADS; i++) {
        Blocks[i].ticks_left -= Blocks[i].ticks_left > 0;
    }
    AskForSwitch();
}

void TAKE(semaphore_type *semaphore)
{
    if (--COUNT(semaphore) < 0) {
        CURRENT->obstacle = semaphore;
        AskForSwitch();
    }
}

void GIVE(semaphore_type *semaphore)
{
    for (int i = 0; ++COUNT(semaphore) <= 0 && i < THREADS; i++) {
        Blocks[i].obstacle = Blocks[i].obstacle == semaphore ? 0 : Blocks[i].obstacle;
    }
}

void NAP(uint32_t ms)
{
    CURRENT->ticks_left = ms;
    AskForSwitch();
}

static void Enter(void (*body)(void))
{
    body();
}

void ADD(void (*body)(void), uint32_t level, const char *label)
{
    uint32_t *top = Stacks[Added] + STACK_WORDS + (Added == 2) * SPILL;
    top[-1] = 1U << 24;
    top[-2] = (uint32_t)Enter & ~1U;
    top[-8] = (uint32_t)body;
    Blocks[Added++] = (struct block){top - 16, .level = level, .label = label};
}

void LAUNCH(void)
{
    __asm__ volatile("msr psp, %0" : : "r"(0));
    AT(0xE000ED20) = STORY == IDLE_IN_SWITCH ? 0x40E00000 : 0xE0E00000;
    AT(0xE000E014) = (STORY == SLOW_TICK ? 64000 : 16000) - 1;
    AT(0xE000E010) = 7;
    AskForSwitch();
}

void G8RTOS_KillThread(uint32_t id)
{
    Blocks[id].ticks_left = UINT32_MAX;
}

int G8RTOS_WriteFIFO(uint32_t index, int32_t item)
{
    Slots[index] = item;
    return 0;
}

int32_t G8RTOS_ReadFIFO(uint32_t index)
{
    return Slots[STORY == WRONG_FIFO ? 0 : index];
}

static void Left(void)
{
    for (;;) {
        TAKE(&First);
        GIVE(&Second);
    }
}

static void Right(void)
{
    for (;;) {
        TAKE(&Second);
        GIVE(&First);
    }
}

static void Napper(void)
{
    for (int32_t item = 1;; item++) {
        NAP(STORY == LONG_NAP ? 100 : 5);
        if (STORY == ALL_STOP) {
            TAKE(&First);
        } else if (STORY == KILLING) {
            G8RTOS_KillThread(0);
        } else if (STORY == NUMBERED_FIFOS || STORY == WRONG_FIFO) {
            G8RTOS_WriteFIFO(0, item);
            G8RTOS_WriteFIFO(1, -item);
            Slots[2] = G8RTOS_ReadFIFO(0) + G8RTOS_ReadFIFO(1);
        }
    }
}

static void Rest(void)
{
    for (;;) {
    }
}

int main(void)
{
    ADD(Left, 1, "left hand");
    ADD(Right, 2, "right hand");
    ADD(Napper, 3, "napper");
    if (STORY < IDLE_IN_SWITCH) {
        ADD(Rest, 4, "rest");
    }
    LAUNCH();
}

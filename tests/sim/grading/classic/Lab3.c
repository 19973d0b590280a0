/* Programs with the tasks and periods of Lab 3's steps. As a student leaves them, one step is
 * called main, and the lab's own main has another name. */
#include <stdint.h>

#include "BSP.h"
#include "Texas.h"

typedef void task(void);

void OS_Init(void);
int OS_AddThreads(task *a, task *b, task *c, task *d, task *e, task *f);
int OS_AddPeriodicEventThread(task *run, uint32_t period);
void OS_Launch(uint32_t slice);
void OS_Sleep(uint32_t ms);
void OS_Wait(int32_t *semaphore);
void OS_Signal(int32_t *semaphore);
void OS_FIFO_Init(void);
int OS_FIFO_Put(uint32_t data);
uint32_t OS_FIFO_Get(void);

#define THREAD(name, pass)                                                                         \
    void name(void)                                                                                \
    {                                                                                              \
        for (;;) {                                                                                 \
            pass;                                                                                  \
        }                                                                                          \
    }

static int32_t Signals[3];
static uint32_t Passes;

static int Launch(task *a, task *b, task *c, task *d, task *e, task *f)
{
    OS_FIFO_Init();
    OS_AddThreads(a, b, c, d, e, f);
    OS_Launch(BSP_Clock_GetFreq() / 1000);
    return 0;
}

THREAD(Count, Passes++)
THREAD(Consume, (OS_FIFO_Get(), TExaS_Task1()))

THREAD(TaskA, (TExaS_Task0(), OS_Signal(&Signals[0]), BSP_Delay1ms(2)))
THREAD(TaskB, (OS_Wait(&Signals[0]), TExaS_Task1()))
THREAD(TaskC, (TExaS_Task2(), OS_Signal(&Signals[1]), BSP_Delay1ms(20)))
THREAD(TaskD, (OS_Wait(&Signals[1]), TExaS_Task3()))
THREAD(TaskE, (TExaS_Task4(), OS_Signal(&Signals[2]), BSP_Delay1ms(200)))
THREAD(TaskF, (OS_Wait(&Signals[2]), TExaS_Task5()))

int main_step2(void)
{
    OS_Init();
    return Launch(TaskA, TaskB, TaskC, TaskD, TaskE, TaskF);
}

THREAD(TaskG, (TExaS_Task0(), OS_FIFO_Put(1), BSP_Delay1ms(20)))

int main_STEP3(void)
{
    OS_Init();
    return Launch(TaskG, Consume, Count, Count, Count, Count);
}

THREAD(TaskM, (TExaS_Task0(), OS_FIFO_Put(1), OS_Sleep(10)))
THREAD(TaskO, (TExaS_Task2(), OS_Sleep(20)))
THREAD(TaskP, (TExaS_Task3(), OS_Sleep(30)))
THREAD(TaskQ, (TExaS_Task4(), OS_Sleep(50)))

int main(void)
{
    OS_Init();
    return Launch(TaskM, Consume, TaskO, TaskP, TaskQ, Count);
}

void TaskS(void)
{
    TExaS_Task0();
    OS_FIFO_Put(1);
}

THREAD(TaskW, (TExaS_Task4(), OS_Sleep(30)))
THREAD(TaskX, (TExaS_Task5(), OS_Sleep(40)))
THREAD(TaskY, (TExaS_Task6(), OS_Sleep(50)))

int main_step5(void)
{
    OS_Init();
    OS_AddPeriodicEventThread(TaskS, 10);
    OS_AddPeriodicEventThread(TExaS_Task2, 100);
    return Launch(Consume, TaskW, TaskX, TaskY, Count, Count);
}

void Task1(void)
{
    TExaS_Task1();
    OS_FIFO_Put(1);
}

THREAD(Task2, (OS_FIFO_Get(), TExaS_Task2(), BSP_LCD_DrawPixel(64, 64, LCD_WHITE)))
THREAD(Task3, (TExaS_Task3(), OS_Sleep(10)))
THREAD(Task4, (TExaS_Task4(), OS_Sleep(1000)))
THREAD(Task5, (TExaS_Task5(), OS_Sleep(1000)))
THREAD(Task6, (TExaS_Task6(), OS_Sleep(800)))
THREAD(Task7, Passes++)

int real_main(void)
{
    OS_Init();
    BSP_LCD_Init();
    BSP_LCD_FillScreen(LCD_BLACK);
    OS_AddPeriodicEventThread(TExaS_Task0, 1);
    OS_AddPeriodicEventThread(Task1, 100);
    return Launch(Task2, Task3, Task4, Task5, Task6, Task7);
}

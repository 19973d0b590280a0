/* The programs of a lab: one main, and steps that a student would rename to main in turn. */
#include <stdint.h>

#include "BSP.h"
#include "Profile.h"
#include "Texas.h"
#include "os.h"

int32_t Sampled, Never;
uint32_t Light, Presses, Spins;
uint16_t Sound;

void Sampler(void) /* every 10 ms, in the timer's handler */
{
    TExaS_Task0();
    BSP_Microphone_Input(&Sound);
    OS_Signal(&Sampled);
}

void Plotter(void)
{
    BSP_LCD_Drawaxes(LCD_ORANGE, LCD_BLACK, "Time", "Sound", LCD_CYAN, "", 0, 1023, 0);
    for (;;) {
        OS_Wait(&Sampled);
        TExaS_Task1();
        BSP_LCD_PlotPoint(Sound, LCD_CYAN);
        BSP_LCD_PlotIncrement();
    }
}

void Buttons(void)
{
    for (uint8_t before = 1;; OS_Sleep(20)) {
        TExaS_Task2();
        uint8_t now = BSP_Button1_Input();
        Presses += before && !now;
        before = now;
    }
}

void LightMeter(void)
{
    for (;;) {
        TExaS_Task3();
        BSP_LightSensor_Start();
        OS_Sleep(800);
        while (!BSP_LightSensor_End(&Light)) {
        }
    }
}

void Idle(void)
{
    while (1) {
    }
}

int main(void)
{
    OS_Init();
    BSP_Button1_Init();
    BSP_Microphone_Init();
    BSP_LightSensor_Init();
    BSP_LCD_Init();
    OS_AddThreads(Plotter, Buttons, LightMeter, Idle);
    OS_AddPeriodicEventThread(Sampler, 10);
    TExaS_Init(GRADER, 1000);
    OS_Launch(BSP_Clock_GetFreq() / 1000);
    return 0;
}

void Toggler(void)
{
    for (;;) {
        TExaS_Task4();
        Profile_Toggle0();
        OS_Suspend();
    }
}

void Counter(void)
{
    while (1) {
        Spins++;
    }
}

void Waiter(void)
{
    OS_Wait(&Never);
    Idle();
}

/* Two threads use up their slices, so the toggler runs every 2 ms. */
int main_step1(void)
{
    OS_Init();
    Profile_Init();
    OS_AddThreads(Toggler, Counter, Waiter, Idle);
    OS_Launch(BSP_Clock_GetFreq() / 1000);
    return 0;
}

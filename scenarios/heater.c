/* Holds a heater at 60 degrees: a PID controller, run by each sample of the ADC, sets a PWM's duty.
 */
#include "BSP.h"
#include "CortexM.h"
#include "chip.h"

#define PWM0_ENABLE REGISTER(0x40028008U)
#define PWM0_1_CTL  REGISTER(0x40028080U)
#define PWM0_1_LOAD REGISTER(0x40028090U)
#define PWM0_1_CMPA REGISTER(0x40028098U)
#define PWM0_1_GENA REGISTER(0x400280A0U)

#define PWM_GATE      0x40  /* the offset of RCGCPWM */
#define PWM_PERIOD    40000 /* 2 kHz */
#define HIGH_BELOW_A  0xC8U /* low from LOAD, and high once the count has passed CMPA */
#define TARGET_COUNTS 745   /* 0.6 V */
#define SAMPLE_HZ     200

/* In PWM clocks for each count of error. */
#define PROPORTIONAL 200
#define INTEGRAL     12
#define DERIVATIVE   100

static int32_t Clamp(int32_t value)
{
    return value < 1 ? 1 : value > PWM_PERIOD - 2 ? PWM_PERIOD - 2 : value;
}

/* The sum stands still while the output is at a limit, or it would wind up and overshoot. */
static void Control(uint32_t sample)
{
    static int32_t sum, last_error;
    int32_t error = TARGET_COUNTS - (int32_t)sample;
    int32_t output = PROPORTIONAL * error + sum + DERIVATIVE * (error - last_error);
    if (output == Clamp(output)) {
        sum += INTEGRAL * error;
    }
    last_error = error;
    PWM0_1_CMPA = (uint32_t)Clamp(output);
}

int main(void)
{
    BSP_Clock_InitFastest();
    Chip_EnableClock(PWM_GATE, 0);
    Chip_ConfigurePins(GPIO_B, 1U << 4, PIN_FUNCTION(4)); /* M0PWM2 */
    PWM0_1_LOAD = PWM_PERIOD - 1;
    PWM0_1_GENA = HIGH_BELOW_A;
    PWM0_1_CTL = 1;
    PWM0_ENABLE = 1U << 2;
    BSP_ADC_Collect(0, SAMPLE_HZ, Control, 2);
    for (;;) {
        WaitForInterrupt();
    }
}

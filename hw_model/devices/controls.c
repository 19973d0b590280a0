/* The BoosterPack's parts that are only wires: the resistors of its buttons, and what its analog
 * inputs read while it lies still on a table in a silent room. Inputs change them from there. */
#include "hw_model/core/peripheral.h"

#define MID_SCALE    2048
#define COUNTS_PER_G 819 /* the accelerometer gives 0.66 V of the ADC's 3.3 V */

enum {
    JOYSTICK_Y = 4,
    ACCELEROMETER_Z = 5,
    ACCELEROMETER_Y = 6,
    ACCELEROMETER_X = 7,
    MICROPHONE = 8,
    JOYSTICK_X = 11,
};

static void controls_reset(struct peripheral *self)
{
    peripheral_pull_up_pin(self, HW_PIN_OF('D', 6)); /* button 1 */
    peripheral_pull_up_pin(self, HW_PIN_OF('D', 7)); /* button 2 */
    peripheral_pull_up_pin(self, HW_PIN_OF('E', 4)); /* the joystick, pushed in */

    peripheral_analog_default(self, INPUT_AIN0 + JOYSTICK_X, MID_SCALE);
    peripheral_analog_default(self, INPUT_AIN0 + JOYSTICK_Y, MID_SCALE);
    peripheral_analog_default(self, INPUT_AIN0 + ACCELEROMETER_X, MID_SCALE);
    peripheral_analog_default(self, INPUT_AIN0 + ACCELEROMETER_Y, MID_SCALE);
    peripheral_analog_default(self, INPUT_AIN0 + ACCELEROMETER_Z, MID_SCALE + COUNTS_PER_G);
    peripheral_analog_default(self, INPUT_AIN0 + MICROPHONE, MID_SCALE);
}

const struct peripheral_type controls_type = {
    .size = sizeof(struct peripheral),
    .reset = controls_reset,
};

/* A running board, as the live window works it. The window reads all that it shows of the run from
 * the trace, and knows nothing else of the simulator. */
#ifndef VIEWER_BOARD_H
#define VIEWER_BOARD_H

#include <math.h>
#include <stddef.h>
#include <stdint.h>

#include "sim/support/error.h"

enum viewer_switch {
    VIEWER_SW1,
    VIEWER_SW2,
    VIEWER_SELECT,
    VIEWER_BUTTON1,
    VIEWER_BUTTON2,
    VIEWER_SWITCH_COUNT
};

enum viewer_sensor {
    VIEWER_JOYSTICK_X,
    VIEWER_JOYSTICK_Y,
    VIEWER_MICROPHONE, /* this one and the rest have sliders */
    VIEWER_ACCELEROMETER_X,
    VIEWER_ACCELEROMETER_Y,
    VIEWER_ACCELEROMETER_Z,
    VIEWER_LIGHT,
    VIEWER_TEMPERATURE,
    VIEWER_SENSOR_COUNT
};

/* `key` is its name in a scenario. Those without a unit are in counts of the ADC. */
static const struct {
    const char *key, *name, *unit;
    double min, max;
} viewer_sensors[VIEWER_SENSOR_COUNT] = {
    {"joystick_x", "joystick X", "", 0, 4095},
    {"joystick_y", "joystick Y", "", 0, 4095},
    {"microphone", "microphone", "", 0, 4095},
    {"accelerometer_x", "acceleration X", "", 0, 4095},
    {"accelerometer_y", "acceleration Y", "", 0, 4095},
    {"accelerometer_z", "acceleration Z", "", 0, 4095},
    {"light", "light", " lux", 0, 2000},
    {"temperature", "temperature", " °C", -20, 80},
};

static inline double viewer_sensor_value(enum viewer_sensor which, double part)
{
    return round(viewer_sensors[which].min +
                 part * (viewer_sensors[which].max - viewer_sensors[which].min));
}

enum viewer_progress { VIEWER_BEHIND, VIEWER_CAUGHT_UP, VIEWER_ENDED };

struct viewer_board {
    void *context;
    const char *record_path; /* where to save the inputs; null for a new name each time */

    /* In virtual seconds a second, from this moment on. */
    void (*set_speed)(void *context, double speed);
    enum viewer_progress (*advance)(void *context); /* takes a few milliseconds at most */
    void (*publish)(void *context);                 /* makes the trace readable up to the present */
    bool (*wants_to_close)(void *context);

    void (*press)(void *context, enum viewer_switch which, bool is_down);
    void (*sense)(void *context, enum viewer_sensor which, double value);
    void (*type)(void *context, const char *bytes, size_t length);
    size_t (*read)(void *context, uint8_t *bytes, size_t capacity); /* what UART0 has sent */
    bool (*save)(void *context, const char *path, struct error *error);
};

#endif

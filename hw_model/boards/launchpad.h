/* The EK-TM4C123GXL LaunchPad, with the Educational BoosterPack MKII on it. */
#ifndef HW_MODEL_BOARDS_LAUNCHPAD_H
#define HW_MODEL_BOARDS_LAUNCHPAD_H

#include "hw_model/core/board.h"
#include "hw_model/core/inputs.h"
#include "hw_model/devices/wiring.h"

/* A board that has been reset, or null if memory ran out. */
struct board *launchpad_create(void);

/* The same with more devices, each of which takes the place of any assumed one that is in its way.
 * Null if one is refused. */
struct board *launchpad_create_with(const struct wiring *devices, size_t count,
                                    struct wiring_refusal *refusal);

/* What the board's parts are called. Each list ends with a null name. */
struct launchpad_switch {
    const char *name;
    unsigned pin;
    bool has_resistor;
};
extern const struct launchpad_switch launchpad_switches[];

struct launchpad_sensor {
    const char *name, *channel; /* of its input */
    double least, most;
    double resting; /* 0 where a device, or the chip, says */
};
extern const struct launchpad_sensor launchpad_sensors[];

#endif

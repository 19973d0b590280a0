/* A user's device runs inside ticklab. The guard stands between the two: it says which device has
 * crashed or hung, and where, and it rewinds the device's static variables along with its state. */
#ifndef SIM_RUN_DEVICE_GUARD_H
#define SIM_RUN_DEVICE_GUARD_H

#include "hw_model/devices/device.h"

/* `type` comes from the shared object at `path`, which is loaded and may go once this returns.
 * `title` starts each message. */
struct device_guard *device_guard_create(const struct device_type *type, const char *path,
                                         const char *title);
void device_guard_destroy(struct device_guard *guard);

/* To be wired in the place of `type`. */
const struct device_type *device_guard_type(const struct device_guard *guard);

/* Gives the signals back, until a device is next called. An engine may then take them. */
void device_guard_release_signals(void);

#endif

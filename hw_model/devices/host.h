/* What stands behind `struct device`, shared by wiring.c and device.c. */
#ifndef HW_MODEL_DEVICES_HOST_H
#define HW_MODEL_DEVICES_HOST_H

#include "hw_model/core/mistakes.h"
#include "hw_model/core/parts.h"
#include "hw_model/core/ports.h"
#include "hw_model/devices/wiring.h"

/* A pin that a device has asked about. */
struct device_tap {
    unsigned pin;
    bool is_watched, level;
    uint64_t since, changed, high_ticks; /* for device_duty() */
    struct analog_port *analog;
    struct device_tap *next;
};

struct device {
    struct peripheral base;
    struct port_client client;
    const struct wiring *wiring;
    struct port *port;
    void *state;
    struct device_tap *taps;
    unsigned select_pin;
    bool is_selected, was_selected, was_passed_over;
    uint32_t optional_pins; /* by their places in the wiring */
    double baud, checked_baud;
    struct hw_place marked;

    /* While it starts. */
    struct wiring_refusal *refusal;
    uint32_t pins_asked, settings_asked; /* by their places in the wiring */
};

/* Finds the pin's tap, or makes it. */
struct device_tap *host_tap(struct device *device, unsigned pin);
void host_listen(struct device *device, unsigned pin); /* to the pin's changes */

/* A byte has gone by on its UART. `verb` is "sends" or "listens". */
void host_check_baud(struct device *device, const char *verb);

/* Refuses the wiring while the device starts, and is a warning later. */
__attribute__((format(printf, 2, 3))) void host_refuse(struct device *device, const char *format,
                                                       ...);

#endif

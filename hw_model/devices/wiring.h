/* How a device is connected: what a board, or a scenario, says about it. */
#ifndef HW_MODEL_DEVICES_WIRING_H
#define HW_MODEL_DEVICES_WIRING_H

#include "hw_model/core/board.h"
#include "hw_model/devices/device.h"

#define WIRING_MAX_ENTRIES 16

struct wiring_pin {
    const char *name;
    unsigned pin;
};

struct wiring_setting {
    const char *name;
    double value;
};

/* It must outlive the board. Each list ends at its first null name. */
struct wiring {
    const char *name;
    const struct device_type *type;
    const char *bus; /* "I2C1", or null */
    unsigned address;
    struct wiring_pin pins[WIRING_MAX_ENTRIES];
    struct wiring_setting settings[WIRING_MAX_ENTRIES];
    const struct register_table *table;

    /* Nobody asked for it, so the program may well be meant for something else. On an SSI it is
     * then there only while the chip drives all of its pins. */
    bool is_assumed;
};

struct wiring_refusal {
    const struct wiring *wiring; /* null if memory ran out */
    char why[200];
};

/* Connects and starts a device, before board_seal(). */
bool wiring_attach(struct board *board, const struct wiring *wiring,
                   struct wiring_refusal *refusal);
const struct wiring *wiring_of(const struct device *device);

/* The devices that are built in. */
extern const struct device_type st7735_type, st7789_type, opt3001_type, tmp006_type, terminal_type,
    register_table_type;

/* All registers lie in a row, and a transfer runs on through it from the one that it names. */
struct register_table {
    uint16_t starts[256]; /* in `bytes` */
    uint16_t size;
    uint8_t bytes[];
};

#endif

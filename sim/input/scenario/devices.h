/* `devices` and `wires`: what a scenario connects to the board. */
#ifndef SIM_INPUT_SCENARIO_DEVICES_H
#define SIM_INPUT_SCENARIO_DEVICES_H

#include "hw_model/devices/wiring.h"
#include "sim/input/scenario/json.h"

struct scenario_device {
    struct wiring wiring; /* its type is null if it has a source */
    const char *source;
    struct scenario_place place;
};

struct scenario_devices {
    struct scenario_device *items;
    size_t count, capacity;
    bool has_source;
    bool records_wires;

    /* Inputs to sensors that only a device's source can declare, to be checked once it has. */
    ARRAY(struct scenario_word) sensors;
};

/* Paths are relative to `folder`. The result lasts as long as the tree, and is never null. */
struct scenario_devices *devices_read(struct json *json, const char *folder);

/* The chip's own spelling of a bus whose port is of this kind, or of any kind for 0. */
const char *devices_read_bus(struct json *json, const cJSON *value, int kind);

#endif

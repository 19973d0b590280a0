#include "sim/input/scenario/pins.h"

#include <strings.h>

#include "hw_model/boards/launchpad.h"
#include "hw_model/chips/tm4c123/tm4c123.h"
#include "sim/support/nearest.h"

bool pin_by_name(const char *name, unsigned *pin)
{
    for (const struct launchpad_switch *at = launchpad_switches; at->name; at++) {
        if (strcasecmp(name, at->name) == 0) {
            *pin = at->pin;
            return true;
        }
    }
    return chip_parse_pin(&tm4c123, name, pin);
}

unsigned json_as_pin(struct json *json, const cJSON *value)
{
    const char *name = json_as_string(json, value, NULL);
    unsigned pin = 0;
    if (!name || pin_by_name(name, &pin)) {
        return pin;
    }
    struct nearest nearest = {.typed = name};
    for (const struct launchpad_switch *at = launchpad_switches; at->name; at++) {
        nearest_offer(&nearest, at->name);
    }
    json_fail(
        json, value, "the board has no pin %s%s", json_quote(json, name),
        nearest.best
            ? json_suggest(json, name, WORDS(nearest.best))
            : "; use PA0 to PD7, PE0 to PE5, PF0 to PF4, SW1, SW2, button1, button2 or select");
    return 0;
}

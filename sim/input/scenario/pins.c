/* The switches are those of the LaunchPad and of the Educational BoosterPack MKII. */
#include "sim/input/scenario/pins.h"

#include <ctype.h>
#include <string.h>

#include "hw_model/core/event.h"
#include "sim/support/nearest.h"

static const struct {
    const char *name;
    unsigned pin;
} switches[] = {
    {"SW1", HW_PIN_OF('F', 4)},     {"SW2", HW_PIN_OF('F', 0)},    {"button1", HW_PIN_OF('D', 6)},
    {"button2", HW_PIN_OF('D', 7)}, {"select", HW_PIN_OF('E', 4)},
};

static bool parse_pin(const char *name, unsigned *pin)
{
    static const char last_bit[] = "777754"; /* ports E and F are short */
    if (strlen(name) != 3 || toupper((unsigned char)name[0]) != 'P') {
        return false;
    }
    int port = toupper((unsigned char)name[1]);
    if (port < 'A' || port > 'F' || name[2] < '0' || name[2] > last_bit[port - 'A']) {
        return false;
    }
    *pin = (unsigned)HW_PIN_OF(port, name[2] - '0');
    return true;
}

unsigned json_as_pin(struct json *json, const cJSON *value)
{
    const char *name = json_as_string(json, value, NULL);
    unsigned pin = 0;
    if (!name || parse_pin(name, &pin)) {
        return pin;
    }
    struct nearest nearest = {.typed = name};
    for (size_t i = 0; i < COUNT_OF(switches); i++) {
        if (strcasecmp(name, switches[i].name) == 0) {
            return switches[i].pin;
        }
        nearest_offer(&nearest, switches[i].name);
    }
    json_fail(
        json, value, "the board has no pin %s%s", json_quote(json, name),
        nearest.best
            ? json_suggest(json, name, WORDS(nearest.best))
            : "; use PA0 to PD7, PE0 to PE5, PF0 to PF4, SW1, SW2, button1, button2 or select");
    return 0;
}

/* The pins, between the chip and whatever is outside. Each mask has a bit for each pin of a port.
 */
#ifndef HW_MODEL_CORE_PINS_H
#define HW_MODEL_CORE_PINS_H

#include "hw_model/core/peripheral.h"

#define PINS_PORT_COUNT (HW_PIN_COUNT / 8)

struct pin_driver {
    uint8_t driven, high;
};

/* How a GPIO port has set up its pads. */
struct pin_pads {
    uint8_t digital, pulled_up, pulled_down, open_drain, analog;
};

struct pin_watch {
    struct peripheral *watcher;
    uint8_t pins;
    struct pin_watch *next;
};

struct pin_port {
    uint8_t levels;
    uint8_t resting;           /* the levels where GPIO does not drive */
    uint8_t watched;           /* by anyone, or by a peripheral's line */
    uint8_t contested, joined; /* where an output could meet another; by a jumper */
    struct pin_driver gpio, lines, outside;
    struct pin_pads pads;
    uint8_t pulled_up_outside;
    uint8_t switches; /* have a switch to ground */
    struct pin_watch *watches;
};

struct pin {
    struct peripheral *owner; /* has it as `line`; null while it is GPIO's */
    uint8_t line;
    uint8_t partner; /* if it is joined, through `jumper` */
    const char *jumper;
};

struct pins {
    struct pin_port ports[PINS_PORT_COUNT];
    struct pin each[HW_PIN_COUNT];
};

/* From a GPIO port. A route takes effect with the next pins_set_pads(). */
void pins_drive_gpio(struct board *board, unsigned port, struct pin_driver driver);
void pins_set_pads(struct board *board, unsigned port, struct pin_pads pads);
void pins_route(struct board *board, unsigned pin, unsigned function);

/* The pins of a port that nothing drives or pulls. */
uint8_t pins_floating(const struct board *board, unsigned port);

/* Sets which pins of a port have their changes told to `watcher`'s on_pins. */
void pins_watch(struct peripheral *watcher, unsigned port, uint8_t pins);
uint8_t pins_watched_by(struct peripheral *watcher, unsigned port);

/* From outside the chip. */
bool pins_level(const struct board *board, unsigned pin);
bool pins_is_output(const struct board *board, unsigned pin); /* does the chip drive it? */
enum pin_drive pins_outside_drive(const struct board *board, unsigned pin);
void pins_drive_outside(struct board *board, unsigned pin, enum pin_drive drive);
void pins_pull_up(struct board *board, unsigned pin);
void pins_add_switch(struct board *board, unsigned pin);

/* A jumper that users often remove: its pins keep their own levels, but must not be driven apart.
 */
void pins_join(struct board *board, unsigned pin, unsigned other, const char *jumper);

#endif

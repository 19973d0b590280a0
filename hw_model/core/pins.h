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
    uint8_t contested, joined; /* where an output could meet another; by the board's own wires */
    struct pin_driver gpio, lines, outside;
    struct pin_pads pads;
    uint8_t pulled_up_outside;
    uint8_t switches; /* have a switch to ground */
    uint8_t wired;    /* something else outside is connected, which may have its own resistor */
    struct hw_place set_up; /* the store that last made a new output */
    struct pin_watch *watches;
};

struct pin {
    struct peripheral *owner; /* has it as `line`; null while it is GPIO's */
    uint8_t line;
    uint8_t partner; /* if it is joined, through `jumper` */
    const char *jumper;
    const char *source; /* an output on the board that idles high there */
};

struct pins {
    struct pin_port ports[PINS_PORT_COUNT];
    struct pin each[HW_PIN_COUNT];
};

/* From a GPIO port. A route takes effect with the next pins_set_pads(). */
void pins_drive_gpio(struct board *board, unsigned port, struct pin_driver driver);
void pins_set_pads(struct board *board, unsigned port, struct pin_pads pads);
void pins_route(struct board *board, unsigned pin, unsigned function);

/* The levels of a bus are not followed, so its controller asks whether a line that it is driving
 * meets an output. */
void pins_check_line(struct peripheral *self, unsigned line, const struct hw_place *place);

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
void pins_add_wire(struct board *board, unsigned pin);

/* An output on the board whose levels are not followed, but that the chip must not drive against.
 */
void pins_add_source(struct board *board, unsigned pin, const char *name);

/* A jumper that users often remove: its pins keep their own levels, but must not be driven apart.
 */
void pins_join(struct board *board, unsigned pin, unsigned other, const char *jumper);

#endif

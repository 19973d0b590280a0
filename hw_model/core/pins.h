/* The pins, as the chip's side sees them. Each mask has one bit for each pin of a port. */
#ifndef HW_MODEL_CORE_PINS_H
#define HW_MODEL_CORE_PINS_H

#include "hw_model/core/peripheral.h"

#define PORT_COUNT (HW_PIN_COUNT / 8)

struct pin_driver {
    uint8_t driven, high;
};

/* How a GPIO port has set up its pads. */
struct pin_pads {
    uint8_t digital, pulled_up;
    uint8_t timed; /* given to the timers' capture and PWM channels */
};

struct pin_port {
    uint8_t levels;
    uint8_t resting; /* the levels where GPIO does not drive */
    uint8_t watched_by_gpio, watched_outside;
    struct pin_driver gpio, timers, outside;
    struct pin_pads pads;
    uint8_t pulled_up_outside;
    uint64_t watchers;
};

struct pins {
    struct pin_port ports[PORT_COUNT];
};

void pins_drive_gpio(struct board *board, unsigned port, struct pin_driver driver);
void pins_set_pads(struct board *board, unsigned port, struct pin_pads pads);

/* Channels 0 to 11 are Timer0A to Timer5B, and 12 to 23 are the wide timers'. */
void pins_drive_timer(struct board *board, unsigned channel, enum pin_drive drive);

/* Makes a GPIO port sense these of its pins. */
void pins_watch(struct peripheral *self, unsigned port, uint8_t pins);

#endif

/* What a peripheral gives the board, and all that it may ask of it.
 *
 * A peripheral is a struct that starts with `struct peripheral`, and a row in
 * hw_model/chips/tm4c123/wiring.c. It is never polled: it works out its state from the time when
 * asked, and names the next moment at which it must act. It never calls another; it drives pins,
 * interrupt lines and signals. A device outside the chip is a peripheral with no registers. */
#ifndef HW_MODEL_CORE_PERIPHERAL_H
#define HW_MODEL_CORE_PERIPHERAL_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "hw_model/core/board.h"
#include "hw_model/core/inputs.h"

/* The wires between peripherals, other than pins. */
enum peripheral_signal {
    SIGNAL_TRACE_ENABLE,  /* value: DEMCR.TRCENA */
    SIGNAL_CAPTURE,       /* value: a timer channel << 1 | the new level of its pin */
    SIGNAL_TRIGGER_ARMED, /* answer: 1 if a timer will ask for a sample; value 1 makes it now */
    SIGNAL_TIMER_TRIGGER, /* a timer asks for an ADC sample */
    SIGNAL_PIN_TRIGGER,   /* a GPIO interrupt does */
    SIGNAL_TERMINAL,      /* text waits for UART0 */
    SIGNAL_CUT_SHORT,     /* the run has been stopped before its end */
    SIGNAL_SSI_FRAME,     /* value: a frame that has been shifted out; answer: the one shifted in */
    SIGNAL_I2C_START,     /* value: address << 1 | read; answer: 1 to acknowledge */
    SIGNAL_I2C_WRITE,     /* value: a byte; answer: 1 to acknowledge */
    SIGNAL_I2C_READ,      /* answer: a byte */
    SIGNAL_I2C_STOP,
    SIGNAL_COUNT
};

struct peripheral;

/* Any function may be null. */
struct peripheral_type {
    size_t size; /* of the whole struct */

    /* Power-on, or a software reset. All that follows `struct peripheral` has been zeroed. */
    void (*reset)(struct peripheral *self);

    /* Whole words, and only while clocked. False means "not modelled", and the bus warns. */
    bool (*read)(struct peripheral *self, uint32_t offset, uint32_t *value);
    bool (*write)(struct peripheral *self, uint32_t offset, uint32_t value);

    /* The bus completes a byte or halfword store with a read, unless this says that reading the
     * register, or writing back what was read, has an effect. */
    bool (*has_side_effects)(uint32_t offset);

    /* The datasheet's name of a register, or null. */
    const char *(*register_name)(uint32_t offset);

    /* The moment given to peripheral_wake_at() or peripheral_wake_at_time() has come. */
    void (*wake)(struct peripheral *self);

    /* Its clock has been turned on or off. */
    void (*gate)(struct peripheral *self, bool on);

    /* `signals` has bit n set for each signal n that it subscribes to. Not addressed, it answers 0.
     */
    unsigned signals;
    uint32_t (*on_signal)(struct peripheral *self, enum peripheral_signal signal, uint32_t value);

    /* Pins of a port (0 is A) in which it watches some have changed. */
    void (*sense)(struct peripheral *self, unsigned port, uint8_t changed);

    /* Will interrupt line `line` be raised with no help from the program? `fire` does it now. */
    bool (*armed)(const struct peripheral *self, unsigned line);
    void (*fire)(struct peripheral *self, unsigned line);
};

struct peripheral {
    struct board *board;
    const struct peripheral_type *type;
    const char *name;   /* "SSI2" */
    unsigned unit;      /* 2 */
    unsigned exception; /* of its line 0; further lines follow it */

    /* The board's own. */
    unsigned index;
    bool clocked;
    uint64_t wake_cycle, wake_time;
};

/* A peripheral has one alarm: each call replaces the last, and HW_NEVER cancels it. An alarm by
 * time keeps its moment when the system clock changes. */
void peripheral_wake_at(struct peripheral *self, uint64_t cycle);
void peripheral_wake_at_time(struct peripheral *self, uint64_t time);

/* Sets the level of one of its interrupt lines. */
void peripheral_interrupt(struct peripheral *self, unsigned line, bool high);

/* Tells all subscribers of the signal, and returns their answers ORed together. */
uint32_t peripheral_send(const struct peripheral *self, enum peripheral_signal signal,
                         uint32_t value);

/* Reports HW_MISUSE as "NAME: `text`", once in a run for each `text`, which must be a literal. */
void peripheral_misuse(struct peripheral *self, const char *text);

/* Pins, from outside the chip. Resistors and watches are set in `reset`. */
bool peripheral_pin(const struct peripheral *self, unsigned pin);
void peripheral_drive_pin(struct peripheral *self, unsigned pin, enum pin_drive drive);
void peripheral_pull_up_pin(struct peripheral *self, unsigned pin);
void peripheral_watch_pin(struct peripheral *self, unsigned pin);

/* The value of an analog input now, and the value that it has until an input sets it. */
double peripheral_analog(const struct peripheral *self, enum input_channel channel);
void peripheral_analog_default(struct peripheral *self, enum input_channel channel, double value);

/* For `read`: finds `offset` among pairs of an offset and a value. */
static inline bool peripheral_look_up(const uint32_t (*registers)[2], size_t count, uint32_t offset,
                                      uint32_t *value)
{
    for (size_t i = 0; i < count; i++) {
        if (registers[i][0] == offset) {
            *value = registers[i][1];
            return true;
        }
    }
    return false;
}

#endif

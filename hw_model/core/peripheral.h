/* What a peripheral gives the board, and all that it may ask of it.
 *
 * A peripheral is a struct that starts with `struct peripheral`, and a row in the chip's
 * description. It is never polled: it works out its state from the time when asked, and names the
 * next moment at which it must act. It never calls another; it drives lines, interrupts, signals
 * and its port. All its state lies in its struct, so that a snapshot of the board has it. */
#ifndef HW_MODEL_CORE_PERIPHERAL_H
#define HW_MODEL_CORE_PERIPHERAL_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "hw_model/core/board.h"
#include "hw_model/core/chip.h"
#include "hw_model/core/inputs.h"

#define PERIPHERAL_MAX_SIGNALS 20

enum port_kind { PORT_NONE, PORT_SPI, PORT_I2C, PORT_UART };

struct peripheral;

/* Any function may be null. */
struct peripheral_type {
    size_t size;     /* of the whole struct */
    size_t retained; /* the offset of the fields that outlast a reset, or 0 if none does */
    enum port_kind port;

    /* Once, before the first reset. */
    void (*power_on)(struct peripheral *self);

    /* Any reset. All that follows `struct peripheral`, up to `retained`, has been zeroed. */
    void (*reset)(struct peripheral *self);

    /* Whole words, and only while clocked. False means "not modelled", and the bus warns. */
    bool (*read)(struct peripheral *self, uint32_t offset, uint32_t *value);
    bool (*write)(struct peripheral *self, uint32_t offset, uint32_t value);

    /* The bus completes a byte or halfword store with a read, unless this says that reading the
     * register, or writing back what was read, has an effect. */
    bool (*has_side_effects)(uint32_t offset);

    /* Until which cycle would reading the register, now and again, give the same and have no
     * effect? Alarms and stores need not be counted. With null, a loop that polls it is never
     * skipped. */
    uint64_t (*steady_until)(struct peripheral *self, uint32_t offset);

    /* The moment given to peripheral_wake_at() or peripheral_wake_at_time() has come. */
    void (*wake)(struct peripheral *self);

    /* Its clock has been turned on or off. */
    void (*gate)(struct peripheral *self, bool on);

    /* Signals are the wires between peripherals, which the chip numbers. `signals` has bit n set
     * for each signal n that it subscribes to. If it is not the one meant, it answers 0. */
    unsigned signals;
    uint32_t (*on_signal)(struct peripheral *self, unsigned signal, uint32_t value);

    /* Pins that it watches have changed, in a port of which 0 is A. */
    void (*on_pins)(struct peripheral *self, unsigned port, uint8_t changed);

    /* The pin of a line that it does not drive has changed. */
    void (*on_line)(struct peripheral *self, unsigned line, bool level);

    /* A line has gained or lost its pin, or bytes wait at its port. */
    void (*refresh)(struct peripheral *self);

    /* The run is ending: before its time, if `cut_short`. */
    void (*finish)(struct peripheral *self, bool cut_short);

    /* Will interrupt `line` be raised with no help from the program? `fire` does it now. */
    bool (*armed)(const struct peripheral *self, unsigned line);
    void (*fire)(struct peripheral *self, unsigned line);

    /* Has a flag of `line` been raised, which the program has neither unmasked nor looked for? Then
     * what would unmask it, as in "set bit 0 of IMR"; else null. */
    const char *(*muted)(struct peripheral *self, unsigned line);
};

struct peripheral_read {
    uint32_t offset, value, pc;
    uint64_t cycle;
};

struct peripheral {
    struct board *board;
    const struct peripheral_type *type;
    const struct chip_block *block; /* null outside the chip */
    const char *name;               /* "SSI2" */
    struct port *port;              /* if its type has one */
    unsigned unit;                  /* 2 */
    bool clocked;
    bool flags_were_read; /* set it when the program reads which interrupts are raised */
    uint16_t routed;      /* one bit for each line that has a pin */
    uint16_t were_routed; /* or has ever had one */
    struct peripheral_read last_read; /* see mistakes.h */

    /* The board's own. */
    uint16_t driven, high; /* by line */
    uint16_t read_wait_cycles;
    unsigned order;
    uint32_t address; /* where it answers now */
    uint64_t clocked_cycle, wake_cycle, wake_time;
    struct peripheral *next, *next_alarm;
};

/* A peripheral has one alarm: each call replaces the last, and HW_NEVER cancels it. An alarm by
 * time keeps its moment when the system clock changes. */
void peripheral_wake_at(struct peripheral *self, uint64_t cycle);
void peripheral_wake_at_time(struct peripheral *self, uint64_t time);

/* The interrupt controller provides these. The first sets the level of an interrupt line. Call the
 * second just before that, when the program stores `value` to clear some of `flags`. */
void peripheral_interrupt(struct peripheral *self, unsigned line, bool high);
void peripheral_acknowledge(struct peripheral *self, uint32_t offset, uint32_t value,
                            uint32_t flags);

/* Tells all clocked subscribers of the signal, and returns their answers ORed together. */
uint32_t peripheral_send(const struct peripheral *self, unsigned signal, uint32_t value);

/* Both report HW_MISUSE as "NAME: text", at the present instruction. `format` must be a literal:
 * the first reports it once in a run, and the second once for each instruction. */
__attribute__((format(printf, 2, 3))) void peripheral_misuse(struct peripheral *self,
                                                             const char *format, ...);
__attribute__((format(printf, 2, 3))) void peripheral_misuse_here(struct peripheral *self,
                                                                  const char *format, ...);

/* A line drives, and reads, whichever pin the program has given it. With none it reads 0. */
void peripheral_drive_line(struct peripheral *self, unsigned line, enum pin_drive drive);
bool peripheral_line_level(const struct peripheral *self, unsigned line);

static inline bool peripheral_has_pin(const struct peripheral *self, unsigned line)
{
    return self->routed >> line & 1;
}

static inline void peripheral_emit(const struct peripheral *self, enum hw_event_kind kind,
                                   uint32_t id, uint32_t value)
{
    board_emit_simple(self->board, kind, id, value);
}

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

/* For `write`: a register that only holds the bits of `mask`. */
struct peripheral_setting {
    uint32_t offset, *word, mask;
};

static inline bool peripheral_store(const struct peripheral_setting *settings, size_t count,
                                    uint32_t offset, uint32_t value)
{
    for (size_t i = 0; i < count; i++) {
        if (settings[i].offset == offset) {
            *settings[i].word = value & settings[i].mask;
            return true;
        }
    }
    return false;
}

#define PERIPHERAL_COUNT(array) (sizeof(array) / sizeof((array)[0]))

#endif

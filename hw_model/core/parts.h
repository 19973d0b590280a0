/* The inside of the board, shared by its own files and by the peripherals that are part of the
 * chip's fabric: the NVIC and SCB registers, SYSCTL, and what sits right behind the pins. */
#ifndef HW_MODEL_CORE_PARTS_H
#define HW_MODEL_CORE_PARTS_H

#include "hw_model/armv7m/exceptions.h"
#include "hw_model/chips/tm4c123/wiring.h"
#include "hw_model/core/peripheral.h"
#include "hw_model/core/pins.h"

#define PARTS_MAX_PERIPHERALS 64
#define PARTS_MAX_MISUSES     32
#define PARTS_PAGE_COUNT      256                           /* of 4 KiB, from 0x40000000 */
#define PARTS_WORD_COUNT      (2 * PARTS_PAGE_COUNT * 1024) /* there and from 0xE0000000 */

/* Sets of peripherals have one bit for each row of the wiring table. */
struct board_parts {
    struct exceptions exceptions;
    struct pins pins;

    uint64_t alarms; /* the peripherals that have one */
    uint64_t end_time, end_cycle;

    struct peripheral *pages[PARTS_PAGE_COUNT]; /* null unless modelled and clocked */
    uint8_t gates[GATE_COUNT];
    uint8_t ahb_ports;

    struct {
        const struct peripheral *peripheral;
        const char *text;
    } misuses[PARTS_MAX_MISUSES];
    unsigned misuse_count;
    bool has_warned;

    /* A reset leaves the rest alone. */
    struct peripheral *peripherals[PARTS_MAX_PERIPHERALS];
    struct peripheral *sources[HW_EXCEPTION_COUNT];
    uint64_t subscribers[SIGNAL_COUNT];
    struct playing *playlist; /* room for the inputs, kept from run to run */
    size_t playlist_capacity;
    uint8_t warned[PARTS_WORD_COUNT / 8]; /* one bit for each unmodelled register */
};

/* Removes the lowest member of a set that is not empty, and gives it. */
static inline unsigned parts_take_lowest(uint64_t *set)
{
    unsigned lowest = (unsigned)__builtin_ctzll(*set);
    *set &= *set - 1;
    return lowest;
}

static inline void parts_emit(struct board *board, enum hw_event_kind kind, uint32_t id,
                              uint32_t value)
{
    if (board->listeners[kind].count > 0) {
        board_emit(board,
                   &(struct hw_event){.kind = kind, .id = id, .value = value, .pc = board->pc});
    }
}

/* For SYSCTL. `units` has one bit for each unit of the family. */
void schedule_set_clock(struct board *board, uint32_t ticks_per_cycle);
void bus_set_gate(struct board *board, enum wiring_gate gate, uint8_t units);
void bus_set_ahb_ports(struct board *board, uint8_t ports);
void board_reset_units(struct board *board, enum wiring_gate gate, uint8_t units);

/* Works out `pages` and each peripheral's `clocked` afresh. */
void bus_remap(struct board *board);

/* For the peripherals that inputs reach. `pins` are those of one port. */
bool inputs_take_byte(struct board *board, uint8_t *byte); /* false if no text waits */
bool inputs_have_text(const struct board *board);          /* waiting, or still to come */
bool inputs_have_edges(const struct board *board, unsigned port, uint8_t pins);

/* These play the next such input now, if there is one. */
void inputs_advance_text(struct board *board);
void inputs_advance_edge(struct board *board, unsigned port, uint8_t pins);

#endif

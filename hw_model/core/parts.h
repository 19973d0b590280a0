/* The inside of the board, for its own files, for those who put a board together, and for the
 * peripherals that are part of the chip's fabric: the clock tree and what is right behind the pins.
 *
 * `struct board_parts` starts an arena, and everything that changes in a run is allocated after it.
 * Pointers within the arena stay good, since a snapshot is restored in place. */
#ifndef HW_MODEL_CORE_PARTS_H
#define HW_MODEL_CORE_PARTS_H

#include "hw_model/core/peripheral.h"
#include "hw_model/core/pins.h"

#define PARTS_PAGE_COUNT    256 /* of 4 KiB, from 0x40000000 */
#define PARTS_PRIVATE_PAGES 4   /* from 0xE0000000 */
#define PARTS_SLOT_SIZE     16U /* the system's page is shared, in slots of this size */

struct board_parts {
    size_t used; /* bytes of the arena */
    const struct chip *chip;
    struct peripheral *peripherals, *last; /* linked by `next` */
    struct peripheral *alarms;             /* linked by `next_alarm`, earliest first */
    uint64_t end_time, end_cycle;
    bool finishing;
    bool has_read_gates; /* since a clock was last turned on, which waits for that store */
    uint32_t gate_pc;    /* of that store */

    struct pins pins;
    struct analog_port *analog_ports;
    struct port *console;
    struct peripheral *heartbeat, *player, *alarm;
    struct subscription *subscriptions[PERIPHERAL_MAX_SIGNALS];
    struct said *said;

    struct peripheral *pages[PARTS_PAGE_COUNT]; /* null unless modelled, clocked and ready */
    struct peripheral *private_pages[PARTS_PRIVATE_PAGES];
    struct peripheral *system_slots[CHIP_PAGE_SIZE / PARTS_SLOT_SIZE];
};

/* Removes the lowest member of a set that is not empty, and gives it. */
static inline unsigned parts_take_lowest(uint64_t *set)
{
    unsigned lowest = (unsigned)__builtin_ctzll(*set);
    *set &= *set - 1;
    return lowest;
}

/* Zeroed bytes of the arena, which last until a reset or a restore goes back to before them. Null
 * if the arena is full. */
void *board_allocate(struct board *board, size_t size);

/* Putting a board together: board_create(), then what lies outside the chip, then board_seal(),
 * which makes the present state the one that board_reset() returns to. Both can run out of memory.
 */
struct board *board_create(const struct chip *chip);
struct peripheral *board_add(struct board *board, const struct peripheral_type *type,
                             const char *name);
bool board_seal(struct board *board);

struct peripheral *board_find(const struct board *board, const char *name); /* in the chip */

/* True the first time in a run that it is asked about these three. */
bool board_is_news(struct board *board, const void *subject, const void *topic, uint32_t detail);

/* For the clock tree. */
void schedule_set_clock(struct board *board, uint32_t ticks_per_cycle);
void bus_set_clock(struct peripheral *peripheral, bool on);
void bus_move(struct peripheral *peripheral, uint32_t address);
void peripheral_reset(struct peripheral *peripheral);

void bus_connect(struct peripheral *peripheral);
extern const struct peripheral_type callback_type, inputs_type;

#endif

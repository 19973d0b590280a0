/* A virtual board: time, the peripheral bus, the NVIC and what is wired to the pins.
 *
 * The board is passive. A CPU engine owns memory and drives it: it may run freely until
 * `deadline`, calls board_advance() there and before every bus access, and then takes the
 * exception in `due`, if any. */
#ifndef HW_MODEL_CORE_BOARD_H
#define HW_MODEL_CORE_BOARD_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "hw_model/core/event.h"

#define BOARD_MAX_LISTENERS 8

struct board_listener {
    hw_listener *function;
    void *context;
    bool needs_repeats; /* it must hear a loop's every pass */
};

struct board_listeners {
    unsigned count;
    struct board_listener all; /* the only one, or one that tells each */
    struct board_listener entries[BOARD_MAX_LISTENERS];
};

/* What an engine offers the board. One that leaves a part out gets a warning in its place. */
struct board_cpu {
    /* Flash and SRAM, at no cost in time. False if there is none at `address`. Only the flash
     * controller writes to flash. */
    bool (*read)(void *context, uint32_t address, void *bytes, size_t size);
    bool (*write)(void *context, uint32_t address, const void *bytes, size_t size);
    void *context;

    bool restarts;  /* when `due` is HW_RESET, it calls board_restart() and boots again */
    bool obeys_mpu; /* it asks board_mpu_allows() */
};

/* Engines and observers read these fields; only `pc` and `cpu` are written from outside. Every
 * board_ call leaves them up to date. */
struct board {
    uint64_t cycle;    /* now, in system clock cycles since reset */
    uint64_t deadline; /* the next cycle at which anything happens by itself, the end included */
    unsigned due;      /* the exception that the CPU must take now, or 0 */
    bool stopped;      /* the end was reached, or board_stop() was called */
    bool primask, faultmask;
    uint8_t basepri;
    uint32_t pc; /* set by the engine before any call that may emit an event */

    uint32_t ticks_per_cycle;
    uint64_t clock_cycle, clock_time; /* when the clock last changed */
    struct exceptions *exceptions;    /* the interrupt controller's */

    /* A snapshot has what comes before `parts`, and what that points to. */
    struct board_parts *parts;
    struct board_snapshot *power_on;
    struct board_cpu cpu;
    uint64_t news; /* counts the events that a listener could not have done without */
    struct board_listeners listeners[HW_EVENT_KIND_COUNT];
};

/* A board comes from hw_model/boards. A reset takes it back to power-on, and forgets listeners and
 * inputs; it is one copy of memory. */
void board_reset(struct board *board);
void board_restart(struct board *board); /* resets only the chip, in the middle of a run */
void board_destroy(struct board *board);

/* The whole board as one value: time, peripherals, devices, inputs, heartbeat and alarm, but not
 * the listeners. It can be restored any number of times, into the board that it came from. Null if
 * memory ran out; free() ends it. */
struct board_snapshot *board_save(const struct board *board);
void board_restore(struct board *board, const struct board_snapshot *snapshot);
size_t board_snapshot_size(const struct board_snapshot *snapshot);

/* Time. */
void board_set_end(struct board *board, uint64_t time);
uint64_t board_end(const struct board *board);
void board_stop(struct board *board); /* listeners may call it */
void board_advance_through_alarms(struct board *board, uint64_t cycle);

/* Never past the end. */
static inline void board_advance(struct board *board, uint64_t cycle)
{
    if (cycle >= board->deadline) {
        board_advance_through_alarms(board, cycle);
    } else if (cycle > board->cycle) {
        board->cycle = cycle;
    }
}

/* Has board_advance() call `beat` every `period` ticks. The program can tell nothing of it. */
void board_set_heartbeat(struct board *board, uint64_t period, void (*beat)(void *context),
                         void *context);

/* Has board_advance() call `ring` once, at `cycle`, after all else that happens then. Each call
 * replaces the last, and HW_NEVER cancels it. Listeners may call it. */
void board_set_alarm(struct board *board, uint64_t cycle, void (*ring)(void *context),
                     void *context);

static inline uint64_t board_time(const struct board *board)
{
    return board->clock_time + (board->cycle - board->clock_cycle) * board->ticks_per_cycle;
}

/* Events. board_emit() stamps `cycle` and `time`. */
void board_listen(struct board *board, enum hw_event_kind kind, hw_listener *function,
                  void *context);

/* A listener of the same kind may call it only if no other follows the one that goes. */
void board_unlisten(struct board *board, enum hw_event_kind kind, hw_listener *function,
                    void *context);

/* board_listen(), for a listener that would learn nothing from hearing a pass of a loop a third
 * time. An engine may skip passes whose events have only such listeners. */
void board_listen_without_repeats(struct board *board, enum hw_event_kind kind,
                                  hw_listener *function, void *context);

static inline void board_emit(struct board *board, struct hw_event *event)
{
    const struct board_listeners *listeners = &board->listeners[event->kind];
    if (listeners->count > 0) {
        event->cycle = board->cycle;
        event->time = board_time(board);
        board->news += listeners->all.needs_repeats;
        listeners->all.function(listeners->all.context, event);
    }
}

static inline void board_emit_simple(struct board *board, enum hw_event_kind kind, uint32_t id,
                                     uint32_t value)
{
    if (board->listeners[kind].count > 0) {
        board_emit(board,
                   &(struct hw_event){.kind = kind, .id = id, .value = value, .pc = board->pc});
    }
}

__attribute__((format(printf, 5, 6))) void board_problem(struct board *board,
                                                         enum hw_problem problem, uint32_t address,
                                                         uint32_t value, const char *format, ...);

/* The bus: 0x40000000-0x43FFFFFF and 0xE0000000-0xE00FFFFF, in accesses of 1, 2 or 4 bytes. An
 * access happens at `cycle`, the first of its instruction. `fault` means a bus fault, which has
 * been reported as an HW_PROBLEM. */
struct bus_result {
    uint32_t value;
    uint16_t wait_cycles; /* to add to the instruction's own */
    bool fault;
};
struct bus_result board_read(struct board *board, uint32_t address, unsigned size);
struct bus_result board_write(struct board *board, uint32_t address, unsigned size, uint32_t value);
bool board_is_on_slow_bus(const struct board *board, uint32_t address); /* the APB */
#define BOARD_REGISTERS_BASE 0x40000000U                                /* memory lies below */

/* A register's word, with no event and no effect. False if reading it would have one, or fault. */
bool board_peek(struct board *board, uint32_t address, uint32_t *value);

/* Until which cycle would reads of `address` all give the same, and have no effect, if the deadline
 * did not come first? 0 if that is not known. */
uint64_t board_steady_until(struct board *board, uint32_t address);

/* The chip that is linked in answers these, from its description.
 *
 * A register is spelled "TIMER0 CTL (0x4003000C)", and an exception "SysTick" or "WideTimer5A". A
 * GPIO port's DATA has an address for each set of its pins; board_pins_at() gives the set, or 0. */
void board_spell_register(uint32_t address, char *text, size_t size);
const char *board_exception_name(unsigned exception);
uint8_t board_pins_at(uint32_t address);
const struct chip_block *board_block_at(uint32_t address); /* null if there is none */
unsigned board_exception_traits(unsigned exception);       /* the chip_trait bits of its source */

/* Exceptions, which hw_model/armv7m implements. An engine enters with board_enter(), then spends
 * `entry_cycles`. To return it calls board_deactivate(); if `due` is then set it tail-chains, else
 * it spends the return's cycles. Either way it emits HW_LEAVE itself. */
enum { BOARD_ENTRY_CYCLES = 12, BOARD_RETURN_CYCLES = 10, BOARD_TAIL_CHAIN_CYCLES = 6 };
void board_enter(struct board *board, unsigned exception, unsigned entry_cycles);
void board_deactivate(struct board *board, unsigned exception);
void board_set_primask(struct board *board, bool masked);
void board_set_faultmask(struct board *board, bool masked);
void board_set_basepri(struct board *board, uint8_t basepri);
bool board_wakes(const struct board *board); /* would WFI end now? */

/* Pends SVCall or a fault, escalating as the hardware does, and ORs `cfsr_bits` into CFSR. Returns
 * the exception that is now due, or 0 for lock-up. */
unsigned board_raise(struct board *board, unsigned exception, uint32_t cfsr_bits,
                     uint32_t fault_address);

/* System control registers that change what the CPU does. */
struct board_cpu_control {
    uint32_t vtor, ccr, scr, cpacr, fpccr, fpcar, fpdscr;
    bool mpu_enabled; /* changes only with a store to MPU_CTRL */
};
struct board_cpu_control *board_cpu_control(struct board *board);

enum board_access { BOARD_LOAD, BOARD_STORE, BOARD_FETCH };
bool board_mpu_allows(const struct board *board, uint32_t address, enum board_access access,
                      bool privileged);

/* For observers. */
int board_exception_priority(const struct board *board, unsigned exception); /* 0 to 7, or < 0 */
bool board_exception_enabled(const struct board *board, unsigned exception);
bool board_exception_pending(const struct board *board, unsigned exception);
unsigned board_active_exception(const struct board *board); /* the innermost, or 0 */

/* Does a peripheral hold the line high, with the interrupt never once enabled? */
bool board_exception_is_unheard(const struct board *board, unsigned exception);

/* Is the exception enabled, with a running timer or an input still to come behind it? */
bool board_exception_armed(const struct board *board, unsigned exception);

/* Lists the exceptions that are armed, and returns how many. */
unsigned board_armed_exceptions(const struct board *board, uint8_t list[HW_EXCEPTION_COUNT]);

/* Can the register at `address` tell of what the exception's source does, as by a count or a flag?
 */
bool board_exception_shows_at(const struct board *board, unsigned exception, uint32_t address);

/* Would the exception be taken at once, if it became pending now? */
bool board_exception_preempts(const struct board *board, unsigned exception);

/* Makes the source of an armed exception do now what it would have done next: a timer expires and
 * starts its next period, an input arrives. Listeners may call it. */
void board_exception_fire(struct board *board, unsigned exception);

/* From that cycle on, the source's request does not reach the CPU until board_exception_fire(). */
void board_hold_exception(struct board *board, unsigned exception, uint64_t from_cycle);

#endif

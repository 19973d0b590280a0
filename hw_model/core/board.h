/* The virtual LaunchPad: time, the peripheral bus, the NVIC and what is wired to the pins.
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

struct board_listeners {
    unsigned count;
    struct {
        hw_listener *function;
        void *context;
    } entries[BOARD_MAX_LISTENERS];
};

/* Engines and observers read these fields; only `pc` is written from outside. Every board_ call
 * leaves them up to date. */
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
    struct board_listeners listeners[HW_EVENT_KIND_COUNT];
    struct board_parts *parts;
};

/* Life cycle. A reset also forgets listeners and inputs; it allocates nothing, and is quick.
 * board_create() gives a board that has been reset, or null if memory ran out. */
struct board *board_create(void);
void board_reset(struct board *board);
void board_destroy(struct board *board);

/* Time. */
void board_set_end(struct board *board, uint64_t time);
void board_stop(struct board *board);                    /* listeners may call it */
void board_advance(struct board *board, uint64_t cycle); /* never past the end */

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

static inline void board_emit(struct board *board, struct hw_event *event)
{
    const struct board_listeners *listeners = &board->listeners[event->kind];
    event->cycle = board->cycle;
    event->time = board_time(board);
    for (unsigned i = 0; i < listeners->count; i++) {
        listeners->entries[i].function(listeners->entries[i].context, event);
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

/* Spells "TIMER0 CTL (0x4003000C)", or "UART1 register 0x4000D000" if it knows no name. */
void board_spell_register(uint32_t address, char *text, size_t size);

/* A GPIO port's DATA has an address for each set of its pins. This gives the set, or else 0. */
uint8_t board_pins_at(uint32_t address);

/* Exceptions. An engine enters with board_enter(), then spends `entry_cycles`. To return it calls
 * board_deactivate(); if `due` is then set it tail-chains, else it spends the return's cycles.
 * Either way it emits HW_LEAVE itself. */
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
    uint32_t vtor, ccr, scr, cpacr, fpccr, fpcar;
};
struct board_cpu_control *board_cpu_control(struct board *board);

/* For observers. */
const char *board_exception_name(unsigned exception); /* "SysTick", "WideTimer5A" */
int board_exception_priority(const struct board *board, unsigned exception); /* 0 to 7, or < 0 */
bool board_exception_enabled(const struct board *board, unsigned exception);
bool board_exception_pending(const struct board *board, unsigned exception);
unsigned board_active_exception(const struct board *board); /* the innermost, or 0 */

/* Is the exception enabled, with a running timer or an input still to come behind it? */
bool board_exception_armed(const struct board *board, unsigned exception);

/* Lists the exceptions that are armed, and returns how many. */
unsigned board_armed_exceptions(const struct board *board, uint8_t list[HW_EXCEPTION_COUNT]);

/* Would the exception be taken at once, if it became pending now? */
bool board_exception_preempts(const struct board *board, unsigned exception);

/* Makes the source of an armed exception do now what it would have done next: a timer expires and
 * starts its next period, an input arrives. Listeners may call it. */
void board_exception_fire(struct board *board, unsigned exception);

#endif

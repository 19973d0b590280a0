/* The event stream: everything that the board and its CPU tell the outside world.
 *
 * Events arrive in time order, synchronously, and mean the same on both engines. Reports, findings
 * and traces are all derived from them. Addresses are the running program's own: the native engine
 * keeps code, data and stacks below 2 GiB, so they fit 32 bits too. Code addresses never carry the
 * Thumb bit. */
#ifndef HW_MODEL_CORE_EVENT_H
#define HW_MODEL_CORE_EVENT_H

#include <stdbool.h>
#include <stdint.h>

/* Virtual time counts ticks of 2.5 ns, which hold a period of every system clock exactly. */
#define HW_TICKS_PER_SECOND 400000000ULL
#define HW_TICKS_PER_US     400U
#define HW_NEVER            UINT64_MAX

#define HW_PIN_COUNT         48U /* PA0 is 0, PF7 is 47 */
#define HW_PIN_OF(port, bit) (((port) - 'A') * 8 + (bit))

#define HW_MAX_SCREEN_SIDE 320U

enum hw_exception {
    HW_RESET = 1,
    HW_NMI = 2,
    HW_HARD_FAULT = 3,
    HW_MEM_MANAGE = 4,
    HW_BUS_FAULT = 5,
    HW_USAGE_FAULT = 6,
    HW_SVCALL = 11,
    HW_PENDSV = 14,
    HW_SYSTICK = 15,
    HW_IRQ0 = 16,
    HW_EXCEPTION_COUNT = 155,
};

enum hw_event_kind {
    /* From the board. */
    HW_CLOCK,    /* value: ticks in a cycle from now on */
    HW_PIN,      /* id: pin; value: its new level */
    HW_UART_TX,  /* value: a byte that the console's UART starts to send */
    HW_UART_RX,  /* value: a byte that the console's UART has received */
    HW_TRANSFER, /* text: a port, such as "I2C1"; id: a number for it; transfer; pc: who sent it */
    HW_PIXEL, /* id: y * width + x; value: its new colour, RGB565; address: width << 16 | height */
    HW_READING, /* text: a device; reading: a number that it shows */
    HW_PEND,    /* id: exception; value: why, an enum hw_pend_cause */
    HW_OVERRUN, /* id: exception whose timer expired again before the last expiry was served */
    HW_ENTER, /* id: exception; stacking starts; value: cycles to the handler's first instruction */
    HW_LEAVE, /* id: exception; unstacking has ended, or a tail-chained entry starts */
    HW_MASK,  /* value: 1 while PRIMASK or FAULTMASK is set; only on a change */
    HW_RESET_CAUSE, /* text: what asks for a reset: "watchdog" or "software" */
    HW_RESTART,     /* the chip resets: all handlers and threads are gone, and time goes on */
    HW_REGISTER,    /* address: a register's word, or 0 for BASEPRI; value: 1 for a write; args, but
                       for BASEPRI: the data, and which of its bits were reached */
    HW_PLACE,       /* blank: for whoever knows the calls in progress and the thread to fill in */

    /* From the CPU. Threads are numbered from 1 as they first run; 0 is main before any launch. */
    HW_SLEEP,  /* value: 1 when WFI stops the CPU or main returns, 0 when it wakes */
    HW_THREAD, /* id: a new thread; pc: its entry; address: top of its stack. HW_SWITCH follows */
    HW_SWITCH, /* id: the thread that thread mode belongs to from now on. Comes just before the
                  HW_LEAVE of the handler that switched, or alone for the launch */
    HW_STACK,  /* id: thread; value: bytes of its stack in use, handlers included; a new maximum */
    HW_CALL,   /* id: probe; at the function's first instruction; args: its first four arguments */
    HW_RETURN, /* id: probe; at its return instruction; value: its result; address: the cycles of
                  that instruction, on the firmware engine */
    HW_READ,   /* address: a watched word that is being read */
    HW_WRITE,  /* address: a watched word that was written; value: what it now holds */
    HW_ACCESS, /* with cpu_trace_accesses only. address; id: size; value: 1 for a write */

    /* From either. */
    HW_PROBLEM,   /* id: enum hw_problem; address, value and text as listed there */
    HW_SUSPICION, /* text: a misuse, if the program's code meets `suspicion` */
    HW_EVENT_KIND_COUNT
};

enum hw_pend_cause { HW_BY_HARDWARE, HW_BY_SOFTWARE, HW_BY_HELD_LINE };

/* `text` always says what happened in a phrase, such as "read of TIMER0 CTL with its clock off". */
enum hw_problem {
    /* The run goes on. */
    HW_UNMODELLED_REGISTER,   /* address; once for each */
    HW_RELOAD_TOO_LARGE,      /* value: what was written to SysTick's RELOAD */
    HW_DIVIDE_BY_ZERO,        /* once for each place */
    HW_NULL_READ,             /* address; once for each place */
    HW_ENGINE_DIFFERENCE,     /* the native engine may not give the board's result here */
    HW_NEEDS_FIRMWARE_ENGINE, /* it certainly does not. value: 1 if the run ends for that */
    HW_OUT_OF_BOUNDS,         /* address; value: 1 for a write; args[0]: the array */
    HW_LOST_REGISTERS, /* value: bit n for Rn, and from 16 up for Sn; address: where it goes on */
    HW_WRONG_FRAME,    /* value: how many bytes higher a thread's SP is than it was left */
    HW_FLASH_WRITE, /* address; value: 1 through a null pointer. An error, but the store is dropped;
                       once for each place */
    HW_MISUSE, /* anything else that the board survives. place: null, or where `pc` ran earlier */

    /* The board would fault. The run ends, unless the program has a handler that recovers. */
    HW_FIRST_FATAL_PROBLEM,
    HW_CLOCK_OFF = HW_FIRST_FATAL_PROBLEM, /* address */
    HW_WILD_ACCESS,                        /* address */
    HW_NULL_WRITE,                         /* address */
    HW_NULL_CALL,                          /* address: where the call went, null or not code */
    HW_THREAD_RETURNED,
    HW_NO_HANDLER, /* value: exception */
    HW_STACK_OVERFLOW,
    HW_FAULT, /* any other fault; value: an enum hw_fault */
};

/* A fatal problem has `args` if it comes of words on a stack: their address, and their number,
 * which is 8 for an exception's frame and 1 for a return address. */
enum hw_fault {
    HW_FAULT_OTHER,
    HW_FAULT_UNALIGNED,
    HW_FAULT_UNDEFINED,
    HW_FAULT_BREAKPOINT,
    HW_FAULT_FPU_OFF,
    HW_FAULT_DIVIDE,
    HW_FAULT_UNPRIVILEGED,
    HW_FAULT_SVC,
    HW_FAULT_THUMB_BIT,
    HW_FAULT_LOST_EXC_RETURN,
    HW_FAULT_BAD_RETURN,
};

#define HW_PLACE_CALLS 7

/* An instruction that has run, kept in case it turns out to have been a mistake. */
struct hw_place {
    uint32_t calls[HW_PLACE_CALLS]; /* the instruction, and then those that led to it */
    uint8_t depth;                  /* 0 until it is marked */
    uint8_t exception;              /* whose handler it was in, or 0 */
    uint16_t thread;                /* in the listener's own numbers */
    uint64_t time;
};

/* What would make a mistake of the load at `pc`, or for the last two, of the store there. */
enum hw_condition {
    HW_IF_SINGLED_OUT, /* the code picks out one of `bits`, and none of `unless` */
    HW_IF_LOOKED_AT,   /* unless it only changes some bits of the value, or picks out others */
    HW_IF_ORED,        /* it ORs the value with a mask that lacks one of `bits` */
    HW_IF_CLEARED,     /* it clears one of `bits` in the value */
    HW_IF_RELIED_ON,   /* it does more than copy the value, or compare it with a magic number */
    HW_IF_CONSTANT,    /* what it stores is a constant */
    HW_IF_LAST,        /* only the return follows */
};

struct hw_suspicion {
    enum hw_condition condition;
    uint32_t pc, address;
    uint32_t bits, unless;
};

enum hw_transfer_kind {
    HW_SPI_FRAME, /* `data` went out, and `answer` came in */
    HW_I2C_START, /* a start, then `data` as address << 1 | read; answer: 1 if acknowledged */
    HW_I2C_BYTE,  /* `data`, in the direction of the start; answer: 1 if acknowledged */
    HW_I2C_STOP,
    HW_UART_SENT, /* comes as `data` starts, so its `end` lies ahead */
    HW_UART_RECEIVED,
};

enum hw_transfer_format {
    HW_SPI_IDLES_HIGH = 1,
    HW_SPI_SECOND_EDGE = 2,
    HW_UART_PARITY = 1,
    HW_UART_EVEN = 2,
    HW_UART_TWO_STOPS = 4,
};

struct hw_transfer {
    enum hw_transfer_kind kind;
    uint16_t data, answer;
    uint8_t bits, format;
    bool is_console;
    uint64_t end; /* the time of its last bit's end */
    double bit_ticks;
};

struct hw_reading {
    const char *name;
    double value;
};

struct hw_event {
    enum hw_event_kind kind;
    uint32_t id;
    uint32_t value;
    uint32_t address;
    uint32_t pc; /* an address within the instruction that caused it, if the CPU did */
    uint64_t cycle;
    uint64_t time; /* ticks since reset */
    union {
        const uint32_t *args;
        const struct hw_transfer *transfer;
        const struct hw_reading *reading;
        const struct hw_suspicion *suspicion;
        const struct hw_place *place;
        struct hw_place *blank;
    };
    const char *text; /* valid during the call only */
};

typedef void hw_listener(void *context, const struct hw_event *event);

#endif

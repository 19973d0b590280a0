/* What is on the board, where it answers and how it is clocked. */
#ifndef HW_MODEL_CHIPS_TM4C123_WIRING_H
#define HW_MODEL_CHIPS_TM4C123_WIRING_H

#include "hw_model/core/peripheral.h"

/* A family of peripherals, numbered by the place of its RCGC register. */
enum wiring_gate {
    GATE_WATCHDOG = 0,
    GATE_TIMER = 1,
    GATE_GPIO = 2,
    GATE_DMA = 3,
    GATE_HIBERNATION = 5,
    GATE_UART = 6,
    GATE_SSI = 7,
    GATE_I2C = 8,
    GATE_USB = 10,
    GATE_CAN = 13,
    GATE_ADC = 14,
    GATE_COMPARATOR = 15,
    GATE_PWM = 16,
    GATE_QEI = 17,
    GATE_EEPROM = 22,
    GATE_WIDE_TIMER = 23,
    GATE_COUNT,
    GATE_NONE = GATE_COUNT, /* always clocked */
};

struct wiring_row {
    const char *name;
    const struct peripheral_type *type; /* null if it is not modelled */
    uint32_t base;                      /* 0 if it has no page of its own */
    enum wiring_gate gate;
    unsigned unit; /* its bit in the gate's registers */
    unsigned exception, line_count;
};

/* The rows that the board itself refers to. The last row is its alarm. */
enum { ROW_HEARTBEAT, ROW_INPUTS, ROW_SYSTICK, ROW_NVIC, ROW_SCB, ROW_DWT };

/* Modelled peripherals. Those that act in the same cycle do so in this order. */
extern const struct wiring_row wiring_rows[];
extern const unsigned wiring_row_count;

/* The block whose page holds `address`, modelled or not; null if the chip has none there. */
const struct wiring_row *wiring_find(uint32_t address);

/* Where a GPIO port answers once GPIOHBCTL has moved it. */
static inline uint32_t wiring_ahb_base(const struct wiring_row *row)
{
    return 0x40058000U + 0x1000U * row->unit;
}

#endif

/* A board with no CPU: tests drive the bus and the clock themselves, and read back the events.
 * Addresses are spelled out in the tests, from the datasheet, so they check the model's own. */
#ifndef TESTS_HW_MODEL_RIG_H
#define TESTS_HW_MODEL_RIG_H

#include "hw_model/core/inputs.h"
#include "tests/support/test.h"

#define RIG_MAX_EVENTS 512
#define IRQ(number)    (HW_IRQ0 + (number))
#define US(count)      ((uint64_t)(count) * HW_TICKS_PER_US)

#define SYSCTL     0x400FE000U
#define RCGCTIMER  (SYSCTL + 0x604)
#define RCGCGPIO   (SYSCTL + 0x608)
#define RCGCUART   (SYSCTL + 0x618)
#define RCGCADC    (SYSCTL + 0x638)
#define RCGCWTIMER (SYSCTL + 0x65C)
#define PORTF      0x40025000U
#define TIMER0     0x40030000U
#define STCTRL     0xE000E010U
#define STRELOAD   0xE000E014U
#define STCURRENT  0xE000E018U
#define ICSR       0xE000ED04U

enum { GPIO_DATA = 0x3FC, GPIO_DIR = 0x400, GPIO_AFSEL = 0x420, GPIO_DEN = 0x51C };
enum { GPIO_IM = 0x410, GPIO_PUR = 0x510, GPIO_PCTL = 0x52C };
enum { TIMER_CFG = 0, TIMER_MR = 4, TIMER_CTL = 0xC, TIMER_IMR = 0x18, TIMER_RIS = 0x1C };
enum { TIMER_ILR = 0x28, TIMER_V = 0x50 };

struct rig {
    struct board *board;
    struct hw_event events[RIG_MAX_EVENTS];
    size_t event_count;
    char problem[256]; /* the text of the last one */
};

/* Opens a test that gets a fresh `rig`. List it as RIGGED(name). */
#define RIG_TEST(name)                                                                             \
    static void name##_body(struct rig *rig);                                                      \
    static void name(void **state)                                                                 \
    {                                                                                              \
        name##_body(*state);                                                                       \
    }                                                                                              \
    static void name##_body(struct rig *rig)
#define RIGGED(name) cmocka_unit_test_setup_teardown(name, rig_setup, rig_teardown)

int rig_setup(void **state);
int rig_teardown(void **state);
void rig_reset(struct rig *rig);
void rig_record_registers(struct rig *rig);

/* Word accesses that must not fault. */
uint32_t get(struct rig *rig, uint32_t address);
void put(struct rig *rig, uint32_t address, uint32_t value);

void pass(struct rig *rig, uint64_t cycles);
void enable_irq(struct rig *rig, unsigned irq, unsigned priority);
void give_pin(struct rig *rig, char port, unsigned bit, unsigned function); /* 0 for GPIO */
void use_pll(struct rig *rig, unsigned divisor); /* 400 MHz / `divisor` */

/* Jumps from deadline to deadline, as WFI does, and returns the cycles until something is due. */
uint64_t sleep_until_due(struct rig *rig);

/* The address of a GPIO port, which gets its clock and is unlocked. */
uint32_t open_port(struct rig *rig, char port);
void set_bits(struct rig *rig, uint32_t address, uint32_t bits);

size_t count_events(const struct rig *rig, enum hw_event_kind kind);
const struct hw_event *nth_event(const struct rig *rig, enum hw_event_kind kind, size_t n);

#endif

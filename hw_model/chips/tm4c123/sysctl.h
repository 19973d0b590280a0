/* System control: the clock tree, and the clock gate and reset line of every other peripheral. */
#ifndef HW_MODEL_CHIPS_TM4C123_SYSCTL_H
#define HW_MODEL_CHIPS_TM4C123_SYSCTL_H

#include "hw_model/chips/tm4c123/tm4c123.h"
#include "hw_model/core/parts.h"

enum {
    DID0 = 0x000,
    DID1 = 0x004,
    DC0 = 0x008,
    DC1 = 0x010,
    PBORCTL = 0x030,
    SRCR0 = 0x040,
    RIS = 0x050,
    IMC = 0x054,
    MISC = 0x058,
    RESC = 0x05C,
    RCC = 0x060,
    GPIOHBCTL = 0x06C,
    RCC2 = 0x070,
    MOSCCTL = 0x07C,
    RCGC0 = 0x100,
    SCGC0 = 0x110,
    DSLPCLKCFG = 0x144,
    SYSPROP = 0x14C,
    PIOSCCAL = 0x150,
    PIOSCSTAT = 0x154,
    PLLFREQ0 = 0x160,
    PLLFREQ1 = 0x164,
    PLLSTAT = 0x168,
    SLPPWRCFG = 0x188,
    DSLPPWRCFG = 0x18C,
    LDOSPCTL = 0x1B4,
    LDODPCTL = 0x1BC,
    BOOTCFG = 0x1D0,
    USERREG0 = 0x1E0,
    FMPRE0 = 0x200,
    FMPPE0 = 0x400,
    /* Banks, with one register for each family: present; reset; the clock gates while it runs,
     * sleeps and sleeps deeply; and ready. */
    PP = 0x300,
    SR = 0x500,
    RCGC = 0x600,
    SCGC = 0x700,
    DCGC = 0x800,
    PC = 0x900, /* power, which only larger chips can turn off */
    PR = 0xA00,
};

#define RCC_ACG          (1U << 27)
#define HBCTL_FIXED_BITS 0x7E00U /* the ports of larger chips, which are always on AHB */
#define LEGACY_REGISTERS 3
#define FLASH_SETTINGS   4
#define PROTECTED_BYTES  2048U /* for each bit of FMPPE */
#define KEPT_COUNT       14

struct sysctl {
    struct peripheral base;
    uint32_t rcc, rcc2, ris, imc, gpiohbctl;
    uint32_t legacy_gates[LEGACY_REGISTERS], legacy_resets[LEGACY_REGISTERS];
    uint32_t gates[GATE_COUNT], resets[GATE_COUNT], sleep_gates[2][GATE_COUNT];
    uint32_t kept[KEPT_COUNT];
    bool pll_locked, has_legacy_sleep_gates;
    struct hw_place held, gating;     /* the stores that last began a reset, and set ACG */
    uint64_t lock_time, crystal_time; /* HW_NEVER unless it is starting */

    uint32_t resc; /* from here on, a reset changes nothing */
    uint32_t present[GATE_COUNT];
    uint32_t flash_zeros[3][FLASH_SETTINGS]; /* of USERREG, FMPRE and FMPPE, which start as ones */
};

/* sysctl_clock.c */
void sysctl_update(struct sysctl *sysctl);
void sysctl_write_clock(struct sysctl *sysctl, uint32_t rcc, uint32_t rcc2);
uint32_t sysctl_answer_query(const struct sysctl *sysctl, enum tm4c123_clock_query query);
void sysctl_wake(struct peripheral *self);

/* sysctl_gates.c */
void sysctl_write_bank(struct sysctl *sysctl, uint32_t bank, enum tm4c123_gate gate,
                       uint32_t value);
void sysctl_write_apertures(struct sysctl *sysctl, uint32_t value);
void sysctl_write_legacy(struct sysctl *sysctl, uint32_t bank, unsigned word, uint32_t value);
bool sysctl_in_bank(const struct sysctl *sysctl, uint32_t offset);
uint32_t sysctl_read_bank(const struct sysctl *sysctl, uint32_t bank, enum tm4c123_gate gate);
void sysctl_finish(struct peripheral *self, bool cut_short);

#endif

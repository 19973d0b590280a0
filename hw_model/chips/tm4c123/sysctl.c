/* System control: the clock tree, and the clock gate and reset line of every other peripheral. */
#include "hw_model/armv7m/exceptions.h"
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
    PR = 0xA00,
};

#define RIS_PLL_LOCKED  (1U << 6)
#define RIS_CRYSTAL_UP  (1U << 8)
#define RCC_MOSCDIS     (1U << 0)
#define RCC_XTAL        (0x1FU << 6)
#define RCC_XTAL_16_MHZ (0x15U << 6)
#define RCC_BYPASS      (1U << 11) /* also in RCC2 */
#define RCC_PWRDN       (1U << 13) /* also in RCC2 */
#define RCC_USEPWMDIV   (1U << 20)
#define RCC_USESYSDIV   (1U << 22)
#define RCC_ACG         (1U << 27)
#define RCC2_DIV400     (1U << 30)
#define RCC2_USERCC2    (1U << 31)

#define PLL_LOCK_TICKS      (64 * HW_TICKS_PER_US)
#define CRYSTAL_START_TICKS (100 * HW_TICKS_PER_US)
#define HBCTL_FIXED_BITS    0x7E00U /* the ports of larger chips, which are always on AHB */
#define TICKS_AT_80_MHZ     5U
#define LEGACY_REGISTERS    3

enum clock_source { CRYSTAL, INTERNAL, INTERNAL_QUARTER };

/* These hold what is written, and change nothing here. */
static const uint32_t kept_offsets[] = {PBORCTL,    MOSCCTL,    SCGC0,      SCGC0 + 4,  SCGC0 + 8,
                                        SCGC0 + 16, SCGC0 + 20, SCGC0 + 24, DSLPCLKCFG, SLPPWRCFG,
                                        DSLPPWRCFG, LDOSPCTL,   LDODPCTL};

#define KEPT_COUNT PERIPHERAL_COUNT(kept_offsets)

struct sysctl {
    struct peripheral base;
    uint32_t rcc, rcc2, ris, imc, gpiohbctl;
    uint32_t legacy_gates[LEGACY_REGISTERS], legacy_resets[LEGACY_REGISTERS];
    uint32_t gates[GATE_COUNT], resets[GATE_COUNT], sleep_gates[2][GATE_COUNT];
    uint32_t kept[KEPT_COUNT];
    bool pll_locked;
    struct hw_place held, gating;     /* the stores that last began a reset, and set ACG */
    uint64_t lock_time, crystal_time; /* HW_NEVER unless it is starting */

    uint32_t resc; /* from here on, a reset changes nothing */
    uint32_t present[GATE_COUNT];
};

/* Where the units of a family lie in RCGC0 to 2, and in SRCR0 to 2. */
static const struct legacy_field {
    uint8_t word, shift, units, first_unit;
    enum tm4c123_gate gate;
} legacy_fields[] = {
    {0, 3, 0x01, 0, GATE_WATCHDOG},    {0, 28, 0x01, 1, GATE_WATCHDOG}, {0, 16, 0x03, 0, GATE_ADC},
    {0, 20, 0x01, 0, GATE_PWM},        {0, 24, 0x03, 0, GATE_CAN},      {1, 0, 0x07, 0, GATE_UART},
    {1, 4, 0x03, 0, GATE_SSI},         {1, 8, 0x03, 0, GATE_QEI},       {1, 12, 0x01, 0, GATE_I2C},
    {1, 14, 0x01, 1, GATE_I2C},        {1, 16, 0x0F, 0, GATE_TIMER},    {2, 0, 0x3F, 0, GATE_GPIO},
    {1, 24, 0x01, 0, GATE_COMPARATOR}, {2, 13, 0x01, 0, GATE_DMA},      {2, 16, 0x01, 0, GATE_USB},
};

static uint32_t governing_rcc(const struct sysctl *sysctl)
{
    return sysctl->rcc2 & RCC2_USERCC2 ? sysctl->rcc2 : sysctl->rcc;
}

static uint32_t system_divisor(const struct sysctl *sysctl)
{
    return (sysctl->rcc2 & RCC2_USERCC2 ? sysctl->rcc2 >> 23 & 0x3F : sysctl->rcc >> 23 & 0xF) + 1;
}

static uint32_t source_of(const struct sysctl *sysctl)
{
    return governing_rcc(sysctl) >> 4 & (sysctl->rcc2 & RCC2_USERCC2 ? 7 : 3);
}

/* The PLL runs at 400 MHz, one tick, and is halved before the divider unless DIV400 is set. */
static uint32_t pll_ticks(struct sysctl *sysctl)
{
    bool div400 = (sysctl->rcc2 & RCC2_USERCC2) && (sysctl->rcc2 & RCC2_DIV400);
    uint32_t ticks = div400 ? (sysctl->rcc2 >> 22 & 0x7F) + 1 : 2 * system_divisor(sysctl);
    if (source_of(sysctl) == CRYSTAL && (sysctl->rcc & RCC_XTAL) != RCC_XTAL_16_MHZ) {
        peripheral_misuse(&sysctl->base, "RCC's XTAL field does not say 16 MHz, so the PLL of a "
                                         "LaunchPad would run at another speed");
    }
    if (ticks < TICKS_AT_80_MHZ) {
        peripheral_misuse(&sysctl->base, "the divider asks for more than the chip's 80 MHz");
        return TICKS_AT_80_MHZ;
    }
    return ticks;
}

static uint32_t oscillator_ticks(struct sysctl *sysctl)
{
    uint32_t source = source_of(sysctl);
    if (source > INTERNAL_QUARTER) {
        peripheral_misuse(&sysctl->base, "the low-frequency oscillators are not modelled");
    }
    return TM4C123_PIOSC_TICKS * (source == INTERNAL_QUARTER ? 4 : 1) *
           (sysctl->rcc & RCC_USESYSDIV ? system_divisor(sysctl) : 1);
}

/* Until the PLL has locked, the oscillator clocks the chip whatever BYPASS says. */
static void update(struct sysctl *sysctl)
{
    bool on_pll = sysctl->pll_locked && !(governing_rcc(sysctl) & RCC_BYPASS);
    schedule_set_clock(sysctl->base.board, on_pll ? pll_ticks(sysctl) : oscillator_ticks(sysctl));
    peripheral_wake_at_time(&sysctl->base, sysctl->lock_time < sysctl->crystal_time
                                               ? sysctl->lock_time
                                               : sysctl->crystal_time);
    peripheral_interrupt(&sysctl->base, 0, sysctl->ris & sysctl->imc);
}

static void write_clock(struct sysctl *sysctl, uint32_t rcc, uint32_t rcc2)
{
    uint64_t now = board_time(sysctl->base.board);
    bool was_down = governing_rcc(sysctl) & RCC_PWRDN;
    uint32_t changed = rcc ^ sysctl->rcc;
    sysctl->rcc = rcc;
    sysctl->rcc2 = rcc2;
    bool down = governing_rcc(sysctl) & RCC_PWRDN;
    if (down || was_down || (changed & RCC_XTAL)) {
        sysctl->pll_locked = false;
        sysctl->lock_time = down ? HW_NEVER : now + PLL_LOCK_TICKS;
    }
    if (changed & RCC_MOSCDIS) {
        sysctl->crystal_time = rcc & RCC_MOSCDIS ? HW_NEVER : now + CRYSTAL_START_TICKS;
    }
    if (changed & rcc & RCC_ACG) {
        peripheral_mark(&sysctl->base, &sysctl->gating);
    }
}

static void sysctl_wake(struct peripheral *self)
{
    struct sysctl *sysctl = (struct sysctl *)self;
    uint64_t now = board_time(self->board);
    if (sysctl->lock_time <= now) {
        sysctl->lock_time = HW_NEVER;
        sysctl->pll_locked = true;
        sysctl->ris |= RIS_PLL_LOCKED;
    }
    if (sysctl->crystal_time <= now) {
        sysctl->crystal_time = HW_NEVER;
        sysctl->ris |= RIS_CRYSTAL_UP;
    }
    update(sysctl);
}

/* Resetting on release too undoes whatever was written while the reset was held. */
static void write_bank(struct sysctl *sysctl, uint32_t bank, enum tm4c123_gate gate, uint32_t value)
{
    uint32_t units = value & sysctl->present[gate];
    if (bank == SCGC || bank == DCGC) {
        sysctl->sleep_gates[bank == DCGC][gate] = units;
    }
    if (bank != RCGC && bank != SR) {
        return;
    }
    uint32_t *word = bank == RCGC ? &sysctl->gates[gate] : &sysctl->resets[gate];
    uint32_t changed = *word ^ units;
    *word = units;
    if (bank == SR && (changed & units)) {
        peripheral_mark(&sysctl->base, &sysctl->held);
    }
    for (struct peripheral *at = sysctl->base.next; at && changed; at = at->next) {
        if (!at->block || at->block->family->gate != gate || !(changed >> at->unit & 1)) {
            continue;
        }
        if (bank == RCGC) {
            bus_set_clock(at, units >> at->unit & 1);
        } else {
            peripheral_reset(at);
        }
    }
}

static void write_apertures(struct sysctl *sysctl, uint32_t value)
{
    sysctl->gpiohbctl = value & sysctl->present[GATE_GPIO];
    for (struct peripheral *at = sysctl->base.next; at; at = at->next) {
        if (at->block && at->block->alias) {
            bus_move(at, value >> at->unit & 1 ? at->block->alias : at->block->base);
        }
    }
}

/* A legacy write shows in the new registers, but leaves alone the units that only they set. */
static void write_legacy(struct sysctl *sysctl, uint32_t bank, unsigned word, uint32_t value)
{
    uint32_t *legacy = bank == RCGC ? &sysctl->legacy_gates[word] : &sysctl->legacy_resets[word];
    const uint32_t *current = bank == RCGC ? sysctl->gates : sysctl->resets;
    for (size_t i = 0; i < sizeof legacy_fields / sizeof legacy_fields[0]; i++) {
        const struct legacy_field *field = &legacy_fields[i];
        if (field->word == word) {
            uint32_t before = (*legacy >> field->shift & field->units) << field->first_unit;
            uint32_t after = (value >> field->shift & field->units) << field->first_unit;
            write_bank(sysctl, bank, field->gate, (current[field->gate] & ~before) | after);
        }
    }
    *legacy = value;
}

static bool in_bank(const struct sysctl *sysctl, uint32_t offset)
{
    uint32_t bank = offset & ~0xFFU;
    uint32_t gate = offset % 0x100 / 4;
    return (bank == PP || (bank >= SR && bank <= DCGC) || bank == PR) && gate < GATE_COUNT &&
           sysctl->present[gate];
}

/* Its place in `kept`, or KEPT_COUNT. */
static size_t find_kept(uint32_t offset)
{
    size_t place = 0;
    while (place < KEPT_COUNT && kept_offsets[place] != offset) {
        place++;
    }
    return place;
}

/* The flash's settings, which are as they left the factory. */
static bool is_flash_setting(uint32_t offset)
{
    return offset == BOOTCFG || offset - USERREG0 < 16 || offset - FMPRE0 < 16 ||
           offset - FMPPE0 < 16;
}

static uint32_t read_bank(const struct sysctl *sysctl, uint32_t bank, enum tm4c123_gate gate)
{
    switch (bank) {
    case PP:
        return sysctl->present[gate];
    case SCGC:
    case DCGC:
        return sysctl->sleep_gates[bank == DCGC][gate];
    case SR:
        return sysctl->resets[gate];
    case RCGC:
        return sysctl->gates[gate];
    default:
        return sysctl->gates[gate] & ~sysctl->resets[gate];
    }
}

static bool sysctl_read(struct peripheral *self, uint32_t offset, uint32_t *value)
{
    struct sysctl *sysctl = (struct sysctl *)self;
    self->board->parts->has_read_gates = true;
    if (in_bank(sysctl, offset)) {
        *value = read_bank(sysctl, offset & ~0xFFU, offset % 0x100 / 4);
        return true;
    }
    const uint32_t registers[][2] = {
        {RIS, sysctl->ris},
        {PLLSTAT, sysctl->pll_locked},
        {RCC, sysctl->rcc},
        {RCC2, sysctl->rcc2},
        {IMC, sysctl->imc},
        {MISC, sysctl->ris & sysctl->imc},
        {RESC, sysctl->resc},
        {GPIOHBCTL, sysctl->gpiohbctl | HBCTL_FIXED_BITS},
        {RCGC0, sysctl->legacy_gates[0]},
        {RCGC0 + 4, sysctl->legacy_gates[1]},
        {RCGC0 + 8, sysctl->legacy_gates[2]},
        {SRCR0, sysctl->legacy_resets[0]},
        {SRCR0 + 4, sysctl->legacy_resets[1]},
        {SRCR0 + 8, sysctl->legacy_resets[2]},
        /* What TI's library reads to learn the chip and its clock: 16 MHz * 50 / 2 is 400 MHz. */
        {DID0, 0x18050102},
        {DID1, 0x10A1606E},
        {DC0, 0x007F007F},
        {DC1, 0x13332FFF},
        {PLLFREQ0, 50},
        {PLLFREQ1, 1},
    };
    if (peripheral_look_up(registers, PERIPHERAL_COUNT(registers), offset, value)) {
        return true;
    }
    bool kept = find_kept(offset) < KEPT_COUNT;
    *value = kept ? sysctl->kept[find_kept(offset)] : offset == BOOTCFG ? 0xFFFFFFFE : UINT32_MAX;
    return kept || is_flash_setting(offset);
}

static bool write_control(struct sysctl *sysctl, uint32_t offset, uint32_t value)
{
    switch (offset) {
    case RCC:
        write_clock(sysctl, value, sysctl->rcc2);
        break;
    case RCC2:
        write_clock(sysctl, sysctl->rcc, value);
        break;
    case IMC:
        sysctl->imc = value;
        break;
    case MISC:
        sysctl->ris &= ~value;
        break;
    case RESC:
        sysctl->resc = value;
        break;
    case GPIOHBCTL:
        write_apertures(sysctl, value);
        break;
    default:
        /* It is read-only, or not modelled. */
        return !is_flash_setting(offset) && sysctl_read(&sysctl->base, offset, &value);
    }
    update(sysctl);
    return true;
}

static bool sysctl_write(struct peripheral *self, uint32_t offset, uint32_t value)
{
    struct sysctl *sysctl = (struct sysctl *)self;
    if (in_bank(sysctl, offset)) {
        write_bank(sysctl, offset & ~0xFFU, offset % 0x100 / 4, value);
    } else if (offset - RCGC0 < 4 * LEGACY_REGISTERS) {
        write_legacy(sysctl, RCGC, (offset - RCGC0) / 4, value);
    } else if (offset - SRCR0 < 4 * LEGACY_REGISTERS) {
        write_legacy(sysctl, SR, (offset - SRCR0) / 4, value);
    } else if (find_kept(offset) < KEPT_COUNT) {
        sysctl->kept[find_kept(offset)] = value;
    } else {
        return write_control(sysctl, offset, value);
    }
    return true;
}

static bool sysctl_has_side_effects(uint32_t offset)
{
    return offset == MISC;
}

static uint32_t answer_query(const struct sysctl *sysctl, enum tm4c123_clock_query query)
{
    uint32_t halvings = sysctl->rcc >> 17 & 7;
    if (query == CLOCK_PWM_DIVISOR) {
        return sysctl->rcc & RCC_USEPWMDIV ? 2U << (halvings < 5 ? halvings : 5) : 1;
    }
    bool on_pll = sysctl->pll_locked && !(governing_rcc(sysctl) & RCC_BYPASS);
    return query == CLOCK_PLL_RUNS ? sysctl->pll_locked : !on_pll && source_of(sysctl) == INTERNAL;
}

static uint32_t sysctl_on_signal(struct peripheral *self, unsigned signal, uint32_t value)
{
    struct sysctl *sysctl = (struct sysctl *)self;
    if (signal == SIGNAL_CLOCK_QUERY) {
        return answer_query(sysctl, value);
    }
    sysctl->resc |= value ? value : RESET_SOFTWARE;
    board_emit(self->board, &(struct hw_event){.kind = HW_RESET_CAUSE,
                                               .pc = self->board->pc,
                                               .text = value ? "watchdog" : "software"});
    exceptions_request_reset(self->board);
    return 0;
}

static void sysctl_power_on(struct peripheral *self)
{
    struct sysctl *sysctl = (struct sysctl *)self;
    const struct chip *chip = self->board->parts->chip;
    sysctl->resc = RESET_POWER_ON;
    for (size_t i = 0; i < chip->block_count; i++) {
        if (chip->blocks[i].family->gate != CHIP_NO_GATE) {
            sysctl->present[chip->blocks[i].family->gate] |= 1U << chip->blocks[i].unit;
        }
    }
}

static void sysctl_reset(struct peripheral *self)
{
    struct sysctl *sysctl = (struct sysctl *)self;
    sysctl->rcc = 0x078E3AD1;
    sysctl->rcc2 = 0x07C06810;
    write_bank(sysctl, RCGC, GATE_HIBERNATION, 1);
    sysctl->lock_time = sysctl->crystal_time = HW_NEVER;
}

/* Nothing stops in sleep here, which matters to a peripheral that has work or can interrupt. */
static void check_sleep_gate(struct sysctl *sysctl, struct peripheral *at, unsigned gate)
{
    bool has_legacy_gates = false;
    for (unsigned i = 0; i < LEGACY_REGISTERS; i++) {
        has_legacy_gates |= sysctl->kept[find_kept(SCGC0 + 4 * i)] != 0;
    }
    unsigned exception = at->block->interrupts[0].exception;
    bool is_needed =
        at->wake_cycle != HW_NEVER || (exception && board_exception_enabled(at->board, exception));
    if ((sysctl->rcc & RCC_ACG) && !has_legacy_gates && is_needed &&
        !(sysctl->sleep_gates[0][gate] >> at->unit & 1)) {
        peripheral_misuse_from(at, &sysctl->gating,
                               "it stops whenever the CPU sleeps on a board, since RCC's ACG is "
                               "set, though not here; set its bit in SCGC%s",
                               at->block->family->name);
    }
}

/* The run may end within the few cycles of a reset's pulse. */
static void sysctl_finish(struct peripheral *self, bool cut_short)
{
    struct sysctl *sysctl = (struct sysctl *)self;
    bool has_lasted = board_time(self->board) - sysctl->held.time > 1000 * HW_TICKS_PER_US;
    for (struct peripheral *at = self->next; at && !cut_short; at = at->next) {
        unsigned gate = at->block ? at->block->family->gate : CHIP_NO_GATE;
        if (gate == CHIP_NO_GATE || !at->clocked) {
            continue;
        }
        check_sleep_gate(sysctl, at, gate);
        if (has_lasted && (sysctl->resets[gate] >> at->unit & 1)) {
            peripheral_misuse_from(at, &sysctl->held,
                                   "it is left in reset, where a board drops every write to it; "
                                   "clear its bit in SR%s again",
                                   at->block->family->name);
        }
    }
}

static uint64_t sysctl_steady_until(struct peripheral *self, uint32_t offset)
{
    (void)self;
    return offset == RIS || offset == PLLSTAT ? HW_NEVER : 0;
}

const struct peripheral_type sysctl_type = {
    .size = sizeof(struct sysctl),
    .retained = offsetof(struct sysctl, resc),
    .power_on = sysctl_power_on,
    .reset = sysctl_reset,
    .read = sysctl_read,
    .write = sysctl_write,
    .steady_until = sysctl_steady_until,
    .has_side_effects = sysctl_has_side_effects,
    .wake = sysctl_wake,
    .finish = sysctl_finish,
    .signals = 1U << SIGNAL_CLOCK_QUERY | 1U << SIGNAL_RESET_REQUEST,
    .on_signal = sysctl_on_signal,
};

/* The registers of system control, and the causes of a reset. */
#include "hw_model/chips/tm4c123/sysctl.h"

#include "hw_model/armv7m/exceptions.h"

/* These hold what is written, and change nothing here. */
static const uint32_t kept_offsets[KEPT_COUNT] = {
    PBORCTL,    MOSCCTL,    SCGC0,     SCGC0 + 4,  SCGC0 + 8, SCGC0 + 16, SCGC0 + 20,
    SCGC0 + 24, DSLPCLKCFG, SLPPWRCFG, DSLPPWRCFG, LDOSPCTL,  LDODPCTL,   PIOSCCAL};

/* Its place in `kept`, or KEPT_COUNT. */
static size_t find_kept(uint32_t offset)
{
    size_t place = 0;
    while (place < KEPT_COUNT && kept_offsets[place] != offset) {
        place++;
    }
    return place;
}

static bool is_flash_setting(uint32_t offset)
{
    return offset - USERREG0 < 4 * FLASH_SETTINGS || offset - FMPRE0 < 4 * FLASH_SETTINGS ||
           offset - FMPPE0 < 4 * FLASH_SETTINGS;
}

/* The flash's settings can only go from 1 to 0, until the next power-on. */
static uint32_t *flash_zeros(struct sysctl *sysctl, uint32_t offset)
{
    return &sysctl
                ->flash_zeros[(offset >= FMPRE0) + (offset >= FMPPE0)][offset / 4 % FLASH_SETTINGS];
}

static bool sysctl_read(struct peripheral *self, uint32_t offset, uint32_t *value)
{
    struct sysctl *sysctl = (struct sysctl *)self;
    self->board->parts->has_read_gates = true;
    if (sysctl_in_bank(sysctl, offset)) {
        *value = sysctl_read_bank(sysctl, offset & ~0xFFU, offset % 0x100 / 4);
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
        {SYSPROP, 1},
        {PIOSCSTAT, 0x00400140},
        {BOOTCFG, 0xFFFFFFFE},
        {PLLFREQ0, 50},
        {PLLFREQ1, 1},
    };
    if (peripheral_look_up(registers, PERIPHERAL_COUNT(registers), offset, value)) {
        return true;
    }
    bool kept = find_kept(offset) < KEPT_COUNT;
    *value = kept                       ? sysctl->kept[find_kept(offset)]
             : is_flash_setting(offset) ? ~*flash_zeros(sysctl, offset)
                                        : 0;
    return kept || is_flash_setting(offset);
}

static bool write_control(struct sysctl *sysctl, uint32_t offset, uint32_t value)
{
    switch (offset) {
    case RCC:
        sysctl_write_clock(sysctl, value, sysctl->rcc2);
        break;
    case RCC2:
        sysctl_write_clock(sysctl, sysctl->rcc, value);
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
        sysctl_write_apertures(sysctl, value);
        break;
    default:
        /* It is read-only, or not modelled. */
        return sysctl_read(&sysctl->base, offset, &value);
    }
    sysctl_update(sysctl);
    return true;
}

static bool sysctl_write(struct peripheral *self, uint32_t offset, uint32_t value)
{
    struct sysctl *sysctl = (struct sysctl *)self;
    if (sysctl_in_bank(sysctl, offset)) {
        sysctl_write_bank(sysctl, offset & ~0xFFU, offset % 0x100 / 4, value);
    } else if (offset - RCGC0 < 4 * LEGACY_REGISTERS) {
        sysctl_write_legacy(sysctl, RCGC, (offset - RCGC0) / 4, value);
    } else if (offset - SRCR0 < 4 * LEGACY_REGISTERS) {
        sysctl_write_legacy(sysctl, SR, (offset - SRCR0) / 4, value);
    } else if (find_kept(offset) < KEPT_COUNT) {
        sysctl->kept[find_kept(offset)] = value;
        sysctl->has_legacy_sleep_gates |= value && offset - SCGC0 < 4 * LEGACY_REGISTERS;
    } else if (is_flash_setting(offset)) {
        *flash_zeros(sysctl, offset) |= ~value;
    } else {
        return write_control(sysctl, offset, value);
    }
    return true;
}

static bool sysctl_has_side_effects(uint32_t offset)
{
    return offset == MISC;
}

static uint32_t sysctl_on_signal(struct peripheral *self, unsigned signal, uint32_t value)
{
    struct sysctl *sysctl = (struct sysctl *)self;
    if (signal == SIGNAL_CLOCK_QUERY) {
        return sysctl_answer_query(sysctl, value);
    }
    if (signal == SIGNAL_FLASH_PROTECTED) {
        uint32_t block = value / PROTECTED_BYTES;
        return *flash_zeros(sysctl, FMPPE0 + block / 32 % FLASH_SETTINGS * 4) >> block % 32 & 1;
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
    sysctl_write_bank(sysctl, RCGC, GATE_HIBERNATION, 1);
    sysctl->lock_time = sysctl->crystal_time = HW_NEVER;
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
    .signals = 1U << SIGNAL_CLOCK_QUERY | 1U << SIGNAL_RESET_REQUEST | 1U << SIGNAL_FLASH_PROTECTED,
    .on_signal = sysctl_on_signal,
};

/* The clock gate, the reset line and the aperture of each peripheral. */
#include "hw_model/chips/tm4c123/sysctl.h"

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

/* Resetting on release too undoes whatever was written while the reset was held. */
void sysctl_write_bank(struct sysctl *sysctl, uint32_t bank, enum tm4c123_gate gate, uint32_t value)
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

void sysctl_write_apertures(struct sysctl *sysctl, uint32_t value)
{
    sysctl->gpiohbctl = value & sysctl->present[GATE_GPIO];
    for (struct peripheral *at = sysctl->base.next; at; at = at->next) {
        if (at->block && at->block->alias) {
            bus_move(at, value >> at->unit & 1 ? at->block->alias : at->block->base);
        }
    }
}

/* A legacy write shows in the new registers, but leaves alone the units that only they set. */
void sysctl_write_legacy(struct sysctl *sysctl, uint32_t bank, unsigned word, uint32_t value)
{
    uint32_t *legacy = bank == RCGC ? &sysctl->legacy_gates[word] : &sysctl->legacy_resets[word];
    const uint32_t *current = bank == RCGC ? sysctl->gates : sysctl->resets;
    for (size_t i = 0; i < sizeof legacy_fields / sizeof legacy_fields[0]; i++) {
        const struct legacy_field *field = &legacy_fields[i];
        if (field->word == word) {
            uint32_t before = (*legacy >> field->shift & field->units) << field->first_unit;
            uint32_t after = (value >> field->shift & field->units) << field->first_unit;
            sysctl_write_bank(sysctl, bank, field->gate, (current[field->gate] & ~before) | after);
        }
    }
    *legacy = value;
}

bool sysctl_in_bank(const struct sysctl *sysctl, uint32_t offset)
{
    uint32_t bank = offset & ~0xFFU;
    uint32_t gate = offset % 0x100 / 4;
    return (bank == PP || (bank >= SR && bank <= PR)) && gate < GATE_COUNT && sysctl->present[gate];
}

uint32_t sysctl_read_bank(const struct sysctl *sysctl, uint32_t bank, enum tm4c123_gate gate)
{
    switch (bank) {
    case PP:
    case PC:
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

/* Nothing stops in sleep here, which matters to a peripheral that has work or can interrupt. */
static void check_sleep_gate(struct sysctl *sysctl, struct peripheral *at, unsigned gate)
{
    unsigned exception = at->block->interrupts[0].exception;
    bool is_needed =
        at->wake_cycle != HW_NEVER || (exception && board_exception_enabled(at->board, exception));
    if ((sysctl->rcc & RCC_ACG) && !sysctl->has_legacy_sleep_gates && is_needed &&
        !(sysctl->sleep_gates[0][gate] >> at->unit & 1)) {
        peripheral_misuse_from(at, &sysctl->gating,
                               "it stops whenever the CPU sleeps on a board, since RCC's ACG is "
                               "set, though not here; set its bit in SCGC%s",
                               at->block->family->name);
    }
}

/* The run may end within the few cycles of a reset's pulse. */
void sysctl_finish(struct peripheral *self, bool cut_short)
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

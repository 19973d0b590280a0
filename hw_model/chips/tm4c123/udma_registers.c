/* The uDMA's registers, and which request belongs to which channel. */
#include <string.h>

#include "hw_model/chips/tm4c123/udma.h"
#include "hw_model/core/parts.h"

enum { STAT = 0x00, CFG = 0x04, CTLBASE = 0x08, ALTBASE = 0x0C, WAITSTAT = 0x10, SWREQ = 0x14 };
enum { FIRST_SET = 0x18, ERRCLR = 0x4C, CHASGN = 0x500, CHIS = 0x504, CHMAP0 = 0x510 };

#define TABLE_ALIGNMENT 1024U

/* By channel and CHMAP's field: a block, and its line. RX and half A are 0; TX and half B are 1. */
static const char *const assignments[UDMA_CHANNELS][4] = {
    {NULL, "UART2 0", NULL, "TIMER4 0"},
    {NULL, "UART2 1", NULL, "TIMER4 1"},
    {NULL, "TIMER3 0"},
    {NULL, "TIMER3 1"},
    {NULL, "TIMER2 0", NULL, "GPIOA 0"},
    {NULL, "TIMER2 1", NULL, "GPIOB 0"},
    {NULL, "TIMER2 0", "UART5 0", "GPIOC 0"},
    {NULL, "TIMER2 1", "UART5 1", "GPIOD 0"},
    {"UART0 0", "UART1 0", NULL, "TIMER5 0"},
    {"UART0 1", "UART1 1", NULL, "TIMER5 1"},
    {"SSI0 0", "SSI1 0", "UART6 0", "WTIMER0 0"},
    {"SSI0 1", "SSI1 1", "UART6 1", "WTIMER0 1"},
    {NULL, "UART2 0", "SSI2 0", "WTIMER1 0"},
    {NULL, "UART2 1", "SSI2 1", "WTIMER1 1"},
    {"ADC0 0", "TIMER2 0", "SSI3 0", "GPIOE 0"},
    {"ADC0 1", "TIMER2 1", "SSI3 1", "GPIOF 0"},
    {"ADC0 2", NULL, "UART3 0", "WTIMER2 0"},
    {"ADC0 3", NULL, "UART3 1", "WTIMER2 1"},
    {"TIMER0 0", "TIMER1 0", "UART4 0", "GPIOB 0"},
    {"TIMER0 1", "TIMER1 1", "UART4 1"},
    {"TIMER1 0", NULL, "UART7 0"},
    {"TIMER1 1", NULL, "UART7 1"},
    {"UART1 0"},
    {"UART1 1"},
    {"SSI1 0", "ADC1 0", NULL, "WTIMER3 0"},
    {"SSI1 1", "ADC1 1", NULL, "WTIMER3 1"},
    {NULL, "ADC1 2", NULL, "WTIMER4 0"},
    {NULL, "ADC1 3", NULL, "WTIMER4 1"},
    {NULL, NULL, NULL, "WTIMER5 0"},
    {NULL, NULL, NULL, "WTIMER5 1"},
};

static uint32_t map_of(const struct udma *udma, unsigned channel)
{
    return udma->maps[channel / 8] >> (4 * (channel % 8)) & 0xF;
}

static void set_map(struct udma *udma, unsigned channel, uint32_t map)
{
    unsigned shift = 4 * (channel % 8);
    udma->maps[channel / 8] = (udma->maps[channel / 8] & ~(0xFU << shift)) | map << shift;
}

/* The source is asked to repeat its requests, which it may have made before anyone listened. */
static void connect(struct udma *udma, unsigned channel)
{
    const char *assignment =
        map_of(udma, channel) < 4 ? assignments[channel][map_of(udma, channel)] : NULL;
    struct udma_source *source = &udma->sources[channel];
    char name[16] = "";
    size_t length = assignment ? strcspn(assignment, " ") : 0;
    *source = (struct udma_source){0};
    udma->singles &= ~(1U << channel);
    udma->bursts &= ~(1U << channel);
    if (assignment) {
        source->peripheral = board_find(udma->base.board, memcpy(name, assignment, length));
        source->line = (unsigned)(assignment[length + 1] - '0');
        peripheral_send(&udma->base, SIGNAL_DMA_LISTENS, source->peripheral->order);
        if (source->peripheral->clocked && source->peripheral->type->refresh) {
            source->peripheral->type->refresh(source->peripheral);
        }
    }
}

static uint32_t udma_on_signal(struct peripheral *self, unsigned signal, uint32_t value)
{
    (void)signal;
    struct udma *udma = (struct udma *)self;
    enum udma_demand demand = value & 3;
    for (uint64_t enabled = udma->sets[ENABLED]; enabled;) {
        unsigned channel = parts_take_lowest(&enabled);
        const struct udma_source *source = &udma->sources[channel];
        uint32_t bit = 1U << channel;
        if (source->peripheral && (source->peripheral->order << 6 | source->line) == value >> 2) {
            udma->singles = (udma->singles & ~bit) | (demand == UDMA_SINGLE ? bit : 0);
            udma->bursts = (udma->bursts & ~bit) | (demand == UDMA_BURST ? bit : 0);
            udma->pulses |= demand == UDMA_PULSE ? bit & ~udma->sets[MASKED] : 0;
            udma->by_software &=
                demand == UDMA_NONE || (udma->sets[MASKED] & bit) ? UINT32_MAX : ~bit;
        }
    }
    udma_update(udma);
    return 0;
}

static bool udma_read(struct peripheral *self, uint32_t offset, uint32_t *value)
{
    const struct udma *udma = (const struct udma *)self;
    uint32_t secondary = 0;
    for (unsigned channel = 0; offset == CHASGN && channel < UDMA_CHANNELS; channel++) {
        secondary |= (uint32_t)(map_of(udma, channel) != 0) << channel;
    }
    if (offset - FIRST_SET < 8 * SET_COUNT) {
        *value = (offset - FIRST_SET) % 8 ? 0 : udma->sets[(offset - FIRST_SET) / 8];
        peripheral_note_read(self, offset, *value);
        return true;
    }
    const uint32_t registers[][2] = {
        {STAT, (UDMA_CHANNELS - 1) << 16 | udma->on},
        {CFG, 0},
        {CTLBASE, udma->table},
        {ALTBASE, udma->table + TABLE_ALIGNMENT / 2},
        {WAITSTAT, 0},
        {SWREQ, 0},
        {ERRCLR, udma->error},
        {CHASGN, secondary},
        {CHIS, udma->done},
        {CHMAP0, udma->maps[0]},
        {CHMAP0 + 4, udma->maps[1]},
        {CHMAP0 + 8, udma->maps[2]},
        {CHMAP0 + 12, udma->maps[3]},
    };
    return peripheral_look_up(registers, PERIPHERAL_COUNT(registers), offset, value);
}

static void write_set(struct udma *udma, unsigned set, bool clears, uint32_t channels)
{
    uint32_t offset = FIRST_SET + 8 * set;
    if (clears) {
        peripheral_check_clearing(&udma->base, offset + 4, channels, udma->sets[set]);
    } else {
        peripheral_check_setting(&udma->base, offset, channels, udma->sets[set], offset + 4);
    }
    udma->sets[set] = clears ? udma->sets[set] & ~channels : udma->sets[set] | channels;
    if (set == ENABLED && clears) {
        udma->running &= ~channels;
        udma->pulses &= ~channels;
    } else if (set == ENABLED) {
        peripheral_mark(&udma->base, &udma->place);
        for (uint64_t rest = channels; rest;) {
            connect(udma, parts_take_lowest(&rest));
        }
    }
}

static void write_assignment(struct udma *udma, uint32_t offset, uint32_t value)
{
    for (unsigned channel = 0; channel < UDMA_CHANNELS; channel++) {
        uint32_t before = map_of(udma, channel);
        if (offset == CHASGN && (before != 0) != (value >> channel & 1)) {
            set_map(udma, channel, value >> channel & 1);
        } else if (offset == CHMAP0 + channel / 8 * 4) {
            set_map(udma, channel, value >> (4 * (channel % 8)) & 0xF);
        }
        if (map_of(udma, channel) != before && (udma->sets[ENABLED] >> channel & 1)) {
            connect(udma, channel);
        }
    }
}

static bool udma_write(struct peripheral *self, uint32_t offset, uint32_t value)
{
    struct udma *udma = (struct udma *)self;
    if (offset - FIRST_SET < 8 * SET_COUNT) {
        write_set(udma, (offset - FIRST_SET) / 8, (offset - FIRST_SET) % 8, value);
    } else if (offset == CHASGN || offset - CHMAP0 < sizeof udma->maps) {
        write_assignment(udma, offset, value);
    } else if (offset == SWREQ) {
        udma->pulses |= value & udma->sets[ENABLED];
        udma->by_software |= value;
    } else if (offset == CHIS || offset == ERRCLR) {
        *(offset == CHIS ? &udma->done : &udma->error) &= ~value;
    } else if (offset == CFG) {
        udma->on = value & 1;
    } else if (offset == CTLBASE) {
        udma->table = value & ~(TABLE_ALIGNMENT - 1);
        if (udma->table != value) {
            peripheral_misuse(self,
                              "CTLBASE has no low 10 bits, so 0x%08X became 0x%08X; align the "
                              "table to 1024 bytes",
                              value, udma->table);
        }
    } else {
        return udma_read(self, offset, &value);
    }
    udma_update(udma);
    return true;
}

static bool udma_has_side_effects(uint32_t offset)
{
    return offset - FIRST_SET < 8 * SET_COUNT || offset == CHIS || offset == ERRCLR;
}

const struct peripheral_type udma_type = {
    .size = sizeof(struct udma),
    .read = udma_read,
    .write = udma_write,
    .has_side_effects = udma_has_side_effects,
    .wake = udma_wake,
    .signals = 1U << SIGNAL_DMA_REQUEST,
    .on_signal = udma_on_signal,
};

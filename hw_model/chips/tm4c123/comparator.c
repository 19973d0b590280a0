/* The two analog comparators. An input is a function of time with no events of its own, so a
 * comparator whose output can show is looked at once in its response time. */
#include "hw_model/chips/tm4c123/tm4c123.h"
#include "hw_model/core/pins.h"
#include "hw_model/core/ports.h"

enum { ACMIS = 0x00, ACRIS = 0x04, ACINTEN = 0x08, ACREFCTL = 0x10, ACSTAT0 = 0x20, PP = 0xFC0 };
enum { STRIDE = 0x20, REFERENCE_FULL_RANGE = 1 << 8, REFERENCE_ON = 1 << 9 };
enum {
    INVERTS = 1 << 1,
    INTERRUPT_SHIFT = 2,
    TRIGGER_SHIFT = 5,
    SOURCE_SHIFT = 9,
    TRIGGERS = 1 << 11
};
enum { BY_LEVEL, BY_FALL, BY_RISE, SENSE_HIGH = 4 }; /* both edges are the two together */
enum { FROM_OWN_PIN, FROM_FIRST_PIN };

#define COMPARATORS    2U
#define FULL_SCALE     4096.0
#define PROPERTIES     0x00030003U /* two comparators, each with an output */
#define RESPONSE_TICKS (10 * HW_TICKS_PER_US)

struct comparator {
    struct peripheral base;
    uint32_t ris, inten, reference, controls[COMPARATORS];
    bool outputs[COMPARATORS], is_set_up[COMPARATORS];

    const struct analog_port *inputs[2 * COMPARATORS]; /* minus, then plus. They outlast a reset */
};

/* In the ADC's counts. A level that a scenario puts on the pin is one of the rails. */
static double read_input(const struct comparator *unit, unsigned line)
{
    const struct board *board = unit->base.board;
    const struct chip_pin *at = unit->base.block->pins;
    while (at->line != line) {
        at++;
    }
    enum pin_drive drive = pins_outside_drive(board, at->pin);
    return drive == PIN_RELEASED ? analog_port_value(board, unit->inputs[line])
                                 : FULL_SCALE * (drive == PIN_HIGH);
}

static double read_reference(const struct comparator *unit)
{
    uint32_t tap = unit->reference & 0xF;
    return !(unit->reference & REFERENCE_ON)        ? 0
           : unit->reference & REFERENCE_FULL_RANGE ? FULL_SCALE * tap / 24
                                                    : FULL_SCALE * (tap + 8) / 32;
}

static bool is_sensed(uint32_t sense, bool before, bool now)
{
    return (sense & 3) == BY_LEVEL ? now == !!(sense & SENSE_HIGH)
                                   : now != before && (sense & (now ? BY_RISE : BY_FALL));
}

static void compare(struct comparator *unit, unsigned number)
{
    uint32_t control = unit->controls[number];
    unsigned source = control >> SOURCE_SHIFT & 3;
    double plus = source > FROM_FIRST_PIN
                      ? read_reference(unit)
                      : read_input(unit, source == FROM_OWN_PIN ? 2 * number + 1 : 1);
    bool before = unit->outputs[number];
    bool now = (read_input(unit, 2 * number) < plus) != !!(control & INVERTS);
    unit->outputs[number] = now;
    unit->ris |= (uint32_t)is_sensed(control >> INTERRUPT_SHIFT, before, now) << number;
    if ((control & TRIGGERS) && is_sensed(control >> TRIGGER_SHIFT, before, now)) {
        peripheral_send(&unit->base, SIGNAL_COMPARATOR_TRIGGER, number);
    }
    peripheral_drive_line(&unit->base, COMPARATOR_OUTPUT0 + number, now ? PIN_HIGH : PIN_LOW);
}

static void comparator_update(struct peripheral *self)
{
    struct comparator *unit = (struct comparator *)self;
    bool shows = false;
    for (unsigned number = 0; number < COMPARATORS; number++) {
        if (unit->is_set_up[number]) {
            uint32_t control = unit->controls[number];
            compare(unit, number);
            shows |= (control & (TRIGGERS | 3 << INTERRUPT_SHIFT)) || (unit->inten >> number & 1) ||
                     peripheral_has_pin(self, COMPARATOR_OUTPUT0 + number);
        }
        peripheral_interrupt(self, number, (unit->ris & unit->inten) >> number & 1);
    }
    peripheral_wake_at_time(self, shows ? board_time(self->board) + RESPONSE_TICKS : HW_NEVER);
}

static bool comparator_read(struct peripheral *self, uint32_t offset, uint32_t *value)
{
    const struct comparator *unit = (const struct comparator *)self;
    comparator_update(self);
    self->flags_were_read |= offset <= ACRIS;
    const uint32_t registers[][2] = {
        {ACMIS, unit->ris & unit->inten},
        {ACRIS, unit->ris},
        {ACINTEN, unit->inten},
        {ACREFCTL, unit->reference},
        {ACSTAT0, 2U * unit->outputs[0]},
        {ACSTAT0 + 4, unit->controls[0]},
        {ACSTAT0 + STRIDE, 2U * unit->outputs[1]},
        {ACSTAT0 + STRIDE + 4, unit->controls[1]},
        {PP, PROPERTIES},
    };
    return peripheral_look_up(registers, PERIPHERAL_COUNT(registers), offset, value);
}

static bool comparator_write(struct peripheral *self, uint32_t offset, uint32_t value)
{
    struct comparator *unit = (struct comparator *)self;
    const struct peripheral_setting settings[] = {
        {ACINTEN, &unit->inten, 3},
        {ACREFCTL, &unit->reference, 0x30F},
        {ACSTAT0 + 4, &unit->controls[0], 0xEFE},
        {ACSTAT0 + STRIDE + 4, &unit->controls[1], 0xEFE},
    };
    if (offset == ACMIS) {
        peripheral_acknowledge(self, offset, value, unit->ris);
        unit->ris &= ~value;
    } else if (!peripheral_store(settings, PERIPHERAL_COUNT(settings), offset, value)) {
        return comparator_read(self, offset, &value);
    } else if (offset > ACSTAT0) {
        unit->is_set_up[offset / STRIDE - 1] = true;
    }
    comparator_update(self);
    return true;
}

static bool comparator_has_side_effects(uint32_t offset)
{
    return offset == ACMIS;
}

static void comparator_gate(struct peripheral *self, bool on)
{
    peripheral_wake_at_time(self, on ? board_time(self->board) + RESPONSE_TICKS : HW_NEVER);
}

static void comparator_power_on(struct peripheral *self)
{
    for (unsigned line = 0; line < 2 * COMPARATORS; line++) {
        ((struct comparator *)self)->inputs[line] =
            analog_port_named(self->board, chip_name_in(self->block->family->lines, 1, line).text);
    }
}

const struct peripheral_type comparator_type = {
    .size = sizeof(struct comparator),
    .retained = offsetof(struct comparator, inputs),
    .power_on = comparator_power_on,
    .read = comparator_read,
    .write = comparator_write,
    .has_side_effects = comparator_has_side_effects,
    .wake = comparator_update,
    .refresh = comparator_update,
    .gate = comparator_gate,
};

/* A quadrature encoder interface: a position that the edges of two phases move, and a speed, which
 * is the number of those edges in a period of its timer. */
#include "hw_model/chips/tm4c123/tm4c123.h"

enum { CTL, STAT, POS, MAXPOS, LOAD, TIME, COUNT, SPEED, INTEN, RIS, ISC, WORD_COUNT };
enum { CTL_ENABLE = 1, CTL_SWAP = 2, CTL_CLOCK_AND_DIRECTION = 4, CTL_BOTH_PHASES = 8 };
enum {
    CTL_RESET_AT_INDEX = 1 << 4,
    CTL_VELOCITY = 1 << 5,
    CTL_DIVIDER_SHIFT = 6,
    CTL_INVERT_SHIFT = 9
};
enum { STAT_ERROR = 1, STAT_REVERSE = 2 };
enum { RIS_INDEX = 1, RIS_TIMER = 2, RIS_DIRECTION = 4, RIS_ERROR = 8 };

struct qei {
    struct peripheral base;
    uint32_t words[WORD_COUNT];
    uint32_t edges; /* not yet counted, because of the predivider */
    struct hw_place enabled;
    uint64_t expiry;         /* of the velocity timer */
    uint64_t edge_cycles[2]; /* of each phase's last edge, plus 1 */
};

static bool measures_speed(const struct qei *qei)
{
    return (qei->words[CTL] & CTL_ENABLE) && (qei->words[CTL] & CTL_VELOCITY);
}

static void update(struct qei *qei)
{
    peripheral_wake_at(&qei->base,
                       measures_speed(qei) && qei->words[LOAD] ? qei->expiry : HW_NEVER);
    peripheral_interrupt(&qei->base, 0, qei->words[RIS] & qei->words[INTEN]);
}

static void start_period(struct qei *qei)
{
    qei->expiry = qei->base.board->cycle + qei->words[LOAD] + 1;
}

static void qei_wake(struct peripheral *self)
{
    struct qei *qei = (struct qei *)self;
    qei->words[SPEED] = qei->words[COUNT];
    qei->words[COUNT] = 0;
    qei->words[RIS] |= RIS_TIMER;
    start_period(qei);
    update(qei);
}

static bool level_of(const struct qei *qei, unsigned line)
{
    return peripheral_line_level(&qei->base, line) !=
           (qei->words[CTL] >> (CTL_INVERT_SHIFT + line) & 1);
}

static void step(struct qei *qei, bool reverse)
{
    uint32_t *words = qei->words;
    words[RIS] |= reverse != !!(words[STAT] & STAT_REVERSE) ? RIS_DIRECTION : 0;
    words[STAT] = (words[STAT] & STAT_ERROR) | (reverse ? STAT_REVERSE : 0);
    if (reverse) {
        words[POS] = words[POS] == 0 ? words[MAXPOS] : words[POS] - 1;
    } else {
        words[POS] = words[POS] == words[MAXPOS] ? 0 : words[POS] + 1;
    }
    if (measures_speed(qei) && ++qei->edges >> (words[CTL] >> CTL_DIVIDER_SHIFT & 7)) {
        qei->edges = 0;
        words[COUNT]++;
    }
}

/* Forwards, A leads B: after an edge of A the phases differ, and after one of B they agree. */
static void on_phase(struct qei *qei, unsigned line)
{
    uint32_t control = qei->words[CTL];
    unsigned swapped = control & CTL_SWAP ? 1 : 0;
    bool is_a = (line ^ swapped) == QEI_A;
    bool a = level_of(qei, QEI_A ^ swapped);
    bool b = level_of(qei, QEI_B ^ swapped);
    qei->edge_cycles[line] = qei->base.board->cycle + 1;
    if (control & CTL_CLOCK_AND_DIRECTION) {
        if (is_a && a) {
            step(qei, b);
        }
    } else if (qei->edge_cycles[QEI_A] == qei->edge_cycles[QEI_B]) {
        qei->words[STAT] |= STAT_ERROR;
        qei->words[RIS] |= RIS_ERROR;
    } else if (is_a || (control & CTL_BOTH_PHASES)) {
        step(qei, is_a == (a == b));
    }
}

static void qei_on_line(struct peripheral *self, unsigned line, bool level)
{
    (void)level;
    struct qei *qei = (struct qei *)self;
    uint32_t *words = qei->words;
    if (!(words[CTL] & CTL_ENABLE)) {
        return;
    }
    if (line != QEI_INDEX) {
        on_phase(qei, line);
    } else if (level_of(qei, QEI_INDEX)) {
        words[RIS] |= RIS_INDEX;
        if (words[CTL] & CTL_RESET_AT_INDEX) {
            words[POS] = words[STAT] & STAT_REVERSE ? words[MAXPOS] : 0;
        }
    }
    update(qei);
}

static bool qei_read(struct peripheral *self, uint32_t offset, uint32_t *value)
{
    const struct qei *qei = (const struct qei *)self;
    unsigned word = offset / 4;
    self->flags_were_read |= word == RIS || word == ISC;
    if (word == TIME) {
        bool runs = measures_speed(qei) && qei->expiry > self->board->cycle;
        *value = runs ? (uint32_t)(qei->expiry - self->board->cycle - 1) : 0;
    } else if (word < WORD_COUNT) {
        *value = word == ISC ? qei->words[RIS] & qei->words[INTEN] : qei->words[word];
        peripheral_note_read(self, offset, *value);
    }
    return word < WORD_COUNT;
}

static bool qei_write(struct peripheral *self, uint32_t offset, uint32_t value)
{
    static const uint32_t writable[WORD_COUNT] = {[CTL] = 0xF3FFF,
                                                  [POS] = UINT32_MAX,
                                                  [MAXPOS] = UINT32_MAX,
                                                  [LOAD] = UINT32_MAX,
                                                  [INTEN] = 0xF};
    struct qei *qei = (struct qei *)self;
    unsigned word = offset / 4;
    bool was_timing = measures_speed(qei) && qei->words[LOAD];
    if (word == ISC) {
        peripheral_acknowledge(self, offset, value, qei->words[RIS]);
        qei->words[RIS] &= ~value;
    } else if (word == RIS) {
        peripheral_drop_store(self, offset, "write a 1 to ISC");
    } else if (word < WORD_COUNT && writable[word]) {
        qei->words[word] = value & writable[word];
    }
    if (word == CTL) {
        peripheral_mark(self, &qei->enabled);
    }
    if (!was_timing) {
        start_period(qei);
    }
    update(qei);
    return word < WORD_COUNT;
}

static bool qei_has_side_effects(uint32_t offset)
{
    return offset / 4 == ISC;
}

static void qei_finish(struct peripheral *self, bool cut_short)
{
    const struct qei *qei = (const struct qei *)self;
    unsigned last = qei->words[CTL] & CTL_CLOCK_AND_DIRECTION ? QEI_A : QEI_B;
    for (unsigned line = QEI_A; line <= last && !cut_short; line++) {
        if ((qei->words[CTL] & CTL_ENABLE) && !(self->were_routed >> line & 1)) {
            gpio_explain_missing_pin(self, line, &qei->enabled);
        }
    }
}

static bool qei_armed(const struct peripheral *self, unsigned line)
{
    (void)line;
    const struct qei *qei = (const struct qei *)self;
    return measures_speed(qei) && (qei->words[INTEN] & RIS_TIMER);
}

static const char *qei_muted(struct peripheral *self, unsigned line)
{
    (void)line;
    const struct qei *qei = (const struct qei *)self;
    return qei->words[RIS] && !qei->words[INTEN] ? "set a bit of INTEN" : NULL;
}

static void qei_fire(struct peripheral *self, unsigned line)
{
    (void)line;
    qei_wake(self);
}

const struct peripheral_type qei_type = {
    .size = sizeof(struct qei),
    .read = qei_read,
    .write = qei_write,
    .has_side_effects = qei_has_side_effects,
    .wake = qei_wake,
    .on_line = qei_on_line,
    .finish = qei_finish,
    .armed = qei_armed,
    .fire = qei_fire,
    .muted = qei_muted,
};

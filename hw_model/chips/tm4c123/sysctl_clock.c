/* The clock tree: the oscillators, the PLL and the dividers. */
#include "hw_model/chips/tm4c123/sysctl.h"

#define RIS_PLL_LOCKED  (1U << 6)
#define RIS_CRYSTAL_UP  (1U << 8)
#define RCC_MOSCDIS     (1U << 0)
#define RCC_XTAL        (0x1FU << 6)
#define RCC_XTAL_16_MHZ (0x15U << 6)
#define RCC_BYPASS      (1U << 11) /* also in RCC2 */
#define RCC_PWRDN       (1U << 13) /* also in RCC2 */
#define RCC_USEPWMDIV   (1U << 20)
#define RCC_USESYSDIV   (1U << 22)
#define RCC2_DIV400     (1U << 30)
#define RCC2_USERCC2    (1U << 31)

#define PLL_LOCK_TICKS      (64 * HW_TICKS_PER_US)
#define CRYSTAL_START_TICKS (100 * HW_TICKS_PER_US)
#define TICKS_AT_80_MHZ     5U

enum clock_source { CRYSTAL, INTERNAL, INTERNAL_QUARTER };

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
void sysctl_update(struct sysctl *sysctl)
{
    bool on_pll = sysctl->pll_locked && !(governing_rcc(sysctl) & RCC_BYPASS);
    schedule_set_clock(sysctl->base.board, on_pll ? pll_ticks(sysctl) : oscillator_ticks(sysctl));
    peripheral_wake_at_time(&sysctl->base, sysctl->lock_time < sysctl->crystal_time
                                               ? sysctl->lock_time
                                               : sysctl->crystal_time);
    peripheral_interrupt(&sysctl->base, 0, sysctl->ris & sysctl->imc);
}

void sysctl_write_clock(struct sysctl *sysctl, uint32_t rcc, uint32_t rcc2)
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

void sysctl_wake(struct peripheral *self)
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
    sysctl_update(sysctl);
}

uint32_t sysctl_answer_query(const struct sysctl *sysctl, enum tm4c123_clock_query query)
{
    uint32_t halvings = sysctl->rcc >> 17 & 7;
    if (query == CLOCK_PWM_DIVISOR) {
        return sysctl->rcc & RCC_USEPWMDIV ? 2U << (halvings < 5 ? halvings : 5) : 1;
    }
    bool on_pll = sysctl->pll_locked && !(governing_rcc(sysctl) & RCC_BYPASS);
    return query == CLOCK_PLL_RUNS ? sysctl->pll_locked : !on_pll && source_of(sysctl) == INTERNAL;
}

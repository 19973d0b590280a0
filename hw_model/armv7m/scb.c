/* The System Control Block: the system exceptions' side of the exception state, the causes of
 * faults, and the settings that the CPU engines obey. */
#include "hw_model/armv7m/exceptions.h"
#include "hw_model/armv7m/system.h"

enum {
    ICTR = 0x004,
    ACTLR = 0x008,
    CPUID = 0xD00,
    ICSR = 0xD04,
    VTOR = 0xD08,
    AIRCR = 0xD0C,
    SCR = 0xD10,
    CCR = 0xD14,
    SHPR1 = 0xD18,
    SHPR2 = 0xD1C,
    SHPR3 = 0xD20,
    SHCSR = 0xD24,
    CFSR = 0xD28,
    HFSR = 0xD2C,
    DFSR = 0xD30,
    MMFAR = 0xD34,
    BFAR = 0xD38,
    AFSR = 0xD3C,
    CPACR = 0xD88,
    DHCSR = 0xDF0,
    DEMCR = 0xDFC,
    STIR = 0xF00,
    FPCCR = 0xF34,
    FPCAR = 0xF38,
    FPDSCR = 0xF3C,
};

#define ICSR_NMISET       (1U << 31)
#define ICSR_PENDSVSET    (1U << 28)
#define ICSR_PENDSVCLR    (1U << 27)
#define ICSR_PENDSTSET    (1U << 26)
#define ICSR_PENDSTCLR    (1U << 25)
#define ICSR_ISRPENDING   (1U << 22)
#define ICSR_RETTOBASE    (1U << 11)
#define AIRCR_WRITE_KEY   0x05FAU
#define AIRCR_READ_KEY    0xFA05U
#define AIRCR_SYSRESETREQ (1U << 2)
#define SHCSR_ENABLES     12 /* a fault's enable bit, less its exception number */
#define DEMCR_TRCENA      (1U << 24)
#define CORTEX_M4_R0P1    0x410FC241U
#define DEBUG_MONITOR     12

#define HAS_PRIORITY                                                                               \
    (1U << HW_MEM_MANAGE | 1U << HW_BUS_FAULT | 1U << HW_USAGE_FAULT | 1U << HW_SVCALL |           \
     1U << DEBUG_MONITOR | 1U << HW_PENDSV | 1U << HW_SYSTICK)

struct scb {
    struct peripheral base;
    uint32_t actlr, prigroup, demcr;
    struct exceptions exceptions;
};

static uint32_t flag_if(const struct exception_set *set, unsigned exception, uint32_t flag)
{
    return exception_in(set, exception) ? flag : 0;
}

static uint32_t read_icsr(const struct board *board)
{
    const struct exceptions *state = board->exceptions;
    const struct exception_set *pending = &state->pending;
    bool irq_pending = pending->words[0] >> HW_IRQ0 || pending->words[1] || pending->words[2];
    /* VECTPENDING heeds BASEPRI and FAULTMASK, but not PRIMASK or the active handlers. */
    int limit = board->basepri & ~state->subpriority_bits;
    bool blocked =
        board->faultmask ? state->best_group >= -1 : board->basepri && state->best_group >= limit;
    return flag_if(pending, HW_NMI, ICSR_NMISET) | flag_if(pending, HW_PENDSV, ICSR_PENDSVSET) |
           flag_if(pending, HW_SYSTICK, ICSR_PENDSTSET) | (irq_pending ? ICSR_ISRPENDING : 0) |
           (blocked ? 0 : state->best << 12) | (state->depth == 1 ? ICSR_RETTOBASE : 0) |
           (state->depth > 0 ? state->nest[state->depth - 1] : 0);
}

static void write_icsr(struct board *board, uint32_t value)
{
    if (value & ICSR_NMISET) {
        exceptions_pend(board, HW_NMI, HW_BY_SOFTWARE);
    }
    if (value & ICSR_PENDSVSET) {
        exceptions_pend(board, HW_PENDSV, HW_BY_SOFTWARE);
    } else if (value & ICSR_PENDSVCLR) {
        exceptions_unpend(board, HW_PENDSV);
    }
    if (value & ICSR_PENDSTSET) {
        exceptions_pend(board, HW_SYSTICK, HW_BY_SOFTWARE);
    } else if (value & ICSR_PENDSTCLR) {
        exceptions_unpend(board, HW_SYSTICK);
    }
}

static uint32_t read_shcsr(const struct exceptions *state)
{
    const struct exception_set *active = &state->active;
    const struct exception_set *pending = &state->pending;
    uint32_t value =
        flag_if(active, HW_MEM_MANAGE, 1U << 0) | flag_if(active, HW_BUS_FAULT, 1U << 1) |
        flag_if(active, HW_USAGE_FAULT, 1U << 3) | flag_if(active, HW_SVCALL, 1U << 7) |
        flag_if(active, HW_PENDSV, 1U << 10) | flag_if(active, HW_SYSTICK, 1U << 11) |
        flag_if(pending, HW_USAGE_FAULT, 1U << 12) | flag_if(pending, HW_MEM_MANAGE, 1U << 13) |
        flag_if(pending, HW_BUS_FAULT, 1U << 14) | flag_if(pending, HW_SVCALL, 1U << 15);
    for (unsigned fault = HW_MEM_MANAGE; fault <= HW_USAGE_FAULT; fault++) {
        value |= flag_if(&state->enabled, fault, 1U << (SHCSR_ENABLES + fault));
    }
    return value;
}

static void write_shcsr(struct peripheral *self, uint32_t value)
{
    if ((value ^ read_shcsr(self->board->exceptions)) & 0xFD8B) {
        peripheral_misuse(self, "changing an active or pending bit of SHCSR is not modelled");
    }
    for (unsigned fault = HW_MEM_MANAGE; fault <= HW_USAGE_FAULT; fault++) {
        exceptions_enable(self->board, fault, value >> (SHCSR_ENABLES + fault) & 1);
    }
}

static uint32_t read_shpr(const struct exceptions *state, uint32_t offset)
{
    uint32_t value = 0;
    for (unsigned byte = 0; byte < 4; byte++) {
        value |= (uint32_t)state->priority[HW_MEM_MANAGE + offset - SHPR1 + byte] << (8 * byte);
    }
    return value;
}

static void write_shpr(struct board *board, uint32_t offset, uint32_t value)
{
    for (unsigned byte = 0; byte < 4; byte++) {
        unsigned exception = HW_MEM_MANAGE + offset - SHPR1 + byte;
        if (HAS_PRIORITY >> exception & 1) {
            exceptions_set_priority(board, exception, value >> (8 * byte));
        }
    }
}

static void write_aircr(struct scb *scb, uint32_t value)
{
    if (value >> 16 != AIRCR_WRITE_KEY) {
        peripheral_misuse(&scb->base, "a write to AIRCR without the key 0x05FA was ignored");
        return;
    }
    scb->prigroup = value >> 8 & 7;
    exceptions_set_prigroup(scb->base.board, scb->prigroup);
    if (value & AIRCR_SYSRESETREQ) {
        peripheral_send(&scb->base, SIGNAL_RESET_REQUEST, 0);
    }
}

/* A register that only holds a value. With no writable bits, writing 1 clears. */
struct plain {
    uint32_t *word;
    uint32_t writable;
};

static struct plain find_plain(struct scb *scb, uint32_t offset)
{
    struct exceptions *state = scb->base.board->exceptions;
    switch (offset) {
    case ACTLR:
        return (struct plain){&scb->actlr, 0x307};
    case SCR:
        return (struct plain){&state->control.scr, 0x16};
    case CCR:
        return (struct plain){&state->control.ccr, 0x31B};
    case CFSR:
        return (struct plain){&state->cfsr, 0};
    case HFSR:
        return (struct plain){&state->hfsr, 0};
    case MMFAR:
        return (struct plain){&state->mmfar, UINT32_MAX};
    case BFAR:
        return (struct plain){&state->bfar, UINT32_MAX};
    case CPACR:
        return (struct plain){&state->control.cpacr, 0x00F00000};
    case DEMCR:
        return (struct plain){&scb->demcr, 0x010F07F1};
    case FPCCR:
        return (struct plain){&state->control.fpccr, 0xC000017B};
    case FPCAR:
        return (struct plain){&state->control.fpcar, 0xFFFFFFF8};
    case FPDSCR:
        return (struct plain){&state->control.fpdscr, 0x07C00000};
    default:
        return (struct plain){NULL, 0};
    }
}

static bool scb_read(struct peripheral *self, uint32_t offset, uint32_t *value)
{
    struct scb *scb = (struct scb *)self;
    const struct exceptions *state = self->board->exceptions;
    struct plain plain = find_plain(scb, offset);
    if (plain.word) {
        *value = *plain.word;
    } else if (offset == ICSR) {
        *value = read_icsr(self->board);
        peripheral_note_read(self, offset, *value);
    } else if (offset >= SHPR1 && offset <= SHPR3) {
        *value = read_shpr(state, offset);
    } else if (offset == SHCSR) {
        *value = read_shcsr(state);
    } else if (offset == AIRCR) {
        *value = AIRCR_READ_KEY << 16 | scb->prigroup << 8;
    } else if (offset == VTOR) {
        *value = state->control.vtor;
    } else if (offset == CPUID) {
        *value = CORTEX_M4_R0P1;
    } else if (offset == ICTR) {
        *value = (HW_EXCEPTION_COUNT - HW_IRQ0) / 32;
    } else {
        *value = 0;
        return offset == STIR || offset == DHCSR || offset == DFSR || offset == AFSR;
    }
    return true;
}

__attribute__((noinline)) static bool write_setting(struct scb *scb, uint32_t offset,
                                                    uint32_t value)
{
    struct plain plain = find_plain(scb, offset);
    if (plain.word) {
        *plain.word = plain.writable ? value & plain.writable : *plain.word & ~value;
    } else if (offset >= SHPR1 && offset <= SHPR3) {
        write_shpr(scb->base.board, offset, value);
    } else if (offset == SHCSR) {
        write_shcsr(&scb->base, value);
    } else if (offset == AIRCR) {
        write_aircr(scb, value);
    } else if (offset == VTOR) {
        exceptions_set_vtor(scb->base.board, value);
    } else if (offset == STIR && (value & 0x1FF) < HW_EXCEPTION_COUNT - HW_IRQ0) {
        exceptions_pend(scb->base.board, HW_IRQ0 + (value & 0x1FF), HW_BY_SOFTWARE);
    } else {
        return offset == CPUID || offset == ICTR || offset == STIR || offset == DFSR;
    }
    if (offset == DEMCR) {
        peripheral_send(&scb->base, SIGNAL_TRACE_ENABLE, (value & DEMCR_TRCENA) != 0);
    }
    return true;
}

/* Each bit that clears lies just below the one that sets. */
__attribute__((cold)) static void check_icsr(struct peripheral *self, uint32_t value)
{
    uint32_t dropped =
        self->last_read.value & (ICSR_PENDSVSET | ICSR_PENDSTSET) & ~value & ~(value << 1);
    if (dropped && peripheral_is_writing_back(self, ICSR)) {
        peripheral_suspect(self,
                           (struct hw_suspicion){HW_IF_CLEARED, self->last_read.pc,
                                                 self->address + ICSR, dropped, 0},
                           "a 0 in INT_CTRL takes back no request; write a 1 to bit %d",
                           __builtin_ctz(dropped) - 1);
    }
    self->last_read.value = 0;
}

static bool scb_write(struct peripheral *self, uint32_t offset, uint32_t value)
{
    if (offset != ICSR) {
        return write_setting((struct scb *)self, offset, value);
    }
    if (self->last_read.value & (ICSR_PENDSVSET | ICSR_PENDSTSET)) {
        check_icsr(self, value);
    }
    write_icsr(self->board, value);
    return true;
}

static bool scb_has_side_effects(uint32_t offset)
{
    return offset == ICSR || offset == CFSR || offset == HFSR;
}

static uint64_t scb_steady_until(struct peripheral *self, uint32_t offset)
{
    (void)self;
    return offset == ICSR ? HW_NEVER : 0;
}

static void scb_reset(struct peripheral *self)
{
    exceptions_reset(self, &((struct scb *)self)->exceptions);
}

const struct peripheral_type scb_type = {
    .size = sizeof(struct scb),
    .reset = scb_reset,
    .read = scb_read,
    .write = scb_write,
    .steady_until = scb_steady_until,
    .has_side_effects = scb_has_side_effects,
};

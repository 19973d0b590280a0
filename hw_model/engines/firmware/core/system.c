/* The special registers, and the instructions that ask something of the system: masks, stacks,
 * sleep, and those that only raise an exception. */
#include "hw_model/engines/firmware/core/op.h"

#define PRIORITY_BITS 0xE0U /* the TM4C123 has three */

enum { VIEW_HAS_IPSR = 1, VIEW_LACKS_APSR = 4 }; /* in the number of a view of xPSR */

static bool uses_psp(const struct core *core)
{
    return core->exception == 0 && (core->control & CONTROL_PSP);
}

void core_set_mode(struct core *core, unsigned exception, unsigned control)
{
    bool used_psp = uses_psp(core);
    core->exception = (uint16_t)exception;
    core->control = control & (CONTROL_UNPRIVILEGED | CONTROL_PSP | CONTROL_FLOAT);
    core->fpu_ready = false;
    if (uses_psp(core) != used_psp) {
        uint32_t sp = core->r[ARM_SP];
        core->r[ARM_SP] = core->other_sp;
        core->other_sp = sp;
    }
}

uint32_t *core_stack_pointer(struct core *core, enum arm_special which)
{
    return uses_psp(core) == (which == ARM_PSP) ? &core->r[ARM_SP] : &core->other_sp;
}

static uint32_t apsr(const struct core *core)
{
    return (uint32_t)(core->result < 0) << 31 | (uint32_t)((uint32_t)core->result == 0) << 30 |
           (uint32_t)core->carry << 29 | (uint32_t)core->overflow << 28 |
           (uint32_t)core->saturated << 27 | (uint32_t)core->greater_or_equal << 16;
}

static void set_apsr(struct core *core, uint32_t value)
{
    set_nzcv(core, value);
    core->saturated = value >> 27 & 1;
    core->greater_or_equal = value >> 16 & 0xF;
}

/* ITSTATE lies in two pieces. Outside an IT block its upper four bits serve a list that was cut. */
uint32_t core_xpsr(const struct core *core)
{
    uint32_t continuation = core->it_state | (uint32_t)core->resume_register << 4;
    return apsr(core) | (continuation & 3) << 25 | continuation >> 2 << 10 |
           (core->thumb ? XPSR_THUMB : 0) | core->exception;
}

void core_set_xpsr(struct core *core, uint32_t xpsr)
{
    uint8_t continuation = (uint8_t)((xpsr >> 25 & 3) | (xpsr >> 10 & 0x3F) << 2);
    bool in_it_block = continuation & 0xF;
    set_apsr(core, xpsr);
    core_set_mode(core, xpsr & XPSR_EXCEPTION, core->control);
    core->it_state = in_it_block ? continuation : 0;
    core->resume_register = in_it_block ? 0 : continuation >> 4;
    core->thumb = xpsr & XPSR_THUMB;
    core->next = NULL;
}

static uint32_t special_value(struct core *core, unsigned special)
{
    if (special <= ARM_XPSR_LAST) {
        return (special & VIEW_HAS_IPSR ? core->exception : 0) |
               (special & VIEW_LACKS_APSR ? 0 : apsr(core));
    }
    if (special == ARM_CONTROL || !core_is_privileged(core)) {
        return special == ARM_CONTROL ? core->control : 0;
    }
    switch (special) {
    case ARM_MSP:
    case ARM_PSP:
        return *core_stack_pointer(core, special);
    case ARM_PRIMASK:
        return core->primask;
    case ARM_BASEPRI:
    case ARM_BASEPRI_MAX:
        return core->basepri;
    case ARM_FAULTMASK:
        return core->faultmask;
    default:
        return 0;
    }
}

static bool read_special(struct core *core, const struct arm_instruction *in)
{
    core->r[in->rd] = special_value(core, in->special);
    return true;
}

static void write_mask(struct core *core, enum arm_special mask, uint32_t value)
{
    uint8_t priority = value & PRIORITY_BITS;
    if (mask == ARM_PRIMASK) {
        core->primask = value & 1;
    } else if (mask == ARM_FAULTMASK) {
        core->faultmask = value & 1;
    } else if (mask == ARM_BASEPRI ||
               (priority != 0 && (core->basepri == 0 || priority < core->basepri))) {
        /* The hook is shown the bits that the register lacks, and takes them away. */
        core->basepri = core->hooks.mask_written ? (uint8_t)value : priority;
    } else {
        return;
    }
    if (core->hooks.mask_written) {
        core->hooks.mask_written(core, mask);
    }
}

static void write_stack_or_control(struct core *core, unsigned special, uint32_t value)
{
    uint32_t sp = core->r[ARM_SP];
    if (special == ARM_MSP || special == ARM_PSP) {
        *core_stack_pointer(core, special) = value & ~3U;
    } else if (special == ARM_CONTROL) { /* a handler cannot choose its stack */
        core_set_mode(core, core->exception,
                      core->exception ? value & ~(uint32_t)CONTROL_PSP : value);
    }
    if (core->hooks.stack_moved) {
        core->hooks.stack_moved(core, sp);
    }
}

static bool write_special(struct core *core, const struct arm_instruction *in)
{
    uint32_t value = core->r[in->rn];
    if (in->special <= ARM_XPSR_LAST) {
        uint32_t written = in->special & VIEW_LACKS_APSR ? 0 : in->constant;
        set_apsr(core, (apsr(core) & ~written) | (value & written));
    } else if (core_is_privileged(core) && in->kind == ARM_MASK) {
        write_mask(core, in->special, value);
    } else if (core_is_privileged(core)) {
        write_stack_or_control(core, in->special, value);
    }
    return true;
}

static bool change_processor_state(struct core *core, const struct arm_instruction *in)
{
    bool disables = in->constant & ARM_CPS_DISABLE;
    if (core_is_privileged(core) && (in->constant & ARM_CPS_PRIMASK)) {
        write_mask(core, ARM_PRIMASK, disables);
    }
    if (core_is_privileged(core) && (in->constant & ARM_CPS_FAULTMASK)) {
        write_mask(core, ARM_FAULTMASK, disables);
    }
    return true;
}

static bool signal_or_wait(struct core *core, const struct arm_instruction *in)
{
    if (in->op == ARM_OP_SVC) {
        core_stop_after(core, CORE_SUPERVISOR_CALL);
    } else if (in->op == ARM_OP_CLREX) {
        core->exclusive = false;
    } else if (in->op == ARM_OP_SEV || (in->op == ARM_OP_WFE && core->event)) {
        core->event = in->op == ARM_OP_SEV;
    } else {
        core_stop_after(core, CORE_WAITING);
    }
    return true;
}

static bool refuse(struct core *core, const struct arm_instruction *in)
{
    core->stop = in->op == ARM_OP_BKPT ? CORE_BREAKPOINT : CORE_UNDEFINED;
    return false;
}

/* The decoder has dealt with IT, and a store takes effect at once, so a barrier only takes time. */
static void run_nothing(struct core *core, const struct core_op *op, int budget)
{
    go_on(core, op, budget);
}

/* The start or the end of a critical section. `constant` is the new PRIMASK. */
static void run_cps_i(struct core *core, const struct core_op *op, int budget)
{
    keep_time(core, op, budget);
    if (core_is_privileged(core)) {
        write_mask(core, ARM_PRIMASK, op->constant);
    }
    go_on_after_hook(core, op);
}

void system_prepare(struct core_op *op, const struct arm_instruction *in)
{
    switch (in->op) {
    case ARM_OP_UNDEFINED:
    case ARM_OP_COPROCESSOR:
    case ARM_OP_BKPT:
        op->site->semantics = refuse;
        break;
    case ARM_OP_WFI:
    case ARM_OP_WFE:
    case ARM_OP_SEV:
    case ARM_OP_SVC:
    case ARM_OP_CLREX:
        op->site->semantics = signal_or_wait;
        break;
    case ARM_OP_CPS:
        op->site->semantics = change_processor_state;
        op->constant = in->constant & ARM_CPS_DISABLE ? 1 : 0;
        op->run =
            (in->constant & ~(uint32_t)ARM_CPS_DISABLE) == ARM_CPS_PRIMASK ? run_cps_i : op->run;
        break;
    case ARM_OP_MSR:
        op->site->semantics = write_special;
        break;
    case ARM_OP_MRS:
        op->site->semantics = read_special;
        op->run = is_self_contained(in) ? core_run_plainly : op->run;
        break;
    default:
        op->run = run_nothing;
        break;
    }
}

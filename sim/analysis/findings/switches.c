/* What a handler, and a switch above all, owes the thread that it returns to: R4 to R11 and S16 to
 * S31 as they were, SP where it was, and a stack that is aligned. The firmware engine compares
 * them; this says how much a difference matters. */
#include <stdlib.h>

#include "hw_model/armv7m/instruction.h"
#include "sim/analysis/findings/causes.h"

enum { FIRST_FLOAT_BIT = 16, STACK_ALIGNMENT = 8, FLOAT_PART_BYTES = 72, CONTROL_HAS_FLOATS = 4 };

enum { FIRST_KEPT = 4, LAST_KEPT = 11, TRIAL_CYCLES = 8000000 };

static const char kept_registers[] =
    "The hardware saves only R0 to R3, R12 and LR. A handler must "
    "keep R4 to R11, and a switch must pop them just as it pushed them.";

static const char shared_exc_return[] =
    "EXC_RETURN says how large a frame is, so with floating point "
    "each thread needs its own: save and restore LR along with R4 to R11.";

/* The registers that the function around `pc` reads, in the form of HW_LOST_REGISTERS. */
static uint32_t registers_read(const struct subject *subject, uint32_t pc)
{
    const struct symbol *function = symbols_at(subject->symbols, pc);
    uint32_t registers = 0;
    uint8_t it_state = 0;
    struct arm_instruction in;
    for (uint32_t at = 0; function && at < function->size; at += in.size) {
        uint32_t code = (uint32_t)subject_read(subject, function->address + at, 4);
        arm_decode((const uint8_t *)&code, sizeof code, function->address + at, &it_state, &in);
        bool only_saves = in.kind == ARM_STORE && in.stack_bytes > 0;
        registers |=
            only_saves ? 0 : in.reads | (in.float_reads >> FIRST_FLOAT_BIT << FIRST_FLOAT_BIT);
    }
    return registers;
}

static uint32_t registers_in_use(const struct findings *findings, uint32_t pc)
{
    uint32_t pcs[FINDING_MAX_FRAMES];
    uint32_t used = registers_read(findings->subject, pc);
    for (size_t depth = findings_backtrace(findings, NULL, pcs); depth > 1; depth--) {
        used |= registers_read(findings->subject, pcs[depth - 1]);
    }
    return used;
}

static char *spell_registers(uint32_t registers)
{
    struct text names = {0};
    for (unsigned first = 0; first < 32; first++) {
        unsigned last = first;
        if (!(registers >> first & 1)) {
            continue;
        }
        while (last < 31 && (registers >> (last + 1) & 1)) {
            last++;
        }
        char kind = first < FIRST_FLOAT_BIT ? 'R' : 'S';
        text_printf(&names, "%s%c%u", names.length ? ", " : "", kind, first);
        if (last > first) {
            text_printf(&names, " to %c%u", kind, last);
        }
        first = last;
    }
    return text_take(&names);
}

static void describe_lost_registers(struct finding *finding, const char *thread, uint32_t registers)
{
    char *names = spell_registers(registers);
    causes_set_message(finding, "%s goes on with other values in %s than it was interrupted with",
                       thread, names);
    finding->cause = registers >> FIRST_FLOAT_BIT
                         ? "The hardware saves only S0 to S15. Where bit 4 of EXC_RETURN is clear, "
                           "the switch must save S16 to S31 too."
                         : kept_registers;
    free(names);
}

static void describe_wrong_frame(struct finding *finding, const char *thread, int32_t bytes)
{
    causes_set_message(finding, "%s goes on with SP %d bytes %s than it was interrupted with",
                       thread, abs(bytes), bytes > 0 ? "higher" : "lower");
    if (abs(bytes) == FLOAT_PART_BYTES) {
        causes_set_message(finding,
                           "%s: its frame was stacked %s the floating-point registers, and "
                           "unstacked %s them",
                           finding->message, bytes > 0 ? "without" : "with",
                           bytes > 0 ? "with" : "without");
        finding->cause = shared_exc_return;
    } else {
        finding->cause = "Bit 9 of a frame's xPSR says whether a word of padding lies above it; "
                         "leave it as the hardware wrote it.";
    }
}

/* A lost register harms only a thread that uses it, which may change with the next build. */
void switches_report(struct findings *findings, const struct hw_event *problem)
{
    bool loses_registers = problem->id == HW_LOST_REGISTERS;
    bool is_error =
        !loses_registers || (registers_in_use(findings, problem->address) & problem->value);
    uint32_t key = problem->pc + loses_registers;
    struct finding *known = findings_get(findings, KIND_BAD_SWITCH, key);
    bool is_worse = known && is_error && !known->is_error;
    struct finding *finding = findings_add(
        findings, (struct occurrence){KIND_BAD_SWITCH, is_error, key, .pc = problem->pc});
    finding = is_worse ? known : finding;
    findings->crashed |= is_error;
    findings->knows_cause |= is_error;
    if (!finding) {
        return;
    }
    char *thread =
        observation_thread_name(findings->observation, findings->observation->run.thread);
    finding->depth = 1;
    if (loses_registers) {
        describe_lost_registers(finding, thread, problem->value);
    } else {
        describe_wrong_frame(finding, thread, (int32_t)problem->value);
    }
    free(thread);
}

/* A switch can lose a register unseen for as long as all threads have the same value in it. So in a
 * copy of the run, each gets a value of its own in the registers that its code does not use. */
struct register_trial {
    const struct findings *findings;
    uint32_t lost, pc;
};

static void pause_at_switch(void *context, const struct hw_event *event)
{
    ((struct cpu *)context)->pause_cycle = event->cycle;
}

static void on_loss(void *context, const struct hw_event *event)
{
    struct register_trial *trial = context;
    if (event->id == HW_LOST_REGISTERS) {
        trial->lost |= event->value;
        trial->pc = event->pc;
    }
}

static void try_registers(struct cpu *cpu, void *state)
{
    enum { SWITCHES = 12, MARK = 0x5A5A0000 };
    struct register_trial *trial = state;
    uint64_t end = cpu->board->cycle + TRIAL_CYCLES;
    board_listen(cpu->board, HW_SWITCH, pause_at_switch, cpu);
    board_listen(cpu->board, HW_PROBLEM, on_loss, trial);
    for (uint32_t turn = 0; turn < SWITCHES && cpu->board->cycle < end && !cpu->board->stopped;
         turn++) {
        uint32_t pc = cpu->debug->get(cpu, CPU_PC);
        bool is_known = board_active_exception(cpu->board) == 0 &&
                        symbols_at(trial->findings->subject->symbols, pc);
        uint32_t used = is_known ? registers_in_use(trial->findings, pc) : UINT32_MAX;
        for (unsigned reg = FIRST_KEPT; reg <= LAST_KEPT; reg++) {
            if (!(used >> reg & 1)) {
                cpu->debug->set(cpu, CPU_R0 + reg, MARK + (turn << 8) + reg);
            }
        }
        cpu->pause_cycle = end;
        cpu->run(cpu);
    }
}

void switches_finish(struct findings *findings)
{
    const struct observation *observation = findings->observation;
    const struct subject *subject = findings->subject;
    const struct recurrence *switches = &observation->run.switches;
    struct register_trial trial = {findings, .lost = 0};
    if (!subject->cpu->debug || !subject->look_ahead || observation->kernel.is_ours ||
        observation->reader || findings->crashed || findings->counts[KIND_BAD_SWITCH] > 0 ||
        subject->has_moved_interrupts || switches->count == 0 ||
        observation->run.end - switches->last >
            (uint64_t)TRIAL_CYCLES * subject->cpu->board->ticks_per_cycle ||
        !subject->look_ahead(subject->simulation, try_registers, &trial, sizeof trial) ||
        !trial.lost) {
        return;
    }
    struct finding *finding = findings_add(
        findings, (struct occurrence){KIND_BAD_SWITCH, false, trial.pc, .pc = trial.pc});
    char *names = spell_registers(trial.lost);
    finding->pc = finding->stack[0] = trial.pc;
    finding->depth = 1;
    finding->message = string_format(
        "the switch does not keep %s, which is harmless only until a thread's code uses it", names);
    finding->cause = kept_registers;
    free(names);
}

/* Only a function like printf can tell, since it rounds a pointer up to find a 64-bit argument. */
static bool can_print_doubles(const struct symbols *symbols)
{
    static const char *const printers[] = {"printf", "sprintf", "snprintf", "fprintf", "vsnprintf"};
    bool prints = false;
    for (size_t i = 0; i < COUNT_OF(printers); i++) {
        prints |= symbols_find(symbols, printers[i]) != NULL;
    }
    return prints && (symbols_find(symbols, "_printf_float") || symbols_find(symbols, "_dtoa_r") ||
                      symbols_find(symbols, "__aeabi_f2d"));
}

/* An array of words may lie at any word, and the course's stacks do. That is left alone unless it
 * can do harm. A top that the kernel has worked out wrongly is always worth a word. */
static void check_alignment(struct findings *findings, const struct hw_event *event)
{
    struct symbols *symbols = findings->subject->symbols;
    uint32_t top = event->address;
    if (top % STACK_ALIGNMENT == 0 || findings->crashed) {
        return;
    }
    const struct symbol *memory = symbols_at(symbols, top - 1);
    const struct symbol *entry = symbols_at(symbols, event->pc);
    bool is_by_arithmetic =
        memory && memory->address % STACK_ALIGNMENT == 0 &&
        (top - symbols_innermost_array(symbols, memory, top - 1)) % STACK_ALIGNMENT;
    if (!entry || entry->address != event->pc ||
        (!is_by_arithmetic && !can_print_doubles(symbols))) {
        return;
    }
    struct finding *finding =
        findings_add(findings, (struct occurrence){KIND_BAD_SWITCH, false, .pc = event->pc});
    if (finding) {
        char *name = subject_name(findings->subject, entry->address, 0);
        causes_set_message(finding, "%s starts with SP at 0x%08X, which is not a multiple of 8",
                           name, top);
        finding->cause =
            "Compiled code counts on that alignment; without it, printf and its like "
            "get doubles and 64-bit integers wrong. Align each stack's top to 8 bytes.";
        finding->depth = 1;
        free(name);
    }
}

static uint32_t array_around(struct symbols *symbols, uint32_t address)
{
    const struct symbol *variable = symbols_at(symbols, address);
    return variable ? symbols_innermost_array(symbols, variable, address) : 0;
}

/* A new thread has no earlier SP to compare with. But if its first frame was unstacked with the
 * floating-point registers, and those lay past the end of its stack, it was built without them. */
static bool check_first_frame(struct findings *findings, const struct hw_event *event)
{
    struct cpu *cpu = findings->subject->cpu;
    struct symbols *symbols = findings->subject->symbols;
    uint32_t xpsr_word = event->address - FLOAT_PART_BYTES - 4;
    if (!(cpu->debug->get(cpu, CPU_CONTROL) & CONTROL_HAS_FLOATS) || findings->crashed ||
        subject_read(findings->subject, xpsr_word - 4, 4) / 2 != event->pc / 2 ||
        !array_around(symbols, xpsr_word) ||
        array_around(symbols, xpsr_word) == array_around(symbols, event->address - 8)) {
        return false;
    }
    struct finding *finding = findings_add(
        findings, (struct occurrence){KIND_BAD_SWITCH, true, cpu->board->pc, .pc = cpu->board->pc});
    findings->crashed = findings->knows_cause = true;
    if (finding) {
        char *name = subject_name(findings->subject, event->pc, 0);
        causes_set_message(finding,
                           "%s's first frame was built without the floating-point registers, and "
                           "unstacked with them",
                           name);
        finding->cause = shared_exc_return;
        finding->depth = 1;
        free(name);
    }
    return true;
}

static void on_thread(void *context, const struct hw_event *event)
{
    if (!check_first_frame(context, event)) {
        check_alignment(context, event);
    }
}

/* The native engine's addresses are not the board's, and its switch is not the user's. */
void switches_start(struct findings *findings)
{
    if (findings->subject->cpu->debug) {
        board_listen(findings->subject->cpu->board, HW_THREAD, on_thread, findings);
    }
}

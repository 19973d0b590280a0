/* Operations whose cost on the board depends on their operands, for which the engine needs the
 * program's registers. */
#include <setjmp.h>
#include <string.h>

#include "hw_model/engines/firmware/stopwatch.h"
#include "hw_model/engines/native/engine.h"

void native_trap(struct native_registers *registers, const uintptr_t *own_frame);

static uint64_t magnitude(uint64_t value, unsigned bits, bool is_signed, bool *negative)
{
    uint64_t mask = UINT64_MAX >> (64 - bits);
    *negative = is_signed && (value >> (bits - 1) & 1);
    return (*negative ? 0 - value : value) & mask;
}

static uint32_t time_pair(struct native_engine *engine, uint32_t routine, uint64_t a, uint64_t b)
{
    const uint32_t args[4] = {(uint32_t)a, (uint32_t)(a >> 32), (uint32_t)b, (uint32_t)(b >> 32)};
    return native_time_routine(engine, routine, args, true);
}

static void warn_of_zero(struct native_engine *engine)
{
    enum { CCR_DIV_0_TRP = 1 << 4 };
    if (board_cpu_control(engine->board)->ccr & CCR_DIV_0_TRP) {
        board_problem(engine->board, HW_FAULT, 0, HW_FAULT_DIVIDE,
                      "division by zero, with its trap enabled");
        native_stop(engine);
    }
    if (native_first_warning_here(engine)) {
        board_problem(engine->board, HW_DIVIDE_BY_ZERO, 0, 0, "division by zero");
    }
}

/* x86 traps on a zero divisor and on overflow. The Cortex-M4 gives 0, and wraps. */
static uint32_t divide(struct native_engine *engine, struct native_registers *registers,
                       unsigned form, uint32_t routine)
{
    unsigned bits = 8U << (form & 3);
    bool a_negative = false;
    bool b_negative = false;
    uint64_t a = magnitude(registers->rax, bits, form & NATIVE_DIVIDE_SIGNED, &a_negative);
    uint64_t b = magnitude(registers->r11, bits, form & NATIVE_DIVIDE_SIGNED, &b_negative);
    uint32_t cycles = routine == NATIVE_INSTRUCTION
                          ? arm_divide_extra_cycles((uint32_t)a, (uint32_t)b)
                          : time_pair(engine, routine, registers->rax, registers->r11);
    if (b == 0) {
        warn_of_zero(engine);
    }
    uint64_t mask = UINT64_MAX >> (64 - bits);
    uint64_t quotient = b ? a / b : 0;
    uint64_t remainder = a - quotient * b;
    quotient = (a_negative != b_negative ? 0 - quotient : quotient) & mask;
    remainder = (a_negative ? 0 - remainder : remainder) & mask;
    if (b == 0 && bits == 64 && routine > NATIVE_INSTRUCTION) { /* libgcc's saturates */
        const uint32_t args[4] = {(uint32_t)registers->rax, (uint32_t)(registers->rax >> 32)};
        struct arm_lap lap = native_try_routine(engine, routine, args, true);
        quotient = lap.result | (uint64_t)lap.result_high << 32;
        remainder = 0;
    }
    if (bits == 8) {
        registers->rax = remainder << 8 | quotient;
    } else {
        registers->rax = quotient;
        registers->rdx = remainder;
    }
    return cycles;
}

static uint64_t two_words(uint64_t low, uint64_t high)
{
    return (uint32_t)low | high << 32;
}

static uint64_t distance_from_zero(uint64_t value)
{
    return (int64_t)value < 0 ? 0 - value : value;
}

static void convert(struct native_engine *engine, uint64_t real)
{
    const uint32_t args[4] = {(uint32_t)real, (uint32_t)(real >> 32)};
    struct arm_lap lap = native_try_routine(engine, (uint32_t)EXCHANGE->constant, args, true);
    EXCHANGE->constant = two_words(lap.result, lap.result_high);
}

/* Within this range, conversions to all the types agree. */
static void check_range(struct native_engine *engine, uint64_t bits, bool is_float)
{
    union {
        uint64_t bits;
        float narrow;
        double wide;
    } real = {bits};
    double value = is_float ? real.narrow : real.wide;
    if (!(value > -1 && value <= INT32_MAX) && native_first_warning_here(engine)) {
        board_problem(engine->board, HW_ENGINE_DIFFERENCE, 0, 0,
                      "if %g does not fit its integer type, the board's result is another; check "
                      "with --engine firmware",
                      value);
    }
}

/* x86 makes 0 / 0 a NaN with the sign set, which prints as -nan. So where the board's routine makes
 * a NaN, that becomes the instruction's first operand, which x86 hands on. */
static uint32_t time_arithmetic(struct native_engine *engine, uint32_t routine, uint64_t *first,
                                uint64_t second, bool is_double)
{
    uint64_t exponent = is_double ? 0x7FF0000000000000U : 0x7F800000U;
    uint64_t magnitude_bits = is_double ? INT64_MAX : INT32_MAX;
    uint64_t a = is_double ? *first : two_words(*first, second);
    uint64_t b = is_double ? second : 0;
    uint32_t cycles = time_pair(engine, routine, a, b);
    if (((*first & magnitude_bits) == 0 || (*first & magnitude_bits) == exponent) &&
        ((second & magnitude_bits) == 0 || (second & magnitude_bits) == exponent)) {
        const uint32_t args[4] = {(uint32_t)a, (uint32_t)(a >> 32), (uint32_t)b,
                                  (uint32_t)(b >> 32)};
        struct arm_lap lap = native_try_routine(engine, routine, args, true);
        uint64_t result = two_words(lap.result, is_double ? lap.result_high : 0);
        uint64_t quiet_nan = exponent | exponent >> 1;
        *first = (result & quiet_nan) == quiet_nan ? result : *first;
    }
    return cycles;
}

static uint32_t time_helper(struct native_engine *engine, struct native_registers *registers,
                            uint32_t request)
{
    uint32_t routine = NATIVE_REQUEST_ROUTINE(request);
    switch (NATIVE_REQUEST_FORM(request)) {
    case NATIVE_BINARY_FLOAT:
    case NATIVE_BINARY_DOUBLE:
        return time_arithmetic(engine, routine, registers->xmm[NATIVE_REQUEST_XMM(request)],
                               registers->r11,
                               NATIVE_REQUEST_FORM(request) == NATIVE_BINARY_DOUBLE);
    case NATIVE_RECIPROCAL: /* which is scaled to fill 64 bits, so the dividend is the smaller */
        return time_pair(engine, routine,
                         distance_from_zero(registers->rax) < distance_from_zero(registers->r11)
                             ? registers->rax
                             : registers->r11,
                         EXCHANGE->constant);
    case NATIVE_FLOAT_TO_ANY:
    case NATIVE_DOUBLE_TO_ANY:
        check_range(engine, registers->r11, NATIVE_REQUEST_FORM(request) == NATIVE_FLOAT_TO_ANY);
        return time_pair(engine, routine, registers->r11, 0);
    case NATIVE_TO_INTEGER:
        convert(engine, registers->r11);
        return time_pair(engine, routine, registers->r11, 0);
    default:
        return time_pair(engine, routine, registers->r11, 0);
    }
}

static uint32_t as_argument(const struct native_engine *engine, uint64_t value, bool is_string)
{
    return is_string ? native_string_on_board(engine, value) : (uint32_t)value;
}

/* A longjmp skips the returns that would give the frames back. The depth is kept where glibc would
 * keep a signal mask. */
static uint32_t time_jump(struct native_engine *engine, jmp_buf buffer, bool sets)
{
    enum { SETJMP_CYCLES = 15, LONGJMP_CYCLES = 17 }; /* ten registers, a few moves and a return */
    unsigned long *depth = buffer->__saved_mask.__val;
    if (!native_has_memory(engine, (uintptr_t)depth, sizeof *depth)) {
        return 0;
    }
    if (sets) {
        *depth = (unsigned long)native_stack_depth(engine);
        return SETJMP_CYCLES;
    }
    EXCHANGE->stack_room = engine->running->stack_peak - (int32_t)*depth;
    return LONGJMP_CYCLES;
}

static uint32_t time_call(struct native_engine *engine, const struct native_registers *registers,
                          uint32_t request)
{
    uint32_t routine = NATIVE_REQUEST_ROUTINE(request);
    enum native_effect effect = NATIVE_REQUEST_XMM(request);
    bool on_strings = effect == NATIVE_READS_STRINGS || effect == NATIVE_COPIES_STRING;
    uint64_t first = registers->xmm[0][0];
    uint64_t second = registers->xmm[1][0];
    uint32_t word = as_argument(engine, registers->rdi, on_strings);
    uint32_t args[4] = {word, as_argument(engine, registers->rsi, on_strings),
                        as_argument(engine, registers->rdx, false),
                        as_argument(engine, registers->rcx, false)};
    if (routine == NATIVE_NO_ROUTINE && effect == NATIVE_COPIES) {
        uint32_t size = (uint32_t)registers->rdx; /* which the board copies in place */
        return native_unaligned_cycles(registers->rdi, size) +
               native_unaligned_cycles(registers->rsi, size);
    }
    switch (NATIVE_REQUEST_FORM(request)) {
    case NATIVE_LONG_LONG:
        return time_pair(engine, routine, registers->rdi, registers->rsi);
    case NATIVE_FLOATS:
        return time_pair(engine, routine, two_words(first, second), 0);
    case NATIVE_DOUBLES:
        return time_pair(engine, routine, first, second);
    case NATIVE_FLOAT_AND_WORD:
        return time_pair(engine, routine, two_words(first, word), 0);
    case NATIVE_DOUBLE_AND_WORD:
        return time_pair(engine, routine, first, word);
    case NATIVE_SET_JUMP:
    case NATIVE_LONG_JUMP:
        return time_jump(engine, (void *)registers->rdi,
                         NATIVE_REQUEST_FORM(request) == NATIVE_SET_JUMP);
    case NATIVE_RETURNS_STRUCT:
        return native_time_routine(engine, routine, (uint32_t[4]){ARM_WINDOW_BASE, word, args[1]},
                                   true);
    case NATIVE_SIZED:
        args[2] = (uint32_t)EXCHANGE->constant;
        return native_time_routine(engine, routine, args, false);
    default:
        return native_time_routine(engine, routine, args, false);
    }
}

/* The program's long has four bytes, and the host's scanner would store eight for %ld. */
static uintptr_t narrow_format(struct native_engine *engine, uintptr_t address)
{
    const char *format = (const char *)address;
    if (!native_has_memory(engine, address, 1) || strlen(format) >= sizeof engine->format) {
        return address;
    }
    char *out = engine->format;
    while (*format) {
        size_t length = *format == '%' && format[1] ? 1 + strspn(format + 1, "*0123456789") : 1;
        bool converts = *format == '%';
        out = mempcpy(out, format, length);
        format += length;
        if (converts && format[0] == 'l' && format[1] && strchr("diouxXn", format[1])) {
            format++;
        }
        if (converts && *format) {
            *out++ = *format++;
        }
    }
    *out = '\0';
    return (uintptr_t)engine->format;
}

/* Acts out the call's read, and returns its write. */
static struct native_store copy_for_call(struct native_engine *engine,
                                         const struct native_registers *registers,
                                         enum native_effect effect)
{
    if (effect == NATIVE_NO_EFFECT || effect == NATIVE_READS_STRINGS) {
        return (struct native_store){0};
    }
    size_t size = registers->rdx;
    if (effect == NATIVE_COPIES_STRING) {
        size = 0;
        while (native_has_memory(engine, registers->rsi + size, 1) &&
               ((const char *)registers->rsi)[size++]) {
        }
    }
    struct native_span destination = {registers->rdi, (uint32_t)size};
    if (effect != NATIVE_FILLS && native_copy_has_parts(engine, registers->rsi, size)) {
        native_copy_read(engine, (struct native_span){registers->rsi, (uint32_t)size}, destination);
    } else if (effect == NATIVE_COPIES && native_is_on_bus(registers->rsi)) {
        native_access(engine, registers->rsi, destination.size, false);
    }
    bool in_parts = native_copy_has_parts(engine, destination.address, size);
    bool writes = in_parts || native_is_on_bus(destination.address);
    return (struct native_store){destination.address, writes ? destination.size : 0,
                                 engine->board->pc, in_parts};
}

/* The board's frames are laid out in another way, so an address on the stack proves nothing. */
static void refuse_unaligned(struct native_engine *engine, uintptr_t address)
{
    if (address >= ARM_SRAM_BASE) {
        board_problem(engine->board, HW_FAULT, (uint32_t)address, HW_FAULT_UNALIGNED,
                      "unaligned access to 0x%08X", (unsigned)address);
        native_stop(engine);
    }
    if (native_first_warning_here(engine)) {
        board_problem(engine->board, HW_ENGINE_DIFFERENCE, (uint32_t)address, 0,
                      "the board moves several words at once here, and faults if their address is "
                      "as unaligned as this one; check with --engine firmware");
    }
}

/* What lies on the caller's own stack is nearly always the compiler's copy, which nobody shares. */
static void move_by_value(struct native_engine *engine, const struct native_registers *registers,
                          uint32_t request)
{
    unsigned form = NATIVE_REQUEST_FORM(request);
    uint32_t count = form & NATIVE_REPEATED ? (uint32_t)registers->rcx : 1;
    if (!native_is_on_own_stack(engine, registers->r11)) {
        native_access(engine, registers->r11, count << form % NATIVE_REPEATED,
                      NATIVE_REQUEST_XMM(request));
    }
}

void native_trap(struct native_registers *registers, const uintptr_t *own_frame)
{
    uint32_t request = EXCHANGE->request; /* before a handler can change them */
    uint64_t constant = EXCHANGE->constant;
    struct native_store held = native_hold_store(request & NATIVE_REQUEST_BEFORE_STORE);
    struct native_engine *engine = native_arrive(own_frame);
    uint32_t cycles = 0;
    EXCHANGE->constant = constant;
    switch (NATIVE_REQUEST_TRAP(request)) {
    case NATIVE_DIVIDE:
        cycles = divide(engine, registers, NATIVE_REQUEST_FORM(request),
                        NATIVE_REQUEST_ROUTINE(request));
        break;
    case NATIVE_HELPER:
        cycles = time_helper(engine, registers, request);
        break;
    case NATIVE_LIBRARY:
        native_repeats_disturb(engine);
        if (NATIVE_REQUEST_FORM(request) == NATIVE_IMPORT) {
            cycles = native_call_import(engine, registers, own_frame + 2);
            break;
        }
        cycles = time_call(engine, registers, request);
        if (NATIVE_REQUEST_XMM(request) == NATIVE_SCANS) {
            registers->rsi = narrow_format(engine, registers->rsi);
        } else if (!held.size) {
            held = copy_for_call(engine, registers, NATIVE_REQUEST_XMM(request));
        }
        break;
    case NATIVE_FIELD:
        cycles = native_change_field(engine, registers->r11, NATIVE_REQUEST_FORM(request),
                                     NATIVE_REQUEST_XMM(request));
        break;
    case NATIVE_BY_VALUE:
        move_by_value(engine, registers, request);
        break;
    case NATIVE_INLINE:
        native_run_inline(engine, NATIVE_REQUEST_FORM(request), NATIVE_REQUEST_XMM(request));
        break;
    default:
        if (NATIVE_REQUEST_FORM(request) == NATIVE_UNALIGNED) {
            refuse_unaligned(engine, registers->rdi);
        } else if (NATIVE_REQUEST_FORM(request) != NATIVE_NO_CHECK) {
            native_order_check(engine, NATIVE_REQUEST_FORM(request), registers,
                               (uintptr_t)own_frame);
        }
        native_note_stack(engine);
        break;
    }
    native_resume(engine);
    EXCHANGE->budget -= request & NATIVE_REQUEST_TWICE ? 2 * cycles : cycles;
    native_release_store(engine, held);
}

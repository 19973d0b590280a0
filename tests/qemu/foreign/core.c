/* Exception entry and return, privilege and faults, as the ARMv7-M architecture defines them.
 * core.txt has its answers, in hexadecimal. core_trials.S has the instructions on trial. */
#include <stddef.h>

#include "foreign.h"

enum { FRAME_PC = 6, FRAME_XPSR = 7, FRAME_S0 = 8 };
enum { XPSR_PADDED = 1 << 9, XPSR_THUMB = 1 << 24 };
enum { CONTROL_UNPRIVILEGED = 1, CONTROL_PSP = 2 };
enum { CCR_TRAP_DIVIDE = 16 };
enum { FPCCR_DEFERRED = 1, FPCCR_LAZY = 1 << 30 };
enum { ICSR_PENDSTSET = 1 << 26, ICSR_PENDSVSET = 1 << 28 };

#define ALL_FAULTS_ENABLED 0x00070000U
#define MARKER             0x5A5A5A5AU
#define READ(special)                                                                              \
    ({                                                                                             \
        uint32_t value;                                                                            \
        __asm__ volatile("mrs %0, " special : "=r"(value));                                        \
        value;                                                                                     \
    })
#define WRITE(special, value) __asm__ volatile("msr " special ", %0; isb" : : "r"(value) : "memory")

typedef uint32_t trial(void);
trial CallService, CallUnaligned, CallInItBlock, CallWithFlags, CallWithFloats, CallMasked,
    TryMasking, TryPrivilege, ReadSysTick, ReadNowhere, Undefined, DivideByZero, LoadOdd,
    LoadPairOdd, UseFloat, LeaveThumb, Recovered;

/* Calls `code` with CONTROL = `control` and SP = `top`, and returns its result. */
uint32_t RunTrial(trial *code, uint32_t control, uint32_t *top);
void SpoilFloats(void);
uint32_t ReadFpscr(void);

static _Alignas(8) uint32_t Stack[256];
static uint32_t *const Top = Stack + sizeof Stack / sizeof Stack[0];
static void (*volatile InHandler)(volatile uint32_t *frame);
static volatile uint32_t Notes[6];
static volatile struct {
    uint32_t exception, code, frame_bytes, xpsr, control, cfsr, hfsr;
} Seen;

/* Every exception comes here. A fault abandons its trial. */
void Handle(volatile uint32_t *frame, uint32_t code)
{
    void (*action)(volatile uint32_t *) = InHandler;
    InHandler = NULL;
    Seen.exception = READ("ipsr");
    Seen.control = READ("control");
    Seen.code = code;
    Seen.frame_bytes = 4 * (uint32_t)(Top - frame);
    Seen.xpsr = frame[FRAME_XPSR];
    Seen.cfsr = CFSR;
    Seen.hfsr = HFSR;
    CFSR = Seen.cfsr;
    HFSR = Seen.hfsr;
    if (Seen.exception < 11) {
        frame[FRAME_PC] = (uint32_t)Recovered & ~1U;
        frame[FRAME_XPSR] |= XPSR_THUMB;
    }
    if (action) {
        action(frame);
    }
}

static uint32_t Try(trial *code, uint32_t control)
{
    Seen.exception = Seen.cfsr = 0;
    return RunTrial(code, control, Top);
}

static void Pend(uint32_t bits)
{
    ICSR = bits;
    __asm__ volatile("dsb; isb" : : : "memory");
}

static void PendSysTick(volatile uint32_t *frame)
{
    (void)frame;
    Pend(ICSR_PENDSTSET);
}

static void Frames(void)
{
    Try(CallService, 0);
    PrintHex("EXC_RETURN to a thread on MSP", Seen.code);
    Try(CallService, CONTROL_PSP);
    PrintHex("EXC_RETURN to a thread on PSP", Seen.code);
    PrintHex("CONTROL in its handler", Seen.control);
    PrintHex("bytes in its frame", Seen.frame_bytes);

    PrintHex("SP moved by a call with SP unaligned", Try(CallUnaligned, CONTROL_PSP));
    PrintHex("bytes in use with the pad word", Seen.frame_bytes);
    PrintHex("the frame's xPSR notes it", Seen.xpsr & XPSR_PADDED);
    PrintHex("APSR after a call", Try(CallWithFlags, 0));
    PrintHex("instructions run in an IT block around a call", Try(CallInItBlock, 0));

    SHPR3 = 0x20U << 24;
    InHandler = PendSysTick;
    Pend(ICSR_PENDSVSET);
    PrintHex("EXC_RETURN after a tail chain", Seen.code & 0xF);
    SHPR3 = 0x20U << 16;
    InHandler = PendSysTick;
    Pend(ICSR_PENDSVSET);
    PrintHex("EXC_RETURN to a handler", Seen.code);
    PrintHex("the exception in that frame's xPSR", Seen.xpsr & 0x1FF);
}

static void WatchFloatsBeingSaved(volatile uint32_t *frame)
{
    Notes[0] = FPCCR & FPCCR_DEFERRED;
    Notes[1] = frame[FRAME_S0];
    Notes[5] = FPCCR;
    Notes[2] = ReadFpscr() >> 22 & 3;
    Notes[3] = frame[FRAME_S0];
    Notes[4] = FPCAR - (uint32_t)frame;
    SpoilFloats();
}

static void FloatFrames(void)
{
    Top[-26 + FRAME_S0] = MARKER;
    InHandler = WatchFloatsBeingSaved;
    PrintHex("S0 + S15 + FPSCR after a handler spoils them", Try(CallWithFloats, CONTROL_PSP));
    PrintHex("EXC_RETURN with a floating-point frame", Seen.code);
    PrintHex("bytes in that frame", Seen.frame_bytes);
    PrintHex("CONTROL in its handler", Seen.control);
    PrintHex("LSPACT on entry", Notes[0]);
    PrintHex("the slot of S0 on entry", Notes[1]);
    PrintHex("the handler's rounding mode", Notes[2]);
    PrintHex("the slot of S0 once the handler uses the unit", Notes[3]);
    PrintHex("FPCAR above the frame", Notes[4]);
    PrintHex("the same sum when the handler leaves them alone", Try(CallWithFloats, 0));
    PrintHex("LSPACT after that", FPCCR & FPCCR_DEFERRED);

    FPDSCR = 1 << 22;
    InHandler = WatchFloatsBeingSaved;
    PrintHex("the same sum with FPDSCR set", Try(CallWithFloats, CONTROL_UNPRIVILEGED));
    PrintHex("the handler's rounding mode", Notes[2]);
    PrintHex("FPCCR on entry from an unprivileged thread", Notes[5]);
    FPDSCR = 0;

    FPCCR &= ~(uint32_t)FPCCR_LAZY;
    Top[-26 + FRAME_S0] = MARKER;
    InHandler = WatchFloatsBeingSaved;
    PrintHex("the same sum without lazy stacking", Try(CallWithFloats, CONTROL_PSP));
    PrintHex("the slot of S0 on entry", Notes[1]);
    FPCCR |= FPCCR_LAZY;
}

static void SetFaultMask(volatile uint32_t *frame)
{
    (void)frame;
    __asm__ volatile("cpsid f");
}

static void Masks(void)
{
    SHPR3 = 0x40U << 24 | 0x60U << 16;
    Seen.exception = 0;
    WRITE("basepri", 0x60);
    Pend(ICSR_PENDSVSET | ICSR_PENDSTSET);
    PrintHex("last exception of levels 2 and 3 under BASEPRI 3", Seen.exception);
    WRITE("basepri_max", 0x80);
    PrintHex("BASEPRI after BASEPRI_MAX tries to lower it", READ("basepri"));
    WRITE("basepri", 0);
    PrintHex("the exception on clearing it", Seen.exception);

    InHandler = SetFaultMask;
    Try(CallService, 0);
    PrintHex("FAULTMASK after a handler set it", READ("faultmask"));
    PrintHex("PRIMASK after an unprivileged CPSID", Try(TryMasking, CONTROL_UNPRIVILEGED));
    PrintHex("CONTROL after an unprivileged write of 0",
             Try(TryPrivilege, CONTROL_UNPRIVILEGED | CONTROL_PSP));
}

/* The answer is the exception's number, above its bits in CFSR. */
static void TryFault(const char *question, trial *code, uint32_t control)
{
    Try(code, control);
    PrintHex(question, Seen.exception << 28 | Seen.cfsr);
}

static void Faults(void)
{
    TryFault("an undefined instruction, with UsageFault off", Undefined, 0);
    PrintHex("HFSR for it", Seen.hfsr);
    SHCSR = ALL_FAULTS_ENABLED;
    TryFault("an undefined instruction", Undefined, CONTROL_PSP);
    TryFault("SVC while masked", CallMasked, 0);
    TryFault("a jump without the Thumb bit", LeaveThumb, 0);
    TryFault("a read where nothing is", ReadNowhere, 0);
    PrintHex("BFAR for it", BFAR);
    TryFault("an unprivileged read of SysTick", ReadSysTick, CONTROL_UNPRIVILEGED);
    PrintHex("BFAR for it", BFAR);
    TryFault("an unaligned LDRD", LoadPairOdd, 0);
    TryFault("an unaligned LDR", LoadOdd, 0);
    CCR |= CCR_TRAP_DIVIDE;
    TryFault("division by zero, with its trap on", DivideByZero, 0);
    CPACR = 0;
    TryFault("floating point with the unit off", UseFloat, 0);
    CPACR = CPACR_FULL_ACCESS;
}

__attribute__((section(".ramfunc"))) static void TickInRam(void)
{
    Notes[0] = READ("ipsr");
}

static void Ram(void)
{
    static _Alignas(1024) void (*volatile table[VECTOR_COUNT])(void);
    void (*const volatile *old_table)(void) = (void *)VTOR;
    for (size_t i = 0; i < VECTOR_COUNT; i++) {
        table[i] = i == 15 ? TickInRam : old_table[i];
    }
    VTOR = (uint32_t)table;
    Pend(ICSR_PENDSTSET);
    PrintHex("IPSR in a handler in RAM, through a table in RAM", Notes[0]);

    Notes[0] = 0xF0;
    uint32_t alias = 0x22000000U + 32 * ((uint32_t)Notes - 0x20000000U);
    REGISTER(alias + 4 * 9) = 1;
    REGISTER(alias + 4 * 4) = 2;
    PrintHex("F0 after bit-band writes of 1 to bit 9 and 2 to bit 4", Notes[0]);
}

void Main(void)
{
    Frames();
    FloatFrames();
    Masks();
    Faults();
    Ram();
}

/* Host signals from the program, turned into what the board would have done.
 *
 * Most end the run. A read near address 0 does not, since the board has flash there and working
 * labs depend on it. Linux will not map that page, so the instruction is run once more from a copy
 * with a GS prefix, and GS leads to a stand-in for the flash. */
#include <asm/prctl.h>
#include <capstone/capstone.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/syscall.h>
#include <unistd.h>

#include "hw_model/core/mistakes.h"
#include "hw_model/engines/native/engine.h"

enum { DETOUR_SIZE = 4096, LONGEST_INSTRUCTION = 15, PAGE_FAULT_ON_WRITE = 2 };

/* A pointer into the vector table is a null one with an offset. */
enum { VECTORS_END = HW_EXCEPTION_COUNT * 4 };

static const int signals[] = {SIGSEGV, SIGBUS,  SIGILL, SIGFPE,
                              SIGABRT, SIGTRAP, SIGSYS, NATIVE_STOP_SIGNAL};
enum { SIGNAL_COUNT = sizeof signals / sizeof signals[0] };

struct native_crash {
    struct sigaction earlier_actions[SIGNAL_COUNT];
    stack_t earlier_stack;
    uint8_t *detour;
    uint8_t *flash;

    int signal; /* 0 unless the run ended here */
    uintptr_t address, stack_pointer;
    bool writes, jumps;
    volatile bool is_in_system_call;

    char stack[1 << 18];
};

bool native_first_warning_here(struct native_engine *engine)
{
    for (unsigned i = 0; i < engine->warned_count; i++) {
        if (engine->warned[i] == engine->board->pc) {
            return false;
        }
    }
    if (engine->warned_count == NATIVE_MAX_WARNED) {
        return false;
    }
    engine->warned[engine->warned_count++] = engine->board->pc;
    return true;
}

static size_t instruction_length(const uint8_t *code)
{
    csh decoder = 0;
    cs_insn *instruction = NULL;
    size_t length = 0;
    if (cs_open(CS_ARCH_X86, CS_MODE_64, &decoder) == CS_ERR_OK) {
        if (cs_disasm(decoder, code, LONGEST_INSTRUCTION, 0, 1, &instruction)) {
            bool moves_on = instruction->id != X86_INS_CALL && instruction->id != X86_INS_JMP;
            length = moves_on ? instruction->size : 0;
            cs_free(instruction, 1);
        }
        cs_close(&decoder);
    }
    return length;
}

static bool prepare_detour(struct native_crash *crash, const struct arm_image *image)
{
    if (!crash->flash) {
        void *pages = mmap(NULL, DETOUR_SIZE + 2 * ARM_FLASH_SIZE, PROT_READ | PROT_WRITE,
                           MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
        if (pages == MAP_FAILED) {
            return false;
        }
        crash->detour = pages;
        crash->flash = crash->detour + DETOUR_SIZE;
        native_copy_flash(image, 0, crash->flash);
    }
    return syscall(SYS_arch_prctl, ARCH_SET_GS, crash->flash) == 0 &&
           mprotect(crash->detour, DETOUR_SIZE, PROT_READ | PROT_WRITE) == 0;
}

static bool read_from_flash(struct native_engine *engine, greg_t *pc)
{
    static const uint8_t gs_prefix = 0x65;
    static const uint8_t jump_through_next_word[] = {0xFF, 0x25, 0, 0, 0, 0};
    struct native_crash *crash = engine->crash;
    const uint8_t *code = (const uint8_t *)*pc;
    size_t length = instruction_length(code);
    if (!length || !prepare_detour(crash, engine->image)) {
        return false;
    }
    const uint8_t *next = code + length;
    uint8_t *out = mempcpy(crash->detour, &gs_prefix, 1);
    out = mempcpy(out, code, length);
    out = mempcpy(out, jump_through_next_word, sizeof jump_through_next_word);
    memcpy(out, &next, sizeof next);
    if (mprotect(crash->detour, DETOUR_SIZE, PROT_READ | PROT_EXEC) != 0) {
        return false;
    }
    if (crash->address < VECTORS_END && native_first_warning_here(engine)) {
        board_problem(engine->board, HW_NULL_READ, (uint32_t)crash->address, 0,
                      "read of 0x%08X, through a null pointer", (unsigned)crash->address);
    }
    *pc = (greg_t)crash->detour;
    return true;
}

/* The program's constants stand for flash too. */
static bool drop_write_to_flash(struct native_engine *engine, greg_t *pc)
{
    uintptr_t address = engine->crash->address;
    bool is_flash = address < ARM_FLASH_SIZE
                        ? address >= VECTORS_END || board_survives_null_store(engine->board)
                        : address >= NATIVE_PROGRAM_BASE && address < engine->program.data_start;
    is_flash = is_flash && ++engine->dropped_stores <= NATIVE_MAX_DROPPED;
    size_t length = is_flash ? instruction_length((const uint8_t *)*pc) : 0;
    if (length && native_first_warning_here(engine)) {
        board_problem(engine->board, HW_FLASH_WRITE, (uint32_t)address, address < VECTORS_END,
                      "write %s; the store is dropped",
                      address < VECTORS_END ? "through a null pointer"
                                            : "to code or to a constant, which is in flash");
    }
    *pc += (greg_t)length;
    return length > 0;
}

static void leave(void)
{
    native_leave_threads(native_engine);
}

/* Works out where in the program the signal came from. False if it is the simulator's own. */
static bool locate(struct native_engine *engine, const greg_t *registers, bool ran_program)
{
    struct native_crash *crash = engine->crash;
    uintptr_t pc = (uintptr_t)registers[REG_RIP];
    uintptr_t top = crash->stack_pointer;
    if (!native_is_code(engine, pc) && pc == crash->address && native_has_memory(engine, top, 8)) {
        crash->jumps = true;
        pc = *(const uintptr_t *)top - 1;
    }
    if (native_is_code(engine, pc)) {
        engine->board->pc = (uint32_t)pc;
        engine->frame = (const uintptr_t *)registers[REG_RBP];
        return true;
    }
    bool on_a_guard = top >= NATIVE_STACKS_BASE && top < NATIVE_STACKS_END &&
                      !native_has_memory(engine, top - 256, 256);
    return ran_program || on_a_guard || crash->jumps || crash->address <= UINT32_MAX;
}

/* Has the signal's handler return into the engine, on this stack: the program's may be the cause.
 */
static void abandon_program(struct native_crash *crash, int signal, greg_t *registers)
{
    crash->signal = signal;
    crash->is_in_system_call = false;
    registers[REG_RIP] = (greg_t)leave;
    registers[REG_RSP] =
        (greg_t)(((uintptr_t)(crash->stack + sizeof crash->stack / 2) & ~15UL) - 8);
}

/* True if the program goes on. */
static bool survives(struct native_engine *engine, int signal, const siginfo_t *information,
                     greg_t *registers, bool ran_program)
{
    struct native_crash *crash = engine->crash;
    /* Another signal's handler has interrupted the program, and it is the simulator's. */
    bool is_nested = (uintptr_t)registers[REG_RSP] - (uintptr_t)crash->stack < sizeof crash->stack;
    if (signal == NATIVE_STOP_SIGNAL) {
        return !crash->is_in_system_call && (!ran_program || is_nested);
    }
    if (signal == SIGSYS && ran_program) {
        crash->is_in_system_call = !is_nested;
        bool was_made = native_make_system_call(information, registers, !is_nested);
        crash->is_in_system_call = false;
        if (was_made) {
            return true;
        }
    }
    crash->address = signal == SIGSEGV && information->si_code != SI_KERNEL
                         ? (uintptr_t)information->si_addr
                         : UINTPTR_MAX;
    crash->stack_pointer = (uintptr_t)registers[REG_RSP];
    crash->writes = registers[REG_ERR] & PAGE_FAULT_ON_WRITE;
    crash->jumps = false;
    if (!locate(engine, registers, ran_program)) {
        native_release_crashes(engine);
        (void)raise(signal);
        return true;
    }
    if (crash->writes && native_is_code(engine, (uintptr_t)registers[REG_RIP])) {
        return drop_write_to_flash(engine, &registers[REG_RIP]);
    }
    return crash->address < ARM_FLASH_SIZE && !crash->writes &&
           native_is_code(engine, (uintptr_t)registers[REG_RIP]) &&
           read_from_flash(engine, &registers[REG_RIP]);
}

static void on_signal(int signal, siginfo_t *information, void *context)
{
    struct native_engine *engine = native_engine;
    greg_t *registers = ((ucontext_t *)context)->uc_mcontext.gregs;
    bool ran_program = engine->runs_program;
    engine->runs_program = false;
    if (survives(engine, signal, information, registers, ran_program)) {
        engine->runs_program = ran_program;
    } else {
        abandon_program(engine->crash, signal, registers);
    }
}

/* Locals lie below SRAM here. The two usual ways to work out an alias then lead just below the
 * aliases, or into the same region of the 256 MiB before them. */
static bool may_alias_a_local(uint32_t address)
{
    return address >> 24 == 0x21 || address >> 25 == 0x12000000 >> 25;
}

static void report_access(struct board *board, const struct native_crash *crash)
{
    uint32_t address = (uint32_t)crash->address;
    const char *action = crash->writes ? "write to" : "read of";
    if (crash->address < VECTORS_END) {
        board_problem(board, crash->writes ? HW_NULL_WRITE : HW_WILD_ACCESS, address, 0,
                      "%s 0x%08X, through a null pointer", action, address);
    } else if (crash->address < ARM_FLASH_SIZE) {
        board_problem(board, HW_WILD_ACCESS, address, 0, "%s 0x%08X, which is in flash%s", action,
                      address,
                      crash->writes ? "" : ", by the host's C library; use --engine firmware");
    } else if (crash->address > UINT32_MAX) {
        board_problem(board, HW_WILD_ACCESS, 0, 0, "access through a pointer that is no address");
    } else if (crash->writes && native_has_memory(native_engine, address, 1)) {
        board_problem(board, HW_WILD_ACCESS, address, 0, "write to code or to a constant");
    } else if (may_alias_a_local(address)) {
        board_problem(board, HW_WILD_ACCESS, address, 0,
                      "%s 0x%08X; if that is the bit-band alias of a local, use --engine firmware",
                      action, address);
    } else {
        board_problem(board, HW_WILD_ACCESS, address, 0, "%s 0x%08X, where there is no memory",
                      action, address);
    }
}

/* Why the board might not have crashed, or null. */
static const char *limit_behind(struct native_engine *engine)
{
    const struct native_crash *crash = engine->crash;
    if (crash->signal != SIGSEGV || crash->address > UINT32_MAX) {
        return NULL;
    }
    if (engine->dropped_stores > NATIVE_MAX_DROPPED) {
        return "the program stores to flash too often for the native engine";
    }
    if (crash->jumps) {
        bool is_thumb = (crash->address & 1) && native_has_memory(engine, crash->address, 1);
        return is_thumb ? "the program calls its data, which the native engine cannot run" : NULL;
    }
    if (crash->address < ARM_FLASH_SIZE && !crash->writes) {
        return "the C library reads the image's flash, which it cannot on the native engine";
    }
    return may_alias_a_local((uint32_t)crash->address)
               ? "the program may use the bit-band alias of a local, which the native engine lacks"
               : NULL;
}

void native_report_crash(struct native_engine *engine)
{
    struct native_crash *crash = engine->crash;
    struct board *board = engine->board;
    if (!crash->signal) {
        return;
    }
    /* The last stretch before the crash; no exception can be taken in it any more. */
    uint64_t now = engine->budget_end - (uint64_t)EXCHANGE->budget;
    if (now > board->cycle) {
        board_advance(board, now);
    }
    uintptr_t distance = crash->address - crash->stack_pointer + 4096;
    if (crash->signal == NATIVE_STOP_SIGNAL) {
        /* It did no wrong. */
    } else if (crash->signal == SIGSYS) {
        board_problem(board, HW_FAULT, 0, 0, NATIVE_TRIED_TO_END);
    } else if (crash->signal != SIGSEGV) {
        board_problem(board, HW_FAULT, 0, 0, "the program stopped itself: %s",
                      strsignal(crash->signal));
    } else if (crash->jumps) {
        board_problem(board, HW_NULL_CALL, (uint32_t)crash->address, 0, "call of 0x%08X, %s",
                      (unsigned)crash->address,
                      crash->address ? "which is not code" : "a null pointer");
    } else if (distance < NATIVE_STACK_SIZE &&
               !native_has_memory(engine, crash->stack_pointer - 8, 8)) {
        board_problem(board, HW_STACK_OVERFLOW, 0, 0, "the stack is larger than all of SRAM");
    } else {
        report_access(board, crash);
    }
    board_stop(board);
    const char *limit = limit_behind(engine);
    if (limit) {
        board_need_firmware_engine(board, false, limit);
    }
    crash->signal = 0;
}

bool native_catch_crashes(struct native_engine *engine)
{
    struct native_crash *crash = engine->crash = calloc(1, sizeof *crash);
    if (!crash) {
        return false;
    }
    sigaltstack(&(stack_t){.ss_sp = crash->stack, .ss_size = sizeof crash->stack},
                &crash->earlier_stack);
    const struct sigaction action = {.sa_sigaction = on_signal,
                                     .sa_flags = SA_SIGINFO | SA_ONSTACK | SA_NODEFER | SA_RESTART};
    for (size_t i = 0; i < SIGNAL_COUNT; i++) {
        sigaction(signals[i], &action, &crash->earlier_actions[i]);
    }
    native_guard_system_calls();
    return true;
}

void native_release_crashes(struct native_engine *engine)
{
    struct native_crash *crash = engine->crash;
    native_release_system_calls();
    for (size_t i = 0; i < SIGNAL_COUNT; i++) {
        sigaction(signals[i], &crash->earlier_actions[i], NULL);
    }
    if (sigaltstack(&crash->earlier_stack, NULL) != 0) {
        return; /* called from the handler, which still stands on `crash` */
    }
    if (crash->detour) {
        munmap(crash->detour, DETOUR_SIZE + 2 * ARM_FLASH_SIZE);
    }
    free(crash);
    engine->crash = NULL;
}

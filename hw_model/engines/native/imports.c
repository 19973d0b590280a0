/* Calls of the image's C library: from the host's calling convention to the board's, and back. */
#include <string.h>

#include "hw_model/engines/native/engine.h"

enum { HOST_REGISTER_ARGUMENTS = 6, ARM_REGISTER_ARGUMENTS = 4 };

struct import_call {
    const struct native_registers *registers;
    const uintptr_t *stacked;
    unsigned integers, reals; /* taken from the host so far */
    unsigned count;           /* of `words` */
    uint32_t words[ARM_MOST_ARGUMENTS];
    uint32_t listed[ARM_MOST_ARGUMENTS]; /* the board's form of a va_list points here */
};

/* Where the image has the constant string that the host has at `address`, or 0. */
static uint32_t find_in_flash(const struct native_engine *engine, uintptr_t address)
{
    const char *text = (const char *)address;
    size_t size = strnlen(text, engine->program.data_start - address) + 1;
    const uint8_t *flash = engine->image->flash;
    const uint8_t *end = flash + engine->image->size;
    for (const uint8_t *at = flash; size > 1 && (at = memmem(at, (size_t)(end - at), text, size));
         at++) {
        if ((uintptr_t)(at - flash) % 4 == address % 4) {
            return (uint32_t)(at - flash);
        }
    }
    return 0;
}

/* The speed of the string functions depends on an address's last three bits, so they are given the
 * board's own copy of a constant. */
uint32_t native_string_on_board(const struct native_engine *engine, uintptr_t address)
{
    bool is_constant = native_has_memory(engine, address, 1) && !native_is_code(engine, address) &&
                       !native_is_variable(engine, address, 1);
    uint32_t in_flash = is_constant && engine->image ? find_in_flash(engine, address) : 0;
    return in_flash ? in_flash : (uint32_t)address;
}

static uint64_t take_integer(struct import_call *call)
{
    const struct native_registers *host = call->registers;
    const uint64_t first[] = {host->rdi, host->rsi, host->rdx, host->rcx, host->r8, host->r9};
    unsigned index = call->integers++;
    return index < HOST_REGISTER_ARGUMENTS ? first[index]
                                           : call->stacked[index - HOST_REGISTER_ARGUMENTS];
}

static uintptr_t convert_list(const struct native_engine *engine, struct import_call *call,
                              uintptr_t address)
{
    struct {
        uint32_t integer_offset, real_offset, stacked, saved_registers;
    } list = {0};
    if (native_has_memory(engine, address, sizeof list)) {
        memcpy(&list, (const void *)address, sizeof list);
    }
    for (size_t i = 0; i < ARM_MOST_ARGUMENTS; i++) {
        size_t offset = list.integer_offset + i * sizeof(uint64_t);
        size_t saved_bytes = HOST_REGISTER_ARGUMENTS * sizeof(uint64_t);
        uintptr_t slot = offset < saved_bytes ? list.saved_registers + offset
                                              : list.stacked + offset - saved_bytes;
        if (slot && native_has_memory(engine, slot, sizeof(uint32_t))) {
            call->listed[i] = *(const uint32_t *)slot;
        }
    }
    return (uintptr_t)call->listed;
}

static void pass_argument(const struct native_engine *engine, struct import_call *call, char kind)
{
    uint64_t value =
        strchr("fdc", kind) ? call->registers->xmm[call->reals++][0] : take_integer(call);
    value = kind == 'v' ? convert_list(engine, call, value) : value;
    call->count += strchr("Ld", kind) ? call->count % 2 : 0; /* 64 bits start at an even word */
    call->words[call->count++] =
        kind == 's' ? native_string_on_board(engine, value) : (uint32_t)value;
    if (strchr("Ldc", kind)) {
        call->words[call->count++] = (uint32_t)(value >> 32);
    }
}

static void check_lap(struct native_engine *engine, const char *name, struct arm_lap lap)
{
    if (lap.used_registers && native_first_warning_here(engine)) {
        board_problem(engine->board, HW_ENGINE_DIFFERENCE, 0, 0,
                      "%s goes on to use the hardware, which a library call cannot reach on the "
                      "native engine; use --engine firmware",
                      name);
    }
    if (lap.read_null && native_first_warning_here(engine)) {
        board_problem(engine->board, HW_NULL_READ, 0, 0, "%s reads through a null pointer", name);
    }
    if (!lap.finished && !lap.used_registers) {
        board_problem(engine->board, HW_WILD_ACCESS, 0, 0,
                      "%s was given a pointer to no memory, or to a constant that it would change",
                      name);
        native_stop(engine);
    }
}

/* The library's own variables, such as strtok's, can be shared too. The emulator reaches them
 * directly, so only a comparison shows which it has changed. */
static struct arm_lap run_traced(struct native_engine *engine, uint32_t routine,
                                 const uint32_t *args)
{
    const uint32_t *variables = (const uint32_t *)(uintptr_t)ARM_SRAM_BASE;
    uint32_t before[NATIVE_LIBRARY_BYTES / 4];
    memcpy(before, variables, sizeof before);
    struct arm_lap lap = native_run_routine(engine, routine, args, false);
    size_t words = memcmp(before, variables, sizeof before) != 0 ? sizeof before / 4 : 0;
    for (size_t i = 0; i < words; i++) {
        if (before[i] != variables[i]) {
            native_tell_access(engine, (uintptr_t)&variables[i], 4, true);
        }
    }
    return lap;
}

uint32_t native_call_import(struct native_engine *engine, struct native_registers *registers,
                            const uintptr_t *stacked)
{
    const struct native_import *import = (const void *)registers->r11;
    const char *prototype = import->prototype;
    struct import_call call = {.registers = registers, .stacked = stacked};
    uint64_t results[2] = {0}; /* on the program's stack, where the routine can reach it */
    if (*prototype == 'R') {
        call.words[call.count++] = (uint32_t)(uintptr_t)results;
    }
    for (const char *kind = prototype + 1; *kind && call.count < ARM_MOST_ARGUMENTS;
         kind += *kind != '*') {
        pass_argument(engine, &call, *kind);
    }
    bool may_be_pure = !strpbrk(prototype + 1, "wsv*") && call.count <= ARM_REGISTER_ARGUMENTS;
    const char *name = prototype + strlen(prototype) + 1;
    engine->import = name;
    struct arm_lap lap = engine->tracing && !may_be_pure
                             ? run_traced(engine, import->routine, call.words)
                             : native_run_routine(engine, import->routine, call.words, may_be_pure);
    engine->import = NULL;
    check_lap(engine, name, lap);
    if (*prototype != 'R') {
        results[0] = lap.result | (*prototype == 'w' ? 0 : (uint64_t)lap.result_high << 32);
    }
    registers->rax = registers->xmm[0][0] = results[0];
    registers->rdx = registers->xmm[1][0] = results[1];
    return lap.cycles;
}

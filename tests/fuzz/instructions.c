/* Any bytes, as Thumb code: each place decodes to an instruction or a fault, and the core runs them
 * without leaving its own memory. The same bytes fill the registers and SRAM. */
#include "hw_model/engines/firmware/core/core.h"
#include "tests/fuzz/target.h"

#define MAX_BYTES     4096U
#define CYCLES_A_TURN 64

static void decode_all(const uint8_t *data, size_t size)
{
    uint8_t it_state = 0;
    for (size_t at = 0; at < size; at += 2) {
        struct arm_instruction in;
        bool valid = arm_decode(data + at, size - at, (uint32_t)at, &it_state, &in);
        require(in.size == 2 || in.size == 4, "an instruction has one or two halfwords");
        require(!valid || in.size <= size - at, "an instruction lies within the bytes");
        require(valid || (in.writes == 0 && in.count == 0), "a fault changes nothing");
        require(arm_writes_pc(&in) == (in.writes >> ARM_PC & 1), "the kind tells of each jump");
        require(!in.uses_fpu || in.count == 0 || in.sd + in.count <= ARM_NO_FLOAT,
                "a list stays within the registers");
    }
}

static bool load(struct core *core, uint32_t address, unsigned size, uint32_t *value)
{
    *value = address;
    core_read(core, address, value, size);
    return address % 5 != 0;
}

static bool store(struct core *core, uint32_t address, unsigned size, uint32_t value)
{
    return core_write(core, address, &value, size);
}

static bool always(struct core *core)
{
    (void)core;
    return true;
}

/* Whatever stops the core, it starts again at the next halfword, in flash and in SRAM by turns. */
static void execute_all(struct core *core, const uint8_t *data, size_t size)
{
    static struct core_calls calls;
    core->calls = &calls;
    calls.depth = 0;
    core->ram_code_start = ARM_SRAM_BASE;
    core->ram_code_end = ARM_SRAM_BASE + ARM_SRAM_SIZE;
    core_write(core, ARM_SRAM_BASE, data, size);
    for (uint32_t at = 0; at + 2 <= size; at += 2) {
        core->r[data[at] % ARM_PC] = ARM_SRAM_BASE + ((data[at + 1] * 132U) & ~3U);
        core_jump(core, (data[at] & 16 ? ARM_SRAM_BASE + at : at) | 1);
        uint64_t start = core->cycle;
        core->limit = start + CYCLES_A_TURN;
        core_run(core);
        require(core->cycle >= start && core->cycle - start < 2 * CYCLES_A_TURN + 8,
                "the core stops soon after its limit");
        require(core->r[ARM_NO_REGISTER] == 0 && core->s[ARM_NO_FLOAT] == 0,
                "an absent register stays 0");
        require(core->r[ARM_SP] % 4 == 0, "SP stays aligned");
    }
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static const struct core_hooks hooks = {.load = load, .store = store, .is_interrupted = always};
    static struct arm_image image;
    static struct core core;
    size = size < MAX_BYTES ? size : MAX_BYTES;
    decode_all(data, size);
    memset(image.flash, 0xFF, 2 * MAX_BYTES);
    memcpy(image.flash, data, size);
    image.size = (uint32_t)size;
    require(core_open(&core, &image, (struct arm_timing){0}, &hooks), "the core starts");
    execute_all(&core, data, size);
    core_close(&core);
    return 0;
}

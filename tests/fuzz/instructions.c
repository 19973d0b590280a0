/* Any bytes, as Thumb code: each place decodes to an instruction or a fault, and the core runs them
 * without leaving its own memory. Run freely, it must end where it does an instruction at a time
 * and with every word watched, which takes none of its short cuts. */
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
    *value = 0;
    return core_read(core, address, value, size) || address % 5 != 0;
}

static bool store(struct core *core, uint32_t address, unsigned size, uint32_t value)
{
    return core_write(core, address, &value, size);
}

static struct core *open_core(size_t which, const struct arm_image *image)
{
    static const struct core_hooks hooks = {.load = load, .store = store};
    static struct core cores[2];
    static struct core_calls calls[2];
    struct core *core = &cores[which];
    require(core_open(core, image, (struct arm_timing){0}, &hooks), "the core starts");
    core->calls = &calls[which];
    core->calls->depth = 0;
    core->ram_code_start = ARM_SRAM_BASE;
    core->ram_code_end = ARM_SRAM_BASE + ARM_SRAM_SIZE;
    core_write(core, ARM_SRAM_BASE, image->flash, image->size);
    return core;
}

/* Starts at the halfword `at`, in flash or in its copy in SRAM, with one more pointer into SRAM. */
static void take_turn(struct core *core, const uint8_t *data, uint32_t at, bool by_steps)
{
    uint64_t end = core->cycle + CYCLES_A_TURN;
    core->r[data[at] % ARM_PC] = ARM_SRAM_BASE + ((data[at + 1] * 132U) & ~3U);
    core_jump(core, (data[at] & 16 ? ARM_SRAM_BASE + at : at) | 1);
    if (by_steps) {
        core->masks = core->stack_masks = (struct core_watch_masks){CORE_WATCH_ALL, CORE_WATCH_ALL};
    }
    enum core_stop stop = CORE_AT_LIMIT;
    while (core->cycle < end && (stop == CORE_AT_LIMIT || stop == CORE_SPINNING)) {
        core->limit = by_steps ? 0 : end;
        stop = core_run(core);
    }
    require(core->cycle < end + CYCLES_A_TURN, "the core stops soon after its limit");
    require(core->r[ARM_NO_REGISTER] == 0 && core->s[ARM_NO_FLOAT] == 0,
            "an absent register stays 0");
    require(core->r[ARM_SP] % 4 == 0, "SP stays aligned");
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static struct arm_image image;
    size = size < MAX_BYTES ? size : MAX_BYTES;
    decode_all(data, size);
    memset(image.flash, 0xFF, MAX_BYTES);
    memcpy(image.flash, data, size);
    image.size = (uint32_t)size;
    struct core *quick = open_core(0, &image);
    struct core *slow = open_core(1, &image);
    for (uint32_t at = 0; at + 2 <= size; at += 2) {
        take_turn(quick, data, at, false);
        take_turn(slow, data, at, true);
        require(memcmp(quick->r, slow->r, sizeof quick->r) == 0 &&
                    memcmp(quick->s, slow->s, sizeof quick->s) == 0 &&
                    core_xpsr(quick) == core_xpsr(slow) && quick->cycle == slow->cycle,
                "short cuts change no register and no cycle");
    }
    require(memcmp(quick->sram, slow->sram, ARM_SRAM_SIZE) == 0, "short cuts change no memory");
    core_close(quick);
    core_close(slow);
    return 0;
}

/* A Cortex-M4F core with its flash and SRAM: it executes instructions and counts their cycles.
 *
 * It knows no board. Whatever lies beyond plain memory it leaves to its owner's hooks, and it stops
 * for exceptions instead of taking them. struct core is the whole state, so a copy is a snapshot;
 * the decoded code that it points to is only a cache. */
#ifndef HW_MODEL_ENGINES_FIRMWARE_CORE_CORE_H
#define HW_MODEL_ENGINES_FIRMWARE_CORE_CORE_H

#include <string.h>

#include "hw_model/armv7m/cycles.h"
#include "hw_model/armv7m/image.h"

#define SRAM_WORDS          (ARM_SRAM_SIZE / 4)
#define CORE_MAX_CALLS      SRAM_WORDS /* each call but the innermost keeps a word on the stack */
#define CORE_INDEXED_PLACES 4096
#define FIRST_EXC_RETURN    0xF0000000U

#define ARM_PERIPHERAL_BASE 0x40000000U
#define ARM_PERIPHERAL_SIZE 0x04000000U /* with their bit-band */
#define ARM_SYSTEM_BASE     0xE0000000U
#define ARM_SYSTEM_SIZE     0x00100000U

#define XPSR_EXCEPTION    0x000001FFU
#define XPSR_CONTINUATION 0x0600FC00U /* of an IT block, or of a list that an interrupt has cut */
#define XPSR_THUMB        0x01000000U

enum { CONTROL_UNPRIVILEGED = 1, CONTROL_PSP = 2, CONTROL_FLOAT = 4 };

/* The other bits of a word's `watches` are the owner's. */
#define CORE_WATCH_ALL  0x80000000U /* every word has it */
#define CORE_WATCH_CODE 0x40000000U /* the word has been decoded */

/* Why core_run() has returned. */
enum core_stop {
    CORE_AT_LIMIT,

    /* PC is past the instruction. */
    CORE_SUPERVISOR_CALL,
    CORE_WAITING,          /* WFI, or WFE with no event */
    CORE_SPINNING,         /* it branched to itself, and has done so up to the limit */
    CORE_EXCEPTION_RETURN, /* core_target() is the EXC_RETURN value */
    CORE_BAD_JUMP,         /* core_target() is not code, or lacks the Thumb bit */

    /* PC is at the instruction, which has not executed. */
    CORE_REFUSED, /* by a hook */
    CORE_PAUSED,  /* by `arrives`, and no cycle has passed */
    CORE_UNDEFINED,
    CORE_BREAKPOINT,
};

struct core;

/* During a hook `instruction`, `start` and `cycle` are up to date, but PC is not. A hook may add to
 * `cycle` and change `limit`. One that returns false abandons the instruction. All but `load` and
 * `store` may be null. */
struct core_hooks {
    /* Any access that is watched or unaligned, or is not to plain memory. */
    bool (*load)(struct core *core, uint32_t address, unsigned size, uint32_t *value);
    bool (*store)(struct core *core, uint32_t address, unsigned size, uint32_t value);

    /* Before the instruction. */
    bool (*arrives)(struct core *core); /* at an address given to core_hook_address() */
    bool (*is_unaligned)(struct core *core, uint32_t address);
    bool (*divides_by_zero)(struct core *core);
    bool (*uses_fpu)(struct core *core);                 /* until it sets `fpu_ready` */
    void (*stack_grows)(struct core *core, uint32_t sp); /* below `stack_floor` */

    /* The size of the array that starts at `address`, or 0; asked while code is decoded. The second
     * comes before an access that was meant for that array, and misses it. */
    uint32_t (*array_size)(struct core *core, uint32_t address, bool *is_plain);
    void (*leaves_array)(struct core *core, uint32_t array, uint32_t address);

    /* Between the words of a list, once `limit` is reached: is an interrupt due at `start`? */
    bool (*is_interrupted)(struct core *core);

    /* After the instruction. */
    void (*mask_written)(struct core *core, enum arm_special mask);
    void (*stack_moved)(struct core *core, uint32_t from); /* by other than a constant */

    /* A call, return or computed jump that the core has not settled in `calls` by itself. */
    void (*jumps)(struct core *core, uint32_t target);
};

/* The calls in progress. The core pushes return addresses, which are odd, and pops one when a jump
 * goes there. The owner may put even marks between them; entries[0] is one, and stays. */
struct core_calls {
    uint32_t depth;
    uint32_t entries[CORE_MAX_CALLS + 1];
};

/* An access goes to the hooks if its word's `watches` have a bit of the mask. */
struct core_watch_masks {
    uint32_t load, store;
};

struct core {
    /* R0 to R15 with the current SP, and a 0 for ARM_NO_REGISTER. */
    uint32_t r[ARM_NO_REGISTER + 1];

    /* xPSR, in the form that is cheapest to keep. N is the sign of `result`, and Z says that its
     * low word is 0, so most instructions set both by storing what they computed. */
    uint8_t carry, overflow; /* 0 or 1 */
    bool saturated;
    uint8_t greater_or_equal;
    int64_t result;
    uint16_t exception;
    uint8_t it_state;
    uint8_t resume_register; /* where a list that an interrupt has cut goes on, or 0 */
    bool thumb;

    struct core_watch_masks masks, stack_masks; /* the second may serve where SP is the base */
    uint32_t stack_floor;
    struct core_calls *calls;
    bool reports_jumps; /* every call and return goes to the hook */
    bool fpu_ready;

    uint8_t control, basepri;
    bool primask, faultmask;
    uint32_t other_sp;
    bool exclusive, event;
    uint32_t s[ARM_NO_FLOAT + 1], fpscr;

    uint64_t start, cycle; /* the current instruction's first cycle, and the next one's */
    uint64_t limit;        /* it stops before the first instruction that starts here or later */
    uint64_t slice_end;
    uint64_t skipped_cycles; /* in passes of loops that were counted, and not executed */
    struct arm_pipeline pipeline;
    enum core_stop stop;
    uint32_t loaded; /* what a hook gives; a local would keep the handler from its tail call */

    /* The last one that called a hook or stopped the core, for as long as it is not run again. */
    const struct arm_instruction *instruction;

    bool has_been_inside[CORE_INDEXED_PLACES]; /* its array; by a hash of the instruction's address
                                                */

    /* What may execute, and where reads of flash stop going to the hook. */
    uint32_t flash_start, flash_end, ram_code_start, ram_code_end, rom_size;
    const uint8_t *flash, *rom;
    uint8_t *sram; /* `own_sram`, unless the owner has put memory that it shares in its place */

    struct core_hooks hooks;
    struct core_code *code;
    const struct core_op *next; /* the instruction at PC, if it has been looked up */

    uint8_t own_sram[ARM_SRAM_SIZE];
    uint32_t watches[SRAM_WORDS];
};

/* `image` must outlive the core. False if memory ran out; core_close() is needed either way. */
bool core_open(struct core *core, const struct arm_image *image, struct arm_timing timing,
               const struct core_hooks *hooks);
void core_close(struct core *core);

/* Power-on: SP and PC come from the vector table, and SRAM is zeroed and unwatched. */
void core_reset(struct core *core);

/* Goes back to `saved`, an earlier copy of this same core. Of `watches`, only `watch_bits` do. */
void core_restore(struct core *core, const struct core *saved, uint32_t watch_bits);

/* Executes at least one instruction, and goes on until `limit` or some other reason to stop. */
enum core_stop core_run(struct core *core);

/* The same, but it also returns once `cycles` have passed. A loop that it skips may overshoot. */
enum core_stop core_run_for(struct core *core, uint64_t cycles);

/* What core_run() would execute first. Null if PC is not at code. */
const struct arm_instruction *core_next_instruction(struct core *core);

/* Goes on at `target`, which has its Thumb bit, with an empty pipeline. */
static inline void core_jump(struct core *core, uint32_t target)
{
    core->r[ARM_PC] = target & ~1U;
    core->thumb = target & 1;
    core->it_state = core->resume_register = 0;
    core->pipeline = (struct arm_pipeline){0};
    core->next = NULL;
}

static inline uint32_t core_target(const struct core *core)
{
    return core->r[ARM_PC] | core->thumb;
}

uint32_t core_xpsr(const struct core *core);
void core_set_xpsr(struct core *core, uint32_t xpsr); /* all of it, the mode included */
void core_set_mode(struct core *core, unsigned exception, unsigned control); /* SP follows */
uint32_t *core_stack_pointer(struct core *core, enum arm_special which); /* ARM_MSP or ARM_PSP */

static inline bool core_is_privileged(const struct core *core)
{
    return core->exception != 0 || !(core->control & CONTROL_UNPRIVILEGED);
}

/* Memory, at no cost in time and unwatched. False unless all of it is in SRAM or, for a read, in
 * flash or ROM. */
static inline bool core_read(const struct core *core, uint32_t address, void *bytes, size_t size)
{
    const uint8_t *from = NULL;
    if (size <= ARM_SRAM_SIZE && arm_in_sram(address, (uint32_t)size)) {
        from = core->sram + (address - ARM_SRAM_BASE);
    } else if (address < ARM_FLASH_SIZE && size <= ARM_FLASH_SIZE - address) {
        from = core->flash + address;
    } else if (address - ARM_ROM_BASE < core->rom_size &&
               size <= ARM_ROM_BASE + ARM_ROM_SIZE - address) {
        from = core->rom + (address - ARM_ROM_BASE);
    } else {
        return false;
    }
    memcpy(bytes, from, size);
    return true;
}

void core_note_write(struct core *core, uint32_t address, size_t size); /* which may be to code */

static inline bool core_write(struct core *core, uint32_t address, const void *bytes, size_t size)
{
    if (size > ARM_SRAM_SIZE || !arm_in_sram(address, (uint32_t)size)) {
        return false;
    }
    memcpy(core->sram + (address - ARM_SRAM_BASE), bytes, size);
    core_note_write(core, address, size);
    return true;
}

static inline uint32_t sram_word_index(uint32_t address)
{
    return (address - ARM_SRAM_BASE) / 4;
}

static inline bool core_is_register(uint32_t address)
{
    return address - ARM_PERIPHERAL_BASE < ARM_PERIPHERAL_SIZE ||
           address - ARM_SYSTEM_BASE < ARM_SYSTEM_SIZE;
}

static inline bool core_can_hold_code(uint32_t address)
{
    return address < ARM_FLASH_SIZE || arm_in_sram(address, 1) ||
           address - ARM_ROM_BASE < ARM_ROM_SIZE;
}

/* Numbers the places where an instruction can be: those of flash, then of ROM, then of SRAM. */
#define CORE_HALFWORDS ((ARM_FLASH_SIZE + ARM_ROM_SIZE + ARM_SRAM_SIZE) / 2)
static inline size_t core_halfword_index(uint32_t address)
{
    if (address >= ARM_SRAM_BASE) {
        return (address - ARM_SRAM_BASE + ARM_FLASH_SIZE + ARM_ROM_SIZE) / 2;
    }
    return (address < ARM_FLASH_SIZE ? address : address - ARM_ROM_BASE + ARM_FLASH_SIZE) / 2;
}

static inline bool core_is_code(const struct core *core, uint32_t address)
{
    return (address >= core->flash_start && address < core->flash_end) ||
           (address >= core->ram_code_start && address < core->ram_code_end) ||
           address - ARM_ROM_BASE < core->rom_size;
}

/* Decodes the instruction at `address` as if no IT block led to it. False if there is none. */
bool core_decode(const struct core *core, uint32_t address, struct arm_instruction *instruction);

/* Where the load or store would begin if it executed now. */
uint32_t core_address(const struct core *core, const struct arm_instruction *instruction);

/* Has `arrives` called before the instruction at `address`, until the core is closed. */
void core_hook_address(struct core *core, uint32_t address);

/* For when flash, or what instructions cost, has changed. Both hold from the next instruction. */
void core_forget_code(struct core *core);
void core_set_flash_wait(struct core *core, unsigned wait);

const struct arm_timing *core_timing(const struct core *core);

#endif

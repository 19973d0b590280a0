/* The memory protection unit: eight regions, of which the one with the highest number decides. The
 * engine asks about each access while board_cpu_control()->mpu_enabled is set. */
#include "hw_model/armv7m/exceptions.h"
#include "hw_model/armv7m/system.h"

enum { TYPE = 0xD90, CTRL = 0xD94, RNR = 0xD98, RBAR = 0xD9C, ALIASES_END = 0xDBC };
enum { CTRL_ENABLE = 1, CTRL_IN_HARD_FAULT = 2, CTRL_DEFAULT_MAP = 4 };
enum { RBAR_VALID = 1 << 4, RASR_ENABLE = 1, RASR_NEVER_EXECUTE = 1 << 28 };

#define REGION_COUNT 8U
#define RASR_BITS    0x173FFF3FU
#define PRIVATE_BUS  0xE0000000U
#define PRIVATE_SIZE 0x00100000U

struct mpu_region {
    uint32_t base, attributes;
};

struct mpu {
    struct peripheral base;
    uint32_t ctrl, number;
    struct mpu_region regions[REGION_COUNT];
};

static unsigned size_bits(const struct mpu_region *region)
{
    return (region->attributes >> 1 & 0x1F) + 1;
}

/* A region of 256 bytes or more has eight parts, which SRD can leave out. */
static bool covers(const struct mpu_region *region, uint32_t address)
{
    unsigned bits = size_bits(region);
    if (!(region->attributes & RASR_ENABLE) || (uint64_t)(address ^ region->base) >> bits) {
        return false;
    }
    return bits < 8 || !(region->attributes >> (8 + (address >> (bits - 3) & 7)) & 1);
}

static bool permits(uint32_t attributes, enum board_access access, bool privileged)
{
    /* One bit for each value of the AP field, unprivileged and then privileged. */
    static const uint8_t readable[] = {0xCC, 0xEE};
    static const uint8_t writable[] = {0x08, 0x0E};
    if (access == BOARD_FETCH && (attributes & RASR_NEVER_EXECUTE)) {
        return false;
    }
    return (access == BOARD_STORE ? writable : readable)[privileged] >> (attributes >> 24 & 7) & 1;
}

bool board_mpu_allows(const struct board *board, uint32_t address, enum board_access access,
                      bool privileged)
{
    const struct mpu *mpu = board->exceptions->mpu;
    bool suspended = board->exceptions->ceiling < 0 && !(mpu->ctrl & CTRL_IN_HARD_FAULT);
    if (!(mpu->ctrl & CTRL_ENABLE) || suspended || address - PRIVATE_BUS < PRIVATE_SIZE) {
        return true;
    }
    for (unsigned i = REGION_COUNT; i-- > 0;) {
        if (covers(&mpu->regions[i], address)) {
            return permits(mpu->regions[i].attributes, access, privileged);
        }
    }
    return privileged && (mpu->ctrl & CTRL_DEFAULT_MAP);
}

static bool is_base(uint32_t offset)
{
    return (offset - RBAR) % 8 == 0;
}

static bool mpu_read(struct peripheral *self, uint32_t offset, uint32_t *value)
{
    const struct mpu *mpu = (const struct mpu *)self;
    const struct mpu_region *region = &mpu->regions[mpu->number];
    if (offset >= RBAR) {
        *value = is_base(offset) ? region->base | mpu->number : region->attributes;
    } else {
        *value = offset == TYPE ? REGION_COUNT << 8 : offset == CTRL ? mpu->ctrl : mpu->number;
    }
    return offset < ALIASES_END;
}

static void write_attributes(struct mpu *mpu, uint32_t value)
{
    struct mpu_region *region = &mpu->regions[mpu->number];
    region->attributes = value & RASR_BITS;
    if ((value & RASR_ENABLE) && region->base % (1ULL << size_bits(region)) != 0) {
        peripheral_misuse(&mpu->base,
                          "region %u starts at 0x%08X, which is no multiple of its size, so it "
                          "covers other addresses",
                          mpu->number, region->base);
    }
}

static bool mpu_write(struct peripheral *self, uint32_t offset, uint32_t value)
{
    struct mpu *mpu = (struct mpu *)self;
    if (offset >= ALIASES_END) {
        return false;
    }
    if (offset == CTRL) {
        mpu->ctrl = value & 7;
        board_cpu_control(self->board)->mpu_enabled = value & CTRL_ENABLE;
    } else if (offset == RNR) {
        mpu->number = value % REGION_COUNT;
    } else if (offset >= RBAR && is_base(offset)) {
        mpu->number = value & RBAR_VALID ? value % REGION_COUNT : mpu->number;
        mpu->regions[mpu->number].base = value & ~0x1FU;
    } else if (offset != TYPE) {
        write_attributes(mpu, value);
    }
    if ((mpu->ctrl & CTRL_ENABLE) && !self->board->cpu.obeys_mpu) {
        board_need_firmware_engine(
            self->board, true,
            "the program turns on the MPU, which the native engine does not enforce");
    }
    return true;
}

static void mpu_reset(struct peripheral *self)
{
    self->board->exceptions->mpu = (struct mpu *)self;
}

const struct peripheral_type mpu_type = {
    .size = sizeof(struct mpu),
    .reset = mpu_reset,
    .read = mpu_read,
    .write = mpu_write,
};

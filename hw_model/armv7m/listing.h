/* An image's code, decoded and priced as execution first reaches it.
 *
 * Decoding only what runs keeps data out: Thumb code has literal pools and tables in its midst. */
#ifndef HW_MODEL_ARMV7M_LISTING_H
#define HW_MODEL_ARMV7M_LISTING_H

#include "hw_model/armv7m/image.h"
#include "hw_model/armv7m/instruction.h"

struct arm_step {
    uint16_t landing_cycles; /* when a jump or an exception leads here */
    uint16_t cycles;         /* when the instruction before it does */
    uint16_t taken_cycles;   /* more, if it is a conditional branch and branches */
    uint16_t marks;          /* free for the listing's user; 0 at first */
    bool valid;              /* false for an undefined instruction */
    struct arm_instruction instruction;
};

struct arm_listing {
    const struct arm_image *image;
    const uint8_t *sram;
    struct arm_timing timing;
    struct arm_decoder *decoder;
    struct arm_step *steps; /* one for each halfword; `instruction.size` is 0 until it is decoded */
};

#define ARM_LISTING_STEPS ((ARM_FLASH_SIZE + ARM_SRAM_SIZE) / 2)

/* Code in `sram` must not change once it has run. */
bool arm_listing_open(struct arm_listing *listing, const struct arm_image *image,
                      const uint8_t *sram, struct arm_timing timing);
void arm_listing_close(struct arm_listing *listing);
void arm_listing_decode(struct arm_listing *listing, uint32_t address);

/* Here and below, `address` lies in flash or in SRAM, whose steps follow those of flash. */
static inline uint32_t arm_listing_index(uint32_t address)
{
    return (address % ARM_FLASH_SIZE + address / ARM_SRAM_BASE * ARM_FLASH_SIZE) / 2;
}

static inline struct arm_step *arm_listing_at(struct arm_listing *listing, uint32_t address)
{
    struct arm_step *step = &listing->steps[arm_listing_index(address)];
    if (step->instruction.size == 0) {
        arm_listing_decode(listing, address);
    }
    return step;
}

/* What it costs that execution went on at `address`, and not after `step`: a conditional branch
 * was taken, or an IT block skipped what lies between. */
unsigned arm_listing_gap_cycles(struct arm_listing *listing, const struct arm_step *step,
                                uint32_t address);

#endif

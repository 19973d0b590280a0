/* Decodes a basic block at a time, which is as far as costs and IT blocks reach. */
#include "hw_model/armv7m/listing.h"

#include <stdlib.h>

bool arm_listing_open(struct arm_listing *listing, const struct arm_image *image,
                      const uint8_t *sram, struct arm_timing timing)
{
    *listing = (struct arm_listing){
        .image = image,
        .sram = sram,
        .timing = timing,
        .decoder = arm_decoder_create(),
        .steps = calloc(ARM_LISTING_STEPS, sizeof(struct arm_step)),
    };
    return listing->decoder && listing->steps;
}

void arm_listing_close(struct arm_listing *listing)
{
    arm_decoder_destroy(listing->decoder);
    free(listing->steps);
}

static const struct arm_timing *timing_at(const struct arm_listing *listing, uint32_t address)
{
    static const struct arm_timing without_waits = {0};
    return address < ARM_FLASH_SIZE ? &listing->timing : &without_waits;
}

static uint32_t memory_end(uint32_t address)
{
    return address < ARM_FLASH_SIZE ? ARM_FLASH_SIZE : ARM_SRAM_BASE + ARM_SRAM_SIZE;
}

static uint16_t price(const struct arm_listing *listing, const struct arm_instruction *previous,
                      const struct arm_instruction *instruction)
{
    /* An instruction that its IT block skips is never reported, so one that is, executes. */
    bool sure = instruction->condition == ARM_ALWAYS || instruction->in_it_block;
    return (uint16_t)arm_cycles(timing_at(listing, instruction->address), previous, instruction,
                                sure);
}

static void decode_step(struct arm_listing *listing, struct arm_step *step, uint32_t address,
                        uint8_t *it_state)
{
    struct arm_instruction *instruction = &step->instruction;
    const uint8_t *bytes = address < ARM_FLASH_SIZE ? listing->image->flash + address
                                                    : listing->sram + (address - ARM_SRAM_BASE);
    step->valid = arm_decode(listing->decoder, bytes, memory_end(address) - address, address,
                             it_state, instruction);
    step->landing_cycles = price(listing, NULL, instruction);
    step->cycles = step->landing_cycles;
    step->taken_cycles =
        (uint16_t)(arm_cycles(timing_at(listing, address), NULL, instruction, true) -
                   step->landing_cycles);
}

void arm_listing_decode(struct arm_listing *listing, uint32_t address)
{
    const struct arm_instruction *previous = NULL;
    uint8_t it_state = 0;
    for (uint32_t end = memory_end(address); address < end;) {
        struct arm_step *step = &listing->steps[arm_listing_index(address)];
        bool known = step->instruction.size != 0;
        if (!known) {
            decode_step(listing, step, address, &it_state);
        }
        step->cycles = price(listing, previous, &step->instruction);
        previous = &step->instruction;
        if (known || !step->valid || arm_writes_pc(previous)) {
            return;
        }
        address += previous->size;
    }
}

unsigned arm_listing_gap_cycles(struct arm_listing *listing, const struct arm_step *step,
                                uint32_t address)
{
    if (arm_writes_pc(&step->instruction)) {
        return step->taken_cycles;
    }
    unsigned cycles = 0;
    for (uint32_t at = step->instruction.address + step->instruction.size; at < address;) {
        const struct arm_instruction *skipped = &arm_listing_at(listing, at)->instruction;
        cycles += arm_cycles(&listing->timing, NULL, skipped, false);
        at += skipped->size;
    }
    return cycles;
}

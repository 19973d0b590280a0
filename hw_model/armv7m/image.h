/* A TM4C123 firmware image, as it lies in flash. */
#ifndef HW_MODEL_ARMV7M_IMAGE_H
#define HW_MODEL_ARMV7M_IMAGE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

#define ARM_FLASH_SIZE 0x40000U
#define ARM_ROM_BASE   0x01000000U
#define ARM_ROM_SIZE   0x10000U
#define ARM_SRAM_BASE  0x20000000U
#define ARM_SRAM_SIZE  0x8000U

#define ARM_IMAGE_MAX_FILE_BYTES (256 << 20)

struct arm_image {
    uint8_t flash[ARM_FLASH_SIZE];
    uint32_t size;     /* the end of what was programmed; erased flash reads 0xFF */
    uint32_t ram_size; /* of the sections in SRAM */

    /* Where the file says that the startup code puts functions in SRAM; both 0 if nowhere. */
    uint32_t ram_code_start, ram_code_end;

    /* The chip's ROM holds TI's driver library. `rom_size` is 0 unless one has been built for it.
     */
    uint8_t rom[ARM_ROM_SIZE];
    uint32_t rom_size;
};

/* Reads an ELF file. Returns null, with the file's name and the cause in `why`, if it is not a
 * whole image for this chip. */
struct arm_image *arm_image_load(const char *path, char *why, size_t why_size);
void arm_image_destroy(struct arm_image *image);

/* The same, for a file that is already in memory. */
struct arm_image *arm_image_parse(const char *name, const void *bytes, size_t size, char *why,
                                  size_t why_size);

static inline bool arm_in_sram(uint32_t address, uint32_t size)
{
    return address - ARM_SRAM_BASE < ARM_SRAM_SIZE &&
           size <= ARM_SRAM_BASE + ARM_SRAM_SIZE - address;
}

static inline uint32_t arm_image_word(const struct arm_image *image, uint32_t address)
{
    uint32_t word;
    memcpy(&word, image->flash + address, sizeof word);
    return word;
}

#endif

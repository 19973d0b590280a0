/* The input is an ELF file. One that loads has its symbols, types and lines read, as for a run. */
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#include "hw_model/armv7m/image.h"
#include "sim/program/symbols.h"
#include "sim/support/memory.h"
#include "tests/fuzz/target.h"

static void look_up(struct symbols *symbols, const struct symbol *symbol)
{
    struct source_position position;
    struct symbol_place place;
    struct error error;
    (void)symbols_position(symbols, symbol->address, &position);
    (void)symbols_outer_position(symbols, symbol->address, &position);
    (void)symbols_type(symbols, symbol);
    char *spelling = symbols_spell(symbols, symbol->address + symbol->size - 1, 1);
    (void)symbols_place(symbols, symbol, spelling, spelling + strcspn(spelling, ".["), &place,
                        &error);
    free(spelling);
}

static void read_symbols(const uint8_t *data, size_t size)
{
    int file = memfd_create("fuzz.elf", 0);
    require(file >= 0 && write(file, data, size) == (ssize_t)size, "there is memory for the file");
    char *path = string_format("/proc/self/fd/%d", file);
    struct error error = {""};
    struct symbols *symbols = symbols_open(path, &error);
    if (symbols) {
        size_t count = 0;
        const struct symbol *all = symbols_all(symbols, &count);
        for (size_t i = 0; i < count; i++) {
            look_up(symbols, &all[i]);
        }
        symbols_close(symbols);
    } else {
        require(strstr(error.message, path) != NULL, "an error names the file");
    }
    free(path);
    close(file);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    char why[512] = "";
    struct arm_image *image = arm_image_parse("fuzz.elf", data, size, why, sizeof why);
    if (image) {
        require(image->size <= ARM_FLASH_SIZE, "an image fits the flash");
        arm_image_destroy(image);
        read_symbols(data, size);
    } else {
        require(strstr(why, "fuzz.elf") != NULL, "an error names the file");
    }
    return 0;
}

#include "sim/build/native/reference.h"

#include <stdlib.h>
#include <string.h>

static bool peek_zeros(void *context, uint32_t offset, void *bytes, size_t size)
{
    (void)context;
    (void)offset;
    memset(bytes, 0, size);
    return true;
}

/* Where the startup code hands over to the program: its first constructor, or else main. */
static uint32_t first_function(const struct reference *reference)
{
    uint32_t first = symbols_label(reference->symbols, "__init_array_start");
    if (first < symbols_label(reference->symbols, "__init_array_end") && first < ARM_FLASH_SIZE) {
        return arm_image_word(reference->image, first) & ~1U;
    }
    const struct symbol *main_function = symbols_find(reference->symbols, "main");
    return main_function ? main_function->address : 0;
}

struct reference *reference_open(const char *elf_path, struct arm_timing timing,
                                 struct error *error)
{
    struct reference *reference = memory_zeroed(1, sizeof *reference);
    reference->timing = timing;
    reference->image = arm_image_load(elf_path, error->message, sizeof error->message);
    reference->symbols = reference->image ? symbols_open(elf_path, error) : NULL;
    if (!reference->symbols) {
        reference_close(reference);
        return NULL;
    }
    reference->stopwatch =
        arm_stopwatch_create(reference->image, timing, (struct arm_window){.peek = peek_zeros});
    uint32_t start = first_function(reference);
    if (reference->stopwatch && start) {
        struct arm_lap lap = arm_stopwatch_boot(reference->stopwatch, start);
        reference->boot =
            (struct native_boot){lap.finished ? lap.cycles : 0, lap.stack_bytes, start};
    }
    return reference;
}

void reference_close(struct reference *reference)
{
    if (reference->stopwatch) {
        arm_stopwatch_destroy(reference->stopwatch);
    }
    if (reference->symbols) {
        symbols_close(reference->symbols);
    }
    arm_image_destroy(reference->image);
    free(reference);
}

/* The symbols at an address. Library routines often have several names. */
static const struct symbol *names_at(const struct reference *reference, uint32_t address,
                                     const struct symbol **end)
{
    size_t count = 0;
    const struct symbol *all = symbols_all(reference->symbols, &count);
    size_t low = 0;
    for (size_t high = count; low < high;) {
        size_t middle = (low + high) / 2;
        if (all[middle].address < address) {
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    *end = all + low;
    while (*end < all + count && (*end)->address == address) {
        ++*end;
    }
    return all + low;
}

bool reference_name_has(const struct reference *reference, uint32_t address, const char *part)
{
    const struct symbol *end = NULL;
    const struct symbol *symbol = names_at(reference, address, &end);
    while (symbol < end && !strstr(symbol->name, part)) {
        symbol++;
    }
    return symbol < end;
}

bool reference_name_is(const struct reference *reference, uint32_t address, const char *name,
                       size_t length)
{
    const struct symbol *end = NULL;
    const struct symbol *symbol = names_at(reference, address, &end);
    while (symbol < end && (strncmp(symbol->name, name, length) != 0 || symbol->name[length])) {
        symbol++;
    }
    return symbol < end;
}

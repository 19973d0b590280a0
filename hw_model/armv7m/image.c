/* Lays an ELF file's loadable bytes out as a programmer would, at their load addresses.
 *
 * Only file contents count: Keil's linker gives its one segment a memory size that takes in the
 * RAM too. A file says little about its chip, so the test is whether a TM4C123 could start it. */
#include "hw_model/armv7m/image.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <libelf.h>
#include <stdarg.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

struct loader {
    const char *name;
    const char *file;
    size_t size;
    char *why;
    size_t why_size;
    struct arm_image *image;
    bool has_vectors;
};

__attribute__((format(printf, 2, 3))) static bool refuse(const struct loader *loader,
                                                         const char *format, ...)
{
    char cause[256];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(cause, sizeof cause, format, arguments);
    va_end(arguments);
    snprintf(loader->why, loader->why_size, "%s: %s", loader->name, cause);
    return false;
}

static bool check_present(const struct loader *loader, uint64_t offset, uint64_t size)
{
    return offset + size <= loader->size ||
           refuse(loader, "the file is truncated: it has %zu bytes and needs at least %" PRIu64,
                  loader->size, offset + size);
}

static const char *machine_name(unsigned machine)
{
    switch (machine) {
    case EM_ARM:
        return "a big-endian or 64-bit ARM";
    case EM_AARCH64:
        return "a 64-bit ARM";
    case EM_386:
        return "x86";
    case EM_X86_64:
        return "x86-64";
    case EM_RISCV:
        return "RISC-V";
    case EM_AVR:
        return "AVR";
    case EM_MSP430:
        return "MSP430";
    case EM_XTENSA:
        return "Xtensa";
    default:
        return "another processor";
    }
}

/* libelf takes a file that is cut short for one of another kind, so look before it does. */
static bool check_identity(const struct loader *loader)
{
    if (loader->size == 0) {
        return refuse(loader, "the file is empty, not an ELF image");
    }
    if (memcmp(loader->file, ELFMAG, loader->size < SELFMAG ? loader->size : SELFMAG) != 0) {
        return refuse(loader, "not an ELF image; give the linker's .elf or .axf file");
    }
    if (!check_present(loader, 0, sizeof(Elf32_Ehdr))) {
        return false;
    }
    Elf32_Ehdr header;
    memcpy(&header, loader->file, sizeof header);
    bool little = header.e_ident[EI_DATA] == ELFDATA2LSB;
    unsigned machine = little ? header.e_machine : __builtin_bswap16(header.e_machine);
    if (machine != EM_ARM || !little || header.e_ident[EI_CLASS] != ELFCLASS32) {
        return refuse(loader, "built for %s, not for the TM4C123's ARM Cortex-M4",
                      machine_name(machine));
    }
    if (header.e_type != ET_EXEC) {
        return refuse(loader, "an object file or a library, not a linked TM4C123 image");
    }
    return check_present(loader, header.e_phoff, header.e_phnum * sizeof(Elf32_Phdr)) &&
           check_present(loader, header.e_shoff, header.e_shnum * sizeof(Elf32_Shdr));
}

static void note_ram_code(struct arm_image *image, const Elf32_Shdr *section)
{
    uint32_t start = section->sh_addr;
    uint32_t end = start + section->sh_size;
    if (!(section->sh_flags & SHF_EXECINSTR) || !arm_in_sram(start, section->sh_size)) {
        return;
    }
    if (image->ram_code_end == 0 || start < image->ram_code_start) {
        image->ram_code_start = start;
    }
    if (end > image->ram_code_end) {
        image->ram_code_end = end;
    }
}

static bool read_sections(const struct loader *loader, Elf *elf)
{
    for (Elf_Scn *at = elf_nextscn(elf, NULL); at; at = elf_nextscn(elf, at)) {
        const void *entry = elf32_getshdr(at);
        if (!entry) {
            return refuse(loader, "damaged ELF file: %s", elf_errmsg(-1));
        }
        Elf32_Shdr section; /* the table may lie unaligned in the file */
        memcpy(&section, entry, sizeof section);
        if (section.sh_type != SHT_NOBITS &&
            !check_present(loader, section.sh_offset, section.sh_size)) {
            return false;
        }
        if ((section.sh_flags & SHF_ALLOC) && arm_in_sram(section.sh_addr, 1)) {
            loader->image->ram_size += section.sh_size;
        }
        note_ram_code(loader->image, &section);
    }
    return true;
}

static bool load_segment(struct loader *loader, const Elf32_Phdr *segment)
{
    if (segment->p_type != PT_LOAD || segment->p_filesz == 0) {
        return true;
    }
    if (!check_present(loader, segment->p_offset, segment->p_filesz)) {
        return false;
    }
    uint64_t end = (uint64_t)segment->p_paddr + segment->p_filesz;
    if (end > ARM_FLASH_SIZE) {
        return refuse(loader,
                      "built for another chip: it loads at 0x%08X to 0x%08" PRIX64
                      ", and the TM4C123's flash is 0x00000000 to 0x%08X",
                      segment->p_paddr, end - 1, ARM_FLASH_SIZE - 1);
    }
    memcpy(loader->image->flash + segment->p_paddr, loader->file + segment->p_offset,
           segment->p_filesz);
    loader->has_vectors |= segment->p_paddr == 0 && segment->p_filesz >= 8;
    loader->image->size = end > loader->image->size ? (uint32_t)end : loader->image->size;
    return true;
}

static bool load_segments(struct loader *loader, Elf *elf)
{
    size_t count = 0;
    const Elf32_Phdr *segments = elf32_getphdr(elf);
    if (!segments || elf_getphdrnum(elf, &count) != 0) {
        return refuse(loader, "it has no segments to load");
    }
    for (size_t i = 0; i < count; i++) {
        Elf32_Phdr segment;
        memcpy(&segment, (const char *)segments + i * sizeof segment, sizeof segment);
        if (!load_segment(loader, &segment)) {
            return false;
        }
    }
    return true;
}

static bool check_vectors(const struct loader *loader)
{
    if (!loader->has_vectors) {
        return refuse(loader, "not a TM4C123 image: it has no vector table at address 0");
    }
    uint32_t stack = arm_image_word(loader->image, 0);
    uint32_t reset = arm_image_word(loader->image, 4);
    if (stack <= ARM_SRAM_BASE || stack > ARM_SRAM_BASE + ARM_SRAM_SIZE) {
        return refuse(loader,
                      "built for another chip: its stack starts at 0x%08X, and the TM4C123's RAM "
                      "is 0x%08X to 0x%08X",
                      stack, ARM_SRAM_BASE, ARM_SRAM_BASE + ARM_SRAM_SIZE - 1);
    }
    if (!(reset & 1) || reset >= loader->image->size) {
        return refuse(loader,
                      "not a TM4C123 image: its reset vector 0x%08X does not lead to Thumb code",
                      reset);
    }
    return true;
}

static bool load(struct loader *loader, void *file)
{
    elf_version(EV_CURRENT);
    Elf *elf = elf_memory(file, loader->size);
    bool loaded = elf && elf_kind(elf) == ELF_K_ELF
                      ? read_sections(loader, elf) && load_segments(loader, elf)
                      : refuse(loader, "damaged ELF file: its header makes no sense");
    elf_end(elf);
    return loaded && check_vectors(loader);
}

struct arm_image *arm_image_parse(const char *name, const void *bytes, size_t size, char *why,
                                  size_t why_size)
{
    struct loader loader = {name, bytes, size, why, why_size, NULL, false};
    if (!check_identity(&loader)) {
        return NULL;
    }
    void *copy = malloc(size); /* libelf wants memory that it may write */
    loader.image = calloc(1, sizeof *loader.image);
    bool loaded = false;
    if (copy && loader.image) {
        memset(loader.image->flash, 0xFF, ARM_FLASH_SIZE); /* erased */
        loaded = load(&loader, memcpy(copy, bytes, size));
    } else {
        refuse(&loader, "out of memory");
    }
    free(copy);
    if (!loaded) {
        free(loader.image);
        return NULL;
    }
    return loader.image;
}

static char *read_whole(struct loader *loader, int descriptor)
{
    struct stat status;
    if (descriptor < 0 || fstat(descriptor, &status) != 0) {
        refuse(loader, "%s", strerror(errno));
        return NULL;
    }
    if (!S_ISREG(status.st_mode) || status.st_size > ARM_IMAGE_MAX_FILE_BYTES) {
        refuse(loader, "not an ELF image: it is not a plain file of at most %d MiB",
               ARM_IMAGE_MAX_FILE_BYTES >> 20);
        return NULL;
    }
    char *bytes = malloc((size_t)status.st_size + 1);
    ssize_t size = bytes ? read(descriptor, bytes, (size_t)status.st_size) : -1;
    if (size < 0) {
        refuse(loader, "%s", strerror(errno));
        free(bytes);
        return NULL;
    }
    loader->size = (size_t)size;
    return bytes;
}

struct arm_image *arm_image_load(const char *path, char *why, size_t why_size)
{
    struct loader loader = {.name = path, .why = why, .why_size = why_size};
    int descriptor = open(path, O_RDONLY | O_CLOEXEC | O_NONBLOCK);
    char *bytes = read_whole(&loader, descriptor);
    if (descriptor >= 0) {
        close(descriptor);
    }
    struct arm_image *image =
        bytes ? arm_image_parse(path, bytes, loader.size, why, why_size) : NULL;
    free(bytes);
    return image;
}

void arm_image_destroy(struct arm_image *image)
{
    free(image);
}

#include "sim/build/given_image.h"

#include <ctype.h>
#include <gelf.h>
#include <stdlib.h>
#include <string.h>

#include "hw_model/armv7m/image.h"
#include "sim/build/builder.h"
#include "sim/support/file.h"
#include "sim/support/nearest.h"
#include "sim/support/path.h"

enum { HEX_DATA, HEX_END, HEX_SEGMENT, HEX_LINEAR = 4 };
enum { HEX_HEADER_BYTES = 4, HEX_MAX_BYTES = HEX_HEADER_BYTES + 255 + 1 };

static bool is_raw(const char *path)
{
    return path_has_extension(path, ".hex") || path_has_extension(path, ".bin");
}

bool given_image_is_ready(const struct scenario *scenario)
{
    return !is_raw(scenario->image) && (!scenario->entry || strcmp(scenario->entry, "main") == 0);
}

/* ":LLAAAATT...CC" is a count, an address, a type, the data and a checksum. Returns null, or what
 * is wrong with it. */
static const char *read_record(const char *line, uint8_t bytes[HEX_MAX_BYTES])
{
    if (*line++ != ':') {
        return "a line of an Intel HEX file starts with a colon";
    }
    size_t count = 0;
    uint8_t sum = 0;
    for (; count < HEX_MAX_BYTES && isxdigit((unsigned char)line[0]) &&
           isxdigit((unsigned char)line[1]);
         line += 2) {
        sum += bytes[count++] = (uint8_t)strtoul((char[]){line[0], line[1], '\0'}, NULL, 16);
    }
    if (count <= HEX_HEADER_BYTES || count != HEX_HEADER_BYTES + bytes[0] + 1U) {
        return "the record is not as long as it says";
    }
    return sum == 0 ? NULL : "the record's checksum is wrong";
}

size_t given_image_read_hex(const char *path, const char *text, uint8_t *flash, struct error *error)
{
    uint64_t base = 0;
    size_t end = 0;
    unsigned line = 1;
    for (const char *at = text + text_mark_length(text); *at; at += strcspn(at, "\r\n")) {
        for (; isspace((unsigned char)*at); at++) {
            line += *at == '\n' || (*at == '\r' && at[1] != '\n');
        }
        uint8_t record[HEX_MAX_BYTES] = {0};
        const char *fault = *at ? read_record(at, record) : NULL;
        const uint8_t *data = record + HEX_HEADER_BYTES;
        uint64_t address = base + (unsigned)(record[1] << 8 | record[2]);
        if (!fault && record[3] == HEX_DATA && address + record[0] > ARM_FLASH_SIZE && *at) {
            fault = "built for another chip: the record lies beyond the TM4C123's flash";
        }
        if (fault) {
            return error_set(error, "%s:%u: %s", path, line, fault);
        }
        if (record[3] == HEX_END) {
            return end > 0 ? end : error_set(error, "%s: the file holds no data", path);
        }
        if (record[3] == HEX_DATA && record[0] > 0) {
            memcpy(flash + address, data, record[0]);
            end = address + record[0] > end ? address + record[0] : end;
        } else if (record[3] == HEX_SEGMENT || record[3] == HEX_LINEAR) {
            base = (uint64_t)(data[0] << 8 | data[1]) << (record[3] == HEX_LINEAR ? 16 : 4);
        }
    }
    return error_set(error, "%s: the file is truncated: it has no end record", path);
}

/* The least ELF file that holds flash from address 0. objcopy wants a section beside the segment.
 */
static void wrap(struct text *out, const uint8_t *flash, size_t size)
{
    struct headers {
        Elf32_Ehdr file;
        Elf32_Phdr segment;
        Elf32_Shdr sections[3];
        char names[16];
    } headers = {
        .file = {{ELFMAG0, ELFMAG1, ELFMAG2, ELFMAG3, ELFCLASS32, ELFDATA2LSB, EV_CURRENT},
                 .e_type = ET_EXEC,
                 .e_machine = EM_ARM,
                 .e_version = EV_CURRENT,
                 .e_phoff = offsetof(struct headers, segment),
                 .e_shoff = offsetof(struct headers, sections),
                 .e_flags = EF_ARM_EABI_VER5,
                 .e_ehsize = sizeof(Elf32_Ehdr),
                 .e_phentsize = sizeof(Elf32_Phdr),
                 .e_phnum = 1,
                 .e_shentsize = sizeof(Elf32_Shdr),
                 .e_shnum = 3,
                 .e_shstrndx = 2},
        .segment = {PT_LOAD, sizeof headers, .p_filesz = (Elf32_Word)size,
                    .p_memsz = (Elf32_Word)size, .p_flags = PF_R | PF_X, .p_align = 4},
        .sections = {[1] = {1, SHT_PROGBITS, SHF_ALLOC | SHF_EXECINSTR, .sh_offset = sizeof headers,
                            .sh_size = (Elf32_Word)size},
                     [2] = {7, SHT_STRTAB, .sh_offset = offsetof(struct headers, names),
                            .sh_size = sizeof headers.names}},
        .names = "\0.text\0.names",
    };
    text_append_n(out, (const char *)&headers, sizeof headers);
    text_append_n(out, (const char *)flash, size);
}

static bool convert_raw(struct text *out, const char *path, const char *bytes, size_t size,
                        struct error *error)
{
    if (path_has_extension(path, ".bin")) {
        wrap(out, (const uint8_t *)bytes, size);
        return true;
    }
    uint8_t *flash = memset(memory_zeroed(ARM_FLASH_SIZE, 1), 0xFF, ARM_FLASH_SIZE);
    size = given_image_read_hex(path, bytes, flash, error);
    wrap(out, flash, size);
    free(flash);
    return size > 0;
}

/* The address of a function, or 0. Every function is offered to `nearest`. */
static uint32_t find_function(Elf *elf, struct nearest *nearest)
{
    uint32_t address = 0;
    for (Elf_Scn *section = NULL; (section = elf_nextscn(elf, section));) {
        GElf_Shdr header;
        GElf_Sym symbol;
        Elf_Data *data = gelf_getshdr(section, &header) && header.sh_type == SHT_SYMTAB
                             ? elf_getdata(section, NULL)
                             : NULL;
        for (int i = 0; data && gelf_getsym(data, i, &symbol); i++) {
            const char *name = elf_strptr(elf, header.sh_link, symbol.st_name);
            if (name && GELF_ST_TYPE(symbol.st_info) == STT_FUNC) {
                nearest_offer(nearest, name);
                address = strcmp(name, nearest->typed) ? address : (uint32_t)symbol.st_value & ~1U;
            }
        }
    }
    return address;
}

/* B.W, in the encoding T4 of the ARMv7-M manual. Flash is too small for I1 and I2 to differ from
 * the sign, so J1 and J2 are both 1. */
static void write_branch(char *at, uint32_t from, uint32_t to)
{
    uint32_t offset = to - (from + 4);
    uint16_t halves[] = {(uint16_t)(0xF000 | (offset >> 12 & 0x7FF)),
                         (uint16_t)(0xB800 | (offset >> 1 & 0x7FF))};
    memcpy(at, halves, sizeof halves);
}

static bool redirect_main(struct text *file, const struct scenario *scenario, struct error *error)
{
    (void)elf_version(EV_CURRENT);
    Elf *elf = elf_memory(file->bytes, file->length);
    struct nearest nearest = {.typed = scenario->entry};
    uint32_t from = find_function(elf, &(struct nearest){.typed = "main"});
    uint32_t to = find_function(elf, &nearest);
    bool is_done = false;
    GElf_Phdr segment;
    for (int i = 0; from && to && to < ARM_FLASH_SIZE && gelf_getphdr(elf, i, &segment); i++) {
        if (segment.p_type == PT_LOAD && from >= segment.p_vaddr &&
            from + 4ULL <= segment.p_vaddr + segment.p_filesz) {
            write_branch(file->bytes + segment.p_offset + (from - segment.p_vaddr), from, to);
            is_done = true;
        }
    }
    if (!from) {
        error_set(error, "%s: --entry needs an image with symbols, and a main among them",
                  scenario->image);
    } else if (!is_done) {
        bool has_hint = !to && nearest.best;
        error_set(error, "%s: has no function \"%s\" in flash%s%s%s", scenario->image,
                  scenario->entry, has_hint ? "; did you mean \"" : "",
                  has_hint ? nearest.best : "",
                  has_hint ? "\"?" : ". The linker drops one that nothing calls");
    }
    (void)elf_end(elf);
    return is_done;
}

char *given_image_convert(const struct scenario *scenario, struct cache *cache, struct error *error)
{
    const char *path = scenario->image;
    size_t size = 0;
    char *bytes = file_read(path, ARM_IMAGE_MAX_FILE_BYTES, &size, error);
    struct text file = {0};
    bool ok = bytes != NULL;
    if (ok && is_raw(path)) {
        ok = convert_raw(&file, path, bytes, size, error);
    } else if (ok) {
        text_append_n(&file, bytes, size);
    }
    /* Checked here, so that a refusal names the user's file and not the cache's. */
    struct arm_image *image = ok ? arm_image_parse(path, text_string(&file), file.length,
                                                   error->message, sizeof error->message)
                                 : NULL;
    ok = image && (!scenario->entry || strcmp(scenario->entry, "main") == 0 ||
                   redirect_main(&file, scenario, error));
    char *product = ok ? cache_put(cache, IMAGE_NAME, file.bytes, file.length, error) : NULL;
    arm_image_destroy(image);
    text_free(&file);
    free(bytes);
    return product;
}

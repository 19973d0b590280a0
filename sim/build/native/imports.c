#include "sim/build/native/imports.h"

#include <fcntl.h>
#include <fnmatch.h>
#include <gelf.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "hw_model/armv7m/image.h"
#include "hw_model/engines/native/abi.h"
#include "sim/support/memory.h"

#define FIELD(name) (unsigned)(NATIVE_EXCHANGE_BASE + offsetof(struct native_exchange, name))

struct family {
    const char *prototype; /* see struct native_import */
    const char *names;
};

/* Each of these also exists with the suffix l, which is the same on the board, and with f, for
 * floats in place of doubles. D is a complex double, and x a double that the suffix leaves alone.
 */
static const struct family mathematics[] = {
    {"ddd", " acos acosh asin asinh atan atan2 atanh cbrt ceil copysign cos cosh drem erf erfc exp"
            " exp10 exp2 expm1 fabs fdim floor fmax fmin fmod gamma hypot infinity j0 j1"
            " lgamma log log10 log1p log2 logb nearbyint nextafter pow pow10 remainder rint round"
            " scalb significand sin sinh sqrt tan tanh tgamma trunc y0 y1 "},
    {"dddd", " fma "},
    {"ddx", " nexttoward "},
    {"ddw", " frexp ldexp modf scalbln scalbn "},
    {"dddw", " remquo "},
    {"dwd", " jn yn "},
    {"dw", " nan "},
    {"wd", " finite ilogb isinf isnan lrint lround __isinf __isnan "},
    {"Ld", " llrint llround "},
    {"wdww", " sincos "},
    {"wdwww", " ecvt fcvt gcvt "},
    {"dD", " cabs carg cimag creal "},
    {"RDD", " cacos cacosh casin casinh catan catanh ccos ccosh cexp clog clog10 conj cpow cproj"
            " csin csinh csqrt ctan ctanh "},
};

/* The other functions of newlib that take or give anything but words. */
static const struct family others[] = {
    {"dww", " atof atoff strtod strtof strtold wcstod wcstof wcstold "},
    {"ddw", " gamma_r lgamma_r "},
    {"ffw", " gammaf_r lgammaf_r "},
    {"wd", " __fpclassifyd __isinfd __isnand __signbitd "},
    {"wf", " __fpclassifyf __signbitf "},
    {"wdwwww", " ecvtbuf fcvtbuf "},
    {"dw", " drand48 erand48 "},
    {"Lwww", " atoll mktime strtoimax strtoll strtoull strtoumax wcstoll wcstoull "},
    {"LL", " imaxabs llabs "},
    {"wL", " ffsll flsll "},
    {"dLL", " difftime "},
    {"Rww", " div ldiv "},
    {"RLL", " imaxdiv lldiv "},
    {"wwv", " viprintf viscanf "},
    {"wwwv", " vasiprintf vasprintf vfiprintf vsiprintf vsiscanf vsscanf vswscanf "},
    {"wwwwv", " vsniprintf vswprintf "},
    {"wss", " strcmp "},
    {"ws", " strlen "},
};

/* The engine acts these out itself: an interrupt can cut a copy, and a jump is the host's. */
static const char left_to_host[] = " memcpy memmove memset strcpy ";

#define BY_ADDRESS ".by_address"

static const char *find_prototype(const struct family *families, size_t count, const char *name,
                                  size_t length)
{
    for (size_t i = 0; i < count; i++) {
        if (text_lists(families[i].names, name, length)) {
            return families[i].prototype;
        }
    }
    return NULL;
}

static void write_prototype(const char *name, struct text *out)
{
    size_t length = strlen(name);
    const char *letters = find_prototype(others, COUNT_OF(others), name, length);
    letters = letters ? letters : find_prototype(mathematics, COUNT_OF(mathematics), name, length);
    bool is_float = false;
    if (!letters && strchr("fl", name[length - 1])) {
        letters = find_prototype(mathematics, COUNT_OF(mathematics), name, length - 1);
        is_float = name[length - 1] == 'f';
    }
    for (const char *at = letters ? letters : "w*"; *at; at++) {
        const char *kind = *at == 'x'   ? "d"
                           : *at == 'D' ? (is_float ? "c" : "dd")
                           : *at == 'd' ? (is_float ? "f" : "d")
                                        : NULL;
        text_append_n(out, kind ? kind : at, kind ? strlen(kind) : 1);
    }
}

bool imports_is_compilers(const char *name)
{
    static const char *const patterns[] = {"__*[0-9]", "__atomic_*", "__builtin_*",
                                           "__sync_*", "__tsan_*",   "_GLOBAL_OFFSET_TABLE_"};
    for (size_t i = 0; i < COUNT_OF(patterns); i++) {
        if (fnmatch(patterns[i], name, 0) == 0) {
            return true;
        }
    }
    return false;
}

static bool is_imported(const char *name)
{
    return !imports_is_compilers(name) && !text_lists(left_to_host, name, strlen(name)) &&
           !text_lists(" setjmp longjmp ", name, strlen(name));
}

/* It jumps to the engine, which then returns straight to the caller, and sees the caller's place.
 */
static void write_function(const char *name, uint32_t address, struct text *out)
{
    text_printf(out,
                "\t.text\n\t.p2align 3\n\t.quad %llu\n\t.globl %s\n\t.type %s, @function\n%s:\n"
                "\tleaq 1f(%%rip), %%r11\n\tmovl $%u, %u\n\tjmp *%u\n\t.size %s, .-%s\n"
                "\t.section .rodata\n\t.p2align 2\n1:\t.long %u\n\t.string \"",
                NATIVE_FUNCTION_MARK, name, name, name,
                NATIVE_REQUEST(NATIVE_LIBRARY, NATIVE_IMPORT, 0, NATIVE_NO_ROUTINE), FIELD(request),
                FIELD(trap), name, name, address);
    write_prototype(name, out);
    text_printf(out, "\"\n\t.string \"%s\"\n", name);
}

/* A table in flash, such as that of <ctype.h>, is copied. A variable stays where it is, in SRAM. */
static void write_object(Elf *elf, const char *name, const GElf_Sym *symbol, struct text *out)
{
    Elf_Scn *section = elf_getscn(elf, symbol->st_shndx);
    const Elf_Data *data = elf_getdata(section, NULL);
    GElf_Shdr header;
    text_printf(out, "\t.globl %s\n", name);
    if (symbol->st_value >= ARM_FLASH_SIZE || !data || !data->d_buf ||
        !gelf_getshdr(section, &header)) {
        text_printf(out, "\t.set %s, %u\n", name, (uint32_t)symbol->st_value);
        return;
    }
    text_printf(out, "\t.section .rodata\n\t.p2align 3\n%s:\n", name);
    size_t start = symbol->st_value - header.sh_addr;
    for (size_t i = start; i < start + symbol->st_size && i < data->d_size; i++) {
        text_printf(out, "\t.byte %u\n", ((const uint8_t *)data->d_buf)[i]);
    }
}

struct import_totals {
    uint32_t heap_start, heap_end;
    unsigned functions;
};

static void import_symbol(Elf *elf, const char *name, const GElf_Sym *symbol,
                          struct import_totals *totals, struct text *out)
{
    if (strcmp(name, "Heap_Start") == 0) {
        totals->heap_start = (uint32_t)symbol->st_value;
    } else if (strcmp(name, "Heap_End") == 0) {
        totals->heap_end = (uint32_t)symbol->st_value;
    } else if (GELF_ST_TYPE(symbol->st_info) == STT_OBJECT) {
        write_object(elf, name, symbol, out);
    } else if (GELF_ST_TYPE(symbol->st_info) == STT_FUNC && is_imported(name)) {
        write_function(name, (uint32_t)symbol->st_value & ~1U, out);
        totals->functions++;
    }
}

void imports_write(const char *image_path, const struct string_list *missing, struct text *out)
{
    struct import_totals totals = {0};
    (void)elf_version(EV_CURRENT);
    int descriptor = open(image_path, O_RDONLY | O_CLOEXEC);
    Elf *elf = elf_begin(descriptor, ELF_C_READ, NULL);
    GElf_Shdr header = {0};
    Elf_Scn *table = elf_nextscn(elf, NULL);
    while (table && gelf_getshdr(table, &header) && header.sh_type != SHT_SYMTAB) {
        table = elf_nextscn(elf, table);
    }
    GElf_Sym symbol;
    for (int i = (int)header.sh_info; gelf_getsym(elf_getdata(table, NULL), i, &symbol); i++) {
        const char *name = elf_strptr(elf, header.sh_link, symbol.st_name);
        char *alias = string_format("%s" BY_ADDRESS, name ? name : "");
        if (name && symbol.st_shndx != SHN_UNDEF && string_list_has(missing, name)) {
            import_symbol(elf, name, &symbol, &totals, out);
        }
        if (string_list_has(missing, alias)) {
            import_symbol(elf, alias, &symbol, &totals, out);
        }
        free(alias);
    }
    (void)elf_end(elf);
    if (descriptor >= 0) {
        close(descriptor);
    }
    if (totals.heap_start && totals.heap_end >= totals.heap_start) {
        text_printf(out,
                    "\t.bss\n\t.p2align 3\n\t.globl Heap_Start, Heap_End\n"
                    "Heap_Start:\n\t.zero %u\nHeap_End:\n",
                    totals.heap_end - totals.heap_start);
    }
    text_printf(out,
                "\t.section .rodata\n\t.p2align 2\n\t.globl native_imports\n"
                "native_imports:\n\t.long %u\n\t.section .note.GNU-stack, \"\", @progbits\n",
                totals.functions);
}

char *imports_rename_addresses(const char *assembly)
{
    struct text out = {0};
    for (const char *line = assembly, *end = NULL; *line; line = end) {
        end = line + strcspn(line, "\n");
        end += *end == '\n';
        const char *operand = line + 1 + strcspn(line + 1, "\t\n");
        operand += *operand == '\t';
        size_t length = strcspn(operand, "@\n");
        bool takes_address = strncmp(line, "\t.long\t", strlen("\t.long\t")) == 0 ||
                             strncmp(operand + length, "@GOTPCREL", strlen("@GOTPCREL")) == 0;
        if (operand < end && takes_address && text_lists(left_to_host, operand, length)) {
            text_printf(&out, "%.*s" BY_ADDRESS, (int)(operand + length - line), line);
            line = operand + length;
        }
        text_append_n(&out, line, (size_t)(end - line));
    }
    return text_take(&out);
}

/* The program's address space: the fixed mappings, its stacks, and the program itself. */
#include <dlfcn.h>
#include <errno.h>
#include <link.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

#include "hw_model/engines/native/engine.h"

enum { GUARD_SIZE = 0x10000 }; /* at the bottom of each stack */
enum { PAGE_BYTES = 0x1000 };

static const struct {
    uintptr_t base;
    size_t size;
    int access;
} regions[] = {
    {NATIVE_STACKS_BASE, NATIVE_STACKS_END - NATIVE_STACKS_BASE, PROT_NONE},
    {ARM_SRAM_BASE, ARM_SRAM_SIZE, PROT_READ | PROT_WRITE},
    {NATIVE_PROGRAM_END, NATIVE_BIT_BAND_END - NATIVE_PROGRAM_END, PROT_READ | PROT_WRITE},
    {NATIVE_EXCHANGE_BASE, sizeof(struct native_exchange), PROT_READ | PROT_WRITE},
    {NATIVE_SHADOW_BASE, NATIVE_SHADOW_SIZE + 4096, PROT_READ | PROT_WRITE},
    {0x40000000, 0x04001000, PROT_READ | PROT_WRITE},
    {0xE0000000, 0x00101000, PROT_READ | PROT_WRITE},
};
enum { REGION_COUNT = sizeof regions / sizeof regions[0] };

static void unmap_first(size_t count)
{
    for (size_t i = 0; i < count; i++) {
        munmap((void *)regions[i].base, regions[i].size);
    }
}

void native_copy_flash(const struct arm_image *image, uint32_t from, void *to)
{
    const uint32_t initial_sp = ARM_SRAM_BASE + ARM_SRAM_SIZE;
    if (image) {
        memcpy(to, image->flash + from, ARM_FLASH_SIZE - from);
    } else {
        memset(to, 0xFF, ARM_FLASH_SIZE - from);
        memcpy(to, &initial_sp, from ? 0 : sizeof initial_sp);
    }
}

/* Linux keeps the first 4 KiB to 64 KiB unmapped. A read of those goes by way of crash.c. */
static void map_flash(const struct arm_image *image)
{
    for (uint32_t start = PAGE_BYTES; start < ARM_FLASH_SIZE; start *= 2) {
        void *base = (void *)(uintptr_t)start;
        int flags = MAP_PRIVATE | MAP_ANONYMOUS | MAP_FIXED_NOREPLACE;
        if (mmap(base, ARM_FLASH_SIZE - start, PROT_READ | PROT_WRITE, flags, -1, 0) == base) {
            native_copy_flash(image, start, base);
            (void)mprotect(base, ARM_FLASH_SIZE - start, PROT_READ);
            return;
        }
    }
}

bool native_map_memory(const struct arm_image *image, char *why, size_t why_size)
{
    for (size_t i = 0; i < REGION_COUNT; i++) {
        void *base = (void *)regions[i].base;
        int flags = MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE | MAP_FIXED_NOREPLACE;
        if (mmap(base, regions[i].size, regions[i].access, flags, -1, 0) != base) {
            (void)snprintf(why, why_size, "the native engine cannot map address %p: %s", base,
                           strerror(errno));
            unmap_first(i);
            return false;
        }
    }
    map_flash(image);
    return true;
}

void native_unmap_memory(void)
{
    munmap((void *)PAGE_BYTES, ARM_FLASH_SIZE - PAGE_BYTES);
    unmap_first(REGION_COUNT);
}

/* Stacks are handed out downwards from SRAM, and stay mapped from run to run. */
void *native_map_stack(struct native_engine *engine, unsigned index)
{
    char *stack = (char *)(uintptr_t)NATIVE_STACKS_END - (size_t)(index + 1) * NATIVE_STACK_SIZE;
    if (index >= engine->mapped_stacks) {
        if (mprotect(stack + GUARD_SIZE, NATIVE_STACK_SIZE - GUARD_SIZE, PROT_READ | PROT_WRITE)) {
            return NULL;
        }
        engine->mapped_stacks = index + 1;
    }
    return stack;
}

bool native_has_memory(const struct native_engine *engine, uintptr_t address, size_t size)
{
    if (address >= NATIVE_PROGRAM_BASE) {
        return address < engine->program.data_end && size <= engine->program.data_end - address;
    }
    if (address >= NATIVE_STACKS_END) {
        return size <= ARM_SRAM_SIZE && arm_in_sram((uint32_t)address, (uint32_t)size);
    }
    size_t offset = address % NATIVE_STACK_SIZE;
    return NATIVE_STACKS_END - address <= (size_t)engine->mapped_stacks * NATIVE_STACK_SIZE &&
           offset >= GUARD_SIZE && size <= NATIVE_STACK_SIZE - offset;
}

static uintptr_t dynamic_value(const ElfW(Dyn) * entry, ElfW(Sxword) tag)
{
    while (entry->d_tag != DT_NULL && entry->d_tag != tag) {
        entry++;
    }
    return entry->d_un.d_val;
}

/* Points one table of the program's references to host functions at their replacements. */
static void rebind(const ElfW(Dyn) * dynamic, ElfW(Sxword) table_tag, ElfW(Sxword) size_tag)
{
    const ElfW(Sym) *symbols = (const void *)dynamic_value(dynamic, DT_SYMTAB);
    const char *names = (const char *)dynamic_value(dynamic, DT_STRTAB);
    const ElfW(Rela) *table = (const void *)dynamic_value(dynamic, table_tag);
    for (size_t i = 0; i < dynamic_value(dynamic, size_tag) / sizeof *table; i++) {
        const ElfW(Sym) *symbol = &symbols[ELF64_R_SYM(table[i].r_info)];
        uintptr_t replacement = native_replacement_for(names + symbol->st_name);
        if (replacement && symbol->st_shndx == SHN_UNDEF) {
            memcpy((void *)table[i].r_offset, &replacement, sizeof replacement);
        }
    }
}

static int find_segments(struct dl_phdr_info *object, size_t size, void *context)
{
    (void)size;
    struct native_program *program = context;
    for (int i = 0; i < object->dlpi_phnum && object->dlpi_addr == 0; i++) {
        const ElfW(Phdr) *segment = &object->dlpi_phdr[i];
        uintptr_t end = segment->p_vaddr + segment->p_memsz;
        if (segment->p_type == PT_DYNAMIC && segment->p_vaddr >= NATIVE_PROGRAM_BASE) {
            rebind((const void *)segment->p_vaddr, DT_RELA, DT_RELASZ);
            rebind((const void *)segment->p_vaddr, DT_JMPREL, DT_PLTRELSZ);
        }
        if (segment->p_type != PT_LOAD || segment->p_vaddr < NATIVE_PROGRAM_BASE) {
            continue;
        }
        if (segment->p_flags & PF_W) {
            program->data_start = segment->p_vaddr;
            program->data_end = end;
        } else if (segment->p_flags & PF_X) {
            program->code_end = end;
        }
    }
    return 0;
}

static struct native_span span_between(const struct native_program *program, const char *start,
                                       const char *end)
{
    uintptr_t address = (uintptr_t)dlsym(program->handle, start);
    return (struct native_span){address,
                                (uint32_t)((uintptr_t)dlsym(program->handle, end) - address)};
}

static const char *inspect(struct native_program *program)
{
    dl_iterate_phdr(find_segments, program);
    if (!program->code_end || !program->data_end) {
        return "it did not load at its own address";
    }
    if (program->data_end > NATIVE_PROGRAM_END) {
        return "its code and data exceed 32 MiB";
    }
    *(void **)&program->main = dlsym(program->handle, "main");
    *(void **)&program->default_handler = dlsym(program->handle, "Default_Handler");
    program->constructors = dlsym(program->handle, "Native_Constructors");
    program->unset[0] = span_between(program, "Native_NoinitStart", "Native_NoinitEnd");
    program->unset[1] = span_between(program, "Heap_Start", "Heap_End");
    program->vectors = dlsym(program->handle, "Vectors");
    const uint32_t *imports = dlsym(program->handle, "native_imports");
    program->pointer_size = imports ? sizeof(uint32_t) : sizeof(void *);
    program->imports = imports ? *imports : 0;
    const struct native_boot *boot = dlsym(program->handle, "native_boot");
    if (!program->main || !program->vectors) {
        return program->main ? "it has no vector table" : "it has no main function";
    }
    if (!program->constructors) {
        return "it was not linked for the native engine";
    }
    program->boot = boot ? *boot : (struct native_boot){0};
    program->initial_data = malloc(program->data_end - program->data_start);
    program->earlier_data = malloc(program->data_end - program->data_start);
    if (!program->initial_data || !program->earlier_data) {
        return "out of memory";
    }
    memcpy(program->initial_data, (void *)program->data_start,
           program->data_end - program->data_start);
    return NULL;
}

bool native_load(struct native_program *program, const char *path, char *why, size_t why_size)
{
    *program = (struct native_program){.handle = dlopen(path, RTLD_NOW | RTLD_LOCAL)};
    const char *cause = program->handle ? inspect(program) : dlerror();
    if (cause) {
        (void)snprintf(why, why_size, "cannot run %s: %s", path, cause);
        native_unload(program);
    }
    return !cause;
}

void native_unload(struct native_program *program)
{
    if (program->handle) {
        dlclose(program->handle);
    }
    free(program->initial_data);
    free(program->earlier_data);
    *program = (struct native_program){0};
}

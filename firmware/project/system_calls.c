/* What newlib asks of a system, for a project that does not define it. There are no files, and
 * what is printed goes nowhere, as it does on a board with no debugger attached. */
#include <stddef.h>
#include <stdint.h>

#define WEAK        __attribute__((weak))
#define RAM_END     0x20008000U
#define STACK_BYTES 1024U

/* A project's linker script may have any of these names for the end of its variables. */
extern WEAK char end[], _end[], _ebss[], __bss_end__[], Heap_End[];

WEAK void *_sbrk(ptrdiff_t bytes)
{
    static char *next;
    if (!next) {
        next = end ? end : _end ? _end : _ebss ? _ebss : __bss_end__;
    }
    uintptr_t limit = Heap_End ? (uintptr_t)Heap_End : RAM_END - STACK_BYTES;
    if (!next || (uintptr_t)(next + bytes) > limit) {
        return (void *)-1;
    }
    next += bytes;
    return next - bytes;
}

WEAK int _write(int file, const char *bytes, int count)
{
    (void)file;
    (void)bytes;
    return count;
}

WEAK void _exit(int status)
{
    (void)status;
    for (;;) {
        __asm__ volatile("wfi");
    }
}

static int Refuse(void)
{
    return -1;
}

static int Agree(void)
{
    return 1;
}

#define ALIAS(name, function) __attribute__((weak, alias(#function))) int name(void)

ALIAS(_close, Refuse);
ALIAS(_fstat, Refuse);
ALIAS(_gettimeofday, Refuse);
ALIAS(_kill, Refuse);
ALIAS(_lseek, Refuse);
ALIAS(_open, Refuse);
ALIAS(_read, Refuse);
ALIAS(_times, Refuse);
ALIAS(_fini, Agree);
ALIAS(_getpid, Agree);
ALIAS(_init, Agree);
ALIAS(_isatty, Agree);

/* What C leaves to the machine, asserted as the ARM procedure call standard, the Cortex-M4 manual
 * and newlib have it. `Checked` counts the groups that have passed. */
#include <assert.h>
#include <ctype.h>
#include <errno.h>
#include <float.h>
#include <limits.h>
#include <math.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#if !defined __arm__ || !defined __thumb2__ || defined __LP64__ || defined __linux__
#error "these are not the board's macros"
#endif

/* NOLINTBEGIN: it does on purpose what C leaves undefined */
int Checked;
static volatile int Zero;

struct link {
    struct link *next;
    uint8_t tag;
    const char *name;
    int after;
};
struct link Chain = {&Chain, 1, "chain", 7};

static void Sizes(void)
{
    assert(sizeof(void *) == 4 && sizeof(size_t) == 4 && sizeof(long) == 4);
    assert(sizeof(long double) == 8 && LDBL_MANT_DIG == 53 && (char)(Zero - 1) > 0);
    assert(sizeof(uint_fast8_t) == 4 && UINTPTR_MAX == 0xFFFFFFFF && ULONG_MAX == 0xFFFFFFFF);
    assert(sizeof Chain == 16 && offsetof(struct link, name) == 8);
    assert(Chain.next->tag == 1 && Chain.after == 7 && Chain.name[1] == 'h');
    assert(L'a' - (Zero + 98) > 0 && L"ab"[Zero] - 98 > 0 && sizeof L"ab" == 12);
    assert((Zero - 6) / sizeof(int16_t) == 0x7FFFFFFD);
    assert(__builtin_clzl(Zero + 2) == 30 && __builtin_popcountl(Zero - 1) == 32);

    assert(__builtin_clz(Zero) == 32 && __builtin_clzll(Zero) == 64);

    union {
        void *pointer;
        uint32_t words[2];
    } pun = {.words = {0, 5}};
    pun.pointer = &Chain;
    assert(pun.words[1] == 5);
}

/* A shift by a register takes the count's low byte, and shifts everything out. */
static void Shifts(void)
{
    static volatile uint32_t Word = 0x80000001;
    static volatile uint64_t Pair = 0x8000000000000001;
    assert(Word << (Zero + 32) == 0 && Word >> (Zero + 33) == 0);
    assert((int32_t)Word >> (Zero + 40) == -1 && Word << (Zero + 257) == 2);
    assert(Word << ((Zero + 33) & 31) == 2);
    assert(((Word >> (Zero + 32)) & 1) == 0 && (Word | 1U << (Zero + 34)) == Word);
    assert(Pair << (Zero + 64) == 0 && Pair << ((Zero + 65) & 63) == 2);
}

static void Conversions(void)
{
    static volatile float Below = -2.5F;
    static volatile double Above = 1e12;
    assert((uint32_t)Below == 0 && (int)Below == -2);
    assert((uint16_t)Below == 0);
    assert((int32_t)Above == INT32_MAX && (int32_t)-Above == INT32_MIN);
    assert((uint32_t)Above == UINT32_MAX);
    assert((int64_t)-Above == -1000000000000);
    assert((uint64_t)(Above * 1e7) == 10000000000000000000U);
    assert((int)((double)Zero / Zero) == 0);
    assert(!signbit((double)Zero / Zero) && !signbit((float)Zero / (float)Zero));
}

static int Scan(const char *text, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    int count = vsscanf(text, format, arguments);
    va_end(arguments);
    return count;
}

static void Library(void)
{
    assert((uint8_t)isalpha('a' + Zero) && (uint8_t)(isdigit)('7' + Zero));
    char *end[2] = {NULL, "kept"};
    errno = 0;
    assert(strtol("99999999999x", &end[0], 10) == LONG_MAX && errno == ERANGE);
    assert(*end[0] == 'x' && *end[1] == 'k');
    long v[7];
    assert(Scan("1 2 3 4 5 6 -7", "%ld%ld%ld%ld%ld%ld%ld", v, v + 1, v + 2, v + 3, v + 4, v + 5,
                v + 6) == 7);
    assert(v[0] == 1 && v[6] == -7);
    assert(ldiv(Zero - 7, 2).rem == -1 && lldiv(Zero + (1LL << 40), 3).quot == 366503875925);
    assert(ldexpl(Zero + 1.5L, 2) == 6 && llroundf((float)Zero + 1e10F) == 10000000000);

    char text[12];
    assert(strcmp(itoa(255, text, 16), "ff") == 0);
    static double (*volatile Function)(double) = sqrt;
    static void *(*volatile Copy)(void *, const void *, size_t) = memcpy;
    assert(Function(6.25) == 2.5 && Copy(text, "ab", 3) == text && text[1] == 'b');
}

/* The heap is what the variables and main's stack leave of 32 KiB. */
static void Heap(void)
{
    assert(malloc(33 * 1024) == NULL && malloc(24 * 1024) != NULL);
}

int main(void)
{
    void (*const groups[])(void) = {Sizes, Shifts, Conversions, Library, Heap};
    for (; Checked < 5; Checked++) {
        groups[Checked]();
    }
}
/* NOLINTEND */

/* C11 atomics, which the instrumenting compiler turns into calls of these names. On the board each
 * is one access or an LDREX/STREX loop, so here each is one indivisible step. */
#include <stdint.h>

#include "port.h"

#define ATOMICALLY(type, statement)                                                                \
    uint32_t mask = Port_Lock();                                                                   \
    type old = *object;                                                                            \
    statement;                                                                                     \
    Port_Unlock(mask)

/* NOLINTBEGIN(bugprone-macro-parentheses): the arguments are types and statements */
#define UPDATE(bits, name, type, result)                                                           \
    type __tsan_atomic##bits##_##name(volatile type *object, type value)                           \
    {                                                                                              \
        ATOMICALLY(type, *object = (type)(result));                                                \
        return old;                                                                                \
    }

#define COMPARE_EXCHANGE(bits, strength, type)                                                     \
    int __tsan_atomic##bits##_compare_exchange_##strength(volatile type *object, type *expected,   \
                                                          type value)                              \
    {                                                                                              \
        type wanted = *expected;                                                                   \
        ATOMICALLY(type, *object = old == wanted ? value : old);                                   \
        *expected = old;                                                                           \
        return old == wanted;                                                                      \
    }

#define ATOMICS(bits, type)                                                                        \
    type __tsan_atomic##bits##_load(const volatile type *object)                                   \
    {                                                                                              \
        return *object;                                                                            \
    }                                                                                              \
    void __tsan_atomic##bits##_store(volatile type *object, type value)                            \
    {                                                                                              \
        *object = value;                                                                           \
    }                                                                                              \
    UPDATE(bits, exchange, type, value)                                                            \
    UPDATE(bits, fetch_add, type, old + value)                                                     \
    UPDATE(bits, fetch_sub, type, old - value)                                                     \
    UPDATE(bits, fetch_and, type, old &value)                                                      \
    UPDATE(bits, fetch_or, type, old | value)                                                      \
    UPDATE(bits, fetch_xor, type, old ^ value)                                                     \
    UPDATE(bits, fetch_nand, type, ~(old & value))                                                 \
    COMPARE_EXCHANGE(bits, strong, type)                                                           \
    COMPARE_EXCHANGE(bits, weak, type)
/* NOLINTEND(bugprone-macro-parentheses) */

ATOMICS(8, uint8_t)
ATOMICS(16, uint16_t)
ATOMICS(32, uint32_t)

void __tsan_atomic_thread_fence(void)
{
}

void __tsan_atomic_signal_fence(void)
{
}

/* Each operation unpacks its operands, deals with NaNs and infinities, computes in integers, and
 * rounds once. Bits that do not fit are ORed into the lowest one, which is all that rounding needs
 * to know of them. The host's own floats serve only where they are sure to agree. */
#include "hw_model/engines/firmware/core/ieee.h"

#include <string.h>

enum {
    FPSCR_INVALID = 1 << 0,
    FPSCR_DIVISION_BY_ZERO = 1 << 1,
    FPSCR_OVERFLOW = 1 << 2,
    FPSCR_UNDERFLOW = 1 << 3,
    FPSCR_INEXACT = 1 << 4,
    FPSCR_DENORMAL_INPUT = 1 << 7,
    FPSCR_ROUNDING = 3 << 22,
    FPSCR_FLUSH_TO_ZERO = 1 << 24,
    FPSCR_DEFAULT_NAN = 1 << 25,
    FPSCR_ALTERNATIVE_HALF = 1 << 26,
};

#define INFINITE     0x7F800000U
#define QUIET        0x00400000U
#define DEFAULT_NAN  (INFINITE | QUIET)
#define LEAST_NORMAL 0x00800000U

enum { HALF_SIGN = 0x8000, HALF_INFINITE = 0x7C00, HALF_FRACTION = 0x3FF, HALF_SHIFT = 13 };
enum rounding { TO_NEAREST, UPWARDS, DOWNWARDS, TOWARDS_ZERO };

/* mantissa * 2^exponent. A mantissa of 0 is a zero, unless the number is infinite. */
struct unpacked {
    bool negative, infinite;
    int exponent;
    uint64_t mantissa;
};

static enum rounding rounding_of(const uint32_t *fpscr)
{
    return (enum rounding)((*fpscr & FPSCR_ROUNDING) >> 22);
}

static bool is_nan(uint32_t value)
{
    return (value & ~IEEE_SIGN) > INFINITE;
}

static bool is_signalling(uint32_t value)
{
    return is_nan(value) && !(value & QUIET);
}

static bool is_zero(struct unpacked number)
{
    return number.mantissa == 0 && !number.infinite;
}

static uint32_t sign_of(bool negative)
{
    return negative ? IEEE_SIGN : 0;
}

static uint32_t invalid(uint32_t *fpscr)
{
    *fpscr |= FPSCR_INVALID;
    return DEFAULT_NAN;
}

/* Moves the mantissa's highest bit to `position`, which must not be below it. */
static struct unpacked normalise(struct unpacked number, int position)
{
    int shift = number.mantissa ? __builtin_clzll(number.mantissa) - (63 - position) : 0;
    number.mantissa <<= shift;
    number.exponent -= shift;
    return number;
}

/* The mantissa comes out with 24 bits. What it gives for a NaN is of no use. */
static struct unpacked unpack(uint32_t *fpscr, uint32_t value)
{
    int biased = (int)(value >> 23 & 0xFF);
    uint32_t fraction = value & (LEAST_NORMAL - 1);
    if (biased == 0 && fraction != 0 && (*fpscr & FPSCR_FLUSH_TO_ZERO)) {
        *fpscr |= FPSCR_DENORMAL_INPUT;
        fraction = 0;
    }
    struct unpacked number = {.negative = value >> 31,
                              .infinite = (value & ~IEEE_SIGN) == INFINITE,
                              .exponent = (biased ? biased : 1) - 127 - 23,
                              .mantissa = biased ? fraction | LEAST_NORMAL : fraction};
    return normalise(number, 23);
}

/* The first signalling NaN among the operands wins, and else the first quiet one. */
static bool propagate_nan(uint32_t *fpscr, const uint32_t *operands, int count, uint32_t *result)
{
    int chosen = -1;
    for (int i = 0; i < count; i++) {
        if (chosen < 0 ? is_nan(operands[i])
                       : is_signalling(operands[i]) && !is_signalling(operands[chosen])) {
            chosen = i;
        }
    }
    if (chosen >= 0) {
        *fpscr |= is_signalling(operands[chosen]) ? FPSCR_INVALID : 0;
        *result = *fpscr & FPSCR_DEFAULT_NAN ? DEFAULT_NAN : operands[chosen] | QUIET;
    }
    return chosen >= 0;
}

/* Rounding. */

static uint64_t shift_keeping_trace(uint64_t value, int amount)
{
    return amount >= 64 ? value != 0 : value >> amount | ((value & ((1ULL << amount) - 1)) != 0);
}

static bool rounds_outwards(enum rounding rounding, bool negative)
{
    return rounding == (negative ? DOWNWARDS : UPWARDS);
}

/* Drops the lowest `amount` bits, at least two, of the mantissa. */
static uint64_t round_off(struct unpacked number, int amount, enum rounding rounding, bool *inexact)
{
    uint64_t quarters = shift_keeping_trace(number.mantissa, amount - 2);
    uint64_t whole = quarters >> 2;
    unsigned rest = quarters & 3;
    *inexact = rest != 0;
    if (rounding == TO_NEAREST) {
        return whole + (rest > 2 || (rest == 2 && (whole & 1)));
    }
    return whole + (rest != 0 && rounds_outwards(rounding, number.negative));
}

/* The bits of the magnitude in a format, as if its exponent had no upper end. */
static uint64_t round_to_format(uint32_t *fpscr, struct unpacked number, int fraction_bits,
                                int least_exponent, enum rounding rounding, bool *inexact)
{
    number = normalise(number, 62);
    int above_least = number.exponent + 62 - least_exponent;
    int dropped = 62 - fraction_bits + (above_least < 0 ? -above_least : 0);
    uint64_t mantissa = round_off(number, dropped, rounding, inexact);
    *fpscr |= above_least < 0 && *inexact ? FPSCR_UNDERFLOW : 0;

    /* The mantissa's leading 1, and any carry out of it, add to the exponent. */
    return ((uint64_t)(above_least < 0 ? 0 : above_least) << fraction_bits) + mantissa;
}

static uint32_t limit_to(uint32_t *fpscr, uint64_t magnitude, uint32_t infinite, bool to_infinite,
                         bool inexact)
{
    if (magnitude >= infinite) {
        *fpscr |= FPSCR_OVERFLOW | FPSCR_INEXACT;
        return to_infinite ? infinite : infinite - 1;
    }
    *fpscr |= inexact ? FPSCR_INEXACT : 0;
    return (uint32_t)magnitude;
}

static uint32_t pack_rounding(uint32_t *fpscr, struct unpacked number, enum rounding rounding)
{
    uint32_t sign = sign_of(number.negative);
    if (number.infinite || number.mantissa == 0) {
        return sign | (number.infinite ? INFINITE : 0);
    }
    if ((*fpscr & FPSCR_FLUSH_TO_ZERO) && normalise(number, 62).exponent + 62 < -126) {
        *fpscr |= FPSCR_UNDERFLOW;
        return sign;
    }
    bool inexact;
    uint64_t magnitude = round_to_format(fpscr, number, 23, -126, rounding, &inexact);
    bool to_infinite = rounding == TO_NEAREST || rounds_outwards(rounding, number.negative);
    return sign | limit_to(fpscr, magnitude, INFINITE, to_infinite, inexact);
}

static uint32_t pack(uint32_t *fpscr, struct unpacked number)
{
    return pack_rounding(fpscr, number, rounding_of(fpscr));
}

/* The host's result stands if it rounds as FPSCR says, and can raise nothing but the inexact flag,
 * which in a program that computes is soon set and stays so. */
static bool host_agrees(const uint32_t *fpscr, float value, uint32_t *result)
{
    memcpy(result, &value, sizeof *result);
    uint32_t magnitude = *result & ~IEEE_SIGN;
    return (*fpscr & (FPSCR_ROUNDING | FPSCR_FLUSH_TO_ZERO | FPSCR_INEXACT)) == FPSCR_INEXACT &&
           magnitude > LEAST_NORMAL && magnitude < INFINITE;
}

static float as_float(uint32_t value)
{
    float number;
    memcpy(&number, &value, sizeof number);
    return number;
}

/* Arithmetic. */

static uint32_t sum_of(uint32_t *fpscr, struct unpacked a, struct unpacked b)
{
    if (a.infinite || b.infinite) {
        bool clash = a.infinite && b.infinite && a.negative != b.negative;
        return clash ? invalid(fpscr) : pack(fpscr, a.infinite ? a : b);
    }
    a = normalise(a, 61);
    b = normalise(b, 61);
    bool b_is_larger = a.mantissa == 0 || (b.mantissa != 0 && b.exponent > a.exponent) ||
                       (b.exponent == a.exponent && b.mantissa > a.mantissa);
    struct unpacked sum = b_is_larger ? b : a;
    struct unpacked smaller = b_is_larger ? a : b;
    if (smaller.mantissa != 0) {
        uint64_t aligned = shift_keeping_trace(smaller.mantissa, sum.exponent - smaller.exponent);
        sum.mantissa = a.negative == b.negative ? sum.mantissa + aligned : sum.mantissa - aligned;
    }
    if (sum.mantissa == 0 && a.negative != b.negative) {
        sum.negative = rounding_of(fpscr) == DOWNWARDS;
    }
    return pack(fpscr, sum);
}

static uint32_t add_or_subtract(uint32_t *fpscr, uint32_t left, uint32_t right, bool subtracts)
{
    uint32_t result;
    uint32_t addend = right ^ sign_of(subtracts);
    if (host_agrees(fpscr, as_float(left) + as_float(addend), &result)) {
        return result;
    }
    struct unpacked a = unpack(fpscr, left);
    struct unpacked b = unpack(fpscr, addend);
    return propagate_nan(fpscr, (uint32_t[]){left, right}, 2, &result) ? result
                                                                       : sum_of(fpscr, a, b);
}

uint32_t ieee_add(uint32_t *fpscr, uint32_t left, uint32_t right)
{
    return add_or_subtract(fpscr, left, right, false);
}

uint32_t ieee_subtract(uint32_t *fpscr, uint32_t left, uint32_t right)
{
    return add_or_subtract(fpscr, left, right, true);
}

/* Exact. False for infinity times zero. */
static bool product_of(uint32_t *fpscr, uint32_t left, uint32_t right, struct unpacked *product)
{
    struct unpacked a = unpack(fpscr, left);
    struct unpacked b = unpack(fpscr, right);
    *product = (struct unpacked){a.negative != b.negative, a.infinite || b.infinite,
                                 a.exponent + b.exponent, a.mantissa * b.mantissa};
    return !product->infinite || !(is_zero(a) || is_zero(b));
}

uint32_t ieee_multiply(uint32_t *fpscr, uint32_t left, uint32_t right)
{
    uint32_t result;
    if (host_agrees(fpscr, as_float(left) * as_float(right), &result)) {
        return result;
    }
    struct unpacked product;
    bool is_valid = product_of(fpscr, left, right, &product);
    if (propagate_nan(fpscr, (uint32_t[]){left, right}, 2, &result)) {
        return result;
    }
    return is_valid ? pack(fpscr, product) : invalid(fpscr);
}

uint32_t ieee_multiply_add(uint32_t *fpscr, uint32_t addend, uint32_t left, uint32_t right)
{
    struct unpacked a = unpack(fpscr, addend);
    struct unpacked product;
    if (!product_of(fpscr, left, right, &product) && !is_signalling(addend)) {
        return invalid(fpscr);
    }
    uint32_t result;
    return propagate_nan(fpscr, (uint32_t[]){addend, left, right}, 3, &result)
               ? result
               : sum_of(fpscr, a, product);
}

uint32_t ieee_divide(uint32_t *fpscr, uint32_t left, uint32_t right)
{
    uint32_t result;
    struct unpacked a = unpack(fpscr, left);
    struct unpacked b = unpack(fpscr, right);
    if (propagate_nan(fpscr, (uint32_t[]){left, right}, 2, &result)) {
        return result;
    }
    if ((a.infinite && b.infinite) || (is_zero(a) && is_zero(b))) {
        return invalid(fpscr);
    }
    struct unpacked quotient = {.negative = a.negative != b.negative};
    if (a.infinite || b.mantissa == 0) {
        *fpscr |= a.infinite ? 0 : FPSCR_DIVISION_BY_ZERO;
        quotient.infinite = true;
    } else if (!b.infinite) {
        uint64_t dividend = a.mantissa << 39;
        quotient.mantissa = dividend / b.mantissa | (dividend % b.mantissa != 0);
        quotient.exponent = a.exponent - 39 - b.exponent;
    }
    return pack(fpscr, quotient);
}

uint32_t ieee_square_root(uint32_t *fpscr, uint32_t operand)
{
    uint32_t result;
    struct unpacked number = unpack(fpscr, operand);
    if (propagate_nan(fpscr, &operand, 1, &result)) {
        return result;
    }
    if (number.negative && !is_zero(number)) {
        return invalid(fpscr);
    }
    int shift = number.exponent % 2 ? 31 : 30; /* which leaves an even exponent */
    uint64_t square = number.mantissa << shift;
    uint64_t root = 0;
    for (uint64_t digit = 1U << 27; digit; digit >>= 1) {
        root |= (root | digit) * (root | digit) <= square ? digit : 0;
    }
    number.mantissa = root | (root * root != square);
    number.exponent = (number.exponent - shift) / 2;
    return pack(fpscr, number);
}

uint32_t ieee_compare(uint32_t *fpscr, uint32_t left, uint32_t right, bool signals)
{
    enum { LESS = 0x8, EQUAL = 0x6, GREATER = 0x2, UNORDERED = 0x3 };
    float a = is_zero(unpack(fpscr, left)) ? 0 : as_float(left);
    float b = is_zero(unpack(fpscr, right)) ? 0 : as_float(right);
    uint32_t order = a < b ? LESS : a == b ? EQUAL : a > b ? GREATER : UNORDERED;
    if (order == UNORDERED && (signals || is_signalling(left) || is_signalling(right))) {
        *fpscr |= FPSCR_INVALID;
    }
    return order << 28;
}

/* Conversions. */

uint32_t ieee_to_fixed(uint32_t *fpscr, uint32_t operand, struct ieee_fixed format)
{
    struct unpacked number = normalise(unpack(fpscr, operand), 62);
    if (is_nan(operand) || is_zero(number)) {
        *fpscr |= is_nan(operand) ? FPSCR_INVALID : 0;
        return 0;
    }
    int dropped = -number.exponent - (int)format.fraction_bits;
    enum rounding rounding = format.rounds_by_fpscr ? rounding_of(fpscr) : TOWARDS_ZERO;
    bool inexact = false;
    uint64_t magnitude = dropped < 2 ? UINT64_MAX : round_off(number, dropped, rounding, &inexact);
    uint64_t most = (1ULL << (format.bits - format.is_signed)) - 1;
    if (number.negative) {
        most = format.is_signed ? most + 1 : 0;
    }
    *fpscr |= magnitude > most ? FPSCR_INVALID : inexact ? FPSCR_INEXACT : 0;
    uint32_t limited = (uint32_t)(magnitude > most ? most : magnitude);
    return number.negative ? 0U - limited : limited;
}

uint32_t ieee_from_fixed(uint32_t *fpscr, uint32_t operand, struct ieee_fixed format)
{
    uint64_t range = 1ULL << format.bits;
    uint64_t value = operand & (range - 1);
    bool negative = format.is_signed && value >= range / 2;
    struct unpacked number = {.negative = negative,
                              .exponent = -(int)format.fraction_bits,
                              .mantissa = negative ? range - value : value};
    return pack_rounding(fpscr, number, format.rounds_by_fpscr ? rounding_of(fpscr) : TO_NEAREST);
}

/* The alternative format has neither infinity nor NaN, and uses their exponent for numbers. */
uint16_t ieee_to_half(uint32_t *fpscr, uint32_t operand)
{
    bool alternative = *fpscr & FPSCR_ALTERNATIVE_HALF;
    struct unpacked number = unpack(fpscr, operand);
    uint32_t sign = number.negative ? HALF_SIGN : 0;
    uint32_t nan;
    if (propagate_nan(fpscr, &operand, 1, &nan)) {
        *fpscr |= alternative ? FPSCR_INVALID : 0;
        uint32_t half =
            (nan >> 16 & HALF_SIGN) | HALF_INFINITE | (nan >> HALF_SHIFT & HALF_FRACTION);
        return (uint16_t)(alternative ? sign : half);
    }
    if (is_zero(number) || (number.infinite && !alternative)) {
        return (uint16_t)(sign | (number.infinite ? HALF_INFINITE : 0));
    }
    bool inexact;
    enum rounding rounding = rounding_of(fpscr);
    uint64_t magnitude = round_to_format(fpscr, number, 10, -14, rounding, &inexact);
    if (alternative && magnitude >= HALF_SIGN) {
        *fpscr |= FPSCR_INVALID;
        return (uint16_t)(sign | (HALF_SIGN - 1));
    }
    bool to_infinite = rounding == TO_NEAREST || rounds_outwards(rounding, number.negative);
    uint32_t infinite = alternative ? HALF_SIGN : HALF_INFINITE;
    return (uint16_t)(sign | limit_to(fpscr, magnitude, infinite, to_infinite, inexact));
}

uint32_t ieee_from_half(uint32_t *fpscr, uint16_t half)
{
    int biased = half >> 10 & 0x1F;
    uint32_t fraction = half & HALF_FRACTION;
    if (biased == 0x1F && !(*fpscr & FPSCR_ALTERNATIVE_HALF)) {
        uint32_t wide = sign_of(half & HALF_SIGN) | INFINITE | fraction << HALF_SHIFT;
        uint32_t nan;
        return propagate_nan(fpscr, &wide, 1, &nan) ? nan : wide;
    }
    return pack(fpscr, (struct unpacked){.negative = half & HALF_SIGN,
                                         .exponent = (biased ? biased : 1) - 15 - 10,
                                         .mantissa = biased ? fraction | 0x400 : fraction});
}

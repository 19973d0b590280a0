/* Single-precision arithmetic as the ARMv7-M manual defines it (A2.5), on the numbers' bits.
 *
 * Each function follows the modes in *fpscr (rounding, flush to zero, default NaN, alternative half
 * precision), and adds the exceptions that arise to its flags. */
#ifndef HW_MODEL_ENGINES_FIRMWARE_CORE_IEEE_H
#define HW_MODEL_ENGINES_FIRMWARE_CORE_IEEE_H

#include <stdbool.h>
#include <stdint.h>

#define IEEE_SIGN 0x80000000U

uint32_t ieee_add(uint32_t *fpscr, uint32_t left, uint32_t right);
uint32_t ieee_subtract(uint32_t *fpscr, uint32_t left, uint32_t right);
uint32_t ieee_multiply(uint32_t *fpscr, uint32_t left, uint32_t right);
uint32_t ieee_divide(uint32_t *fpscr, uint32_t left, uint32_t right);
uint32_t ieee_multiply_add(uint32_t *fpscr, uint32_t addend, uint32_t left, uint32_t right);
uint32_t ieee_square_root(uint32_t *fpscr, uint32_t operand);

/* Returns N, Z, C and V in their places. A quiet NaN is an invalid operand only if `signals`. */
uint32_t ieee_compare(uint32_t *fpscr, uint32_t left, uint32_t right, bool signals);

/* Without `rounds_by_fpscr`, the way to an integer truncates, and the way back takes the nearest.
 */
struct ieee_fixed {
    unsigned bits, fraction_bits;
    bool is_signed, rounds_by_fpscr;
};
uint32_t ieee_to_fixed(uint32_t *fpscr, uint32_t operand, struct ieee_fixed format);
uint32_t ieee_from_fixed(uint32_t *fpscr, uint32_t operand, struct ieee_fixed format);

uint16_t ieee_to_half(uint32_t *fpscr, uint32_t operand);
uint32_t ieee_from_half(uint32_t *fpscr, uint16_t half);

#endif

/* The few structures that x32 lays out in another way than ARM: those whose alignment comes from a
 * bit-field without a name, from a bare `aligned`, or that hold a va_list. */
#ifndef SIM_BUILD_NATIVE_LAYOUTS_H
#define SIM_BUILD_NATIVE_LAYOUTS_H

#include "sim/support/string_list.h"

/* Compares every structure and union in the two files' debug information, and adds a warning for
 * each that differs. */
void layouts_compare(const char *image_path, const char *native_path, struct string_list *warnings);

#endif

/* An image that the user has built, in the form that the rest of ticklab reads: an ELF file. */
#ifndef SIM_BUILD_GIVEN_IMAGE_H
#define SIM_BUILD_GIVEN_IMAGE_H

#include "sim/build/cache.h"
#include "sim/input/scenario/scenario.h"

/* An ELF file without an entry serves as it is, and needs no cache. */
bool given_image_is_ready(const struct scenario *scenario);

/* Wraps a .hex or .bin file, or has main jump to the scenario's entry. Returns the path of the
 * result for the caller to free, or null. */
char *given_image_convert(const struct scenario *scenario, struct cache *cache,
                          struct error *error);

/* Lays the records of an Intel HEX file out in `flash`, which has ARM_FLASH_SIZE erased bytes.
 * Returns the end of what they fill, or 0 with `error` set. */
size_t given_image_read_hex(const char *path, const char *text, uint8_t *flash,
                            struct error *error);

#endif

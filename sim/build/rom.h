/* The chip's ROM, which is TivaWare's driverlib behind two levels of tables. ticklab has no copy of
 * TI's code, so it builds one from the user's TivaWare, with the tables that its rom.h describes.
 */
#ifndef SIM_BUILD_ROM_H
#define SIM_BUILD_ROM_H

#include "hw_model/armv7m/image.h"
#include "sim/build/builder.h"

/* Does the image hold the address of one of the ROM's tables? With `by_offset` the ROM's own
 * address counts too, though every kernel has that number for a thread's first xPSR. */
bool rom_may_be_called(const struct arm_image *image, bool by_offset);

/* Returns the path of a file with the ROM's bytes, for the caller to free, or null with the
 * builder's error set. The builder's plan and result are lost. */
char *rom_build(struct builder *builder, const char *tivaware);

#endif

/* The waits of the LaunchPad's flash. They apply only above 40 MHz, and the program sets its clock
 * as it runs, so they are kept apart from the other cycles and multiplied by 0 or 1 at run time. */
#ifndef SIM_BUILD_NATIVE_FLASH_H
#define SIM_BUILD_NATIVE_FLASH_H

#include "sim/build/native/function.h"
#include "sim/build/native/writer.h"

/* Sets `flash_waits` on the steps and edges of a flow that has the ARM build's cycles. */
void flash_price(struct flow *flow, struct reference *reference);

/* Charges waits, and keeps the flags if the code at line `at` needs them. */
void flash_write_waits(struct asm_writer *writer, int waits, size_t at);

/* Charges the waits of a load from the address in RDI, if that is a constant's. */
void flash_write_read(struct asm_writer *writer, const struct host_step *load);

#endif

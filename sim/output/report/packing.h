/* A JSON tree as bytes, for another process of the same program. Printing and parsing would not do:
 * it rounds the 64-bit integers that a report keeps as raw digits. */
#ifndef SIM_OUTPUT_REPORT_PACKING_H
#define SIM_OUTPUT_REPORT_PACKING_H

#include <cJSON.h>

#include "sim/support/text.h"

void packing_pack(const cJSON *tree, struct text *out);

/* `packed` must be all that packing_pack() wrote. The caller deletes the tree. */
cJSON *packing_unpack(const struct text *packed);

#endif

/* What the ARM code does in the few instructions around one access. The board sees only that a
 * port's DATA was read; the code shows whether that was `DATA & 0x10` or `DATA ^= 2`. */
#ifndef SIM_ANALYSIS_RACES_USES_H
#define SIM_ANALYSIS_RACES_USES_H

#include "sim/analysis/races/taint.h"

/* Instructions in a row, from the start of a function if that is known, and one among them. */
struct use_site {
    const struct arm_image *image;
    const struct taint_listing *listing;
    size_t index;
};

/* Of a loaded value. What cannot be followed counts as no use. */
struct use {
    bool is_read;          /* by any instruction, so the load is not there only to take time */
    uint32_t singled_out;  /* the bits that a mask or a shift keeps, for a test or as a result */
    uint32_t set, cleared; /* by the first operation on it; a mask that is no constant clears all */
    bool is_ored;
    bool is_written_back; /* with its bits where they were, to where it may have come from */
    bool is_relied_on;    /* it decides a branch or an address, is an argument, or is counted on */
    bool is_calculated;   /* with, as in a sum, which may only be a checksum */
};

struct use uses_of_load(struct use_site site);

/* False if the access is certain to go somewhere else than to this word or its bit-band. */
bool uses_may_reach(struct use_site site, uint32_t address);

bool uses_stores_constant(struct use_site site);

/* Does only the function's return follow the store? */
bool uses_is_last(struct use_site site);

#endif

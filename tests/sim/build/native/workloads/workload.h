/* A workload is a function whose cycles both engines count. It returns a checksum, so that they can
 * be seen to have done the same work. */
#ifndef WORKLOAD_H
#define WORKLOAD_H

#include <stdint.h>

uint32_t workload(void);

/* Repeatable pseudo-random input. */
uint32_t next_random(void);

#endif

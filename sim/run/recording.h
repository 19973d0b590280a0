/* The input log as a file: the keys of a scenario that repeat the run to the cycle. */
#ifndef SIM_RUN_RECORDING_H
#define SIM_RUN_RECORDING_H

#include "sim/run/simulation.h"

/* Writes `duration` and `inputs`, for the run up to now. */
bool recording_save(const struct simulation *simulation, const char *path, struct error *error);

#endif

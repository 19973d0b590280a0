/* The project files of Keil uVision 4 (.uvproj) and 5 (.uvprojx), which share one XML layout. */
#ifndef SIM_INPUT_PROJECT_UVISION_H
#define SIM_INPUT_PROJECT_UVISION_H

#include "sim/input/project/manifest.h"

/* Fills in the manifest from the first target of its `project_file`. */
bool uvision_read(struct manifest *manifest, struct error *error);

#endif

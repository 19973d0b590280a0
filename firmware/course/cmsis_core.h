/* What a CMSIS header for the chip has beside its registers. */
#ifndef CMSIS_CORE_H
#define CMSIS_CORE_H

#include "core_cm4.h"
#include "system_TM4C123.h"

#endif

/* The peripherals that every ARMv7-M chip has, for a chip's description to list. SCB comes first,
 * since it holds the state of the exceptions. */
#ifndef HW_MODEL_ARMV7M_SYSTEM_H
#define HW_MODEL_ARMV7M_SYSTEM_H

#include "hw_model/core/peripheral.h"

extern const struct peripheral_type scb_type, systick_type, nvic_type, mpu_type, dwt_type;

enum system_signal {
    SIGNAL_TRACE_ENABLE,  /* value: DEMCR.TRCENA */
    SIGNAL_RESET_REQUEST, /* value: the chip's number for the cause, or 0 for SYSRESETREQ */
    SIGNAL_FIRST_OF_CHIP
};

#endif

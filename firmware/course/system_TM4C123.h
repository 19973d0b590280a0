/* CMSIS's system file, as a project sees it. */
#ifndef SYSTEM_TM4C123_H
#define SYSTEM_TM4C123_H

#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

extern uint32_t SystemCoreClock; /* in Hz */

void SystemInit(void);
void SystemCoreClockUpdate(void);

#ifdef __cplusplus
}
#endif

#endif

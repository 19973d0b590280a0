/* TivaWare 2.1.0 misreads the chip's highest speed, so its SysCtlClockGet gives 66.67 MHz at 80.
 * Neither the chip's ROM nor any other version does. This comes before each of its drivers. */
#if __has_include("inc/hw_sysctl.h")
#include "inc/hw_sysctl.h"
#endif

#if defined SYSCTL_DC1_MINSYSDIV_66 && SYSCTL_DC1_MINSYSDIV_66 == 0x2000
#undef SYSCTL_DC1_MINSYSDIV_66
#undef SYSCTL_DC1_MINSYSDIV_80
#define SYSCTL_DC1_MINSYSDIV_66 0x1000
#define SYSCTL_DC1_MINSYSDIV_80 0x2000
#endif

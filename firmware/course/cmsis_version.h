/* A copy of core_cm4.h includes this from its pack. */
#define __CM_CMSIS_VERSION_MAIN 5U
#define __CM_CMSIS_VERSION_SUB  0U

/* CMSIS chooses among compilers here, and ticklab has one. */
#include "cmsis_gcc.h"

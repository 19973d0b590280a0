/* One program holds many cases, so that it is built once. A test picks its case through the ADC.
 *
 * Case n is the n-th CASE in the file. Its `Faulty` form has the fault, and the other is its
 * correct twin. A comment "blame: NAME" marks the line that the finding must name. */
#ifndef CASE_H
#define CASE_H

#include <stdbool.h>

#include "BSP.h"

static bool Faulty;

/* Returns the number of the case. */
static inline uint32_t ChooseCase(void)
{
    BSP_ADC_Init(0);
    uint32_t choice = BSP_ADC_Input();
    Faulty = choice % 2;
    return choice / 2;
}

#define CASE(function) function

#endif

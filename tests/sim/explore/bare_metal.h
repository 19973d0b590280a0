/* The opening of the tests' bare-metal programs. At 16 MHz, start_ticks(16000) gives 1 ms. */
#ifndef TESTS_SIM_EXPLORE_BARE_METAL_H
#define TESTS_SIM_EXPLORE_BARE_METAL_H

#define BARE_METAL                                                                                 \
    "#include <assert.h>\n"                                                                        \
    "#include \"BSP.h\"\n"                                                                         \
    "#include \"CortexM.h\"\n"                                                                     \
    "static void start_ticks(uint32_t cycles)\n"                                                   \
    "{ STRELOAD = cycles - 1; STCURRENT = 0; STCTRL = 7; }\n"

#endif

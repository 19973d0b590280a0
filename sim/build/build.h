/* Turns a scenario into something that runs: an ARM image, and from it a shared object for the
 * native engine.
 *
 * Every step is cached by content, so a program that was built before costs no process at all. */
#ifndef SIM_BUILD_BUILD_H
#define SIM_BUILD_BUILD_H

#include "hw_model/armv7m/image.h"
#include "hw_model/armv7m/instruction.h"
#include "sim/input/scenario/scenario.h"
#include "sim/support/error.h"
#include "sim/support/string_list.h"

enum engine { ENGINE_NATIVE, ENGINE_FIRMWARE };

struct build_options {
    enum engine engine;     /* ENGINE_FIRMWARE needs only the image, which is also the board's */
    bool may_change_engine; /* to the firmware engine, for what the native one cannot run */
    bool is_for_board;      /* which has a ROM of its own */
    struct string_list libraries; /* folders with the user's TivaWare, FreeRTOS or CMSIS */
    unsigned jobs;                /* compilers at once */
};

struct program {
    enum engine engine;
    char *image_path;  /* the ARM build; null if the native engine's costs are estimated */
    char *native_path; /* null for the firmware engine */
    char *map_path;    /* the ARM linker's map; null for an image that we did not build */
    char *rom_path;    /* the bytes of the chip's ROM; null unless it was built from a TivaWare */
    struct arm_timing timing;

    struct string_list notes; /* for standard error: warnings, and what was replaced or estimated */
    struct string_list replaced;  /* the user's files in whose place ticklab's own code runs */
    struct string_list unchecked; /* what a run therefore cannot tell, a sentence each */
};

/* The native engine, unless the scenario is an image or is optimised beyond -Og. */
enum engine program_default_engine(const struct scenario *scenario);

/* Returns null with the compiler's diagnostics, or another cause, in `error`. */
struct program *program_build(const struct scenario *scenario, const struct build_options *options,
                              struct error *error);

/* The image in flash and ROM, or null with `error` set. */
struct arm_image *program_load_image(const struct program *program, struct error *error);

void program_free(struct program *program); /* takes null too */

#endif

/* The user's own copies of TivaWare, FreeRTOS and CMSIS, which are known by their contents. */
#ifndef SIM_INPUT_PROJECT_LIBRARIES_H
#define SIM_INPUT_PROJECT_LIBRARIES_H

#include "sim/support/error.h"
#include "sim/support/string_list.h"

#define LIBRARIES_MAX_PARENTS 6

enum library_kind {
    LIBRARY_TIVAWARE, /* its root holds driverlib/ and inc/ */
    LIBRARY_FREERTOS, /* tasks.c and include/ */
    LIBRARY_CMSIS,    /* core_cm4.h */
    LIBRARY_DEVICE,   /* TM4C123.h, from Keil's pack for the chip */
    LIBRARY_COUNT
};

/* It starts as {0}. Of each kind, the first copy that is offered is kept. */
struct libraries {
    char *roots[LIBRARY_COUNT];
};

/* Looks only at the folder itself. Returns false if it is the root of no library. */
bool libraries_offer_root(struct libraries *libraries, const char *folder);

/* Looks at `path` and at some of the folders above it, as TI's examples lie within TivaWare. */
void libraries_offer_around(struct libraries *libraries, const char *path, unsigned parents);

/* Looks in folders and a few levels down: those that the user named, of which each must hold a
 * library; then those in the environment variable; then the places where installers put them. */
bool libraries_offer_usual(struct libraries *libraries, const struct string_list *named,
                           struct error *error);
void libraries_free(struct libraries *libraries);

/* Is this folder TivaWare's driverlib/, perhaps copied without the rest? */
bool libraries_is_driverlib(const char *folder);
bool libraries_has_drivers(const char *folder); /* or at least their headers */

/* Does the path lead into a folder that is named as one of TivaWare's parts, such as utils/? */
bool libraries_is_of_tivaware(const char *path);

/* Its name, where to get it and how to name it to ticklab, to follow "it needs". */
const char *libraries_advice(enum library_kind kind);

#endif

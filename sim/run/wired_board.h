/* The LaunchPad with a scenario's devices on it. A device's source is compiled for the host and
 * loaded into this process. */
#ifndef SIM_RUN_WIRED_BOARD_H
#define SIM_RUN_WIRED_BOARD_H

#include "hw_model/core/board.h"
#include "sim/input/scenario/scenario.h"

struct wired_devices; /* what must outlive the board */

/* Null, with the place and the cause, if a device is refused. `*kept` needs freeing either way. */
struct board *wired_board_create(const struct scenario *scenario, struct wired_devices **kept,
                                 struct error *error);
void wired_devices_free(struct wired_devices *kept); /* takes null too */

#endif

/* The state of the uDMA, shared by its transfers and its registers. */
#ifndef HW_MODEL_CHIPS_TM4C123_UDMA_H
#define HW_MODEL_CHIPS_TM4C123_UDMA_H

#include "hw_model/chips/tm4c123/tm4c123.h"

#define UDMA_CHANNELS 32U

enum { UDMA_SOFTWARE_LINE, UDMA_ERROR_LINE };

/* Sets with one bit for each channel, in the order of their pairs of set and clear registers. */
enum { BURST_ONLY, MASKED, ENABLED, ALTERNATE, URGENT, SET_COUNT };

struct udma_source {
    struct peripheral *peripheral; /* null for software alone */
    unsigned line;
};

struct udma {
    struct peripheral base;
    uint32_t on, table, error, done;
    uint32_t sets[SET_COUNT];
    uint32_t maps[4];
    uint32_t singles, bursts; /* the requests that peripherals hold */
    uint32_t pulses, running; /* requests for one burst; channels that need no more requests */
    uint32_t by_software;     /* were last started by SWREQ */
    struct hw_place place;    /* of the store that last enabled a channel */
    uint64_t free_cycle;      /* when the last burst is over */
    struct udma_source sources[UDMA_CHANNELS];
};

/* Sets the alarm, if a channel has work. */
void udma_update(struct udma *udma);
void udma_wake(struct peripheral *self);

#endif

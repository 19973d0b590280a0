/* The DWT's cycle counter. The unit ignores writes, and stands still, until DEMCR turns it on. */
#include "hw_model/armv7m/system.h"

enum { CTRL = 0x000, CYCCNT = 0x004, LAR = 0xFB0 };

#define CTRL_CYCCNTENA        1U
#define CTRL_FOUR_COMPARATORS 0x40000000U

struct dwt {
    struct peripheral base;
    bool powered, enabled;
    uint32_t count; /* as it was at `since` */
    uint64_t since;
};

static void catch_up(struct dwt *dwt)
{
    if (dwt->powered && dwt->enabled) {
        dwt->count += (uint32_t)(dwt->base.board->cycle - dwt->since);
    }
    dwt->since = dwt->base.board->cycle;
}

static bool dwt_read(struct peripheral *self, uint32_t offset, uint32_t *value)
{
    struct dwt *dwt = (struct dwt *)self;
    catch_up(dwt);
    *value = offset == CYCCNT ? dwt->count : CTRL_FOUR_COMPARATORS | dwt->enabled;
    return offset == CTRL || offset == CYCCNT;
}

static bool dwt_write(struct peripheral *self, uint32_t offset, uint32_t value)
{
    struct dwt *dwt = (struct dwt *)self;
    if (offset != CTRL && offset != CYCCNT) {
        return offset == LAR; /* portable code unlocks a lock that this core does not have */
    }
    catch_up(dwt);
    if (!dwt->powered) {
        peripheral_misuse(self, "a write was ignored, because bit 24 of DEMCR is not set");
    } else if (offset == CYCCNT) {
        dwt->count = value;
    } else {
        dwt->enabled = value & CTRL_CYCCNTENA;
    }
    return true;
}

static uint32_t dwt_on_signal(struct peripheral *self, unsigned signal, uint32_t value)
{
    (void)signal;
    struct dwt *dwt = (struct dwt *)self;
    catch_up(dwt);
    dwt->powered = value;
    return 0;
}

const struct peripheral_type dwt_type = {
    .size = sizeof(struct dwt),
    .read = dwt_read,
    .write = dwt_write,
    .signals = 1U << SIGNAL_TRACE_ENABLE,
    .on_signal = dwt_on_signal,
};

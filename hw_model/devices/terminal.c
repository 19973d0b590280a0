/* A terminal on a UART, and the baud rate that any device there keeps to. The port records the
 * text. A terminal with no rate set takes any usual one. */
#include <math.h>

#include "hw_model/devices/host.h"

#define USUAL_BAUD 115200
#define TOLERANCE  0.04  /* more would put the stop bit's sample almost half a bit off */
#define ROUNDING   0.025 /* of a divisor that was worked out for that very rate */

const struct device_type terminal_type = {0};

static bool agree(double baud, double wanted, double tolerance)
{
    return fabs(baud - wanted) <= tolerance * wanted;
}

/* 230400 is left out, since it is what 115200 becomes when the clock is twice what was thought. */
static bool is_usual(double baud)
{
    static const double rates[] = {921600, 460800, 57600, 38400, 19200, 4800, 2400, 1200, 300};
    static const double rare_rates[] = {128000, 256000, 500000, 1e6, 2e6};
    for (size_t i = 0; i < PERIPHERAL_COUNT(rates); i++) {
        if (agree(baud, rates[i], ROUNDING) ||
            (i < PERIPHERAL_COUNT(rare_rates) && agree(baud, rare_rates[i], ROUNDING / 5))) {
            return true;
        }
    }
    return agree(baud, USUAL_BAUD, TOLERANCE) || agree(baud, 9600, TOLERANCE);
}

void host_check_baud(struct device *device, const char *verb)
{
    double baud = device_baud(device);
    bool is_terminal = device->wiring->type == &terminal_type;
    if (is_terminal && device_frame_bits(device) < 7) {
        device_warn(device, "the chip %s %u bits for a character; set WLEN in LCRH, as in 0x70",
                    verb, device_frame_bits(device));
    }
    if (baud == device->checked_baud) {
        return;
    }
    device->checked_baud = baud;
    if (device->baud > 0 ? !agree(baud, device->baud, TOLERANCE) : is_terminal && !is_usual(baud)) {
        device_warn(device,
                    "the chip %s at %.0f baud, which is rubbish at %.0f; work out IBRD and FBRD "
                    "from the clock that it really has%s",
                    verb, baud, device->baud > 0 ? device->baud : USUAL_BAUD,
                    device->baud > 0 ? "" : ", or put a terminal with this rate in \"devices\"");
    }
}

/* A terminal on a UART. The port records the text; the terminal only has a baud rate to keep to.
 * With none set, it takes any usual rate up to 115200. */
#include <math.h>

#include "hw_model/devices/device.h"

#define TOLERANCE 0.04 /* more would put the stop bit's sample almost half a bit off */

struct terminal {
    double baud, last_checked;
};

static void terminal_start(struct device *device)
{
    ((struct terminal *)device_state(device))->baud = device_setting(device, "baud", 0);
}

static bool agree(double baud, double wanted)
{
    return fabs(baud - wanted) <= TOLERANCE * wanted;
}

static bool is_usual(double baud)
{
    static const double rates[] = {115200, 57600, 38400, 19200, 9600, 4800, 2400, 1200};
    for (size_t i = 0; i < sizeof rates / sizeof rates[0]; i++) {
        if (agree(baud, rates[i])) {
            return true;
        }
    }
    return false;
}

static void terminal_on_uart(struct device *device, uint8_t byte)
{
    (void)byte;
    struct terminal *terminal = device_state(device);
    double baud = device_baud(device);
    if (baud == terminal->last_checked) {
        return;
    }
    terminal->last_checked = baud;
    if (terminal->baud > 0 ? !agree(baud, terminal->baud) : !is_usual(baud)) {
        device_warn(device,
                    "the chip sends at %.0f baud, which is rubbish at %.0f; work out IBRD and FBRD "
                    "from the clock that it really has%s",
                    baud, terminal->baud > 0 ? terminal->baud : 115200,
                    terminal->baud > 0 ? "" : ", or put a terminal with this rate in \"devices\"");
    }
}

const struct device_type terminal_type = {
    .state_size = sizeof(struct terminal),
    .start = terminal_start,
    .on_uart = terminal_on_uart,
};

/* Timed inputs: what the world does to the board. Times are ticks since reset. */
#ifndef HW_MODEL_CORE_INPUTS_H
#define HW_MODEL_CORE_INPUTS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "hw_model/core/board.h"

enum input_kind { INPUT_PIN, INPUT_UART, INPUT_ANALOG };

/* What something outside the chip does to a pin. A switch is PIN_LOW while it is pressed and
 * PIN_RELEASED otherwise, so it reads 1 only through a pull-up. */
enum pin_drive { PIN_LOW, PIN_HIGH, PIN_RELEASED };

enum input_channel {
    INPUT_AIN0 = 0,              /* to INPUT_AIN0 + 11; in ADC counts, clipped to 0..4095 */
    INPUT_CHIP_TEMPERATURE = 12, /* degrees Celsius, at the ADC's own sensor */
    INPUT_LIGHT,                 /* lux, at the BoosterPack's light sensor */
    INPUT_TEMPERATURE,           /* degrees Celsius, at the BoosterPack's temperature sensor */
    INPUT_CHANNEL_COUNT
};

enum input_shape {
    INPUT_CONSTANT, /* `value` */
    INPUT_RAMP,     /* from `value` to `target` in `duration`, and then `target` */
    INPUT_SINE,     /* `value` + `amplitude` * sin(2 pi t / `duration`) */
};

struct input {
    enum input_kind kind;
    uint64_t time;   /* when it starts */
    uint64_t period; /* it starts again this often; 0 for only once */
    uint64_t count;  /* with a period: how many times in all; 0 for no end */

    /* A pin goes back to what it was before after this long; 0 to stay. See also input_shape. */
    uint64_t duration;

    /* INPUT_PIN */
    unsigned pin; /* HW_PIN_OF() */
    enum pin_drive drive;

    /* INPUT_UART: bytes for UART0, back to back at the rate that the program has set. They wait
     * for earlier text, and for the receiver to be enabled. */
    const char *text;
    size_t length;

    /* INPUT_ANALOG: holds until the channel's next input starts. */
    enum input_channel channel;
    enum input_shape shape;
    double value, target, amplitude;
};

/* Call once, after board_reset(). The inputs may be in any order, and those of one instant apply
 * in the order given. They must outlive the run. False if memory ran out. */
bool board_set_inputs(struct board *board, const struct input *inputs, size_t count);

#endif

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

enum input_shape {
    INPUT_CONSTANT, /* `value` */
    INPUT_RAMP,     /* from `value` to `target` in `duration`, and then `target` */
    INPUT_SINE,     /* `value` + `amplitude` * sin(2 pi t / `duration`) */
    INPUT_SAMPLES,  /* each of `samples` holds until the next */
};

struct input_sample {
    uint64_t time; /* from the input's start, and rising */
    double value;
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
    uint64_t bounce; /* for this long after each edge of a pulse; less than the pulse and the gap */

    /* INPUT_UART: bytes for a UART, back to back at the rate that the program has set. They wait
     * for earlier text, and for the receiver to be enabled. */
    const char *text;
    size_t length;
    const char *port; /* "UART1"; null for the console */

    /* INPUT_ANALOG: holds until the channel's next input starts. */
    const char *channel; /* "AIN0", in counts of the ADC; or a value that a device reads */
    enum input_shape shape;
    double value, target, amplitude;
    const struct input_sample *samples;
    size_t sample_count;
    double noise; /* the standard deviation of what is added to each reading */

    uint64_t seed; /* of the noise, or of the bounces */
};

/* Call after board_reset(). The inputs may be in any order, and those of one instant apply in the
 * order given. They must outlive the run. False if memory ran out, or a `port` is no UART. */
bool board_set_inputs(struct board *board, const struct input *inputs, size_t count);

/* The same at any moment of a run, for one input, which is copied with its text. A time that has
 * passed means now. A listener may call it, with a time still to come. */
bool board_add_input(struct board *board, const struct input *input);

/* Do both act on the same pin, or on the same UART? */
bool input_shares_line(const struct input *input, const struct input *other);

/* Before the run: holds input `index`, and the later ones on its line, until
 * board_exception_fire(). */
void board_hold_input(struct board *board, size_t index);

#endif

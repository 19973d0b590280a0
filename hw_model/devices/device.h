/* A device on the virtual board: a sensor, a display, or a whole plant for a control loop.
 *
 * This header is public, and is all that a device needs. Write the functions that it uses, and name
 * them in one `const struct device_type device_type`. A device is never polled: it is called when
 * something happens to it, and can ask to be called at a time. Keep all that changes in
 * device_state(), or in at most 16 KiB of static variables, so that a run can be repeated and
 * rewound. What malloc() gives is not rewound. */
#ifndef HW_MODEL_DEVICES_DEVICE_H
#define HW_MODEL_DEVICES_DEVICE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* Time counts ticks of 2.5 ns from power-on. */
#define DEVICE_US     UINT64_C(400)
#define DEVICE_MS     (1000 * DEVICE_US)
#define DEVICE_SECOND (1000 * DEVICE_MS)
#define DEVICE_NEVER  UINT64_MAX

#define DEVICE_NO_PIN 0xFFU

struct device;

/* Any function may be null. A device stays as it is when the chip resets. */
struct device_type {
    size_t state_size; /* zeroed before `start` */
    void (*start)(struct device *device);
    void (*on_timer)(struct device *device);
    void (*on_pin)(struct device *device, unsigned pin, bool level); /* one that it watches */
    void (*on_end)(struct device *device);                           /* the run's time is up */

    /* On an SSI. It is selected while its pin "select" is low, or by FSS if it has none. `on_spi`
     * gets a frame that has gone by, and returns the one that it shifted out meanwhile. */
    void (*on_select)(struct device *device, bool selected);
    uint16_t (*on_spi)(struct device *device, uint16_t frame);

    /* On an I2C, at its address. True acknowledges. `on_i2c_start` also marks a repeated start. */
    bool (*on_i2c_start)(struct device *device, bool reading);
    bool (*on_i2c_write)(struct device *device, uint8_t byte);
    uint8_t (*on_i2c_read)(struct device *device);
    void (*on_i2c_stop)(struct device *device);

    /* On a UART: a byte has come from the chip. */
    void (*on_uart)(struct device *device, uint8_t byte);
};

void *device_state(struct device *device);

/* Zeroed memory that is rewound like the state, for what only some runs need. Null if none is left.
 */
void *device_allocate(struct device *device, size_t size);

/* For `start`. These look in the scenario's "pins" and "settings". A pin may also be given as
 * "PB6". If device_pin() finds none, the scenario is refused; so it is if it gives what nobody asks
 * for. */
unsigned device_pin(struct device *device, const char *name);
unsigned device_optional_pin(struct device *device, const char *name); /* or DEVICE_NO_PIN */
double device_setting(struct device *device, const char *name, double fallback);

/* Time. A device has one timer: each call replaces the last, and DEVICE_NEVER cancels it. */
uint64_t device_time(const struct device *device);
void device_wake_at(struct device *device, uint64_t time);

/* Pins. All of these ignore DEVICE_NO_PIN, which reads low. */
enum device_drive { DEVICE_LOW, DEVICE_HIGH, DEVICE_RELEASED };
bool device_read_pin(const struct device *device, unsigned pin);
bool device_pin_is_driven(const struct device *device, unsigned pin); /* by the chip */
void device_drive_pin(struct device *device, unsigned pin, enum device_drive drive);
void device_pull_up(struct device *device, unsigned pin);
void device_watch_pin(struct device *device, unsigned pin);

/* The share of the time, 0 to 1, for which the pin has been high since the last call: a PWM's duty.
 * Call it once in `start`. */
double device_duty(struct device *device, unsigned pin);

/* Puts a voltage on an analog pin. The ADC's full scale is 3.3 V. */
void device_set_volts(struct device *device, unsigned pin, double volts);

/* A value that the scenario's inputs can change, as {"sensor": NAME}. Declare it in `start`. */
void device_add_input(struct device *device, const char *name, double resting);
double device_input(const struct device *device, const char *name);

/* The length of the frames on its SSI or UART. */
unsigned device_frame_bits(const struct device *device);

/* On a UART: sends bytes to the chip, at the chip's own rate; and tells that rate. */
void device_send(struct device *device, const void *bytes, size_t count);
double device_baud(const struct device *device);

/* Gives the trace a lane, and the report the last, least and greatest, as devices.DEVICE.NAME. */
void device_show(struct device *device, const char *name, double value);

/* Sets a pixel of its screen to a colour in RGB565. */
void device_show_pixel(struct device *device, unsigned x, unsigned y, unsigned width,
                       unsigned height, uint16_t colour);

/* A `misuse` finding, once in a run for each `format`, which must be a literal. Its place is the
 * store that began the traffic on the bus, or the one that device_mark() last saw there. */
__attribute__((format(printf, 2, 3))) void device_warn(struct device *device, const char *format,
                                                       ...);
void device_mark(struct device *device);

#endif

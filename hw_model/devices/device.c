/* What a device may ask of the board. */
#include "hw_model/devices/device.h"

#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "hw_model/devices/host.h"

_Static_assert(DEVICE_SECOND == HW_TICKS_PER_SECOND && +DEVICE_RELEASED == +PIN_RELEASED,
               "device.h repeats these, so that it stands alone");

void *device_state(struct device *device)
{
    return device->state;
}

void *device_allocate(struct device *device, size_t size)
{
    return board_allocate(device->base.board, size);
}

static unsigned find_pin(struct device *device, const char *name, bool is_optional)
{
    const struct wiring_pin *pins = device->wiring->pins;
    unsigned pin = DEVICE_NO_PIN;
    chip_parse_pin(device->base.board->parts->chip, name, &pin);
    for (unsigned i = 0; i < WIRING_MAX_ENTRIES && pins[i].name; i++) {
        if (strcmp(pins[i].name, name) == 0) {
            device->pins_asked |= 1U << i;
            device->optional_pins |= (uint32_t)is_optional << i;
            pin = pins[i].pin;
        }
    }
    if (pin != DEVICE_NO_PIN && !device->wiring->is_assumed) {
        pins_add_wire(device->base.board, pin);
    }
    return pin;
}

unsigned device_optional_pin(struct device *device, const char *name)
{
    return find_pin(device, name, true);
}

unsigned device_pin(struct device *device, const char *name)
{
    unsigned pin = find_pin(device, name, false);
    if (pin == DEVICE_NO_PIN) {
        host_refuse(device, "it needs \"pins\": {\"%s\": ...}", name);
    }
    return pin;
}

double device_setting(struct device *device, const char *name, double fallback)
{
    const struct wiring_setting *settings = device->wiring->settings;
    for (unsigned i = 0; i < WIRING_MAX_ENTRIES && settings[i].name; i++) {
        if (strcmp(settings[i].name, name) == 0) {
            device->settings_asked |= 1U << i;
            return settings[i].value;
        }
    }
    return fallback;
}

uint64_t device_time(const struct device *device)
{
    return board_time(device->base.board);
}

/* A timer for now rings in the next cycle, so that a device cannot keep time from passing. */
void device_wake_at(struct device *device, uint64_t time)
{
    uint64_t now = device_time(device);
    peripheral_wake_at_time(&device->base, time > now ? time : now + 1);
}

bool device_read_pin(const struct device *device, unsigned pin)
{
    return pin < HW_PIN_COUNT && pins_level(device->base.board, pin);
}

bool device_pin_is_driven(const struct device *device, unsigned pin)
{
    return pin < HW_PIN_COUNT && pins_is_output(device->base.board, pin);
}

void device_drive_pin(struct device *device, unsigned pin, enum device_drive drive)
{
    if (pin < HW_PIN_COUNT) {
        pins_drive_outside(device->base.board, pin, (enum pin_drive)drive);
    }
}

void device_pull_up(struct device *device, unsigned pin)
{
    if (pin < HW_PIN_COUNT) {
        pins_pull_up(device->base.board, pin);
    }
}

struct device_tap *host_tap(struct device *device, unsigned pin)
{
    struct device_tap **link = &device->taps;
    while (*link && (*link)->pin != pin) {
        link = &(*link)->next;
    }
    if (!*link) {
        uint64_t now = device_time(device);
        *link = device_allocate(device, sizeof **link);
        if (!*link) {
            abort();
        }
        **link = (struct device_tap){pin, .level = device_read_pin(device, pin), .since = now,
                                     .changed = now};
    }
    return *link;
}

void host_listen(struct device *device, unsigned pin)
{
    uint8_t watched = pins_watched_by(&device->base, pin / 8);
    if (!(watched >> (pin % 8) & 1)) {
        host_tap(device, pin)->level = device_read_pin(device, pin);
        pins_watch(&device->base, pin / 8, (uint8_t)(watched | 1U << (pin % 8)));
    }
}

void device_watch_pin(struct device *device, unsigned pin)
{
    if (pin < HW_PIN_COUNT) {
        host_tap(device, pin)->is_watched = true;
        host_listen(device, pin);
    }
}

double device_duty(struct device *device, unsigned pin)
{
    if (pin >= HW_PIN_COUNT) {
        return 0;
    }
    host_listen(device, pin);
    struct device_tap *tap = host_tap(device, pin);
    uint64_t now = device_time(device);
    uint64_t high = tap->high_ticks + (tap->level ? now - tap->changed : 0);
    double duty = now > tap->since ? (double)high / (double)(now - tap->since) : tap->level;
    tap->high_ticks = 0;
    tap->since = tap->changed = now;
    return duty;
}

void device_set_volts(struct device *device, unsigned pin, double volts)
{
    struct board *board = device->base.board;
    if (pin >= HW_PIN_COUNT) {
        return;
    }
    struct device_tap *tap = host_tap(device, pin);
    if (!tap->analog && *chip_analog_name(board->parts->chip, pin).text) {
        tap->analog = analog_port_named(board, chip_analog_name(board->parts->chip, pin).text);
    }
    if (tap->analog) {
        tap->analog->resting = volts * board->parts->chip->counts_per_volt;
    } else {
        host_refuse(device, "it puts a voltage on %s, which is no analog input",
                    chip_pin_name(pin).text);
    }
}

void device_add_input(struct device *device, const char *name, double resting)
{
    struct analog_port *port = analog_port_named(device->base.board, name);
    if (port) {
        port->resting = resting;
    }
}

double device_input(const struct device *device, const char *name)
{
    const struct analog_port *port = analog_port_find(device->base.board, name);
    return port ? analog_port_value(device->base.board, port) : 0;
}

unsigned device_frame_bits(const struct device *device)
{
    return device->port ? device->port->bits : 0;
}

static bool is_on_uart(const struct device *device)
{
    return device->port && device->port->controller->type->port == PORT_UART;
}

void device_send(struct device *device, const void *bytes, size_t count)
{
    if (!is_on_uart(device)) {
        host_refuse(device, "it sends bytes, so it needs a UART as its \"bus\"");
        return;
    }
    for (size_t i = 0; i < count; i++) {
        if (!port_uart_queue(device->port, ((const uint8_t *)bytes)[i])) {
            device_warn(device, "it is %d bytes ahead of the line, and what it sends is lost",
                        PORT_QUEUE_SIZE);
        }
    }
}

double device_baud(const struct device *device)
{
    bool has_rate = is_on_uart(device) && device->port->bit_ticks > 0;
    return has_rate ? (double)HW_TICKS_PER_SECOND / device->port->bit_ticks : 0;
}

void device_show(struct device *device, const char *name, double value)
{
    struct hw_reading reading = {name, value};
    if (!isfinite(value)) {
        device_warn(device, "its value \"%.40s\" has become %g, and is not shown", name, value);
        return;
    }
    board_emit(
        device->base.board,
        &(struct hw_event){.kind = HW_READING, .reading = &reading, .text = device->base.name});
}

void device_show_pixel(struct device *device, unsigned x, unsigned y, unsigned width,
                       unsigned height, uint16_t colour)
{
    if (x < width && y < height && width <= HW_MAX_SCREEN_SIDE && height <= HW_MAX_SCREEN_SIDE) {
        board_emit(device->base.board, &(struct hw_event){.kind = HW_PIXEL,
                                                          .id = y * width + x,
                                                          .value = colour,
                                                          .address = width << 16 | height});
    }
}

void device_mark(struct device *device)
{
    if (device->port && device->port->place.depth > 0) {
        device->marked = device->port->place;
    } else {
        peripheral_mark(&device->base, &device->marked);
    }
}

void device_warn(struct device *device, const char *format, ...)
{
    struct board *board = device->base.board;
    if (board_is_news(board, device, format, 0)) {
        char text[320];
        int length = snprintf(text, sizeof text, "%.64s: ", device->base.name);
        va_list arguments;
        va_start(arguments, format);
        vsnprintf(text + length, sizeof text - (size_t)length, format, arguments);
        va_end(arguments);
        if (device->marked.depth == 0) {
            device_mark(device);
        }
        board_misuse_from(board, &device->marked, text);
        device->marked.depth = 0;
    }
}

void host_refuse(struct device *device, const char *format, ...)
{
    char text[sizeof device->refusal->why];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    if (!device->refusal) {
        device_warn(device, "%s", text);
    } else if (!device->refusal->wiring) {
        device->refusal->wiring = device->wiring;
        memcpy(device->refusal->why, text, sizeof text);
    }
}

/* Connects a device to a board, and passes on to it what happens at its port and its pins. */
#include "hw_model/devices/wiring.h"

#include "hw_model/devices/host.h"

#define MAX_STATE_BYTES (4U << 20)

static struct device *device_of(const struct port_client *client)
{
    return (struct device *)(void *)((char *)client - offsetof(struct device, client));
}

static const struct device_type *type_of(const struct port_client *client)
{
    return device_of(client)->wiring->type;
}

const struct wiring *wiring_of(const struct device *device)
{
    return device->wiring;
}

static bool follows_fss(const struct device *device)
{
    return device->select_pin == DEVICE_NO_PIN ||
           device->base.board->parts->pins.each[device->select_pin].owner ==
               device->port->controller;
}

static bool is_present(const struct port_client *client)
{
    const struct device *device = device_of(client);
    const struct wiring_pin *pins = device->wiring->pins;
    for (unsigned i = 0; device->wiring->is_assumed && i < WIRING_MAX_ENTRIES && pins[i].name;
         i++) {
        bool is_select = pins[i].pin == device->select_pin;
        if (!device_pin_is_driven(device, pins[i].pin) &&
            (is_select ? !follows_fss(device) : !(device->optional_pins >> i & 1))) {
            return false;
        }
    }
    return true;
}

static void set_selected(struct device *device, bool selected)
{
    if (selected != device->is_selected) {
        device->is_selected = selected;
        if (device->wiring->type->on_select) {
            device->wiring->type->on_select(device, selected);
        }
    }
}

/* A device with no select pin of its own is wired to the pin of FSS, which the program may keep
 * for GPIO and drive by itself. */
static void find_select(struct device *device)
{
    const struct peripheral *controller = device->port->controller;
    const struct chip_block *block = controller->block;
    for (const struct chip_pin *at = block->pins; chip_has_pin(block, at); at++) {
        if (at->line == PORT_SPI_SELECT_LINE && device_pin_is_driven(device, at->pin) &&
            device->select_pin == DEVICE_NO_PIN) {
            device->select_pin = at->pin;
            host_listen(device, at->pin);
        }
    }
    if (device->select_pin == DEVICE_NO_PIN && device->wiring->type->on_select) {
        device_warn(device,
                    "nothing selects it, since %s's line FSS has no pin; give it one, or "
                    "name the device's \"select\" in \"pins\"",
                    controller->name);
    }
}

static void check_select(struct device *device)
{
    const struct peripheral *controller = device->port->controller;
    if (device->select_pin == DEVICE_NO_PIN &&
        !peripheral_has_pin(controller, PORT_SPI_SELECT_LINE)) {
        find_select(device);
    } else if (device->is_selected && !follows_fss(device) &&
               !device_pin_is_driven(device, device->select_pin)) {
        device_warn(device,
                    "its select pin %s floats; make it an output, with its bits in DIR and DEN",
                    chip_pin_name(device->select_pin).text);
    }
    for (const struct port_client *other = device->client.next; other; other = other->next) {
        const struct device *neighbour = device_of(other);
        if (device->is_selected && device_pin_is_driven(neighbour, neighbour->select_pin) &&
            !device_read_pin(neighbour, neighbour->select_pin)) {
            device_warn(device,
                        "it is selected together with \"%s\", so both take the frame and "
                        "answer at once; raise one select pin before lowering the other",
                        other->name);
        }
    }
}

static bool exchange(struct port_client *client, uint16_t frame, uint16_t *answer)
{
    struct device *device = device_of(client);
    set_selected(device, (follows_fss(device) || !device_read_pin(device, device->select_pin)) &&
                             is_present(client));
    if (!device->wiring->is_assumed) {
        check_select(device);
        set_selected(device, follows_fss(device) || !device_read_pin(device, device->select_pin));
    }
    if (device->is_selected) {
        device->was_selected = true;
        *answer = type_of(client)->on_spi(device, frame);
    }
    device->was_passed_over |= !device->is_selected;
    return device->is_selected;
}

static void release(struct port_client *client)
{
    if (follows_fss(device_of(client))) {
        set_selected(device_of(client), false);
    }
}

static bool start(struct port_client *client, bool reading)
{
    return !type_of(client)->on_i2c_start ||
           type_of(client)->on_i2c_start(device_of(client), reading);
}

static bool write_byte(struct port_client *client, uint8_t byte)
{
    return !type_of(client)->on_i2c_write || type_of(client)->on_i2c_write(device_of(client), byte);
}

static uint8_t read_byte(struct port_client *client)
{
    return type_of(client)->on_i2c_read ? type_of(client)->on_i2c_read(device_of(client)) : 0xFF;
}

static void stop(struct port_client *client)
{
    if (type_of(client)->on_i2c_stop) {
        type_of(client)->on_i2c_stop(device_of(client));
    }
}

static void receive(struct port_client *client, uint8_t byte)
{
    host_check_baud(device_of(client), "sends");
    if (type_of(client)->on_uart) {
        type_of(client)->on_uart(device_of(client), byte);
    }
}

static void has_sent(struct port_client *client)
{
    host_check_baud(device_of(client), "listens");
}

static const struct port_client_type client_type = {
    is_present, exchange, release, start, write_byte, read_byte, stop, receive, has_sent};

static void on_wake(struct peripheral *self)
{
    struct device *device = (struct device *)self;
    if (device->wiring->type->on_timer) {
        device->wiring->type->on_timer(device);
    }
}

static void on_pins(struct peripheral *self, unsigned port, uint8_t changed)
{
    struct device *device = (struct device *)self;
    for (uint64_t rest = changed; rest;) {
        struct device_tap *tap = host_tap(device, 8 * port + parts_take_lowest(&rest));
        uint64_t now = board_time(self->board);
        tap->high_ticks += tap->level ? now - tap->changed : 0;
        tap->changed = now;
        tap->level = pins_level(self->board, tap->pin);
        if (tap->pin == device->select_pin) {
            set_selected(device, !tap->level);
        }
        if (tap->is_watched && device->wiring->type->on_pin) {
            device->wiring->type->on_pin(device, tap->pin, tap->level);
        }
    }
}

static void on_finish(struct peripheral *self, bool cut_short)
{
    struct device *device = (struct device *)self;
    bool is_alone =
        device->port && device->port->clients == &device->client && !device->client.next;
    if (!cut_short && is_alone && device->was_passed_over && !device->was_selected &&
        !device->wiring->is_assumed) {
        device_warn(device,
                    "it has heard nothing, since its select pin %s was high for every frame",
                    chip_pin_name(device->select_pin).text);
    }
    if (!cut_short && device->wiring->type->on_end) {
        device->wiring->type->on_end(device);
    }
}

static const struct peripheral_type host_type = {
    .size = sizeof(struct device),
    .wake = on_wake,
    .on_pins = on_pins,
    .finish = on_finish,
};

static void check_neighbours(struct device *device, enum port_kind kind)
{
    for (const struct port_client *other = device->port->clients; other; other = other->next) {
        if (kind == PORT_I2C && other->address == device->wiring->address) {
            host_refuse(device, "\"%s\" has address 0x%02X on %s already", other->name,
                        other->address, device->wiring->bus);
        } else if (kind == PORT_SPI && device_of(other)->select_pin == device->select_pin) {
            host_refuse(device,
                        "\"%s\" on %s is selected by the same pin; give each its own \"select\" in "
                        "\"pins\"",
                        other->name, device->wiring->bus);
        }
    }
}

static void connect(struct device *device)
{
    const struct wiring *wiring = device->wiring;
    const struct device_type *type = wiring->type;
    bool speaks[] = {[PORT_SPI] = type->on_spi,
                     [PORT_UART] = type->on_uart || type == &terminal_type,
                     [PORT_I2C] = type->on_i2c_start || type->on_i2c_write || type->on_i2c_read};
    bool needs_bus = speaks[PORT_SPI] || speaks[PORT_I2C] || speaks[PORT_UART];
    device->port = wiring->bus ? port_find(device->base.board, wiring->bus) : NULL;
    enum port_kind kind = device->port ? device->port->controller->type->port : PORT_NONE;
    if (!speaks[kind] && (needs_bus || (wiring->bus && kind != PORT_UART))) {
        host_refuse(device, "its \"bus\" must be %s",
                    speaks[PORT_SPI] && speaks[PORT_I2C] ? "an SSI or an I2C"
                    : speaks[PORT_SPI]                   ? "an SSI"
                    : speaks[PORT_I2C]                   ? "an I2C"
                    : needs_bus                          ? "a UART"
                                                         : "a UART, or none");
        device->port = NULL;
    }
    if (device->port) {
        device->select_pin =
            kind == PORT_SPI ? device_optional_pin(device, "select") : DEVICE_NO_PIN;
        device->baud = kind == PORT_UART ? device_setting(device, "baud", 0) : 0;
        check_neighbours(device, kind);
        device->client = (struct port_client){&client_type, wiring->name, wiring->address, NULL};
        port_connect(device->port, &device->client);
    }
    if (device->select_pin != DEVICE_NO_PIN && type->on_select) {
        host_listen(device, device->select_pin);
    }
}

/* A name that the device never asked for is most likely misspelt. */
static void check_all_were_asked(struct device *device)
{
    const struct wiring *wiring = device->wiring;
    for (unsigned i = 0; i < WIRING_MAX_ENTRIES; i++) {
        if (wiring->pins[i].name && !(device->pins_asked >> i & 1)) {
            host_refuse(device, "it has no pin \"%s\"", wiring->pins[i].name);
        }
        if (wiring->settings[i].name && !(device->settings_asked >> i & 1)) {
            host_refuse(device, "it has no setting \"%s\"", wiring->settings[i].name);
        }
    }
}

bool wiring_attach(struct board *board, const struct wiring *wiring, struct wiring_refusal *refusal)
{
    struct device *device = (struct device *)board_add(board, &host_type, wiring->name);
    *refusal = (struct wiring_refusal){0};
    device->wiring = wiring;
    device->refusal = refusal;
    device->select_pin = DEVICE_NO_PIN;
    device->state = wiring->type->state_size <= MAX_STATE_BYTES
                        ? board_allocate(board, wiring->type->state_size)
                        : NULL;
    if (!device->state) {
        host_refuse(device, "its state may have %u MiB at most", MAX_STATE_BYTES >> 20);
    }
    connect(device);
    if (!refusal->wiring && wiring->type->start) {
        wiring->type->start(device);
    }
    check_all_were_asked(device);
    device->refusal = NULL;
    return !refusal->wiring;
}

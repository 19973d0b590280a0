/* Sitronix's LCD controllers, the ST7735 and the ST7789. Of their commands they obey those that
 * decide whether and where a pixel shows; the rest set up voltages and frame rates.
 *
 * A pixel that lands on the lit glass is shown at once, and is not kept. Only what is drawn in the
 * dark is kept, until the display is woken and turned on. */
#include "hw_model/devices/device.h"

enum { SWRESET = 0x01, SLPIN = 0x10, SLPOUT = 0x11, DISPOFF = 0x28, DISPON = 0x29 };
enum { CASET = 0x2A, RASET = 0x2B, RAMWR = 0x2C, MADCTL = 0x36, COLMOD = 0x3A };
enum { MIRROR_Y = 0x80, MIRROR_X = 0x40, SWAP_AXES = 0x20, BLUE_FIRST = 0x08, SIXTEEN_BITS = 5 };

#define MAX_SIDE       320
#define IS_DRAWN       0x10000U
#define LONGEST_SET_UP (10 * DEVICE_MS) /* from clearing a dark screen to turning it on */

/* How the glass lies on the controller's memory, when the picture is upright. */
struct st77xx_glass {
    uint32_t width, height, left, top, memory_width, memory_height;
    uint32_t upright; /* MADCTL for that, with BLUE_FIRST if the glass has blue first */
};

struct st77xx_window {
    uint32_t first, last, next;
};

struct st77xx {
    struct st77xx_glass glass;
    unsigned data_pin, reset_pin;
    uint32_t command;
    uint32_t data, data_bytes; /* since the command, or since the last pixel */
    uint32_t orientation, format;
    struct st77xx_window columns, rows;
    bool is_awake, is_on;
    bool has_shown, has_left_reset, is_spoken_to;

    uint32_t *unseen; /* IS_DRAWN | colour, for each pixel of the glass */
    uint32_t unseen_count;
    uint64_t unseen_time;
};

static void reset(struct st77xx *lcd)
{
    lcd->command = lcd->orientation = lcd->format = 0;
    lcd->is_awake = lcd->is_on = false;
    lcd->columns = (struct st77xx_window){.last = lcd->glass.memory_width - 1};
    lcd->rows = (struct st77xx_window){.last = lcd->glass.memory_height - 1};
}

static void keep_unseen(struct device *device, uint32_t place, uint32_t colour)
{
    struct st77xx *lcd = device_state(device);
    if (!lcd->unseen) {
        lcd->unseen =
            device_allocate(device, sizeof(uint32_t) * lcd->glass.width * lcd->glass.height);
        device_mark(device);
    }
    if (lcd->unseen) {
        lcd->unseen[place] = IS_DRAWN | colour;
    }
    lcd->unseen_count++;
    lcd->unseen_time = device_time(device);
}

static void light_up(struct device *device)
{
    struct st77xx *lcd = device_state(device);
    uint32_t width = lcd->glass.width;
    for (uint32_t i = 0; lcd->unseen && lcd->unseen_count && i < width * lcd->glass.height; i++) {
        if (lcd->unseen[i]) {
            device_show_pixel(device, i % width, i / width, width, lcd->glass.height,
                              (uint16_t)lcd->unseen[i]);
            lcd->unseen[i] = 0;
        }
    }
    lcd->has_shown |= lcd->unseen_count > 0;
    lcd->unseen_count = 0;
}

static void draw_pixel(struct device *device, uint32_t colour)
{
    struct st77xx *lcd = device_state(device);
    const struct st77xx_glass *glass = &lcd->glass;
    uint32_t differences = lcd->orientation ^ glass->upright;
    bool swapped = lcd->orientation & SWAP_AXES;
    uint32_t x = swapped ? lcd->rows.next : lcd->columns.next;
    uint32_t y = swapped ? lcd->columns.next : lcd->rows.next;
    x = (differences & MIRROR_X ? glass->memory_width - 1 - x : x) - glass->left;
    y = (differences & MIRROR_Y ? glass->memory_height - 1 - y : y) - glass->top;
    if (differences & BLUE_FIRST) {
        colour = (colour & 0x001F) << 11 | (colour & 0x07E0) | colour >> 11;
    }
    if (lcd->is_awake && lcd->is_on) {
        lcd->has_shown = true;
        device_show_pixel(device, x, y, glass->width, glass->height, (uint16_t)colour);
    } else if (x < glass->width && y < glass->height) {
        keep_unseen(device, y * glass->width + x, colour);
    }
}

/* True when it wraps. */
static bool move_on(struct st77xx_window *window)
{
    bool wraps = window->next >= window->last;
    window->next = wraps ? window->first : window->next + 1;
    return wraps;
}

/* Until COLMOD says 16 bits, a pixel is three bytes, each with a colour in its high bits. */
static void take_pixel(struct device *device)
{
    struct st77xx *lcd = device_state(device);
    uint32_t data = lcd->data;
    draw_pixel(device, lcd->format == SIXTEEN_BITS
                           ? data & 0xFFFF
                           : (data >> 8 & 0xF800) | (data >> 5 & 0x07E0) | (data >> 3 & 0x001F));
    if (lcd->format == 0 && lcd->has_shown) {
        device_warn(device, "it takes three bytes for a pixel until it is told otherwise; send "
                            "COLMOD (0x3A) with 0x05 for two");
    }
    lcd->data_bytes = 0;
    if (move_on(&lcd->columns)) {
        move_on(&lcd->rows);
    }
}

static void take_data(struct device *device, uint8_t byte)
{
    struct st77xx *lcd = device_state(device);
    lcd->data = lcd->data << 8 | byte;
    lcd->data_bytes++;
    if (lcd->command == RAMWR && lcd->data_bytes == (lcd->format == SIXTEEN_BITS ? 2 : 3)) {
        take_pixel(device);
    } else if ((lcd->command == CASET || lcd->command == RASET) && lcd->data_bytes == 4) {
        struct st77xx_window *window = lcd->command == CASET ? &lcd->columns : &lcd->rows;
        window->first = lcd->data >> 16;
        window->last = lcd->data & 0xFFFF;
    } else if (lcd->command == MADCTL && lcd->data_bytes == 1) {
        lcd->orientation = byte;
    } else if (lcd->command == COLMOD && lcd->data_bytes == 1) {
        lcd->format = byte & 7;
    }
}

static void take_command(struct device *device, uint8_t command)
{
    struct st77xx *lcd = device_state(device);
    lcd->command = command;
    lcd->data_bytes = 0;
    lcd->columns.next = lcd->columns.first;
    lcd->rows.next = lcd->rows.first;
    lcd->is_awake = command == SLPOUT || (lcd->is_awake && command != SLPIN);
    lcd->is_on = command == DISPON || (lcd->is_on && command != DISPOFF);
    if (command == SWRESET) {
        reset(lcd);
    } else if (lcd->is_awake && lcd->is_on) {
        light_up(device);
    }
}

static uint16_t st77xx_on_spi(struct device *device, uint16_t frame)
{
    struct st77xx *lcd = device_state(device);
    void (*take)(struct device *, uint8_t) =
        device_read_pin(device, lcd->data_pin) ? take_data : take_command;
    if (device_pin_is_driven(device, lcd->reset_pin) && !device_read_pin(device, lcd->reset_pin)) {
        lcd->is_spoken_to |= take == take_command && (uint8_t)frame == RAMWR;
        reset(lcd);
        return 0;
    }
    if (!lcd->has_left_reset) {
        lcd->has_left_reset = true;
        device_watch_pin(device, lcd->reset_pin);
    }
    if (!device_pin_is_driven(device, lcd->data_pin)) {
        device_warn(device, "its pin \"dc\" floats; make that an output");
    }
    if (device_frame_bits(device) > 8) {
        take(device, (uint8_t)(frame >> 8));
    }
    take(device, (uint8_t)frame);
    return 0;
}

static void st77xx_on_pin(struct device *device, unsigned pin, bool level)
{
    (void)pin;
    if (!level) {
        reset(device_state(device));
    }
}

/* A driver may clear the screen before it turns it on, and the run may end in between. */
static void st77xx_on_end(struct device *device)
{
    const struct st77xx *lcd = device_state(device);
    bool has_gone_on = lcd->unseen_count > 2 * lcd->glass.width * lcd->glass.height ||
                       device_time(device) - lcd->unseen_time > LONGEST_SET_UP;
    if (lcd->is_spoken_to && !lcd->has_left_reset) {
        device_warn(device, "the glass stays blank, since its reset pin is low all the time; raise "
                            "it before the first command");
    } else if (lcd->unseen_count > 0 && !lcd->has_shown && (!lcd->is_awake || has_gone_on)) {
        device_warn(device, "the glass stays blank, since pixels were drawn but it never got %s",
                    lcd->is_awake ? "DISPON (0x29)"
                    : lcd->is_on  ? "SLPOUT (0x11)"
                                  : "SLPOUT (0x11) and DISPON (0x29)");
    }
}

static uint32_t size_setting(struct device *device, const char *name, uint32_t fallback)
{
    double value = device_setting(device, name, fallback);
    return value >= 0 && value <= MAX_SIDE ? (uint32_t)value : fallback;
}

static void start(struct device *device, struct st77xx_glass usual)
{
    struct st77xx *lcd = device_state(device);
    lcd->glass = (struct st77xx_glass){size_setting(device, "width", usual.width),
                                       size_setting(device, "height", usual.height),
                                       size_setting(device, "left", usual.left),
                                       size_setting(device, "top", usual.top),
                                       size_setting(device, "memory_width", usual.memory_width),
                                       size_setting(device, "memory_height", usual.memory_height),
                                       size_setting(device, "upright", usual.upright)};
    lcd->data_pin = device_pin(device, "dc");
    lcd->reset_pin = device_optional_pin(device, "reset");
    reset(lcd);
}

static void st7735_start(struct device *device)
{
    start(device, (struct st77xx_glass){128, 160, 0, 0, 128, 160, MIRROR_X | MIRROR_Y});
}

static void st7789_start(struct device *device)
{
    start(device, (struct st77xx_glass){240, 320, 0, 0, 240, 320, 0});
}

const struct device_type st7735_type = {
    .state_size = sizeof(struct st77xx),
    .start = st7735_start,
    .on_pin = st77xx_on_pin,
    .on_end = st77xx_on_end,
    .on_spi = st77xx_on_spi,
};

const struct device_type st7789_type = {
    .state_size = sizeof(struct st77xx),
    .start = st7789_start,
    .on_pin = st77xx_on_pin,
    .on_end = st77xx_on_end,
    .on_spi = st77xx_on_spi,
};

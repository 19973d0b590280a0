/* The LCD's controller, an ST7735 with 16-bit colour. It keeps no picture: each pixel that lands on
 * the glass is an HW_LCD event. Of its commands it obeys those that decide where a pixel goes; the
 * rest set up voltages and frame rates, and change nothing here.
 *
 * Its memory is 132 pixels square and the glass shows 128 of them. The glass is mounted so that the
 * picture is upright when both axes are mirrored. */
#include "hw_model/core/peripheral.h"

enum { SWRESET = 0x01, CASET = 0x2A, RASET = 0x2B, RAMWR = 0x2C, MADCTL = 0x36 };
enum { MIRROR_Y = 0x80, MIRROR_X = 0x40, SWAP_AXES = 0x20, BLUE_FIRST = 0x08 };

#define PIN_SELECT HW_PIN_OF('A', 4) /* low selects */
#define PIN_DATA   HW_PIN_OF('F', 4) /* low marks a command */
#define PIN_RESET  HW_PIN_OF('F', 0) /* low resets */

#define MEMORY_SIZE 132U
#define GLASS_SIZE  128U
#define GLASS_LEFT  2U /* in memory, with both axes mirrored */
#define GLASS_TOP   3U

struct address_window {
    uint32_t first, last, next;
};

struct st7735 {
    struct peripheral base;
    uint32_t command;
    uint32_t data, data_bytes; /* since the command, or since the last pixel */
    uint32_t orientation;
    struct address_window columns, rows;
};

static void st7735_reset(struct peripheral *self)
{
    struct st7735 *lcd = (struct st7735 *)self;
    lcd->command = lcd->orientation = 0;
    lcd->columns = lcd->rows = (struct address_window){.last = MEMORY_SIZE - 1};
}

static void show_pixel(struct st7735 *lcd, uint32_t colour)
{
    bool swapped = lcd->orientation & SWAP_AXES;
    uint32_t x = swapped ? lcd->rows.next : lcd->columns.next;
    uint32_t y = swapped ? lcd->columns.next : lcd->rows.next;
    x = (lcd->orientation & MIRROR_X ? x : MEMORY_SIZE - 1 - x) - GLASS_LEFT;
    y = (lcd->orientation & MIRROR_Y ? y : MEMORY_SIZE - 1 - y) - GLASS_TOP;
    if (!(lcd->orientation & BLUE_FIRST)) { /* this glass has blue first */
        colour = (colour & 0x001F) << 11 | (colour & 0x07E0) | colour >> 11;
    }
    if (x < GLASS_SIZE && y < GLASS_SIZE) {
        board_emit(lcd->base.board,
                   &(struct hw_event){.kind = HW_LCD, .id = y * GLASS_SIZE + x, .value = colour});
    }
}

/* True when it wraps. */
static bool move_on(struct address_window *window)
{
    bool wraps = window->next >= window->last;
    window->next = wraps ? window->first : window->next + 1;
    return wraps;
}

static void take_data(struct st7735 *lcd, uint32_t byte)
{
    lcd->data = lcd->data << 8 | byte;
    lcd->data_bytes++;
    if (lcd->command == RAMWR && lcd->data_bytes == 2) {
        show_pixel(lcd, lcd->data & 0xFFFF);
        lcd->data_bytes = 0;
        if (move_on(&lcd->columns)) {
            move_on(&lcd->rows);
        }
    } else if ((lcd->command == CASET || lcd->command == RASET) && lcd->data_bytes == 4) {
        struct address_window *window = lcd->command == CASET ? &lcd->columns : &lcd->rows;
        window->first = lcd->data >> 16;
        window->last = lcd->data & 0xFFFF;
    } else if (lcd->command == MADCTL && lcd->data_bytes == 1) {
        lcd->orientation = byte;
    }
}

static uint32_t st7735_on_signal(struct peripheral *self, enum peripheral_signal signal,
                                 uint32_t frame)
{
    (void)signal;
    struct st7735 *lcd = (struct st7735 *)self;
    uint32_t byte = frame & 0xFF;
    if (peripheral_pin(self, PIN_SELECT)) {
        return 0;
    }
    if (!peripheral_pin(self, PIN_RESET) || (!peripheral_pin(self, PIN_DATA) && byte == SWRESET)) {
        st7735_reset(self);
    } else if (peripheral_pin(self, PIN_DATA)) {
        take_data(lcd, byte);
    } else {
        lcd->command = byte;
        lcd->data_bytes = 0;
        lcd->columns.next = lcd->columns.first;
        lcd->rows.next = lcd->rows.first;
    }
    return 0;
}

const struct peripheral_type st7735_type = {
    .size = sizeof(struct st7735),
    .reset = st7735_reset,
    .signals = 1U << SIGNAL_SSI_FRAME,
    .on_signal = st7735_on_signal,
};

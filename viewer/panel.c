/* The live board: the run's controls, the LaunchPad, the BoosterPack and the terminal. The LED and
 * the LCD are read from the trace, so in a pause they show the moment under the cursor. */
#include <math.h>
#include <string.h>

#include "viewer/live.h"
#include "viewer/parts.h"

enum {
    COLOUR_LAUNCHPAD = 0xB3202A,
    COLOUR_BOOSTERPACK = 0x23272E,
    COLOUR_SILK = 0xF4F4F0,
    COLOUR_METAL = 0xC9CED6,
    COLOUR_CAP = 0x14171C,
    COLOUR_DARK_LED = 0x4A3B3D,
    COLOUR_TRACK = 0x4B5361,
    COLOUR_SCREEN = 0x14181F,
};

static const double margin = 12;
static const double line_height = 15;
static const double eye_s = 0.02; /* the LED shows its mean over this, so PWM dims it */

static struct box box_at(double left, double top, double width, double height)
{
    return (struct box){left, top, left + width, top + height};
}

static double centre_of(struct box box)
{
    return (box.left + box.right) / 2;
}

static void arrange_boosterpack(struct live *live, double left, double top, double width)
{
    live->lcd = box_at(left + 14, top + 32, TRACE_LCD_SIDE, TRACE_LCD_SIDE);
    live->joystick = box_at(left + 166, top + 30, 92, 92);
    for (unsigned i = VIEWER_SELECT; i < VIEWER_SWITCH_COUNT; i++) {
        live->switches[i] = box_at(left + 160 + (i - VIEWER_SELECT) * 39, top + 130, 26, 26);
    }
    double y = top + 184;
    for (unsigned i = VIEWER_MICROPHONE; i < VIEWER_SENSOR_COUNT; i++) {
        live->sliders[i] = box_at(left + 102, y, width - 170, 20);
        y += 22;
    }
    live->boosterpack = (struct box){left, top, left + width, y + 8};
}

void panel_arrange(struct live *live, double width, double height)
{
    live->panel = (struct box){width - LIVE_PANEL_WIDTH, 0, width, height};
    live->terminal = (struct box){0, height - LIVE_CONSOLE_HEIGHT, live->panel.left, height};
    double left = live->panel.left + margin;
    double inner = LIVE_PANEL_WIDTH - 2 * margin;
    for (unsigned i = 0; i < LIVE_ACTION_COUNT; i++) {
        live->actions[i] = box_at(left + i * (inner + 4) / 4, 44, (inner + 4) / 4 - 4, 38);
    }
    live->launchpad = box_at(left, 94, inner, 124);
    live->switches[VIEWER_SW1] = box_at(left + 26, 142, 44, 44);
    live->switches[VIEWER_SW2] = box_at(left + inner - 70, 142, 44, 44);
    live->led = box_at(left + inner / 2 - 26, 138, 52, 52);
    arrange_boosterpack(live, left, live->launchpad.bottom + margin, inner);
}

/* The canvas has only rectangles, so a disc is a stack of them. */
static void draw_disc(struct canvas *canvas, double x, double y, double radius, colour fill)
{
    double step = canvas_whole(canvas, 0);
    for (int row = 0; row * step < 2 * radius; row++) {
        double top = row * step - radius;
        double half = sqrt(fmax(radius * radius - pow(top + step / 2, 2), 0));
        canvas_fill(canvas, (struct box){x - half, y + top, x + half, y + top + step}, fill);
    }
}

static double shown_time(const struct live *live)
{
    return live->is_paused || live->has_ended ? view_lcd_time(live->view) : live->view->end;
}

/* The part of the stretch in which a pin was high. */
static double duty_of(const struct trace_lane *lane, uint64_t from, uint64_t to)
{
    size_t index = trace_index_at(lane, to);
    if (from == to) {
        return lane->values[index] == 1;
    }
    uint64_t high = 0;
    for (uint64_t end = to; end > from; index--) {
        uint64_t start = lane->times[index] > from ? lane->times[index] : from;
        high += lane->values[index] == 1 ? end - start : 0;
        end = start;
    }
    return (double)high / (double)(to - from);
}

/* A profile pin goes by its number, and has the pin as its detail. */
static const struct trace_lane *lane_of_pin(const struct trace *trace, const char *pin)
{
    for (size_t i = 0; i < trace->lanes.count; i++) {
        const struct trace_lane *lane = trace->lanes.items[i];
        if (lane->kind == TRACE_PIN &&
            strcmp(*lane->detail ? lane->detail : lane->name, pin) == 0) {
            return lane;
        }
    }
    return NULL;
}

colour panel_led_colour(const struct live *live)
{
    static const char *const pins[] = {"PF1", "PF3", "PF2"}; /* red, green, blue */
    const struct trace *trace = live->view->request->traces[0];
    double time = shown_time(live);
    double eye = live->is_paused || live->has_ended ? 0 : eye_s * pow(10, -(double)live->slowness);
    colour mix = 0;
    for (size_t i = 0; i < COUNT_OF(pins); i++) {
        const struct trace_lane *lane = lane_of_pin(trace, pins[i]);
        double duty = lane ? duty_of(lane, ticks_of(trace, time - eye), ticks_of(trace, time)) : 0;
        mix = mix << 8 | (colour)lround(sqrt(duty) * 15) * 17;
    }
    return mix;
}

static const char *colour_name(colour mix)
{
    static const char *const names[] = {"off", "blue",    "green",  "cyan",
                                        "red", "magenta", "yellow", "white"};
    return names[(mix >> 16 != 0) << 2 | ((mix >> 8 & 0xFF) != 0) << 1 | ((mix & 0xFF) != 0)];
}

static void draw_switch(const struct live *live, struct canvas *canvas, enum viewer_switch which,
                        const char *name)
{
    struct box box = live->switches[which];
    canvas_fill(canvas, box, COLOUR_METAL);
    draw_disc(canvas, centre_of(box), box_middle(box), (box.right - box.left) * 0.34,
              live->is_down[which] ? COLOUR_ORANGE : COLOUR_CAP);
    canvas_text(canvas, centre_of(box), box.bottom + 11,
                (struct pen){FONT_SMALL, COLOUR_SILK, ALIGN_CENTRE}, name);
}

static void draw_board(struct canvas *canvas, struct box box, colour fill, const char *name)
{
    canvas_fill(canvas, box, fill);
    canvas_text(canvas, box.left + 12, box.top + 16,
                (struct pen){FONT_BOLD, COLOUR_SILK, ALIGN_LEFT}, name);
}

static void draw_launchpad(const struct live *live, struct canvas *canvas)
{
    colour led = panel_led_colour(live);
    double x = centre_of(live->led);
    draw_board(canvas, live->launchpad, COLOUR_LAUNCHPAD, "LaunchPad");
    draw_switch(live, canvas, VIEWER_SW1, "SW1 (F2)");
    draw_switch(live, canvas, VIEWER_SW2, "SW2 (F3)");
    draw_disc(canvas, x, box_middle(live->led), 25, COLOUR_SILK);
    draw_disc(canvas, x, box_middle(live->led), 22, COLOUR_CAP);
    draw_disc(canvas, x, box_middle(live->led), 19, led ? led : COLOUR_DARK_LED);
    canvas_text(canvas, x, live->led.bottom + 11,
                (struct pen){FONT_SMALL, COLOUR_SILK, ALIGN_CENTRE},
                phrase("LED %s", colour_name(led)).text);
}

static void draw_slider(const struct live *live, struct canvas *canvas, enum viewer_sensor which)
{
    struct box box = live->sliders[which];
    double y = box_middle(box);
    double part = live->levels[which];
    struct pen pen = {FONT_SMALL, COLOUR_SILK, ALIGN_LEFT};
    canvas_text(canvas, live->boosterpack.left + 12, y, pen, viewer_sensors[which].name);
    canvas_fill(canvas, (struct box){box.left, y - 2, box.right, y + 2}, COLOUR_TRACK);
    if (!isnan(part)) {
        draw_disc(canvas, box.left + part * (box.right - box.left), y, 6, COLOUR_SKY);
        pen.align = ALIGN_RIGHT;
        canvas_text(
            canvas, live->boosterpack.right - 8, y, pen,
            phrase("%.0f%s", viewer_sensor_value(which, part), viewer_sensors[which].unit).text);
    }
}

static void draw_boosterpack(const struct live *live, struct canvas *canvas)
{
    const struct trace *trace = live->view->request->traces[0];
    const struct trace_lane *screen = trace_find_lane(trace, TRACE_LCD, NULL);
    uint16_t pixels[TRACE_LCD_MAX_PIXELS] = {0};
    if (screen) {
        trace_lcd_at(screen, ticks_of(trace, shown_time(live)), pixels);
    }
    draw_board(canvas, live->boosterpack, COLOUR_BOOSTERPACK, "BoosterPack");
    static const struct trace_lane blank = {.width = TRACE_LCD_SIDE, .height = TRACE_LCD_SIDE};
    screens_draw_pixels(canvas, screen ? screen : &blank, pixels, live->lcd);
    struct box stick = live->joystick;
    double reach = (stick.right - stick.left) / 2;
    double x = isnan(live->levels[VIEWER_JOYSTICK_X]) ? 0 : live->levels[VIEWER_JOYSTICK_X] * 2 - 1;
    double y = isnan(live->levels[VIEWER_JOYSTICK_Y]) ? 0 : live->levels[VIEWER_JOYSTICK_Y] * 2 - 1;
    canvas_fill(canvas, stick, COLOUR_TRACK);
    draw_disc(canvas, centre_of(stick), box_middle(stick), reach - 6, COLOUR_CAP);
    draw_disc(canvas, centre_of(stick) + x * (reach - 16), box_middle(stick) - y * (reach - 16), 16,
              live->grip == GRIP_JOYSTICK ? COLOUR_ORANGE : COLOUR_METAL);
    draw_switch(live, canvas, VIEWER_SELECT, "select");
    draw_switch(live, canvas, VIEWER_BUTTON1, "S1");
    draw_switch(live, canvas, VIEWER_BUTTON2, "S2");
    for (unsigned i = VIEWER_MICROPHONE; i < VIEWER_SENSOR_COUNT; i++) {
        draw_slider(live, canvas, i);
    }
}

static struct label describe_pace(const struct live *live)
{
    double wanted = pow(10, -(double)live->slowness);
    if (live->has_ended || live->is_paused) {
        return phrase(live->has_ended ? "ended" : "paused");
    }
    if (live->speed < wanted * 0.9) {
        return phrase("behind: %.2g× real time", live->speed);
    }
    return live->slowness ? phrase("%.0f× slower", 1 / wanted) : phrase("real time");
}

static void draw_controls(const struct live *live, struct canvas *canvas)
{
    const char *const names[LIVE_ACTION_COUNT][2] = {{live->is_paused ? "Run" : "Pause", "F5"},
                                                     {"Slower", "F6"},
                                                     {"Faster", "F7"},
                                                     {"Save", "F8"}};
    double step = pow(10, -1 - (double)live->slowness);
    canvas_text(canvas, live->panel.left + margin, 24,
                (struct pen){FONT_TITLE, COLOUR_INK, ALIGN_LEFT},
                units_graduation(live->view->end, live->view->end, step).text);
    canvas_text(canvas, live->panel.right - margin, 24,
                (struct pen){FONT_PLAIN, COLOUR_QUIET, ALIGN_RIGHT}, describe_pace(live).text);
    for (unsigned i = 0; i < LIVE_ACTION_COUNT; i++) {
        struct box box = live->actions[i];
        canvas_fill(canvas, box,
                    i == LIVE_PAUSE && live->is_paused ? COLOUR_SELECTED : COLOUR_PAPER);
        canvas_outline(canvas, box, COLOUR_RULE);
        canvas_text(canvas, centre_of(box), box.top + 13,
                    (struct pen){FONT_BOLD, COLOUR_INK, ALIGN_CENTRE}, names[i][0]);
        canvas_text(canvas, centre_of(box), box.top + 28,
                    (struct pen){FONT_SMALL, COLOUR_QUIET, ALIGN_CENTRE}, names[i][1]);
    }
}

static void draw_terminal(const struct live *live, struct canvas *canvas)
{
    struct box box = live->terminal;
    double left = box.left + LAYOUT_MARGIN;
    canvas_fill(canvas, box, COLOUR_SCREEN);
    canvas_text(canvas, left, box.top + 12, (struct pen){FONT_SMALL, COLOUR_METAL, ALIGN_LEFT},
                live->is_typing ? "UART0: what you type goes to the program; F4 gives the keys to "
                                  "the lanes"
                                : "UART0: click here, or press F4, to type");
    unsigned room = (unsigned)((box.bottom - box.top - 28) / line_height);
    unsigned count = live->console.row < room ? (unsigned)live->console.row + 1 : room;
    double y = box.top + 18;
    for (unsigned back = count; back-- > 0;) {
        y += line_height;
        canvas_text_within(canvas, left, y, box.right - left - margin,
                           (struct pen){FONT_CODE, COLOUR_SILK, ALIGN_LEFT},
                           console_line(&live->console, back));
    }
    double x = left + canvas_text_width(canvas, FONT_CODE, "0") * live->console.column;
    if (live->is_typing && x < box.right - margin) {
        canvas_fill(canvas, box_at(x, y + 5, 7, 2), COLOUR_SKY);
    }
}

void panel_draw(const struct live *live, struct canvas *canvas)
{
    draw_terminal(live, canvas);
    canvas_fill(canvas, live->panel, COLOUR_PANEL);
    canvas_down(canvas, live->panel.left, live->panel.top, live->panel.bottom, 1, COLOUR_RULE);
    draw_controls(live, canvas);
    draw_launchpad(live, canvas);
    draw_boosterpack(live, canvas);
}

/* A run that goes on while the window shows it, with the board and a terminal beside the lanes.
 *
 * The window hands over its events and asks when to draw. Nothing here knows the window system. */
#ifndef VIEWER_LIVE_H
#define VIEWER_LIVE_H

#include "viewer/board.h"
#include "viewer/console.h"
#include "viewer/view.h"

#define LIVE_PANEL_WIDTH    300.0
#define LIVE_CONSOLE_HEIGHT 170.0

enum live_action { LIVE_PAUSE, LIVE_SLOWER, LIVE_FASTER, LIVE_SAVE, LIVE_ACTION_COUNT };

/* What the pointer is holding down. */
enum live_grip { GRIP_NONE, GRIP_SWITCH, GRIP_JOYSTICK, GRIP_SENSOR };

struct live {
    struct view *view;
    const struct viewer_board *board;
    struct console console;
    bool is_paused, has_ended;
    bool is_typing;    /* keys go to the terminal, and not to the lanes */
    unsigned slowness; /* virtual time runs 10 to the power of this times slower than real time */
    double span;       /* of the stretch that follows the run, in seconds */
    double speed;      /* that it has lately reached, in virtual seconds a second */
    double measured_at_s, measured_end; /* real and virtual time, when that was last worked out */

    bool is_down[VIEWER_SWITCH_COUNT];
    double levels[VIEWER_SENSOR_COUNT]; /* NAN until moved */
    enum live_grip grip;
    unsigned gripped;

    /* Set by panel_arrange(). */
    struct box panel, launchpad, boosterpack, led, lcd, joystick, terminal;
    struct box actions[LIVE_ACTION_COUNT], switches[VIEWER_SWITCH_COUNT];
    struct box sliders[VIEWER_SENSOR_COUNT];
};

void live_open(struct live *live, struct view *view);

/* Runs on for a moment. Returns how long the window may then wait for an event, in milliseconds. */
int live_advance(struct live *live);

/* Has the board visibly changed since the last call? Then it is worth drawing at once. */
bool live_has_news(struct live *live, colour *last_led);

/* Before drawing: brings the lanes up to the present. */
void live_refresh(struct live *live);

void live_act(struct live *live, enum live_action action);
void live_switch(struct live *live, enum viewer_switch which, bool is_down);
void live_type(struct live *live, const char *bytes, size_t length);

/* The pointer is at the view's. The first two are false if the event is for the lanes. */
bool live_press(struct live *live);
bool live_release(struct live *live);
void live_move(struct live *live);

/* Call after the lanes have had an event, with their stretch from before it. Zooming sets how much
 * follows the run. Panning or placing a cursor is looking back, and pauses it. */
void live_notice_view(struct live *live, struct view_axis before);

/* panel.c. The lanes keep what lies to the left of `panel` and above `terminal`. */
void panel_arrange(struct live *live, double width, double height);
void panel_draw(const struct live *live, struct canvas *canvas);
colour panel_led_colour(const struct live *live);

#endif

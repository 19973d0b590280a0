/* What the mouse and the keys do to a view. It knows no window system; positions are points. */
#ifndef VIEWER_CONTROL_H
#define VIEWER_CONTROL_H

#include "viewer/view.h"

enum control_command {
    COMMAND_ZOOM_IN,
    COMMAND_ZOOM_OUT,
    COMMAND_PAN_LEFT,
    COMMAND_PAN_RIGHT,
    COMMAND_GO_TO_START,
    COMMAND_GO_TO_END,
    COMMAND_ASK_FOR_TIME,
    COMMAND_SHOW_ALL,
    COMMAND_SHOW_OPENING,
    COMMAND_SHOW_CURSORS,
    COMMAND_LANE_UP,
    COMMAND_LANE_DOWN,
    COMMAND_MOVE_LANE_UP,
    COMMAND_MOVE_LANE_DOWN,
    COMMAND_HIDE_LANE,
    COMMAND_RESET_LANES,
    COMMAND_PAGE_UP,
    COMMAND_PAGE_DOWN,
    COMMAND_PLACE_A,
    COMMAND_PLACE_B,
    COMMAND_OTHER_CURSOR,
    COMMAND_NEXT_EDGE,
    COMMAND_PREVIOUS_EDGE,
    COMMAND_NEXT_FINDING,
    COMMAND_HELP,
    COMMAND_DISMISS,
};

void control_command(struct view *view, enum control_command command);

/* While the view asks for a time: typed text, in which \b rubs out and \n goes there. */
void control_type(struct view *view, const char *text);

/* The pointer's position comes with control_move() alone. */
void control_move(struct view *view, double x, double y);
void control_press(struct view *view);
void control_release(struct view *view, unsigned cursor); /* which one a plain click places */

/* In notches of the wheel: `up` zooms, or scrolls over the names, and `right` pans. */
void control_wheel(struct view *view, double right, double up);

#endif

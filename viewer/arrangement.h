/* The lanes that the user has hidden or moved. They are remembered by kind and name, so that the
 * choice holds for every stacked run, and after a rerun. */
#ifndef VIEWER_ARRANGEMENT_H
#define VIEWER_ARRANGEMENT_H

#include "viewer/view.h"

/* Takes the hidden lanes out of the view's rows, and sorts each run's. */
void arrangement_apply(struct view *view);

/* These act on the selected lane. The last lane on show is never hidden. */
void arrangement_hide(struct view *view);
void arrangement_move(struct view *view, bool down);

void arrangement_reset(struct view *view);

#endif

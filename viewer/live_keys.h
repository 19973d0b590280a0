/* The keys of a live window. */
#ifndef VIEWER_LIVE_KEYS_H
#define VIEWER_LIVE_KEYS_H

#include <SDL.h>

#include "viewer/live.h"

/* Takes an event of the keyboard. False if it is for the lanes, or is of another kind. */
bool live_take_key(struct live *live, const SDL_Event *event);

#endif

#include "viewer/live_keys.h"

#include <string.h>

/* What a terminal sends for a key that is no text. */
static void type_key(struct live *live, SDL_Keysym key)
{
    static const struct {
        SDL_Keycode key;
        const char *bytes;
    } keys[] = {
        {SDLK_RETURN, "\r"},   {SDLK_KP_ENTER, "\r"}, {SDLK_BACKSPACE, "\b"},
        {SDLK_TAB, "\t"},      {SDLK_ESCAPE, "\033"}, {SDLK_DELETE, "\177"},
        {SDLK_UP, "\033[A"},   {SDLK_DOWN, "\033[B"}, {SDLK_RIGHT, "\033[C"},
        {SDLK_LEFT, "\033[D"},
    };
    for (size_t i = 0; i < COUNT_OF(keys); i++) {
        if (key.sym == keys[i].key) {
            live_type(live, keys[i].bytes, strlen(keys[i].bytes));
        }
    }
    if ((key.mod & KMOD_CTRL) && key.sym >= SDLK_a && key.sym <= SDLK_z) {
        live_type(live, &(char){(char)(key.sym - SDLK_a + 1)}, 1);
    }
}

static bool is_for_window(SDL_Keysym key)
{
    return key.sym == SDLK_F1 || key.sym == SDLK_F12 || (key.mod & (KMOD_LALT | KMOD_GUI)) ||
           (key.sym == SDLK_q && (key.mod & KMOD_CTRL));
}

bool live_take_key(struct live *live, const SDL_Event *event)
{
    if (event->type == SDL_TEXTINPUT && live->is_typing) {
        live_type(live, event->text.text, strlen(event->text.text));
        return true;
    }
    if (event->type != SDL_KEYDOWN && event->type != SDL_KEYUP) {
        return false;
    }
    SDL_Keysym key = event->key.keysym;
    if (key.sym == SDLK_F2 || key.sym == SDLK_F3) {
        live_switch(live, key.sym == SDLK_F2 ? VIEWER_SW1 : VIEWER_SW2, event->type == SDL_KEYDOWN);
        return true;
    }
    if (event->type == SDL_KEYUP || is_for_window(key)) {
        return false;
    }
    if (key.sym == SDLK_F4) {
        live->is_typing = !live->is_typing;
    } else if (key.sym >= SDLK_F5 && key.sym <= SDLK_F8) {
        live_act(live, (enum live_action)(key.sym - SDLK_F5));
    } else if (live->is_typing) {
        type_key(live, key);
    } else if (key.sym == SDLK_SPACE) {
        live_act(live, LIVE_PAUSE);
    } else {
        return false;
    }
    return true;
}

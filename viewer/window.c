/* The window sleeps until an event comes, takes all that are waiting, and draws once. A live
 * run goes on between its looks at the events. */
#include "viewer/window.h"

#include <SDL.h>
#include <math.h>
#include <stdlib.h>

#include "sim/support/clock.h"
#include "viewer/control.h"
#include "viewer/display.h"
#include "viewer/files.h"
#include "viewer/fonts.h"
#include "viewer/layout.h"
#include "viewer/live_keys.h"
#include "viewer/raster.h"
#include "viewer/rerun.h"
#include "viewer/svg.h"

/* In points. */
static const double first_width = 1200;
static const double least_first_height = 460;
static const double least_width = 480;
static const double least_height = 260;
static const double live_width = 1280, live_height = 760;
static const double least_live_width = 800, least_live_height = 570;

struct window {
    struct view *view;
    SDL_Window *handle;
    double zoom; /* the window system's units in a point */
    struct raster raster;
    struct rerun rerun;
    struct label title;
    bool shift; /* as of the event in hand; SDL's own state runs ahead of its queue */
    bool closed;
};

static void save(struct window *window, bool as_svg)
{
    struct view *view = window->view;
    struct label name = files_free_name(as_svg ? "svg" : "png");
    struct error error;
    layout_draw(view, &window->raster.canvas);
    struct drawing drawing = layout_drawing(view);
    bool saved = as_svg ? svg_save(&drawing, &window->raster.canvas, name.text, &error)
                        : image_save_png(&window->raster.image, name.text, &error);
    view->news = saved ? phrase("saved %s", name.text) : phrase("%s", error.message);
}

static void press_key(struct window *window, SDL_Keysym key)
{
    static const struct {
        SDL_Keycode key;
        enum control_command command;
    } bindings[] = {
        {SDLK_LEFT, COMMAND_PAN_LEFT},    {SDLK_RIGHT, COMMAND_PAN_RIGHT},
        {SDLK_HOME, COMMAND_GO_TO_START}, {SDLK_END, COMMAND_GO_TO_END},
        {SDLK_UP, COMMAND_LANE_UP},       {SDLK_DOWN, COMMAND_LANE_DOWN},
        {SDLK_PAGEUP, COMMAND_PAGE_UP},   {SDLK_PAGEDOWN, COMMAND_PAGE_DOWN},
        {SDLK_TAB, COMMAND_OTHER_CURSOR}, {SDLK_ESCAPE, COMMAND_DISMISS},
        {SDLK_F1, COMMAND_HELP},          {SDLK_h, COMMAND_HELP},
        {SDLK_f, COMMAND_SHOW_ALL},       {SDLK_o, COMMAND_SHOW_OPENING},
        {SDLK_z, COMMAND_SHOW_CURSORS},   {SDLK_e, COMMAND_NEXT_FINDING},
        {SDLK_a, COMMAND_PLACE_A},        {SDLK_b, COMMAND_PLACE_B},
        {SDLK_x, COMMAND_HIDE_LANE},      {SDLK_u, COMMAND_RESET_LANES},
        {SDLK_g, COMMAND_ASK_FOR_TIME},   {SDLK_n, COMMAND_NEXT_EDGE},
        {SDLK_p, COMMAND_PREVIOUS_EDGE},
    };
    if (key.mod & (KMOD_LALT | KMOD_GUI)) {
        return; /* the desktop's own, such as Alt-Tab */
    }
    if (window->view->asks_for_time && key.sym != SDLK_ESCAPE) {
        if (key.sym == SDLK_RETURN || key.sym == SDLK_KP_ENTER || key.sym == SDLK_BACKSPACE) {
            control_type(window->view, key.sym == SDLK_BACKSPACE ? "\b" : "\n");
        }
        return;
    }
    if (key.mod & KMOD_SHIFT && (key.sym == SDLK_UP || key.sym == SDLK_DOWN)) {
        control_command(window->view,
                        key.sym == SDLK_UP ? COMMAND_MOVE_LANE_UP : COMMAND_MOVE_LANE_DOWN);
        return;
    }
    for (size_t i = 0; i < COUNT_OF(bindings); i++) {
        if (key.sym == bindings[i].key) {
            control_command(window->view, bindings[i].command);
        }
    }
    if (key.sym == SDLK_q || (key.sym == SDLK_w && key.mod & KMOD_CTRL)) {
        window->closed = true;
    } else if (key.sym == SDLK_r) {
        rerun_start(&window->rerun, window->view);
    } else if (key.sym == SDLK_s || key.sym == SDLK_F12) {
        save(window, key.sym == SDLK_F12 || (key.mod & KMOD_SHIFT));
    }
}

/* Signs come as text, since each keyboard has them on other keys. */
static void type_text(struct view *view, const char *text)
{
    char sign = *text;
    if (view->asks_for_time) {
        control_type(view, text);
    } else if (sign == '+' || sign == '=') {
        control_command(view, COMMAND_ZOOM_IN);
    } else if (sign == '-' || sign == '_') {
        control_command(view, COMMAND_ZOOM_OUT);
    } else if (sign == '?') {
        control_command(view, COMMAND_HELP);
    }
}

static void use_button(struct window *window, const SDL_MouseButtonEvent *event)
{
    control_move(window->view, event->x / window->zoom, event->y / window->zoom);
    struct live *live = window->view->live;
    if (live && (event->state == SDL_PRESSED ? live_press(live) : live_release(live))) {
        return;
    }
    if (event->state == SDL_PRESSED) {
        control_press(window->view);
    } else {
        bool second = event->button == SDL_BUTTON_RIGHT || window->shift;
        control_release(window->view, second ? CURSOR_B : CURSOR_A);
    }
}

static void turn_wheel(struct view *view, const SDL_MouseWheelEvent *event, bool shift)
{
    if (shift) {
        control_wheel(view, event->preciseX - event->preciseY, 0);
    } else {
        control_wheel(view, event->preciseX, event->preciseY);
    }
}

static void handle(struct window *window, const SDL_Event *event)
{
    switch (event->type) {
    case SDL_QUIT:
        window->closed = true;
        break;
    case SDL_WINDOWEVENT:
        window->view->pointing &= event->window.event != SDL_WINDOWEVENT_LEAVE;
        break;
    case SDL_KEYDOWN:
    case SDL_KEYUP:
        window->shift = event->key.keysym.mod & KMOD_SHIFT;
        if (event->type == SDL_KEYDOWN) {
            press_key(window, event->key.keysym);
        }
        break;
    case SDL_TEXTINPUT:
        type_text(window->view, event->text.text);
        break;
    case SDL_MOUSEMOTION:
        control_move(window->view, event->motion.x / window->zoom, event->motion.y / window->zoom);
        break;
    case SDL_MOUSEBUTTONDOWN:
    case SDL_MOUSEBUTTONUP:
        use_button(window, &event->button);
        break;
    case SDL_MOUSEWHEEL:
        turn_wheel(window->view, &event->wheel, window->shift);
        break;
    case SDL_USEREVENT:
        rerun_finish(&window->rerun, window->view);
        break;
    default:
        break;
    }
}

static bool use_scale(struct window *window, double scale, struct error *error)
{
    if (scale != window->raster.canvas.scale) {
        fonts_close(window->raster.canvas.fonts);
        window->raster.canvas = raster_create(fonts_open(scale, error), scale).canvas;
    }
    return window->raster.canvas.fonts != NULL;
}

/* Follows the window's size, and the scale of the screen that it has been moved to. */
static bool fit(struct window *window, const SDL_Surface *surface, struct error *error)
{
    int width = 0;
    SDL_GetWindowSize(window->handle, &width, NULL);
    double density = round(8.0 * surface->w / width) / 8;
    double scale = window->zoom * fmax(density, 1);
    struct image *image = &window->raster.image;
    if (image->width != surface->w || image->height != surface->h) {
        free(image->pixels);
        *image = image_create(surface->w, surface->h);
    }
    if (!use_scale(window, scale, error)) {
        return false;
    }
    layout_arrange(window->view, &window->raster.canvas, surface->w / scale, surface->h / scale);
    return true;
}

static void retitle(struct window *window)
{
    const struct view *view = window->view;
    struct label title = phrase("%s - ticklab", view->request->traces[0]->title);
    if (strcmp(title.text, window->title.text) != 0) {
        window->title = title;
        SDL_SetWindowTitle(window->handle, title.text);
    }
}

static bool draw(struct window *window, struct error *error)
{
    SDL_Surface *surface = SDL_GetWindowSurface(window->handle);
    if (!surface) {
        return error_set(error, "cannot draw in the window: %s", SDL_GetError());
    }
    if (!fit(window, surface, error)) {
        return false;
    }
    const struct image *image = &window->raster.image;
    layout_draw(window->view, &window->raster.canvas);
    SDL_ConvertPixels(image->width, image->height, SDL_PIXELFORMAT_RGB888, image->pixels,
                      image->width * (int)sizeof *image->pixels, surface->format->format,
                      surface->pixels, surface->pitch);
    SDL_UpdateWindowSurface(window->handle);
    retitle(window);
    return true;
}

static bool create(struct window *window, struct error *error)
{
    double zoom = window->zoom = display_scale();
    if (!use_scale(window, zoom, error)) {
        return false;
    }
    SDL_Rect screen = {.w = (int)first_width, .h = (int)first_width};
    SDL_GetDisplayUsableBounds(0, &screen);
    bool is_live = window->view->live;
    double width = fmin(is_live ? live_width : first_width, screen.w * 0.95 / zoom);
    double height = layout_natural_height(window->view, &window->raster.canvas, width);
    height = fmin(is_live ? live_height : fmax(height, least_first_height), screen.h * 0.9 / zoom);
    window->handle = SDL_CreateWindow("ticklab", SDL_WINDOWPOS_CENTERED, SDL_WINDOWPOS_CENTERED,
                                      (int)(width * zoom), (int)(height * zoom),
                                      SDL_WINDOW_RESIZABLE | SDL_WINDOW_ALLOW_HIGHDPI);
    if (!window->handle) {
        return error_set(error, "cannot open a window: %s", SDL_GetError());
    }
    SDL_SetWindowMinimumSize(window->handle,
                             (int)((is_live ? least_live_width : least_width) * zoom),
                             (int)((is_live ? least_live_height : least_height) * zoom));
    return true;
}

static bool run(struct window *window, struct error *error)
{
    struct view *view = window->view;
    while (!window->closed) {
        SDL_Event event;
        if (!draw(window, error)) {
            return false;
        }
        if (!SDL_WaitEvent(&event)) {
            return error_set(error, "the window has failed: %s", SDL_GetError());
        }
        do {
            handle(window, &event);
            /* The next event may point at a row that this one has moved. */
            layout_arrange(view, &window->raster.canvas, view->width, view->height);
        } while (!window->closed && SDL_PollEvent(&event));
    }
    return true;
}

/* True if there were any. */
static bool take_live_events(struct window *window, int wait_ms)
{
    struct view *view = window->view;
    SDL_Event event;
    bool has_any = wait_ms > 0 ? SDL_WaitEventTimeout(&event, wait_ms) : SDL_PollEvent(&event);
    for (bool has_one = has_any; has_one && !window->closed; has_one = SDL_PollEvent(&event)) {
        layout_arrange(view, &window->raster.canvas, view->width, view->height);
        struct view_axis before = view->axis;
        if (!live_take_key(view->live, &event)) {
            handle(window, &event);
            live_move(view->live);
            live_notice_view(view->live, before);
        }
    }
    return has_any;
}

/* Drawing competes with the run for the CPU. Scrolling alone gets a twentieth of the time, and what
 * the user has done or would notice at once gets a quarter. */
static bool run_live(struct window *window, struct error *error)
{
    enum { FRAME_US = 16000, LONGEST_GAP_US = 250000 };
    struct live *live = window->view->live;
    uint64_t drawn_us = 0;
    uint64_t cost_us = 0;
    colour led = 0;
    for (bool is_stale = true;
         !window->closed && !live->board->wants_to_close(live->board->context);) {
        bool was_running = !live->is_paused && !live->has_ended;
        int wait_ms = live_advance(live);
        is_stale |= live_has_news(live, &led) || (was_running && live->has_ended);
        uint64_t now_us = clock_now_us();
        uint64_t gap_us = is_stale ? FRAME_US + 3 * cost_us : 2ULL * FRAME_US + 20 * cost_us;
        if ((is_stale || was_running) &&
            now_us - drawn_us >= (gap_us < LONGEST_GAP_US ? gap_us : LONGEST_GAP_US)) {
            if (!draw(window, error)) {
                return false;
            }
            drawn_us = clock_now_us();
            cost_us = drawn_us - now_us;
            is_stale = false;
        }
        is_stale |= take_live_events(window, is_stale && !was_running ? FRAME_US / 1000 : wait_ms);
    }
    return true;
}

bool window_show(struct view *view, struct error *error)
{
    view->interactive = true;
    struct window window = {.view = view};
    struct live live;
    if (view->request->board) {
        live_open(&live, view);
    }
    bool good = display_open(error) && create(&window, error) &&
                (view->live ? run_live(&window, error) : run(&window, error));
    view->live = NULL;
    /* The window goes with the process. SDL wakes itself by sending to it over a second X
     * connection, and if a busy server sees its destruction first, Xlib ends the program. */
    if (window.handle) {
        SDL_HideWindow(window.handle);
    }
    window.rerun.again = false;
    if (window.rerun.thread && view->request->cancel) {
        view->request->cancel();
    }
    rerun_finish(&window.rerun, view);
    fonts_close(window.raster.canvas.fonts);
    free(window.raster.image.pixels);
    return good;
}

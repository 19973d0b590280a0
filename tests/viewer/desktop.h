/* ticklab's real window, on an X server of the test's own, worked by xdotool.
 *
 * Nothing here depends on how fast the machine is. The window takes its events in order, so the
 * SVG that it saves on `S` shows the effect of all that came before; and whatever cannot be known
 * in that way is asked again until it holds. */
#ifndef TESTS_VIEWER_DESKTOP_H
#define TESTS_VIEWER_DESKTOP_H

#include "tests/support/program.h"
#include "tests/support/scratch.h"
#include "tests/viewer/picture.h"

/* The group's fixtures. */
int desktop_start(void **state);
int desktop_stop(void **state);

/* Runs in a scratch folder. Afterwards `q` must end the program, with status 0. */
#define WINDOW_TEST(name) cmocka_unit_test_setup_teardown(name, scratch_enter, desktop_leave)
int desktop_leave(void **state);

/* Sets the server's resources, as a desktop does with xrdb. */
void desktop_set_resources(const char *resources);

/* Starts ticklab with these arguments, and returns what its window first shows. */
#define DESKTOP_OPEN(...) desktop_open(WORDS(__VA_ARGS__))
const struct picture *desktop_open(const char *const *arguments);

/* Closes the window, and gives the exit status. What ticklab has printed is in DESKTOP_OUTPUT. */
#define DESKTOP_OUTPUT "ticklab.out"
int desktop_close(void);

/* Gives xdotool these words, as in "key f". */
__attribute__((format(printf, 1, 2))) void desktop_do(const char *format, ...);
void desktop_point(int x, int y);
void desktop_resize(int width, int height);

/* What the window shows. It is always the same object, brought up to date. */
const struct picture *desktop_look(void);
const struct picture *desktop_wait_for(const char *words);

/* Waits until the X server's pixels are those of the PNG that `s` saves, above the status line. */
void desktop_check_screen(void);

/* Waits for half a second in which no thread of ticklab's runs at all. */
void desktop_check_idle(void);

#endif

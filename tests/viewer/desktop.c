#include "tests/viewer/desktop.h"

#include <X11/Xatom.h>
#include <X11/Xlib.h>
#include <X11/Xutil.h>
#include <signal.h>
#include <stdio.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

#include "sim/support/clock.h"
#include "sim/support/file.h"

enum { PATIENCE_MS = 90000, STATUS_LINE_HEIGHT = 28 };

static struct {
    pid_t server, program;
    Display *display;
    Window window;
    bool is_live, was_closed; /* in a live window, letters go to the program */
    struct picture picture;
} desktop;

static pid_t start(const char *const *argv, const char *output)
{
    pid_t child = fork();
    assert_true(child >= 0);
    if (child == 0) {
        prctl(PR_SET_PDEATHSIG, SIGTERM);
        (void)!freopen(output, "w", stdout);
        execvp(argv[0], (char *const *)argv);
        perror(argv[0]);
        _exit(127);
    }
    return child;
}

static void pause_until(uint64_t deadline, const char *what)
{
    int status = 0;
    if (waitpid(desktop.program, &status, WNOHANG) != 0) {
        desktop.program = 0;
        fail_msg("ticklab ended (0x%x) before %s", status, what);
    }
    if (clock_now_ms() > deadline) {
        fail_msg("waited in vain for %s", what);
    }
    usleep(10000);
}

#define WAIT_UNTIL(condition, what)                                                                \
    for (uint64_t deadline = clock_now_ms() + PATIENCE_MS; !(condition);)                          \
    pause_until(deadline, what)

int desktop_start(__attribute__((unused)) void **state)
{
    int ends[2];
    assert_int_equal(pipe(ends), 0);
    char number[16];
    (void)snprintf(number, sizeof number, "%d", ends[1]);
    desktop.server = start(WORDS("Xvfb", "-displayfd", number, "-screen", "0", "2560x1440x24",
                                 "-dpi", "96", "-nolisten", "tcp", "-noreset"),
                           "/dev/null");
    close(ends[1]);
    char name[16] = ":";
    FILE *stream = fdopen(ends[0], "r");
    assert_true(stream && fgets(name + 1, sizeof name - 1, stream) && fclose(stream) == 0);
    name[strcspn(name, "\n")] = '\0';
    setenv("DISPLAY", name, 1);
    putenv((char *)program_cache_setting());
    for (const char *const *unwanted =
             WORDS("WAYLAND_DISPLAY", "SDL_VIDEODRIVER", "GDK_SCALE", "TICKLAB_SCALE");
         *unwanted; unwanted++) {
        unsetenv(*unwanted);
    }
    desktop.display = XOpenDisplay(name);
    assert_non_null(desktop.display);
    XAutoRepeatOff(desktop.display); /* a busy machine can hold a key down for long */
    XSync(desktop.display, False);
    return 0;
}

int desktop_stop(__attribute__((unused)) void **state)
{
    XCloseDisplay(desktop.display);
    kill(desktop.server, SIGTERM);
    waitpid(desktop.server, NULL, 0);
    return 0;
}

void desktop_set_resources(const char *resources)
{
    XChangeProperty(desktop.display, DefaultRootWindow(desktop.display), XA_RESOURCE_MANAGER,
                    XA_STRING, 8, PropModeReplace, (const unsigned char *)resources,
                    (int)strlen(resources));
    XSync(desktop.display, False);
}

static struct process xdotool(char *words)
{
    struct string_list argv = {0};
    string_list_add(&argv, "xdotool");
    while (words) {
        string_list_add(&argv, strsep(&words, " "));
    }
    struct process process = {.argv = (const char *const *)argv.items, .timeout_ms = PATIENCE_MS};
    process_run(&process);
    process.argv = NULL;
    string_list_free(&argv);
    return process;
}

void desktop_do(const char *format, ...)
{
    char words[256];
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(words, sizeof words, format, arguments);
    va_end(arguments);
    struct process process = xdotool(words);
    assert_status(&process, 0);
    process_free(&process);
}

int desktop_close(void)
{
    int status = -1;
    if (desktop.program > 0) {
        struct process process =
            xdotool(desktop.is_live ? (char[]){"key ctrl+q"} : (char[]){"key q"});
        process_free(&process);
        for (uint64_t deadline = clock_now_ms() + PATIENCE_MS;
             waitpid(desktop.program, &status, WNOHANG) == 0; usleep(10000)) {
            if (clock_now_ms() > deadline) {
                kill(desktop.program, SIGKILL);
            }
        }
    }
    desktop.program = 0;
    desktop.was_closed = true;
    return WIFEXITED(status) ? WEXITSTATUS(status) : -1;
}

int desktop_leave(void **state)
{
    int status = desktop.was_closed ? 0 : desktop_close();
    desktop.was_closed = false;
    picture_free(&desktop.picture);
    return scratch_leave(state) || status != 0 ? -1 : 0;
}

/* It gets its title once it has been drawn. */
static bool find_window(void)
{
    struct process process = xdotool((char[]){"search --onlyvisible --name .-.ticklab$"});
    desktop.window = strtoul(text_string(&process.out), NULL, 10);
    process_free(&process);
    return desktop.window != 0;
}

const struct picture *desktop_open(const char *const *arguments)
{
    struct string_list argv = {0};
    string_list_add(&argv, program_path());
    string_list_add_all(&argv, arguments);
    desktop_do("mousemove 0 0");
    desktop.program = start((const char *const *)argv.items, DESKTOP_OUTPUT);
    desktop.is_live = string_list_has(&argv, "--live");
    string_list_free(&argv);
    WAIT_UNTIL(find_window(), "its window");
    desktop_do("windowfocus --sync %lu", desktop.window);
    return desktop_look();
}

void desktop_point(int x, int y)
{
    desktop_do("mousemove --window %lu %d %d", desktop.window, x, y);
}

void desktop_resize(int width, int height)
{
    desktop_do("windowsize %lu %d %d", desktop.window, width, height);
    WAIT_UNTIL(desktop_look()->width == width && desktop.picture.height == height, "the new size");
}

static void save(const char *key, const char *path)
{
    desktop_do("key %s", key);
    WAIT_UNTIL(file_exists(path), path);
}

const struct picture *desktop_look(void)
{
    save(desktop.is_live ? "F12" : "shift+s", "ticklab-1.svg");
    picture_read_svg(&desktop.picture, "ticklab-1.svg");
    unlink("ticklab-1.svg");
    return &desktop.picture;
}

const struct picture *desktop_wait_for(const char *words)
{
    WAIT_UNTIL(strstr(text_string(&desktop_look()->words), words), words);
    return &desktop.picture;
}

static bool screen_equals(const struct image *image)
{
    int height = image->height - 2 * STATUS_LINE_HEIGHT; /* at a scale of up to 2 */
    XImage *screen = XGetImage(desktop.display, desktop.window, 0, 0, (unsigned)image->width,
                               (unsigned)height, AllPlanes, ZPixmap);
    assert_non_null(screen);
    bool equal = true;
    for (int i = 0; equal && i < image->width * height; i++) {
        equal =
            (XGetPixel(screen, i % image->width, i / image->width) & 0xFFFFFF) == image->pixels[i];
    }
    XDestroyImage(screen);
    return equal;
}

void desktop_check_screen(void)
{
    save("s", "ticklab-1.png");
    struct image image = picture_read_png("ticklab-1.png");
    unlink("ticklab-1.png");
    WAIT_UNTIL(screen_equals(&image), "the screen to show what was saved");
    free(image.pixels);
}

static bool uses_no_cpu(void)
{
    clockid_t clock = 0;
    struct timespec before;
    struct timespec after;
    assert_int_equal(clock_getcpuclockid(desktop.program, &clock), 0);
    assert_int_equal(clock_gettime(clock, &before), 0);
    usleep(500000);
    assert_int_equal(clock_gettime(clock, &after), 0);
    return before.tv_sec == after.tv_sec && before.tv_nsec == after.tv_nsec;
}

void desktop_check_idle(void)
{
    WAIT_UNTIL(uses_no_cpu(), "the window to fall idle");
}

#include "sim/cli/serial.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <termios.h>
#include <unistd.h>

#include "sim/support/interrupt.h"

enum { MOST_QUEUED = 4096, LOOK_MS = 20, SETTLE_MS = 100 };

/* A signal handler may have to put it back. */
static struct termios terminal_before;

static void restore_terminal(void)
{
    (void)tcsetattr(STDIN_FILENO, TCSANOW, &terminal_before);
}

/* Each key goes to the program as it is typed, Enter as CR. Only Ctrl-C stays ticklab's. */
static void take_terminal(void)
{
    struct termios raw = terminal_before;
    raw.c_iflag &= ~(tcflag_t)(ICRNL | INLCR | IGNCR | IXON | ISTRIP);
    raw.c_lflag &= ~(tcflag_t)(ICANON | ECHO | IEXTEN);
    raw.c_cc[VQUIT] = raw.c_cc[VSUSP] = _POSIX_VDISABLE;
    raw.c_cc[VMIN] = 1;
    raw.c_cc[VTIME] = 0;
    interrupt_set_cleanup(restore_terminal);
    (void)tcsetattr(STDIN_FILENO, TCSANOW, &raw);
    (void)fputs("ticklab: this terminal is on UART0; Ctrl-C ends the run\n", stderr);
}

/* Once the far side has been opened and closed, ours is hung up until it is opened again. */
static int open_pty(struct error *error)
{
    int master = posix_openpt(O_RDWR | O_NOCTTY | O_CLOEXEC | O_NONBLOCK);
    bool is_ready = master >= 0 && grantpt(master) == 0 && unlockpt(master) == 0;
    int far_side = is_ready ? open(ptsname(master), O_RDWR | O_NOCTTY) : -1;
    struct termios modes;
    if (far_side < 0 || tcgetattr(far_side, &modes) != 0) {
        error_set(error, "ticklab: cannot open a pseudo-terminal: %s", strerror(errno));
        (void)close(master);
        return -1;
    }
    cfmakeraw(&modes);
    (void)tcsetattr(far_side, TCSANOW, &modes);
    (void)close(far_side);
    return master;
}

/* A terminal program clears its input as it starts, so the run starts a moment after that. */
static void await_terminal(int master)
{
    (void)fprintf(stderr, "ticklab: UART0 is on %s and waits for a terminal; Ctrl-C ends the run\n",
                  ptsname(master));
    struct pollfd side = {.fd = master, .events = POLLIN};
    while (!interrupt_requested() && poll(&side, 1, 0) != 0 && !(side.revents & POLLIN)) {
        (void)poll(NULL, 0, LOOK_MS);
    }
    (void)poll(NULL, 0, SETTLE_MS);
}

static void on_sent(void *context, const struct hw_event *event)
{
    struct serial *serial = context;
    text_append_n(&serial->outgoing, &(char){(char)event->value}, 1);
}

static void on_received(void *context, const struct hw_event *event)
{
    struct serial *serial = context;
    serial->queued -= serial->queued > 0;
    serial->last_time = event->time;
}

bool serial_open(struct serial *serial, struct simulation *simulation, bool is_pty,
                 struct error *error)
{
    *serial = (struct serial){simulation, STDIN_FILENO, STDOUT_FILENO, .is_pty = is_pty};
    (void)signal(SIGPIPE, SIG_IGN);
    (void)signal(SIGHUP, SIG_IGN); /* the next read tells, and the report is still written */
    if (is_pty) {
        serial->input = serial->output = open_pty(error);
        if (serial->input < 0) {
            return false;
        }
        await_terminal(serial->input);
    } else if (tcgetattr(STDIN_FILENO, &terminal_before) == 0) {
        serial->is_terminal = true;
        take_terminal();
    }
    board_listen(simulation->board, HW_UART_TX, on_sent, serial);
    board_listen(simulation->board, HW_UART_RX, on_received, serial);
    return true;
}

static void lose(struct serial *serial, const char *what)
{
    if (!serial->has_gone && !interrupt_requested()) {
        (void)fprintf(stderr, "ticklab: %s has gone away, so the run ends here\n", what);
    }
    serial->has_gone = serial->has_ended = true;
}

/* A UART does not wait for a terminal program that has stopped reading: the bytes are lost. */
static void flush(struct serial *serial)
{
    for (size_t done = 0; done < serial->outgoing.length && !serial->has_gone;) {
        ssize_t count =
            write(serial->output, serial->outgoing.bytes + done, serial->outgoing.length - done);
        if (count >= 0) {
            done += (size_t)count;
        } else if (errno != EAGAIN && errno != EINTR) {
            lose(serial, serial->is_pty ? "the terminal" : "the reader of standard output");
        } else if (poll(&(struct pollfd){serial->output, POLLOUT, 0}, 1,
                        serial->is_pty ? SETTLE_MS : -1) == 0) {
            break;
        }
    }
    serial->outgoing.length = 0;
}

/* Input is read no faster than UART0 takes it, so a file of any size needs little memory. */
void serial_exchange(struct serial *serial, int wait_ms)
{
    flush(serial);
    size_t room = MOST_QUEUED - serial->queued;
    bool has_room = room >= MOST_QUEUED / 2;
    bool is_watched = !serial->has_ended && (has_room || serial->is_pty || serial->is_terminal);
    struct pollfd input = {.fd = is_watched ? serial->input : -1, .events = has_room ? POLLIN : 0};
    if (poll(&input, 1, wait_ms) <= 0) {
        return;
    }
    char bytes[MOST_QUEUED];
    ssize_t count = has_room ? read(serial->input, bytes, room) : 0;
    if (count > 0) {
        serial->queued += (size_t)count;
        simulation_add_input(serial->simulation, simulation_uart_input(bytes, (size_t)count));
    } else if (count < 0 && (errno == EINTR || errno == EAGAIN)) {
        return;
    } else if (serial->is_pty || serial->is_terminal) {
        lose(serial, "the terminal");
    } else {
        serial->has_ended = true;
        serial->last_time = board_time(serial->simulation->board);
    }
}

/* Closing a pseudo-terminal throws away what its far side has not yet read. */
void serial_close(struct serial *serial)
{
    flush(serial);
    text_free(&serial->outgoing);
    if (serial->is_pty) {
        (void)poll(&(struct pollfd){.fd = serial->input}, 1, SETTLE_MS);
        (void)close(serial->input);
    } else if (serial->is_terminal) {
        restore_terminal();
        interrupt_set_cleanup(NULL);
        (void)fputs("\n", stderr);
    }
}

/* Plays the timed inputs. Each has one entry in a heap, ordered by when it next acts. Pins are
 * driven, text queues at its port until the UART takes it, and an analog input takes over its port.
 */
#include "hw_model/core/inputs.h"

#include <string.h>

#include "hw_model/core/parts.h"
#include "hw_model/core/player.h"

#define BOUNCE_EDGES 4 /* after the first edge, the contact opens and closes twice more */

struct playing {
    const struct input *input;
    struct port *port;
    struct analog_port *analog;
    size_t number;        /* in the order given */
    uint64_t first, edge; /* when it first starts; when it last started or ended */
    uint64_t next;        /* when it next acts, or HW_NEVER */
    uint64_t starts;      /* so far */
    bool ending;          /* it is in a pulse, which its next edge ends */
    unsigned bounces;     /* edges still to come before that */
    enum pin_drive before;
    uint64_t texts_owed;
    struct playing *next_text;
    size_t room; /* bytes at `input`, if it is a copy that another may take over */
};

struct player {
    struct peripheral base;
    struct playing **heap;
    size_t count, capacity;
    size_t next_number;
};

static struct player *player_of(const struct board *board)
{
    return (struct player *)board->parts->player;
}

/* A pulse that ends as the next one starts must end first. */
static bool acts_before(const struct playing *a, const struct playing *b)
{
    if (a->next != b->next) {
        return a->next < b->next;
    }
    return a->ending != b->ending ? a->ending : a->number < b->number;
}

static void sift_down(struct player *player, size_t slot)
{
    struct playing **heap = player->heap;
    struct playing *sinking = heap[slot];
    for (size_t child; (child = 2 * slot + 1) < player->count; slot = child) {
        if (child + 1 < player->count && acts_before(heap[child + 1], heap[child])) {
            child++;
        }
        if (!acts_before(heap[child], sinking)) {
            break;
        }
        heap[slot] = heap[child];
    }
    heap[slot] = sinking;
}

static void set_alarm(struct player *player)
{
    peripheral_wake_at_time(&player->base, player->count ? player->heap[0]->next : HW_NEVER);
}

static void queue_text(struct playing *playing)
{
    struct port *port = playing->port;
    playing->next_text = NULL;
    *(port->first_text ? &port->last_text->next_text : &port->first_text) = playing;
    port->last_text = playing;
}

static void start(struct board *board, struct playing *playing)
{
    const struct input *input = playing->input;
    playing->starts++;
    if (input->kind == INPUT_PIN) {
        playing->before = pins_outside_drive(board, input->pin);
        playing->ending = input->duration > 0;
        pins_drive_outside(board, input->pin, input->drive);
    } else if (input->kind == INPUT_ANALOG) {
        playing->analog->input = input;
        playing->analog->since = playing->next;
    } else if (input->length > 0 && playing->texts_owed++ == 0) {
        struct peripheral *uart = playing->port->controller;
        queue_text(playing);
        if (uart->clocked) {
            uart->type->refresh(uart);
        }
    }
}

/* Each bounce falls somewhere in its own share of the time. */
static uint64_t next_time(const struct playing *playing)
{
    const struct input *input = playing->input;
    if (playing->bounces > 0) {
        double place = BOUNCE_EDGES - playing->bounces + 0.1 +
                       0.9 * waveform_random(input->seed, playing->edge + playing->bounces);
        return playing->edge + (uint64_t)(place * (double)input->bounce / BOUNCE_EDGES);
    }
    if (playing->ending) {
        return playing->edge + input->duration;
    }
    bool repeats = input->period > 0 && playing->starts != input->count;
    return repeats ? playing->first + playing->starts * input->period : HW_NEVER;
}

static void act(struct board *board, struct playing *playing)
{
    const struct input *input = playing->input;
    if (playing->bounces > 0) {
        bool settled = --playing->bounces % 2 == 0;
        pins_drive_outside(board, input->pin,
                           settled == playing->ending ? input->drive : playing->before);
    } else {
        playing->edge = playing->next;
        playing->bounces = input->bounce > 0 ? BOUNCE_EDGES : 0;
        if (playing->ending) {
            playing->ending = false;
            pins_drive_outside(board, input->pin, playing->before);
        } else {
            start(board, playing);
        }
    }
    playing->next = next_time(playing);
}

static void player_wake(struct peripheral *self)
{
    struct player *player = (struct player *)self;
    act(self->board, player->heap[0]);
    sift_down(player, 0);
    set_alarm(player);
}

const struct peripheral_type inputs_type = {
    .size = sizeof(struct player),
    .wake = player_wake,
};

static bool make_room(struct player *player)
{
    if (player->count < player->capacity) {
        return true;
    }
    size_t capacity = 2 * player->capacity + 8;
    struct playing **heap = board_allocate(player->base.board, capacity * sizeof(struct playing *));
    for (size_t i = 0; heap && i < player->count; i++) {
        heap[i] = player->heap[i];
    }
    if (heap) {
        player->heap = heap;
        player->capacity = capacity;
    }
    return heap != NULL;
}

static bool find_target(struct board *board, struct playing *playing)
{
    const struct input *input = playing->input;
    if (input->kind == INPUT_UART) {
        playing->port = port_find(board, input->port);
        return playing->port && playing->port->controller->type->port == PORT_UART;
    }
    if (input->kind == INPUT_ANALOG) {
        playing->analog = analog_port_named(board, input->channel);
        return playing->analog != NULL;
    }
    if (input->drive == PIN_LOW && input->duration > 0) {
        pins_add_switch(board, input->pin);
    }
    return true;
}

static void sift_up(struct player *player, size_t slot)
{
    struct playing *rising = player->heap[slot];
    for (; slot > 0 && acts_before(rising, player->heap[(slot - 1) / 2]); slot = (slot - 1) / 2) {
        player->heap[slot] = player->heap[(slot - 1) / 2];
    }
    player->heap[slot] = rising;
}

/* `slot` is that of an input that has finished, or the heap's end. */
static bool add(struct board *board, const struct input *input, size_t room, size_t slot)
{
    struct player *player = player_of(board);
    uint64_t first = input->time > board_time(board) ? input->time : board_time(board);
    struct playing added = {input, .number = player->next_number++, .first = first, .next = first,
                            .room = room};
    if (!find_target(board, &added) || !make_room(player)) {
        return false;
    }
    if (slot == player->count) {
        player->heap[slot] = board_allocate(board, sizeof added);
        if (!player->heap[slot]) {
            return false;
        }
        player->count++;
    }
    *player->heap[slot] = added;
    sift_up(player, slot);
    set_alarm(player);
    return true;
}

bool board_set_inputs(struct board *board, const struct input *inputs, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        if (!add(board, &inputs[i], 0, player_of(board)->count)) {
            return false;
        }
    }
    return true;
}

static bool has_finished(const struct playing *playing)
{
    return playing->next == HW_NEVER && playing->texts_owed == 0 &&
           !(playing->analog && playing->analog->input == playing->input);
}

/* A live run adds inputs without end, so each takes the room of one that has finished. */
bool board_add_input(struct board *board, const struct input *input)
{
    const struct player *player = player_of(board);
    size_t room = 2 * sizeof *input;
    while (room < sizeof *input + input->length) {
        room *= 2;
    }
    size_t slot = 0;
    while (slot < player->count &&
           (player->heap[slot]->room != room || !has_finished(player->heap[slot]))) {
        slot++;
    }
    struct input *copy = slot < player->count ? (struct input *)player->heap[slot]->input
                                              : board_allocate(board, room);
    if (!copy) {
        return false;
    }
    *copy = *input;
    if (input->length > 0) {
        copy->text = memcpy(copy + 1, input->text, input->length);
    }
    return add(board, copy, room, slot);
}

bool player_take_byte(struct port *port, uint8_t *byte)
{
    struct playing *text = port->first_text;
    if (!text) {
        return false;
    }
    *byte = (uint8_t)text->input->text[port->bytes_taken++];
    if (port->bytes_taken == text->input->length) {
        port->bytes_taken = 0;
        port->first_text = text->next_text;
        if (--text->texts_owed > 0) {
            queue_text(text);
        }
    }
    return true;
}

/* The input that acts next: on `uart`, or if that is null on `pins` of `port`. */
static struct playing *find_next(const struct board *board, const struct port *uart, unsigned port,
                                 uint8_t pins)
{
    const struct player *player = player_of(board);
    struct playing *next = NULL;
    for (size_t i = 0; i < player->count; i++) {
        struct playing *playing = player->heap[i];
        const struct input *input = playing->input;
        bool matches = uart ? playing->port == uart
                            : input->kind == INPUT_PIN && input->pin / 8 == port &&
                                  (pins >> (input->pin % 8) & 1);
        if (matches && playing->next != HW_NEVER && (!next || acts_before(playing, next))) {
            next = playing;
        }
    }
    return next;
}

static void advance(struct board *board, struct playing *playing)
{
    struct player *player = player_of(board);
    if (playing) {
        playing->next = board_time(board);
        act(board, playing);
        for (size_t slot = player->count / 2; slot-- > 0;) {
            sift_down(player, slot);
        }
        set_alarm(player);
    }
}

bool input_shares_line(const struct input *input, const struct input *other)
{
    bool is_same_port = strcmp(input->port ? input->port : "", other->port ? other->port : "") == 0;
    return input->kind == other->kind &&
           (input->kind == INPUT_PIN ? input->pin == other->pin
                                     : input->kind == INPUT_UART && is_same_port);
}

void board_hold_input(struct board *board, size_t index)
{
    const uint64_t far_off = HW_NEVER / 4;
    struct player *player = player_of(board);
    struct playing held = {0};
    for (size_t i = 0; i < player->count; i++) {
        held = player->heap[i]->number == index ? *player->heap[i] : held;
    }
    for (size_t i = 0; held.input && i < player->count; i++) {
        struct playing *playing = player->heap[i];
        if (input_shares_line(held.input, playing->input) && !acts_before(playing, &held)) {
            playing->first = playing->next += far_off;
        }
    }
    for (size_t slot = player->count / 2; slot-- > 0;) {
        sift_down(player, slot);
    }
    set_alarm(player);
}

bool player_has_text(const struct port *port)
{
    return port_uart_has_bytes(port) || find_next(port->controller->board, port, 0, 0);
}

bool player_has_edges(const struct board *board, unsigned port, uint8_t pins)
{
    return find_next(board, NULL, port, pins) != NULL;
}

void player_advance_text(struct port *port)
{
    advance(port->controller->board, find_next(port->controller->board, port, 0, 0));
}

void player_advance_edge(struct board *board, unsigned port, uint8_t pins)
{
    advance(board, find_next(board, NULL, port, pins));
}

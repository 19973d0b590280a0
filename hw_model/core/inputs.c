/* Plays the timed inputs. Each has one entry in a heap, ordered by when it next acts. Pins are
 * driven; text queues until UART0 takes it; an analog value is worked out only when sampled. */
#include "hw_model/core/inputs.h"

#include <math.h>
#include <stdlib.h>

#include "hw_model/core/parts.h"

#define ROOM_TEMPERATURE 25.0

/* Entry n is the state of input n. The heap runs through the same array, in `heap_slot`. */
struct playing {
    const struct input *input;
    uint64_t next;   /* when it next acts, or HW_NEVER */
    uint64_t starts; /* so far */
    bool ending;     /* its next act ends a pulse */
    enum pin_drive before;
    uint64_t texts_owed;
    struct playing *next_text;
    struct playing *heap_slot;
};

struct analog_channel {
    const struct input *input;
    uint64_t since;
    double resting;
};

struct player {
    struct peripheral base;
    struct playing *list;
    size_t count;
    struct analog_channel channels[INPUT_CHANNEL_COUNT];
    struct playing *first_text, *last_text;
    size_t bytes_taken; /* of the first text */
};

static struct player *player_of(const struct board *board)
{
    return (struct player *)board->parts->peripherals[ROW_INPUTS];
}

/* A pulse that ends as the next one starts must end first. */
static bool acts_before(const struct playing *a, const struct playing *b)
{
    if (a->next != b->next) {
        return a->next < b->next;
    }
    return a->ending != b->ending ? a->ending : a < b;
}

static void sift_down(struct player *player, size_t slot)
{
    struct playing *list = player->list;
    struct playing *sinking = list[slot].heap_slot;
    for (size_t child; (child = 2 * slot + 1) < player->count; slot = child) {
        if (child + 1 < player->count &&
            acts_before(list[child + 1].heap_slot, list[child].heap_slot)) {
            child++;
        }
        if (!acts_before(list[child].heap_slot, sinking)) {
            break;
        }
        list[slot].heap_slot = list[child].heap_slot;
    }
    list[slot].heap_slot = sinking;
}

static void set_alarm(struct player *player)
{
    peripheral_wake_at_time(&player->base,
                            player->count ? player->list[0].heap_slot->next : HW_NEVER);
}

static void rebuild_heap(struct player *player)
{
    for (size_t slot = player->count / 2; slot-- > 0;) {
        sift_down(player, slot);
    }
    set_alarm(player);
}

static void queue_text(struct player *player, struct playing *playing)
{
    playing->next_text = NULL;
    *(player->first_text ? &player->last_text->next_text : &player->first_text) = playing;
    player->last_text = playing;
}

static enum pin_drive outside_drive(const struct player *player, unsigned pin)
{
    struct pin_driver outside = player->base.board->parts->pins.ports[pin / 8].outside;
    if (!(outside.driven >> (pin % 8) & 1)) {
        return PIN_RELEASED;
    }
    return outside.high >> (pin % 8) & 1 ? PIN_HIGH : PIN_LOW;
}

static void start(struct player *player, struct playing *playing)
{
    const struct input *input = playing->input;
    playing->starts++;
    if (input->kind == INPUT_PIN) {
        playing->before = outside_drive(player, input->pin);
        playing->ending = input->duration > 0;
        peripheral_drive_pin(&player->base, input->pin, input->drive);
    } else if (input->kind == INPUT_ANALOG) {
        player->channels[input->channel].input = input;
        player->channels[input->channel].since = playing->next;
    } else if (input->length > 0 && playing->texts_owed++ == 0) {
        queue_text(player, playing);
        peripheral_send(&player->base, SIGNAL_TERMINAL, 0);
    }
}

static void act(struct player *player, struct playing *playing)
{
    const struct input *input = playing->input;
    if (playing->ending) {
        playing->ending = false;
        peripheral_drive_pin(&player->base, input->pin, playing->before);
    } else {
        start(player, playing);
    }
    if (playing->ending) {
        playing->next += input->duration;
    } else if (input->period > 0 && playing->starts != input->count) {
        playing->next = input->time + playing->starts * input->period;
    } else {
        playing->next = HW_NEVER;
    }
}

static void player_wake(struct peripheral *self)
{
    struct player *player = (struct player *)self;
    act(player, player->list[0].heap_slot);
    sift_down(player, 0);
    set_alarm(player);
}

static void player_reset(struct peripheral *self)
{
    peripheral_analog_default(self, INPUT_CHIP_TEMPERATURE, ROOM_TEMPERATURE);
}

const struct peripheral_type inputs_type = {
    .size = sizeof(struct player),
    .reset = player_reset,
    .wake = player_wake,
};

bool board_set_inputs(struct board *board, const struct input *inputs, size_t count)
{
    struct board_parts *parts = board->parts;
    if (count > parts->playlist_capacity) {
        struct playing *list = reallocarray(parts->playlist, count, sizeof *list);
        if (!list) {
            return false;
        }
        parts->playlist = list;
        parts->playlist_capacity = count;
    }
    struct player *player = player_of(board);
    player->list = parts->playlist;
    player->count = count;
    for (size_t i = 0; i < count; i++) {
        player->list[i] = (struct playing){
            .input = &inputs[i], .next = inputs[i].time, .heap_slot = &player->list[i]};
    }
    rebuild_heap(player);
    return true;
}

double peripheral_analog(const struct peripheral *self, enum input_channel channel)
{
    const struct analog_channel *state = &player_of(self->board)->channels[channel];
    const struct input *input = state->input;
    if (!input) {
        return state->resting;
    }
    uint64_t elapsed = board_time(self->board) - state->since;
    if (input->shape == INPUT_RAMP) {
        double done = elapsed < input->duration ? (double)elapsed / (double)input->duration : 1;
        return input->value + (input->target - input->value) * done;
    }
    if (input->shape == INPUT_SINE && input->duration > 0) {
        double turn = (double)(elapsed % input->duration) / (double)input->duration;
        return input->value + input->amplitude * sin(2 * M_PI * turn);
    }
    return input->value;
}

void peripheral_analog_default(struct peripheral *self, enum input_channel channel, double value)
{
    player_of(self->board)->channels[channel].resting = value;
}

bool inputs_take_byte(struct board *board, uint8_t *byte)
{
    struct player *player = player_of(board);
    struct playing *text = player->first_text;
    if (!text) {
        return false;
    }
    *byte = (uint8_t)text->input->text[player->bytes_taken++];
    if (player->bytes_taken == text->input->length) {
        player->bytes_taken = 0;
        player->first_text = text->next_text;
        if (--text->texts_owed > 0) {
            queue_text(player, text);
        }
    }
    return true;
}

/* The input of this kind that acts next; of pin inputs, only those on `pins` of `port`. */
static struct playing *find_next(const struct player *player, enum input_kind kind, unsigned port,
                                 uint8_t pins)
{
    struct playing *next = NULL;
    for (size_t i = 0; i < player->count; i++) {
        struct playing *playing = &player->list[i];
        const struct input *input = playing->input;
        bool elsewhere =
            kind == INPUT_PIN && (input->pin / 8 != port || !(pins >> (input->pin % 8) & 1));
        if (input->kind == kind && !elsewhere && playing->next != HW_NEVER &&
            (!next || acts_before(playing, next))) {
            next = playing;
        }
    }
    return next;
}

static void advance(struct player *player, struct playing *playing)
{
    if (playing) {
        playing->next = board_time(player->base.board);
        act(player, playing);
        rebuild_heap(player);
    }
}

bool inputs_have_text(const struct board *board)
{
    return player_of(board)->first_text || find_next(player_of(board), INPUT_UART, 0, 0);
}

bool inputs_have_edges(const struct board *board, unsigned port, uint8_t pins)
{
    return find_next(player_of(board), INPUT_PIN, port, pins) != NULL;
}

void inputs_advance_text(struct board *board)
{
    advance(player_of(board), find_next(player_of(board), INPUT_UART, 0, 0));
}

void inputs_advance_edge(struct board *board, unsigned port, uint8_t pins)
{
    advance(player_of(board), find_next(player_of(board), INPUT_PIN, port, pins));
}

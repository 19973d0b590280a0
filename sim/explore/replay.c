#include "sim/explore/replay.h"

#include <ctype.h>
#include <errno.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "sim/explore/criteria.h"
#include "sim/support/text.h"

#define VERSION    "r1"
#define CHECK_MASK 0xFFFFFFU

struct replay {
    struct schedule schedule;
    struct replay_settings settings;
    uint64_t check; /* as the token has it */

    struct criteria criteria;
    struct injector injector;
    uint64_t history;
};

struct replay *replay_of(const struct schedule *schedule, struct replay_settings settings)
{
    struct replay *replay = memory_zeroed(1, sizeof *replay);
    replay->schedule = *schedule;
    replay->settings = settings;
    return replay;
}

void replay_destroy(struct replay *replay)
{
    if (replay) {
        criteria_free(&replay->criteria);
        free(replay);
    }
}

/* Takes `prefix` and a number off the front of the text, or else leaves it as it is. */
static bool take(const char **text, const char *prefix, int base, uint64_t *number)
{
    size_t length = strlen(prefix);
    if (strncmp(*text, prefix, length) != 0) {
        return false;
    }
    int first = (unsigned char)(*text)[length];
    if (!(base == 10 ? isdigit(first) : isxdigit(first))) {
        return false;
    }
    char *end = NULL;
    errno = 0;
    *number = strtoull(*text + length, &end, base);
    if (errno == 0) {
        *text = end;
    }
    return errno == 0;
}

static bool take_flag(const char **text, const char *flag)
{
    bool is_there = strncmp(*text, flag, strlen(flag)) == 0;
    *text += is_there ? strlen(flag) : 0;
    return is_there;
}

bool replay_needs_firmware(const char *token)
{
    return token && strstr(token, ".f.c");
}

static bool parse(struct replay *replay, const char *text)
{
    struct schedule *schedule = &replay->schedule;
    if (strncmp(text, VERSION, strlen(VERSION)) != 0) {
        return false;
    }
    text += strlen(VERSION);
    for (uint64_t exception = 0, cycle = 0; take(&text, ".", 10, &exception);) {
        uint64_t earlier = cycle;
        if (!take(&text, "-", 10, &cycle) || cycle < earlier || exception < HW_SYSTICK ||
            exception >= HW_EXCEPTION_COUNT || schedule->count == SCHEDULE_MAX_MOVES) {
            return false;
        }
        struct move *move = &schedule->moves[schedule->count++];
        uint64_t repeats = 0;
        *move = (struct move){cycle, (uint8_t)exception, .may_wait = take_flag(&text, "m")};
        if (take(&text, "x", 10, &repeats) && repeats > MOVE_MAX_REPEATS) {
            return false;
        }
        move->repeats = (uint16_t)repeats;
    }
    uint64_t held = 0;
    uint64_t address = 0;
    (void)take(&text, ".h", 10, &held);
    uint64_t late = 0;
    if (take(&text, ".l", 10, &late) &&
        (late >= HW_EXCEPTION_COUNT || !take(&text, "-", 10, &schedule->hold.cycle))) {
        return false;
    }
    (void)take(&text, ".e", 16, &replay->settings.outcomes);
    (void)take(&text, ".w", 16, &address);
    schedule->hold.input = (unsigned)held;
    schedule->hold.exception = (unsigned)late;
    replay->settings.raced_address = (uint32_t)address;
    replay->settings.has_all_races = take_flag(&text, ".a");
    replay->settings.needs_firmware = take_flag(&text, ".f");
    return take(&text, ".c", 16, &replay->check) && !*text;
}

struct replay *replay_create(const char *token, struct error *error)
{
    struct replay *replay = replay_of(&(struct schedule){0}, (struct replay_settings){0});
    if (!parse(replay, token)) {
        error_set(error,
                  "ticklab: --replay takes a token from ticklab explore, such as "
                  "r1.15-2406.c3f09a1, not \"%s\"",
                  token);
        replay_destroy(replay);
        return NULL;
    }
    return replay;
}

static void repeat_moves(void *replay, struct simulation *simulation)
{
    replay_attach(replay, simulation);
}

const struct subject *replay_subject(struct replay *replay, const struct simulation *simulation)
{
    replay->criteria.subject = simulation->subject;
    if (replay->schedule.count > 0 || hold_is_set(replay->schedule.hold)) {
        criteria_init(&replay->criteria, &simulation->subject, replay->settings.outcomes);
    }
    replay->criteria.subject.repeat_moves = repeat_moves;
    replay->criteria.subject.moves = replay;
    replay->criteria.subject.raced_address = replay->settings.raced_address;
    replay->criteria.subject.wants_all_races = replay->settings.has_all_races;
    return &replay->criteria.subject;
}

static void remember(struct replay *replay, uint64_t what)
{
    replay->history = hash_mix(hash_mix(replay->history + what) + replay->injector.board->cycle);
}

static void on_event(void *context, const struct hw_event *event)
{
    struct replay *replay = context;
    if (replay->injector.made < replay->schedule.count) {
        remember(replay, event->kind + ((uint64_t)event->id << 8));
    }
}

static void on_move(void *context, bool landed)
{
    struct replay *replay = context;
    remember(replay, landed ? replay->schedule.moves[replay->injector.made - 1].exception : 0);
}

void replay_attach(struct replay *replay, struct simulation *simulation)
{
    static const enum hw_event_kind remembered[] = {HW_ENTER, HW_SWITCH, HW_MASK, HW_REGISTER};
    for (size_t i = 0; i < COUNT_OF(remembered); i++) {
        board_listen(simulation->board, remembered[i], on_event, replay);
    }
    replay->history = hash_mix(replay->settings.outcomes);
    if (replay->schedule.count > 0) {
        replay->history += simulation->program->engine;
    }
    replay->injector = (struct injector){&replay->schedule, .pause = HW_NEVER, .moved = on_move,
                                         .context = replay};
    injector_attach(&replay->injector, simulation->board, replay->schedule.hold);
    injector_plan(&replay->injector);
}

bool replay_verify(const struct replay *replay, struct error *error)
{
    if (replay->injector.made < replay->schedule.count) {
        return error_set(error,
                         "ticklab: the run ended before the --replay token's last move; give "
                         "it the target and the options that explore had");
    }
    return (replay->history & CHECK_MASK) == replay->check ||
           error_set(error, "ticklab: the --replay token does not fit this run. It was made for "
                            "other code, another engine or other settings; explore again");
}

static const struct subject *driver_subject(void *replay, const struct simulation *simulation)
{
    return replay_subject(replay, simulation);
}

static void driver_attach(void *replay, struct simulation *simulation)
{
    replay_attach(replay, simulation);
    simulation_keep(simulation, replay, sizeof(struct replay));
}

static bool driver_verify(void *replay, struct error *error)
{
    return replay_verify(replay, error);
}

struct run_driver replay_driver(struct replay *replay)
{
    return replay ? (struct run_driver){replay, driver_subject, driver_attach, driver_verify}
                  : (struct run_driver){0};
}

void replay_shift(struct replay *replay, int cycles)
{
    for (unsigned i = 0; i < replay->schedule.count; i++) {
        uint64_t *cycle = &replay->schedule.moves[i].cycle;
        *cycle = cycles >= 0 || *cycle > (uint64_t)-cycles ? *cycle + (uint64_t)(int64_t)cycles : 1;
    }
}

const struct move *replay_first_move(const struct replay *replay)
{
    return replay->schedule.count > 0 ? replay->schedule.moves : NULL;
}

char *replay_token(const struct replay *replay)
{
    struct text token = {0};
    text_append(&token, VERSION);
    for (unsigned i = 0; i < replay->schedule.count; i++) {
        const struct move *move = &replay->schedule.moves[i];
        text_printf(&token, ".%u-%" PRIu64, move->exception, move->cycle);
        text_append(&token, move->may_wait ? "m" : "");
        if (move->repeats > 0) {
            text_printf(&token, "x%u", move->repeats);
        }
    }
    struct hold hold = replay->schedule.hold;
    if (hold.input) {
        text_printf(&token, ".h%u", hold.input);
    } else if (hold.exception) {
        text_printf(&token, ".l%u-%" PRIu64, hold.exception, hold.cycle);
    }
    if (replay->settings.outcomes) {
        text_printf(&token, ".e%" PRIx64, replay->settings.outcomes);
    }
    if (replay->settings.raced_address) {
        text_printf(&token, ".w%" PRIx32 "%s", replay->settings.raced_address,
                    replay->settings.has_all_races ? ".a" : "");
    }
    text_append(&token, replay->settings.needs_firmware ? ".f" : "");
    text_printf(&token, ".c%06" PRIx64, replay->history & CHECK_MASK);
    return text_take(&token);
}

#include "sim/explore/points.h"

#include <stdlib.h>

#include "sim/explore/states.h"
#include "sim/support/memory.h"

#define SITE_SLOTS (1U << 15)

/* After a move, this many new sites further on, ranks have doubled. */
#define SITES_PER_STEP 16

#define NOVEL_PERIOD_RANK 2U

struct site {
    uint32_t key;
    uint32_t start; /* the slot is free unless this is the finder's count of starts */
    uint32_t epoch; /* of its last visit */
    uint32_t epochs, visits;
    const struct novel_period *novel_period; /* the last in which the site was visited */
};

struct point_finder {
    struct cpu *cpu;
    struct races *races;
    const struct survey *survey;
    point_listener *listener;
    void *context;
    const struct contexts *contexts;
    struct states *states; /* only for the first move after a hold */

    bool is_listening, is_on, follows_move;
    uint32_t starts, site_count;
    uint32_t epoch; /* rises with each exception entry */

    /* The accesses that mattered: how many, and the last one's place. */
    uint64_t accesses;
    uint64_t place;
    struct {
        uint64_t accesses, cycle;
    } last_point[HW_EXCEPTION_COUNT];

    bool knows_armed;
    unsigned armed_count;
    uint8_t armed[HW_EXCEPTION_COUNT];

    struct site sites[SITE_SLOTS];
};

struct point_finder *point_finder_create(struct cpu *cpu, struct races *races,
                                         const struct survey *survey, point_listener *listener,
                                         void *context)
{
    struct point_finder *finder = memory_zeroed(1, sizeof *finder);
    finder->cpu = cpu;
    finder->races = races;
    finder->survey = survey;
    finder->listener = listener;
    finder->context = context;
    return finder;
}

void point_finder_destroy(struct point_finder *finder)
{
    free(finder ? finder->states : NULL);
    free(finder);
}

/* With the table half full, a new site shares the record in its slot, which only blurs ranks. */
static struct site *find_site(struct point_finder *finder, uint32_t key)
{
    for (uint32_t slot = key;; slot++) {
        struct site *site = &finder->sites[slot % SITE_SLOTS];
        if (site->start != finder->starts) {
            *site = (struct site){key, finder->starts, finder->epoch, .epochs = 1};
            finder->site_count++;
            return site;
        }
        if (site->key == key || finder->site_count >= SITE_SLOTS / 2) {
            return site;
        }
    }
}

static const struct novel_period *novel_period_at(const struct survey *survey,
                                                  const struct move *point)
{
    for (size_t i = survey->novel_periods.count;
         i-- > 0 && survey->novel_periods.items[i].to > point->cycle;) {
        const struct novel_period *novel_period = &survey->novel_periods.items[i];
        if (novel_period->exception == point->exception && novel_period->from < point->cycle) {
            return novel_period;
        }
    }
    return NULL;
}

static uint32_t rank_visit(struct point_finder *finder, const struct move *point)
{
    struct site *site = find_site(finder, point->site);
    if (site->epoch != finder->epoch) {
        site->epoch = finder->epoch;
        site->epochs++;
        site->visits = 0;
    }
    site->visits++;
    const struct novel_period *novel_period =
        site->visits == 1 && !finder->follows_move ? novel_period_at(finder->survey, point) : NULL;
    if (novel_period && novel_period != site->novel_period) {
        site->novel_period = novel_period;
        return site->epochs < NOVEL_PERIOD_RANK ? site->epochs : NOVEL_PERIOD_RANK;
    }
    uint32_t distance = finder->follows_move ? 1 + finder->site_count / SITES_PER_STEP : 1;
    double rank = (double)site->epochs * site->visits * site->visits * distance;
    return rank < POINT_MAX_RANK ? (uint32_t)rank : POINT_MAX_RANK;
}

static void list_armed(struct point_finder *finder)
{
    if (!finder->knows_armed) {
        finder->armed_count = board_armed_exceptions(finder->cpu->board, finder->armed);
        finder->knows_armed = true;
    }
}

static void add_point(struct point_finder *finder, struct move point, uint64_t place)
{
    point.site = (uint32_t)hash_mix(place ^ (uint64_t)point.exception << 56);
    if (finder->states && !states_is_new_at(finder->states, point.site)) {
        return;
    }
    point.rank = rank_visit(finder, &point);
    finder->listener(finder->context, &point);
}

/* Makes a point for each interrupt that could come now, and has had none since the last access. */
static void offer(struct point_finder *finder, uint64_t cycle)
{
    const struct board *board = finder->cpu->board;
    if (board->primask || board->due || board->stopped) {
        return;
    }
    list_armed(finder);
    for (unsigned i = 0; i < finder->armed_count && finder->is_on; i++) {
        unsigned exception = finder->armed[i];
        __auto_type last = &finder->last_point[exception];
        if (last->accesses != finder->accesses && last->cycle < cycle &&
            board_exception_preempts(board, exception)) {
            last->accesses = finder->accesses;
            last->cycle = cycle;
            add_point(finder, (struct move){cycle, .exception = (uint8_t)exception}, finder->place);
        }
    }
}

/* The move goes a cycle before the read, since a timer shows 0 for one cycle before it reloads. */
static void offer_waiting(struct point_finder *finder, const struct hw_event *read, uint64_t place)
{
    const struct board *board = finder->cpu->board;
    list_armed(finder);
    for (unsigned i = 0; i < finder->armed_count && finder->is_on; i++) {
        uint8_t exception = finder->armed[i];
        if (finder->last_point[exception].cycle + 1 < read->cycle &&
            !board_exception_preempts(board, exception) &&
            !board_exception_pending(board, exception) &&
            board_exception_shows_at(board, exception, read->address)) {
            add_point(finder, (struct move){read->cycle - 1, exception, .may_wait = true}, ~place);
        }
    }
}

static void on_access(void *context, const struct hw_event *event)
{
    struct point_finder *finder = context;
    if (!finder->is_on) {
        return;
    }
    if (finder->states) {
        states_note(finder->states, event);
    }
    uint32_t who = contexts_current(finder->contexts);
    bool matters =
        event->address && sharing_matters(finder->survey->sharing, shared_access_of(who, event));
    bool may_unmask = event->kind == HW_REGISTER && event->value;
    if (event->kind == HW_REGISTER && !event->value) {
        offer_waiting(finder, event, (uint64_t)who << 32 | event->pc);
    }
    if (matters) {
        finder->accesses++;
        finder->place = (uint64_t)who << 32 | event->pc;
    }
    finder->knows_armed &= !may_unmask;
    if (matters || may_unmask) {
        offer(finder, event->cycle + 1);
    }
}

static void on_mask(void *context, const struct hw_event *event)
{
    struct point_finder *finder = context;
    if (finder->is_on) {
        offer(finder, event->cycle + 1);
    }
}

static void on_enter(void *context, const struct hw_event *event)
{
    (void)event;
    struct point_finder *finder = context;
    finder->epoch++;
    finder->knows_armed = false;
}

/* This point lies before the next instruction, so that one interrupt can follow another. */
static void on_leave(void *context, const struct hw_event *event)
{
    struct point_finder *finder = context;
    if (finder->is_on) {
        offer(finder, event->cycle);
    }
}

void point_finder_attach(struct point_finder *finder, const struct contexts *contexts)
{
    finder->is_listening = finder->is_on = false;
    finder->contexts = contexts;
}

void point_finder_start(struct point_finder *finder, bool follows_move)
{
    struct board *board = finder->cpu->board;
    if (!finder->is_listening) {
        board_listen_without_repeats(board, HW_ACCESS, on_access, finder);
        board_listen_without_repeats(board, HW_REGISTER, on_access, finder);
        board_listen_without_repeats(board, HW_MASK, on_mask, finder);
        board_listen(board, HW_ENTER, on_enter, finder);
        board_listen(board, HW_LEAVE, on_leave, finder);
    }
    finder->is_listening = finder->is_on = true;
    finder->follows_move = follows_move;
    finder->knows_armed = false;
    finder->starts++;
    free(finder->states);
    finder->states =
        hold_is_set(finder->survey->hold) && !follows_move ? states_create(finder->cpu) : NULL;
    finder->site_count = 0;
    finder->place = 0;
    finder->accesses = 0;
    for (unsigned i = 0; i < HW_EXCEPTION_COUNT; i++) {
        finder->last_point[i].accesses = UINT64_MAX;
        finder->last_point[i].cycle = board->cycle;
    }
    races_trace(finder->races, TRACER_POINTS, true);
}

void point_finder_stop(struct point_finder *finder)
{
    finder->is_on = false;
    races_trace(finder->races, TRACER_POINTS, false);
}

/* Checks that a FIFO gives back what it accepted: each item once, and in order.
 *
 * Calls overlap, so the order is only partly fixed. An item must come out after all those whose put
 * had returned before its own began, except for those that other gets may be carrying just now.
 *
 * A FIFO that is known only by its functions' names has promised nothing. It may have a bulk write,
 * or drop its oldest item. What looks wrong there is a warning or goes unchecked, unless two puts
 * or two gets were seen to overlap, which no design explains. */
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "sim/analysis/findings/internal.h"

#define MODEL_SIZE   8192U
#define RECENT_ITEMS 32U

struct fifo_item {
    uint32_t value;
    const void *put;       /* while that is in progress */
    uint64_t began, ended; /* as counts of the model's steps */
    bool delivered;
    bool met_a_get; /* its put ran while a get was in progress */
};

struct fifo_model {
    bool given_up;
    bool has_refused;
    bool has_overlapped; /* two puts or two gets, since it was last empty */
    unsigned refusals;   /* since the last item came out */
    uint32_t recent[RECENT_ITEMS];
    uint64_t deliveries;
    uint64_t steps;
    uint32_t first, next;
    struct fifo_item items[MODEL_SIZE];
};

static struct fifo_item *item_at(struct fifo_model *model, uint32_t index)
{
    return &model->items[index % MODEL_SIZE];
}

static void restart(struct fifo_model *model)
{
    model->given_up = model->has_refused = model->has_overlapped = false;
    model->deliveries = model->refusals = 0;
    model->first = model->next = 0;
}

static void give_up(struct findings *findings, struct fifo_model *model,
                    const struct observed_channel *channel, const char *reason)
{
    char *name = observation_channel_name(findings->observation, channel);
    observation_unchecked(findings->observation, "The order of %s was not checked once %s.", name,
                          reason);
    model->given_up = true;
    free(name);
}

static void drop_delivered(struct fifo_model *model)
{
    while (model->first != model->next && item_at(model, model->first)->delivered) {
        model->first++;
    }
}

static void put_ended(struct fifo_model *model, const struct kernel_event *event)
{
    for (uint32_t i = model->next; i-- != model->first;) {
        struct fifo_item *item = item_at(model, i);
        if (item->put != event->token) {
            continue;
        }
        item->put = NULL;
        item->ended = model->steps;
        item->delivered |= event->value == 0;
        model->has_refused |= event->value == 0;
        model->refusals += event->value == 0;
        break;
    }
    while (model->next != model->first && item_at(model, model->next - 1)->delivered) {
        model->next--;
    }
    drop_delivered(model);
}

static bool was_given_before(const struct fifo_model *model, uint32_t value)
{
    for (uint64_t i = 0; i < model->deliveries && i < RECENT_ITEMS; i++) {
        if (model->recent[i] == value) {
            return true;
        }
    }
    return false;
}

/* Why a FIFO may be meant to do this, or null. `skipped` is 0 for an item that was not in it. */
static const char *innocent_reason(const struct fifo_model *model, const struct kernel_event *event,
                                   unsigned skipped)
{
    bool was_never_put = skipped == 0 && !was_given_before(model, event->value);
    /* A put may drop the oldest item, and say so. The item that looked refused then comes out. */
    if (!event->function->is_ours && model->has_refused &&
        (was_never_put || (skipped > 0 && skipped == model->refusals))) {
        return "it made room for an item by dropping another";
    }
    if (!event->function->is_guessed || model->has_overlapped) {
        return NULL;
    }
    if (was_never_put) {
        return "it gave an item that its put function had not been given";
    }
    return skipped > 0 && !model->has_refused ? "it dropped an item, as a full FIFO may" : NULL;
}

static int64_t as_number(const struct kernel_event *event, uint32_t item)
{
    return event->function->form.is_signed ? (int64_t)(int32_t)item : (int64_t)item;
}

static char *tell(const struct findings *findings, struct fifo_model *model,
                  const struct kernel_event *event, enum finding_kind kind)
{
    int64_t due = as_number(event, item_at(model, model->first)->value);
    char *name = observation_channel_name(findings->observation, event->channel);
    struct text story = {0};
    text_printf(&story, "%s gave the item %" PRId64, name, as_number(event, event->value));
    if (kind == KIND_FIFO_REPEAT) {
        text_append(&story, was_given_before(model, event->value) ? ", which it had given before"
                                                                  : ", which was never put in");
    } else if (kind == KIND_FIFO_LOSS) {
        text_printf(&story, "; it had accepted %" PRId64 " before that, and lost it", due);
    } else {
        text_printf(&story, " out of order, when %" PRId64 " was due", due);
    }
    if (event->function->is_guessed && !model->has_overlapped) {
        text_append(&story, " (that it is a plain FIFO is a guess from its name)");
    }
    free(name);
    return text_take(&story);
}

/* Skipping one item leaves a gap; jumping further ahead leaves the others still to come. `item` is
 * the one that came out, if the FIFO held it. */
static void report(struct findings *findings, struct fifo_model *model,
                   const struct kernel_event *event, const struct fifo_item *item, unsigned skipped)
{
    const char *reason = innocent_reason(model, event, skipped);
    if (reason) {
        give_up(findings, model, event->channel, reason);
    }
    model->given_up = true;
    if (reason || findings->crashed) {
        return;
    }
    enum finding_kind kind = skipped == 1 ? KIND_FIFO_LOSS : KIND_FIFO_ORDER;
    kind = skipped == 0 ? KIND_FIFO_REPEAT : kind;
    /* The textbook's FIFO lets a put overwrite the item that a get is about to read. */
    bool is_textbook_race = kind == KIND_FIFO_ORDER && item->met_a_get && !model->has_overlapped &&
                            findings->observation->kernel.description->has_textbook_fifo &&
                            event->function->is_kernel;
    bool is_error = (!event->function->is_guessed || model->has_overlapped) && !is_textbook_race;
    struct finding *finding =
        findings_add(findings, (struct occurrence){kind, is_error, event->channel->address,
                                                   .blames_caller = true});
    if (finding) {
        finding->message = tell(findings, model, event, kind);
    }
}

static void got(struct findings *findings, struct fifo_model *model,
                const struct kernel_event *event)
{
    uint32_t index = model->first;
    while (index != model->next &&
           (item_at(model, index)->delivered || item_at(model, index)->value != event->value)) {
        index++;
    }
    model->has_overlapped |= event->channel->getting > 0;
    if (index == model->next) {
        report(findings, model, event, NULL, 0);
        return;
    }
    struct fifo_item *item = item_at(model, index);
    unsigned overtaken = 0;
    for (uint32_t i = model->first; i != index; i++) {
        const struct fifo_item *earlier = item_at(model, i);
        overtaken += !earlier->delivered && !earlier->put && earlier->ended < item->began;
    }
    if (overtaken > event->channel->getting) {
        report(findings, model, event, item, overtaken - event->channel->getting);
    }
    item->delivered = true;
    model->refusals = 0;
    model->recent[model->deliveries++ % RECENT_ITEMS] = item->value;
    drop_delivered(model);
}

static void put_began(struct findings *findings, struct fifo_model *model,
                      const struct kernel_event *event)
{
    if (model->next - model->first == MODEL_SIZE) {
        give_up(findings, model, event->channel, "it held too many items");
    }
    model->has_overlapped =
        event->channel->putting > 1 || (model->has_overlapped && model->first != model->next);
    *item_at(model, model->next++) = (struct fifo_item){event->value, event->token, model->steps,
                                                        .met_a_get = event->channel->getting > 0};
}

static void on_traffic(void *context, const struct kernel_event *event)
{
    struct findings *findings = context;
    if (event->channel->kind != CHANNEL_FIFO) {
        return;
    }
    struct fifo_model **slot = &findings->fifos[event->channel - findings->observation->channels];
    *slot = *slot ? *slot : memory_zeroed(1, sizeof **slot);
    struct fifo_model *model = *slot;
    model->steps++;
    if (event->kind == KERNEL_CHANNEL_RESET) {
        restart(model);
        if (event->value != 0) {
            give_up(findings, model, event->channel, "it was emptied during a put");
        }
    } else if (model->given_up) {
        return;
    } else if (event->kind == KERNEL_PUT_BEGAN) {
        put_began(findings, model, event);
    } else if (event->kind == KERNEL_PUT_ENDED) {
        put_ended(model, event);
    } else {
        got(findings, model, event);
    }
}

void fifo_order_start(struct findings *findings)
{
    static const enum kernel_event_kind kinds[] = {KERNEL_CHANNEL_RESET, KERNEL_PUT_BEGAN,
                                                   KERNEL_PUT_ENDED, KERNEL_GOT};
    for (size_t i = 0; i < MAX_CHANNELS; i++) {
        if (findings->fifos[i]) {
            restart(findings->fifos[i]);
        }
    }
    for (size_t i = 0; i < COUNT_OF(kinds); i++) {
        observation_listen(findings->observation, kinds[i], on_traffic, findings);
    }
}

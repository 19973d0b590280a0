/* Checks that a FIFO gives back what it accepted: each item once, and in order.
 *
 * Calls overlap, so the order is only partly fixed. An item must come out after all those whose put
 * had returned before its own began, except for those that other gets may be carrying just now. */
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "sim/analysis/findings/internal.h"

/* A FIFO with more items than this in it goes unchecked from then on. */
#define MODEL_SIZE   8192U
#define RECENT_ITEMS 32U

struct fifo_item {
    uint32_t value;
    const struct observed_call *put; /* while that is in progress */
    uint64_t began, ended;           /* as counts of the model's steps */
    bool delivered;
};

struct fifo_model {
    bool given_up;
    bool has_refused;
    unsigned refusals; /* since the last item came out */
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
    model->given_up = model->has_refused = false;
    model->deliveries = model->refusals = 0;
    model->first = model->next = 0;
}

static void drop_delivered(struct fifo_model *model)
{
    while (model->first != model->next && item_at(model, model->first)->delivered) {
        model->first++;
    }
}

static void put_ended(struct fifo_model *model, const struct notice *notice)
{
    for (uint32_t i = model->next; i-- != model->first;) {
        struct fifo_item *item = item_at(model, i);
        if (item->put != notice->call) {
            continue;
        }
        item->put = NULL;
        item->ended = model->steps;
        item->delivered |= notice->value == 0;
        model->has_refused |= notice->value == 0;
        model->refusals += notice->value == 0;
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

static bool is_loss_counter(const struct subject *subject, const char *name, uint32_t address,
                            uint32_t size)
{
    static const char *const stems[] = {"lost", "loss",    "drop", "over",
                                        "miss", "discard", "err",  "full"};
    for (size_t i = 0; i < COUNT_OF(stems); i++) {
        if (strcasestr(name, stems[i])) {
            return subject_read(subject, address, size) != 0;
        }
    }
    return false;
}

/* A put that never says no can only count its losses in a variable. */
static bool has_counted_a_loss(const struct subject *subject,
                               const struct observed_channel *channel)
{
    size_t count;
    const struct symbol *all = symbols_all(subject->symbols, &count);
    bool found = false;
    for (size_t i = 0; i < count; i++) {
        found |= !all[i].is_function &&
                 is_loss_counter(subject, all[i].name, all[i].address, all[i].size);
    }
    for (uint32_t i = 0; channel->type && channel->type->members && i < channel->type->count; i++) {
        const struct type_member *member = &channel->type->members[i];
        found |= is_loss_counter(subject, member->name, channel->address + member->offset,
                                 member->type->size);
    }
    return found;
}

/* Somebody else's FIFO may make room by dropping its oldest item, and give a status that says so.
 * What looked refused then comes out, and as many accepted items do not. */
static bool is_by_design(const struct subject *subject, const struct fifo_model *model,
                         const struct notice *notice, unsigned skipped)
{
    if (notice->channel->is_ours) {
        return false;
    }
    bool was_never_put = skipped == 0 && !was_given_before(model, notice->value);
    if (!notice->channel->reports_loss) {
        return was_never_put || has_counted_a_loss(subject, notice->channel);
    }
    if (!model->has_refused) {
        return skipped > 0 && has_counted_a_loss(subject, notice->channel);
    }
    return skipped > 0 ? skipped == model->refusals : was_never_put;
}

static int64_t as_number(const struct observed_channel *channel, uint32_t item)
{
    return channel->has_signed_items ? (int64_t)(int32_t)item : (int64_t)item;
}

/* Skipping one leaves a gap; jumping further ahead leaves the others still to come. */
static void report(struct findings *findings, struct fifo_model *model, const struct notice *notice,
                   unsigned skipped)
{
    const struct observed_channel *channel = notice->channel;
    int64_t given = as_number(channel, notice->value);
    int64_t due = as_number(channel, item_at(model, model->first)->value);
    bool may_drop = !channel->reports_loss && !channel->is_kernel;
    enum finding_kind kind = skipped == 1 || may_drop ? KIND_FIFO_LOSS : KIND_FIFO_ORDER;
    kind = skipped == 0 ? KIND_FIFO_REPEAT : kind;
    model->given_up = true;
    if (findings->crashed || is_by_design(findings->subject, model, notice, skipped)) {
        return;
    }
    struct finding *finding =
        findings_add(findings, (struct occurrence){kind, !may_drop || skipped == 0,
                                                   channel->address, .blames_caller = true});
    if (!finding) {
        return;
    }
    char *name = observer_channel_name(findings->observer, channel);
    if (kind == KIND_FIFO_REPEAT) {
        finding->message =
            string_format("%s gave the item %" PRId64 ", %s", name, given,
                          was_given_before(model, notice->value) ? "which it had given before"
                                                                 : "which was never put in");
    } else if (kind == KIND_FIFO_LOSS) {
        finding->message = string_format("%s gave the item %" PRId64 "; it had accepted %" PRId64
                                         " before that, and "
                                         "lost it without counting the loss",
                                         name, given, due);
    } else {
        finding->message =
            string_format("%s gave the item %" PRId64 " out of order, when %" PRId64 " was due",
                          name, given, due);
    }
    free(name);
}

static void got(struct findings *findings, struct fifo_model *model, const struct notice *notice)
{
    uint32_t index = model->first;
    while (index != model->next &&
           (item_at(model, index)->delivered || item_at(model, index)->value != notice->value)) {
        index++;
    }
    if (index == model->next) {
        report(findings, model, notice, 0);
        return;
    }
    struct fifo_item *item = item_at(model, index);
    unsigned overtaken = 0;
    for (uint32_t i = model->first; i != index; i++) {
        const struct fifo_item *earlier = item_at(model, i);
        overtaken += !earlier->delivered && !earlier->put && earlier->ended < item->began;
    }
    if (overtaken > notice->channel->getting) {
        report(findings, model, notice, overtaken - notice->channel->getting);
    }
    item->delivered = true;
    model->refusals = 0;
    model->recent[model->deliveries++ % RECENT_ITEMS] = item->value;
    drop_delivered(model);
}

static void give_up(struct findings *findings, struct fifo_model *model,
                    const struct observed_channel *channel, const char *reason)
{
    char *name = observer_channel_name(findings->observer, channel);
    observer_unchecked(findings->observer, "The order of %s was not checked once %s.", name,
                       reason);
    model->given_up = true;
    free(name);
}

void fifo_order_notice(struct findings *findings, const struct notice *notice)
{
    struct fifo_model **slot = &findings->fifos[notice->channel - findings->observer->channels];
    *slot = *slot ? *slot : memory_zeroed(1, sizeof **slot);
    struct fifo_model *model = *slot;
    model->steps++;
    if (notice->kind == NOTICE_CHANNEL_RESET) {
        restart(model);
        if (notice->value != 0) {
            give_up(findings, model, notice->channel, "it was emptied during a put");
        }
    } else if (model->given_up) {
        return;
    } else if (notice->kind == NOTICE_PUT_BEGAN) {
        if (model->next - model->first == MODEL_SIZE) {
            give_up(findings, model, notice->channel, "it held too many items");
        }
        *item_at(model, model->next++) =
            (struct fifo_item){.value = notice->value, .put = notice->call, .began = model->steps};
    } else if (notice->kind == NOTICE_PUT_ENDED) {
        put_ended(model, notice);
    } else {
        got(findings, model, notice);
    }
}

void fifo_order_start(struct findings *findings)
{
    for (size_t i = 0; i < MAX_CHANNELS; i++) {
        if (findings->fifos[i]) {
            restart(findings->fifos[i]);
        }
    }
}

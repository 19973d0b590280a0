/* The promises of semaphores, mailboxes and edge triggers. fifo_order.c has those of FIFOs. */
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "sim/analysis/findings/contracts.h"

#define LOWEST_PRIORITY 7

/* The semaphore has been given a value, by its initialiser or by a plain store. With threads
 * waiting, what that means for them is the kernel's own affair. */
static void take_value(struct contracts *contracts, const struct observed_sync *sync)
{
    const struct observation *observation = contracts->findings->observation;
    int32_t value = observation_semaphore_value(observation, sync->address);
    struct semaphore_record *record = contracts_semaphore(contracts, sync);
    *record = (struct semaphore_record){value > 0 ? value : 0, .is_lost = record->is_lost,
                                        .began_below_0 = value < 0};
    record->is_lost |= sync->address % sizeof(uint32_t) != 0; /* only whole words are watched */
    for (unsigned i = 0; i < observation->run.thread_count; i++) {
        record->is_lost |= observation->threads[i].wait.sync == sync;
    }
}

static void on_added(void *context, const struct kernel_event *event)
{
    take_value(context, event->sync);
}

static void on_written(void *context, const struct kernel_event *event)
{
    enum call_role role = event->function ? event->function->call.role : ROLE_OTHER;
    if (event->sync && role != ROLE_WAIT && role != ROLE_SIGNAL) {
        take_value(context, event->sync);
    }
}

static void report_free_pass(struct contracts *contracts, const struct kernel_event *event)
{
    const struct observed_sync *sync = event->sync;
    bool had_choice = contracts_had_choice(contracts, event->thread);
    struct finding *finding =
        contracts_broken(contracts, event->function, 1, event->thread, had_choice);
    if (finding) {
        char *name = observation_sync_name(contracts->findings->observation, sync);
        finding->message = string_format(
            "%s returned to %s with no signal of %s to account for it; there had been %" PRIu64,
            event->function->symbol->name, finding->context, name, sync->signals);
        finding->cause =
            had_choice ? "No more waits return than the first value and the signals allow. A wait "
                         "that blocks must give up the CPU, the scheduler must pass over blocked "
                         "threads, and a signal must wake only one."
                       : "No thread was ready, so the scheduler chose one that was blocked; add a "
                         "thread that never sleeps or waits.";
        free(name);
    }
}

static void on_acquired(void *context, const struct kernel_event *event)
{
    struct contracts *contracts = context;
    const struct observation *observation = contracts->findings->observation;
    struct semaphore_record *record = contracts_semaphore(contracts, event->sync);
    unsigned index = observation_thread_index(observation, event->thread);
    if (contracts->channel_calls[index] && !contracts->is_past_wait[index]) {
        contracts->is_past_wait[index] = true;
        contracts->receivers_past_wait++;
    }
    /* A wait may return just ahead of the switch that blocks it. */
    if (event->sync->kind != SYNC_SEMAPHORE || record->is_lost || !event->function ||
        observation_switch_is_due(observation)) {
        return;
    }
    /* In some kernels a binary semaphore is free at 0. */
    if (event->function->call.is_binary && !record->was_binary) {
        record->was_binary = true;
        record->units += record->units == 0;
    }
    if (--record->units < 0) {
        record->is_lost = true;
        report_free_pass(contracts, event);
    }
}

static void on_released(void *context, const struct kernel_event *event)
{
    struct contracts *contracts = context;
    contracts_semaphore(contracts, event->sync)->units++;
    contracts_note_signal(contracts, event);
    contracts_time_signal(contracts, event);
    if (event->thread || !contracts->edge_init ||
        event->sync->address != contracts->edge_semaphore || ++contracts->edge_signals != 2) {
        return;
    }
    struct finding *finding = contracts_broken(contracts, contracts->edge_init, 2, NULL, true);
    if (finding) {
        char *name = observation_sync_name(contracts->findings->observation, event->sync);
        finding->pc = finding->depth > 0 ? finding->stack[finding->depth > 1] : finding->pc;
        finding->message = string_format("%s was signalled twice with no restart in between", name);
        finding->cause = "One press, which may bounce, gives one signal until the restart; the "
                         "handler must disarm the pin's interrupt.";
        free(name);
    }
}

static void check_edge_priority(struct contracts *contracts, const struct kernel_event *event)
{
    const struct board *board = contracts->findings->subject->cpu->board;
    int asked = (uint8_t)event->args[1];
    for (unsigned i = HW_IRQ0; i < HW_EXCEPTION_COUNT; i++) {
        bool is_new = board_exception_enabled(board, i) && !contracts->was_enabled[i];
        contracts->was_enabled[i] = board_exception_enabled(board, i);
        if (event->kind == KERNEL_CALL || !is_new || asked > LOWEST_PRIORITY ||
            board_exception_priority(board, i) == asked) {
            continue;
        }
        struct finding *finding = contracts_broken(contracts, event->function, 1, NULL, false);
        if (finding) {
            finding->message =
                string_format("%s was asked for priority %d, and gave %s priority %d",
                              event->function->symbol->name, asked, board_exception_name(i),
                              board_exception_priority(board, i));
            finding->cause = "The interrupt has the priority that was asked, in the top three bits "
                             "of its own byte of an NVIC_PRI register.";
        }
    }
}

static struct mailbox_record *mailbox_of(struct contracts *contracts,
                                         const struct kernel_event *event)
{
    if (event->channel->kind != CHANNEL_MAILBOX ||
        (event->function && !event->function->is_kernel && event->function->is_guessed)) {
        return NULL;
    }
    for (struct mailbox_record *record = contracts->mailboxes;
         record < contracts->mailboxes + MAX_MAILBOXES; record++) {
        if (!record->channel || record->channel == event->channel) {
            record->channel = event->channel;
            return record;
        }
    }
    observation_unchecked(contracts->findings->observation,
                          "The items of mailboxes beyond the first %u were not checked.",
                          MAX_MAILBOXES);
    return NULL;
}

/* A full mailbox may keep its first item or its last, so the backlog keeps both ends. */
static void on_sent(void *context, const struct kernel_event *event)
{
    struct contracts *contracts = context;
    struct mailbox_record *record = mailbox_of(contracts, event);
    if (record) {
        record->has_overflowed |= record->count == MAILBOX_BACKLOG;
        record->count += record->count < MAILBOX_BACKLOG;
        record->sent[record->count - 1].item = event->value;
        record->sent[record->count - 1].met_a_receiver = contracts->receivers_past_wait > 0;
    }
}

static void report_repeat(struct contracts *contracts, const struct mailbox_record *record,
                          const struct kernel_event *event)
{
    bool is_repeat = record->has_given && record->last.item == event->value;
    bool is_textbook_race = is_repeat && record->last.met_a_receiver;
    struct finding *finding =
        contracts_broken(contracts, event->function, 1, event->thread, !is_textbook_race);
    if (finding) {
        finding->message =
            string_format("%s gave the item %" PRIu32 "%s", event->function->symbol->name,
                          event->value, is_repeat ? " twice" : ", which was never sent");
        finding->cause = is_textbook_race
                             ? "A send came between the receiver's wait and its read, which the "
                               "textbook's mailbox allows; do both with interrupts masked."
                             : "Each item is received once at most; a send that overwrites an "
                               "unread item must not signal again.";
    }
}

static void on_received(void *context, const struct kernel_event *event)
{
    struct mailbox_record *record = mailbox_of(context, event);
    unsigned index = 0;
    while (record && index < record->count && record->sent[index].item != event->value) {
        index++;
    }
    if (record && index < record->count) {
        record->last = record->sent[index++];
        record->has_given = true;
        record->count -= index;
        memmove(record->sent, record->sent + index, record->count * sizeof *record->sent);
        record->has_overflowed &= record->count > 0;
    } else if (record && !record->has_overflowed) {
        report_repeat(context, record, event);
    }
}

static void on_blocked(void *context, const struct kernel_event *event)
{
    struct contracts *contracts = context;
    const struct kernel_function *function = contracts->channel_calls[observation_thread_index(
        contracts->findings->observation, event->thread)];
    struct finding *finding = function && function->call.never_waits
                                  ? contracts_broken(contracts, function, 1, event->thread, false)
                                  : NULL;
    if (finding) {
        finding->message =
            string_format("%s made %s wait", function->symbol->name, finding->context);
        finding->cause = "A send never waits, since event threads call it; it overwrites an unread "
                         "item, and counts the loss.";
    }
}

/* The first put finds room, so what it returns is this kernel's word for success. */
static void check_status(struct contracts *contracts, const struct kernel_event *event)
{
    const struct kernel_function *function = event->function;
    bool is_wrong = !contracts->has_put && function->call.has_success &&
                    function->form.has_status && !function->is_guessed &&
                    (int)event->value != function->call.success;
    struct finding *finding =
        is_wrong ? contracts_broken(contracts, function, 2, event->thread, false) : NULL;
    contracts->has_put |= function->call.has_success;
    if (finding) {
        finding->message =
            string_format("%s returned %d for its first item, where success is %d",
                          function->symbol->name, (int)event->value, function->call.success);
        finding->cause =
            "Callers tell a full FIFO by this result, so they will count every item as lost.";
    }
}

static void follow_channel_call(struct contracts *contracts, const struct kernel_event *event)
{
    if (event->thread) {
        unsigned index = observation_thread_index(contracts->findings->observation, event->thread);
        contracts->channel_calls[index] = event->kind == KERNEL_CALL ? event->function : NULL;
        contracts->receivers_past_wait -= contracts->is_past_wait[index];
        contracts->is_past_wait[index] = false;
    }
    if (event->kind == KERNEL_RETURN && event->function->call.role == ROLE_PUT) {
        check_status(contracts, event);
    }
}

/* Before the launch, no wait or signal can come between the call and its return. */
static void check_first_value(struct contracts *contracts, const struct kernel_event *event)
{
    const struct observation *observation = contracts->findings->observation;
    const struct kernel_function *function = event->function;
    uint32_t address = event->args[0] + function->value_offset;
    int32_t value = observation_semaphore_value(observation, address);
    for (unsigned i = 0; i < observation->run.sync_count; i++) {
        /* Its value lies elsewhere, or is kept in another code. */
        contracts->semaphores[i].is_lost |= observation->syncs[i].address == address &&
                                            function->object_size > sizeof value &&
                                            value != (int32_t)event->args[1];
    }
    bool is_wrong = function->call.stores_value && value != (int32_t)event->args[1] &&
                    function->object_size == sizeof value && !observation->run.launched &&
                    observation->run.handlers_served == 0;
    struct finding *finding =
        is_wrong ? contracts_broken(contracts, function, 2, NULL, true) : NULL;
    if (finding) {
        char *name = subject_name(&observation->subject, address, sizeof value);
        finding->message = string_format("%s was to give %s the value %d, and left it at %d",
                                         function->symbol->name, name, (int)event->args[1], value);
        finding->cause = "A semaphore starts with the value that it is given; store it through the "
                         "pointer.";
        free(name);
    }
}

void contracts_data_call(struct contracts *contracts, const struct kernel_event *event)
{
    enum call_role role = event->function->call.role;
    if (role == ROLE_PUT || role == ROLE_GET) {
        follow_channel_call(contracts, event);
    } else if (role == ROLE_INIT_SEMAPHORE && event->kind == KERNEL_RETURN) {
        check_first_value(contracts, event);
    } else if ((role == ROLE_SIGNAL || role == ROLE_UNLOCK) && event->kind == KERNEL_RETURN) {
        contracts_note_signal_end(contracts, event);
    } else if (role == ROLE_SIGNAL_ON_EDGE) {
        contracts->edge_init = event->function;
        contracts->edge_semaphore = event->args[0] + event->function->value_offset;
        contracts->edge_signals = 0;
        check_edge_priority(contracts, event);
    } else if (role == ROLE_RESTART_EDGE && event->kind == KERNEL_CALL) {
        contracts->edge_signals = 0;
    }
}

void contracts_listen_to_data(struct contracts *contracts)
{
    struct observation *observation = contracts->findings->observation;
    observation_listen(observation, KERNEL_SYNC_ADDED, on_added, contracts);
    observation_listen(observation, KERNEL_WRITTEN, on_written, contracts);
    observation_listen(observation, KERNEL_ACQUIRED, on_acquired, contracts);
    observation_listen(observation, KERNEL_RELEASED, on_released, contracts);
    observation_listen(observation, KERNEL_BLOCKED, on_blocked, contracts);
    observation_listen(observation, KERNEL_PUT_BEGAN, on_sent, contracts);
    observation_listen(observation, KERNEL_GOT, on_received, contracts);
}

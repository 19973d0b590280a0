/* Who could end a thread's wait: those that have signalled its semaphore in this run, and those
 * whose code leads to a call that would. */
#include <stdlib.h>
#include <string.h>

#include "sim/analysis/findings/internal.h"
#include "sim/analysis/findings/mentions.h"

struct signaller_search {
    struct findings *findings;
    const struct observed_thread *waiter;
    struct signallers found;
    bool is_in_channel;
    struct string_list visited; /* functions */
};

static bool has_any(const char *name, const char *const *stems)
{
    while (*stems && !strcasestr(name, *stems)) {
        stems++;
    }
    return *stems != NULL;
}

static bool is_named(const struct subject *subject, uint32_t address, const char *name)
{
    const struct symbol *symbol = symbols_at(subject->symbols, address);
    size_t length = symbol ? strcspn(symbol->name, ".") : 0;
    return symbol && strncmp(symbol->name, name, length) == 0 && name[length] == '\0';
}

/* Goes from a function that signals up through its callers. A function whose address is taken for
 * anything but a thread may be run by a handler. */
static void credit(struct signaller_search *search, const char *function)
{
    const struct observation *observation = search->findings->observation;
    const struct mentions *mentions = search->findings->mentions;
    if (string_list_has(&search->visited, function)) {
        return;
    }
    string_list_add(&search->visited, function);
    bool is_thread = false;
    for (unsigned i = 1; i < observation->run.thread_count; i++) {
        if (is_named(&observation->subject, observation->threads[i].entry, function)) {
            search->found.threads[i] = is_thread = true;
        }
    }
    for (unsigned i = 0; i < observation->run.task_count; i++) {
        search->found.handlers |=
            is_named(&observation->subject, observation->tasks[i].function, function);
    }
    search->found.handlers |= strstr(function, "Handler") != NULL && !is_thread;
    for (size_t i = 0; i < mentions->all.count; i++) {
        const struct mention *mention = &mentions->all.items[i];
        if (strcmp(mention->name, function) != 0) {
            continue;
        }
        if (mention->is_call && mention->function) {
            credit(search, mention->function);
        } else if (!is_thread) {
            search->found.is_complete = false;
        }
    }
}

static bool is_waiting_in(const struct signaller_search *search, const char *function)
{
    uint32_t pcs[FINDING_MAX_FRAMES];
    size_t depth = findings_backtrace(search->findings, search->waiter, pcs);
    while (depth > 0 && !is_named(search->findings->subject, pcs[depth - 1], function)) {
        depth--;
    }
    return depth > 0;
}

/* Whatever else gets the address may keep it, and signal through it at any time. */
static void follow(struct signaller_search *search, const struct mention *mention)
{
    static const char *const takers[] = {"OS_Wait", "bWait", "Binary_Wait", "InitSemaphore", NULL};
    static const char *const givers[] = {"OS_Signal", "bSignal", "Binary_Signal", "Rendezvous",
                                         NULL};
    static const char *const passers[] = {"Fifo_", "Mailbox_", NULL};
    const char *callee = mention->taken_by;
    if (has_any(callee, takers) || (strstr(callee, "Rendezvous") && !mention->is_first_argument)) {
        return;
    }
    if (!mention->function || !has_any(callee, search->is_in_channel ? passers : givers)) {
        search->found.is_complete = false;
    } else if (!search->is_in_channel || !is_waiting_in(search, callee)) {
        credit(search, mention->function);
    }
}

static bool is_channel(const struct observation *observation, const struct symbol *variable)
{
    for (unsigned i = 0; i < observation->run.channel_count; i++) {
        if (observation->channels[i].address == variable->address) {
            return true;
        }
    }
    return false;
}

static void search_source(struct signaller_search *search, const struct symbol *variable)
{
    const struct mentions *mentions = search->findings->mentions;
    size_t length = strcspn(variable->name, ".");
    bool is_mentioned = false;
    search->is_in_channel = is_channel(search->findings->observation, variable);
    search->found.is_complete = mentions->is_complete;
    for (size_t i = 0; i < mentions->all.count; i++) {
        const struct mention *mention = &mentions->all.items[i];
        if (mention->taken_by && strncmp(mention->name, variable->name, length) == 0 &&
            mention->name[length] == '\0') {
            is_mentioned = true;
            follow(search, mention);
        }
    }
    search->found.is_complete &= is_mentioned;
    string_list_free(&search->visited);
}

struct signallers signallers_of(struct findings *findings, const struct observed_thread *waiter)
{
    const struct observed_sync *sync = waiter->wait.sync;
    const struct symbol *variable = symbols_at(findings->subject->symbols, sync->address);
    struct signaller_search search = {findings, waiter, .found.handlers = sync->given_by_handler};
    findings->mentions = findings->mentions ? findings->mentions : mentions_read(findings->subject);
    if (variable) {
        search_source(&search, variable);
    }
    /* The source does not say which of an array's semaphores a call means. */
    bool is_meant = variable && (variable->size <= sync->size || search.is_in_channel);
    for (unsigned i = 1; i < findings->observation->run.thread_count; i++) {
        search.found.has_any |= sync->given_by[i] || (search.found.threads[i] && is_meant);
        search.found.threads[i] |= sync->given_by[i];
    }
    return search.found;
}

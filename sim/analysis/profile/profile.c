#include "sim/analysis/profile/profile.h"

#include <stdlib.h>

#include "sim/output/trace/trace.h"

#define MAX_STACKS 100000U
#define MAX_DEPTH  4096U /* more than SRAM has room for, so only tail calls in a ring get there */

enum { OUTSIDE, ENTRY_AND_EXIT, ASLEEP, DEEPER, FIRST_FUNCTION };

struct node {
    struct profile_stack stack;
    struct node *callees, *next; /* the callee that was last used comes first */
    struct context *context;
    bool is_recursive;
};

struct profiled_call {
    struct node *node;
    uint64_t since; /* by the context's clock */
};

struct context {
    uint64_t clock;
    struct node *root; /* takes the cycles outside every call */
    ARRAY(struct profiled_call) calls;
    struct node *deeper; /* holds the stacks beyond the limit */
    uint32_t thread_id;
    char *name;
    struct trace_lane *lane;
};

struct profiled_function {
    char *name;
    uint32_t string; /* in the trace, or 0 */
};

struct profile {
    struct observation *observation;
    struct trace *trace;
    uint64_t cycle; /* up to which all is booked */
    struct context *running, *thread;
    ARRAY(struct context *) handlers; /* the active ones, innermost last */
    ARRAY(struct node *) nodes;
    ARRAY(struct profiled_function) functions;
    struct context contexts[MAX_THREADS + HW_EXCEPTION_COUNT];
};

static struct node *add_node(struct profile *profile, struct context *context, struct node *caller,
                             unsigned function)
{
    struct node *node = memory_zeroed(1, sizeof *node);
    *node = (struct node){.stack.function = function, .context = context};
    if (caller) {
        node->stack.caller = caller == context->root ? NULL : &caller->stack;
        node->next = caller->callees;
        caller->callees = node;
    }
    for (const struct profile_stack *at = node->stack.caller; at; at = at->caller) {
        node->is_recursive |= at->function == function;
    }
    *ARRAY_PUSH(&profile->nodes) = node;
    return node;
}

static struct node *find_callee(struct node *caller, unsigned function)
{
    for (struct node **link = &caller->callees; *link; link = &(*link)->next) {
        struct node *node = *link;
        if (node->stack.function == function) {
            *link = node->next;
            node->next = caller->callees;
            return caller->callees = node;
        }
    }
    return NULL;
}

static struct node *innermost(const struct context *context)
{
    size_t depth = context->calls.count;
    return depth > 0 ? context->calls.items[depth - 1].node : context->root;
}

static struct node *callee_of(struct profile *profile, struct context *context, unsigned function)
{
    struct node *caller = innermost(context);
    struct node *node = find_callee(caller, function);
    if (!node && profile->nodes.count >= MAX_STACKS) {
        if (!context->deeper) {
            context->deeper = add_node(profile, context, context->root, DEEPER);
        }
        caller = context->deeper;
        node = find_callee(caller, function);
    }
    return node ? node : add_node(profile, context, caller, function);
}

static void book(struct profile *profile, uint64_t cycle)
{
    if (cycle > profile->cycle) {
        innermost(profile->running)->stack.figures.self += cycle - profile->cycle;
        profile->running->clock += cycle - profile->cycle;
        profile->cycle = cycle;
    }
}

static void record(struct profile *profile, struct context *context, const struct node *callee)
{
    const struct board *board = profile->observation->subject.cpu->board;
    struct profiled_function *function =
        callee ? &profile->functions.items[callee->stack.function] : NULL;
    if (function && !function->string) {
        function->string = trace_intern(profile->trace, function->name);
    }
    context->lane =
        context->lane ? context->lane : trace_add_lane(profile->trace, TRACE_CALLS, "", NULL);
    uint64_t ahead = profile->cycle > board->cycle ? profile->cycle - board->cycle : 0;
    trace_record(context->lane, board_time(board) + ahead * board->ticks_per_cycle,
                 function ? function->string : 0);
}

/* Beyond the limit, a node no longer stands for one stack. */
static bool is_inside_itself(const struct context *context, const struct node *node)
{
    for (size_t i = 0; context->deeper && i < context->calls.count; i++) {
        if (context->calls.items[i].node->stack.function == node->stack.function) {
            return true;
        }
    }
    return node->is_recursive;
}

static void leave_to(struct profile *profile, struct context *context, size_t depth)
{
    while (context->calls.count > depth) {
        const struct profiled_call *call = &context->calls.items[--context->calls.count];
        struct profile_figures *figures = &call->node->stack.figures;
        uint64_t length = context->clock - call->since;
        figures->total += is_inside_itself(context, call->node) ? 0 : length;
        figures->worst = length > figures->worst ? length : figures->worst;
        if (profile->trace) {
            record(profile, context, NULL);
        }
    }
}

static void enter(struct profile *profile, unsigned function)
{
    struct context *context = profile->running;
    if (context->calls.count == MAX_DEPTH) {
        leave_to(profile, context, MAX_DEPTH - 1);
    }
    struct node *node = callee_of(profile, context, function);
    node->stack.figures.calls++;
    *ARRAY_PUSH(&context->calls) = (struct profiled_call){node, context->clock};
    if (profile->trace) {
        record(profile, context, node);
    }
}

static void leave(struct profile *profile, struct context *context, unsigned function)
{
    for (size_t depth = context->calls.count; depth > 0; depth--) {
        if (context->calls.items[depth - 1].node->stack.function == function) {
            leave_to(profile, context, depth - 1);
            return;
        }
    }
}

static void on_call(void *context, const struct hw_event *event)
{
    if (event->id >= FIRST_PROFILE_PROBE) {
        book(context, event->cycle);
        enter(context, event->id - FIRST_PROFILE_PROBE);
    }
}

static void on_return(void *context, const struct hw_event *event)
{
    struct profile *profile = context;
    if (event->id >= FIRST_PROFILE_PROBE) {
        book(profile, event->cycle + event->address);
        leave(profile, profile->running, event->id - FIRST_PROFILE_PROBE);
    }
}

static void on_sleep(void *context, const struct hw_event *event)
{
    struct profile *profile = context;
    book(profile, event->cycle);
    if (event->value) {
        enter(profile, ASLEEP);
    } else {
        leave(profile, profile->running, ASLEEP);
    }
}

static struct context *open_context(struct profile *profile, unsigned index)
{
    struct context *context = &profile->contexts[index];
    if (!context->root) {
        context->root =
            add_node(profile, context, NULL, index < MAX_THREADS ? OUTSIDE : ENTRY_AND_EXIT);
    }
    return context;
}

static void resume(struct profile *profile)
{
    size_t nesting = profile->handlers.count;
    profile->running = nesting > 0 ? profile->handlers.items[nesting - 1] : profile->thread;
}

static void close_root(struct context *context)
{
    struct profile_figures *figures = &context->root->stack.figures;
    uint64_t length = figures->self - figures->total;
    figures->worst = length > figures->worst ? length : figures->worst;
    figures->total = figures->self;
}

static void on_enter(void *context, const struct hw_event *event)
{
    struct profile *profile = context;
    book(profile, event->cycle);
    struct context *handler = open_context(profile, MAX_THREADS + event->id);
    handler->root->stack.figures.calls++;
    *ARRAY_PUSH(&profile->handlers) = handler;
    resume(profile);
}

static void on_leave(void *context, const struct hw_event *event)
{
    struct profile *profile = context;
    book(profile, event->cycle);
    if (profile->handlers.count > 0) {
        leave_to(profile, profile->running, 0);
        close_root(profile->running);
        profile->handlers.count--;
        resume(profile);
    }
}

/* A thread that has ended leaves its calls open, and the next in its place must not inherit them.
 */
static void on_switch(void *context, const struct kernel_event *event)
{
    struct profile *profile = context;
    book(profile, profile->observation->subject.cpu->board->cycle);
    profile->thread =
        open_context(profile, observation_thread_index(profile->observation, event->thread));
    if (profile->thread->thread_id != event->thread->id) {
        profile->thread->thread_id = event->thread->id;
        leave_to(profile, profile->thread, 0);
    }
    resume(profile);
}

static void probe_functions(struct profile *profile)
{
    static const char *const others[FIRST_FUNCTION] = {
        "(outside any function)", "(exception entry and exit)", "(asleep)", "(too many stacks)"};
    const struct subject *subject = &profile->observation->subject;
    for (size_t i = 0; i < FIRST_FUNCTION; i++) {
        ARRAY_PUSH(&profile->functions)->name = string_copy(others[i]);
    }
    size_t count;
    const struct symbol *all = symbols_all(subject->symbols, &count);
    for (size_t i = 0; i < count; i++) {
        if (all[i].is_function && symbols_at(subject->symbols, all[i].address) == &all[i]) {
            subject->cpu->probe(subject->cpu, all[i].address,
                                FIRST_PROFILE_PROBE + (uint32_t)profile->functions.count);
            ARRAY_PUSH(&profile->functions)->name = subject_name(subject, all[i].address, 0);
        }
    }
}

struct profile *profile_create(struct observation *observation, struct trace *trace)
{
    struct profile *profile = memory_zeroed(1, sizeof *profile);
    struct board *board = observation->subject.cpu->board;
    profile->observation = observation;
    profile->trace = trace;
    profile->running = profile->thread = open_context(profile, 0);
    probe_functions(profile);
    board_listen(board, HW_CALL, on_call, profile);
    board_listen(board, HW_RETURN, on_return, profile);
    board_listen(board, HW_SLEEP, on_sleep, profile);
    board_listen(board, HW_ENTER, on_enter, profile);
    board_listen(board, HW_LEAVE, on_leave, profile);
    observation_listen(observation, KERNEL_SWITCH, on_switch, profile);
    return profile;
}

void profile_finish(struct profile *profile)
{
    const struct observation *observation = profile->observation;
    book(profile, observation->run.end_cycle);
    for (unsigned i = 0; i < COUNT_OF(profile->contexts); i++) {
        struct context *context = &profile->contexts[i];
        if (context->root) {
            leave_to(profile, context, 0);
            close_root(context);
            context->name = i < MAX_THREADS
                                ? observation_thread_name(observation, &observation->threads[i])
                                : string_copy(board_exception_name(i - MAX_THREADS));
        }
        if (context->lane) {
            char *name = string_format("%s: calls", context->name);
            trace_rename_lane(context->lane, name);
            free(name);
        }
    }
    for (size_t i = 0; i < profile->nodes.count; i++) {
        profile->nodes.items[i]->stack.context = profile->nodes.items[i]->context->name;
    }
}

void profile_destroy(struct profile *profile)
{
    if (!profile) {
        return;
    }
    for (size_t i = 0; i < COUNT_OF(profile->contexts); i++) {
        free(profile->contexts[i].calls.items);
        free(profile->contexts[i].name);
    }
    for (size_t i = 0; i < profile->nodes.count; i++) {
        free(profile->nodes.items[i]);
    }
    for (size_t i = 0; i < profile->functions.count; i++) {
        free(profile->functions.items[i].name);
    }
    free(profile->handlers.items);
    free(profile->nodes.items);
    free(profile->functions.items);
    free(profile);
}

size_t profile_stack_count(const struct profile *profile)
{
    return profile->nodes.count;
}

const struct profile_stack *profile_stack(const struct profile *profile, size_t index)
{
    return &profile->nodes.items[index]->stack;
}

unsigned profile_function_count(const struct profile *profile)
{
    return (unsigned)profile->functions.count;
}

const char *profile_function_name(const struct profile *profile, unsigned function)
{
    return profile->functions.items[function].name;
}

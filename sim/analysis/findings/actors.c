/* Who could change a word: the threads and handlers whose ARM code leads to a store to it, or to a
 * signal of it.
 *
 * The native engine runs a host build of the same sources. A function or variable there is matched
 * with the image's by its name and file. */
#include <stdlib.h>
#include <string.h>

#include "sim/analysis/findings/actors.h"

struct known_changers {
    uint32_t address;
    enum { BY_STORE, BY_SIGNAL, BY_EITHER } way;
    struct changers changers; /* with their callers */
};

struct image_view {
    struct code *code;
    ARRAY(struct known_changers) known; /* kept from run to run, as the search has thousands */
    uint32_t never_endless[127];        /* likewise: places that need no look at memory to tell */
    bool has_read;
};

const struct code *actors_code(struct findings *findings)
{
    if (!findings->image) {
        const char *path = findings->subject->image_path;
        findings->image = memory_zeroed(1, sizeof *findings->image);
        findings->image->code = path ? code_open(path) : NULL;
    }
    return findings->image->code;
}

void actors_forget(struct findings *findings)
{
    struct image_view *image = findings->image;
    if (image) {
        for (size_t i = 0; i < image->known.count; i++) {
            changers_free(&image->known.items[i].changers);
        }
        free(image->known.items);
        code_close(image->code);
        free(image);
    }
}

static bool runs_image(const struct findings *findings)
{
    return strcmp(findings->subject->engine, "native") != 0;
}

/* gcc numbers a function's statics, as in "count.2", and need not do so alike in both builds. */
static const struct symbol *counterpart(const struct symbols *symbols, const struct symbol *wanted)
{
    size_t count;
    const struct symbol *all = symbols_all(symbols, &count);
    const struct symbol *found = NULL;
    size_t length = wanted ? strcspn(wanted->name, ".") : 0;
    for (const struct symbol *symbol = all; wanted && symbol < all + count; symbol++) {
        if (symbol->is_function == wanted->is_function && strcspn(symbol->name, ".") == length &&
            strncmp(symbol->name, wanted->name, length) == 0 && !symbol->file == !wanted->file &&
            (!symbol->file || strcmp(symbol->file, wanted->file) == 0)) {
            if (found) {
                return NULL;
            }
            found = symbol;
        }
    }
    return found;
}

const struct symbol *actors_in_image(struct findings *findings, uint32_t address)
{
    const struct code *code = actors_code(findings);
    if (!code) {
        return NULL;
    }
    return runs_image(findings)
               ? symbols_at(code_symbols(code), address)
               : counterpart(code_symbols(code), symbols_at(findings->subject->symbols, address));
}

uint32_t actors_in_program(struct findings *findings, uint32_t image_address)
{
    if (runs_image(findings)) {
        return image_address;
    }
    struct symbols *image = code_symbols(actors_code(findings));
    const struct symbol *there = symbols_at(image, image_address);
    const struct symbol *here = counterpart(findings->subject->symbols, there);
    struct source_position wanted;
    if (!here || !here->is_function) {
        return here && here->size == there->size ? here->address + (image_address - there->address)
                                                 : 0;
    }
    bool has_line = symbols_position(image, image_address, &wanted);
    for (uint32_t at = here->address; has_line && at < here->address + here->size; at++) {
        struct source_position position;
        if (symbols_position(findings->subject->symbols, at, &position) &&
            position.line == wanted.line) {
            return at;
        }
    }
    return here->address;
}

static enum callee_effect effect_on_semaphore(void *context, const struct symbol *callee)
{
    const struct kernel *kernel = context;
    for (size_t i = 0; i < kernel->functions.count; i++) {
        const struct kernel_function *function = &kernel->functions.items[i];
        enum call_role role = function->call.role;
        if (strcmp(function->symbol->name, callee->name) != 0) {
            continue;
        }
        if (role == ROLE_SIGNAL || role == ROLE_UNLOCK) {
            return CALLEE_CHANGES;
        }
        if (role == ROLE_WAIT || role == ROLE_LOCK || role == ROLE_INIT_SEMAPHORE) {
            return CALLEE_LEAVES;
        }
    }
    return CALLEE_UNKNOWN;
}

/* Null if the word is no part of a variable that the image has. */
static const struct changers *changers_of(struct findings *findings, uint32_t address,
                                          const struct observed_thread *waiter)
{
    const struct observed_sync *sync = waiter ? waiter->wait.sync : NULL;
    /* An assignment ends a wait that spins, but wakes no thread that is blocked. */
    unsigned way = sync ? BY_SIGNAL + waiter->is_spinning : BY_STORE;
    const struct symbol *here = symbols_at(findings->subject->symbols, address);
    const struct symbol *there = actors_in_image(findings, address);
    if (!here || !there || here->is_function || here->size != there->size ||
        (sync && sync->first_user)) {
        return NULL;
    }
    struct image_view *image = findings->image;
    for (size_t i = 0; i < image->known.count; i++) {
        if (image->known.items[i].address == address && image->known.items[i].way == way) {
            return &image->known.items[i].changers;
        }
    }
    /* A call takes the semaphore's start, and its value may lie further on. */
    uint32_t before = sync ? sync->value_offset : 0;
    struct change_query query = {there->address,
                                 there->size,
                                 .target = there->address + (address - here->address) - before,
                                 .target_size = before + (sync ? 4 : 1),
                                 .effect_of = sync ? effect_on_semaphore : NULL,
                                 .context = &findings->observation->kernel,
                                 .ignores_assignments = way == BY_SIGNAL};
    struct known_changers *known = ARRAY_PUSH(&image->known);
    *known = (struct known_changers){address, way, code_find_changers(image->code, &query)};
    code_add_callers(image->code, &known->changers.certain);
    code_add_callers(image->code, &known->changers.possible);
    return &known->changers;
}

static bool is_function(const struct symbol *symbol, const struct symbol *other)
{
    return other && symbol->address == other->address;
}

static void credit_handlers(struct findings *findings, const struct symbol *function,
                            struct actors *actors)
{
    for (unsigned exception = HW_NMI; exception < HW_EXCEPTION_COUNT; exception++) {
        if (code_is_handler(findings->image->code, function, exception)) {
            actors->handlers = actors->exceptions[exception] = true;
        }
    }
}

/* A function whose address is taken for anything but a thread or a task may be run by anybody. */
static void credit(struct findings *findings, const struct changers *changers,
                   const struct symbol *function, struct actors *actors)
{
    const struct observation *observation = findings->observation;
    bool is_explained = !code_is_address_taken(findings->image->code, function);
    credit_handlers(findings, function, actors);
    for (unsigned i = 0; i < observation->run.thread_count; i++) {
        const struct observed_thread *thread = &observation->threads[i];
        if (i == 0 ? strcmp(function->name, "main") == 0
                   : is_function(function, actors_in_image(findings, thread->body)) ||
                         is_function(function, actors_in_image(findings, thread->entry))) {
            actors->threads[i] = is_explained = true;
            actors->has_any |= i > 0 && function_list_has(&changers->certain, function);
        }
    }
    for (unsigned i = 0; i < observation->run.task_count; i++) {
        const struct observed_task *task = &observation->tasks[i];
        if (is_function(function, actors_in_image(findings, task->function))) {
            actors->handlers = true;
            actors->exceptions[task->exception] = is_explained = task->exception != 0;
        }
    }
    actors->is_complete &= is_explained;
}

static struct actors actors_of(struct findings *findings, uint32_t address,
                               const struct observed_thread *waiter)
{
    const struct changers *changers = changers_of(findings, address, waiter);
    struct actors actors = {.is_complete = changers && !changers->has_escaped};
    for (size_t i = 0; changers && i < changers->possible.count; i++) {
        credit(findings, changers, changers->possible.items[i], &actors);
    }
    return actors;
}

struct actors actors_that_store(struct findings *findings, uint32_t address)
{
    return actors_of(findings, address, NULL);
}

struct actors actors_that_reach(struct findings *findings, struct changers *callers)
{
    code_add_callers(findings->image->code, &callers->certain);
    code_add_callers(findings->image->code, &callers->possible);
    struct actors actors = {.is_complete = !callers->has_escaped};
    for (size_t i = 0; i < callers->possible.count; i++) {
        credit(findings, callers, callers->possible.items[i], &actors);
    }
    changers_free(callers);
    return actors;
}

struct actors actors_that_load(struct findings *findings, uint32_t address)
{
    const struct symbol *variable = actors_in_image(findings, address);
    if (!variable) {
        return (struct actors){0};
    }
    struct change_query query = {variable->address, variable->size, address, .target_size = 4,
                                 .wants_readers = true};
    struct changers readers = code_find_changers(findings->image->code, &query);
    readers.certain.count = 0; /* those store to it */
    return actors_that_reach(findings, &readers);
}

struct actors actors_that_signal(struct findings *findings, const struct observed_thread *waiter)
{
    const struct observed_sync *sync = waiter->wait.sync;
    const struct observation *observation = findings->observation;
    struct actors actors = actors_of(findings, sync->address, waiter);
    actors.handlers |= sync->given_by_handler;
    actors.is_complete &= !actors.threads[0] || observation->threads->state == THREAD_ABSENT;
    for (unsigned i = 1; i < observation->run.thread_count; i++) {
        actors.has_any |= sync->given_by[i];
        actors.threads[i] |= sync->given_by[i];
    }
    return actors;
}

bool actors_only_idles(struct findings *findings, const struct observed_thread *thread)
{
    const struct observation *observation = findings->observation;
    for (unsigned i = 1; i < observation->run.thread_count; i++) {
        const struct observed_thread *other = &observation->threads[i];
        if (!other->is_idle && other->state != THREAD_ABSENT && thread_outranks(thread, other)) {
            return false;
        }
    }
    const struct symbol *function = actors_in_image(findings, thread->body);
    unsigned traits = function ? code_traits(findings->image->code, function) : CODE_UNKNOWN;
    return traits == 0 || (traits & CODE_SLEEPS);
}

bool actors_has_no_job(struct findings *findings, const struct observed_thread *thread)
{
    const struct symbol *function = actors_in_image(findings, thread->body);
    unsigned traits = function ? code_traits(findings->image->code, function) : CODE_UNKNOWN;
    return !(traits & (CODE_CALLS | CODE_UNKNOWN)) || (traits & CODE_SLEEPS);
}

bool actors_main_can_launch(struct findings *findings)
{
    const struct kernel *kernel = &findings->observation->kernel;
    const struct code *code = actors_code(findings);
    struct function_list callers = {0};
    for (size_t i = 0; i < kernel->functions.count; i++) {
        const struct kernel_function *function = &kernel->functions.items[i];
        const struct symbol *launch = function->call.role == ROLE_LAUNCH
                                          ? actors_in_image(findings, function->symbol->address)
                                          : NULL;
        if (launch) {
            *ARRAY_PUSH(&callers) = launch;
        }
    }
    if (!code) {
        return true;
    }
    code_add_callers(code, &callers);
    bool can = function_list_has(&callers, symbols_find(code_symbols(code), "main"));
    free(callers.items);
    return can;
}

bool actors_moves_vectors(struct findings *findings, uint32_t pc)
{
    static const struct change_query vtor = {0xE000ED08, 4, 0xE000ED08, .target_size = 4};
    const struct symbol *function = actors_in_image(findings, pc);
    if (!function) {
        return false;
    }
    struct changers changers = code_find_changers(findings->image->code, &vtor);
    bool moves = function_list_has(&changers.certain, function);
    changers_free(&changers);
    return moves;
}

static bool read_program(void *context, uint32_t image_address, unsigned size, uint32_t *value)
{
    struct findings *findings = context;
    struct cpu *cpu = findings->subject->cpu;
    findings->image->has_read = true;
    *value = 0;
    /* A register that the board lacks reads as 0 for ever. */
    if (findings_get(findings, KIND_UNMODELLED_REGISTER, image_address)) {
        return true;
    }
    uint32_t address = actors_in_program(findings, image_address);
    return address != 0 && cpu->peek(cpu, address, value, size);
}

/* The image's instructions that stand for `pc`, one after another from `after` 0 on; then 0. */
static uint32_t next_in_image(struct findings *findings, uint32_t pc, uint32_t after)
{
    const struct symbol *function = actors_in_image(findings, pc);
    struct source_position position;
    if (function && runs_image(findings)) {
        return after ? 0 : pc;
    }
    return function && symbols_position(findings->subject->symbols, pc, &position)
               ? code_next_of_position(findings->image->code, function, position, after)
               : 0;
}

bool actors_loop_for_ever(struct findings *findings, uint32_t pc, struct endless_loop *loop)
{
    (void)actors_code(findings);
    struct image_view *image = findings->image;
    uint32_t *known = &image->never_endless[pc % COUNT_OF(image->never_endless)];
    image->has_read = false;
    for (uint32_t at = 0; *known != pc && (at = next_in_image(findings, pc, at)) != 0;) {
        if (code_is_in_endless_loop(image->code, at, read_program, findings, loop)) {
            return true;
        }
    }
    *known = image->has_read ? *known : pc;
    return false;
}

uint32_t actors_stale_poll(struct findings *findings, uint32_t pc)
{
    for (uint32_t at = 0; (at = next_in_image(findings, pc, at)) != 0;) {
        uint32_t variable = code_stale_poll(findings->image->code, at);
        if (variable) {
            return actors_in_program(findings, variable);
        }
    }
    return 0;
}

bool actors_called_from_loop(struct findings *findings, const uint32_t *pcs, size_t depth)
{
    for (size_t i = 1; i < depth; i++) {
        for (uint32_t at = 0; (at = next_in_image(findings, pcs[i], at)) != 0;) {
            if (code_is_in_loop(findings->image->code, at)) {
                return true;
            }
        }
    }
    return false;
}

uint32_t actors_waiting_loop(struct findings *findings, const uint32_t *pcs, size_t depth)
{
    for (size_t i = 0; i < depth; i++) {
        for (uint32_t at = 0; (at = next_in_image(findings, pcs[i], at)) != 0;) {
            if (code_is_in_waiting_loop(findings->image->code, at)) {
                return pcs[i];
            }
        }
    }
    return 0;
}

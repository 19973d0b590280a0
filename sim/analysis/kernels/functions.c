/* Gives each function of a program its role: from the scenario, from the kernel's description, from
 * the board's calls, or else as a guess from its name. */
#include <ctype.h>
#include <string.h>

#include "sim/analysis/kernels/kernel.h"

/* The roles that a scenario can give, under the words that it uses for them. */
static const struct kernel_call described_roles[] = {
    {"other", .role = ROLE_OTHER},
    {"init", .role = ROLE_INIT},
    {"launch", .role = ROLE_LAUNCH},
    {"yield", .role = ROLE_YIELD},
    {"wait", .role = ROLE_WAIT},
    {"signal", .role = ROLE_SIGNAL},
    {"init_semaphore", .role = ROLE_INIT_SEMAPHORE},
    {"lock", .role = ROLE_LOCK},
    {"unlock", .role = ROLE_UNLOCK},
    {"sleep", .role = ROLE_SLEEP},
    {"kill", .role = ROLE_KILL},
    {"add_thread", .role = ROLE_ADD_THREAD},
    {"add_periodic", .role = ROLE_ADD_TASK, .unit = PERIOD_MS},
    {"put", .role = ROLE_PUT},
    {"get", .role = ROLE_GET},
    {"clear", .role = ROLE_INIT_CHANNEL},
    {"send", .role = ROLE_PUT, .is_mailbox = true},
    {"receive", .role = ROLE_GET, .is_mailbox = true},
};

const char *kernel_role_word(const struct kernel_call *call)
{
    for (size_t i = 0; i < COUNT_OF(described_roles); i++) {
        if (described_roles[i].role == call->role &&
            described_roles[i].is_mailbox == call->is_mailbox) {
            return described_roles[i].name;
        }
    }
    return NULL;
}

/* Students write OS_sleep or OS_MutexLock, so case and inner underscores do not count. */
static bool is_spelling_of(const char *name, const char *known)
{
    for (; tolower((unsigned char)*name) == tolower((unsigned char)*known); name++, known++) {
        if (*name == '\0') {
            return true;
        }
        name += name[1] == '_';
        known += known[1] == '_';
    }
    return false;
}

static const struct kernel_call *row_for(const struct kernel_call *table, const char *name,
                                         bool exactly)
{
    for (; table && table->name; table++) {
        if (exactly ? strcmp(name, table->name) == 0 : is_spelling_of(name, table->name)) {
            return table;
        }
    }
    return NULL;
}

static const struct scenario_call *given_call(const struct subject *subject, const char *name)
{
    const struct scenario_description *given = &subject->scenario->describe;
    for (size_t i = 0; i < given->calls.count; i++) {
        if (strcmp(given->calls.items[i].function.text, name) == 0) {
            return &given->calls.items[i];
        }
    }
    return NULL;
}

static void take_given(struct kernel_function *function, const struct scenario_call *given)
{
    for (size_t i = 0; i < COUNT_OF(described_roles); i++) {
        if (strcmp(described_roles[i].name, given->role) == 0) {
            function->call = described_roles[i];
        }
    }
    function->call.name = function->symbol->name;
    function->call.put = given->put ? given->put : function->symbol->name;
    /* A FIFO may well be the application's, but whatever else is described is the kernel's. */
    function->is_kernel |= function->call.role < ROLE_PUT;
}

static bool is_number(const struct type *type)
{
    return type && (type->kind == TYPE_SIGNED || type->kind == TYPE_UNSIGNED) &&
           type->size <= sizeof(int32_t);
}

/* A struct's value is its first number, unless that is an unsigned byte before a signed number. */
static bool is_likelier_value(const struct type *type, const struct type *earlier)
{
    return is_number(type) && (!earlier || (earlier->kind == TYPE_UNSIGNED && earlier->size == 1 &&
                                            type->kind == TYPE_SIGNED));
}

/* A wait with a second parameter may give up after a time, which the observer could not follow. */
static bool read_object(const struct type *type, struct kernel_function *function)
{
    enum call_role role = function->call.role;
    function->object_size = sizeof(int32_t);
    if (!type) {
        return true;
    }
    if (type->count == 0 || type->members[0].type->kind != TYPE_POINTER ||
        ((role == ROLE_WAIT || role == ROLE_LOCK) && type->count > 1)) {
        return false;
    }
    const struct type *object = type->members[0].type->element;
    function->object_size = object ? object->size : function->object_size;
    bool is_mutex = role == ROLE_LOCK || role == ROLE_UNLOCK;
    function->value_type = !is_mutex && is_number(object) ? object : NULL;
    for (uint32_t i = 0; !is_mutex && object && object->kind == TYPE_STRUCT && i < object->count;
         i++) {
        const struct type_member *member = &object->members[i];
        if (is_likelier_value(member->type, function->value_type)) {
            function->value_offset = member->offset;
            function->value_type = member->type;
        }
    }
    return true;
}

/* Do the function's parameters allow its role? */
static bool read_parameters(const struct subject *subject, struct kernel_function *function)
{
    switch (function->call.role) {
    case ROLE_WAIT:
    case ROLE_SIGNAL:
    case ROLE_INIT_SEMAPHORE:
    case ROLE_LOCK:
    case ROLE_UNLOCK:
    case ROLE_SIGNAL_EVERY:
    case ROLE_SIGNAL_ON_EDGE:
        return read_object(symbols_type(subject->symbols, function->symbol), function);
    case ROLE_PUT:
    case ROLE_GET:
    case ROLE_INIT_CHANNEL:
        return channel_form_read(subject, function);
    default:
        return true;
    }
}

/* False if the function is of no interest. */
static bool recognise(const struct kernel *kernel, const struct subject *subject,
                      struct kernel_function *function)
{
    const struct kernel_description *description = kernel->description;
    const char *name = function->symbol->name;
    bool has_prefix = description->prefix &&
                      strncasecmp(name, description->prefix, strlen(description->prefix)) == 0;
    bool is_library = has_prefix && subject_is_library(subject, function->symbol->address);
    const struct kernel_call *row = NULL;
    for (size_t i = 0; !row && i < DESCRIPTION_LIST_SIZE; i++) {
        row = row_for(description->calls[i], name, is_library || kernel->is_ours);
    }
    function->is_kernel = has_prefix || row;
    function->is_ours = is_library || (row && kernel->is_ours);
    function->is_guessed = row && description == &guessed_kernel && !is_library;
    row = row ? row : row_for(board_calls, name, true);
    if (row) {
        function->call = *row;
        if (read_parameters(subject, function)) {
            return true;
        }
    }
    if (!is_library && channel_form_guess(subject, function)) {
        return true;
    }
    function->call = (struct kernel_call){name, .role = ROLE_OTHER};
    return function->is_kernel && function->symbol->address != kernel->idle_entry;
}

static bool check_given_exist(const struct subject *subject, struct error *error)
{
    const struct scenario_description *given = &subject->scenario->describe;
    for (size_t i = 0; i < given->calls.count; i++) {
        const struct scenario_word *name = &given->calls.items[i].function;
        const struct symbol *symbol = symbols_find(subject->symbols, name->text);
        if (!symbol || !symbol->is_function) {
            return scenario_error(error, &name->place,
                                  "describe: the program has no function \"%s\"; one that is never "
                                  "called, or always inlined, is left out of it",
                                  name->text);
        }
    }
    return true;
}

bool kernel_find_functions(struct kernel *kernel, const struct subject *subject,
                           struct error *error)
{
    size_t count;
    const struct symbol *all = symbols_all(subject->symbols, &count);
    for (const struct symbol *symbol = all; symbol < all + count; symbol++) {
        if (!symbol->is_function || kernel_function_at(kernel, symbol->address)) {
            continue;
        }
        struct kernel_function function = {.symbol = symbol};
        bool has_role = recognise(kernel, subject, &function);
        const struct scenario_call *given = given_call(subject, symbol->name);
        if (given) {
            function = (struct kernel_function){.symbol = symbol, .is_kernel = function.is_kernel};
            take_given(&function, given);
            if (!read_parameters(subject, &function)) {
                return scenario_error(error, &given->function.place,
                                      "describe: the parameters of %s do not fit the role \"%s\"",
                                      symbol->name, given->role);
            }
        }
        /* The launch never returns, so the threads' time would all be the kernel's. */
        function.is_kernel &= function.call.role != ROLE_LAUNCH;
        if (has_role || given) {
            *ARRAY_PUSH(&kernel->functions) = function;
        }
        if (function.call.role == ROLE_WAIT && function.value_type &&
            (!kernel->value_type || function.value_type->size > kernel->value_type->size)) {
            kernel->value_type = function.value_type;
        }
    }
    return check_given_exist(subject, error);
}

const struct kernel_function *kernel_function_at(const struct kernel *kernel, uint32_t address)
{
    for (size_t i = kernel->functions.count; i-- > 0;) {
        const struct kernel_function *function = &kernel->functions.items[i];
        if (function->symbol->address <= address) {
            return function->symbol->address == address ? function : NULL;
        }
    }
    return NULL;
}

/* What a function does, as far as its name and its parameters tell. Time inside any OS_ function
 * belongs to the kernel. */
#include <ctype.h>
#include <string.h>

#include "sim/analysis/observer/internal.h"

#define MARK_PREFIX "TExaS_Task"

static const struct {
    const char *name;
    enum call_role role;
} known_functions[] = {
    {"OS_Wait", ROLE_WAIT},
    {"OS_bWait", ROLE_WAIT},
    {"OS_ThreeBinary_Wait", ROLE_WAIT},
    {"OS_Signal", ROLE_SIGNAL},
    {"OS_bSignal", ROLE_SIGNAL},
    {"OS_ThreeBinary_Signal", ROLE_SIGNAL},
    {"OS_InitSemaphore", ROLE_INIT_SEMAPHORE},
    {"OS_Mutex_Acquire", ROLE_LOCK},
    {"OS_Mutex_Lock", ROLE_LOCK},
    {"OS_Mutex_Unlock", ROLE_UNLOCK},
    {"OS_Mutex_Release", ROLE_UNLOCK},
    {"OS_WaitForNotify", ROLE_AWAIT},
    {"OS_Sleep", ROLE_SLEEP},
    {"OS_Delay", ROLE_SLEEP},
    {"OS_Kill", ROLE_KILL},
    {"OS_AddThread", ROLE_ADD_THREAD},
    {"OS_AddPeriodicEventThread", ROLE_ADD_TASK},
    {"OS_AddPeriodicEventThreads", ROLE_ADD_TWO_TASKS},
    {"BSP_PeriodicTask_Init", ROLE_ADD_TASK},
    {"BSP_PeriodicTask_InitB", ROLE_ADD_TASK},
    {"BSP_PeriodicTask_InitC", ROLE_ADD_TASK},
    {"OS_Panic", ROLE_PANIC},
    {"BSP_Halt", ROLE_PANIC},
    {"__assert_func", ROLE_ASSERT},
    {"abort", ROLE_ABORT},
    {"main", ROLE_MAIN},
    {"BSP_LCD_Init", ROLE_START_LCD},
};

/* Other kernels write OS_sleep or OS_MutexLock, so case and inner underscores do not count. */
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

static bool works_on_object(enum call_role role)
{
    return role == ROLE_WAIT || role == ROLE_SIGNAL || role == ROLE_INIT_SEMAPHORE ||
           role == ROLE_LOCK || role == ROLE_UNLOCK;
}

/* A semaphore that is a struct has its value in its first number. A wait with a second parameter
 * may give up after a time, which we could not follow. */
static bool read_object(const struct type *function, struct observer_probe *probe)
{
    probe->object_size = sizeof(int32_t);
    if (!function) {
        return true;
    }
    bool waits = probe->role == ROLE_WAIT || probe->role == ROLE_LOCK;
    if (function->count == 0 || function->members[0].type->kind != TYPE_POINTER ||
        (waits && function->count > 1)) {
        return false;
    }
    const struct type *object = function->members[0].type->element;
    probe->object_size = object ? object->size : probe->object_size;
    bool is_mutex = probe->role == ROLE_LOCK || probe->role == ROLE_UNLOCK;
    for (uint32_t i = 0; !is_mutex && object && object->kind == TYPE_STRUCT && i < object->count;
         i++) {
        const struct type_member *member = &object->members[i];
        if (member->type->kind == TYPE_SIGNED || member->type->kind == TYPE_UNSIGNED) {
            probe->value_offset = member->offset;
            break;
        }
    }
    return true;
}

static enum call_role role_of(const char *name, bool is_kernel)
{
    for (size_t i = 0; i < COUNT_OF(known_functions); i++) {
        const char *known = known_functions[i].name;
        if (is_kernel ? is_spelling_of(name, known) : strcmp(name, known) == 0) {
            return known_functions[i].role;
        }
    }
    return ROLE_PLAIN;
}

bool roles_recognise(struct observer *observer, const struct symbol *function,
                     struct observer_probe *probe)
{
    const char *name = function->name;
    size_t prefix = strlen(MARK_PREFIX);
    if (strncmp(name, MARK_PREFIX, prefix) == 0 && strlen(name) == prefix + 1) {
        probe->role = ROLE_MARK;
        probe->index = (unsigned)(name[prefix] - '0');
        return probe->index < MARK_COUNT;
    }
    probe->is_kernel = strncasecmp(name, "OS_", strlen("OS_")) == 0;
    probe->role = role_of(name, probe->is_kernel);
    if (works_on_object(probe->role) &&
        !read_object(symbols_type(observer->subject.symbols, function), probe)) {
        probe->role = ROLE_PLAIN;
    }
    if (probe->role != ROLE_PLAIN || channels_recognise(observer, function, probe)) {
        return true;
    }
    /* A kernel's idle thread, and whatever starts it, never return. */
    return probe->is_kernel && !strcasestr(name, "launch") && !strcasestr(name, "idle");
}

/* Chooses the description that fits a program, and looks up what it names. */
#include "sim/analysis/kernels/kernel.h"

#include <stdlib.h>
#include <string.h>

#define SRAM_START 0x20000000U

static const struct symbol *find(const struct subject *subject, const char *name)
{
    return name ? symbols_find(subject->symbols, name) : NULL;
}

static bool has_signature(const struct kernel_description *description,
                          const struct subject *subject)
{
    for (size_t i = 0; i < DESCRIPTION_LIST_SIZE && description->signature[i]; i++) {
        if (!find(subject, description->signature[i])) {
            return false;
        }
    }
    if (description->add_parameters == 0) {
        return true;
    }
    const struct type *add =
        symbols_type(subject->symbols, find(subject, description->signature[0]));
    return !add || add->count == description->add_parameters;
}

static const struct kernel_description *choose(const struct subject *subject)
{
    const char *like = subject->scenario->describe.like;
    for (const struct kernel_description *const *known = known_kernels; *known; known++) {
        if (like ? strcmp(like, (*known)->name) == 0 : has_signature(*known, subject)) {
            return *known;
        }
    }
    return &guessed_kernel;
}

static const struct type_member *member_named(const struct type *tcb, const char *const *names)
{
    for (size_t i = 0; i < DESCRIPTION_LIST_SIZE && names[i]; i++) {
        for (uint32_t j = 0; j < tcb->count; j++) {
            if (strcasecmp(tcb->members[j].name, names[i]) == 0) {
                return &tcb->members[j];
            }
        }
    }
    return NULL;
}

void kernel_set_running(struct kernel *kernel, const struct subject *subject,
                        const struct symbol *pointer)
{
    const struct type *type = symbols_type(subject->symbols, pointer);
    const struct type *tcb = type && type->kind == TYPE_POINTER ? type->element : NULL;
    kernel->running = pointer;
    if (!tcb || tcb->kind != TYPE_STRUCT || kernel->tcb) {
        return;
    }
    kernel->tcb = tcb;
    for (unsigned field = 0; field < TCB_FIELD_COUNT; field++) {
        kernel->fields[field] = member_named(tcb, kernel->description->fields[field]);
    }
}

static bool take_field(struct kernel *kernel, enum tcb_field field,
                       const struct scenario_word *word, struct error *error)
{
    if (!word->text) {
        return true;
    }
    if (!kernel->tcb) {
        return scenario_error(error, &word->place,
                              "describe: a member needs \"running\", a pointer to a struct that "
                              "the debug information has");
    }
    kernel->fields[field] = type_member(kernel->tcb, word->text);
    return kernel->fields[field] ||
           scenario_error(error, &word->place, "describe: what %s points to has no member \"%s\"",
                          kernel->running->name, word->text);
}

static bool read_tcb(struct kernel *kernel, const struct subject *subject, struct error *error)
{
    const struct scenario_description *given = &subject->scenario->describe;
    const char *name = given->running.text;
    const struct symbol *running = find(subject, name ? name : kernel->description->running);
    if (name && (!running || running->is_function)) {
        return scenario_error(error, &given->running.place,
                              "describe: the program has no variable \"%s\"", name);
    }
    if (running) {
        kernel_set_running(kernel, subject, running);
    }
    return take_field(kernel, TCB_BLOCKED, &given->blocked, error) &&
           take_field(kernel, TCB_SLEEP, &given->sleep, error) &&
           take_field(kernel, TCB_PRIORITY, &given->priority, error) &&
           take_field(kernel, TCB_NAME, &given->thread_name, error);
}

/* ticklab's TCB has a priority under every scheduler, so there the scheduler's file tells. */
static bool schedules_by_priority(const struct kernel *kernel, const struct subject *subject)
{
    const struct symbol *scheduler = find(subject, kernel->description->scheduler);
    struct source_position position;
    if (kernel->is_ours && scheduler &&
        symbols_position(subject->symbols, scheduler->address, &position)) {
        return strcmp(symbols_file_name(position.file), "scheduler_priority.c") == 0;
    }
    return kernel->fields[TCB_PRIORITY] || kernel->description->higher_is_urgent;
}

static void mark_kernel_timer(struct kernel *kernel, const struct subject *subject,
                              const char *starter, const char *timer)
{
    if (!find(subject, starter)) {
        return;
    }
    for (unsigned exception = HW_IRQ0; exception < HW_EXCEPTION_COUNT; exception++) {
        if (strcmp(board_exception_name(exception), timer) == 0) {
            kernel->is_kernel_timer[exception] = true;
        }
    }
}

static struct extent extent_of(const struct subject *subject, const char *name)
{
    const struct symbol *symbol = find(subject, name);
    return symbol ? (struct extent){symbol->address, symbol->size} : (struct extent){0};
}

/* Main's stack is the array that holds its top, or else all the RAM above the last variable. */
static uint32_t read_main_stack_bytes(const struct subject *subject)
{
    struct error ignored;
    struct symbols *image =
        subject->image_path ? symbols_open(subject->image_path, &ignored) : NULL;
    if (!image) {
        return 0;
    }
    size_t count;
    const struct symbol *all = symbols_all(image, &count);
    uint32_t top = subject->initial_sp;
    uint32_t bottom = SRAM_START;
    for (size_t i = 0; i < count && all[i].address < top; i++) {
        uint32_t end = all[i].address + all[i].size;
        uint32_t edge = end >= top ? all[i].address : end;
        bottom = all[i].size > 0 && edge > bottom ? edge : bottom;
    }
    symbols_close(image);
    return top > bottom ? top - bottom : 0;
}

static const struct type_member *find_mutex_wakeups(const struct subject *subject)
{
    const struct type *acquire = symbols_type(subject->symbols, find(subject, "OS_Mutex_Acquire"));
    return acquire && acquire->count > 0 ? type_member(acquire->members[0].type->element, "wakeups")
                                         : NULL;
}

bool kernel_read(struct kernel *kernel, const struct subject *subject, struct error *error)
{
    const struct scenario_description *given = &subject->scenario->describe;
    const struct kernel_description *description = choose(subject);
    const struct symbol *idle = find(subject, description->idle);
    *kernel = (struct kernel){
        .description = description,
        .is_ours = description == &ticklab_kernel,
        .is_guessed = description == &guessed_kernel && !given->running.text,
        .tcbs = find(subject, description->tcbs),
        .mutex_wakeups = find_mutex_wakeups(subject),
        .higher_is_urgent = description->higher_is_urgent || given->higher_is_urgent,
        .has_scheduler = find(subject, description->scheduler) != NULL,
        .idle_entry = idle ? idle->address : 0,
        .main_stack_bytes = read_main_stack_bytes(subject),
        .maskers = {extent_of(subject, "DisableInterrupts"), extent_of(subject, "StartCritical")},
    };
    if (!read_tcb(kernel, subject, error)) {
        return false;
    }
    kernel->by_priority = schedules_by_priority(kernel, subject);
    mark_kernel_timer(kernel, subject, "BSP_Tick_Start", "WideTimer2A");
    mark_kernel_timer(kernel, subject, "BSP_Alarm_Start", "WideTimer2B");
    mark_kernel_timer(kernel, subject, "BSP_SlotTimer_Start", "WideTimer1A");
    return kernel_find_functions(kernel, subject, error);
}

void kernel_free(struct kernel *kernel)
{
    free(kernel->functions.items);
}

uint32_t kernel_peek(const struct subject *subject, uint32_t address,
                     const struct type_member *member)
{
    if (!member || !address) {
        return 0;
    }
    return (uint32_t)subject_read(subject, address + member->offset, member->type->size);
}

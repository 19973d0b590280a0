/* What lies behind each kind of fault of the CPU, and behind an interrupt without a handler. */
#include "sim/analysis/findings/causes.h"

#include <ctype.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "sim/support/nearest.h"

#define MAX_NAME 64

static const char *const fault_causes[] = {
    [HW_FAULT_UNALIGNED] =
        "Usually a pointer into bytes, or to a packed member, was cast to a wider "
        "type; copy the value with memcpy.",
    [HW_FAULT_UNDEFINED] = "Usually a jump led into data, the code was built for another core, or "
                           "the compiler put a trap where C's rules were broken.",
    [HW_FAULT_BREAKPOINT] = "BKPT and semihosting need a debugger; on a board without one they "
                            "fault. Send output to a UART instead.",
    [HW_FAULT_FPU_OFF] = "Set bits 20 to 23 of CPACR before the first floating-point instruction, "
                         "as FPUEnable and SystemInit do.",
    [HW_FAULT_DIVIDE] = "DIV_0_TRP in CCR makes a zero divisor a fault; test the divisor first.",
    [HW_FAULT_UNPRIVILEGED] =
        "A thread with bit 0 of CONTROL set cannot reach SysTick, the NVIC or "
        "the SCB; have a handler do it, by way of SVC.",
    [HW_FAULT_SVC] = "SVC cannot wait: it faults unless SVCall can preempt at once. Lower the mask "
                     "first, or make SVCall more urgent.",
    [HW_FAULT_THUMB_BIT] = "Every code address needs bit 0 set; mark a label in assembly as a "
                           "function, with .thumb_func or PROC.",
    [HW_FAULT_LOST_EXC_RETURN] = "A handler must return through the LR that it was entered with. A "
                                 "call changes LR, R0 to R3 and R12, so keep it on the stack or in "
                                 "R4 to R11.",
    [HW_FAULT_BAD_RETURN] = "Usually the handler pushes more or less than it pops, or EXC_RETURN "
                            "names another stack than the one that holds the frame.",
};

void causes_set_message(struct finding *finding, const char *format, ...)
{
    char *message = NULL;
    va_list arguments;
    va_start(arguments, format);
    if (vasprintf(&message, format, arguments) < 0) {
        memory_exhausted();
    }
    va_end(arguments);
    free(finding->message); /* only now, since it may be one of the arguments */
    finding->message = message;
}

struct handler_search {
    const struct subject *subject;
    char wanted[MAX_NAME];
    char *found;
    size_t distance;
};

/* What tells one handler's name from another's: "Timer0A_IRQHandler" gives "timer0a". False if the
 * name does not say that it is a handler's. */
static bool reduce(const char *name, char reduced[MAX_NAME])
{
    static const char *const fillers[] = {"handler", "isr", "interrupt", "irq", "int", "port"};
    size_t length = 0;
    bool is_handler = false;
    for (; *name && length + 1 < MAX_NAME; name++) {
        reduced[length] = (char)tolower((unsigned char)*name);
        length += *name != '_';
    }
    reduced[length] = '\0';
    for (size_t i = 0; i < COUNT_OF(fillers); i++) {
        char *filler = strstr(reduced, fillers[i]);
        if (filler) {
            is_handler |= i < 2;
            memmove(filler, filler + strlen(fillers[i]), strlen(filler + strlen(fillers[i])) + 1);
        }
    }
    return is_handler;
}

static bool is_in_vector_table(const struct subject *subject, const char *name)
{
    const struct symbol *function = symbols_find(subject->symbols, name);
    for (unsigned i = HW_NMI; function && i < HW_EXCEPTION_COUNT; i++) {
        if (subject_handler(subject, i) == function->address) {
            return true;
        }
    }
    return false;
}

/* A function of C++ has another name for the linker, so the one in the table is not it. */
static void consider(void *context, const char *name, bool is_mangled)
{
    struct handler_search *search = context;
    char reduced[MAX_NAME];
    char whole[MAX_NAME + sizeof "handler"];
    (void)snprintf(whole, sizeof whole, "%shandler", search->wanted);
    bool says_handler = reduce(name, reduced);
    struct nearest nearest = {.typed = reduced};
    nearest_offer(&nearest, says_handler ? search->wanted : whole); /* or it misspells that word */
    if (nearest.best && (!search->found || nearest.distance < search->distance) &&
        (is_mangled || !is_in_vector_table(search->subject, name))) {
        free(search->found);
        search->found = string_copy(name);
        search->distance = nearest.distance;
    }
}

/* The linker drops a function that no vector names, so only the debug information has it. */
static void suggest_handler(const struct subject *subject, struct finding *finding,
                            unsigned exception)
{
    struct handler_search search = {.subject = subject};
    const char *name = exception == HW_SVCALL ? "SVC" : board_exception_name(exception);
    reduce(name, search.wanted);
    symbols_each_function_name(subject->symbols, consider, &search);
    if (!search.found) {
        return;
    }
    char *proper = string_format("%s_Handler", name);
    if (strcmp(proper, search.found) == 0) {
        causes_set_message(finding, "%s; the program has a %s, but not in its vector table",
                           finding->message, proper);
        finding->cause = "A handler must not be static, in C++ it must be extern \"C\", and a "
                         "startup file of your own must list it.";
    } else {
        causes_set_message(finding, "%s; the program has %s, but the vector table looks for %s",
                           finding->message, search.found, proper);
        finding->cause = "Rename the function, or list it in your own vector table; under any "
                         "other name it is never called.";
    }
    free(proper);
    free(search.found);
}

void causes_explain(const struct findings *findings, struct finding *finding,
                    const struct hw_event *problem)
{
    if (problem->id == HW_NO_HANDLER) {
        suggest_handler(findings->subject, finding, problem->value);
    } else if (problem->id == HW_FAULT && problem->value < COUNT_OF(fault_causes) &&
               fault_causes[problem->value]) {
        finding->cause = fault_causes[problem->value];
    }
}

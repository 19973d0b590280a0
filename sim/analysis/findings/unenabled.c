/* An interrupt that a peripheral raises and that has a handler, but that the NVIC never lets
 * through. */
#include "sim/analysis/findings/internal.h"

/* A startup file gives its placeholder to many vectors, and a program may give one handler to two.
 */
static bool is_placeholder(const struct subject *subject, uint32_t handler)
{
    unsigned vectors = 0;
    for (unsigned exception = HW_NMI; exception < HW_EXCEPTION_COUNT; exception++) {
        vectors += subject_handler(subject, exception) == handler;
    }
    return vectors > 2;
}

void unenabled_finish(struct findings *findings)
{
    const struct subject *subject = findings->subject;
    for (unsigned exception = HW_IRQ0; exception < HW_EXCEPTION_COUNT && !findings->crashed;
         exception++) {
        uint32_t handler = board_exception_is_unheard(subject->cpu->board, exception)
                               ? subject_handler(subject, exception)
                               : 0;
        if (!handler || subject_is_library(subject, handler) || is_placeholder(subject, handler)) {
            continue;
        }
        struct finding *finding =
            findings_add(findings, (struct occurrence){KIND_MISUSE, .key = handler, .pc = handler});
        if (finding) {
            unsigned irq = exception - HW_IRQ0;
            finding->pc = finding->stack[0] = handler;
            finding->depth = 1;
            finding->message =
                string_format("%s is raised and %s waits for it, but the NVIC never enables it; "
                              "write 1 << %u to EN%u",
                              board_exception_name(exception),
                              symbols_at(subject->symbols, handler)->name, irq % 32, irq / 32);
        }
    }
}

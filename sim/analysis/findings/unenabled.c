/* An interrupt that a peripheral raises and that has a handler, but that the NVIC or the
 * peripheral's own mask never lets through. */
#include <stdlib.h>

#include "hw_model/core/mistakes.h"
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

/* With neither the NVIC nor the source enabled, the handler may belong to a driver that is used
 * without it. A timer that nobody reads has no such use. */
static char *complaint_of(const struct findings *findings, unsigned exception, const char *handler)
{
    const struct board *board = findings->subject->cpu->board;
    const char *name = board_exception_name(exception);
    unsigned irq = exception - HW_IRQ0;
    if (board_exception_is_unheard(board, exception)) {
        return string_format("%s is raised and %s waits for it, but the NVIC never enables it; "
                             "write 1 << %u to EN%u",
                             name, handler, irq % 32, irq / 32);
    }
    const struct observed_exception *seen = &findings->observation->run.exceptions[exception];
    const char *remedy = seen->interrupt.count == 0 && !seen->pending
                             ? board_exception_muted(board, exception)
                             : NULL;
    if (remedy && board_exception_enabled(board, exception)) {
        return string_format("%s has happened and %s waits for it, but its source never lets it "
                             "interrupt; %s",
                             name, handler, remedy);
    }
    return remedy && (board_exception_traits(exception) & CHIP_COUNTS_TIME)
               ? string_format("%s has happened and %s waits for it, but nothing lets it "
                               "interrupt; %s, and write 1 << %u to EN%u",
                               name, handler, remedy, irq % 32, irq / 32)
               : NULL;
}

void unenabled_finish(struct findings *findings)
{
    const struct subject *subject = findings->subject;
    const struct board *board = subject->cpu->board;
    for (unsigned exception = HW_SYSTICK; exception < HW_EXCEPTION_COUNT && !findings->crashed;
         exception++) {
        bool is_held_back =
            board_exception_is_unheard(board, exception) || board_exception_muted(board, exception);
        /* Under a kernel, progress.c says what a silent SysTick does to the threads. */
        is_held_back &= exception != HW_SYSTICK || !findings->observation->run.has_added_thread;
        uint32_t handler = is_held_back ? subject_handler(subject, exception) : 0;
        if (!handler || subject_is_library(subject, handler) || is_placeholder(subject, handler)) {
            continue;
        }
        char *message =
            complaint_of(findings, exception, symbols_at(subject->symbols, handler)->name);
        struct finding *finding =
            message ? findings_add(findings,
                                   (struct occurrence){KIND_MISUSE, .key = handler, .pc = handler})
                    : NULL;
        if (finding) {
            finding->pc = finding->stack[0] = handler;
            finding->depth = 1;
            finding->message = message;
        } else {
            free(message);
        }
    }
}

/* What the program's ARM code says that its threads and handlers could still do. Addresses are
 * those of the program that runs, on either engine, unless a name says "image". */
#ifndef SIM_ANALYSIS_FINDINGS_ACTORS_H
#define SIM_ANALYSIS_FINDINGS_ACTORS_H

#include "sim/analysis/findings/internal.h"
#include "sim/program/code.h"

struct actors {
    bool threads[MAX_THREADS];
    bool exceptions[HW_EXCEPTION_COUNT];
    bool handlers;    /* any at all, even if its exception is not known */
    bool has_any;     /* some thread is certain to be one */
    bool is_complete; /* there can be no others */
};

/* Who could signal what `waiter` waits for. Those that have done so during the run count too. */
struct actors actors_that_signal(struct findings *findings, const struct observed_thread *waiter);
struct actors actors_that_load(struct findings *findings, uint32_t address); /* in an image */
struct actors actors_that_store(struct findings *findings, uint32_t address);

/* Whose code leads to `callers`' functions, in an image. It frees those lists. */
struct actors actors_that_reach(struct findings *findings, struct changers *callers);

/* handles.c: the same for a kernel with a reader, whose objects lie on the heap. */
struct actors actors_that_hold_handle(struct findings *findings,
                                      const struct observed_thread *waiter);

/* Who could end the wait with xTaskAbortDelay. */
struct actors actors_that_abort(struct findings *findings, const struct observed_thread *waiter);

/* Is it there only for the times when nothing else wants the CPU? Such a thread is among the least
 * urgent, and either does nothing or executes WFI. */
bool actors_only_idles(struct findings *findings, const struct observed_thread *thread);

/* Does it do nothing but count or execute WFI, whatever its priority? */
bool actors_has_no_job(struct findings *findings, const struct observed_thread *thread);

/* Does main's code lead to the kernel's launch? True too for a program without an ARM build. */
bool actors_main_can_launch(struct findings *findings);

/* Does the function at `pc` store to VTOR? Then it reads address 0 to copy the vector table. */
bool actors_moves_vectors(struct findings *findings, uint32_t pc);

/* Is `pc` in a loop that cannot end while memory stays as it is? `loop` has image addresses. */
bool actors_loop_for_ever(struct findings *findings, uint32_t pc, struct endless_loop *loop);

/* The variable that the loop at `pc` read only once, before it began; or 0. */
uint32_t actors_stale_poll(struct findings *findings, uint32_t pc);

/* Is any call of a call stack, but for the innermost, made from a loop? */
bool actors_called_from_loop(struct findings *findings, const uint32_t *pcs, size_t depth);

/* The innermost place of a call stack that is in a loop which may only be waiting; else 0. */
uint32_t actors_waiting_loop(struct findings *findings, const uint32_t *pcs, size_t depth);

/* The image, which is read when first needed. Null if the program has no ARM build. */
const struct code *actors_code(struct findings *findings);
void actors_forget(struct findings *findings);

/* The image's function or variable for one of the program's, and the reverse; null or 0 if none. */
const struct symbol *actors_in_image(struct findings *findings, uint32_t address);
uint32_t actors_in_program(struct findings *findings, uint32_t image_address);

#endif

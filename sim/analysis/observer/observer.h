/* The observer turns the board's events into kernel events, and so keeps an observation up to date.
 *
 * Nothing in a kernel reports to it. It probes the calls that the kernel's description names, and
 * watches the words that matter, so it serves both engines and kernels that are not ticklab's.
 *
 * One run is: observer_reset(), then observation_listen() by whoever wants to, observer_start(),
 * the run itself, and observer_finish(). */
#ifndef SIM_ANALYSIS_OBSERVER_OBSERVER_H
#define SIM_ANALYSIS_OBSERVER_OBSERVER_H

#include "sim/analysis/model/observation.h"

#define REPORTED_UART_BYTES (1U << 20)
#define CHECKED_UART_BYTES  (1U << 28)

/* Null if the scenario names a variable or describes a kernel that the program does not have. */
struct observer *observer_create(const struct subject *subject, struct error *error);
void observer_destroy(struct observer *observer);

/* It lasts as long as the observer. */
struct observation *observer_observation(struct observer *observer);

/* Adds the variable with the first `length` characters of `name`, if there is just one. */
void observer_add_variable(struct observer *observer, const char *name, size_t length);

/* Keeps CHECKED_UART_BYTES of what UART0 sends, and not only REPORTED_UART_BYTES. */
void observer_keep_uart(struct observer *observer);

/* Call it after the board and the CPU have been reset. */
void observer_reset(struct observer *observer);
void observer_start(struct observer *observer);
void observer_finish(struct observer *observer);

/* Has each store to this aligned word told as KERNEL_WRITTEN, until the next reset. */
void observer_watch_word(struct observer *observer, uint32_t address);

#endif

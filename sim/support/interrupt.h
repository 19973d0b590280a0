/* Ctrl-C, SIGTERM and --timeout as a request: long work asks now and then, and ends in good order.
 */
#ifndef SIM_SUPPORT_INTERRUPT_H
#define SIM_SUPPORT_INTERRUPT_H

#include <signal.h>
#include <stdbool.h>

#define INTERRUPT_REMINDER SIGURG
enum { INTERRUPT_TIMEOUT_STATUS = 124 }; /* as timeout(1) gives */

/* From now on SIGINT and SIGTERM are only noted. Another, a second or more later, ends the
 * process at once. Work that outlasts SIGTERM or the timeout by some seconds is ended too, and
 * until then INTERRUPT_REMINDER is raised now and then, for whatever cannot ask. */
void interrupt_catch(void);

/* Forgets any request, and lets the signals end the process again. */
void interrupt_release(void);

/* What a signal's handler must do before it ends the process, or null. */
void interrupt_set_cleanup(void (*function)(void));

void interrupt_request(void); /* as Ctrl-C would */
bool interrupt_requested(void);

/* After this much real time there is a request. If requests are not being caught then, the process
 * and its children end with a message, which gives the time as `spelling`. */
void interrupt_set_timeout(double seconds, const char *spelling);
bool interrupt_timed_out(void);
void interrupt_tell_timeout(void); /* prints that message */

#endif

/* Plays a scenario's dialog: it listens to UART0, and answers. */
#ifndef SIM_RUN_DIALOG_H
#define SIM_RUN_DIALOG_H

struct simulation;

void dialog_start(struct simulation *simulation); /* after each reset */

#endif

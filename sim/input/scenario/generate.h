/* From the model to C that a person could have written. */
#ifndef SIM_INPUT_SCENARIO_GENERATE_H
#define SIM_INPUT_SCENARIO_GENERATE_H

#include "sim/input/scenario/writer.h"

void generate_source(struct c_writer *writer);
void generate_header(struct c_writer *writer);

/* generate_steps.c. `owner` is null in main. */
void generate_step_helpers(struct c_writer *writer);
void generate_steps(struct c_writer *writer, const struct model_entity *owner,
                    const struct model_steps *steps);

/* generate_channels.c: the put and get functions of every FIFO and mailbox. */
void generate_channels(struct c_writer *writer);

/* generate_main.c */
void generate_main(struct c_writer *writer);

#endif

/* What the rest of the board asks of the inputs that are playing. `pins` are those of one port. */
#ifndef HW_MODEL_CORE_PLAYER_H
#define HW_MODEL_CORE_PLAYER_H

#include "hw_model/core/ports.h"

bool player_take_byte(struct port *port, uint8_t *byte); /* false if no text waits */
bool player_has_text(const struct port *port);           /* waiting, or still to come */
bool player_has_edges(const struct board *board, unsigned port, uint8_t pins);

/* These play the next such input now, if there is one. */
void player_advance_text(struct port *port);
void player_advance_edge(struct board *board, unsigned port, uint8_t pins);

/* The value at `now` of an analog input that started at `since`. */
double waveform_value(const struct input *input, uint64_t since, uint64_t now);

/* A number in [0, 1) that depends on these two alone, so that replays and restores agree. */
double waveform_random(uint64_t seed, uint64_t index);

#endif

/* The pass over JSON text that comes before cJSON's, which knows no positions, stops at the first
 * comment, and lets through much that is wrong. */
#ifndef SIM_INPUT_SCENARIO_JSON_SCAN_H
#define SIM_INPUT_SCENARIO_JSON_SCAN_H

#include "sim/input/scenario/scenario.h"

struct json_places {
    struct scenario_place *items;
    size_t count, capacity;
};

/* Checks UTF-8 `text`, blanks its comments and trailing commas, and lists the place of every key
 * and value in the order of the text. If `start` has line 0, all places are that one. */
bool json_scan(char *text, struct scenario_place start, struct json_places *places,
               struct error *error);

/* Moves `place` over the first `length` bytes of `text`. Columns count characters. */
void json_advance(struct scenario_place *place, const char *text, size_t length);

#endif

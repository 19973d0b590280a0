/* Figures and texts as members of a JSON object, in the report's units and precision. */
#ifndef SIM_OUTPUT_REPORT_VALUES_H
#define SIM_OUTPUT_REPORT_VALUES_H

#include <cJSON.h>
#include <stddef.h>

#include "sim/analysis/observer/tally.h"

double microseconds(uint64_t ticks);
void add_count(cJSON *object, const char *key, uint64_t count);
void add_time(cJSON *object, const char *key, uint64_t ticks);
void add_percent(cJSON *object, const char *key, uint64_t part, uint64_t whole);
void add_tally(cJSON *object, const char *key, const struct tally *tally);
void add_jitter(cJSON *object, const char *key, const struct tally *tally);

/* Any bytes as a JSON string. What is not UTF-8 is taken for Latin-1. */
cJSON *create_text(const char *bytes, size_t length);

/* These take `name` or `text`, and free it. A name that is taken already gets a number. */
cJSON *add_named(cJSON *object, char *name);
void add_text(cJSON *object, const char *key, char *text);

#endif

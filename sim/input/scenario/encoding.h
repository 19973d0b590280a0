/* Text as editors save it, turned into UTF-8. */
#ifndef SIM_INPUT_SCENARIO_ENCODING_H
#define SIM_INPUT_SCENARIO_ENCODING_H

#include <stddef.h>

#include <stdbool.h>

#include "sim/support/text.h"

/* Appends the decoded bytes to `utf8`, without a byte-order mark. Returns null, or the cause of a
 * failure; `utf8` then ends where the fault lies. */
const char *encoding_to_utf8(const void *bytes, size_t size, struct text *utf8);

/* Whether the bytes are taken for Windows-1252 only because they are nothing else. */
bool encoding_is_guessed(const void *bytes, size_t size);

/* The first place where such a guess looks wrong, as it does for Cyrillic or Chinese; or null. */
const char *encoding_find_garble(const char *utf8);

#endif

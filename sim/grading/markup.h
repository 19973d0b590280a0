/* Writes HTML and XML in which other people's text stays text. */
#ifndef SIM_GRADING_MARKUP_H
#define SIM_GRADING_MARKUP_H

#include "sim/support/text.h"

/* Appends `format` as it is, but for %s, a UTF-8 string to be escaped, and %g, a double. The string
 * is safe between tags and within a quoted attribute. */
__attribute__((format(printf, 2, 3))) void markup_printf(struct text *out, const char *format, ...);

void markup_base64(struct text *out, const void *bytes, size_t size);

#endif

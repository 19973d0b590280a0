/* Writes the cells of a CSV file, as RFC 4180 has them. */
#ifndef SIM_SUPPORT_CSV_H
#define SIM_SUPPORT_CSV_H

#include "sim/support/text.h"

/* Text that a spreadsheet would take for a formula gets an apostrophe in front. */
void csv_text(struct text *out, const char *text);
void csv_number(struct text *out, double number); /* an empty cell for NAN */
void csv_end_row(struct text *out);

#endif

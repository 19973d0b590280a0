/* Text from anywhere, made fit to show: valid UTF-8 on one line. */
#ifndef SIM_OUTPUT_TRACE_PRINTABLE_H
#define SIM_OUTPUT_TRACE_PRINTABLE_H

/* A copy, for the caller to free, with control characters as spaces and with bytes that are not
 * UTF-8 read as Latin-1. Null gives "". */
char *printable_copy(const char *string);

#endif

/* How results look on the stream that they go to. */
#ifndef SIM_CLI_TERMINAL_H
#define SIM_CLI_TERMINAL_H

#include <stdio.h>

#include "sim/cli/options.h"
#include "sim/output/report/report.h"

struct report_style terminal_style(const struct options *options, FILE *stream);

/* Prints the text and frees it. main() notices if standard output has failed. */
void terminal_print(struct text *text, FILE *stream);
void terminal_print_json(const cJSON *tree, FILE *stream);

/* Appends one word of a command for the user to copy, quoted if a shell would need it. */
void terminal_quote(struct text *text, const char *word);

#endif

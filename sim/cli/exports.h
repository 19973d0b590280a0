/* The trace files and pictures that the options ask for. */
#ifndef SIM_CLI_EXPORTS_H
#define SIM_CLI_EXPORTS_H

#include "sim/cli/options.h"
#include "viewer/viewer.h"

bool exports_any(const struct options *options);
bool exports_any_picture(const struct options *options);
bool exports_use_standard_output(const struct options *options);

/* The file that an option names, where "-" is standard output; or null. */
const char *exports_path(const struct options *options, enum option option);

/* Fills in --from, --to, --origin, --lanes and --width. */
bool exports_read_range(const struct options *options, struct viewer_request *request,
                        struct error *error);

/* The files to be written for runs with these --vary `values`, of which there may be none.
 * Pictures stack all the runs. Other files hold one, so "t.vcd" becomes "t-spin.vcd" and so on. */
struct string_list exports_paths(const struct options *options, const struct string_list *values);

/* Can all of them be written, each to a place of its own? */
bool exports_check(const struct string_list *paths, struct error *error);

/* Writes as many of the traces and their pictures as it can, and reports the first failure. */
bool exports_save(const struct options *options, const struct viewer_request *request,
                  const struct string_list *values, struct error *error);

#endif

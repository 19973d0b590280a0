/* check: a student's kernel against the course's contract. */
#include "sim/grading/check.h"

#include <math.h>
#include <stdlib.h>

#include "sim/cli/command.h"
#include "sim/cli/terminal.h"
#include "sim/output/report/lookup.h"

/* Hands over to `view`, with the check's program up to its verdict. */
static enum exit_status open_check(const struct check_request *request,
                                   const struct options *options, struct error *error)
{
    struct options viewing = *options;
    viewing.settings = (struct string_list){0};
    enum exit_status status = STATUS_REFUSED;
    cJSON *check = check_repeat(request, options->values[OPTION_OPEN], &viewing.settings, error);
    if (check) {

        char *from = string_format("%.0fus", floor(lookup_number(check, "start_us")));
        char *to = string_format("%.0fus", ceil(lookup_number(check, "end_us")));
        viewing.values[OPTION_ENGINE] = "firmware";
        viewing.values[OPTION_FROM] = from;
        viewing.values[OPTION_TO] = viewing.values[OPTION_DURATION] = to;
        status = command_view(&viewing, error);
        free(to);
        free(from);
    }
    cJSON_Delete(check);
    string_list_free(&viewing.settings);
    return status;
}

static void show(const cJSON *result, const struct options *options)
{
    const cJSON *note;
    cJSON_ArrayForEach(note, lookup_node(result, "notes"))
    {
        (void)fprintf(stderr, "%s\n", note->valuestring);
    }
    if (options->values[OPTION_JSON]) {
        terminal_print_json(result, stdout);
        return;
    }
    struct text target = {0};
    struct text text = {0};
    terminal_quote(&target, options->operand);
    check_text(result, target.bytes, terminal_style(options, stdout), &text);
    terminal_print(&text, stdout);
    text_free(&target);
}

enum exit_status command_check(const struct options *options, struct error *error)
{
    struct check_request request = {.folder = options->operand, .libraries = &options->libraries};
    if (!options_jobs(options, &request.jobs, error)) {
        return STATUS_REFUSED;
    }
    if (options->values[OPTION_OPEN]) {
        return open_check(&request, options, error);
    }
    if (options->values[OPTION_PNG]) {
        error_set(error, "ticklab: --png draws one check; name it with --open");
        return STATUS_REFUSED;
    }
    interrupt_catch();
    cJSON *result = check_lab(&request, error);
    if (!result) {
        return interrupt_requested() ? STATUS_INTERRUPTED : STATUS_REFUSED;
    }
    show(result, options);
    enum exit_status status = report_passed(result) ? STATUS_WELL : STATUS_FAILED;
    cJSON_Delete(result);
    return status;
}

/* grade: a suite of tests on each of a class's submissions. */
#include <stdlib.h>
#include <string.h>

#include "sim/cli/command.h"
#include "sim/cli/terminal.h"
#include "sim/grading/formats.h"
#include "sim/grading/grading.h"

static bool read_formats(const struct options *options, unsigned *formats, struct error *error)
{
    static const struct {
        const char *name;
        enum grading_format format;
    } known[] = {{"csv", GRADING_CSV},
                 {"html", GRADING_HTML},
                 {"junit", GRADING_JUNIT},
                 {"gradescope", GRADING_GRADESCOPE}};
    const char *list = options->values[OPTION_FORMAT];
    if (list && !options->values[OPTION_OUTPUT]) {
        return error_set(error, "ticklab: --format chooses the files to write; add -o DIR");
    }
    *formats = list ? 0 : ~0U;
    for (const char *at = list; at && *at; at += *at == ',') {
        size_t length = strcspn(at, ",");
        size_t i = 0;
        while (i < COUNT_OF(known) &&
               (strlen(known[i].name) != length || strncmp(at, known[i].name, length) != 0)) {
            i++;
        }
        if (i == COUNT_OF(known)) {
            return error_set(
                error, "ticklab: --format takes csv, html, junit and gradescope, not \"%.*s\"",
                (int)length, at);
        }
        *formats |= known[i].format;
        at += length;
    }
    return true;
}

static void show(const cJSON *grades, const struct options *options)
{
    if (options->values[OPTION_JSON]) {
        terminal_print_json(grades, stdout);
        return;
    }
    struct text text = {0};
    format_table(grades, terminal_style(options, stdout), &text);
    terminal_print(&text, stdout);
}

/* A low score is a result like any other, and does not change the exit status. */
static enum exit_status grade(const struct grading_request *request, const struct options *options,
                              struct error *error)
{
    cJSON *grades = cJSON_CreateArray();
    interrupt_catch();
    bool is_saved = grading_run(request, grades, error);
    enum exit_status status = interrupt_requested() ? STATUS_INTERRUPTED : STATUS_WELL;
    interrupt_release();
    if (is_saved || grades->child) {
        show(grades, options);
    }
    cJSON_Delete(grades);
    return is_saved ? status : STATUS_REFUSED;
}

enum exit_status command_grade(const struct options *options, struct error *error)
{
    struct suite suite = {0};
    struct grading_request request = {.suite = &suite,
                                      .submissions = &options->more_operands,
                                      .libraries = &options->libraries,
                                      .output = options->values[OPTION_OUTPUT]};
    bool is_ready =
        (request.submissions->count > 0 ||
         error_set(error, "ticklab: grade needs submissions after the suite, as in: ticklab grade "
                          "lab3.json submissions/* -o results")) &&
        read_formats(options, &request.formats, error) &&
        options_shard(options, &request.shard, &request.shards, error) &&
        options_jobs(options, &request.jobs, error) && suite_load(&suite, options->operand, error);
    enum exit_status status = is_ready ? grade(&request, options, error) : STATUS_REFUSED;
    suite_free(&suite);
    return status;
}

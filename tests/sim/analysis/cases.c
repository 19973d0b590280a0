#include "tests/sim/analysis/cases.h"

#include "sim/support/memory.h"
#include "tests/support/scratch.h"

const char *const engines[ENGINE_COUNT] = {"native", "firmware"};

static unsigned occurrences(const char *text, const char *end, const char *part)
{
    unsigned count = 0;
    for (; (text = strstr(text, part)) && text < end; text++) {
        count++;
    }
    return count;
}

/* The cases stand in the scenario's first source. */
static char *source_name(const char *program)
{
    char *path = string_format(PROGRAMS "%s.json", program);
    char *text = scratch_read(path);
    cJSON *scenario = cJSON_Parse(text);
    char *name = string_copy(json_string(scenario, "sources.0"));
    cJSON_Delete(scenario);
    free(text);
    free(path);
    return name;
}

/* How often `part` occurs in the source before `mark` does. */
static unsigned count_before(const char *source, const char *mark, const char *part)
{
    char *path = string_format(PROGRAMS "%s", source);
    char *text = scratch_read(path);
    const char *found = strstr(text, mark);
    assert_non_null(found);
    unsigned count = occurrences(text, found, part);
    free(text);
    free(path);
    return count;
}

cJSON *case_report(struct test_case which, bool faulty, const char *engine, int status)
{
    char *source = source_name(which.program);
    char *mark = string_format("CASE(%s)", which.name);
    char *input = string_format("inputs=[{\"adc\": 0, \"value\": %u}]",
                                2 * count_before(source, mark, "CASE(") + faulty);
    char *path = string_format(PROGRAMS "%s.json", which.program);
    cJSON *report = REPORT(status, "run", path, "--engine", engine, "--set", input);
    free(path);
    free(input);
    free(mark);
    free(source);
    return report;
}

void case_check_blame(struct test_case which, const char *where)
{
    char *source = source_name(which.program);
    char *mark = string_format("blame: %s", which.name);
    char *place = string_format("%s:%u", source, count_before(source, mark, "\n") + 1);
    assert_string_equal(where, place);
    free(place);
    free(mark);
    free(source);
}

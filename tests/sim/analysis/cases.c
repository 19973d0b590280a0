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
    char *source = string_copy_n(where, strcspn(where, ":"));
    char *mark = string_format("blame: %s", which.name);
    char *place = string_format("%s:%u", source, count_before(source, mark, "\n") + 1);
    assert_string_equal(where, place);
    free(place);
    free(mark);
    free(source);
}

void case_check_finding(struct test_case which, const cJSON *finding, struct wanted wanted)
{
    assert_string_equal(json_string(finding, "kind"), wanted.kind);
    assert_string_equal(json_string(finding, "severity"),
                        wanted.severity == ERROR ? "error" : "warning");
    assert_contains(json_string(finding, "message"), wanted.message);
    assert_contains(json_string(finding, "cause"), ".");
    assert_between(json_number(finding, "time_us"), 1, 100000);
    assert_true(json_count(finding, "stack") > 0);
    if (wanted.context) {
        assert_string_equal(json_string(finding, "context"), wanted.context);
    }
    if (wanted.has_no_one_line) {
        assert_contains(json_string(finding, "where"), ".c:");
    } else {
        case_check_blame(which, json_string(finding, "where"));
    }
}

void case_check_clean(struct test_case which, bool form)
{
    for (size_t i = 0; i < ENGINE_COUNT; i++) {
        cJSON *report = case_report(which, form, engines[i], 0);
        assert_int_equal(json_count(report, "findings"), 0);
        cJSON_Delete(report);
    }
}

void case_check(const char *program, const char *name, struct wanted wanted)
{
    struct test_case which = {program, name};
    for (size_t i = 0; i < ENGINE_COUNT; i++) {
        cJSON *report = case_report(which, true, engines[i], (int)wanted.severity);
        assert_int_equal(json_count(report, "findings"), 1);
        case_check_finding(which, json_at(report, "findings.0"), wanted);
        cJSON_Delete(report);
    }
    case_check_clean(which, false);
}

/* check: correct kernels pass, the skeleton is told what to write, and a spoilt line is found. */
#include <stdio.h>

#include "sim/grading/check_run.h"
#include "sim/output/report/lookup.h"
#include "sim/support/file.h"
#include "sim/support/path.h"
#include "tests/support/program.h"
#include "tests/support/scratch.h"

static unsigned line_of(const char *text, const char *at)
{
    unsigned line = 1;
    for (; text < at; text++) {
        line += *text == '\n';
    }
    return line;
}

/* Writes the kernel into lab/, with `from` replaced by `to`. Returns
 * that place, as "os.c:12". */
static char *write_lab(const char *style, unsigned lab, const char *from, const char *to)
{
    char *where = NULL;
    for (const char *const *name = WORDS("os.c", "osasm.s"); *name; name++) {
        char *source = string_format(FOLDER "/%s/%s",
                                     path_has_extension(*name, ".c") ? style : "classic", *name);
        char *text = scratch_read(source);
        char *define = strstr(text, "#define LAB 4");
        if (define) {
            define[strlen("#define LAB ")] = (char)('0' + lab);
        }
        const char *at = from ? strstr(text, from) : NULL;
        assert_true(!at || !strstr(at + 1, from));
        char *edited = at ? string_format("%.*s%s%s", (int)(at - text), text, to, at + strlen(from))
                          : string_copy(text);
        char *copy = path_join("lab", *name);
        scratch_write(copy, edited);
        if (at && !where) {
            where = string_format("%s:%u", *name, line_of(text, at));
        }
        free(copy);
        free(edited);
        free(text);
        free(source);
    }
    assert_true(where || !from);
    return where;
}

static void assert_passes(const char *style, unsigned lab, int advice)
{
    free(write_lab(style, lab, NULL, NULL));
    struct process check = TICKLAB("check", "lab");
    assert_contains(text_string(&check.out), "\nPassed: ");
    char *summary =
        advice ? string_format(" hold, %d with advice.\n", advice) : string_copy(" hold.\n");
    assert_contains(text_string(&check.out), summary);
    assert_status(&check, 0);
    free(summary);
    process_free(&check);
}

TEST(a_kernel_in_the_courses_manner_passes_with_advice_on_its_fifo)
{
    assert_passes("classic", 2, 0);
    assert_passes("classic", 3, 1);
    assert_passes("classic", 4, 1);
}

TEST(a_kernel_of_another_make_passes)
{
    for (unsigned lab = 2; lab <= 4; lab++) {
        assert_passes("queued", lab, 0);
    }
}

static const cJSON *check_named(const cJSON *result, const char *name)
{
    for (const cJSON *check = json_at(result, "checks")->child; check; check = check->next) {
        if (strcmp(json_string(check, "name"), name) == 0) {
            return check;
        }
    }
    fail();
    return NULL;
}

TEST(the_skeleton_is_told_what_is_not_written_and_nothing_fails)
{
    struct process made = TICKLAB("new", "mine", "--template", "own-kernel");
    assert_contains(made.out.bytes, "ticklab check mine");
    process_free(&made);
    cJSON *result = REPORT(1, "check", "mine");
    assert_string_equal(json_string(check_named(result, "start"), "findings.0.message"),
                        "OS_AddThreads does nothing yet");
    assert_string_equal(json_string(check_named(result, "sleep"), "status"), CHECK_NOT_WRITTEN);
    assert_string_equal(json_string(check_named(result, "sleep-zero"), "waits_for"), "start");
    assert_string_equal(json_string(check_named(result, "waiting"), "status"), CHECK_WAITING);
    assert_true(json_bool(check_named(result, "set-up"), "passed"));
    for (const cJSON *check = json_at(result, "checks")->child; check; check = check->next) {
        assert_string_not_equal(json_string(check, "status"), CHECK_FAILED);
    }
    cJSON_Delete(result);
}

TEST(one_fault_is_told_once_and_can_be_opened)
{
    free(write_lab("classic", 3, "*semaphore += 1;", "*semaphore += 2;"));
    struct process check = TICKLAB("check", "lab");
    assert_status(&check, 1);
    assert_contains(check.out.bytes, "OS_Signal takes a semaphore from 1 to 3");
    assert_contains(check.out.bytes, "  *semaphore += 2;\n");
    assert_contains(check.out.bytes, "ticklab check lab --open counting\n");
    assert_contains(check.out.bytes, " hold, 1 failed, ");
    process_free(&check);
    check = TICKLAB("check", "lab", "--open", "counting", "--png", "moment.png");
    assert_true(file_exists("moment.png"));
    process_free(&check);
    REFUSED("did you mean \"counting\"", "check", "lab", "--open", "countin");
}

static void write_steps(const char *from, const char *to)
{
    char *text = scratch_read(FOLDER "/classic/Lab3.c");
    const char *at = strstr(text, from);
    char *edited = string_format("%.*s%s%s", (int)(at - text), text, to, at + strlen(from));
    scratch_write("lab/Lab3.c", edited);
    free(edited);
    free(text);
}

TEST(steps_are_known_by_their_tasks_and_judged_by_their_periods)
{
    free(write_lab("classic", 3, NULL, NULL));
    write_steps("OS_Sleep(40)", "OS_Sleep(60)");
    cJSON *result = REPORT(1, "check", "lab");
    for (const char *const *name = WORDS("step2", "step3", "step4", "main"); *name; name++) {
        assert_true(json_bool(check_named(result, *name), "passed"));
    }
    assert_contains(json_string(check_named(result, "step5"), "findings.0.message"),
                    "should run every 40 ms");
    cJSON_Delete(result);
    free(write_lab("classic", 3, "void OS_Sleep(", "void OS_Nap("));
    REFUSED("Lab3.c:", "check", "lab");
}

static void assert_check(const char *name, const char *status, const char *message)
{
    struct string_list settings = {0};
    struct error error;
    cJSON *entry = check_repeat(&(struct check_request){"lab", .jobs = 1}, name, &settings, &error);
    assert_string_equal(json_string(entry, "status"), status);
    assert_contains(lookup_string(entry, "findings.0.message"), message);
    assert_between(json_number(entry, "end_us"), 1, 100000);
    cJSON_Delete(entry);
    string_list_free(&settings);
}

TEST(semaphores_and_the_mailbox_are_checked_before_there_are_threads)
{
    free(write_lab("classic", 2, "return AddAll(4, (task *[]){a, b, c, d}, 0);", "return 1;"));
    assert_check("start", CHECK_NOT_WRITTEN, "OS_AddThreads does nothing yet");
    assert_check("counting", CHECK_PASSED, "");
    assert_check("mailbox", CHECK_PASSED, "");
}

TEST(a_switch_that_was_lent_is_still_to_write)
{
    free(write_lab("classic", 3, NULL, NULL));
    assert_int_equal(remove("lab/osasm.s"), 0);
    assert_check("registers", CHECK_NOT_WRITTEN, "no SysTick_Handler");
}

TEST(a_hang_ends_the_longest_test_early)
{
    free(write_lab("classic", 3, "    STCTRL = 0;", "    for (;;) {}"));
    assert_check("long-periods", CHECK_FAILED, "no thread ran");
}

TEST(a_kernel_cannot_write_its_own_verdict)
{
    free(
        write_lab("classic", 3, "    STCTRL = 0;", "    extern int Check_Claim; Check_Claim = 1;"));
    assert_check("turns", CHECK_FAILED, "the test's own variables");
}

TEST(what_is_no_lab_is_refused)
{
    scratch_write("plain/main.c", "int main(void) { return 0; }\n");
    REFUSED("no kernel for Lab 2, 3 or 4", "check", "plain");
    REFUSED("nowhere", "check", "nowhere");
    free(write_lab("classic", 3, "STCTRL = 7;", "STCTRL = 7"));
    REFUSED("os.c:", "check", "lab");
}

TEST(a_bundled_scenario_is_a_template_with_its_sources_and_headers)
{
    struct process made = TICKLAB("new", "mine", "--template", "sleep-sorted-cost");
    assert_status(&made, 0);
    process_free(&made);
    cJSON_Delete(REPORT(0, "run", "mine"));
    made = TICKLAB("new", "plant", "--template", "heater");
    assert_true(file_exists("plant/heater-plant.c"));
    process_free(&made);
    REFUSED("already exists", "new", "mine");
    REFUSED("did you mean \"own-kernel\"", "new", "other", "--template", "own-kernl");
}

/* How closely a check points to the line: first, or among the three that it shows. For a line that
 * is gone, or a value that is wrong on its way through locals, it names only what went wrong. */
enum precision { AT_LINE, AMONG_LINES, NAMED };

static const struct mutation {
    unsigned lab;
    const char *check;
    enum precision precision;
    const char *from, *to;
    const char *unguarded; /* if the edit takes a mask or a bound away: the line that it guarded */
} mutations[] = {
#include "tests/sim/grading/mutations.inc"
};

static enum precision precision_of(const cJSON *finding, const char *where)
{
    if (strcmp(lookup_string(finding, "where"), where) == 0) {
        return AT_LINE;
    }
    const cJSON *line;
    cJSON_ArrayForEach(line, lookup_node(finding, "lines"))
    {
        if (strcmp(json_string(line, "where"), where) == 0) {
            return AMONG_LINES;
        }
    }
    return NAMED;
}

static bool is_caught(const struct mutation *mutation)
{
    char *where = write_lab("classic", mutation->lab, mutation->from, mutation->to);
    if (mutation->unguarded) {
        char *text = scratch_read("lab/os.c");
        free(where);
        where = string_format("os.c:%u", line_of(text, strstr(text, mutation->unguarded)));
        free(text);
    }
    struct string_list settings = {0};
    struct error error = {0};
    cJSON *entry =
        check_repeat(&(struct check_request){"lab", .jobs = 1}, mutation->check, &settings, &error);
    const cJSON *finding = lookup_node(entry, "findings.0");
    bool is_advice = strcmp(mutation->check, "edge-restart") == 0;
    bool caught =
        strcmp(lookup_string(entry, "status"), is_advice ? CHECK_ADVICE : CHECK_FAILED) == 0 &&
        precision_of(finding, where) <= mutation->precision;
    if (!caught) {
        print_message("Lab %u, \"%s\" at %s: %s %s: %s (%s)\n", mutation->lab, mutation->to, where,
                      mutation->check, lookup_string(entry, "status"),
                      entry ? lookup_string(finding, "message") : error.message,
                      lookup_string(finding, "where"));
    }
    cJSON_Delete(entry);
    string_list_free(&settings);
    free(where);
    return caught;
}

TEST(each_spoilt_line_fails_its_check_and_is_pointed_to)
{
    unsigned missed = 0;
    for (size_t i = 0; i < COUNT_OF(mutations); i++) {
        missed += !is_caught(&mutations[i]);
    }
    assert_int_equal(missed, 0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        SCRATCH_TEST(a_kernel_in_the_courses_manner_passes_with_advice_on_its_fifo),
        SCRATCH_TEST(a_kernel_of_another_make_passes),
        SCRATCH_TEST(the_skeleton_is_told_what_is_not_written_and_nothing_fails),
        SCRATCH_TEST(one_fault_is_told_once_and_can_be_opened),
        SCRATCH_TEST(steps_are_known_by_their_tasks_and_judged_by_their_periods),
        SCRATCH_TEST(semaphores_and_the_mailbox_are_checked_before_there_are_threads),
        SCRATCH_TEST(a_switch_that_was_lent_is_still_to_write),
        SCRATCH_TEST(a_hang_ends_the_longest_test_early),
        SCRATCH_TEST(a_kernel_cannot_write_its_own_verdict),
        SCRATCH_TEST(what_is_no_lab_is_refused),

        SCRATCH_TEST(a_bundled_scenario_is_a_template_with_its_sources_and_headers),
        SCRATCH_TEST(each_spoilt_line_fails_its_check_and_is_pointed_to),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

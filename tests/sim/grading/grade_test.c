/* `ticklab grade` as an instructor uses it. The assignment is mostly one function, Twice(). */
#include <stdio.h>
#include <sys/stat.h>
#include <unistd.h>

#include "sim/grading/confine.h"
#include "sim/grading/markup.h"
#include "sim/support/file.h"
#include "sim/support/memory.h"
#include "sim/support/path.h"
#include "sim/support/resource.h"
#include "tests/support/program.h"
#include "tests/support/scratch.h"

#define RIGHT "int Twice(int x) { return 2 * x; }\n"
#define WRONG "int Twice(int x) { return x * x; }\n" /* which is right for 2 */

static void write_assignment(const char *tests)
{
    scratch_write("course/twice.c", RIGHT); /* the instructor's solution */
    scratch_write("course/twice.h", "int Twice(int x);\n");
    scratch_write("course/main.c", "#include \"twice.h\"\nint Two, Five;\n"
                                   "int main(void) { Two = Twice(2); Five = Twice(5); }\n");
    scratch_write("course/secret.c", "#include \"twice.h\"\nint Secret;\n"
                                     "int main(void) { Secret = Twice(4321); }\n");
    char *suite = string_format("{\"take\": [\"twice.c\"], \"duration\": \"2ms\",\n"
                                "\"sources\": [\"main.c\", \"twice.c\"], \"tests\": [\n%s]}",
                                tests);
    scratch_write("course/suite.json", suite);
    free(suite);
}

#define BOTH    "\"expect\": {\"variables.Two\": 4, \"variables.Five\": 10}"
#define VISIBLE "{\"name\": \"Doubles\", \"points\": 6, \"hint\": \"Add, <b>.\", " BOTH "}"
#define HIDDEN                                                                                     \
    "{\"name\": \"Large\", \"points\": 4, \"hidden\": true, \"hint\": \"Secret hint\","            \
    "\"sources\": [\"secret.c\"], \"expect\": {\"variables.Secret\": 8642}}"

static void assert_file(const char *path, const char *const *has, const char *const *lacks)
{
    char *text = scratch_read(path);
    for (; has && *has; has++) {
        assert_contains(text, *has);
    }
    for (; lacks && *lacks; lacks++) {
        assert_lacks(text, *lacks);
    }
    free(text);
}

TEST(points_are_whole_unless_a_test_allows_a_part)
{
    write_assignment(VISIBLE ", {\"name\": \"Parts\", \"points\": 5, \"partial\": true, " BOTH "}");
    scratch_write("class/ada/twice.c", RIGHT);
    scratch_write("class/bo/twice.c", WRONG);
    scratch_write("class/cy/twice.c",
                  "int Twice(int x) { return x == 5 ? *(volatile int *)0x30000000 : 4; }\n");
    cJSON *grades =
        REPORT(0, "grade", "course/suite.json", "class/ada", "class/bo/", "class/cy", "-o", "out");
    assert_string_equal(json_string(grades, "0.submission"), "ada");
    assert_true(json_number(grades, "0.score") == 11 && json_number(grades, "1.max_score") == 11);
    assert_true(json_number(grades, "1.score") == 2.5);
    assert_true(json_number(grades, "2.tests.1.score") == 1.66); /* 1 of 2 and the fault */
    assert_contains(json_string(grades, "2.reason"), "at twice.c:1");
    assert_null(json_at(grades, "0.tests.0.hint"));
    assert_file("out/grades.csv",
                WORDS("submission,score,max_score,Doubles,Parts,reason,note\r\nada,11,11,6,5,,\r\n"
                      "bo,2.5,11,0,2.5,\"variables.Five is 25; expected 10\",\r\n"),
                NULL);
    assert_file("out/junit.xml", WORDS("name=\"bo\" tests=\"2\" failures=\"2\" errors=\"0\""),
                NULL);
    assert_file("out/pages/bo.html", WORDS("2.5 / 11", "Add, &#60;b&#62;."),
                WORDS("://", "<script"));
    if (GRADE_HAS_VIEWER) {
        assert_file("out/pages/bo.html", WORDS("src=\"data:image/png;base64,iVBORw0KGgo"), NULL);
    }
    cJSON_Delete(grades);
}

TEST(a_hidden_test_gives_away_only_its_score)
{
    write_assignment(VISIBLE "," HIDDEN);
    scratch_write("bo/twice.c", WRONG);
    scratch_write("cy/twice.c", "int Thrice;\n"); /* the linker's message names secret.c */
    cJSON *grades = REPORT(0, "grade", "course/suite.json", "bo", "cy", "-o", "out");
    assert_contains(json_string(grades, "0.tests.1.reason"), "8642");
    for (const char *const *path =
             WORDS("out/pages/bo.html", "out/pages/cy.html", "out/junit.xml",
                   "out/gradescope/bo/results.json", "out/gradescope/cy/results.json");
         *path; path++) {
        assert_file(*path, NULL, WORDS("Secret", "secret.c", "8642", "18671041", "/tmp/"));
    }
    assert_file("out/pages/bo.html", WORDS("Hidden tests<span>0 / 4"), WORDS("Large"));
    assert_file("out/junit.xml", WORDS("Test 2 (hidden)"), WORDS("Large"));
    cJSON_Delete(grades);
}

TEST(a_submission_cannot_include_a_hidden_test_or_a_neighbour)
{
    if (!confine_is_possible()) {
        print_message("this system has no Landlock\n");
        skip();
    }
    write_assignment(VISIBLE "," HIDDEN);
    char *here = path_absolute(".");
    char *peeks = string_format("#include \"%s/course/secret.c\"\n" RIGHT, here);
    char *copies = string_format("#include \"%s/ada/twice.c\"\n", here);
    char *solves = string_format("#include \"%s/course/twice.c\"\n", here);
    scratch_write("ada/twice.c", RIGHT);
    scratch_write("bo/twice.c", peeks);
    scratch_write("cy/twice.c", copies);
    scratch_write("di/twice.c", solves);
    cJSON *grades = REPORT(0, "grade", "course/suite.json", "ada", "bo", "cy", "di");
    assert_true(json_number(grades, "0.score") == 10);
    assert_contains(json_string(grades, "1.reason"), "Permission denied");
    assert_contains(json_string(grades, "2.reason"), "Permission denied");
    assert_contains(json_string(grades, "3.reason"), "Permission denied");
    cJSON_Delete(grades);
    free(solves);
    free(copies);
    free(peeks);
    free(here);
}

TEST(one_submission_gets_the_file_that_gradescope_reads)
{
    write_assignment(VISIBLE "," HIDDEN ", {\"name\": \"Later\", \"hidden\": \"after_due_date\"}");
    scratch_write("submission/twice.c", WRONG);
    cJSON_Delete(REPORT(0, "grade", "course/suite.json", "submission", "-o", "results", "--format",
                        "gradescope"));
    char *text = scratch_read("results/results.json");
    cJSON *results = cJSON_Parse(text);
    assert_true(json_number(results, "score") == 1 &&
                json_number(results, "tests.0.max_score") == 6);
    assert_string_equal(json_string(results, "output_format"), "text");
    assert_string_equal(json_string(results, "tests.0.status"), "failed");
    assert_contains(json_string(results, "tests.0.output"), "Hint: Add, <b>.");
    assert_string_equal(json_string(results, "tests.1.visibility"), "hidden");
    assert_string_equal(json_string(results, "tests.2.visibility"), "after_due_date");
    assert_false(folder_exists("results/pages"));
    cJSON_Delete(results);
    free(text);
}

TEST(a_bad_submission_costs_only_its_own_row)
{
    write_assignment("{\"name\": \"Doubles\", \"duration\": \"1s\", " BOTH "}");
    scratch_write("a/twice.c", "int Twice(int x) { return 2 * x }\n");
    scratch_write("b/twice.c", "int Twice(int x) { for (;;); }\n");
    scratch_write("c/twice.c",
                  "#include <stdio.h>\nint Twice(int x) { for (;;) puts(\"flood\"); }\n");
    scratch_write("d/once.c", RIGHT);
    scratch_write("e/Lab 1/TWICE.C", RIGHT);
    scratch_write("e/Lab 1/old/twice.c", WRONG);
    scratch_write("e/__MACOSX/twice.c", "");
    scratch_write("f/one/twice.c", RIGHT);
    scratch_write("f/two/twice.c", RIGHT);
    scratch_write("g.zip", "PK");
    assert_int_equal(mkdir("h", 0700) | symlink("../d/once.c", "h/twice.c"), 0);
    scratch_write("i.c", RIGHT);
    cJSON *grades = REPORT(0, "grade", "course/suite.json", "a", "b", "c", "d", "e", "f", "g.zip",
                           "h", "i.c", "absent");
    assert_string_equal(json_string(grades, "0.tests.0.status"), "not_built");
    assert_true(strncmp(json_string(grades, "0.reason"), "twice.c:1:", 10) == 0);
    assert_string_equal(json_string(grades, "1.tests.0.status"), "failed");
    assert_between(strlen(json_string(grades, "2.tests.0.uart")), 1000, 2100);
    assert_contains(json_string(grades, "3.reason"), "lacks twice.c");
    assert_true(json_bool(grades, "4.passed"));
    assert_string_equal(json_string(grades, "4.note"), "found in Lab 1/");
    assert_contains(json_string(grades, "5.reason"), "two projects, in one/ and two/");
    assert_contains(json_string(grades, "6.reason"), "unpack it");
    assert_contains(json_string(grades, "7.reason"), "lacks twice.c");
    assert_true(json_bool(grades, "8.passed"));
    assert_contains(json_string(grades, "9.reason"), "is no folder");
    cJSON_Delete(grades);
}

TEST(a_test_that_outlasts_its_timeout_earns_nothing)
{
    write_assignment("{\"name\": \"Long\", \"duration\": \"9000s\", \"timeout\": \"300ms\"}");
    scratch_write("a/twice.c", "int Twice(int x) { for (volatile int i = 1;; i = i * 3 + 1); }\n");
    cJSON *grades = REPORT(0, "grade", "course/suite.json", "a");
    assert_string_equal(json_string(grades, "0.tests.0.status"), "timed_out");
    assert_true(json_number(grades, "0.score") == 0);
    cJSON_Delete(grades);
}

TEST(a_students_text_stays_text)
{
    scratch_write("=1+1<i>\xE9/twice.c", "#error <script>\"&\x01\xFF\n");
    scratch_write("b/twice.c", "#include <stdio.h>\n"
                               "int Twice(int x) { return puts(\"</pre><script>\"); }\n");
    write_assignment("{\"name\": \"Doubles\", \"duration\": \"9ms\", " BOTH "}");
    cJSON_Delete(REPORT(0, "grade", "course/suite.json", "=1+1<i>\xE9", "b", "-o", "out"));
    assert_file("out/grades.csv", WORDS("\n'=1+1<i>é,0,"), NULL);
    assert_file("out/junit.xml", WORDS("&#60;script&#62;"),
                WORDS("<script", "<i>", "\x01", "\xFF"));
    assert_file("out/pages/_1_1_i_\xE9.html", WORDS("&#60;script&#62;"), WORDS("<script", "<i>"));
    assert_file("out/pages/b.html", WORDS("&#60;/pre&#62;"), WORDS("<script"));
}

TEST(base64_is_that_of_rfc_4648)
{
    struct text out = {0};
    for (size_t size = 4; size <= 6; size++) {
        markup_base64(&out, "foobar", size);
    }
    assert_string_equal(out.bytes, "Zm9vYg==Zm9vYmE=Zm9vYmFy");
    text_free(&out);
}

TEST(shards_share_a_class_and_a_folder)
{
    write_assignment(VISIBLE);
    scratch_write("class/ada/lab/x", "");
    scratch_write("class/bo/lab/x", "");
    scratch_write("class/Ada/lab/x", "");
    for (const char *const *shard = WORDS("1/2", "2/2"); *shard; shard++) {
        cJSON_Delete(REPORT(0, "grade", "course/suite.json", "class/ada/lab", "class/bo/lab",
                            "class/Ada/lab", "--shard", *shard, "-o", "out"));
    }
    assert_file("out/grades-1-of-2.csv", WORDS("\nada,", "\nAda,"), WORDS("\nbo,"));
    assert_file("out/grades-2-of-2.csv", WORDS("\nbo,"), WORDS("da,"));
    assert_true(file_exists("out/pages/ada.html") && file_exists("out/pages/Ada-2.html"));
}

static void copy_lab(const char *folder, const char *const *names)
{
    for (; *names; names++) {
        char *lab = resource_path("tests/sim/input/project/lab");
        char *from = string_format("%s/%s", lab, *names);
        char *to = string_format("%s/%s", folder, *names);
        char *text = scratch_read(from);
        scratch_write(to, text);
        free(text);
        free(to);
        free(from);
        free(lab);
    }
}

#define STEP                                                                                       \
    "\"tests\": [{\"name\": \"Step 1\", \"entry\": \"main_step1\", \"duration\": \"21ms\","        \
    "\"expect\": {\"marks.task4.count\": {\"min\": 9}}}]}"

TEST(nothing_stands_in_for_a_kernel_or_a_switch)
{
    copy_lab("starter", WORDS("Lab.c", "Lab.uvprojx", "os.c", "os.h", "osasm.s"));
    copy_lab("whole", WORDS("Lab.c", "os.c", "os.h", "osasm.s"));
    copy_lab("no-switch", WORDS("Lab.c", "os.c", "os.h"));
    scratch_write("no-switch/osasm.s", "        AREA |.text|, CODE, READONLY\n        END\n");
    copy_lab("no-kernel", WORDS("Lab.c", "os.h", "osasm.s"));
    scratch_write("no-kernel/os.c", "");
    scratch_write("laid.json",
                  "{\"take\": [\"os.c\", \"osasm.s\"], \"project\": \"starter\"," STEP);
    scratch_write("whole.json", "{" STEP);
    for (const char *const *suite = WORDS("laid.json", "whole.json"); *suite; suite++) {
        cJSON *grades = REPORT(0, "grade", *suite, "whole", "no-switch", "no-kernel");
        assert_true(json_bool(grades, "0.passed"));
        assert_string_equal(json_string(grades, "1.tests.0.status"), "not_built");
        assert_contains(json_string(grades, "1.reason"), "StartOS");
        assert_string_equal(json_string(grades, "2.tests.0.status"), "not_built");
        cJSON_Delete(grades);
    }
}

TEST(a_kernel_that_never_launches_earns_nothing)
{
    copy_lab("starter", WORDS("Lab.c", "os.c", "os.h", "osasm.s"));
    char *kernel = scratch_read("starter/os.c");
    char *hanging = string_format(
        "#include \"CortexM.h\"\n#define DisableInterrupts() while (!RunPt)\n%s", kernel);
    scratch_write("ada/os.c", hanging);
    scratch_write("bo/os.c", "#include \"mine.h\"\n");
    scratch_write("bo/mine.h", "");
    scratch_write("suite.json",
                  "{\"take\": [\"os.c\"], \"project\": \"starter\", \"entry\": \"main_step1\", "
                  "\"duration\": \"3ms\", \"tests\": ["
                  "{\"name\": \"Run\"}, {\"name\": \"Search\", \"explore\": {\"schedules\": 5}}]}");
    cJSON *grades = REPORT(0, "grade", "suite.json", "ada", "bo", "starter");
    assert_string_equal(json_string(grades, "0.tests.0.status"), "failed");
    assert_true(json_number(grades, "0.score") == 0 && json_number(grades, "2.score") == 2);
    assert_contains(json_string(grades, "1.reason"), "mine.h was handed in");
    cJSON_Delete(grades);
    free(hanging);
    free(kernel);
}

TEST(check_earns_a_share_for_each_promise_kept)
{
    char *classic = resource_path("tests/sim/grading/classic");
    char *kernel_path = path_join(classic, "os.c");
    char *switch_path = path_join(classic, "osasm.s");
    char *kernel = scratch_read(kernel_path);
    char *assembly = scratch_read(switch_path);
    strstr(kernel, "#define LAB 4")[strlen("#define LAB ")] = '3';
    scratch_write("no-switch/os.c", kernel);
    scratch_write("no-switch/osasm.s", "");
    strstr(kernel, "*semaphore += 1;")[strlen("*semaphore += ")] = '2';
    scratch_write("slip/os.c", kernel);
    scratch_write("slip/osasm.s", assembly);
    scratch_write(
        "suite.json",
        "{\"take\": [\"os.c\", \"osasm.s\"], \"partial\": true, \"tests\": ["
        "{\"name\": \"Promises\", \"points\": 100, \"check\": 3, \"timeout\": \"600s\"}]}");
    cJSON *grades = REPORT(0, "grade", "suite.json", "slip", "no-switch", "-o", "out");
    assert_between(json_number(grades, "0.score"), 10, 99);
    assert_contains(json_string(grades, "0.reason"), "os.c:");
    assert_true(json_number(grades, "1.score") == 0);
    assert_contains(json_string(grades, "1.reason"), "StartOS");
    assert_file("out/pages/slip.html",
                WORDS(GRADE_HAS_VIEWER ? "<img" : "<table", "*semaphore += 2;", ">later<"), NULL);
    assert_file("out/gradescope/slip/results.json",
                WORDS("FAILED  A semaphore counts", "*semaphore += 2;"), NULL);
    cJSON_Delete(grades);
    free(assembly);
    free(kernel);
    free(switch_path);
    free(kernel_path);
    free(classic);
}

TEST(explore_fails_a_race_that_a_run_passes)
{
    scratch_write(
        "suite.json",
        "{\"take\": [\"count.c\"], \"duration\": \"3ms\", \"threads\": ["
        "{\"name\": \"a\", \"once\": [{\"call\": \"Count\"}], \"loop\": [{\"work\": \"1ms\"}]},"
        "{\"name\": \"b\", \"once\": [{\"call\": \"Count\"}], \"loop\": [{\"work\": \"1ms\"}]}],"
        "\"expect\": {\"variables.Total\": 2}, \"tests\": [{\"name\": \"Run\"},"
        "{\"name\": \"Search\", \"explore\": {\"depth\": 1, \"schedules\": 500}}]}");
    scratch_write("racy/count.c", "volatile int Total;\nvoid Count(void) { Total++; }\n");
    scratch_write("safe/count.c", "#include \"CortexM.h\"\nvolatile int Total;\nvoid Count(void)\n"
                                  "{ long mask = StartCritical(); Total++; EndCritical(mask); }\n");
    cJSON *grades = REPORT(0, "grade", "suite.json", "racy", "safe", "-o", "out");
    assert_true(json_bool(grades, "0.tests.0.passed"));
    assert_false(json_bool(grades, "0.tests.1.passed"));
    assert_contains(json_string(grades, "0.tests.1.story"), "count.c:2");
    assert_true(json_bool(grades, "1.passed"));
    cJSON_Delete(grades);
}

TEST(an_image_is_run_as_the_student_built_it)
{
    scratch_write("right.c", "int Five;\nint main(void) { Five = 10; }\n");
    struct process built = TICKLAB("firmware", "right.c", "-o", "ada/Objects");
    assert_status(&built, 0);
    process_free(&built);
    scratch_write("bo/firmware.elf", "no image");
    scratch_write("suite.json", "{\"take\": [\"firmware.elf\"], \"tests\": [{\"name\": \"Runs\", "
                                "\"image\": \"firmware.elf\","
                                "\"duration\": \"2ms\", \"expect\": {\"variables.Five\": 10}}]}");
    cJSON *grades = REPORT(0, "grade", "suite.json", "ada", "bo");
    assert_true(json_bool(grades, "0.passed"));
    assert_true(json_number(grades, "1.score") == 0);
    assert_true(strncmp(json_string(grades, "1.reason"), "firmware.elf", 12) == 0);
    cJSON_Delete(grades);
}

TEST(a_library_serves_every_submission)
{
    scratch_write("ti/inc/hw_memmap.h", "");
    scratch_write("ti/driverlib/sysctl.h", "int SysCtlFactor(void);\n");
    scratch_write("ti/driverlib/sysctl.c", "int SysCtlFactor(void) { return 2; }\n");
    write_assignment(VISIBLE);
    scratch_write(
        "ada/twice.c",
        "#include \"driverlib/sysctl.h\"\nint Twice(int x) { return SysCtlFactor() * x; }\n");
    cJSON *grades = REPORT(0, "grade", "course/suite.json", "ada", "--library", "ti");
    assert_true(json_bool(grades, "0.passed"));
    cJSON_Delete(grades);
    REFUSED("holds no TivaWare", "grade", "course/suite.json", "ada", "--library", "course");
}

TEST(a_slip_in_the_suite_is_refused_with_its_line)
{
    static const char *const slips[][2] = {
        {"{\"name\": \"a\", \"point\": 1}",
         "suite.json:3:15: tests[0]: unknown key \"point\"; did"},
        {"{\"points\": 1}", "\"name\""},
        {"{\"name\": \"a\"}, {\"name\": \"a\"}", "two tests are called \"a\""},
        {"{\"name\": \"a\", \"points\": -1}", "suite.json:3:25: points"},
        {"{\"name\": \"a\", \"duration\": \"1 parsec\"}", "suite.json:3:27: duration"},
        {"{\"name\": \"a\", \"sources\": [\"gone.c\"]}", "there is no file \"gone.c\""},
        {"{\"name\": \"a\", \"explore\": true, \"check\": true}", "make it two"},
        {"", "from 1 to"},
    };
    for (size_t i = 0; i < COUNT_OF(slips); i++) {
        write_assignment(slips[i][0]);
        REFUSED(slips[i][1], "grade", "course/suite.json", "ada");
    }
    write_assignment(VISIBLE);
    REFUSED("needs submissions", "grade", "course/suite.json");
    REFUSED("the suite, a JSON file, comes first", "grade", "course", "course/suite.json");
    REFUSED("not \"pdf\"", "grade", "course/suite.json", "ada", "-o", "out", "--format", "csv,pdf");
    REFUSED("course/main.c", "grade", "course/suite.json", "ada", "-o", "course/main.c");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        SCRATCH_TEST(points_are_whole_unless_a_test_allows_a_part),
        SCRATCH_TEST(a_hidden_test_gives_away_only_its_score),
        SCRATCH_TEST(a_submission_cannot_include_a_hidden_test_or_a_neighbour),
        SCRATCH_TEST(one_submission_gets_the_file_that_gradescope_reads),
        SCRATCH_TEST(a_bad_submission_costs_only_its_own_row),
        SCRATCH_TEST(a_test_that_outlasts_its_timeout_earns_nothing),
        SCRATCH_TEST(a_students_text_stays_text),
        cmocka_unit_test(base64_is_that_of_rfc_4648),
        SCRATCH_TEST(shards_share_a_class_and_a_folder),
        SCRATCH_TEST(nothing_stands_in_for_a_kernel_or_a_switch),
        SCRATCH_TEST(a_kernel_that_never_launches_earns_nothing),
        SCRATCH_TEST(check_earns_a_share_for_each_promise_kept),
        SCRATCH_TEST(explore_fails_a_race_that_a_run_passes),
        SCRATCH_TEST(an_image_is_run_as_the_student_built_it),
        SCRATCH_TEST(a_library_serves_every_submission),
        SCRATCH_TEST(a_slip_in_the_suite_is_refused_with_its_line),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

/* The helpers for files, paths and processes. */
#include <signal.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <unistd.h>

#include "sim/support/file.h"
#include "sim/support/output.h"
#include "sim/support/path.h"
#include "tests/support/program.h"
#include "tests/support/scratch.h"

static void assert_taken(char *actual, const char *expected)
{
    assert_string_equal(actual, expected);
    free(actual);
}

static size_t files_here(void)
{
    struct error error;
    struct string_list names = {0};
    assert_true(folder_list(".", &names, &error));
    size_t count = names.count;
    string_list_free(&names);
    return count;
}

TEST(paths_split_and_join)
{
    assert_taken(path_join("a/", "b"), "a/b");
    assert_taken(path_join(".", "b"), "b");
    assert_taken(path_join("a", "/b"), "/b");
    assert_taken(path_folder("/a"), "/");
    assert_taken(path_folder("a"), ".");
    assert_taken(path_stem("a.b/c.d.json"), "c.d");
    assert_true(path_has_extension("Lab3.AXF", ".axf"));
    assert_false(path_has_extension("a.c/b", ".c"));
    assert_string_equal(path_within("/a/b/c", "/a/"), "b/c");
    assert_null(path_within("/ab/c", "/a"));
}

TEST(a_file_over_the_limit_is_refused_even_if_it_never_ends)
{
    struct error error;
    scratch_write("five", "12345");
    assert_taken(file_read("five", 5, NULL, &error), "12345");
    assert_null(file_read("five", 4, NULL, &error));
    assert_null(file_read("/dev/zero", 100000, NULL, &error));
    assert_contains(error.message, "/dev/zero: larger than");
}

TEST(a_failed_write_leaves_the_earlier_file_and_no_other)
{
    scratch_write("out", "earlier");
    struct rlimit before;
    assert_int_equal(getrlimit(RLIMIT_FSIZE, &before), 0);
    (void)signal(SIGXFSZ, SIG_IGN);
    assert_int_equal(setrlimit(RLIMIT_FSIZE, &(struct rlimit){4, before.rlim_max}), 0);
    struct error error;
    bool written = file_write("out", "much longer", 11, &error);
    assert_int_equal(setrlimit(RLIMIT_FSIZE, &before), 0);

    assert_false(written);
    assert_contains(error.message, "out: cannot write");
    assert_taken(scratch_read("out"), "earlier");
    assert_int_equal(files_here(), 1);
}

TEST(replacing_a_file_keeps_its_mode_and_the_links_to_it)
{
    scratch_write("real", "old");
    assert_int_equal(chmod("real", 0640), 0);
    assert_int_equal(symlink("real", "link"), 0);
    scratch_write("link", "new");
    assert_taken(scratch_read("real"), "new");
    struct stat status;
    assert_int_equal(stat("real", &status), 0);
    assert_int_equal(status.st_mode & 0777, 0640);
}

TEST(checking_an_output_creates_nothing)
{
    struct error error;
    assert_true(output_check("new", &error));
    assert_false(output_check("missing/new", &error));
    assert_false(output_check(".", &error));
    assert_int_equal(files_here(), 0);
}

TEST(arguments_reach_a_tool_as_text)
{
    struct process process = {.argv = WORDS("printf", "%s|", "a b", "$HOME;`x`")};
    assert_true(process_run(&process));
    assert_string_equal(process.out.bytes, "a b|$HOME;`x`|");
    process_free(&process);
}

/* Each end of a named pipe waits for the other, so these finish only if they run together. */
TEST(processes_run_at_the_same_time)
{
    assert_int_equal(mkfifo("pipe", 0600), 0);
    scratch_write("text", "hello");
    struct process processes[] = {{.argv = WORDS("cat", "pipe"), .timeout_ms = 60000},
                                  {.argv = WORDS("cp", "text", "pipe"), .timeout_ms = 60000}};
    assert_true(process_run_all(processes, 2, 2));
    assert_string_equal(processes[0].out.bytes, "hello");
    process_free(&processes[0]);
    process_free(&processes[1]);
}

TEST(a_missing_tool_and_a_slow_one_both_fail)
{
    struct process processes[] = {{.argv = WORDS("./no-such-tool")},
                                  {.argv = WORDS("sleep", "100"), .timeout_ms = 20}};
    assert_false(process_run_all(processes, 2, 1));
    assert_int_equal(processes[0].status, 127);
    assert_contains(processes[0].err.bytes, "no-such-tool");
    assert_true(processes[1].timed_out);
    assert_int_equal(processes[1].status, 128 + SIGKILL);
    process_free(&processes[0]);
    process_free(&processes[1]);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(paths_split_and_join),
        SCRATCH_TEST(a_file_over_the_limit_is_refused_even_if_it_never_ends),
        SCRATCH_TEST(a_failed_write_leaves_the_earlier_file_and_no_other),
        SCRATCH_TEST(replacing_a_file_keeps_its_mode_and_the_links_to_it),
        SCRATCH_TEST(checking_an_output_creates_nothing),
        cmocka_unit_test(arguments_reach_a_tool_as_text),
        SCRATCH_TEST(processes_run_at_the_same_time),
        SCRATCH_TEST(a_missing_tool_and_a_slow_one_both_fail),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

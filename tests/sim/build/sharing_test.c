/* Many runs at once: they share a cache without harm, and load the machine without effect. */
#include "sim/support/memory.h"
#include "sim/support/path.h"
#include "sim/support/string_list.h"
#include "tests/support/program.h"
#include "tests/support/scratch.h"

enum { RUNS = 20 };

static void assert_same_files(const char *left_path, const char *right_path)
{
    char *left = scratch_read(left_path);
    char *right = scratch_read(right_path);
    assert_true(strlen(left) > 1000 && strcmp(left, right) == 0);
    free(left);
    free(right);
}

/* All but the last race to build a program that the cache has not seen. The last has another
 * folder, and an empty cache of its own. */
TEST(twenty_runs_at_once_give_the_same_bytes)
{
    scratch_write("elsewhere/file", "");
    char *elsewhere = path_absolute("elsewhere");
    char *own_cache = string_format("XDG_CACHE_HOME=%s", elsewhere);
    char *novelty = string_format("define.FOLDER=%s", path_name(*state));
    const char *const *shared = WORDS(program_cache_setting());
    struct string_list argvs[RUNS] = {{0}};
    struct process processes[RUNS];
    for (size_t i = 0; i < RUNS; i++) {
        STRING_LIST_ADD(&argvs[i], program_path(), "run", "figure-3-2", "--duration", "2ms",
                        "--set", novelty, "--json", "--vcd");
        string_list_take(&argvs[i], string_format("%s/%zu.vcd", elsewhere, i));
        processes[i] = (struct process){(const char *const *)argvs[i].items, .environment = shared};
    }
    processes[RUNS - 1].folder = elsewhere;
    processes[RUNS - 1].environment = WORDS(own_cache);
    cJSON_Delete(REPORT(0, "run", "figure-3-2")); /* or each would compile the whole kernel */
    process_run_all(processes, RUNS, RUNS);
    for (size_t i = 0; i < RUNS; i++) {
        assert_status(&processes[i], 0);
        assert_string_equal(processes[i].out.bytes, processes[0].out.bytes);
        assert_same_files("elsewhere/0.vcd", argvs[i].items[argvs[i].count - 1]);
    }
    for (size_t i = 0; i < RUNS; i++) {
        process_free(&processes[i]);
        string_list_free(&argvs[i]);
    }
    free(novelty);
    free(own_cache);
    free(elsewhere);
}

int main(void)
{
    const struct CMUnitTest tests[] = {SCRATCH_TEST(twenty_runs_at_once_give_the_same_bytes)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}

/* The options of explore, and of a replay. */
#include <signal.h>

#include "tests/support/program.h"

#define BUG         "bugs/open-spin-lock"
#define FIX         "bugs/open-spin-lock-fixed"
#define WITHOUT_END "--schedules", "1000000000000"

static void assert_same_for_any_jobs(int status, const char *target, const char *schedules)
{
    cJSON *alone = REPORT(status, "explore", target, "--schedules", schedules, "--jobs", "1");
    cJSON *together = REPORT(status, "explore", target, "--schedules", schedules, "--jobs", "5");
    assert_true(cJSON_Compare(alone, together, true));
    cJSON_Delete(alone);
    cJSON_Delete(together);
}

TEST(the_result_does_not_depend_on_the_jobs)
{
    assert_same_for_any_jobs(1, BUG, "5000");
    assert_same_for_any_jobs(0, FIX, "5000");
    assert_same_for_any_jobs(0, "figure-3-2", "60");
}

TEST(schedules_is_an_exact_limit)
{
    cJSON *result = REPORT(0, "explore", FIX, "--schedules", "77");
    assert_true(json_number(result, "schedules") == 77);
    assert_false(json_bool(result, "exhaustive"));
    cJSON_Delete(result);
}

TEST(the_shards_share_out_the_schedules)
{
    static const char *const shards[] = {"1/3", "2/3", "3/3"};
    cJSON *whole = REPORT(0, "explore", FIX);
    double singles = 0;
    double pairs = 0;
    for (size_t i = 0; i < 3; i++) {
        cJSON *part = REPORT(0, "explore", FIX, "--shard", shards[i]);
        assert_true(json_bool(part, "exhaustive"));
        singles += json_number(part, "coverage.depths.1.schedules");
        pairs += json_number(part, "coverage.depths.2.schedules");
        cJSON_Delete(part);
    }
    assert_true(singles == json_number(whole, "coverage.depths.1.schedules"));
    assert_true(pairs == json_number(whole, "coverage.depths.2.schedules"));
    cJSON_Delete(whole);
}

TEST(time_ends_a_search_that_would_go_on)
{
    cJSON *result = REPORT(0, "explore", FIX, WITHOUT_END, "--time", "200ms");
    assert_null(json_at(result, "interrupted"));
    cJSON_Delete(result);
}

/* On a loaded machine the signal may come before the search has begun, so it is tried later too. */
TEST(ctrl_c_gives_what_was_covered)
{
    struct process search = {0};
    for (unsigned wait_ms = 400; search.out.length == 0 && wait_ms < 60000; wait_ms *= 2) {
        process_free(&search);
        search = program_run((struct process){.argv = WORDS("explore", FIX, WITHOUT_END, "--json"),
                                              .timeout_ms = wait_ms,
                                              .timeout_signal = SIGINT});
    }
    assert_status(&search, 130);
    cJSON *result = cJSON_Parse(text_string(&search.out));
    assert_true(json_bool(result, "interrupted"));
    assert_null(json_at(result, "replay"));
    cJSON_Delete(result);
    process_free(&search);
}

TEST(the_advice_repeats_the_options_that_shape_the_run)
{
    struct process search =
        TICKLAB("explore", BUG, "--set", "title=a b", "--duration", "500us", "--jobs", "1");
    assert_status(&search, 1);
    assert_contains(text_string(&search.out),
                    "ticklab run " BUG " --duration 500us --set 'title=a b' --replay r1.");
    process_free(&search);
}

TEST(a_token_for_another_run_is_refused)
{
    cJSON *result = REPORT(1, "explore", BUG);
    const char *token = json_string(result, "replay");
    REFUSED("does not fit this run", "run", FIX, "--replay", token);
    REFUSED("ended before", "run", BUG, "--replay", token, "--duration", "10us");
    cJSON_Delete(result);
}

TEST(what_is_no_token_is_refused)
{
    static const char *const tokens[] = {
        "nonsense",      "r1",           "r1.15-100",       "r1.15-100.c12x",
        "r1.999-100.c0", "r1.2-100.c0",  "r1.15-9.15-8.c0", "r1.15-99999999999999999999999.c0",
        "r1.15--1.c0",   "r2.15-100.c0",
    };
    for (size_t i = 0; i < sizeof tokens / sizeof tokens[0]; i++) {
        REFUSED("takes a token from ticklab explore", "run", BUG, "--replay", tokens[i]);
    }
}

TEST(bad_limits_are_refused)
{
    REFUSED("--shard takes I/N", "explore", BUG, "--shard", "0/2");
    REFUSED("--shard takes I/N", "explore", BUG, "--shard", "3/2");
    REFUSED("--shard takes I/N", "explore", BUG, "--shard", "1");
    REFUSED("--depth takes a whole number from 0 to 8", "explore", BUG, "--depth", "9");
    REFUSED("--schedules takes a whole number", "explore", BUG, "--schedules", "0");
    REFUSED("--time must be more than 0", "explore", BUG, "--time", "0");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_result_does_not_depend_on_the_jobs),
        cmocka_unit_test(schedules_is_an_exact_limit),
        cmocka_unit_test(the_shards_share_out_the_schedules),
        cmocka_unit_test(time_ends_a_search_that_would_go_on),
        cmocka_unit_test(ctrl_c_gives_what_was_covered),
        cmocka_unit_test(the_advice_repeats_the_options_that_shape_the_run),
        cmocka_unit_test(a_token_for_another_run_is_refused),
        cmocka_unit_test(what_is_no_token_is_refused),
        cmocka_unit_test(bad_limits_are_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

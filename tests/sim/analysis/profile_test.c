/* --profile, --folded, and the calls in a Perfetto file. */
#include <stdlib.h>

#include "tests/support/program.h"
#include "tests/support/scratch.h"

static void assert_adds_up(const cJSON *report)
{
    double sum = 0;
    for (const cJSON *function = json_at(report, "functions")->child; function;
         function = function->next) {
        double shares = 0;
        for (const cJSON *share = json_at(function, "contexts")->child; share;
             share = share->next) {
            shares += json_number(share, "self_cycles");
        }
        assert_int_equal(shares, json_number(function, "self_cycles"));
        assert_between(json_number(function, "total_cycles"), shares,
                       json_number(report, "cycles"));
        sum += shares;
    }
    assert_int_equal(sum, json_number(report, "cycles"));
}

TEST(the_profile_adds_up_to_the_run_and_does_not_change_it)
{
    static const char *const targets[] = {"figure-3-2", "periodic-tasks", "threads-come-and-go"};
    for (size_t i = 0; i < sizeof targets / sizeof *targets; i++) {
        cJSON *plain = REPORT(0, "run", targets[i], "--engine", "firmware");
        cJSON *report = REPORT(0, "run", targets[i], "--profile");
        assert_adds_up(report);
        cJSON_DeleteItemFromObject(report, "functions");
        assert_true(cJSON_Compare(report, plain, true));
        cJSON_Delete(report);
        cJSON_Delete(plain);
    }
}

/* Fib(n) makes 2 F(n + 1) - 1 calls, and F(11) is 89. Outer ends in a tail call. */
TEST(recursion_and_tail_calls_are_counted_once)
{
    scratch_write("main.c", "#define KEEP __attribute__((noipa))\nvolatile int N = 10, Result;\n"
                            "KEEP __attribute__((optimize(\"O0\"))) int Fib(int n) { return n < 2 "
                            "? n : Fib(n - 1) + Fib(n - 2); }\n"
                            "KEEP int Outer(void) { return Fib(N); }\n"
                            "int main(void) { Result = Outer(); Result = Outer(); for (;;) {} }\n");
    cJSON *report = REPORT(0, "run", "main.c", "-O2", "--duration", "1ms", "--folded", "f.txt",
                           "--perfetto", "p.json");
    assert_adds_up(report);
    assert_null(json_at(report, "folded"));
    double fib = json_number(report, "functions.Fib.self_cycles");
    assert_int_equal(json_number(report, "functions.Fib.calls"), 2 * (2 * 89 - 1));
    assert_int_equal(json_number(report, "functions.Fib.total_cycles"), fib);
    assert_int_equal(json_number(report, "functions.Fib.worst_cycles"), fib / 2);
    assert_int_equal(json_number(report, "functions.Outer.total_cycles"),
                     fib + json_number(report, "functions.Outer.self_cycles"));

    char *folded = scratch_read("f.txt");
    assert_contains(folded, "\nmain;Reset_Handler;main;Outer;Fib;Fib ");
    long sum = 0;
    for (char *line = strtok(folded, "\n"); line; line = strtok(NULL, "\n")) {
        sum += strtol(strrchr(line, ' '), NULL, 10);
    }
    assert_int_equal(sum, json_number(report, "cycles"));
    free(folded);
    cJSON_Delete(report);

    char *text = scratch_read("p.json");
    cJSON *perfetto = cJSON_Parse(text);
    int depth = 0;
    int calls = 0;
    for (const cJSON *event = json_at(perfetto, "traceEvents")->child; event; event = event->next) {
        depth += (*json_string(event, "ph") == 'B') - (*json_string(event, "ph") == 'E');
        calls += strcmp(json_string(event, "name"), "Fib") == 0;
    }
    assert_int_equal(depth, 0);
    assert_int_equal(calls, 2 * (2 * 89 - 1));
    cJSON_Delete(perfetto);
    free(text);
}

/* The slow thread's 3 ms of work take up to 10 ms. */
TEST(a_call_does_not_include_what_preempted_it)
{
    cJSON *report = REPORT(0, "run", "rate-monotonic", "--set",
                           "expect={\"functions.Port_Burn.contexts.slow.calls\": 12}");
    assert_between(json_number(report, "functions.Port_Burn.contexts.slow.worst_cycles"),
                   3 * 80000 - 10, 3 * 80000 + 10);
    cJSON_Delete(report);
    REFUSED("leave out --engine native", "run", "rate-monotonic", "--profile", "--engine",
            "native");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        SCRATCH_TEST(the_profile_adds_up_to_the_run_and_does_not_change_it),
        SCRATCH_TEST(recursion_and_tail_calls_are_counted_once),
        SCRATCH_TEST(a_call_does_not_include_what_preempted_it),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

/* Jobs, their releases and their deadlines. */
#include <stdlib.h>

#include "sim/support/memory.h"
#include "tests/support/program.h"
#include "tests/support/scratch.h"

static const char *const engines[] = {"--engine=native", "--engine=firmware"};

/* JSON is easier to read here with single quotes. */
static void save(const char *scenario)
{
    char *json = string_copy(scenario);
    for (char *at = json; (at = strchr(at, '\''));) {
        *at = '"';
    }
    scratch_write("s.json", json);
    free(json);
}

static const char *miss_of(const cJSON *report)
{
    assert_non_null(json_finding(report, "deadline_missed"));
    return json_string(json_finding(report, "deadline_missed"), "message");
}

/* By 120.2 ms, 20 jobs of b are due. Beside a it gets half the time, which is enough for 17. */
TEST(an_overloaded_set_fails_and_says_where_the_time_went)
{
    save("{'duration': '121ms', 'kernel': {'scheduler': 'priority'}, 'threads': ["
         "{'name': 'a', 'priority': 0, 'period': '4ms', 'loop': [{'work': '2ms'}]},"
         "{'name': 'b', 'priority': 1, 'period': '6ms', 'loop': [{'work': '3.48ms'}]}]}");
    for (size_t i = 0; i < COUNT_OF(engines); i++) {
        cJSON *report = REPORT(1, "run", "s.json", engines[i]);
        assert_int_equal(json_number(report, "threads.a.deadlines_missed"), 0);
        assert_int_equal(json_number(report, "threads.b.jobs"), 17);
        assert_int_equal(json_number(report, "threads.b.deadlines_missed"), 20);
        assert_contains(miss_of(report), "job 1 of b");
        assert_contains(miss_of(report), ": 3.48");
        assert_contains(miss_of(report), "ms preempted by a");
        cJSON_Delete(report);
    }
}

TEST(the_lessons_miss_where_they_say)
{
    cJSON *report = REPORT(0, "run", "earliest-deadline", "--set", "kernel.scheduler=priority");
    assert_contains(miss_of(report), "job 1 of slow");
    cJSON_Delete(report);
    report = REPORT(0, "run", "deadline-blocking", "--set", "kernel.mutex=queued");
    assert_contains(miss_of(report), "ms blocked on bus");
    cJSON_Delete(report);
    report = REPORT(0, "run", "deadline-blocking", "--set", "kernel.scheduler=edf", "--set",
                    "expect={}");
    assert_int_equal(json_number(report, "threads.control.deadlines_missed"), 0);
    cJSON_Delete(report);
}

TEST(a_period_may_be_far_below_the_tick_and_does_not_drift)
{
    save("{'duration': '101ms', 'kernel': {'scheduler': 'priority'}, 'threads': ["
         "{'name': 'a', 'period': '50us', 'loop': [{'toggle': 0}]}]}");
    cJSON *report = REPORT(0, "run", "s.json");
    assert_between(json_number(report, "pins.profile0.interval_us.mean"), 49.99, 50.01);
    cJSON_Delete(report);
}

TEST(masked_time_is_charged_to_the_thread_that_masked)
{
    save("{'duration': '10ms', 'kernel': {'scheduler': 'priority'}, 'threads': ["
         "{'name': 'a', 'period': '10ms', 'offset': '1ms', 'deadline': '1ms', 'loop': [{'work': "
         "'100us'}]},"
         "{'name': 'b', 'priority': 1, 'once': [{'critical': [{'work': '3ms'}]}]}]}");
    cJSON *report = REPORT(1, "run", "s.json");
    assert_contains(miss_of(report), "ms with interrupts masked by b");
    cJSON_Delete(report);
}

/* The handler works for 200 us before it signals, and the thread for 300. */
TEST(a_handler_or_a_signal_releases_a_job)
{
    save("{'duration': '21ms', 'kernel': {'scheduler': 'priority'}, 'semaphores': {'go': 0},"
         "'periodic': [{'name': 'sampler', 'period': '2ms', 'do': [{'work': '200us'}, {'signal': "
         "'go'}]}],"
         "'threads': [{'name': 'filter', 'loop': [{'wait': 'go'}, {'work': '300us'}]}],"
         "'deadlines': {'filter': {'released_by': 'sampler', 'within': '400us'}}}");
    for (size_t i = 0; i < COUNT_OF(engines); i++) {
        cJSON *report = REPORT(1, "run", "s.json", engines[i]);
        assert_int_equal(json_number(report, "threads.filter.deadlines_missed"), 10);
        assert_between(json_number(report, "threads.filter.response_us.max"), 500, 515);
        cJSON_Delete(report);
        report = REPORT(0, "run", "s.json", engines[i], "--set", "deadlines.filter.released_by=go");
        assert_int_equal(json_number(report, "threads.filter.jobs"), 10);
        assert_between(json_number(report, "threads.filter.response_us.max"), 300, 315);
        cJSON_Delete(report);
    }
}

/* The first release, at 10 ms, finds the thread still starting up. That lasts until 12 ms, and the
 * job takes 1 ms more. */
TEST(a_release_during_the_threads_startup_waits_for_its_work)
{
    static const char *const startups[] = {"threads.filter.once=[{\"wait\": \"ready\"}]",
                                           "threads.filter.once=[{\"work\": \"12ms\"}]"};
    static const char *const sources[] = {"deadlines.filter.released_by=sampler",
                                          "deadlines.filter.released_by=go"};
    save("{'duration': '35ms', 'kernel': {'scheduler': 'priority'},"
         "'semaphores': {'go': 0, 'ready': 0},"
         "'periodic': [{'name': 'sampler', 'period': '10ms', 'do': [{'signal': 'go'}]}],"
         "'threads': [{'name': 'filter', 'priority': 0, 'loop': [{'wait': 'go'}, {'work': '1ms'}]},"
         "{'name': 'setup', 'priority': 1, 'once': [{'work': '12ms'}, {'signal': 'ready'}]}],"
         "'deadlines': {'filter': {'released_by': 'go', 'within': '4ms'}}}");
    for (size_t i = 0; i < 4; i++) {
        cJSON *report =
            REPORT(0, "run", "s.json", "--set", startups[i / 2], "--set", sources[i % 2]);
        assert_int_equal(json_number(report, "threads.filter.jobs"), 3);
        assert_between(json_number(report, "threads.filter.response_us.max"), 3000, 3200);
        cJSON_Delete(report);
    }
}

TEST(each_signal_of_a_handlers_burst_is_a_job)
{
    save("{'duration': '25ms', 'kernel': {'scheduler': 'priority'}, 'semaphores': {'go': 0},"
         "'periodic': [{'name': 'sampler', 'period': '10ms', 'do': [{'signal': 'go'}, {'signal': "
         "'go'}, {'signal': 'go'}]}],"
         "'threads': [{'name': 'filter', 'loop': [{'wait': 'go'}, {'work': '1ms'}]}],"
         "'deadlines': {'filter': {'released_by': 'sampler', 'within': '2.5ms'}}}");
    cJSON *report = REPORT(1, "run", "s.json");
    assert_int_equal(json_number(report, "threads.filter.jobs"), 6);
    assert_int_equal(json_number(report, "threads.filter.deadlines_missed"), 2);
    assert_between(json_number(report, "threads.filter.response_us.max"), 3000, 3050);
    cJSON_Delete(report);
}

TEST(a_pin_releases_a_thread_of_the_users_own_c)
{
    scratch_write(
        "main.c",
        "#include \"BSP.h\"\n#include \"os.h\"\n"
        "int32_t Pressed;\n"
        "void GPIOPortF_Handler(void) { BSP_Edge_Acknowledge('F', 4); OS_Signal(&Pressed); }\n"
        "#ifndef STARTUP\n#define STARTUP 100\n#endif\n"
        "void Answer(void) { Port_Burn(STARTUP); for (;;) { OS_Wait(&Pressed); Port_Burn(8000); } "
        "}\n"
        "int main(void) { OS_Init(); OS_AddThread(Answer);\n"
        "  BSP_Edge_Init('F', 4, BSP_EDGE_FALLING, 2); OS_Launch(80000); }\n");
    save("{'duration': '10ms', 'sources': ['main.c'], 'kernel': {'scheduler': 'priority'},"
         "'inputs': [{'at': '2ms', 'press': 'SW1', 'for': '1ms'}, {'at': '6ms', 'press': 'SW1', "
         "'for': '1ms'}],"
         "'deadlines': {'Answer': {'released_by': 'SW1', 'within': '1ms'}}}");
    cJSON *report = REPORT(0, "run", "s.json");
    assert_int_equal(json_number(report, "threads.Answer.jobs"), 2);
    assert_between(json_number(report, "threads.Answer.response_us.max"), 100, 115);
    cJSON_Delete(report);

    /* A press at 2 ms is answered 100 us after a startup of 4 ms. */
    report = REPORT(1, "run", "s.json", "--set", "define.STARTUP=320000", "--set",
                    "deadlines.Answer.within=2.1ms");
    assert_int_equal(json_number(report, "threads.Answer.deadlines_missed"), 1);
    cJSON_Delete(report);

    report = REPORT(0, "run", "s.json", "--duration", "1ms");
    assert_contains(json_string(report, "unchecked.0"), "SW1 never released it");
    cJSON_Delete(report);
    REFUSED("\"Nothing\" is no handler", "run", "s.json", "--set",
            "deadlines.Answer.released_by=Nothing");
    REFUSED("no thread \"Anwser\"; its threads are Answer", "run", "s.json", "--set",
            "deadlines={\"Anwser\": {\"released_by\": \"SW1\", \"within\": \"1ms\"}}");
}

/* Signals come every 2 ms, and a job takes 5. One waits out the job before it, and then its own. */
TEST(signals_that_a_binary_semaphore_merges_are_one_job)
{
    save("{'duration': '80ms', 'kernel': {'scheduler': 'priority'},"
         "'semaphores': {'go': {'kind': 'binary', 'value': 0}},"
         "'periodic': [{'name': 'sampler', 'period': '2ms', 'do': [{'signal': 'go'}]}],"
         "'threads': [{'name': 'filter', 'loop': [{'wait': 'go'}, {'work': '5ms'}]}],"
         "'deadlines': {'filter': {'released_by': 'go', 'within': '11ms'}}}");
    cJSON *report = REPORT(0, "run", "s.json");
    assert_between(json_number(report, "threads.filter.response_us.max"), 8000, 10100);
    cJSON_Delete(report);
}

TEST(a_thread_that_has_ended_or_was_never_woken_is_said_to_be_unchecked)
{
    save("{'duration': '10ms', 'semaphores': {'go': 0},"
         "'periodic': [{'name': 'sampler', 'period': '2ms', 'do': [{'signal': 'go'}]},"
         "{'name': 'other', 'period': '2ms', 'do': [{'toggle': 0}]}],"
         "'threads': [{'name': 'filter', 'once': [{'wait': 'go'}, {'work': '10us'}]}],"
         "'deadlines': {'filter': {'released_by': 'go', 'within': '1ms'}}}");
    cJSON *report = REPORT(0, "run", "s.json");
    assert_contains(json_string(report, "unchecked.0"), "filter had ended");
    cJSON_Delete(report);
    report = REPORT(0, "run", "s.json", "--set", "deadlines.filter.released_by=other", "--set",
                    "periodic.sampler.period=1s");
    assert_contains(json_string(report, "unchecked.0"), "other never released it");
    cJSON_Delete(report);
}

/* An interrupt that is moved into the job would make it late, and the timer never does that. */
TEST(a_search_holds_no_moved_run_to_a_deadline)
{
    save("{'duration': '3ms', 'kernel': {'scheduler': 'priority'},"
         "'periodic': [{'name': 'long', 'period': '2ms', 'do': [{'count': 'n'}, {'work': "
         "'500us'}]}],"
         "'threads': [{'name': 'a', 'period': '5ms', 'deadline': '300us',"
         "'loop': [{'critical': [{'count': 'n'}]}, {'work': '100us'}]}]}");
    cJSON *result = REPORT(0, "explore", "s.json", "--schedules", "200");
    assert_true(json_number(result, "coverage.depths.0.schedules") > 0);
    cJSON_Delete(result);
}

TEST(mistakes_are_refused_with_their_place)
{
    save("{'threads': [{'name': 'a', 'period': '0ms', 'loop': [{'work': '1ms'}]}]}");
    REFUSED("s.json:1:38", "run", "s.json");
    save("{'threads': [{'name': 'a', 'deadline': '1ms', 'loop': [{'work': '1ms'}]}]}");
    REFUSED("for a thread with a \"period\"", "run", "s.json");
    save("{'threads': [{'name': 'a', 'loop': [{'work': '1ms'}]}],\n"
         "'deadlines': {'b': {'released_by': 'SW1', 'within': '1ms'}}}");
    REFUSED("s.json:2:15", "run", "s.json");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        SCRATCH_TEST(an_overloaded_set_fails_and_says_where_the_time_went),
        SCRATCH_TEST(the_lessons_miss_where_they_say),
        SCRATCH_TEST(a_period_may_be_far_below_the_tick_and_does_not_drift),
        SCRATCH_TEST(masked_time_is_charged_to_the_thread_that_masked),
        SCRATCH_TEST(a_handler_or_a_signal_releases_a_job),
        SCRATCH_TEST(a_release_during_the_threads_startup_waits_for_its_work),
        SCRATCH_TEST(each_signal_of_a_handlers_burst_is_a_job),
        SCRATCH_TEST(a_pin_releases_a_thread_of_the_users_own_c),
        SCRATCH_TEST(signals_that_a_binary_semaphore_merges_are_one_job),
        SCRATCH_TEST(a_thread_that_has_ended_or_was_never_woken_is_said_to_be_unchecked),
        SCRATCH_TEST(a_search_holds_no_moved_run_to_a_deadline),
        SCRATCH_TEST(mistakes_are_refused_with_their_place),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

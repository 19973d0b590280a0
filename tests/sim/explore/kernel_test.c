/* Every variant of the kernel, under every schedule of up to two moved interrupts. The systems are
 * in kernel/, and the script `teeth` shows that they notice a missing critical section. */
#include "sim/support/memory.h"
#include "tests/support/program.h"

#define DEFAULT "kernel.suspend=reset_timer"

static void search(const char *program, const char *setting, const char *another)
{
    char *sources = string_format("sources=[\"harness.c\",\"%s.c\"]", program);
    print_message("%s %s %s\n", program, setting, another);
    cJSON *result =
        REPORT(0, "explore", SYSTEMS_FOLDER, "--set", sources, "--set", setting, "--set", another);
    assert_true(json_bool(result, "exhaustive"));
    assert_null(json_finding(result, "data_race"));
    assert_true(json_number(result, "coverage.depths.1.schedules") > 0);
    assert_int_equal(json_count(result, "coverage.timing_expectations"), 0);
    cJSON_Delete(result);
    free(sources);
}

/* Nothing would stop a thread that spins under the cooperative scheduler. */
TEST(every_scheduler_with_every_semaphore)
{
    static const char *const schedulers[] = {"kernel.scheduler=cooperative",
                                             "kernel.scheduler=round_robin",
                                             "kernel.scheduler=priority", "kernel.scheduler=fixed"};
    static const char *const semaphores[] = {
        "kernel.semaphore=spin", "kernel.semaphore=cooperative", "kernel.semaphore=blocking",
        "kernel.semaphore=queued"};
    for (size_t i = 0; i < COUNT_OF(schedulers); i++) {
        for (size_t j = i == 0; j < COUNT_OF(semaphores); j++) {
            search("semaphore", schedulers[i], semaphores[j]);
        }
        search("binary", semaphores[i], DEFAULT);
    }
    search("three_binary", DEFAULT, DEFAULT);
}

TEST(suspend_that_keeps_the_timer)
{
    search("semaphore", "kernel.suspend=keep_timer", "kernel.semaphore=cooperative");
}

TEST(every_mutex)
{
    search("mutex", "kernel.mutex=inherit", "kernel.scheduler=priority");
    search("mutex", "kernel.mutex=queued", DEFAULT);
    search("mutex", "kernel.mutex=notify", DEFAULT);
}

TEST(wait_and_notify)
{
    search("notify", "kernel.semaphore=queued", DEFAULT);
}

TEST(periodic_threads)
{
    search("periods", "kernel.scheduler=priority", DEFAULT);
    search("periods", "kernel.scheduler=edf", "kernel.semaphore=queued");
}

TEST(both_kinds_of_sleep)
{
    search("sleep", "kernel.sleep=counter", DEFAULT);
    search("sleep", "kernel.sleep=sorted", DEFAULT);
}

TEST(threads_that_come_and_go)
{
    search("threads", DEFAULT, DEFAULT);
}

TEST(every_fifo)
{
    search("fifo_waiting", DEFAULT, DEFAULT);
    search("fifo_waiting", "define.MASKED=1", DEFAULT);
    search("fifo_event", DEFAULT, DEFAULT);
    search("fifo_lock_free", DEFAULT, DEFAULT);
}

TEST(both_mailboxes)
{
    search("mailbox", DEFAULT, DEFAULT);
    search("mailbox_event", DEFAULT, DEFAULT);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_scheduler_with_every_semaphore),
        cmocka_unit_test(suspend_that_keeps_the_timer),
        cmocka_unit_test(every_mutex),
        cmocka_unit_test(wait_and_notify),
        cmocka_unit_test(periodic_threads),
        cmocka_unit_test(both_kinds_of_sleep),
        cmocka_unit_test(threads_that_come_and_go),
        cmocka_unit_test(every_fifo),
        cmocka_unit_test(both_mailboxes),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

/* programs/contract.c, on both engines, with every pairing of scheduler and semaphore. */
#include "tests/kernel/runner.h"

static const char *const schedulers[] = {"round_robin", "priority", "fixed", "cooperative", "edf"};
static const char *const semaphores[] = {"blocking", "queued", "cooperative", "spin"};
static const char *const mutexes[] = {"inherit", "queued", "notify"};
static const char *const sleeps[] = {"counter", "sorted"};
static const char *const suspends[] = {"reset_timer", "keep_timer"};

static void keeps_the_contract(void **state)
{
    assert_finishes(PROGRAM("contract.c"), "120ms", *state);
}

/* The other variants take turns, so that each meets every scheduler and every semaphore. */
static struct string_list list_kernels(void)
{
    struct string_list kernels = {0};
    for (size_t i = 0; i < COUNT_OF(schedulers); i++) {
        for (size_t j = 0; j < COUNT_OF(semaphores); j++) {
            if (strcmp(schedulers[i], "cooperative") == 0 && strcmp(semaphores[j], "spin") == 0) {
                continue;
            }
            string_list_take(
                &kernels, string_format("kernel.scheduler=%s kernel.semaphore=%s kernel.mutex=%s "
                                        "kernel.sleep=%s kernel.suspend=%s",
                                        schedulers[i], semaphores[j], mutexes[(i + j) % 3],
                                        sleeps[(i + j) % 2], suspends[(i + j) / 2 % 2]));
        }
    }
    return kernels;
}

/* The optimiser may move whatever the port's barriers do not hold in place. Only the firmware
 * engine runs optimised code. */
TEST(the_contract_holds_when_optimised)
{
    assert_finishes_on(FIRMWARE, PROGRAM("contract.c"), "120ms", "optimize=O2");
    assert_finishes_on(FIRMWARE, PROGRAM("contract.c"), "120ms",
                       "optimize=O2 kernel.semaphore=spin kernel.mutex=notify");
}

TEST(priorities_decide_who_runs_first)
{
    assert_finishes(PROGRAM("priorities.c"), "2ms", "kernel.scheduler=priority");
    assert_finishes(PROGRAM("priorities.c"), "2ms",
                    "kernel.scheduler=priority kernel.semaphore=queued define.WAKES_HIGHEST=0");
}

TEST(spinning_under_the_cooperative_scheduler_is_refused)
{
    REFUSED("never", "run", "spin-vs-blocking", "--set", "kernel.scheduler=cooperative", "--set",
            "kernel.semaphore=spin");
}

TEST(waiting_in_a_handler_is_an_error_even_if_there_is_a_unit)
{
    scratch_write("wait.json",
                  "{\"duration\": \"2ms\", \"semaphores\": {\"s\": 1}, \"periodic\": "
                  "[{\"name\": \"p\", \"period\": \"1ms\", \"do\": [{\"wait\": \"s\"}]}]}");
    for (size_t i = 0; i < COUNT_OF(semaphores); i++) {
        char *setting = string_format("kernel.semaphore=%s", semaphores[i]);
        for (enum engine engine = NATIVE; engine < ENGINES; engine++) {
            cJSON *report = run_on(engine, 1, "wait.json", setting);
            assert_non_null(json_finding(report, "wait_in_handler"));
            cJSON_Delete(report);
        }
        free(setting);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_contract_holds_when_optimised),
        cmocka_unit_test(priorities_decide_who_runs_first),
        cmocka_unit_test(spinning_under_the_cooperative_scheduler_is_refused),
        SCRATCH_TEST(waiting_in_a_handler_is_an_error_even_if_there_is_a_unit),
    };
    struct string_list kernels = list_kernels();
    int failed = test_each(&kernels, keeps_the_contract);
    string_list_free(&kernels);
    return failed + cmocka_run_group_tests(tests, NULL, NULL);
}

/* FreeRTOS programs, on the small kernel in program/ that has its structures. */
#include "sim/support/memory.h"
#include "sim/support/resource.h"
#include "tests/support/program.h"
#include "tests/support/scratch.h"

/* Writes run.json, which runs one program of programs.c for 105 ms. */
static void write_scenario(const char *entry, bool has_fault, const char *level)
{
    char *folder = resource_path("tests/sim/analysis/freertos/program");
    char *scenario = string_format(
        "{\"sources\": [\"%s/mini.c\", \"%s/programs.c\"], \"entry\": \"%s\", \"optimize\": \"%s\","
        "\"define\": {\"FAULT\": %d}, \"cflags\": [\"-fno-data-sections\"], "
        "\"duration\": \"105ms\"}",
        folder, folder, entry, level, has_fault);
    scratch_write("run.json", scenario);
    free(scenario);
    free(folder);
}

static void check_pipeline(const cJSON *report)
{
    assert_string_equal(json_string(report, "kernel.name"), "freertos");
    assert_int_equal(json_count(report, "findings") + json_count(report, "unchecked"), 0);
    assert_between(json_number(report, "cpu.idle_pct"), 90, 100);
    assert_null(json_at(report, "threads.IDLE"));

    assert_string_equal(json_string(report, "threads.Sensor.state"), "sleeping");
    assert_int_equal(json_number(report, "threads.Sensor.priority"), 3);
    assert_int_equal(json_number(report, "threads.Sensor.stack_size_bytes"), 400);
    assert_int_equal(json_number(report, "threads.Filter 1.stack_size_bytes"), 404);
    assert_string_equal(json_string(report, "threads.Filter 1.waits_for"), "Samples");
    assert_between(json_number(report, "threads.Filter 1.wait_us"), 98000, 105000);
    assert_string_equal(json_string(report, "threads.Log.waits_for"), "notification");
    assert_string_equal(json_string(report, "threads.Spare.waits_for"), "vTaskResume");
    assert_string_equal(json_string(report, "threads.Once.state"), "ended");

    assert_int_equal(json_number(report, "fifos.Samples.puts"), 10);
    assert_int_equal(json_number(report, "fifos.Samples.gets"), 10);
    assert_int_equal(json_number(report, "fifos.Unread.peak"), 3);
    assert_int_equal(json_number(report, "fifos.Unread.lost"), 7);
    assert_int_equal(json_number(report, "notifications.Log.signals"), 10);
    assert_int_equal(json_number(report, "timers.Blinker.count"), 4);
    assert_between(json_number(report, "timers.Blinker.interval_us.mean"), 24950, 25050);
    assert_string_equal(json_string(report, "timers.Blinker.callback"), "Blink");
    assert_int_equal(json_number(report, "heap.size_bytes"), 4096);
}

TEST(tasks_and_objects_are_read_at_any_level_and_without_debug_information)
{
    for (const char *const *level = WORDS("O0", "O2"); *level; level++) {
        write_scenario("pipeline", false, *level);
        cJSON *report = REPORT(0, "run", "run.json", "--engine", "firmware");
        check_pipeline(report);
        cJSON_Delete(report);
    }
    cJSON_Delete(REPORT(0, "firmware", "run.json", "-o", "out"));
    struct process strip = {
        .argv = WORDS("arm-none-eabi-objcopy", "--strip-debug", "out/firmware.elf")};
    assert_true(process_run(&strip));
    process_free(&strip);
    cJSON *report = REPORT(0, "run", "out/firmware.elf", "--duration", "105ms");
    check_pipeline(report);
    cJSON_Delete(report);
}

TEST(a_mutex_lends_its_waiters_priority)
{
    write_scenario("inversion", false, "O2");
    cJSON *report = REPORT(0, "run", "run.json", "--vcd", "run.vcd");
    assert_int_equal(json_number(report, "threads.Low.priority"), 1);
    assert_int_equal(json_number(report, "threads.Low.inherited_priority"), 3);
    assert_int_equal(json_number(report, "threads.Low.inheritances"), 1);
    assert_int_equal(json_number(report, "threads.High.inheritances"), 0);
    assert_int_equal(json_number(report, "mutexes.First.waits"), 2);
    assert_int_equal(json_number(report, "mutexes.First.contended"), 1);
    char *trace = scratch_read("run.vcd");
    assert_contains(trace, "Low.priority");
    assert_lacks(trace, "High.priority");
    free(trace);
    cJSON_Delete(report);
}

static const struct {
    const char *entry, *kind;
    bool is_error;
    const char *message;
    const char *line; /* the code that it is blamed on, or null */
} faults[] = {
    {"lock_order", "deadlock", true, "for Second, which Right holds",
     "FAULT ? portMAX_DELAY : 500"},
    {"handshake", "deadlock", true, "for First, which only Pong could signal",
     "xSemaphoreTake(goes_first"},
    {"bystander", "deadlock", true, "for Second, which only Ping could signal", NULL},
    {"notified", "deadlock", true, "for notification, which only Call or Response", NULL},
    {"shut_lock", "deadlock", false, "for First, which only Lonely could signal", NULL},
    {"kept_lock", "starvation", false, "for First, which Keeper never lets go", NULL},
    {"slow_callback", "misuse", false, "xQueueReceive from a timer's callback", "FAULT ? 3 : 0"},
    {"critical", "misuse", false, "in vTaskDelay inside a critical section", "vTaskDelay(9)"},
    {"tickless", "no_progress", true, "so the delay of Borrower never ends", NULL},
    {"supervised", "deadlock", true, "Ping waits at", NULL},
    {"stranger", "misuse", false, "Stranger gives First, which Owner holds", NULL},
    {"early", "misuse", true, "before the scheduler has started", "FAULT ? 7 : 0"},
    {"late", "no_progress", false, "does not get as far as the launch", NULL},
    {"inversion", "priority_inversion", false, "held by Low (priority 1), while Middle", NULL},
    {"hog", "starvation", false, "Meek has been ready", NULL},
    {"deep", "stack_overflow", true, "Digger needs at least 400 bytes of stack, and has 392", NULL},
    {"urgent", "interrupt_priority", true, "(priority 4) calls xQueueGenericSendFromISR",
     "xSemaphoreGiveFromISR("},
    {"handler_waits", "wait_in_handler", true, "calls xQueueReceive, which may block",
     "xSemaphoreTake(Never, 10)"},
    {"returns", "thread_returned", true, "the function of Once has returned", NULL},
    {"asserts", "assert", true, "configASSERT failed in put, at mini.c:", "xQueueSend(Samples,"},
    {"greedy", "heap_full", true, "xTaskCreate cannot get 36000 bytes", "FAULT ? 9000"},
};

/* "programs.c:LINE" for the first line that has this code. The caller frees it. */
static char *place_of(const char *code)
{
    char *path = resource_path("tests/sim/analysis/freertos/program/programs.c");
    char *source = scratch_read(path);
    const char *found = strstr(source, code);
    assert_non_null(found);
    unsigned line = 1;
    for (const char *at = source; at < found; at++) {
        line += *at == '\n';
    }
    free(source);
    free(path);
    return string_format("programs.c:%u", line);
}

TEST(each_fault_is_named_once_and_its_twin_is_clean)
{
    for (size_t i = 0; i < COUNT_OF(faults); i++) {
        print_message("%s\n", faults[i].entry);
        write_scenario(faults[i].entry, true, "O0");
        cJSON *report = REPORT(faults[i].is_error, "run", "run.json", "--engine", "firmware");
        assert_int_equal(json_count(report, "findings"), 1);
        assert_string_equal(json_string(report, "findings.0.kind"), faults[i].kind);
        assert_contains(json_string(report, "findings.0.message"), faults[i].message);
        if (faults[i].line) {
            char *place = place_of(faults[i].line);
            assert_string_equal(json_string(report, "findings.0.where"), place);
            free(place);
        }
        cJSON_Delete(report);
        write_scenario(faults[i].entry, false, "O0");
        report = REPORT(0, "run", "run.json", "--engine", "firmware");
        assert_int_equal(json_count(report, "findings"), 0);
        cJSON_Delete(report);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        SCRATCH_TEST(tasks_and_objects_are_read_at_any_level_and_without_debug_information),
        SCRATCH_TEST(a_mutex_lends_its_waiters_priority),
        SCRATCH_TEST(each_fault_is_named_once_and_its_twin_is_clean),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

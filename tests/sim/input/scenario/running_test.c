/* Generated programs, built and run: they do what their scenarios say, on both engines. */
#include "tests/sim/input/scenario/loading.h"
#include "tests/support/scratch.h"

static const char *const engines[] = {"native", "firmware"};

static void assert_passes_on_both_engines(void)
{
    for (size_t i = 0; i < COUNT_OF(engines); i++) {
        cJSON_Delete(REPORT(0, "run", "s.json", "--engine", engines[i]));
    }
}

/* Each pin is high for one step of work, and pin 0 for none: that is the cost of the edges. */
TEST(work_is_exact_to_a_few_cycles)
{
    save("s.json", "{'duration': '5ms', 'kernel': {'scheduler': 'cooperative'},"
                   " 'threads': [{'name': 't', 'once': [{'set': 0}, {'clear': 0},"
                   "  {'set': 1}, {'work': '30 cycles'}, {'clear': 1},"
                   "  {'set': 2}, {'work': '1001 cycles'}, {'clear': 2},"
                   "  {'set': 4}, {'work': '2ms'}, {'clear': 4}]}]}");
    for (size_t i = 0; i < COUNT_OF(engines); i++) {
        cJSON *report = REPORT(0, "run", "s.json", "--engine", engines[i]);
        double edges = json_number(report, "pins.profile0.interval_us.max") * 80;
        assert_between(json_number(report, "pins.profile1.interval_us.max") * 80 - edges, 26, 34);
        assert_between(json_number(report, "pins.profile2.interval_us.max") * 80 - edges, 997,
                       1005);
        assert_between(json_number(report, "pins.profile4.interval_us.max") * 80 - edges, 159996,
                       160004);
        cJSON_Delete(report);
    }
}

TEST(sources_reach_the_scenarios_objects_by_their_names)
{
    scratch_write("user.c", "#include \"scenario.h\"\n"
                            "void producer(void) { send += STEP; OS_Signal(&time); }\n");
    save("s.json", "{'duration': '2ms', 'sources': ['user.c'], 'define': {'STEP': 10},"
                   " 'semaphores': {'time': 0}, 'threads': ["
                   "  {'name': 'producer', 'once': [{'call': 'producer'}]},"
                   "  {'name': 'time', 'loop': [{'wait': 'time'}, {'count': 'send'}]}],"
                   " 'expect': {'variables.send': 11}}");
    assert_passes_on_both_engines();
}

TEST(a_call_of_a_missing_function_is_refused_at_its_step)
{
    scratch_write("user.c", "void filter(void) {}\n");
    save("s.json", LOOP("'sources': ['user.c'],", "\n{'call': 'fitler'}"));
    REFUSED("s.json:2:", "run", "s.json");
    REFUSED("did you mean \"filter\"?", "run", "s.json");
}

/* The user's C meddles with the FIFO through the kernel's own calls, which do nothing wrong. So
 * only the running numbers can show it. */
static void check_meddling_is_caught(const char *consumers, const char *meddling,
                                     const char *message)
{
    scratch_write("user.c", "#include \"scenario.h\"\n"
                            "void repeat(void) { OS_MaskedFifo_Put(&data, 1); }\n"
                            "void steal(void) { OS_MaskedFifo_Get(&data); }\n");
    save("s.json",
         "{'duration': '2ms', 'sources': ['user.c'], 'fifos': {'data': {'kind': 'masked'}},"
         " 'threads': [{'name': 'producer', 'once': [{'repeat': 3, 'do':"
         "   [{'put': 'data'}, {'call': 'repeat'}]}, {'put': 'data'}]},"
         "  {'name': 'consumer', 'loop': [{'get': 'data'}]}]}");
    char *call = string_format("threads.producer.once[0].do[1].call=%s", meddling);
    cJSON *report = REPORT(1, "run", "s.json", "--set", consumers, "--set", call);
    assert_contains(json_string(report, "findings.0.message"), message);
    cJSON_Delete(report);
    free(call);
}

TEST(get_catches_an_item_that_comes_twice_or_not_at_all)
{
    check_meddling_is_caught("threads.consumer.copies=1", "repeat", "twice");
    check_meddling_is_caught("threads.consumer.copies=2", "repeat", "twice");
    check_meddling_is_caught("threads.consumer.copies=1", "steal", "lost");
    check_meddling_is_caught("threads.consumer.copies=2", "steal", "lost");
}

TEST(as_many_threads_as_the_limit_fit_the_chip_and_all_run)
{
    save("s.json", "{'duration': '4ms', 'threads': [{'name': 't', 'copies': 100,"
                   " 'once': [{'count': 'started'}], 'loop': [{'sleep': '1ms'}]}]}");
    for (size_t i = 0; i < COUNT_OF(engines); i++) {
        cJSON *report = REPORT(0, "run", "s.json", "--engine", engines[i]);
        assert_int_equal(json_number(report, "variables.started"), 100);
        assert_true(json_number(report, "threads.t99.runs") > 1);
        cJSON_Delete(report);
    }
}

TEST(a_name_may_be_any_identifier)
{
    save("s.json",
         "{'duration': '1ms', 'fifos': {'f': {'kind': 'two_pointer'}}, 'mutexes': ['RunPt'],"
         " 'threads': [{'name': 'main', 'once': [{'put': 'f'}, {'get': 'f'}, {'lock': 'RunPt'},"
         "  {'count': 'main'}, {'count': 'f_slots'}, {'count': 'f_put'}, {'count': 'y1'},"
         "  {'count': 'item'}, {'count': 'OS_Init'}, {'count': 'write'}, {'call': 'OS_MsTime'},"
         "  {'unlock': 'RunPt'}]}]}");
    cJSON *report = REPORT(0, "run", "s.json");
    assert_int_equal(json_count(report, "variables"), 7);
    for (const cJSON *variable = json_at(report, "variables")->child; variable;
         variable = variable->next) {
        assert_int_equal(variable->valuedouble, 1);
    }
    cJSON_Delete(report);
}

/* The background thread suspends so often that many a slot begins during its switch. */
TEST(no_fixed_slot_is_lost_to_a_switch_that_began_just_before_it)
{
    save("s.json",
         "{'duration': '10ms', 'kernel': {'scheduler': 'fixed', 'background': 'idler',"
         "  'schedule': [{'thread': 'a', 'slot': '100us'}, {'thread': 'b', 'slot': '100us'}]},"
         " 'threads': [{'name': 'a', 'loop': [{'work': '1us'}, 'suspend']},"
         "  {'name': 'b', 'loop': [{'count': 'turns'}, 'suspend']},"
         "  {'name': 'idler', 'loop': [{'work': '0.45us'}, 'suspend']}],"
         " 'expect': {'variables.turns': {'min': 48, 'max': 50}}}");
    assert_passes_on_both_engines();
}

TEST(a_variable_that_nothing_sets_is_refused)
{
    save("s.json", LOOP("", "{'count': 'inside'},\n{'assert': {'variable': 'insde', 'max': 1}}"));
    REFUSED("s.json:2:", "run", "s.json");
    REFUSED("did you mean \"inside\"", "run", "s.json");
}

TEST(sources_may_add_threads_and_reserve_more_room)
{
    static const char user[] =
        "#include \"os.h\"\nint Added;\nvoid Child(void) {}\n"
        "void add(void) { while (Added < MOST && OS_AddThread(Child)) Added++; }\n"
        "#if MOST > 4\nOS_RESERVE(7, 7 * 512);\n#endif\n";
    scratch_write("user.c", user);
    save("s.json", "{'duration': '2ms', 'sources': ['user.c'], 'define': {'MOST': 4},"
                   " 'threads': [{'name': 'parent', 'once': [{'call': 'add'}]}],"
                   " 'expect': {'variables.Added': 4}}");
    for (size_t i = 0; i < COUNT_OF(engines); i++) {
        cJSON_Delete(REPORT(0, "run", "s.json", "--engine", engines[i]));
        cJSON_Delete(REPORT(0, "run", "s.json", "--engine", engines[i], "--set", "define.MOST=9",
                            "--set", "expect.variables.Added=6"));
    }
}

/* The receiver is busy for most of the run, so its sender has yet to return. */
TEST(a_mailbox_has_sent_what_it_has_received)
{
    save("s.json",
         "{'duration': '10ms', 'kernel': {'scheduler': 'cooperative'}, 'mailboxes': ['m'],"
         " 'threads': [{'name': 'p', 'loop': [{'send': 'm'}]},"
         "  {'name': 'c', 'loop': [{'receive': 'm'}, {'work': '3ms'}]}],"
         " 'expect': {'mailboxes.m.sends': 4, 'mailboxes.m.receives': 4}}");
    cJSON_Delete(REPORT(0, "run", "s.json"));
}

/* A hundred bytes arrive while nobody reads, and the driver has room for 64. */
TEST(the_serial_drivers_loss_is_in_the_report)
{
    save("s.json",
         "{'duration': '20ms', 'threads': [{'name': 'e', 'once': [{'sleep': '1s'}, 'echo']}],"
         " 'inputs': [{'at': '1ms', 'uart': '0123456789', 'every': '1ms', 'times': 10}],"
         " 'expect': {'fifos.SerialRxFifo.peak': 64, 'fifos.SerialRxFifo.lost': 36}}");
    assert_passes_on_both_engines();
}

TEST(scanf_reads_the_uart_and_a_long_has_four_bytes)
{
    scratch_write("in.c", "#include <stdio.h>\nstruct { long number; int guard; } In = {0, 7};\n"
                          "int main(void) { scanf(\"%ld\", &In.number); printf(\"%ld %d\", "
                          "In.number, In.guard); }\n");
    save("s.json", "{'duration': '10ms', 'sources': ['in.c'], 'inputs': [{'uart': '12\\r'}],"
                   " 'expect': {'uart': '12 7'}}");
    assert_passes_on_both_engines();
}

TEST(a_setting_reaches_into_the_short_forms)
{
    save("s.json", "{'duration': '1ms', 'fifos': ['data'], 'semaphores': {'ready': 1}, 'threads':"
                   " [{'name': 't', 'once': [{'signal': 'ready'}], 'loop': [{'put': 'data'}]}],"
                   " 'expect': {'fifos.data.peak': 4, 'semaphores.ready.value': 1}}");
    cJSON_Delete(REPORT(0, "run", "s.json", "--set", "fifos.data.size=4", "--set",
                        "semaphores.ready.kind=binary"));
    REFUSED("did you mean \"data\"", "run", "s.json", "--set", "fifos.dta.size=4");
}

TEST(a_sleep_that_ends_as_its_slot_begins_does_not_miss_it)
{
    save("s.json", "{'duration': '21ms', 'kernel': {'scheduler': 'fixed',"
                   "  'schedule': [{'thread': 'a', 'slot': '1ms'}]},"
                   " 'threads': [{'name': 'a', 'loop': [{'count': 'jobs'}, {'sleep': '1ms'}]}],"
                   " 'expect': {'variables.jobs': 21}}");
    cJSON_Delete(REPORT(0, "run", "s.json"));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        SCRATCH_TEST(work_is_exact_to_a_few_cycles),
        SCRATCH_TEST(sources_reach_the_scenarios_objects_by_their_names),
        SCRATCH_TEST(a_call_of_a_missing_function_is_refused_at_its_step),
        SCRATCH_TEST(get_catches_an_item_that_comes_twice_or_not_at_all),
        SCRATCH_TEST(as_many_threads_as_the_limit_fit_the_chip_and_all_run),
        SCRATCH_TEST(a_name_may_be_any_identifier),
        SCRATCH_TEST(no_fixed_slot_is_lost_to_a_switch_that_began_just_before_it),
        SCRATCH_TEST(a_variable_that_nothing_sets_is_refused),
        SCRATCH_TEST(sources_may_add_threads_and_reserve_more_room),
        SCRATCH_TEST(a_mailbox_has_sent_what_it_has_received),
        SCRATCH_TEST(the_serial_drivers_loss_is_in_the_report),
        SCRATCH_TEST(scanf_reads_the_uart_and_a_long_has_four_bytes),
        SCRATCH_TEST(a_setting_reaches_into_the_short_forms),
        SCRATCH_TEST(a_sleep_that_ends_as_its_slot_begins_does_not_miss_it),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

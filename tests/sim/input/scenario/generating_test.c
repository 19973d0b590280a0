/* The C that a scenario becomes. running_test.c checks that it does what it says. */
#include "sim/support/text.h"
#include "tests/sim/input/scenario/loading.h"

#define TASK(members)  WITH("'periodic': [{'name': 'p', 'do': [], " members "}]")
#define HANDLER(steps) "'periodic': [{'name': 'p', 'period': '1ms', 'do': [" steps "]}]"

TEST(steps_become_the_courses_calls)
{
    assert_generates(LOOP("'semaphores': {'s': 1},",
                          "{'wait': 's'}, {'count': 'n'}, {'toggle': 2}, {'work': '10us'},"
                          "{'signal': 's'}, {'sleep': '2s'}, 'suspend'"),
                     "static void t_thread(void)\n"
                     "{\n"
                     "    for (;;) {\n"
                     "        OS_Wait(&s);\n"
                     "        n++;\n"
                     "        Profile_Toggle2();\n"
                     "        Port_Burn(800); /* 10 us */\n"
                     "        OS_Signal(&s);\n"
                     "        OS_Sleep(2000);\n"
                     "        OS_Suspend();\n"
                     "    }\n"
                     "}\n");
}

TEST(work_beyond_32_bits_of_cycles_is_done_in_seconds)
{
    assert_generates(LOOP("", "{'work': '100.5s'}"), "pass < 100;");
    assert_generates(LOOP("", "{'work': '100.5s'}"), "Port_Burn(40000000);");
}

TEST(the_users_text_stays_text)
{
    assert_generates(LOOP("", "{'print': '\\'); %s \\\\ \\n \u00E9 ?\?/'}"),
                     "UART0_OutString(\"\\\"); %s \\\\ \\n \\303\\251 \\077?/\");");
    assert_generates(WITH("'title': '*/ int x; /* \\n#error'"), "/* * / int x; / *  #error\n");
}

TEST(a_name_that_c_has_already_gets_another_symbol)
{
    struct scenario *scenario =
        load("{'semaphores': {'int': 0, 'send': 0, 'OS_Wait': 0}, 'watch': ['int'],"
             " 'threads': [{'name': 'main', 'loop': [{'count': 'log'}, {'count': 'send'}]}]}",
             NULL);
    assert_string_equal(scenario_name_of(scenario, "semaphore_int")->name, "int");
    assert_string_equal(scenario_name_of(scenario, "semaphore_OS_Wait")->name, "OS_Wait");
    assert_string_equal(scenario_name_of(scenario, "main_thread")->name, "main");
    assert_string_equal(scenario_name_of(scenario, "variable_log")->name, "log");
    assert_int_equal(scenario_name_of(scenario, "send")->kind, SCENARIO_SEMAPHORE);
    assert_int_equal(scenario_name_of(scenario, "variable_send")->kind, SCENARIO_VARIABLE);
    assert_string_equal(scenario->names.items[scenario->names.count - 1].symbol, "semaphore_int");
    assert_contains(scenario->program.header, "extern int32_t send;");
    scenario_free(scenario);
}

TEST(a_local_makes_way_for_a_name_of_the_scenario)
{
    assert_generates(LOOP("", "{'repeat': 2, 'do': [{'repeat': 3, 'do': [{'count': 'pass2'}]}]}"),
                     "for (uint32_t pass = 0; pass < 2; pass++) {\n"
                     "            for (uint32_t pass2_ = 0; pass2_ < 3; pass2_++) {\n"
                     "                pass2++;");
}

TEST(a_channel_that_a_handler_fills_never_makes_it_wait)
{
    assert_generates(LOOP("'fifos': ['f'],", "{'put': 'f'}"), "OS_ThreeSemaphoreFifo_Put");
    assert_generates(LOOP("'mailboxes': ['m'],", "{'send': 'm'}"), "OS_Mailbox_Send");
    assert_generates(WITH("'fifos': ['f'], " HANDLER("{'put': 'f'}")), "OS_TwoSemaphoreFifo_Put");
    assert_generates(WITH("'mailboxes': ['m'], " HANDLER("{'send': 'm'}")), "OS_EventMailbox_Send");
    assert_generates(WITH("'fifos': ['f'], 'adc': {'frequency': 1, 'fifo': 'f'}"),
                     "OS_TwoSemaphoreFifo_Put");
    assert_generates(WITH("'fifos': {'f': {'kind': 'masked'}}, " HANDLER("{'put': 'f'}")),
                     "OS_MaskedFifo_Put");
    assert_refused(LOOP("'fifos': ['f'], " HANDLER("{'put': 'f'}") ",", "{'put': 'f'}"),
                   "a FIFO of its own");
}

TEST(a_period_gets_the_timer_that_can_keep_it)
{
    assert_generates(TASK("'frequency': 7"), "BSP_PeriodicTask_Init(p_task, 7, 2);");
    assert_generates(TASK("'period': '30ms'"), "BSP_Timer_Start(BSP_TIMER0, 2400000U, 2);");
    assert_generates(TASK("'frequency': '20 kHz'"), "BSP_Timer_Start(BSP_TIMER0, 4000U, 2);");
    assert_generates(TASK("'period': '60s'"), "OS_AddPeriodicEventThread(p_task, 60000);");
    assert_generates(TASK("'period': '1ms', 'timer': 'tick'"),
                     "OS_AddPeriodicEventThread(p_task, 1);");
}

static char *many_tasks(unsigned count, const char *period, const char *last_period)
{
    struct text text = {0};
    text_append(&text, "{'periodic': [");
    for (unsigned i = 0; i < count; i++) {
        text_printf(&text, "{'name': 'p%u', 'period': '%s', 'do': []},", i,
                    i + 1 < count ? period : last_period);
    }
    text_append(&text, "]}");
    return text_take(&text);
}

TEST(tasks_beyond_the_hardware_timers_go_on_the_tick_if_they_can)
{
    char *text = many_tasks(20, "1ms", "30us");
    assert_generates(text, "BSP_Timer_Start(BSP_TIMER0, 2400U, 2);");
    assert_generates(text, "OS_RESERVE_EVENTS(11);");
    free(text);
    text = many_tasks(7, "30us", "30us");
    assert_refused(text, "periodic[6]: no hardware timer is left");
    free(text);
}

TEST(default_stacks_shrink_until_64_threads_fit)
{
    assert_generates("{'threads': [{'name': 't', 'copies': 8, 'loop': []}]}",
                     "OS_RESERVE(8, 4096);");
    assert_generates("{'threads': [{'name': 't', 'copies': 64, 'loop': []}]}",
                     "OS_AddThread(t63_thread, 416, 0);");
}

TEST(a_generated_line_leads_back_to_its_step)
{
    struct scenario *scenario = load(LOOP("", "\n{'count': 'n'},\n  'suspend'"), NULL);
    const char *source = scenario->program.source;
    unsigned line = 1;
    for (const char *at = source; at < strstr(source, "OS_Suspend"); at++) {
        line += *at == '\n';
    }
    assert_int_equal(scenario_origin(scenario, line)->line, 3);
    assert_int_equal(scenario_origin(scenario, line)->column, 3);
    assert_int_equal(scenario_origin(scenario, line - 1)->line, 2);
    assert_null(scenario_origin(scenario, 1));
    scenario_free(scenario);
}

TEST(what_only_the_run_needs_leaves_the_program_as_it_is)
{
    struct scenario *plain = load("{" A_THREAD "}", NULL);
    struct scenario *other =
        load(WITH("'duration': '5s',\n'inputs': [{'uart': 'a'}], 'expect': {'uart': ''}"), NULL);
    assert_string_equal(plain->program.source, other->program.source);
    scenario_free(plain);
    scenario_free(other);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(steps_become_the_courses_calls),
        cmocka_unit_test(work_beyond_32_bits_of_cycles_is_done_in_seconds),
        cmocka_unit_test(the_users_text_stays_text),
        cmocka_unit_test(a_name_that_c_has_already_gets_another_symbol),
        cmocka_unit_test(a_local_makes_way_for_a_name_of_the_scenario),
        cmocka_unit_test(a_channel_that_a_handler_fills_never_makes_it_wait),
        cmocka_unit_test(a_period_gets_the_timer_that_can_keep_it),
        cmocka_unit_test(tasks_beyond_the_hardware_timers_go_on_the_tick_if_they_can),
        cmocka_unit_test(default_stacks_shrink_until_64_threads_fit),
        cmocka_unit_test(a_generated_line_leads_back_to_its_step),
        cmocka_unit_test(what_only_the_run_needs_leaves_the_program_as_it_is),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

/* Which schedules the search tries, and what it finds in programs that are not small. */
#include "sim/support/memory.h"
#include "tests/sim/explore/bare_metal.h"
#include "tests/support/program.h"
#include "tests/support/scratch.h"

/* The tick never comes by itself within the run. */
static double count_points(const char *body)
{
    char *source = string_format(BARE_METAL "volatile uint32_t shared, own, fixed = 1;\n"
                                            "void SysTick_Handler(void) { shared = fixed; }\n"
                                            "int main(void) { start_ticks(16000); %s }\n",
                                 body);
    scratch_write("points.c", source);
    free(source);
    cJSON *result = REPORT(0, "explore", "points.c", "--duration", "500us", "--depth", "1");
    double points = json_number(result, "coverage.points");
    assert_true(json_bool(result, "exhaustive"));
    assert_true(json_number(result, "coverage.depths.1.schedules") == points);
    cJSON_Delete(result);
    return points;
}

/* There is always one more, where the tick is armed. */
TEST(there_is_a_point_after_each_access_to_shared_data)
{
    assert_true(count_points("shared++; shared++; shared++;") == 1 + 6);
}

TEST(private_and_constant_data_have_no_points)
{
    assert_true(count_points("own++; own += fixed; shared = 1; own++;") == 1 + 1);
}

TEST(a_critical_section_has_one_point_at_its_end)
{
    assert_true(count_points("DisableInterrupts(); shared++; shared++; EnableInterrupts();") ==
                1 + 1);
}

TEST(an_interrupt_that_is_not_armed_is_not_moved)
{
    assert_true(count_points("STCTRL = 5; shared++;") == 1);
}

/* Fails only if the tick comes `ticks` times within one short stretch of main. */
static void write_window(unsigned ticks)
{
    char *source = string_format(BARE_METAL "volatile uint32_t ticks, pad;\n"
                                            "void SysTick_Handler(void) { ticks++; pad++; }\n"
                                            "int main(void) {\n"
                                            "  start_ticks(16000); pad++; pad++;\n"
                                            "  uint32_t before = ticks; pad++; pad++;\n"
                                            "  assert(ticks - before < %u); pad++; pad++; }\n",
                                 ticks);
    scratch_write("window.c", source);
    free(source);
}

TEST(the_depth_bounds_the_exhaustive_part)
{
    write_window(3);
    cJSON *result = REPORT(1, "explore", "window.c", "--duration", "500us", "--depth", "3");
    assert_int_equal(json_count(result, "story"), 3);
    assert_string_equal(json_string(result, "coverage.depths.2.covered"), "all");
    assert_true(json_number(result, "coverage.random") == 0);
    cJSON_Delete(result);
}

TEST(random_schedules_go_deeper_than_the_depth)
{
    write_window(3);
    cJSON *result = REPORT(1, "explore", "window.c", "--duration", "500us");
    assert_true(json_bool(result, "exhaustive"));
    assert_true(json_number(result, "coverage.random") > 0);
    assert_int_equal(json_count(result, "story"), 3);
    cJSON_Delete(REPORT(1, "run", "window.c", "--duration", "500us", "--replay",
                        json_string(result, "replay")));
    cJSON_Delete(result);
}

/* With a depth of 0, schedules have one or two moves at random. */
TEST(a_random_failure_is_reduced_to_the_fewest_moves)
{
    write_window(1);
    for (char seed[] = "0"; seed[0] <= '7'; seed[0]++) {
        cJSON *result =
            REPORT(1, "explore", "window.c", "--duration", "500us", "--depth", "0", "--seed", seed);
        assert_int_equal(json_count(result, "story"), 1);
        cJSON_Delete(result);
    }
}

static void find_and_replay(const char *program, const char *duration, const char *story)
{
    cJSON_Delete(REPORT(0, "run", program, "--duration", duration));
    cJSON *result = REPORT(1, "explore", program, "--duration", duration);
    assert_contains(json_string(result, "story.0.text"), story);
    cJSON *report = REPORT(1, "run", program, "--duration", duration, "--replay",
                           json_string(result, "replay"));
    assert_true(cJSON_Compare(json_at(report, "findings"), json_at(result, "findings"), true));
    cJSON_Delete(report);
    cJSON_Delete(result);
}

TEST(data_that_is_set_up_after_its_interrupt_is_armed)
{
    scratch_write("early.c", BARE_METAL "volatile uint32_t limit;\n"
                                        "void SysTick_Handler(void) { assert(limit > 0); }\n"
                                        "int main(void) { start_ticks(16000); limit = 5; }\n");
    find_and_replay("early.c", "3ms", "main");
}

TEST(a_register_is_shared_data_too)
{
    scratch_write("port.c", BARE_METAL
                  "#define DATA (*(volatile uint32_t *)0x400253FC)\n"
                  "uint32_t red;\n"
                  "void SysTick_Handler(void) { assert((DATA & 2) == red); red ^= 2; DATA ^= 2; }\n"
                  "int main(void) { BSP_LED_Init(); start_ticks(16000);\n"
                  "  for (;;) { WaitForInterrupt(); DATA ^= 4; } }\n");
    find_and_replay("port.c", "5ms", "main had read GPIOF DATA");
}

TEST(damage_that_shows_long_after_the_move)
{
    scratch_write("late.c", BARE_METAL "uint32_t count; volatile uint32_t ticks;\n"
                                       "void SysTick_Handler(void) { count++; ticks++; }\n"
                                       "int main(void) { start_ticks(16000); uint32_t own = 0;\n"
                                       "  for (uint32_t seen; (seen = ticks) < 100; own++) {\n"
                                       "    while (seen == ticks) {}\n"
                                       "    count++; }\n"
                                       "  STCTRL = 0; assert(count == own + ticks); }\n");
    find_and_replay("late.c", "110ms", "main had read count");
}

/* The run up to there is long enough to be forked rather than repeated. */
TEST(a_carry_that_first_happens_after_hundreds_of_ticks)
{
    scratch_write("carry.c", BARE_METAL
                  "volatile uint32_t low, high;\n"
                  "void SysTick_Handler(void) { if (++low == 400) { low = 0; high++; } }\n"
                  "int main(void) { start_ticks(16000);\n"
                  "  for (uint32_t last = 0;;) {\n"
                  "    uint32_t now = high * 400; now += low;\n"
                  "    assert(now >= last); last = now;\n"
                  "    for (volatile int i = 0; i < 200; i++) {} } }\n");
    find_and_replay("carry.c", "410ms", "main had read high");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        SCRATCH_TEST(there_is_a_point_after_each_access_to_shared_data),
        SCRATCH_TEST(private_and_constant_data_have_no_points),
        SCRATCH_TEST(a_critical_section_has_one_point_at_its_end),
        SCRATCH_TEST(an_interrupt_that_is_not_armed_is_not_moved),
        SCRATCH_TEST(the_depth_bounds_the_exhaustive_part),
        SCRATCH_TEST(random_schedules_go_deeper_than_the_depth),
        SCRATCH_TEST(a_random_failure_is_reduced_to_the_fewest_moves),
        SCRATCH_TEST(data_that_is_set_up_after_its_interrupt_is_armed),
        SCRATCH_TEST(a_register_is_shared_data_too),
        SCRATCH_TEST(damage_that_shows_long_after_the_move),
        SCRATCH_TEST(a_carry_that_first_happens_after_hundreds_of_ticks),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

/* Races that no assert guards, and the moves that reach them. */
#include "sim/support/memory.h"
#include "tests/sim/explore/bare_metal.h"
#include "tests/support/program.h"
#include "tests/support/scratch.h"

#define RACY       (PROGRAMS_FOLDER "/racy.c")
#define ROUNDABOUT (PROGRAMS_FOLDER "/roundabout.c")
#define RELAY      (PROGRAMS_FOLDER "/relay.c")
#define RACE_FREE  (PROGRAMS_FOLDER "/race_free.c")

#define TICKING(shared, tick, body)                                                                \
    "#include <assert.h>\n#include <string.h>\n#include \"BSP.h\"\n#include "                      \
    "\"CortexM.h\"\n" shared "\nstatic void Tick(void) { " tick " }\n"                             \
    "int main(void) { BSP_PeriodicTask_Init(Tick, 1000, 2);\n" body "\n}\n"

#define NO_RACE "expect={\"findings.data_race\":0}"

static const char *const engines[] = {"native", "firmware"};

static const cJSON *race_on(const cJSON *result, const char *variable)
{
    for (const cJSON *finding = json_at(result, "findings")->child; finding;
         finding = finding->next) {
        if (json_at(finding, "variable") && strstr(json_string(finding, "variable"), variable)) {
            return finding;
        }
    }
    fail_msg("no race on %s", variable);
    return NULL;
}

TEST(each_kind_of_race_is_named_and_replays)
{
    static const char *const variables[] = {"Counter", "Delayed", "Wrapped",    "Pointed",
                                            "Real",    "Fields",  "GPIOF DATA", "Read",
                                            "Written", "Seldom"};
    for (size_t e = 0; e < COUNT_OF(engines); e++) {
        cJSON *result =
            REPORT(0, "explore", RACY, "--duration", "3ms", "--depth", "1", "--engine", engines[e]);
        for (size_t i = 0; i < COUNT_OF(variables); i++) {
            const cJSON *race = race_on(result, variables[i]);
            assert_string_equal(json_string(race, "severity"), "warning");
            assert_string_equal(json_string(race, "accesses.0.context"), "main");
            assert_string_equal(json_string(race, "accesses.1.context"), "Tick");
            assert_int_equal(json_count(race, "story"), 1);
            cJSON *report = REPORT(0, "run", RACY, "--duration", "3ms", "--engine", engines[e],
                                   "--replay", json_string(race, "replay"));
            assert_string_equal(json_string(race_on(report, variables[i]), "message"),
                                json_string(race, "message"));
            cJSON_Delete(report);
        }
        assert_contains(json_string(race_on(result, "Seldom"), "story.0.text"), "199 times more");
        cJSON_Delete(result);
    }
}

TEST(an_update_is_found_whichever_way_its_value_takes)
{
    static const char *const variables[] = {
        "ByGlobal",        "ByPointer", "ByCallback",  "InMacro", "ByCopy.theirs",
        "OnHeap->changed", "Unseen",    "OnlyAtFirst", "Wiped",   "ReadAgain"};
    for (size_t e = 0; e < COUNT_OF(engines); e++) {
        cJSON *result = REPORT(0, "explore", ROUNDABOUT, "--duration", "4ms", "--depth", "1",
                               "--engine", engines[e]);
        for (size_t i = 0; i < COUNT_OF(variables); i++) {
            assert_contains(json_string(race_on(result, variables[i]), "message"), "is lost");
        }
        cJSON_Delete(result);
    }
}

TEST(a_slot_that_is_handed_on_loses_nothing)
{
    cJSON *result =
        REPORT(0, "explore", RELAY, "--duration", "1500us", "--depth", "1", "--schedules", "600");
    assert_int_equal(json_count(result, "findings"), 1);
    assert_non_null(race_on(result, "Split"));
    cJSON_Delete(result);
}

TEST(a_structure_that_is_passed_by_value_takes_the_firmware_engine)
{
    scratch_write("main.c", TICKING("struct s { int w[6]; } Shared; volatile int Sink;\n"
                                    "void Use(struct s copy) { Sink = copy.w[5]; }",
                                    "Shared.w[1]++; Shared.w[5]++;", "Use(Shared);"));
    cJSON *result = REPORT(0, "explore", "main.c", "--duration", "2ms", "--depth", "1");
    assert_string_equal(json_string(result, "engine"), "firmware");
    assert_contains(json_string(race_on(result, "Shared"), "message"), "is torn");
    cJSON_Delete(result);
}

TEST(polling_is_exhausted_but_a_handler_that_never_comes_withdraws_exhaustive)
{
    scratch_write("main.c", TICKING("volatile int Came; void GPIOPortF_Handler(void) {}", "Came++;",
                                    "while (!Came) {}\nBSP_Edge_Init('F', 4, BSP_EDGE_BOTH, 2);"));
    cJSON *result = REPORT(0, "explore", "main.c", "--duration", "2ms");
    assert_true(json_number(result, "coverage.points") < 100); /* of some 3,000 passes */
    assert_string_equal(json_string(result, "coverage.depths.2.covered"), "all");
    assert_false(json_bool(result, "exhaustive"));
    assert_contains(json_string(result, "unchecked.0"), "GPIOPortF is enabled");
    cJSON_Delete(result);
}

TEST(sharing_that_is_right_gives_no_race)
{
    for (size_t i = 0; i < 4; i++) {
        cJSON *result =
            REPORT(0, "explore", RACE_FREE, "--duration", "3ms", "--engine", engines[i % 2],
                   i < 2 ? "-Og" : "-O0", "--depth", i ? "1" : "2", "--set", NO_RACE);
        assert_int_equal(json_count(result, "findings"), 0);
        assert_true(json_bool(result, "exhaustive"));
        cJSON_Delete(result);
    }
}

TEST(the_result_is_the_same_for_any_number_of_jobs)
{
    cJSON *one = REPORT(0, "explore", RACY, "--duration", "3ms", "--jobs", "1");
    cJSON *three = REPORT(0, "explore", RACY, "--duration", "3ms", "--jobs", "3");
    assert_true(cJSON_Compare(one, three, true));
    cJSON_Delete(one);
    cJSON_Delete(three);
}

TEST(a_race_gives_its_three_accesses_and_fails_where_none_is_expected)
{
    scratch_write("main.c", TICKING("volatile int Count;", "Count = 9;",
                                    "int old = 0 +\nCount;\nCount = old + 1;"));
    cJSON *result = REPORT(1, "explore", "main.c", "--duration", "2ms", "--set", NO_RACE);
    const cJSON *race = race_on(result, "Count");
    static const char *const places[] = {"main.c:9", "main.c:6", "main.c:10"};
    for (int i = 0; i < 3; i++) {
        const cJSON *access = cJSON_GetArrayItem(json_at(race, "accesses"), i);
        assert_string_equal(json_string(access, "where"), places[i]);
        assert_int_equal(json_bool(access, "write"), i > 0);
    }
    cJSON_Delete(result);
}

TEST(interleavings_that_lose_no_update_are_told_only_on_request)
{
    scratch_write("main.c", TICKING("volatile int Twice, Back, Between, Sink;",
                                    "Twice = 1; Back = 1; Sink = Between;",
                                    "int a = Twice, b = Twice; Back = a + b; a = Back;\n"
                                    "Between = a; Between = b;"));
    cJSON *result = REPORT(0, "explore", "main.c", "--duration", "2ms", "--depth", "1");
    assert_int_equal(json_count(result, "findings"), 0);
    cJSON_Delete(result);
    result = REPORT(0, "explore", "main.c", "--duration", "2ms", "--depth", "1", "--races", "all");
    assert_int_equal(json_count(result, "findings"), 3);
    assert_false(json_bool(race_on(result, "Twice"), "accesses.2.write"));
    assert_true(json_bool(race_on(result, "Back"), "accesses.0.write"));
    assert_false(json_bool(race_on(result, "Between"), "accesses.1.write"));
    cJSON_Delete(result);
}

/* Only the last update is slow enough to be hit, long after the stretch that is traced whole. */
TEST(a_plain_run_reports_the_one_update_that_it_loses)
{
    scratch_write("main.c", TICKING("volatile int Count, Busy;", "Count++;",
                                    "for (int i = 0; i < 200; i++) { WaitForInterrupt(); Count++;\n"
                                    "    for (int j = 0; j < 500; j++) Busy++; }\n"
                                    "int old = Count; BSP_Delay1ms(2); Count = old + 1;"));
    for (size_t e = 0; e < COUNT_OF(engines); e++) {
        cJSON *report = REPORT(0, "run", "main.c", "--duration", "300ms", "--engine", engines[e]);
        assert_int_equal(json_count(report, "findings"), 1);
        assert_string_equal(json_string(race_on(report, "Count"), "where"), "main.c:10");
        assert_int_equal(json_number(report, "findings.0.count"), 1);
        cJSON_Delete(report);
    }
}

TEST(a_plain_run_counts_each_loss_of_a_busy_word_that_becomes_shared_late)
{
    scratch_write("main.c",
                  TICKING("volatile int Count, Own, Ticks, Lost;", "if (++Ticks > 150) Count++;",
                          "while (Ticks < 300) { Count++; Own++; for (int i = Own % 3; i--;) {} }\n"
                          "BSP_PeriodicTask_Stop(); Lost = Own + Ticks - 150 - Count;"));
    for (size_t e = 0; e < COUNT_OF(engines); e++) {
        cJSON *report = REPORT(0, "run", "main.c", "--duration", "310ms", "--engine", engines[e],
                               "--set", "watch=[\"Lost\"]");
        assert_int_equal(json_number(race_on(report, "Count"), "count"),
                         json_number(report, "variables.Lost"));
        cJSON_Delete(report);
    }
}

TEST(a_plain_run_takes_no_copy_for_an_update_of_a_word_that_it_follows)
{
    scratch_write("main.c",
                  TICKING("volatile int A, B, C;\n"
                          "void Move(volatile int *to, volatile int *from) { *to = *from; }",
                          "B++;",
                          "for (;;) { WaitForInterrupt(); B++; Move(&A, &B);\n"
                          "for (int i = 0; i < 200; i++) C = i;\n"
                          "WaitForInterrupt(); Move(&B, &C); }"));
    for (size_t e = 0; e < COUNT_OF(engines); e++) {
        cJSON *report = REPORT(0, "run", "main.c", "--duration", "200ms", "--engine", engines[e]);
        assert_int_equal(json_count(report, "findings"), 0);
        cJSON_Delete(report);
    }
}

/* The search must fail, and its token must fail again with no other option. */
static cJSON *find(const char *target, const char *story, const char *engine)
{
    cJSON *result = engine ? REPORT(1, "explore", target, "--duration", "6ms", "--engine", engine)
                           : REPORT(1, "explore", target, "--duration", "6ms");
    const char *token = json_string(result, "replay");
    assert_contains(json_string(result, "story.0.text"), story);
    cJSON_Delete(engine ? REPORT(1, "run", target, "--duration", "6ms", "--replay", token,
                                 "--engine", engine)
                        : REPORT(1, "run", target, "--duration", "6ms", "--replay", token));
    return result;
}

TEST(a_copy_that_reads_a_word_and_later_writes_it_from_another_is_no_update)
{
    scratch_write("main.c", TICKING("volatile int A, B, C;\n"
                                    "void Move(volatile int *to, volatile int *from)\n"
                                    "{ *to = *from; }",
                                    "B = 7;", "Move(&A, &B); WaitForInterrupt(); Move(&B, &C);"));
    for (size_t i = 0; i < 4; i++) {
        cJSON *report = REPORT(0, i < 2 ? "run" : "explore", "main.c", "--duration", "2ms",
                               "--engine", engines[i % 2]);
        assert_int_equal(json_count(report, "findings"), 0);
        cJSON_Delete(report);
    }
}

TEST(a_float_and_a_local_that_has_escaped_can_be_lost)
{
    scratch_write(
        "float.c",
        TICKING(
            "float Level; volatile int Came;", "Level += 8; Came++;",
            "Level -= 1; DisableInterrupts(); assert(Level == 8 * Came - 1); EnableInterrupts();"));
    cJSON_Delete(find("float.c", "had read Level", "native"));
    scratch_write("local.c",
                  TICKING("volatile int *Total, Came;", "if (Total) { ++*Total; Came++; }",
                          "volatile int total = 0; Total = &total; total += 5;\n"
                          "Total = 0; assert(total == 5 + Came);"));
    cJSON *result = find("local.c", "WideTimer5A came", "firmware");
    assert_non_null(race_on(result, "*Total"));
    cJSON_Delete(result);
}

TEST(sharing_that_only_moved_runs_show_is_searched_too)
{
    scratch_write("main.c",
                  TICKING("volatile int Open, Owed, Paid, Sum;",
                          "if (Open) Owed = 1; else if (Owed) { Owed = 0; Sum += 2; Paid += 2; }",
                          "for (int i = 0; i < 4; i++) WaitForInterrupt();\n"
                          "Open = 1; Open = 0; Sum++; BSP_PeriodicTask_Stop();\n"
                          "assert(Sum == Paid + 1);"));
    cJSON *result = find("main.c", "had written Open", NULL);
    assert_non_null(race_on(result, "Sum"));
    cJSON_Delete(result);
}

TEST(a_timer_can_wrap_under_a_mask)
{
    scratch_write("main.c",
                  BARE_METAL "void SysTick_Handler(void) {}\nint main(void) {\n"
                             "start_ticks(160000); __asm__ volatile(\"cpsid i\");\n"
                             "volatile uint32_t *count = (uint32_t *)0xE000E018;\n"
                             "for (volatile int i = 0; i < 9; i++) {}\n"
                             "uint32_t first = *count; for (volatile int i = 0; i < 2; i++) {}\n"
                             "assert(*count < first); __asm__ volatile(\"cpsie i\"); }\n");
    cJSON_Delete(find("main.c", "fell due and had to wait", NULL));
}

#define COUNTS_LATE                                                                                \
    "BSP_Delay1ms(3); Count++; DisableInterrupts(); assert(Count == Came + 1); "                   \
    "EnableInterrupts(); }\n"

TEST(an_input_and_a_timer_that_come_once_can_be_late)
{
    scratch_write(
        "edge.c",
        "#include <assert.h>\n#include \"BSP.h\"\n#include \"CortexM.h\"\n"
        "volatile int Count, Came;\n"
        "void GPIOPortF_Handler(void) { BSP_Edge_Acknowledge('F', 4); Count++; Came++; }\n"
        "int main(void) { BSP_Edge_Init('F', 4, BSP_EDGE_FALLING, 2);\n" COUNTS_LATE);
    scratch_write("edge.json",
                  "{\"sources\": [\"edge.c\"], \"inputs\": [{\"at\": \"500us\", \"press\": "
                  "\"SW1\", \"for\": \"50us\"}]}");
    cJSON_Delete(find("edge.json", "had read Count", NULL));
    scratch_write("once.c", TICKING("volatile int Count, Came;",
                                    "BSP_PeriodicTask_Stop(); Count++; Came++;", "{" COUNTS_LATE));
    cJSON_Delete(find("once.c", "had read Count", NULL));
}

TEST(a_program_that_counts_on_its_interrupt_does_not_fail_for_a_late_one)
{
    scratch_write("main.c", TICKING("volatile int Came;", "BSP_PeriodicTask_Stop(); Came = 1;",
                                    "BSP_Delay1ms(3); assert(Came); assert(Came);"));
    cJSON_Delete(REPORT(0, "explore", "main.c", "--duration", "6ms"));
}

TEST(a_library_call_on_shared_data_takes_the_firmware_engine_or_withdraws_exhaustive)
{
    scratch_write("main.c",
                  TICKING("char Text[8] = \"aa\"; volatile int Size = 2;",
                          "Text[0] = Text[1] = 'b';",
                          "char copy[8]; strncpy(copy, Text, Size); assert(copy[0] == copy[1]);"));
    cJSON *result = find("main.c", "had read Text", NULL);
    assert_string_equal(json_string(result, "engine"), "firmware");
    cJSON_Delete(result);
    result = REPORT(0, "explore", "main.c", "--duration", "6ms", "--engine", "native");
    assert_false(json_bool(result, "exhaustive"));
    assert_contains(json_string(result, "unchecked.0"), "inside strncpy");
    cJSON_Delete(result);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        SCRATCH_TEST(each_kind_of_race_is_named_and_replays),
        SCRATCH_TEST(an_update_is_found_whichever_way_its_value_takes),
        SCRATCH_TEST(a_slot_that_is_handed_on_loses_nothing),
        SCRATCH_TEST(a_structure_that_is_passed_by_value_takes_the_firmware_engine),
        SCRATCH_TEST(polling_is_exhausted_but_a_handler_that_never_comes_withdraws_exhaustive),
        SCRATCH_TEST(sharing_that_is_right_gives_no_race),
        SCRATCH_TEST(the_result_is_the_same_for_any_number_of_jobs),
        SCRATCH_TEST(a_race_gives_its_three_accesses_and_fails_where_none_is_expected),
        SCRATCH_TEST(interleavings_that_lose_no_update_are_told_only_on_request),
        SCRATCH_TEST(a_plain_run_reports_the_one_update_that_it_loses),
        SCRATCH_TEST(a_plain_run_counts_each_loss_of_a_busy_word_that_becomes_shared_late),
        SCRATCH_TEST(a_plain_run_takes_no_copy_for_an_update_of_a_word_that_it_follows),
        SCRATCH_TEST(a_copy_that_reads_a_word_and_later_writes_it_from_another_is_no_update),
        SCRATCH_TEST(a_float_and_a_local_that_has_escaped_can_be_lost),
        SCRATCH_TEST(sharing_that_only_moved_runs_show_is_searched_too),
        SCRATCH_TEST(a_timer_can_wrap_under_a_mask),
        SCRATCH_TEST(an_input_and_a_timer_that_come_once_can_be_late),
        SCRATCH_TEST(a_program_that_counts_on_its_interrupt_does_not_fail_for_a_late_one),
        SCRATCH_TEST(
            a_library_call_on_shared_data_takes_the_firmware_engine_or_withdraws_exhaustive),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

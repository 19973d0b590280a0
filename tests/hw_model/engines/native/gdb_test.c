/* What docs/debugging.md says of plain gdb. */
#include "tests/support/program.h"
#include "tests/support/scratch.h"

static const char program[] = "#include \"Profile.h\"\n"
                              "#include \"os.h\"\n"
                              "int32_t Items;\n"
                              "int Consumed;\n"
                              "static void Consume(int amount)\n"
                              "{\n"
                              "    Profile_Toggle0();\n"
                              "    Consumed += amount;\n" /* line 8 */
                              "}\n"
                              "static void Consumer(void)\n"
                              "{\n"
                              "    for (int round = 0;; round++) {\n"
                              "        OS_Wait(&Items);\n" /* line 13 */
                              "        Consume(10);\n"
                              "    }\n"
                              "}\n"
                              "static void Produce(void) { OS_Signal(&Items); }\n"
                              "int main(void)\n"
                              "{\n"
                              "    OS_Init();\n"
                              "    Profile_Init();\n"
                              "    OS_AddThread(Consumer);\n"
                              "    OS_AddPeriodicEventThread(Produce, 1);\n"
                              "    OS_Launch(80000);\n"
                              "}\n";

#define RUN "run", "app.c", "-O0", "--duration", "10ms", "--json"

static struct process debug(const char *commands)
{
    scratch_write("app.c", program);
    scratch_write("commands", commands);
    struct process gdb = {.argv = WORDS("gdb", "-nx", "-batch", "-ex", "set breakpoint pending on",
                                        "-ex", "skip -gfile */engines/native/*", "-x", "commands",
                                        "--args", program_path(), RUN),
                          .environment = WORDS(program_cache_setting(),
                                               "ASAN_OPTIONS=detect_leaks=0", "DEBUGINFOD_URLS"),
                          .timeout_ms = 300000};
    process_run(&gdb);
    assert_status(&gdb, 0);
    return gdb;
}

TEST(a_breakpoint_stops_in_the_users_source_with_its_stack_and_variables)
{
    struct process gdb = debug("break app.c:8 if Consumed == 30\n"
                               "run\n"
                               "backtrace\n"
                               "up\n"
                               "print round\n"
                               "print RunPt->task\n");
    assert_contains(gdb.out.bytes, "Breakpoint 1, Consume (amount=10)");
    assert_contains(gdb.out.bytes, "8\t    Consumed += amount;");
    assert_contains(gdb.out.bytes, "in Consumer () at");
    assert_contains(gdb.out.bytes, "$1 = 3\n");
    assert_contains(gdb.out.bytes, "<Consumer>");
    process_free(&gdb);
}

TEST(stepping_stays_in_the_thread_and_changes_no_result)
{
    struct process gdb = debug("tbreak app.c:13\n"
                               "run\n"
                               "next\n"
                               "step\n"
                               "step\n"
                               "print native_engine->board->cycle > 80000\n"
                               "continue\n");
    assert_contains(gdb.out.bytes, "14\t        Consume(10);\n"
                                   "Consume (amount=10) at ");
    assert_contains(gdb.out.bytes, "7\t    Profile_Toggle0();\n"
                                   "8\t    Consumed += amount;\n"
                                   "$1 = 1\n");
    struct process plain = TICKLAB(RUN);
    assert_status(&plain, 0);
    assert_contains(gdb.out.bytes, plain.out.bytes);
    process_free(&plain);
    process_free(&gdb);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        SCRATCH_TEST(a_breakpoint_stops_in_the_users_source_with_its_stack_and_variables),
        SCRATCH_TEST(stepping_stays_in_the_thread_and_changes_no_result),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

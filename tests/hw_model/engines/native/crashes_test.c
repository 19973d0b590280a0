/* What would kill a host process ends only the simulated program, at its source line. */
#include "sim/support/file.h"
#include "sim/support/memory.h"
#include "tests/support/program.h"
#include "tests/support/scratch.h"

/* The statement stands on line 9, in a thread that has run for a while. */
static void check(const char *statement, const char *kind, const char *where)
{
    char *source =
        string_format("#include <string.h>\n"
                      "#include \"os.h\"\n"
                      "int *volatile Null; void (*volatile Call)(void);\n"
                      "volatile uintptr_t Address; const int Constant = 1;\n"
                      "int Deep(int n) { volatile int a[9] = {n}; return Deep(n + 1) + a[0]; }\n"
                      "void victim(void)\n"
                      "{\n"
                      "    OS_Sleep(2);\n"
                      "    %s\n"
                      "}\n"
                      "int main(void) { OS_Init(); OS_AddThread(victim); OS_Launch(80000); }\n",
                      statement);
    scratch_write("main.c", source);
    cJSON *report = REPORT(1, "run", "main.c", "--duration", "10ms", "--vcd", "trace.vcd");
    const cJSON *finding = json_finding(report, kind);
    assert_non_null(finding);
    assert_string_equal(json_string(finding, "where"), where);
    assert_between(json_number(finding, "time_us"), 1000, 3000);
    assert_true(json_number(report, "threads.victim.runs") >= 2);
    assert_true(file_exists("trace.vcd"));
    cJSON_Delete(report);
    free(source);
}

TEST(a_write_through_null)
{
    check("*Null = 1;", "null_access", "main.c:9");
}

TEST(a_call_of_null)
{
    check("Call();", "null_call", "main.c:9");
}

TEST(a_call_of_data)
{
    check("Call = (void (*)(void))&Address; Call();", "null_call", "main.c:9");
}

TEST(a_read_where_there_is_no_memory)
{
    check("Address = 0x70000000; Address = *(uintptr_t *)Address;", "wild_access", "main.c:9");
}

TEST(a_pointer_that_is_no_address_at_all)
{
    check("memset((void *)&Null, 0x5A, sizeof Null); *Null = 1;", "wild_access", "main.c:9");
}

TEST(a_write_to_a_constant)
{
    check("Null = (int *)&Constant; *Null = 2;", "wild_access", "main.c:9");
}

TEST(a_crash_inside_the_c_library)
{
    check("Address = 99; memset(Null, 0, Address);", "null_access", "main.c:9");
}

TEST(endless_recursion)
{
    check("Deep(0);", "stack_overflow", "main.c:5");
}

TEST(an_undefined_instruction)
{
    check("__builtin_trap();", "fault", "main.c:9");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        SCRATCH_TEST(a_write_through_null),
        SCRATCH_TEST(a_call_of_null),
        SCRATCH_TEST(a_call_of_data),
        SCRATCH_TEST(a_read_where_there_is_no_memory),
        SCRATCH_TEST(a_pointer_that_is_no_address_at_all),
        SCRATCH_TEST(a_write_to_a_constant),
        SCRATCH_TEST(a_crash_inside_the_c_library),
        SCRATCH_TEST(endless_recursion),
        SCRATCH_TEST(an_undefined_instruction),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

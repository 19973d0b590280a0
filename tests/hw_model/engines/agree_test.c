/* The native engine gives the board's result, or says at the line that it may not. */
#include "sim/support/memory.h"
#include "tests/support/program.h"
#include "tests/support/scratch.h"

static const char *const engines[] = {"native", "firmware"};

TEST(what_c_leaves_to_the_machine_goes_the_boards_way)
{
    for (size_t i = 0; i < 4; i++) {
        cJSON *report =
            REPORT(0, "run", (PROGRAMS "/board_c.c"), "--engine", engines[i % 2],
                   i < 2 ? "-Og" : "-O0", "--duration", "50ms", "--set", "watch=[\"Checked\"]");
        assert_int_equal(json_number(report, "variables.Checked"), 5);
        assert_int_equal(json_count(report, "findings"), 0);
        cJSON_Delete(report);
    }
}

TEST(a_pair_of_words_at_an_odd_address_faults_unless_it_is_declared_packed)
{
    scratch_write("main.c", "struct __attribute__((packed)) loose { long long n; };\n"
                            "_Alignas(8) char Bytes[16], *volatile At = Bytes + 2;\n"
                            "int main(void) {\n"
                            "    ((struct loose *)At)->n = 5;\n"
                            "    *(long long *)(At + 2) = 6;\n"
                            "    *(long long *)At = 7;\n"
                            "}\n");
    for (size_t i = 0; i < 2; i++) {
        cJSON *report = REPORT(1, "run", "main.c", "--engine", engines[i], "--duration", "20ms");
        assert_string_equal(json_string(report, "findings.0.kind"), "fault");
        assert_string_equal(json_string(report, "findings.0.where"), "main.c:6");
        cJSON_Delete(report);
    }
}

TEST(a_branch_that_only_the_board_can_run_gives_way_to_the_other_with_a_warning)
{
    scratch_write("main.c", "int Bits = 1;\nint main(void) {\n#ifdef __arm__\n"
                            "    __asm__(\"rbit %0, %0\" : \"+r\"(Bits));\n#endif\n}\n");
    struct process process = TICKLAB("run", "main.c", "--engine", "native", "--duration", "1ms");
    assert_status(&process, 0);
    assert_contains(text_string(&process.err), "main.c:4");
    assert_contains(text_string(&process.err), "for the board's result, add --engine firmware");
    assert_contains(text_string(&process.out), "warning: engine_difference");
    process_free(&process);
}

static void assert_warns_at(const char *source, const char *where)
{
    scratch_write("main.c", source);
    cJSON *report = REPORT(0, "run", "main.c", "--engine", "native", "--duration", "20ms");
    assert_int_equal(json_count(report, "findings"), 1);
    assert_string_equal(json_string(report, "findings.0.kind"), "engine_difference");
    assert_string_equal(json_string(report, "findings.0.where"), where);
    assert_contains(json_string(report, "findings.0.message"), "--engine firmware");
    cJSON_Delete(report);
}

TEST(a_conversion_whose_type_a_macro_hides_warns_only_when_it_is_out_of_range)
{
    assert_warns_at("#define BOTH(x) (A = (int)Up, B = (unsigned short)(x))\n"
                    "volatile float Up = 2, Down = -2; int A, B;\n"
                    "int main(void) { BOTH(Up);\n"
                    "    BOTH(Down); }\n",
                    "main.c:4");
}

TEST(arguments_whose_order_matters_are_named)
{
    static const char *const calls[] = {
        "Pair(Next(), Next())",
        "Pair(Number, Next())",
        "Pair(Next(), Number)",
        "Pair(Peek(), Pair(1, Next()))",
        "Pair(*strtok(Text, \" \"), *strtok(0, \" \"))",
        "Pair(putchar('a'), putchar('b'))",
    };
    for (size_t i = 0; i < COUNT_OF(calls); i++) {
        char *source = string_format("#include <stdio.h>\n#include <string.h>\n"
                                     "int Number, Sum; char Text[] = \"a b\", Before[] = \"c d\";\n"
                                     "int Next(void) { return ++Number; }\n"
                                     "int Peek(void) { return Number; }\n"
                                     "int Pair(int a, int b) { return 10 * a + b; }\n"
                                     "int main(void) { strtok(Before, \" \");\n Sum = %s; }\n",
                                     calls[i]);
        assert_warns_at(source, "main.c:8");
        free(source);
    }
}

TEST(arguments_that_only_read_or_that_restore_what_they_change_get_no_warning)
{
    scratch_write(
        "main.c",
        "#include <string.h>\nint A = 1, B = 2, Busy, Sum; char Text[] = \"a\";\n"
        "int Get(int *at) { Busy = 1; int n = *at; Busy = 0; return n; }\n"
        "int Bump(int *at) { return ++*at; }\n"
        "int Twice(int n) { Busy++; return 2 * n; }\n"
        "#define IN_TURN() do { int a = Bump(&B), b = Bump(&B); Sum += Add(b, a, 0); } while (0)\n"
        "int Add(int a, int b, int c) { return a + b + c; }\n"
        "int main(void) {\n"
        "    Sum = Add(Get(&A), A, Get(&A));\n"
        "    Sum += Add(Bump(&A), strlen(Text), Bump(&B));\n"
        "    Sum += Add(1, 2, Bump(&A)) + Bump(&A);\n"
        "    Sum += Add(Twice(Twice(1)), 0, 0);\n    IN_TURN();\n}\n");
    cJSON *report = REPORT(0, "run", "main.c", "--duration", "1ms", "--set", "watch=[\"Sum\"]");
    assert_int_equal(json_count(report, "findings"), 0);
    assert_int_equal(json_number(report, "variables.Sum"), 3 + 6 + 10 + 4 + 9);
    cJSON_Delete(report);
}

TEST(a_structure_of_another_size_is_named_at_its_declaration)
{
    scratch_write("main.c", "#include <stddef.h>\nstruct same { char a; int b : 3; } Same;\n"
                            "struct padded { char a; int : 0; char b; } Padded;\n"
                            "wchar_t Wide[] = L\"ab\";\n"
                            "int main(void) { return Same.a + Padded.b + Wide[2]; }\n");
    struct process process = TICKLAB("run", "main.c", "--duration", "1ms");
    assert_status(&process, 0);
    assert_contains(text_string(&process.err), "main.c:3:8: warning: the native engine lays");
    assert_contains(text_string(&process.err), "in 5 bytes where the board has 8");
    assert_lacks(text_string(&process.err), "main.c:2");
    assert_lacks(text_string(&process.err), "host's C");
    process_free(&process);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(what_c_leaves_to_the_machine_goes_the_boards_way),
        SCRATCH_TEST(a_pair_of_words_at_an_odd_address_faults_unless_it_is_declared_packed),
        SCRATCH_TEST(a_branch_that_only_the_board_can_run_gives_way_to_the_other_with_a_warning),
        SCRATCH_TEST(a_conversion_whose_type_a_macro_hides_warns_only_when_it_is_out_of_range),
        SCRATCH_TEST(arguments_whose_order_matters_are_named),
        SCRATCH_TEST(arguments_that_only_read_or_that_restore_what_they_change_get_no_warning),
        SCRATCH_TEST(a_structure_of_another_size_is_named_at_its_declaration),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

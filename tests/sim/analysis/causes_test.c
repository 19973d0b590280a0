/* A crash is reported by its cause, at the line that holds the mistake. */
#include "sim/support/file.h"
#include "sim/support/memory.h"
#include "tests/sim/analysis/cases.h"
#include "tests/support/scratch.h"

static const char mistakes[] = PROGRAMS "mistakes.c";
static const char switches[] = PROGRAMS "switches.c";

static cJSON *run_with(int status, const char *engine, const char *mistake)
{
    char *setting = string_format("define.MISTAKE=%s", mistake);
    cJSON *report =
        REPORT(status, "run", mistakes, "--duration", "5ms", "--engine", engine, "--set", setting);
    free(setting);
    return report;
}

/* "mistakes.c:33", of the line whose comment names the mistake. */
static char *place_of(const char *mistake)
{
    struct error error;
    char *source = file_read(mistakes, SIZE_MAX, NULL, &error);
    unsigned number = 1;
    for (char *rest = source; rest; number++) {
        const char *comment = strstr(strsep(&rest, "\n"), "/* ");
        if (comment && strstr(comment + 1, mistake)) {
            break;
        }
    }
    free(source);
    return string_format("mistakes.c:%u", number);
}

static void check(const char *engine, const char *mistake, const char *message)
{
    cJSON *report = run_with(1, engine, mistake);
    char *place = place_of(mistake);
    const cJSON *error = NULL;
    for (int i = json_count(report, "findings"); i-- > 0;) {
        const cJSON *finding = cJSON_GetArrayItem(json_at(report, "findings"), i);
        error = strcmp(json_string(finding, "severity"), "error") == 0 ? finding : error;
    }
    assert_contains(json_string(error, "message"), message);
    assert_string_equal(json_string(error, "where"), place);
    char *all = cJSON_PrintUnformatted(error);
    assert_lacks(all, "host_");
    assert_lacks(all, "4-byte");
    free(all);
    free(place);
    cJSON_Delete(report);
}

TEST(the_correct_kernel_is_clean)
{
    for (size_t i = 0; i < ENGINE_COUNT; i++) {
        cJSON *report = run_with(0, engines[i], "NONE");
        assert_null(json_finding(report, "bad_switch"));
        assert_null(json_finding(report, "out_of_bounds"));
        cJSON_Delete(report);
    }
}

TEST(each_mistake_is_blamed_on_its_line_on_both_engines)
{
    for (size_t i = 0; i < ENGINE_COUNT; i++) {
        check(engines[i], "NO_THUMB_BIT", "lacks the Thumb bit: its xPSR is 0x00000001");
        check(engines[i], "FUNCTION_IN_LR", "Worker in LR's place");
        check(engines[i], "NOBODY_READY", "Scheduler left RunPt null");
        check(engines[i], "OPEN_RING", "tcbs[1].next is null: the ring of threads is open");
        check(engines[i], "WRITE_PAST_END", "write to Samples[5], but Samples has only 5 elements");
        check(engines[i], "BYTE_PAST_END", "write to Name[6]");
    }
    check("firmware", "SMASHED_RETURN", "the return address on the stack is 0x30000001");
}

TEST(a_frame_is_shown_word_by_word)
{
    for (size_t i = 0; i < ENGINE_COUNT; i++) {
        cJSON *report = run_with(1, engines[i], "SP_TOO_LOW");
        const cJSON *finding = json_finding(report, "null_call");
        assert_contains(json_string(finding, "message"), "2 words above");
        assert_int_equal(json_count(finding, "frame"), 8);
        assert_string_equal(json_string(finding, "frame.7.register"), "xPSR");
        assert_string_equal(json_string(finding, "frame.7.place"), "Stacks[1][97]");
        assert_string_equal(json_string(finding, "frame.7.written_at"), "");
        cJSON_Delete(report);
    }
}

TEST(a_stack_that_the_kernel_misaligns_is_a_warning)
{
    cJSON *report = run_with(0, "firmware", "ODD_TOP");
    assert_contains(json_string(json_finding(report, "bad_switch"), "message"), "multiple of 8");
    cJSON_Delete(report);
}

TEST(a_switch_must_give_back_what_it_took)
{
    static const char *const cases[][2] = {
        {"define.SKIPS_HIGH_REGISTERS=1", "First goes on with other values in R8"},
        {"define.SKIPS_FLOATS=1", "First goes on with other values in S20"},
        {"define.SHARES_EXC_RETURN=1", "Second's first frame was built without the floating-point"},
        {"define.FLOATS_LATE=1", "SP 72 bytes higher than it was interrupted with"},
        {"define.CORRECT=1", NULL},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        cJSON *report = REPORT(cases[i][1] != NULL, "run", switches, "--duration", "6ms",
                               "--engine", "firmware", "--set", cases[i][0]);
        assert_int_equal(json_count(report, "findings"), cases[i][1] != NULL);
        if (cases[i][1]) {
            assert_contains(json_string(json_finding(report, "bad_switch"), "message"),
                            cases[i][1]);
        }
        cJSON_Delete(report);
    }
}

TEST(a_lost_register_that_no_thread_uses_is_a_warning)
{
    cJSON *report = REPORT(0, "run", switches, "--duration", "6ms", "--engine", "firmware", "--set",
                           "define.SKIPS_AN_UNUSED_REGISTER=1");
    assert_contains(json_string(json_finding(report, "bad_switch"), "message"),
                    "does not keep R11,");
    cJSON_Delete(report);
}

TEST(an_index_that_is_wrong_from_the_start_is_seen_in_unoptimised_code)
{
    scratch_write("p.c", "int Before[4], Table[4], After[4]; volatile int Index = 4;\n"
                         "int main(void) { Before[Index - 1] = After[Index - 4] = 1;\n "
                         "Table[Index] = 1;\n Table[Index - 5] = 2;\n Table[5] = 3; }\n");
    for (const char *const *level = WORDS("-O0", "-Og"); *level; level++) {
        cJSON *report =
            REPORT(1, "run", "p.c", "--duration", "1ms", "--engine", "firmware", *level);
        assert_int_equal(json_count(report, "findings"), 3);
        assert_contains(json_string(report, "findings.0.message"), "Table[4]");
        assert_contains(json_string(report, "findings.1.message"), "Table[-1]");
        assert_contains(json_string(report, "findings.2.message"), "Table[5]");
        cJSON_Delete(report);
    }
}

TEST(a_flag_that_is_not_volatile_is_read_only_once)
{
    scratch_write(
        "p.c",
        "#include \"CortexM.h\"\nKIND int Flag;\nvoid SysTick_Handler(void) { Flag = 1; }\n"
        "int main(void) { STRELOAD = 999; STCTRL = 7;\n while (!Flag);\n if (Flag) for (;;); }\n");
    cJSON *report = REPORT(1, "run", "p.c", "--duration", "1ms", "--engine", "firmware", "-O2",
                           "--set", "define.KIND=static");
    assert_contains(json_string(report, "findings.0.message"), "read Flag once");
    cJSON_Delete(report);
    report = REPORT(0, "run", "p.c", "--duration", "1ms", "--engine", "firmware", "-O2", "--set",
                    "define.KIND=volatile");
    assert_int_equal(json_count(report, "findings"), 0);
    cJSON_Delete(report);
}

TEST(each_kind_of_fault_has_its_own_cause)
{
    static const char *const cases[][3] = {
        {"movs r0, #2; ldrd r0, r1, [r0]", "unaligned", "memcpy"},
        {"udf 0", "undefined", "jump led into data"},
        {"bkpt 0xAB", "semihosting", "need a debugger"},
        {".fpu fpv4-sp-d16; vmov s0, r0", "CPACR", "bits 20 to 23"},
        {"adr r0, 1f; bx r0; .balign 4; 1: nop", "Thumb bit", ".thumb_func"},
        {"cpsid i; svc 0", "masked by PRIMASK", "SVC cannot wait"},
        {"ldr r0, =0xE000ED1C; mov r1, #0xC0000000; str r1, [r0]; movs r0, #0x40; msr basepri, r0; "
         "svc 0",
         "BASEPRI is 0x40, which holds off priority 2 and below; SVCall has priority 6",
         "SVC cannot"},
        {"ldr r0, =0xE000ED04; mov r1, #1 << 28; str r1, [r0]", "no EXC_RETURN",
         "keep it on the stack"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        char *source = string_format(
            "__attribute__((naked)) void PendSV_Handler(void) { __asm__(\"mov lr, #0; bx lr\"); }\n"
            "int main(void) { __asm__ volatile(\"%s; b .; .ltorg\"); }\n",
            cases[i][0]);
        scratch_write("p.c", source);
        cJSON *report = REPORT(1, "run", "p.c", "--duration", "1ms", "--engine", "firmware");
        assert_contains(json_string(json_finding(report, "fault"), "message"), cases[i][1]);
        assert_contains(json_string(json_finding(report, "fault"), "cause"), cases[i][2]);
        cJSON_Delete(report);
        free(source);
    }
}

TEST(a_misspelt_handler_is_named_with_the_right_spelling)
{
    static const char *const cases[][2] = {
        {"void GpioF_ISR(void) {}",
         "has GpioF_ISR, but the vector table looks for GPIOPortF_Handler"},
        {"void GPIOPortF_Hander(void) {}", "has GPIOPortF_Hander"},
        {"void GPIOPortE_Handler(void) {} void Unrelated_Handler(void) {}", NULL},
    };
    for (size_t i = 0; i < 2 * COUNT_OF(cases); i++) {
        char *source = string_format("%s\nint main(void) { *(volatile unsigned *)0xE000E100 = "
                                     "*(volatile unsigned *)0xE000E200 = 1 << 30; for (;;) {} }\n",
                                     cases[i / 2][0]);
        scratch_write("p.c", source);
        cJSON *report = REPORT(1, "run", "p.c", "--duration", "1ms", "--engine", engines[i % 2]);
        const char *message = json_string(json_finding(report, "no_handler"), "message");
        if (cases[i / 2][1]) {
            assert_contains(message, cases[i / 2][1]);
        } else {
            assert_lacks(message, "the program has");
        }
        cJSON_Delete(report);
        free(source);
    }
}

/* At -O2 the compiler reaches Second[i - 4] from the address of First. */
TEST(an_address_that_only_looks_like_another_arrays_is_no_finding)
{
    scratch_write("p.c",
                  "int First[4] = {1}, Second[4] = {2}; volatile int Index = 4, Sum;\n"
                  "int main(void) { for (;;) { Sum += First[Index & 3] + Second[Index - 4];\n"
                  "  Index = Index == 7 ? 4 : Index + 1; } }\n");
    cJSON *report = REPORT(0, "run", "p.c", "--duration", "1ms", "--engine", "firmware", "-O2");
    assert_null(json_finding(report, "out_of_bounds"));
    cJSON_Delete(report);
}

TEST(memory_without_a_symbol_after_a_files_last_array_is_not_its_gap)
{
    scratch_write("pair/a.c",
                  "static volatile int Last[4]; extern char Pool[];\n"
                  "int main(void) { Last[0] = 1; for (int i = 0; i < 128; i++) Pool[i] = 1; }\n");
    scratch_write("pair/b.c",
                  "__asm__(\".pushsection .bss; .globl Pool; Pool: .zero 128; .popsection\");\n");
    cJSON *report = REPORT(0, "run", "pair", "--duration", "1ms");
    assert_null(json_finding(report, "out_of_bounds"));
    cJSON_Delete(report);
}

TEST(copying_the_vector_table_is_no_null_read)
{
    scratch_write("p.c", "_Alignas(1024) unsigned Table[155]; unsigned *volatile Old;\n"
                         "int main(void) { for (int i = 0; i < 155; i++) Table[i] = Old[i];\n"
                         "  if (MOVES) *(volatile unsigned *)0xE000ED08 = (unsigned)Table; }\n");
    for (int moves = 0; moves < 2; moves++) {
        cJSON *report = REPORT(0, "run", "p.c", "--duration", "1ms", "--engine", "firmware",
                               "--set", moves ? "define.MOVES=1" : "define.MOVES=0");
        assert_int_equal(json_finding(report, "null_access") == NULL, moves);
        cJSON_Delete(report);
    }
}

TEST(gcc_warns_of_three_mistakes_and_not_of_style)
{
    static const char source[] = "volatile int a, b;\n"
                                 "int Pick(int x) { if (x = b) return a; }\n"
                                 "int Unset(void) { int u; return u; }\n"
                                 "int Style(void) { return a && b || a & b == 1; }\n"
                                 "int main(void) { a = Pick(b) + Unset() + Style(); }\n";
    scratch_write("p.c", source);
    scratch_write("lab/main.c", source);
    for (int i = 0; i < 2; i++) {
        struct process run = TICKLAB("run", i ? "lab" : "p.c", "--duration", "1ms");
        assert_status(&run, 0);
        assert_contains(text_string(&run.err), "assignment used as truth value");
        assert_contains(text_string(&run.err), "control reaches end");
        assert_contains(text_string(&run.err), "'u' is used uninitialized");
        assert_lacks(text_string(&run.err), "Style");
        process_free(&run);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_correct_kernel_is_clean),
        cmocka_unit_test(each_mistake_is_blamed_on_its_line_on_both_engines),
        cmocka_unit_test(a_frame_is_shown_word_by_word),
        cmocka_unit_test(a_stack_that_the_kernel_misaligns_is_a_warning),
        cmocka_unit_test(a_switch_must_give_back_what_it_took),
        SCRATCH_TEST(a_lost_register_that_no_thread_uses_is_a_warning),
        SCRATCH_TEST(an_index_that_is_wrong_from_the_start_is_seen_in_unoptimised_code),
        SCRATCH_TEST(a_flag_that_is_not_volatile_is_read_only_once),
        SCRATCH_TEST(each_kind_of_fault_has_its_own_cause),
        SCRATCH_TEST(a_misspelt_handler_is_named_with_the_right_spelling),
        SCRATCH_TEST(an_address_that_only_looks_like_another_arrays_is_no_finding),
        SCRATCH_TEST(memory_without_a_symbol_after_a_files_last_array_is_not_its_gap),
        SCRATCH_TEST(copying_the_vector_table_is_no_null_read),
        SCRATCH_TEST(gcc_warns_of_three_mistakes_and_not_of_style),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

/* C as armcc takes it. Each program prints what it computed, and must do so on both engines. */
#include "sim/support/memory.h"
#include "tests/sim/input/project/fixture.h"
#include "tests/support/program.h"

static void assert_prints(const char *engine, const char *expected)
{
    cJSON *report = REPORT(0, "run", "p", "--duration", "20ms", "--engine", engine);
    assert_string_equal(json_string(report, "uart"), expected);
    cJSON_Delete(report);
}

static void assert_both_print(const char *expected)
{
    assert_prints("native", expected);
    assert_prints("firmware", expected);
}

TEST(what_armcc_only_warns_about_builds)
{
    scratch_write("p/lib.h", "#include <stdint.h>\n"
                             "void Helper(void);\nint shared;\n"
                             "int32_t Twice(uint32_t n);\n"
                             "inline int Three(void) { return 3; }\n");
    scratch_write("p/lib.c", "#include \"lib.h\"\n"
                             "void static Helper(void) {}\n"
                             "int Twice(unsigned n) { Helper(); return 2 * n; }\n"
                             "#ifdef __CC_ARM\n"
                             "Untyped() { Later(); return shared; }\n"
                             "#endif\n"
                             "static void Later(void) { shared = Three(); }\n");
    scratch_write(
        "p/main.c",
        "#include <stdio.h>\n#include <stdlib.h>\n#include <string.h>\n#include <math.h>\n"
        "#include \"lib.h\"\n"
        "#define FIFO(NAME) int NAME ## Put; void NAME ## _Add(void) { NAME ## Put ## ++; }\n"
        "#define FIELD(s, f) s.##f\n"
        "FIFO(Tx)\n"
        "int send = 1, index = 2, random = 3, y1 = 4, linux = 5, time = 6, read = 7;\n"
        "__packed struct { char a; } small;\n"
        "typedef __packed struct { char a; int b; } Tight;\n"
        "__align(8) static enum { ONE } tiny;\n"
        "static __forceinline int Five(void) { __nop(); return __clz(1 << 26); }\n"
        "void main(void) {\n"
        "  Tx_Add(); FIELD(small, a) = -1;\n"
        "  printf(\"%d %d %d %d \", TxPut, Twice(Three()), (Untyped(), shared), Five());\n"
        "  printf(\"%d %d \", send + index + random + y1 + linux + time + read, small.a);\n"
        "  printf(\"%d %d %d\", (int)sizeof(Tight), (int)sizeof tiny, (int)sizeof(long));\n"
        "}\n");
    assert_both_print("1 6 3 5 28 255 5 1 4");
}

TEST(a_const_integer_is_a_constant)
{
    scratch_write("p/sizes.h", "static const unsigned rows = 1 << 1;\n");
    scratch_write("p/main.c", "#include <stdio.h>\n#include \"sizes.h\"\n"
                              "int const columns = rows + 1;\n"
                              "char grid[rows][2 * columns];\n"
                              "struct { char *names[rows], mark[columns]; } table;\n"
                              "int calls;\nint Count(void) { return ++calls; }\n"
                              "void Other(void) { const int columns = 9; }\n"
                              "int main(void) {\n"
                              "  const int some = 5; const int varies = Count();\n"
                              "  static char kept[columns];\n"
                              "  char filled[some] = {1}; char sized[varies];\n"
                              "  switch (3) { case columns: printf(\"%d \", calls); }\n"
                              "  printf(\"%d %d %d %d\", sizeof grid, sizeof kept, sizeof filled,\n"
                              "         sizeof table.mark);\n}\n");
    assert_both_print("1 12 3 5 3");
}

TEST(division_by_zero_gives_the_boards_result_and_a_warning)
{
    scratch_write("p/main.c",
                  "#include <stdio.h>\nunsigned zero, seven = 7;\n"
                  "int main(void) { printf(\"%u %u\", seven / zero, seven % zero); }\n");
    assert_both_print("0 7");
    cJSON *report = REPORT(0, "run", "p", "--duration", "20ms");
    assert_contains(json_string(json_finding(report, "divide_by_zero"), "where"), "main.c:3");
    cJSON_Delete(report);
}

TEST(printf_goes_through_the_students_fputc)
{
    scratch_write("p/main.c", "#include <stdio.h>\n#include \"../inc/UART0.h\"\n"
                              "struct __FILE { int handle; };\nFILE __stdout;\n"
                              "int fputc(int c, FILE *f) { UART0_OutChar(c + 1); return c; }\n"
                              "int ferror(FILE *f) { return EOF; }\n"
                              "int main(void) { printf(\"HA%c\", 'L'); }\n");
    assert_both_print("IBM");
}

TEST(standard_assembly_within_c_runs_on_both_engines)
{
    scratch_write("p/main.c",
                  "#include <stdio.h>\n#include \"BSP.h\"\n"
                  "#ifdef __TI_COMPILER_VERSION__\n"
                  "void delay(unsigned long n) { __asm(\"loop: subs r0, #1\\n\"); }\n"
                  "#else\n__asm void\ndelay(unsigned long n)\n{\n"
                  "  subs r0, #1 ; it's the course's\n  bne delay\n  bx lr\n}\n#endif\n"
                  "int main(void) {\n"
                  "  BSP_Clock_InitFastest(); BSP_Time_Init();\n"
                  "  delay(400000 / 3); printf(\"%u \", BSP_Time_Get() / 100);\n"
                  "  __asm { CPSID I }\n  printf(\"%d \", __disable_irq());\n"
                  "  __asm(\"    cpsie i\\n\" \"  isb\"); printf(\"%d\", __disable_irq());\n"
                  "  __enable_irq();\n}\n");
    assert_both_print("50 1 0");
}

TEST(other_assembly_within_c_needs_the_firmware_engine)
{
    scratch_write("p/main.c", "#include <stdio.h>\n"
                              "__asm int Sum(int n) {\n  MOV R1, #0\nagain\n  ADD R1, R0\n"
                              "  SUBS R0, #1\n  BNE again\n  MOV R0, R1\n  BX LR\n}\n"
                              "int main(void) { printf(\"%d %d\", Sum(4), __LINE__); }\n");
    REFUSED("--engine firmware", "run", "p", "--engine", "native");
    for (int is_cached = 0; is_cached < 2; is_cached++) {
        struct process run = TICKLAB("run", "p", "--duration", "1ms");
        assert_status(&run, 0);
        assert_string_equal(text_string(&run.err), "p/main.c:2: this function is assembly; so "
                                                   "it runs on the firmware engine\n");
        process_free(&run);
    }
    assert_prints("firmware", "10 11");
}

TEST(missing_register_headers_are_supplied)
{
    scratch_write("p/cmsis.c",
                  "#include \"TM4C123GH6PM.h\"\n#include <stdio.h>\n"
                  "void Cmsis(void) {\n"
                  "  NVIC_SetPriority(GPIOD_IRQn, 5); NVIC_SetPriority(SysTick_IRQn, 7);\n"
                  "  printf(\"%x %x \", (int)&GPIOF->DEN, (int)&WTIMER5->TBV);\n"
                  "  printf(\"%x %x \", (int)&SYSCTL->PRGPIO, (int)&SCB->CPACR);\n}\n");
    scratch_write("p/main.c", "#include \"../inc/tm4c123gh6pm.h\"\n#include <stdio.h>\n"
                              "int main(void) {\n  Cmsis();\n"
                              "  printf(\"%x %x \", NVIC_PRI0_R, NVIC_SYS_PRI3_R);\n"
                              "  printf(\"%x %x\", (int)&GPIO_PORTD_ICR_R, (int)&NVIC_PRI26_R);\n"
                              "  printf(\" %x %x\", (int)&PWM1_2_CMPA_R, SYSCTL_RCC_XTAL_16MHZ);\n"
                              "  printf(\" %x %x\", TIMER_ICR_TBTOCINT, GPIO_PCTL_PD6_M);\n"
                              "  printf(\" %x %d\", NVIC_PRI0_INT3_M & NVIC_EN0_INT_M,\n"
                              "         INT_WTIMER5A);\n}\n");
    assert_both_print("4002551c 4004f054 400fea08 e000ed88 a0000000 e0000000 4000741c e000e468"
                      " 400290d8 540 100 f000000 e0000000 120");
}

TEST(constants_may_share_a_declaration_and_size_arrays_of_functions)
{
    scratch_write("p/main.c", "#include <stdio.h>\nconst int one = 1, two = 2;\nchar bytes[two];\n"
                              "int main(void) {\n  int (*calls[one])(void) = {main};\n"
                              "  printf(\"%d %d\", (int)sizeof bytes, calls[0] == main);\n}\n");
    assert_both_print("2 1");
}

TEST(an_apostrophe_in_a_skipped_block_hides_no_code)
{
    scratch_write("p/old.h", "#ifdef NEVER\nit won't do\n#endif\n");
    scratch_write(
        "p/main.c",
        "#include <stdint.h>\n#include <stdio.h>\nint main(void) {\n#if 0\ndoesn't work\n#endif\n"
        "  printf(\"%d\", (int)(sizeof(long) * (UINT64_C(1) << 32 >> 32)));\n#if 0\nnor's "
        "this\n#endif\n}\n");
    cJSON *report = REPORT(0, "run", "p/main.c", "--duration", "20ms");
    assert_string_equal(json_string(report, "uart"), "4");
    cJSON_Delete(report);
    fixture_edit("p/main.c", "#include <stdio.h>", "#include <stdio.h>\n#include \"old.h\"");
    assert_both_print("4");
}

TEST(a_parameter_with_a_constants_name_is_left_alone)
{
    scratch_write("p/main.c",
                  "#include <stdio.h>\nconst int n = 1;\nint hits[3];\n"
                  "void Note(int *p, int n) { if (*p) hits[n] = 7; }\n"
                  "int main(void) { int yes = 1; Note(&yes, 2); printf(\"%d\", hits[2]); }\n");
    assert_both_print("7");
}

/* As a folder, as a lone file and in a scenario's sources. */
static void assert_prints_however_named(const char *expected)
{
    static const char *const targets[] = {"p", "p/main.c", "s.json"};
    scratch_write("s.json", "{\"sources\": [\"p/main.c\"]}");
    for (size_t i = 0; i < COUNT_OF(targets); i++) {
        cJSON *report = REPORT(0, "run", targets[i], "--duration", "20ms");
        assert_string_equal(json_string(report, "uart"), expected);
        cJSON_Delete(report);
    }
}

#define SHADOWS                                                                                    \
    "#include <stdio.h>\nconst int count = 3;\n"                                                   \
    "int Parameter(int count) { char bytes[count]; return sizeof bytes; }\n"                       \
    "int Local(void) { int count = 9; char bytes[count]; return sizeof bytes; }\n"

TEST(c_that_gcc_takes_keeps_its_meaning)
{
    scratch_write("p/main.c", SHADOWS
                  "#define WIDE(text) L ## text\n"
                  "#define __packed\n__packed struct loose { char a; int b; };\n"
                  "#ifdef __CC_ARM\n#define MAKER 1\n#else\n#define MAKER 2\n#endif\n"
                  "int main(void) {\n  typeof(count) size = sizeof(struct loose);\n"
                  "  printf(\"%d %d %d %d %d\", Parameter(7), Local(), (int)sizeof WIDE(\"a\"),\n"
                  "         size, MAKER);\n}\n");
    assert_prints_however_named("7 9 8 8 2");
}

TEST(a_repair_touches_only_what_gcc_refused)
{
    scratch_write("p/main.c",
                  SHADOWS "char table[count];\n"
                          "int main(void) { printf(\"%d %d %d\", Parameter(7), Local(),\n"
                          "                        (int)sizeof table); }\n");
    assert_prints("firmware", "7 9 3");
    fixture_edit("p/main.c", "{ char bytes", "{ static char bytes");
    REFUSED("main.c:3:", "run", "p", "--engine", "firmware");
}

TEST(keils_habits_are_forgiven_however_the_file_is_named)
{
    scratch_write("inc/Pins.h", "const int pins = 5;\n");
    scratch_write("p/main.c", "#include <StdIO.h>\n#include \"..\\inc\\cortexm.h\"\n"
                              "#include \"..\\INC\\pins.h\"\n"
                              "__align(8) char state[pins];\n"
                              "int main(void) {\n  EnableInterrupts(); __nop();\n"
                              "  printf(\"%d %d\", (int)sizeof state, __LINE__);\n}\n");
    assert_prints_however_named("5 7");
    fixture_edit("inc/Pins.h", "5", "6");
    assert_prints("native", "6 7");
    fixture_edit("p/main.c", "__nop();", "oops;");
    struct process run = TICKLAB("run", "p/main.c");
    assert_contains(text_string(&run.err), "main.c:6:23: error: 'oops' undeclared");
    assert_lacks(text_string(&run.err), "main.c:4");
    process_free(&run);
}

TEST(notes_survive_a_failed_link)
{
    scratch_write("p/main.c", "void Draw(void);\nint main(void) { Draw(); }\n");
    scratch_write("p/screen.c", "void Clear(void) {}\n");
    scratch_write("p/screen_new.c", "void Clear(void) {}\nvoid Draw(void) {}\n");
    struct process run = TICKLAB("run", "p", "--engine", "firmware");
    assert_status(&run, 2);
    assert_contains(text_string(&run.err), "left out, as a copy of screen.c: screen_new.c\n");
    assert_contains(text_string(&run.err), "undefined reference to `Draw'");
    process_free(&run);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        SCRATCH_TEST(what_armcc_only_warns_about_builds),
        SCRATCH_TEST(a_const_integer_is_a_constant),
        SCRATCH_TEST(division_by_zero_gives_the_boards_result_and_a_warning),
        SCRATCH_TEST(printf_goes_through_the_students_fputc),
        SCRATCH_TEST(standard_assembly_within_c_runs_on_both_engines),
        SCRATCH_TEST(other_assembly_within_c_needs_the_firmware_engine),
        SCRATCH_TEST(missing_register_headers_are_supplied),
        SCRATCH_TEST(constants_may_share_a_declaration_and_size_arrays_of_functions),
        SCRATCH_TEST(an_apostrophe_in_a_skipped_block_hides_no_code),
        SCRATCH_TEST(a_parameter_with_a_constants_name_is_left_alone),
        SCRATCH_TEST(c_that_gcc_takes_keeps_its_meaning),
        SCRATCH_TEST(a_repair_touches_only_what_gcc_refused),
        SCRATCH_TEST(keils_habits_are_forgiven_however_the_file_is_named),
        SCRATCH_TEST(notes_survive_a_failed_link),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

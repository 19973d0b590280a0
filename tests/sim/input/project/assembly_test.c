/* Keil's and TI's assembly, in files and within C. Each routine computes a number that can be
 * worked out from its text. */
#include "tests/sim/input/project/fixture.h"
#include "tests/support/program.h"

static void write_caller(void)
{
    scratch_write("p/main.c", "int Compute(int), Answer, Seven = 7;\n"
                              "int main(void) { Answer = Compute(5); for (;;) {} }\n");
}

TEST(armasm_has_macros_conditions_and_loops)
{
    write_caller();
    scratch_write("p/Sizes.inc", "STEP EQU 2_11\n"
                                 " END\n");
    scratch_write("p/sum.s", " GET sizes.INC\n"
                             "total RN 0\n"
                             " GBLA turn\n"
                             " MACRO\n"
                             "$here BUMP $reg, $by=1\n"
                             "$here ADD $reg, $reg, #$by\n"
                             " MEND\n"
                             " AREA |.text|, CODE, READONLY, ALIGN=2\n"
                             " EXPORT Compute\n"
                             "Compute BUMP total, (STEP :SHL: 1) + 4\n"
                             " BUMP total\n"
                             " WHILE turn < 3\n"
                             " ADD R0, #100\n"
                             "turn SETA turn + 1\n"
                             " WEND\n"
                             " IF {FPU} = \"SoftVFP\"\n"
                             " ADD R0, #1000\n"
                             " ELSE\n"
                             " VMOV S0, R0\n"
                             " ENDIF\n"
                             " IF :DEF: MISSING :LOR: STEP /= 3\n"
                             " MOV R0, #0\n"
                             " ELIF STEP = 3\n"
                             " ADD R0, #2000\n"
                             " ENDIF\n"
                             " BX Lr\n"
                             " END\n");
    ASSERT_ANSWER(5 + 10 + 1 + 300 + 1000 + 2000, "p");
}

TEST(armasm_has_data_tables_and_numbered_labels)
{
    write_caller();
    scratch_write("p/data.s", " AREA |.data|, DATA, READWRITE\n"
                              "Text DCB \"a;\"\"b\", ';', 0\n"
                              " AREA Code, CODE\n"
                              " EXPORT Compute\n"
                              " IMPORT Seven\n"
                              "Compute\\\n"
                              " PROC\n"
                              " PUSH{LR,R4}\n"
                              " MOVS R4, #0\n"
                              "1 ADDS R4, #&10\n"
                              " SUBS R0, #1\n"
                              " BNE %B1\n"
                              " ADRL R1, Table\n"
                              " LDR R1, [R1]\n"
                              " BLX R1\n"
                              " MOV32 R1, Text\n"
                              " LDRB R1, [R1, #2]\n"
                              " ADD R0, R1\n"
                              " POP {R4,PC}\n"
                              " ENDP\n"
                              "Helper LDR R0, =Seven\n"
                              " LDR R0, [R0]\n"
                              " ADD R0, R4\n"
                              " BX LR\n"
                              " DCB 1\n"
                              "Table\n"
                              " DCD Helper\n"
                              " END\n");
    ASSERT_ANSWER(5 * 16 + 7 + '"', "p");
    struct process run = TICKLAB("run", "p", "--duration", "1ms");
    assert_lacks(text_string(&run.err), "ascending order");
    process_free(&run);
}

TEST(ti_assembly_has_fields_macros_and_substitutions)
{
    write_caller();
    scratch_write("p/mask.h", "int Unseen(void);\n#define EXTRA (1 << 4)\n");
    scratch_write("p/sum.asm", "* a comment of the old kind\n"
                               " .thumb\n"
                               " .def Compute\n"
                               " .ref Seven\n"
                               " .cdecls C, LIST, \"mask.h\"\n"
                               "MASK .equ 0E0h + EXTRA\n"
                               " .asg R2, scratch\n"
                               "kept .usect \".bss\", 4, 4\n"
                               "bump .macro reg, by\n"
                               " B over?\n"
                               " MOV reg, #0\n"
                               "over? ADD reg, #by\n"
                               " .endm\n"
                               " .text\n"
                               " .byte 1\n"
                               "where .field Seven, 32\n"
                               "place: .word kept\n"
                               "Compute:\n"
                               " LDR scratch, where ; it's 7\n"
                               " LDR R1, [scratch]\n"
                               " LDR scratch, place\n"
                               " STR R1, [scratch]\n"
                               " LDR R1, [scratch]\n"
                               " ADD R0, R1\n"
                               " bump R0, MASK\n"
                               " bump R0, 101b\n"
                               " .if __TI_VFP_SUPPORT__\n"
                               " VMOV R0, S0\n"
                               " .endif\n"
                               " BX LR\n"
                               " .end\n");
    ASSERT_ANSWER(5 + 7 + 0xF0 + 5, "p");
}

TEST(a_mistake_is_refused_at_the_users_line)
{
    write_caller();
    scratch_write("p/a.s", " AREA x, CODE\n"
                           " EXPORT Compute\n"
                           " GET b.inc\n"
                           "\n\n\n\n\n\n\n\n\n\nCompute\n"
                           " FROB R0\n"
                           " END\n");
    scratch_write("p/b.inc", "A EQU 1\n"
                             "B EQU 2\n");
    REFUSED("p/a.s:15: Error", "run", "p");
    scratch_write("q/main.c", "__asm void Odd(void) {\n"
                              " NOP\n"
                              " FROB R0\n"
                              "}\n"
                              "int main(void) { Odd(); }\n");
    REFUSED("main.c:3: Error", "run", "q", "--engine", "firmware");
}

TEST(armccs_assembly_in_c_sees_macros_and_variables)
{
    scratch_write("p/main.c", "#define STEP (1 << 2)\n"
                              "int Answer, Base = 100;\n"
                              "__asm int Add(int n) {\n"
                              "  extern Base;\n"
                              "  PRESERVE8\n"
                              "  ldr r1, =__cpp(&Base) /* over\n"
                              "                           lines */\n"
                              "  ldr r1, [r1] ; it's 100\n"
                              "#if STEP > 3\n"
                              "  add r0, #STEP\n"
                              "#else\n"
                              "  mov r0, #0\n"
                              "#endif\n"
                              "  add r0, r1\n"
                              "  bx lr\n"
                              "}\n"
                              "int __svc(STEP) Ask(int);\n"
                              "void SVC_Handler(void) { Answer += 1000; }\n"
                              "int main(void) {\n"
                              "  unsigned level = 0x40, seen, sum;\n"
                              "  __asm { msr basepri, level\n"
                              "          mrs seen, basepri; add sum, seen, #STEP }\n"
                              "  Ask(0);\n"
                              "  Answer += Add(1) + sum;\n"
                              "  level = 0; __asm { msr basepri, level }\n"
                              "  for (;;) {}\n"
                              "}\n");
    ASSERT_ANSWER(1000 + 105 + 0x44, "p");
    struct process run = TICKLAB("run", "p", "--duration", "1ms");
    assert_lacks(text_string(&run.err), "uninitialized");
    process_free(&run);
}

TEST(an_asm_statement_that_clobbers_memory_is_kept_and_may_use_r7_or_the_fpu)
{
    scratch_write(
        "p/main.c",
        "int Answer;\n"
        "void SVC_Handler(void) { Answer += 21; }\n"
        "static void Ask(int what) {\n"
        "  register int result __asm(\"r0\"), number __asm(\"r7\") = what;\n"
        "  __asm(\"svc #1\" : \"=r\"(result) : \"r\"(number) : \"memory\");\n"
        "}\n"
        "int main(void) { Ask(1); __asm(\"vpush {s16}\\n vpop {s16}\"); Ask(2); for (;;) {} }\n");
    ASSERT_ANSWER(42, "p");
    ASSERT_ANSWER(42, "p", "-Og");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        SCRATCH_TEST(armasm_has_macros_conditions_and_loops),
        SCRATCH_TEST(armasm_has_data_tables_and_numbered_labels),
        SCRATCH_TEST(ti_assembly_has_fields_macros_and_substitutions),
        SCRATCH_TEST(a_mistake_is_refused_at_the_users_line),
        SCRATCH_TEST(armccs_assembly_in_c_sees_macros_and_variables),
        SCRATCH_TEST(an_asm_statement_that_clobbers_memory_is_kept_and_may_use_r7_or_the_fpu),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

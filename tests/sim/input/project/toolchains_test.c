/* Where Keil's and TI's tools do something else than GNU's. Each program adds up numbers that can
 * be worked out from its text, and would give another sum if gcc had its way. */
#include "tests/sim/input/project/fixture.h"
#include "tests/support/program.h"

static void write_keil_project(const char *main_c)
{
    scratch_write("p/p.uvprojx",
                  "<Project><Targets><Target><TargetOption><TargetArmAds>"
                  "<ArmAdsMisc><RvdsVP>2</RvdsVP></ArmAdsMisc><Aads><VariousControls>"
                  "<MiscControls>--pd \"GIVEN SETA 7\"</MiscControls></VariousControls></Aads>"
                  "<LDads><ScatterFile>.\\p.sct</ScatterFile></LDads></TargetArmAds></TargetOption>"
                  "<Groups><Group><Files><File><FilePath>main.c</FilePath></File>"
                  "<File><FilePath>more.c</FilePath></File><File><FilePath>boot.s</FilePath></File>"
                  "</Files></Group></Groups></Target></Targets></Project>");
    scratch_write("p/p.sct", "LOAD 0 0x40000 { CODE 0 { *.o (RESET, +First) .ANY (+RO) }\n"
                             "  MAIN 0x20000000 0x7000 { .ANY (+RW +ZI) } ; it's { plain\n"
                             "  SPARE 0x20007000 0x1000 { *(pool) }\n}\n");
    scratch_write("p/boot.s", " AREA STACK, NOINIT\n SPACE 512\nTop\n"
                              " AREA HEAP, NOINIT\n SPACE 0x5000\n"
                              " AREA RESET, DATA, READONLY\n DCD Top, Reset_Handler\n"
                              " AREA Code, CODE\n EXPORT Compute\n"
                              "Reset_Handler LDR R0, =0xE000ED88\n MOV R1, #0xF00000\n"
                              " STR R1, [R0]\n BL SystemInit\n B __main\n"
                              " MAP 0\nfirst FIELD 4\nsecond # 4\n"
                              " GBLS MODE\nMODE SETS \"fast\"\n"
                              "saved RLIST {R4, LR}\n"
                              " DCB 1\n"
                              "Compute PUSH saved\n"
                              " MOV R0, #010 + GIVEN + second\n"
                              " ADD R0, #4 + 4 :OR: 4 | 8\n"
                              " LSL R0, R0, #LATER\n"
                              " IF MODE = \"fast\" :LAND: {FPU} /= \"SoftVFP\"\n"
                              " VLDR.F32 S0, =100.0\n VCVT.S32.F32 S0, S0\n VMOV R1, S0\n"
                              " ADD R0, R1\n"
                              " ENDIF\n"
                              " POP {R4}\n POP {PC}\n"
                              "LATER EQU 1\n"
                              " AREA Far, CODE\n SPACE 5000\n END\n");
    scratch_write("p/both.h", "int One(void);\n__inline int One(void) { return 1; }\n");
    scratch_write("p/more.c", "#include \"both.h\"\nint More(void) { return One(); }\n");
    scratch_write("p/main.c", main_c);
}

TEST(a_keil_project_means_what_armcc_armasm_and_armlink_make_of_it)
{
    write_keil_project(
        "#include <stdio.h>\n#include <stdlib.h>\n#include \"both.h\"\n"
        "typedef unsigned long uint32_t;\ntypedef struct { int plain : 2; } timer_t;\n"
        "extern char Image$$MAIN$$Base[];\n"
        "int Answer, Pool[4] __attribute__((section(\"pool\"), zero_init));\n"
        "__asm int Triple(int n);\n"
        "__asm int Triple(int n) {\nagain ADD R0, R0, R0, LSL #1\n BX LR\n}\n"
        "int main(void) {\n"
        "  char text[8];\n  sprintf(text, \"%.1fV\", 20.0);\n"
        "  timer_t timer = {3};\n"
        "  int turns = 5, sum = 0;\n"
        "  __asm {\nagain:\n ADD sum, sum, #200\n SUBS turns, turns, #1\n BNE again\n"
        "    MSR BASEPRI, #0 }\n"
        "  __asm(\"ADD sum, sum, #2000\");\n"
        "  Answer = Compute() + sum + timer.plain + More() + __ssat(99, 4) + Pool[3];\n"
        "  Answer += Triple(atoi(text));\n"
        "  Answer += 10000 * ((char *)Pool - Image$$MAIN$$Base == 0x7000 && malloc(0x4000));\n"
        "}\n");
    ASSERT_ANSWER((10 + 7 + 4 + 12) * 2 + 100 + 3000 + 3 + 1 + 7 + 60 + 10000, "p");
}

TEST(a_ccs_project_without_its_dot_files_means_what_tis_tools_make_of_it)
{
    scratch_write("p/boot.c", "extern unsigned __STACK_TOP;\nvoid _c_int00(void), Serve(void);\n"
                              "#pragma DATA_SECTION(Table, \".intvecs\")\n"
                              "void *const Table[] = {&__STACK_TOP, _c_int00, [11] = Serve};\n");
    scratch_write("p/chip.cmd", "#define BASE 0x20000000\n"
                                "MEMORY {\n  SRAM (RWX) : origin = BASE, length = 0x4000\n"
                                "  POOL : o = BASE + 0x4000, l = 0x4000\n}\n"
                                "SECTIONS {\n  .bss : > SRAM\n  .pool : {} > POOL\n}\n"
                                "__STACK_TOP = __stack + 512;\nPOOL_START = BASE + 0x4000;\n");
    scratch_write("p/os/sum.s", " .global Compute\n"
                                " .cdecls C, NOLIST\n %{\n#define GIVEN 7\nint Unseen(void);\n %}\n"
                                "Record .struct\nflag .byte\nnext .word\nSIZE .endstruct\n"
                                "Compute MOVW R1, Value ; half of it\n MOVT R1, Value\n"
                                " LDR R0, [R1]\n"
                                " B $1\n MOV R0, #0\n$1 ADD R0, #GIVEN + SIZE + Record.next\n"
                                " .newblock\n"
                                " B $1\n MOV R0, #0\n$1 ADD R0, #5 << 2 - 1\n"
                                " BX LR\n"
                                "Value .word 144q\n");
    scratch_write(
        "p/main.c",
        "#include <stdio.h>\n#include <file.h>\n"
        "extern char POOL_START[];\nchar *Start = POOL_START;\n"
        "#pragma DATA_SECTION(Pool, \".pool\")\nchar Pool[16];\n"
        "#pragma SWI_ALIAS(Ask, 3)\nvoid Ask(void);\n"
        "int Answer;\n"
        "void Serve(void) { Answer += 1000; __asm volatile(\"isb\"); __asm volatile(\"isb\"); }\n"
        "__asm(\" .sect \\\".text:Two\\\"\\n .global Two\\nTwo: MOV R0, #2 ; so\\n BX LR\");\n"
        "int Open(const char *path, unsigned flags, int file) { return file; }\n"
        "int Write(int file, const char *bytes, unsigned count) { Answer += *bytes; return 1; }\n"
        "int main(void) {\n"
        "  Answer = Compute() + Two() + 10000 * (Start == Pool);\n"
        "  Ask();\n"
        "  add_device(\"uart\", _SSA, Open, 0, 0, Write, 0, 0, 0);\n"
        "  freopen(\"uart:\", \"w\", stdout);\n  setvbuf(stdout, NULL, _IONBF, 0);\n"
        "  printf(\"%llu\", 7ULL);\n"
        "}\n");
    ASSERT_ANSWER(100 + 7 + 8 + 4 + 10 + 2 + 10000 + 1000 + '7', "p");
}

TEST(a_program_in_assembly_needs_no_main)
{
    scratch_write("p/boot.s", " AREA RESET, CODE, READONLY\n DCD 0x20008000, Reset_Handler\n"
                              " IMPORT Start\nReset_Handler B Start\n END\n");
    scratch_write("p/lab.s", " AREA DATA, ALIGN=2\n EXPORT Answer [DATA,SIZE=4]\nAnswer SPACE 4\n"
                             " AREA |.text|, CODE\n EXPORT Start\n"
                             "Start LDR R0, =Answer\n MOV R1, #42\n STR R1, [R0]\n B .\n END\n");
    ASSERT_ANSWER(42, "p");
}

TEST(a_mistake_in_an_asm_statement_is_refused_at_its_line)
{
    scratch_write("p/main.c", "int main(void)\n{\n    __asm__(\"frob r0\");\n}\n");
    REFUSED("main.c:3: Error", "run", "p", "--engine", "firmware");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        SCRATCH_TEST(a_keil_project_means_what_armcc_armasm_and_armlink_make_of_it),
        SCRATCH_TEST(a_ccs_project_without_its_dot_files_means_what_tis_tools_make_of_it),
        SCRATCH_TEST(a_program_in_assembly_needs_no_main),
        SCRATCH_TEST(a_mistake_in_an_asm_statement_is_refused_at_its_line),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

/* A project of each shape, with its own startup code. In most a timer ticks each millisecond into a
 * handler of the project's own naming. */
#include "sim/support/file.h"
#include "tests/sim/input/project/fixture.h"
#include "tests/support/program.h"

#define START_TICKS "*(volatile int *)0xE000E014 = 15999; *(volatile int *)0xE000E010 = 7;"

static void write_keil_project(void)
{
    scratch_write(
        "p/p.uvprojx",
        "<Project><Targets><Target><uAC6>1</uAC6><TargetOption>\n"
        "<TargetCommonOption><Device>TM4C123GH6PM</Device></TargetCommonOption>\n"
        "<TargetArmAds><ArmAdsMisc><RvdsVP>2</RvdsVP></ArmAdsMisc>\n"
        "<Cads><Optim>3</Optim><VariousControls><Define>BONUS=30</Define>\n"
        "<IncludePath>.\\Inc;C:\\ti\\TivaWare</IncludePath></VariousControls></Cads>\n"
        "<Aads><VariousControls><Define>Stack_Size=512</Define></VariousControls></Aads>\n"
        "</TargetArmAds></TargetOption><Groups><Group><Files>\n"
        "<File><FilePath>.\\main.c</FilePath></File>\n"
        "</Files></Group></Groups></Target></Targets><RTE>\n"
        "<components><component Cgroup=\"Startup\"/></components><files>\n"
        "<file><instance>RTE\\boot.s</instance></file><file><instance>RTE\\clock.c</instance></"
        "file>\n"
        "</files></RTE></Project>\n");
    scratch_write("p/RTE/boot.s", " AREA STACK, NOINIT, READWRITE, ALIGN=3\n"
                                  " SPACE Stack_Size\n"
                                  "__initial_sp\n"
                                  " AREA RESET, DATA, READONLY\n"
                                  " IMPORT SystemInit\n"
                                  " IMPORT __main\n"
                                  " DCD __initial_sp, Reset_Handler\n"
                                  " SPACE 13 * 4\n"
                                  " DCD Beat\n"
                                  " AREA |.text|, CODE, READONLY\n"
                                  "Reset_Handler BL SystemInit\n"
                                  " B __main\n"
                                  " EXPORT Beat [WEAK]\n"
                                  "Beat B .\n"
                                  " END\n");
    scratch_write(
        "p/RTE/clock.c",
        "#include \"TM4C123.h\"\n"
        "void SystemInit(void) { SCB->CPACR |= __FPU_USED * 15 << 20; SysTick_Config(16000); }\n");
    scratch_write("p/inc/weights.h", "#define WEIGHT 1.5f\n");
    scratch_write("p/main.c", "#include <stdio.h>\n"
                              "#include \"Weights.h\"\n"
                              "volatile int Answer = BONUS;\n"
                              "volatile float Scale = WEIGHT;\n"
                              "void Beat(void) { Answer++; }\n"
                              "int fputc(int c, FILE *f) { Answer += c; return c; }\n"
                              "int main(void) {\n"
                              "#if defined __OPTIMIZE__ && __ARMCC_VERSION > 6000000\n"
                              "  printf(\"%d\", (int)(2 * Scale));\n"
                              "#endif\n"
                              "  for (;;) {}\n"
                              "}\n");
}

static void write_ccs_project(void)
{
    scratch_write(
        "w/p/.cproject",
        "<cproject><storageModule moduleId=\"cdtBuildSystem\"><configuration name=\"Debug\">\n"
        "<folderInfo><option superClass=\"x.core.OPT_TAGS\">\n"
        "<listOptionValue value=\"DEVICE_CONFIGURATION_ID=Cortex M.TM4C123GH6PM\"/></option>\n"
        "<option superClass=\"x.compilerID.DEFINE\"><listOptionValue "
        "value=\"BONUS=30\"/></option>\n"
        "<option superClass=\"x.compilerID.INCLUDE_PATH\">\n"
        "<listOptionValue value=\"&quot;${PROJECT_ROOT}/../shared&quot;\"/></option></folderInfo>\n"
        "<sourceEntries><entry excluding=\"old|spare.c\"/></sourceEntries></configuration>\n"
        "<configuration name=\"Release\"/></storageModule></cproject>\n");
    scratch_write(
        "w/p/.project",
        "<p><link><name>x.c</name><locationURI>ROOT/shared/x.c</locationURI></link></p>\n");
    scratch_write("w/shared/x.h", "int Linked(void);\n");
    scratch_write("w/shared/x.c", "int Linked(void) { return 100; }\n");
    scratch_write("w/p/spare.c", "stale");
    scratch_write("w/p/old/a.c", "stale");
    scratch_write("w/p/Debug/b.c", "stale");
    scratch_write(
        "w/p/boot/table.c",
        "extern unsigned __STACK_TOP;\n"
        "void Beat(void);\n"
        "void ResetISR(void) { __asm(\" .global _c_int00\\n b.w _c_int00\"); }\n"
        "#pragma DATA_SECTION(Table, \".intvecs\")\n"
        "void (*const Table[])(void) = {(void (*)(void))&__STACK_TOP, ResetISR, [15] = Beat};\n");
    scratch_write("w/p/main.c", "#include <stdlib.h>\n"
                                "#include <x.h>\n"
                                "volatile int Answer = BONUS, select;\n"
                                "volatile float Half = 0.5f;\n"
                                "interrupt void Beat(void) { Answer++; }\n"
                                "int Twice(int n) {\n"
                                "  __asm(\"again: ADD R0, R0 ; doubled\");\n"
                                "  __asm(\"  BX LR\");\n"
                                "  return 0;\n"
                                "}\n"
                                "int main(void) {\n"
                                "  unsigned mask = _disable_IRQ();\n"
                                "  _delay_cycles(30);\n"
                                "  Answer += Twice(Linked()) * Half;\n"
                                "  _restore_interrupts(mask);\n" START_TICKS "for (;;) {} }");
}

static void write_gcc_tree(void)
{
    scratch_write("p/Makefile", "all:\n"
                                "	touch ran\n"
                                "CFLAGS=-Os -DBONUS=30 -DOTHER=$(X)\n");
    scratch_write(
        "p/ld/chip.ld",
        "SECTIONS {\n"
        "  .text 0 : { KEEP(*(.isr_vector)) *(.text*) *(.rodata*) . = ALIGN(4); Load = .; }\n"
        "  .data 0x20000000 : AT(Load) { First = .; *(.data*) *(.bss*) . = ALIGN(4); Last = .; }\n"
        "  end = .;\n"
        "}\n");
    scratch_write("p/boot/boot.c",
                  "extern int Load[], First[], Last[], main(void);\n"
                  "void Beat(void);\n"
                  "void Reset_Handler(void) {\n"
                  "  for (volatile int *to = First, *from = Load; to < Last;) *to++ = *from++;\n"
                  "  main();\n"
                  "}\n"
                  "__attribute__((section(\".isr_vector\"))) void *const Table[] = {\n"
                  "  (void *)0x20008000, Reset_Handler, [15] = Beat};\n");
    scratch_write("p/boot/boot_iar.c", "__root const int Table[] @ \".intvec\" = {0};\n");
    scratch_write("p/lib/include/beat.h", "extern volatile int Answer;\n");
    scratch_write("p/lib/beat.c", "#include \"beat.h\"\n"
                                  "void Beat(void) { Answer++; }\n");
    scratch_write("p/lib/old/beat.c", "void Beat(void) { stale }\n");
    scratch_write("p/tests/test.c", "int main(void) { stale }\n");
    scratch_write(
        "p/src/main.c",
        "#include <stdio.h>\n"
        "#include \"beat.h\"\n"
        "volatile int Answer = BONUS;\n"
        "int _write(int file, char *bytes, int count) { Answer += count; return count; }\n"
        "int main(void) { printf(\"%.1f\\n\", 2.5);\n" START_TICKS "for (;;) {} }");
}

TEST(a_keil_project_runs_its_own_startup_at_its_own_settings)
{
    write_keil_project();
    ASSERT_ANSWER(30 + '3' + 9, "p");
    REFUSED("--engine firmware", "run", "p", "--engine", "native");
    fixture_edit("p/main.c", "int main",
                 "int Other(void) { Answer = 1000; for (;;) {} }\nint main");
    ASSERT_ANSWER(1000 + 9, "p", "--entry", "Other");
}

TEST(a_ccs_project_builds_what_it_does_not_exclude)
{
    write_ccs_project();
    ASSERT_ANSWER(30 + 100 + 9, "w/p");
    fixture_edit("w/p/.cproject", "/../shared", "/gone"); /* the header lies beside a linked file */
    ASSERT_ANSWER(30 + 100 + 9, "w/p");
    fixture_edit("w/p/.cproject", "TM4C123GH6PM", "TM4C1294NCPDT");
    REFUSED("is a project for the TM4C1294NCPDT", "run", "w/p/.cproject");
}

TEST(ram_that_the_program_claims_by_its_address_is_kept_free)
{
    write_ccs_project();
    scratch_write("w/p/main.c",
                  "char Pool[0x6000] __attribute__((location(0x20002000)));\n"
                  "const int Mark __attribute__((at(0x3F000))) = 5;\n"
                  "int Answer;\nvoid Beat(void) {}\n"
                  "int main(void) {\n  volatile char local;\n"
                  "  Answer = (int)Pool - 0x20000000 + (&local < Pool) + *(int *)0x3F000;\n}\n");
    ASSERT_ANSWER(0x2000 + 1 + 5, "w/p");
}

TEST(a_plain_tree_gives_the_files_that_the_program_needs)
{
    write_gcc_tree();
    ASSERT_ANSWER(30 + 4 + 9, "p");
    assert_false(file_exists("p/ran"));
    fixture_edit("p/ld/chip.ld", ".isr_vector", ".first"); /* which is then the table's name */
    fixture_edit("p/boot/boot.c", ".isr_vector", ".first");
    fixture_edit("p/boot/boot.c", "Reset_Handler", "Boot");
    scratch_write("p/ld/a_memory.ld", "MEMORY {}\n");
    ASSERT_ANSWER(30 + 4 + 9, "p");
    fixture_edit("p/src/main.c", "BONUS", "OTHER");
    struct process run = TICKLAB("run", "p");
    assert_status(&run, 2);
    assert_contains(text_string(&run.err), "does not need them: tests/test.c, lib/old/beat.c");
    assert_contains(text_string(&run.err), "run \"bear -- make -B\" there");
    process_free(&run);
}

TEST(compile_commands_give_each_file_its_own_options)
{
    write_gcc_tree();
    scratch_write("p/compile_commands.json",
                  "[{\"directory\": \"/moved/away\", \"file\": \"src/main.c\",\n"
                  "  \"command\": \"gcc -c '-DBONUS=(20 + 30)' -I lib/include -Os -fplugin=x -o "
                  "a.o src/main.c\"},\n"
                  " {\"file\": \"lib/beat.c\", \"arguments\": [\"gcc\", \"-Ilib/include\", "
                  "\"-mcpu=cortex-m4\"]},\n"
                  " {\"file\": \"boot/boot.c\", \"arguments\": [\"gcc\"]}]\n");
    ASSERT_ANSWER(50 + 4 + 9, "p");
    fixture_edit("p/compile_commands.json", "cortex-m4", "cortex-m0");
    REFUSED("is a project for the cortex-m0", "run", "p/compile_commands.json");
    scratch_write("p/compile_commands.json", "[{\"file\": \"a.c\"}]");
    REFUSED("entry 1 needs", "run", "p");
}

TEST(without_a_startup_file_the_projects_system_file_and_header_still_count)
{
    scratch_write("p/TM4C123GH6PM.h", "extern unsigned SystemCoreClock;\n"
                                      "#define OWN 2\n");
    scratch_write("p/system.c", "unsigned SystemCoreClock = 1;\n"
                                "void SystemInit(void) { SystemCoreClock = 40; }\n");
    scratch_write("p/main.c", "#include \"TM4C123GH6PM.h\"\n"
                              "int Answer;\n"
                              "int main(void) { Answer = SystemCoreClock + OWN; }\n");
    ASSERT_ANSWER(42, "p");
    ASSERT_ANSWER(42, "p", "--engine", "firmware");
}

TEST(a_folder_that_gcc_takes_keeps_gccs_types)
{
    scratch_write("p/main.c", "#include <stdint.h>\n"
                              "int Answer;\n"
                              "void Set(unsigned long n);\n"
                              "void Set(uint32_t n) { Answer = n; }\n"
                              "int main(void) { Set(42); }\n");
    ASSERT_ANSWER(42, "p");
}

TEST(sources_take_patterns_assembly_cxx_and_cflags)
{
    scratch_write("src/twice.S", "#define RESULT r0\n"
                                 ".syntax unified\n"
                                 ".global Twice\n"
                                 ".thumb_func\n"
                                 "Twice: add RESULT, RESULT\n"
                                 "bx lr\n");
    scratch_write("src/notes.txt", "no source\n");
    scratch_write(
        "src/main.cpp",
        "#include <assert.h>\n#include <cstdint>\n#include <stdio.h>\n#include \"BSP.h\"\n"
        "#include \"os_fifo_macros.h\"\n"
        "#include \"os.h\"\n"
        "extern \"C\" int Twice(int);\n"
        "std::int32_t Answer;\nOS_RESERVE(2, 1024);\n"
        "struct Base { virtual int Get() = 0; };\n"
        "struct Part : Base { char c = -START; int Get() override { return -c; } };\n"
        "Base *const Made = new Part;\n"
        "int main() { OS_Init(); BSP_Time_Init(); Answer = Twice(Made->Get()); }\n");
    scratch_write("s.json", "{\"sources\": [\"src/**/*\", \"src/main.cpp\"], \"cflags\": "
                            "[\"-DSTART=21\", \"-fsigned-char\"]}\n");
    ASSERT_ANSWER(42, "s.json");
    fixture_edit("src/main.cpp", "return -c;", "return *(volatile int *)0x30000000;");
    cJSON *report = REPORT(1, "run", "s.json", "--duration", "1ms");
    assert_contains(json_string(report, "findings.0.stack.0.function"), "Part::Get");
    cJSON_Delete(report);
    scratch_write("q/main.cpp",
                  "void SysTick_Handler() {}\nint main() {" START_TICKS "for (;;) {} }");
    report = REPORT(1, "run", "q", "--duration", "2ms");
    assert_contains(json_string(report, "findings.0.cause"), "extern \"C\"");
    cJSON_Delete(report);
    REFUSED("no source file matches \"*.c\"", "run", "s.json", "--set", "sources=[\"*.c\"]");
    REFUSED("\"-fplugin=x\" is not one of", "run", "s.json", "--set", "cflags=[\"-fplugin=x\"]");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        SCRATCH_TEST(a_keil_project_runs_its_own_startup_at_its_own_settings),
        SCRATCH_TEST(a_ccs_project_builds_what_it_does_not_exclude),
        SCRATCH_TEST(a_plain_tree_gives_the_files_that_the_program_needs),
        SCRATCH_TEST(compile_commands_give_each_file_its_own_options),
        SCRATCH_TEST(without_a_startup_file_the_projects_system_file_and_header_still_count),
        SCRATCH_TEST(a_folder_that_gcc_takes_keeps_gccs_types),
        SCRATCH_TEST(sources_take_patterns_assembly_cxx_and_cflags),
        SCRATCH_TEST(ram_that_the_program_claims_by_its_address_is_kept_free),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

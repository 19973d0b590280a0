/* TivaWare and FreeRTOS, as small imitations with the same layout. */
#include "sim/support/memory.h"
#include "tests/sim/input/project/fixture.h"
#include "tests/support/program.h"

static void write_tivaware(void)
{
    scratch_write("ti/tiva/driverlib/cpu.c", "");
    scratch_write("ti/tiva/driverlib/unused.c", "void Unused(void) { never compiled }");
    scratch_write("ti/tiva/inc/hw_memmap.h", "#define OFFSET 2\n");
    scratch_write("ti/tiva/driverlib/sysctl.h", "int SysCtlAdd(int);\n");
    scratch_write("ti/tiva/driverlib/sysctl.c", "#include \"inc/hw_memmap.h\"\n"
                                                "#ifdef gcc\n"
                                                "int SysCtlAdd(int n) { return n + OFFSET; }\n"
                                                "#endif\n");
    scratch_write("ti/tiva/driverlib/rom.h",
                  "#define ROM_APITABLE ((unsigned *)0x01000010)\n"
                  "#define ROM_SYSCTLTABLE ((unsigned *)(ROM_APITABLE[13]))\n"
                  "#if defined(TARGET_IS_TM4C123_RA1) || \\\n"
                  "    defined(TARGET_IS_TM4C123_RB1)\n"
                  "#define ROM_SysCtlAdd \\\n"
                  "  ((int (*)(int n))ROM_SYSCTLTABLE[6])\n"
                  "#endif\n"
                  "#if defined(TARGET_IS_TM4C129_RA0)\n"
                  "#define ROM_Unused ((void (*)(void))ROM_SYSCTLTABLE[6])\n"
                  "#endif\n");
    scratch_write("ti/tiva/utils/twice.h", "int Twice(int);\n");
    scratch_write("ti/tiva/utils/twice.c", "int Twice(int n) { return n * FACTOR; }\n");
}

static void write_freertos(void)
{
    scratch_write(
        "rtos/Source/include/FreeRTOS.h",
        "#include \"FreeRTOSConfig.h\"\n"
        "#include \"portmacro.h\"\n"
        "int vTaskStartScheduler(void), xPortStartScheduler(void), pvPortMalloc(void);\n");
    scratch_write(
        "rtos/Source/tasks.c",
        "#include \"FreeRTOS.h\"\n"
        "int vTaskStartScheduler(void) { return xPortStartScheduler() + pvPortMalloc(); }\n");
    scratch_write("rtos/Source/portable/GCC/ARM_CM0/portmacro.h", "#error another port\n");
    scratch_write("rtos/Source/portable/GCC/ARM_CM4F/portmacro.h", "#define PORT 30\n");
    scratch_write(
        "rtos/Source/portable/GCC/ARM_CM4F/port.c",
        "#include \"FreeRTOS.h\"\n"
        "int xPortStartScheduler(void) { return PORT + configTICKS + (__ARM_FP > 0); }\n");
    scratch_write("rtos/Source/portable/MemMang/heap_1.c",
                  "int pvPortMalloc(void) { return 1; }\n");
    scratch_write("rtos/Source/portable/MemMang/heap_4.c",
                  "int pvPortMalloc(void) { return 4; }\n");
    scratch_write("p/config/FreeRTOSConfig.h", "#define configTICKS 7\n");
    scratch_write("p/main.c", "#include \"FreeRTOS.h\"\n"
                              "int Answer;\n"
                              "int main(void) { Answer = vTaskStartScheduler(); }\n");
}

TEST(tivaware_is_known_by_its_contents_and_gives_only_what_is_needed)
{
    write_tivaware();
    scratch_write("p/main.c", "#include \"driverlib/sysctl.h\"\n"
                              "#include \"C:\\ti\\TivaWare\\utils\\twice.h\"\n"
                              "int Answer;\n"
                              "int main(void) { Answer = Twice(SysCtlAdd(19)); }\n");
    ASSERT_ANSWER(42, "p", "--library", "ti", "--set", "define.FACTOR=2");
    scratch_write(
        "s.json",
        "{\"sources\": [\"p/main.c\"], \"libraries\": [\"ti/tiva\"], \"define\": [\"FACTOR=3\"]}");
    ASSERT_ANSWER(63, "s.json");
    REFUSED("p: holds no TivaWare", "run", "p", "--library", "p");
}

TEST(an_old_tivaware_gets_the_call_that_unlocks_a_pin)
{
    write_tivaware();
    scratch_write("p/main.c", "#include \"driverlib/sysctl.h\"\nint Answer;\n"
                              "int main(void) {\n  *(volatile int *)0x400FE608 = 0x20;\n"
                              "  SysCtlAdd(0); GPIOUnlockPin(0x40025000, 1);\n"
                              "  Answer = *(volatile int *)0x40025524 & 1;\n}\n");
    ASSERT_ANSWER(1, "p", "--library", "ti"); /* PF0's commit bit is 0 after reset */
}

TEST(a_missing_library_is_named_until_the_environment_has_it)
{
    write_freertos();
    struct process run =
        program_run((struct process){.argv = WORDS("run", "p", "--duration", "1ms"),
                                     .environment = WORDS("HOME=/nowhere", "TICKLAB_LIBRARIES")});
    assert_status(&run, 2);
    assert_contains(text_string(&run.err), "p: needs FreeRTOS. Get it from https://");
    assert_contains(text_string(&run.err), "--library DIR");
    process_free(&run);
    run = program_run((struct process){.argv = WORDS("run", "p", "--duration", "1ms"),
                                       .environment = WORDS("TICKLAB_LIBRARIES=gone:rtos")});
    assert_status(&run, 0);
    process_free(&run);
}

TEST(freertos_gives_its_port_and_the_heap_that_the_project_names)
{
    write_freertos();
    ASSERT_ANSWER(30 + 7 + 1 + 4, "p", "--library", "rtos");
    scratch_write(
        "p/p.uvprojx",
        "<Project><Targets><Target><Groups><Group><Files><File><FilePath>main.c</FilePath></File>\n"
        "</Files></Group></Groups></Target></Targets><RTE><components>\n"
        "<component Cgroup=\"Heap\" Cvariant=\"Heap_1\"/></components></RTE></Project>\n");
    ASSERT_ANSWER(30 + 7 + 1 + 1, "p", "--library", "rtos");

    /* A check that the project's version of the port did not have is left out. */
    fixture_edit("rtos/Source/portable/GCC/ARM_CM4F/port.c", "{ return",
                 "{\n#define configASSERT(holds) if (!(holds)) return 0\n"
                 "int ucMaxSysCallPriority = 0; configASSERT(ucMaxSysCallPriority); return");
    fixture_edit("p/p.uvprojx", "Cgroup=", "Cbundle=\"FreeRTOS\" Cversion=\"10.6.0\" Cgroup=");
    ASSERT_ANSWER(1, "p", "--library", "rtos");
    fixture_edit("p/p.uvprojx", "10.6.0", "10.0.1");
    ASSERT_ANSWER(30 + 7 + 1 + 1, "p", "--library", "rtos");
}

TEST(a_part_of_another_freertos_gives_way_to_the_whole)
{
    write_freertos();
    scratch_write("p/kernel/include/FreeRTOS.h", "#error another version\n");
    scratch_write("p/Debug/heap_1.obj", "");
    scratch_write("p/Debug/subdir_rules.mk", "%.obj: ../%.c\n\tarmcl --define=ONE=\"1\"\n");
    fixture_edit("p/config/FreeRTOSConfig.h", "7", "(6 + ONE)");
    ASSERT_ANSWER(30 + 7 + 1 + 1, "p", "--library", "rtos");
}

TEST(a_hook_may_have_the_types_of_an_older_freertos)
{
    write_freertos();
    fixture_edit("rtos/Source/include/FreeRTOS.h", "pvPortMalloc(void)",
                 "pvPortMalloc(void), vApplicationHook(char *)");
    fixture_edit("rtos/Source/tasks.c", "pvPortMalloc()", "vApplicationHook(\"\\2\")");
    fixture_edit("p/main.c", "int Answer;",
                 "int Answer;\nint vApplicationHook(signed char *name) { return *name; }");
    ASSERT_ANSWER(30 + 7 + 1 + 2, "p", "--library", "rtos");
}

TEST(the_rom_is_built_from_tivaware_for_sources_and_images)
{
    write_tivaware();
    scratch_write("p/main.c", "#include \"driverlib/rom.h\"\n"
                              "int Answer;\n"
                              "int main(void) { Answer = ROM_SysCtlAdd(40); }\n");
    ASSERT_ANSWER(42, "p", "--library", "ti", "-O2");
    cJSON_Delete(REPORT(0, "firmware", "p", "--library", "ti", "-O2", "-o", "out"));
    ASSERT_ANSWER(42, "out/firmware.elf", "--library", "ti");
    struct process run =
        program_run((struct process){.argv = WORDS("run", "out/firmware.elf"),
                                     .environment = WORDS("HOME=/nowhere", "TICKLAB_LIBRARIES")});
    assert_status(&run, 1);
    assert_contains(text_string(&run.out), "a call into the chip's ROM");
    process_free(&run);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        SCRATCH_TEST(tivaware_is_known_by_its_contents_and_gives_only_what_is_needed),
        SCRATCH_TEST(a_missing_library_is_named_until_the_environment_has_it),
        SCRATCH_TEST(freertos_gives_its_port_and_the_heap_that_the_project_names),
        SCRATCH_TEST(the_rom_is_built_from_tivaware_for_sources_and_images),
        SCRATCH_TEST(a_part_of_another_freertos_gives_way_to_the_whole),
        SCRATCH_TEST(a_hook_may_have_the_types_of_an_older_freertos),
        SCRATCH_TEST(an_old_tivaware_gets_the_call_that_unlocks_a_pin),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

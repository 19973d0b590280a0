/* Which project a folder stands for, and which files and options that gives. Nothing is compiled.
 */
#include "sim/support/memory.h"
#include "tests/sim/input/project/describe.h"
#include "tests/sim/input/project/fixture.h"

#define MAIN "int Part(void);\nint main(void) { return Part(); }\n"
#define PART "int Part(void) { return 1; }\n"

#define KEIL_FILE(path) "<File><FilePath>" path "</FilePath></File>"
#define KEIL_TARGET(name, device, controls, files)                                                 \
    "<Target><TargetName>" name "</TargetName><TargetOption><TargetCommonOption><Device>" device   \
    "</Device></TargetCommonOption><TargetArmAds><Cads><Optim>3</Optim><VariousControls>" controls \
    "</VariousControls></Cads></TargetArmAds></TargetOption><Groups><Group><Files>" files          \
    "</Files></Group></Groups></Target>"
#define KEIL(targets) "<Project><Targets>" targets "</Targets></Project>"
#define OURS          "TM4C123GH6PM"

#define CCS_LIST(name, value)                                                                      \
    "<option superClass=\"x." name "\"><listOptionValue value=\"" value "\"/></option>"
#define CCS(options, entries)                                                                      \
    "<cproject><storageModule moduleId=\"cdtBuildSystem\"><configuration name=\"Debug\">"          \
    "<folderInfo>" options "</folderInfo>" entries "</configuration></storageModule></cproject>"

TEST(of_keils_targets_the_selected_one_for_our_chip_is_built)
{
    scratch_write("p/main.c", MAIN);
    scratch_write("p/p.uvprojx",
                  KEIL(KEIL_TARGET("A", "STM32F407", "<Define>A</Define>", KEIL_FILE("main.c"))
                           KEIL_TARGET("B", OURS, "<Define>B</Define>", KEIL_FILE("main.c"))
                               KEIL_TARGET("C", OURS, "<Define>C</Define>", KEIL_FILE("main.c"))));
    EXPECT("p", NULL, "flag: -DB\n", "!flag: -DC\n");
    scratch_write("p/p.uvoptx",
                  "<ProjectOpt><Target><TargetName>C</TargetName><OPTFL>"
                  "<IsCurrentTarget>1</IsCurrentTarget></OPTFL></Target></ProjectOpt>");
    EXPECT("p", NULL, "flag: -DC\n", "!flag: -DB\n");
}

TEST(keils_fields_are_command_lines_and_a_file_may_have_its_own)
{
    scratch_write("p/main.c", MAIN);
    scratch_write("p/first.h", "");
    scratch_write("p/notes.c", "");
    scratch_write(
        "p/p.uvprojx",
        KEIL(KEIL_TARGET(
            "A", OURS,
            "<Define>N=\\\"a\\\",M</Define><MiscControls>--preinclude=First.h</MiscControls>",
            "<File><FileType>5</FileType><FilePath>notes.c</FilePath></File>"
            "<File><FilePath>main.c</FilePath><FileOption><FileArmAds><Cads><Optim>1"
            "</Optim><VariousControls><Define>OWN</Define></VariousControls></Cads>"
            "</FileArmAds></FileOption></File>")));
    EXPECT("p", NULL, "flag: -DN=\"a\"\nflag: -DM\nflag: -DOWN\nflag: -O0\n", "/p/first.h\n",
           "!notes.c");
}

TEST(paths_of_the_authors_computer_are_found_by_their_ends)
{
    scratch_write("repo/keil/app/main.c", "#include \"part.h\"\n" MAIN);
    scratch_write("repo/os/part.c", PART);
    scratch_write("repo/os/inc/part.h", "");
    scratch_write("repo/keil/p.uvprojx",
                  KEIL(KEIL_TARGET("A", OURS, "<IncludePath>C:\\Me\\OS\\inc</IncludePath>",
                                   KEIL_FILE("C:\\Me\\OS\\Part.c") KEIL_FILE(".\\main.c"))));
    EXPECT("repo/keil", NULL, "/repo/os/part.c\n", "/repo/os/inc\n",
           "note: taken for main.c, which is missing: app/main.c");
}

TEST(a_header_of_tivawares_is_not_mistaken_for_the_programs_own)
{
    scratch_write("p/main.c", "#include \"driverlib/gpio.h\"\n" MAIN);
    scratch_write("p/GPIO.h", "");
    EXPECT("p", NULL, "!read: GPIO.h");
}

TEST(ccs_has_source_entries_links_and_libraries_beside_it)
{
    scratch_write("w/app/src/main.c", "#include \"os.h\"\n" MAIN);
    scratch_write("w/app/src/old.c", "");
    scratch_write("w/My OS/os.h", "");
    scratch_write("w/My OS/core/part.c", PART);
    scratch_write("w/My OS/core/idle.c", "void Idle(void) {}\n");
    scratch_write("w/a b/linked.c", "");
    scratch_write("w/app/.project", "<p><link><name>linked.c</name><locationURI>"
                                    "PARENT-1-PROJECT_LOC/a%20b/linked.c</locationURI></link></p>");
    scratch_write(
        "w/app/.cproject",
        CCS(CCS_LIST("compilerID.DEFINE", "${INHERITED_SYMBOLS}")
                CCS_LIST("compilerID.DEFINE", "&quot;N=1&quot;")
                    CCS_LIST("linkerID.LIBRARY", "${workspace_loc:/My OS/Debug/My OS.lib}"),
            "<entry excluding=\"src\" name=\"\"/><entry excluding=\"old.c\" name=\"src\"/>"));
    EXPECT("w/app", NULL, "file: main.c", "file: linked.c", "file: part.c", "read: os.h",
           "flag: -DN=1\n", "!INHERITED", "!file: old.c", "!file: idle.c");
}

TEST(a_ccs_file_that_would_build_keils_assembly_gives_way)
{
    scratch_write("p/main.c", MAIN);
    scratch_write("p/.cproject", CCS("", ""));
    scratch_write("p/p.uvprojx", KEIL(KEIL_TARGET("A", OURS, "", KEIL_FILE("main.c"))));
    EXPECT("p", NULL, "note: built from .cproject; to build from p.uvprojx, name that file");
    scratch_write("p/part.s", " AREA x, CODE\n");
    EXPECT("p", NULL, "note: built from p.uvprojx;");
}

TEST(a_project_in_a_subfolder_that_builds_the_folders_program_is_taken)
{
    scratch_write("p/main.c", MAIN);
    scratch_write("p/mdk/p.uvprojx",
                  KEIL(KEIL_TARGET("A", OURS, "<Define>N</Define>", KEIL_FILE("..\\main.c"))));
    EXPECT("p", NULL, "note: built from the project in p/mdk", "flag: -DN\n");
}

TEST(a_makefile_gives_what_its_variables_and_conditions_spell_out)
{
    scratch_write("r/defs.mk", "VALUE := 42\nVALUE ?= 1\nLOOP = $(LOOP)$(LOOP)\n");
    scratch_write("r/app/Makefile", "include ../defs.mk\n"
                                    "VPATH = ../old:../os\n"
                                    "OBJECTS = out/main.o \\\n part.o # test.o\n"
                                    "ifeq ($(CONF),release)\n  CFLAGS += -DN=1\n"
                                    "else ifdef VALUE\n  CFLAGS += -DN=$(VALUE)\n"
                                    "else\n  CFLAGS += -DN=2\nendif\n"
                                    "CFLAGS += $(addprefix -I,../os/inc) -DTIME=$(shell date)\n");
    scratch_write("r/app/main.c", "#include \"part.h\"\n" MAIN);
    scratch_write("r/app/test.c", "void Test(void) {}\n");
    scratch_write("r/os/part.c", PART);
    scratch_write("r/os/inc/part.h", "");
    EXPECT("r/app", NULL, "file: part.c", "read: part.h", "flag: -DN=42\n", "!-DN=1", "!-DN=2",
           "!-DTIME", "does not need them: test.c");
    scratch_write("r/defs.mk", "PART = TM4C1294NCPDT\nCFLAGS = -DPART_${PART}\n");
    EXPECT("r/app", NULL, "error: r/app: is a project for the TM4C1294NCPDT");
}

TEST(cmake_names_the_files_that_come_first)
{
    scratch_write("p/CMakeLists.txt",
                  "set(N 42)\n"
                  "add_executable(a\n  app/main.c ${CMAKE_SOURCE_DIR}/new/part.c)\n"
                  "target_compile_definitions(a PRIVATE VALUE=${N})\n");
    scratch_write("p/app/main.c", MAIN);
    scratch_write("p/a/part.c", PART);
    scratch_write("p/new/part.c", PART);
    EXPECT("p", NULL, "/p/new/part.c\n", "flag: -DVALUE=42\n", "does not need them: a/part.c");
}

TEST(compile_commands_may_lack_the_assembly)
{
    scratch_write("p/main.c", MAIN);
    scratch_write("p/part.s", ".syntax unified\n.global Part\n# if only\nPart: bx lr @ it's /*\n");
    scratch_write("p/compile_commands.json", "[{\"file\": \"main.c\", \"command\": \"gcc\"}]");
    EXPECT("p", NULL, "file: part.s", "!if only", "!it's");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        SCRATCH_TEST(of_keils_targets_the_selected_one_for_our_chip_is_built),
        SCRATCH_TEST(keils_fields_are_command_lines_and_a_file_may_have_its_own),
        SCRATCH_TEST(paths_of_the_authors_computer_are_found_by_their_ends),
        SCRATCH_TEST(a_header_of_tivawares_is_not_mistaken_for_the_programs_own),
        SCRATCH_TEST(ccs_has_source_entries_links_and_libraries_beside_it),
        SCRATCH_TEST(a_ccs_file_that_would_build_keils_assembly_gives_way),
        SCRATCH_TEST(a_project_in_a_subfolder_that_builds_the_folders_program_is_taken),
        SCRATCH_TEST(a_makefile_gives_what_its_variables_and_conditions_spell_out),
        SCRATCH_TEST(cmake_names_the_files_that_come_first),
        SCRATCH_TEST(compile_commands_may_lack_the_assembly),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

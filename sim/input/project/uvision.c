/* The project files of Keil uVision 4 (.uvproj) and 5 (.uvprojx), which share one XML layout. */
#include <stdlib.h>
#include <string.h>

#include "sim/input/project/manifest.h"
#include "sim/input/project/xml.h"
#include "sim/support/path.h"
#include "sim/support/text.h"

#define TARGET "/Project/Targets/Target[%u]"

/* These start from the target. */
#define DEVICE    "TargetOption/TargetCommonOption/Device"
#define OPTIONS   "TargetOption/*[self::TargetArmAds or self::TargetArm]"
#define COMPILER  OPTIONS "/*[self::Cads or self::Carm]"
#define ASSEMBLER OPTIONS "/*[self::Aads or self::Aarm]"
#define BUILT     "[not(*/CommonProperty/IncludeInBuild = 0)]"
#define FILES     "(Groups/Group" BUILT "/Files/File" BUILT "[not(FileType = 5)])" /* 5 is text */

#define LINES "\r\n"

enum { FPU_NOT_USED = 1 }; /* a larger RvdsVP names a precision */
enum { OPTIM_NONE = 1, MAX_TARGETS = 32, MAX_FILES = 1000 };

/* uVision keeps the name of the selected target in the .uvoptx or .uvopt file. Null without one. */
static char *read_selected_name(const char *project_file)
{
    const char *extension = strrchr(project_file, '.');
    char *path = string_format("%.*s.uvopt%s", (int)(extension - project_file), project_file,
                               path_has_extension(project_file, ".uvprojx") ? "x" : "");
    struct error absent;
    struct xml *xml = xml_open(path, "file of Keil's options", &absent);
    char *name = xml ? xml_text(xml, "/*/Target[.//IsCurrentTarget = 1]/TargetName") : NULL;
    xml_close(xml);
    free(path);
    return name;
}

/* Among the targets for our chip, the selected one or else the first. */
static unsigned choose_target(struct xml *xml, const char *project_file)
{
    unsigned count = xml_number(xml, "count(/Project/Targets/Target)");
    char *selected = count > 1 ? read_selected_name(project_file) : NULL;
    unsigned best = 1;
    for (unsigned i = 1, best_rank = 0; i <= count && i <= MAX_TARGETS; i++) {
        char *name = xml_text(xml, TARGET "/TargetName", i);
        char *device = xml_text(xml, TARGET "/" DEVICE, i);
        unsigned rank =
            2U * manifest_is_our_chip(device) + (name && selected && strcmp(name, selected) == 0);
        best = rank > best_rank ? i : best;
        best_rank = rank > best_rank ? rank : best_rank;
        free(device);
        free(name);
    }
    free(selected);
    return best;
}

static enum compiler read_compiler(struct xml *xml)
{
    if (xml_number(xml, "count(TargetOption/TargetArm)")) {
        return COMPILER_GCC;
    }
    return xml_number(xml, "uAC6") ? COMPILER_ARMCLANG : COMPILER_ARMCC;
}

/* Optim counts the entries of a menu, whose first is the compiler's default. */
static const char *read_level(struct xml *xml, enum compiler compiler)
{
    static const char *const menus[][9] = {
        [COMPILER_GCC] = {"O0", "O0", "O1", "O2", "Os", "O3"},
        [COMPILER_ARMCC] = {"Os", "O0", "O1", "Os", "Os"},
        [COMPILER_ARMCLANG] = {"O0", "O0", "O1", "O2", "O3", "O3", "Os", "Os", "Os"},
    };
    unsigned entry = xml_number(xml, COMPILER "/Optim");
    if (!xml_number(xml, "count(" COMPILER "/Optim)") || entry >= COUNT_OF(menus[0])) {
        return NULL;
    }
    const char *level = menus[compiler][entry];
    bool for_time = compiler == COMPILER_ARMCC && xml_number(xml, COMPILER "/oTime");
    return for_time && level && strcmp(level, "Os") == 0 ? "O2" : level;
}

/* A field of the dialog goes onto a command line, so its quotes are a shell's. Commas separate the
 * macros too. */
static void read_field(struct xml *xml, const char *tool, const char *field,
                       struct string_list *words)
{
    struct string_list lines = {0};
    xml_collect(xml, &lines, strcmp(field, "Define") == 0 ? "," LINES : LINES,
                "%s/VariousControls/%s", tool, field);
    for (size_t i = 0; i < lines.count; i++) {
        commands_split(lines.items[i], words);
    }
    string_list_free(&lines);
}

static void read_controls(struct xml *xml, const char *tool, struct manifest *manifest,
                          struct string_list *flags)
{
    struct string_list controls = {0};
    read_field(xml, tool, "MiscControls", &controls);
    commands_take_options(manifest, &controls, manifest->folder, flags);
    string_list_free(&controls);
}

/* --pd "NAME SETA 1" defines a variable of the assembler's. */
static void read_assembler_defines(struct xml *xml, struct string_list *defines)
{
    struct string_list controls = {0};
    read_field(xml, ASSEMBLER, "Define", defines);
    read_field(xml, ASSEMBLER, "MiscControls", &controls);
    for (size_t i = 1; i < controls.count; i++) {
        struct string_list words = {0};
        if (strcmp(controls.items[i - 1], "--pd") == 0 ||
            strcmp(controls.items[i - 1], "--predefine") == 0) {
            commands_split(controls.items[i], &words);
        }
        if (words.count == 3) {
            string_list_take(defines, string_format("%s=%s", words.items[0], words.items[2]));
        }
        string_list_free(&words);
    }
    string_list_free(&controls);
}

static void read_options(struct xml *xml, struct manifest *manifest)
{
    manifest->device = xml_text(xml, DEVICE);
    manifest->is_library = xml_number(xml, "TargetOption/TargetCommonOption/CreateLib");
    manifest->compiler = read_compiler(xml);
    manifest->level = read_level(xml, manifest->compiler);
    manifest->has_fpu = xml_number(xml, OPTIONS "/*/RvdsVP") > FPU_NOT_USED;
    manifest->signed_char = xml_number(xml, COMPILER "/PlainCh");
    manifest->enums_are_int = manifest->compiler == COMPILER_ARMCLANG
                                  ? !xml_number(xml, COMPILER "/vShortEn")
                                  : xml_number(xml, COMPILER "/EnumInt");
    manifest->layout_file =
        xml_text(xml, OPTIONS "/*[self::LDads or self::LDarm][not(umfTarg = 1)]/ScatterFile");
    xml_collect(xml, &manifest->include_folders, ";\"" LINES, ".//VariousControls/IncludePath");
    read_field(xml, COMPILER, "Define", &manifest->defines);
    read_controls(xml, COMPILER, manifest, &manifest->flags);
    read_assembler_defines(xml, &manifest->assembler_defines);
    if (xml_number(xml, OPTIONS "/ArmAdsMisc/useUlib")) {
        string_list_add(&manifest->defines, "__MICROLIB");
        string_list_add(&manifest->assembler_defines, "__MICROLIB");
    }
}

/* A group or a file may have macros of its own, and be spared the target's optimisation. */
static void read_file_options(struct xml *xml, unsigned number, struct manifest *manifest)
{
    struct string_list *flags = ARRAY_PUSH(&manifest->file_flags);
    struct string_list defines = {0};
    char *tool = string_format(
        "(" FILES "[%u]/../../GroupOption | " FILES "[%u]/FileOption)/*/Cads", number, number);
    read_field(xml, tool, "Define", &defines);
    for (size_t i = 0; i < defines.count; i++) {
        string_list_take(flags, string_format("-D%s", defines.items[i]));
    }
    read_controls(xml, tool, manifest, flags);
    if (manifest->level && strcmp(manifest->level, "O0") != 0 &&
        xml_number(xml, "(%s/Optim[. > 0])[last()]", tool) == OPTIM_NONE) {
        string_list_add(flags, "-O0");
    }
    string_list_free(&defines);
    free(tool);
}

static void read_files(struct xml *xml, struct manifest *manifest)
{
    unsigned count = xml_number(xml, "count" FILES);
    for (unsigned i = 1; i <= count && i <= MAX_FILES; i++) {
        char *path = xml_text(xml, FILES "[%u]/FilePath", i);
        if (path) {
            string_list_take(&manifest->files, path);
            read_file_options(xml, i, manifest);
        }
    }
}

/* The run-time environment lists what comes from packs. Only its configuration is in the project,
 * with a copy for each device that the targets name. */
static void read_packs(struct xml *xml, unsigned target, struct manifest *manifest)
{
    xml_collect(xml, &manifest->files, LINES,
                "/Project/RTE/files/file[not(targetInfos/*) or targetInfos/*/@name = " TARGET
                "/TargetName]/instance[not(@removed = 1)]",
                target);
    if (xml_number(xml, "count(/Project/RTE/components/component)")) {
        string_list_add(&manifest->defines, "_RTE_");
    }
    if (xml_number(xml, "count(/Project/RTE | .//PackID)")) {
        string_list_add(&manifest->defines, "TM4C123GH6PM"); /* as the chip's pack does */
    }
    manifest->has_cmsis_rtos = xml_number(
        xml, "count(/Project/RTE/components/*[@Cgroup = 'RTOS2' and @Csub = 'FreeRTOS'])");
    if (manifest->device && strncmp(manifest->device, "ARMCM", strlen("ARMCM")) == 0) {
        string_list_add(&manifest->defines, manifest->device);
    }
    char *heap = xml_text(xml, "/Project/RTE/components/component[@Cgroup = 'Heap']/@Cvariant");
    manifest->heap = heap ? string_format("%s.c", heap) : NULL;
    free(heap);
    char *version =
        xml_text(xml, "/Project/RTE/components/component[@Cbundle = 'FreeRTOS']/@Cversion");
    manifest->freertos_version = version ? manifest_read_version(version) : 0;
    free(version);
}

bool uvision_read(struct manifest *manifest, struct error *error)
{
    struct xml *xml = xml_open(manifest->project_file, "Keil project", error);
    if (!xml) {
        return false;
    }
    unsigned target = choose_target(xml, manifest->project_file);
    xml_start_from(xml, TARGET, target);
    read_options(xml, manifest);
    read_files(xml, manifest);
    read_packs(xml, target, manifest);
    xml_close(xml);
    return manifest->files.count > 0 ||
           error_set(error, "%s: not a Keil project, or one that lists no files",
                     manifest->project_file);
}

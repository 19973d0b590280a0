/* The project files of Keil uVision 4 (.uvproj) and 5 (.uvprojx), which share one XML layout. The
 * first target is the one that is read. */
#include <stdlib.h>
#include <string.h>

#include "sim/input/project/manifest.h"
#include "sim/input/project/xml.h"

#define TARGET    "/Project/Targets/Target[1]"
#define OPTIONS   TARGET "/TargetOption/*[self::TargetArmAds or self::TargetArm]"
#define COMPILER  OPTIONS "/*[self::Cads or self::Carm]"
#define ASSEMBLER OPTIONS "/*[self::Aads or self::Aarm]"
#define BUILT     "[not(*/CommonProperty/IncludeInBuild = 0)]"
#define LINES     "\r\n"
#define WORDS     ", \t\r\n"

enum { FPU_NOT_USED = 1 }; /* a larger RvdsVP names a precision */

static enum compiler read_compiler(struct xml *xml)
{
    if (xml_number(xml, "count(" TARGET "/TargetOption/TargetArm)")) {
        return COMPILER_GCC;
    }
    return xml_number(xml, TARGET "/uAC6") ? COMPILER_ARMCLANG : COMPILER_ARMCC;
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

static void read_defines(struct xml *xml, struct manifest *manifest)
{
    xml_collect(xml, &manifest->defines, WORDS, COMPILER "/VariousControls/Define");
    xml_collect(xml, &manifest->assembler_defines, WORDS, ASSEMBLER "/VariousControls/Define");
    struct string_list controls = {0};
    xml_collect(xml, &controls, " \t" LINES, COMPILER "/VariousControls/MiscControls");
    for (size_t i = 0; i < controls.count; i++) {
        if (strncmp(controls.items[i], "-D", 2) == 0 && controls.items[i][2]) {
            string_list_add(&manifest->defines, controls.items[i] + 2);
        }
        manifest->has_fpu |= manifest_asks_for_fpu(controls.items[i]);
    }
    string_list_free(&controls);
    if (xml_number(xml, OPTIONS "/ArmAdsMisc/useUlib")) {
        string_list_add(&manifest->defines, "__MICROLIB");
        string_list_add(&manifest->assembler_defines, "__MICROLIB");
    }
}

/* The run-time environment lists what comes from packs. Only its configuration is in the project.
 */
static void read_packs(struct xml *xml, struct manifest *manifest)
{
    xml_collect(xml, &manifest->files, LINES,
                "/Project/RTE/files/file/instance[not(@removed = 1)]");
    if (xml_number(xml, "count(/Project/RTE/components/component)")) {
        string_list_add(&manifest->defines, "_RTE_");
    }
    if (xml_number(xml, "count(/Project/RTE | " TARGET "//PackID)")) {
        string_list_add(&manifest->defines, "TM4C123GH6PM"); /* as the chip's pack does */
    }
    char *heap = xml_text(xml, "/Project/RTE/components/component[@Cgroup = 'Heap']/@Cvariant");
    manifest->heap = heap ? string_format("%s.c", heap) : NULL;
    free(heap);
    char *version =
        xml_text(xml, "/Project/RTE/components/component[@Cbundle = 'FreeRTOS']/@Cversion");
    if (version) {
        char *minor = NULL;
        unsigned long major = strtoul(version, &minor, 10);
        manifest->freertos_version =
            (unsigned)(100 * major + strtoul(minor + (*minor == '.'), NULL, 10));
    }
    free(version);
}

bool uvision_read(struct manifest *manifest, struct error *error)
{
    struct xml *xml = xml_open(manifest->project_file, "Keil project", error);
    if (!xml) {
        return false;
    }
    xml_collect(xml, &manifest->files, LINES,
                TARGET "/Groups/Group" BUILT "/Files/File" BUILT "/FilePath");
    xml_collect(xml, &manifest->include_folders, ";" LINES, TARGET "//VariousControls/IncludePath");
    read_packs(xml, manifest);
    read_defines(xml, manifest);
    manifest->device = xml_text(xml, TARGET "/TargetOption/TargetCommonOption/Device");
    manifest->compiler = read_compiler(xml);
    manifest->level = read_level(xml, manifest->compiler);
    manifest->has_fpu |= xml_number(xml, OPTIONS "/*/RvdsVP") > FPU_NOT_USED;
    manifest->signed_char = xml_number(xml, COMPILER "/PlainCh");
    manifest->enums_are_int = manifest->compiler == COMPILER_ARMCLANG
                                  ? !xml_number(xml, COMPILER "/vShortEn")
                                  : xml_number(xml, COMPILER "/EnumInt");
    xml_close(xml);
    return manifest->files.count > 0 ||
           error_set(error, "%s: not a Keil project, or one that lists no files",
                     manifest->project_file);
}

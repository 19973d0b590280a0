/* A project of Code Composer Studio. It has no list of files: every source below its folder is
 * built, less those that .cproject excludes, and with those that .project links from elsewhere. */
#include <stdlib.h>
#include <string.h>

#include "sim/input/project/manifest.h"
#include "sim/input/project/windows_path.h"
#include "sim/input/project/xml.h"
#include "sim/support/file.h"
#include "sim/support/path.h"
#include "sim/support/text.h"

#define CONFIGURATION "(//storageModule[@moduleId = 'cdtBuildSystem']/configuration)"
#define OPTION(name)  CONFIGURATION "[%u]/folderInfo[1]//option[contains(@superClass, '" name "')]"
#define VALUES(name)  OPTION(name) "/listOptionValue/@value"
#define LINES         "\r\n"
#define DEVICE_TAG    "DEVICE_CONFIGURATION_ID="
#define MAX_PARENTS   6

/* Users keep up only the configuration that they build, so the one with more in it is taken, and
 * of equals the first, which is Debug. */
static unsigned choose_configuration(struct xml *xml)
{
    unsigned best = 1;
    unsigned most = 0;
    for (unsigned i = 1, count = xml_number(xml, "count" CONFIGURATION); i <= count && i < 9; i++) {
        unsigned settings = xml_number(
            xml, "count(" VALUES("compilerID.DEFINE") " | " VALUES("ID.INCLUDE_PATH") ")", i, i);
        if (settings > most) {
            best = i;
            most = settings;
        }
    }
    return best;
}

/* What follows the last dot of an enumerated option's value; "" if the option is not set. */
static const char *last_word(const char *value)
{
    return value && strrchr(value, '.') ? strrchr(value, '.') + 1 : "";
}

static void read_code_options(struct xml *xml, unsigned chosen, struct manifest *manifest)
{
    bool is_gnu =
        xml_number(xml, "count(" OPTION("_GNU_") " | " OPTION("_TICLANG_") ")", chosen, chosen) > 0;
    char *level = xml_text(xml, OPTION("compilerID.OPT_LEVEL") "/@value", chosen);
    char *floats = xml_text(xml, OPTION("compilerID.FLOAT_SUPPORT") "/@value", chosen);
    char *abi = xml_text(xml, OPTION("compilerID.MFLOAT_ABI") "/@value", chosen);
    char *option = string_format("-O%s", strcmp(last_word(level), "4") ? last_word(level) : "3");
    manifest->compiler = is_gnu ? COMPILER_GCC : COMPILER_TI;
    manifest->level = manifest_level_of(option);
    manifest->has_fpu = is_gnu ? abi && strcmp(last_word(abi), "soft") != 0
                               : !floats || strncmp(last_word(floats), "FPv4", 4) == 0;
    free(option);
    free(abi);
    free(floats);
    free(level);
}

/* Without quotes and without the variables that stand for the project's own folder. */
static char *plain_path(const char *written)
{
    static const char *const homes[] = {"${PROJECT_ROOT}", "${PROJECT_LOC}", "${ProjDirPath}",
                                        "${workspace_loc:/${ProjName}"};
    struct text path = {0};
    written += *written == '"';
    for (size_t i = 0; i < COUNT_OF(homes); i++) {
        if (strncmp(written, homes[i], strlen(homes[i])) == 0) {
            text_append(&path, ".");
            written += strlen(homes[i]);
        }
    }
    text_append_n(&path, written, strcspn(written, path.length ? "\"}" : "\""));
    return text_take(&path);
}

/* A link or a path starts with a variable or a drive of its author's computer, as in
 * SW_ROOT/utils/random.c. So the longest end of it is looked for that holds from the project's
 * folder or one above. */
static char *find_linked(const char *folder, const char *location)
{
    char *found = NULL;
    for (const char *end = location; *end && !found; end += strcspn(end, "/")) {
        end += *end == '/' && end > location;
        char *above = string_copy(folder);
        unsigned parents = strchr(end, '/') ? MAX_PARENTS : 1;
        for (unsigned i = 0; i <= parents && !found && *end; i++) {
            char *next = path_folder(above);
            found = windows_path_find(above, end);
            free(above);
            above = next;
        }
        free(above);
        end += *end == '/';
    }
    return found;
}

static void read_lists(struct xml *xml, unsigned chosen, struct manifest *manifest)
{
    struct string_list folders = {0};
    struct string_list tags = {0};
    xml_collect(xml, &manifest->defines, LINES, VALUES("compilerID.DEFINE"), chosen);
    xml_collect(xml, &folders, LINES, VALUES("compilerID.INCLUDE_PATH"), chosen);
    xml_collect(xml, &tags, LINES, VALUES("core.OPT_TAGS"), chosen);
    for (size_t i = 0; i < folders.count; i++) {
        char *path = plain_path(folders.items[i]);
        char *found = *path == '$' && !strstr(path, "CG_TOOL_ROOT")
                          ? find_linked(manifest->folder, path)
                          : NULL;
        string_list_add(&manifest->include_folders, found ? found : path);
        free(found);
        free(path);
    }
    for (size_t i = 0; i < tags.count && !manifest->device; i++) {
        if (strncmp(tags.items[i], DEVICE_TAG, strlen(DEVICE_TAG)) == 0) {
            const char *name = tags.items[i] + strlen(DEVICE_TAG); /* "Cortex M.TM4C123GH6PM" */
            manifest->device = string_copy(strchr(name, '.') ? last_word(name) : name);
        }
    }
    string_list_free(&tags);
    string_list_free(&folders);
}

static bool is_excluded(const char *path, const struct string_list *excluded)
{
    for (size_t i = 0; i < excluded->count; i++) {
        size_t length = strlen(excluded->items[i]);
        length -= excluded->items[i][length - 1] == '/';
        if (strncmp(path, excluded->items[i], length) == 0 && strchr("/", path[length])) {
            return true;
        }
    }
    return false;
}

/* `name` is what the project calls the folder. */
static void add_sources(struct manifest *manifest, const char *folder, const char *name,
                        const struct string_list *excluded)
{
    struct string_list paths = {0};
    manifest_list_tree(folder, true, &paths);
    for (size_t i = 0; i < paths.count; i++) {
        const char *path = paths.items[i];
        char *in_project = path_join(name, path);
        if ((manifest_is_c(path) || manifest_is_assembly(path)) &&
            !is_excluded(in_project, excluded)) {
            string_list_take(&manifest->files,
                             path_join(folder == manifest->folder ? "." : folder, path));
        }
        free(in_project);
    }
    string_list_free(&paths);
}

static void add_links(struct manifest *manifest, const struct string_list *excluded)
{
    struct error absent; /* some repositories leave this file out */
    char *path = path_join(manifest->folder, ".project");
    struct xml *xml = xml_open(path, "CCS project", &absent);
    for (unsigned i = 1, count = xml ? xml_number(xml, "count(//link)") : 0; i <= count; i++) {
        char *name = xml_text(xml, "(//link)[%u]/name", i);
        char *location = xml_text(xml, "(//link)[%u]/*[starts-with(name(), 'location')]", i);
        if (name && location && !is_excluded(name, excluded)) {
            char *found = find_linked(manifest->folder, location);
            if (found && folder_exists(found)) {
                add_sources(manifest, found, name, excluded);
            } else {
                string_list_add(&manifest->files, found ? found : location);
            }
            free(found);
        }
        free(location);
        free(name);
    }
    xml_close(xml);
    free(path);
}

bool ccs_read(struct manifest *manifest, struct error *error)
{
    struct xml *xml = xml_open(manifest->project_file, "CCS project", error);
    if (!xml) {
        return false;
    }
    unsigned chosen = choose_configuration(xml);
    struct string_list excluded = {0};
    xml_collect(xml, &excluded, "|" LINES, CONFIGURATION "[%u]//entry/@excluding", chosen);
    xml_collect(xml, &excluded, LINES, CONFIGURATION "/@name"); /* the folders of their output */
    read_code_options(xml, chosen, manifest);
    read_lists(xml, chosen, manifest);
    add_sources(manifest, manifest->folder, ".", &excluded);
    add_links(manifest, &excluded);
    string_list_free(&excluded);
    xml_close(xml);
    return manifest->files.count > 0 ||
           error_set(error, "%s: the project has no source files", manifest->project_file);
}

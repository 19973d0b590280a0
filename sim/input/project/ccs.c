/* A project of Code Composer Studio. It has no list of files: every source below its folder is
 * built, less those that .cproject excludes, and with those that .project links from elsewhere. */
#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "sim/input/project/manifest.h"
#include "sim/input/project/windows_path.h"
#include "sim/input/project/xml.h"
#include "sim/support/path.h"
#include "sim/support/text.h"

#define CONFIGURATION      "(//storageModule[@moduleId = 'cdtBuildSystem']/configuration)"
#define OPTION(name)       CONFIGURATION "[%u]/folderInfo[1]//option[contains(@superClass, '" name "')]"
#define VALUES(name)       OPTION(name) "/listOptionValue/@value"
#define SET_TO(name, word) OPTION("compilerID." name) "[contains(@value, '" word "')]"
#define LINES              "\r\n"
#define MAX_ENTRIES        100
#define DEVICE_TAG         "DEVICE_CONFIGURATION_ID="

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
    char *stack = xml_text(xml, OPTION("linkerID.STACK_SIZE") "/@value", chosen);
    char *option = string_format("-O%s", strcmp(last_word(level), "4") ? last_word(level) : "3");
    manifest->compiler = is_gnu ? COMPILER_GCC : COMPILER_TI;
    manifest->level = manifest_level_of(option);
    manifest->has_fpu = is_gnu ? abi && strcmp(last_word(abi), "soft") != 0
                               : !floats || strncmp(last_word(floats), "FPv4", 4) == 0;
    manifest->signed_char = xml_number(xml, "count(" SET_TO("PLAIN_CHAR", ".signed") ")", chosen);
    manifest->enums_are_int = xml_number(xml, "count(" SET_TO("ENUM_TYPE", ".int") ")", chosen);
    manifest->stack_bytes = stack ? (unsigned)strtoul(stack, NULL, 0) : 0;
    free(stack);
    free(option);
    free(abi);
    free(floats);
    free(level);
}

/* Without quotes, and without the variables that stand for the project's folder or for the one that
 * holds its neighbours. Any other variable stays, as a name that leads nowhere. */
static char *plain_path(const char *written)
{
    static const struct {
        const char *variable, *place;
    } homes[] = {{"${PROJECT_ROOT}", "."},   {"${PROJECT_LOC}", "."},
                 {"${ProjDirPath}", "."},    {"${workspace_loc:/${ProjName}", "."},
                 {"${workspace_loc:", ".."}, {"${WORKSPACE_LOC}", ".."}};
    struct text path = {0};
    written += *written == '"';
    for (size_t i = 0; i < COUNT_OF(homes); i++) {
        if (strncmp(written, homes[i].variable, strlen(homes[i].variable)) == 0) {
            text_append(&path, homes[i].place);
            written += strlen(homes[i].variable);
        }
    }
    text_append_n(&path, written, strcspn(written, path.length ? "\"}" : "\""));
    return text_take(&path);
}

static void read_paths(struct xml *xml, unsigned chosen, const char *option,
                       struct string_list *paths)
{
    struct string_list written = {0};
    xml_collect(xml, &written, LINES, VALUES("%s"), chosen, option);
    for (size_t i = 0; i < written.count; i++) {
        if (!strstr(written.items[i], "CG_TOOL_ROOT")) { /* the compiler's own */
            string_list_take(paths, plain_path(written.items[i]));
        }
    }
    string_list_free(&written);
}

/* A value such as ${INHERITED_SYMBOLS} stands for the macros of products that are installed. */
static void read_macros(struct xml *xml, unsigned chosen, struct manifest *manifest)
{
    struct string_list values = {0};
    xml_collect(xml, &values, LINES, VALUES("compilerID.DEFINE"), chosen);
    for (size_t i = 0; i < values.count; i++) {
        if (!strstr(values.items[i], "${")) {
            commands_split(values.items[i], &manifest->defines);
        }
    }
    string_list_extend(&manifest->assembler_defines, &manifest->defines);
    string_list_free(&values);
    read_paths(xml, chosen, "compilerID.PREINCLUDE", &values);
    for (size_t i = 0; i < values.count; i++) {
        char *found = windows_path_find_moved(manifest->folder, values.items[i]);
        STRING_LIST_ADD(&manifest->flags, "-include", found ? found : values.items[i]);
        free(found);
    }
    string_list_free(&values);
}

static void read_lists(struct xml *xml, unsigned chosen, struct manifest *manifest)
{
    struct string_list tags = {0};
    struct string_list libraries = {0};
    read_macros(xml, chosen, manifest);
    read_paths(xml, chosen, "compilerID.INCLUDE_PATH", &manifest->include_folders);
    read_paths(xml, chosen, "linkerID.LIBRARY", &libraries);
    for (size_t i = 0; i < libraries.count; i++) {
        if (path_has_extension(libraries.items[i], ".lib") &&
            strncmp(path_name(libraries.items[i]), "rts", 3) != 0) { /* TI's C library */
            string_list_add(&manifest->files, libraries.items[i]);
        }
    }
    xml_collect(xml, &tags, LINES, VALUES("core.OPT_TAGS"), chosen);
    for (size_t i = 0; i < tags.count && !manifest->device; i++) {
        if (strncmp(tags.items[i], DEVICE_TAG, strlen(DEVICE_TAG)) == 0) {
            const char *name = tags.items[i] + strlen(DEVICE_TAG); /* "Cortex M.TM4C123GH6PM" */
            manifest->device = string_copy(strchr(name, '.') ? last_word(name) : name);
        }
    }
    string_list_free(&tags);
    string_list_free(&libraries);
}

/* A source entry is a folder, and what it excludes starts from there. The entry for the whole
 * project then excludes that folder, which must not count. */
static void read_excluded(struct xml *xml, unsigned chosen, struct string_list *excluded)
{
    struct string_list entries = {0};
    xml_collect(xml, &entries, LINES, CONFIGURATION "[%u]//entry/@name", chosen);
    unsigned count = xml_number(xml, "count(" CONFIGURATION "[%u]//entry)", chosen);
    for (unsigned i = 1; i <= count && i <= MAX_ENTRIES; i++) {
        struct string_list paths = {0};
        char *folder = xml_text(xml, "(" CONFIGURATION "[%u]//entry)[%u]/@name", chosen, i);
        xml_collect(xml, &paths, "|" LINES, "(" CONFIGURATION "[%u]//entry)[%u]/@excluding", chosen,
                    i);
        for (size_t j = 0; j < paths.count; j++) {
            char *path = path_join(folder ? folder : ".", paths.items[j]);
            if (!string_list_has(&entries, path)) {
                string_list_add(excluded, path);
            }
            free(path);
        }
        free(folder);
        string_list_free(&paths);
    }
    string_list_free(&entries);
    xml_collect(xml, excluded, LINES, CONFIGURATION "/@name"); /* the folders of their output */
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
        if ((manifest_is_source(path) || path_has_extension(path, ".cmd")) &&
            !is_excluded(in_project, excluded)) {
            string_list_take(&manifest->files,
                             path_join(folder == manifest->folder ? "." : folder, path));
        }
        free(in_project);
    }
    string_list_free(&paths);
}

/* A link's location is a URI, in which %20 is a space. */
static void decode_location(char *location)
{
    for (char *at = location; (at = strchr(at, '%')); at++) {
        if (isxdigit((unsigned char)at[1]) && isxdigit((unsigned char)at[2])) {
            *at = (char)strtoul((char[]){at[1], at[2], '\0'}, NULL, 16);
            memmove(at + 1, at + 3, strlen(at + 3) + 1);
        }
    }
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
            decode_location(location);
            char *found = windows_path_find_moved_folder(manifest->folder, location);
            if (found && strcmp(found, manifest->folder) != 0) {
                add_sources(manifest, found, name, excluded);
            } else {
                string_list_add(&manifest->files, location);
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
    read_excluded(xml, chosen, &excluded);
    manifest->is_library = xml_number(xml, "count(" CONFIGURATION "[@artifactExtension = 'lib'])");
    read_code_options(xml, chosen, manifest);
    read_lists(xml, chosen, manifest);
    add_sources(manifest, manifest->folder, ".", &excluded);
    add_links(manifest, &excluded);
    string_list_free(&excluded);
    xml_close(xml);
    return manifest->files.count > 0 ||
           error_set(error, "%s: the project has no source files", manifest->project_file);
}

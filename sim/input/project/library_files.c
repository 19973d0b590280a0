/* What a program takes from the libraries: the headers that it lacks, and then the sources behind
 * them. A copy within the project comes before any other. */
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "sim/input/project/reader.h"
#include "sim/input/project/windows_path.h"
#include "sim/support/path.h"

#define LAUNCHPAD "boards/ek-tm4c123gxl"

static bool find_libraries(struct project_reader *reader)
{
    if (reader->has_libraries) {
        return true;
    }
    reader->has_libraries = true;
    for (size_t i = 0; i < reader->include_folders.count; i++) {
        libraries_offer_around(&reader->libraries, reader->include_folders.items[i], 1);
    }
    const struct string_list *tree = reader_tree(reader);
    for (size_t i = 0; i < tree->count; i++) {
        const char *name = path_name(tree->items[i]);
        if (strcmp(name, "FreeRTOS.h") == 0 || strcmp(name, "hw_memmap.h") == 0) {
            char *path = path_join(reader->manifest.folder, tree->items[i]);
            libraries_offer_around(&reader->libraries, path, 2);
            free(path);
        }
    }
    if (reader->manifest.folder) {
        libraries_offer_around(&reader->libraries, reader->manifest.folder, LIBRARIES_MAX_PARENTS);
    }
    const struct string_list *named = reader->options->libraries;
    return libraries_offer_usual(&reader->libraries, named ? named : &(struct string_list){0},
                                 reader->error);
}

bool library_files_check_named(struct project_reader *reader)
{
    const struct string_list *named = reader->options->libraries;
    return !named || named->count == 0 || find_libraries(reader);
}

const char *library_files_root(struct project_reader *reader, enum library_kind kind)
{
    (void)find_libraries(reader);
    return reader->libraries.roots[kind];
}

/* Looks in a folder of the library, and puts that on the include path if the header is there. */
static char *find_in(struct project_reader *reader, enum library_kind kind, const char *place,
                     const char *path)
{
    const char *root = library_files_root(reader, kind);
    char *folder = root ? windows_path_find(root, place) : NULL;
    char *found = folder ? windows_path_find_file(folder, path) : NULL;
    if (found && !strchr(path, '/') && strcmp(path_name(found), path) != 0) {
        free(found); /* by its case, TM4C123GH6PM.h is another header than tm4c123gh6pm.h */
        found = NULL;
    }
    if (found) {
        includes_add_folder(reader, folder);
    }
    free(folder);
    return found;
}

/* "C:/ti/TivaWare/driverlib/gpio.h" is driverlib/gpio.h, wherever TivaWare lies now. */
char *library_files_find_in_tivaware(struct project_reader *reader, const char *path)
{
    static const char *const places[] = {".", ("examples/" LAUNCHPAD), LAUNCHPAD, "third_party"};
    static const char *const bare_places[] = {
        "inc", "driverlib", "utils", ("examples/" LAUNCHPAD "/drivers"), (LAUNCHPAD "/drivers")};
    char *found = NULL;
    for (const char *end = path; strchr(end, '/') && !found; end = strchr(end, '/') + 1) {
        for (size_t i = 0; *end != '.' && *end != '/' && !found && i < COUNT_OF(places); i++) {
            found = strcasestr(path, "FreeRTOS/")
                        ? NULL /* the copy there is old */
                        : find_in(reader, LIBRARY_TIVAWARE, places[i], end);
        }
    }
    for (size_t i = 0; !reader->is_lab && !found && i < COUNT_OF(bare_places); i++) {
        found = strchr(path, '/') ? NULL : find_in(reader, LIBRARY_TIVAWARE, bare_places[i], path);
    }
    if (found) {
        includes_add_folder(reader, library_files_root(reader, LIBRARY_TIVAWARE));
    }
    return found;
}

char *library_files_find_header(struct project_reader *reader, const char *path)
{
    const char *name = path_name(path);
    char *found = NULL;
    if (strcasecmp(name, "FreeRTOS.h") == 0) {
        found = find_in(reader, LIBRARY_FREERTOS, "include", "FreeRTOS.h");
    } else if (reader->uses_freertos && strcasestr(path, "FreeRTOS") && name != path) {
        found = find_in(reader, LIBRARY_FREERTOS, "include", name);
    } else if (strcmp(name, "portmacro.h") == 0 && freertos_choose_port(reader)) {
        found = find_in(reader, LIBRARY_FREERTOS, freertos_choose_port(reader), name);
    }
    found = found ? found : library_files_find_in_tivaware(reader, path);
    found = found ? found : find_in(reader, LIBRARY_DEVICE, ".", name);
    return found ? found : find_in(reader, LIBRARY_CMSIS, ".", name);
}

static void add_tivaware_folder(struct project_reader *reader, const char *folder)
{
    if (!string_list_has(&reader->tivaware_folders, folder)) {
        string_list_add(&reader->tivaware_folders, folder);
    }
}

void library_files_add_driverlib(struct project_reader *reader, const char *folder)
{
    reader_need_firmware(reader,
                         string_format("%s: the program uses TivaWare", reader->scenario->path));
    if (folder && libraries_is_driverlib(folder)) {
        add_tivaware_folder(reader, folder);
    } else if (library_files_root(reader, LIBRARY_TIVAWARE)) {
        char *own = path_join(library_files_root(reader, LIBRARY_TIVAWARE), "driverlib");
        add_tivaware_folder(reader, own);
        free(own);
    }
}

/* A project that names another TivaWare than the one at hand is spared the fault of 2.1.0. */
bool library_files_corrects_clock(struct project_reader *reader, const char *driverlib)
{
    const struct string_list *folders = &reader->manifest.include_folders;
    bool names_other = false;
    for (size_t i = 0; i < folders->count; i++) {
        const char *version = strcasestr(folders->items[i], "TivaWare_C_Series-");
        names_other |= version && !strstr(version, "-2.1.0");
    }
    struct error unreadable;
    char *path = path_join(driverlib, "sysctl.c");
    char *text = names_other && !path_within(driverlib, reader->manifest.folder)
                     ? source_read_text(path, &unreadable)
                     : NULL;
    bool corrects = text && strstr(text, "SYSCTL_DC1_MINSYSDIV_66");
    if (corrects && reader_uses(reader, "SysCtlClockGet")) {
        reader_note(reader, "made for another TivaWare than 2.1.0, so that one's wrong "
                            "SysCtlClockGet at 80 MHz is corrected");
    }
    free(text);
    free(path);
    return corrects;
}

bool library_files_see_header(struct project_reader *reader, const char *path)
{
    char *folder = path_folder(path);
    char *above = path_folder(folder);
    const char *name = path_name(folder);
    bool is_driver = strcmp(name, "driverlib") == 0 && libraries_has_drivers(folder);
    struct libraries alone = {0};
    const char *tivaware = reader->libraries.roots[LIBRARY_TIVAWARE];
    if (is_driver) {
        library_files_add_driverlib(reader, folder);
    } else if (libraries_is_of_tivaware(path) &&
               (libraries_offer_root(&alone, above) ||
                (tivaware && strstr(folder, LAUNCHPAD) && path_within(folder, tivaware)))) {
        library_files_add_driverlib(reader, NULL);
        add_tivaware_folder(reader, folder);
    }
    if (strcmp(path_name(path), "FreeRTOS.h") == 0) {
        const char *root = library_files_root(reader, LIBRARY_FREERTOS);
        reader->uses_freertos = true;
        reader->borrows_freertos = root && !path_within(path, root);
        reader_need_firmware(
            reader, string_format("%s: the program uses FreeRTOS", reader->scenario->path));
    }
    libraries_free(&alone);
    free(above);
    free(folder);
    /* That header of FreeRTOS's names the ports of some 80 other processors. */
    return (is_driver && !manifest_is_c(path)) ||
           strcmp(path_name(path), "deprecated_definitions.h") == 0;
}

/* What a program takes from the libraries: the headers that it lacks, and then the sources behind
 * them. A copy within the project comes before any other. */
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "sim/input/project/reader.h"
#include "sim/input/project/windows_path.h"
#include "sim/support/file.h"
#include "sim/support/path.h"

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

/* The folder of the port, from the root of FreeRTOS, or null. A copy may have only one. */
static const char *choose_port(struct project_reader *reader)
{
    static const char *const ports[] = {"portable/GCC/ARM_CM4F",  "portable/GCC/ARM_CM3",
                                        "portable/CCS/ARM_CM4F",  "portable/CCS/ARM_CM3",
                                        "portable/RVDS/ARM_CM4F", "portable/RVDS/ARM_CM3"};
    const char *root = library_files_root(reader, LIBRARY_FREERTOS);
    bool is_soft = reader->manifest.project_file && !reader->manifest.has_fpu;
    for (size_t i = 0; root && i < COUNT_OF(ports); i++) {
        const char *port = ports[i ^ is_soft];
        char *header = string_format("%s/%s/portmacro.h", root, port);
        bool exists = file_exists(header);
        free(header);
        if (exists) {
            return port;
        }
    }
    return NULL;
}

/* "C:/ti/TivaWare/driverlib/gpio.h" is driverlib/gpio.h, wherever TivaWare lies now. */
static char *find_in_tivaware(struct project_reader *reader, const char *path)
{
    static const char *const bare_places[] = {"inc", "driverlib", "utils"};
    char *found = NULL;
    for (const char *end = path; strchr(end, '/') && !found; end = strchr(end, '/') + 1) {
        found = *end == '.' || *end == '/' ? NULL : find_in(reader, LIBRARY_TIVAWARE, ".", end);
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
    } else if (strcmp(name, "portmacro.h") == 0 && choose_port(reader)) {
        found = find_in(reader, LIBRARY_FREERTOS, choose_port(reader), name);
    }
    found = found ? found : find_in_tivaware(reader, path);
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

bool library_files_see_header(struct project_reader *reader, const char *path)
{
    static const char parts[] = " utils grlib sensorlib usblib nfclib ";
    char *folder = path_folder(path);
    char *above = path_folder(folder);
    const char *name = path_name(folder);
    bool is_driver = strcmp(name, "driverlib") == 0 && libraries_has_drivers(folder);
    struct libraries alone = {0};
    if (is_driver) {
        library_files_add_driverlib(reader, folder);
    } else if (text_lists(parts, name, strlen(name)) && libraries_offer_root(&alone, above)) {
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
    return is_driver || strcmp(path_name(path), "deprecated_definitions.h") == 0;
}

/* Loads a file of FreeRTOS, if that copy has it and the program lacks its function. */
static bool load_part(struct project_reader *reader, const char *folder, const char *name,
                      const char *function)
{
    const char *root = library_files_root(reader, LIBRARY_FREERTOS);
    char *relative = path_join(folder, name);
    char *path = root && !reader_find_function(reader, function)
                     ? windows_path_find_file(root, relative)
                     : NULL;
    enum source_origin origin = reader->scenario->project ? ORIGIN_PROJECT : ORIGIN_SCENARIO;
    bool ok = !path || files_load(reader, &(struct listed_file){path, relative, .origin = origin});
    free(path);
    free(relative);
    return ok;
}

/* The one that the project names, though it be missing; or else the usual one, if the copy has it.
 */
static bool load_heap(struct project_reader *reader)
{
    struct string_list names = {0};
    for (size_t i = 0; i < reader->files.count; i++) {
        const char *name = path_name(reader->files.items[i].shown);
        if (!reader->files.items[i].path && strncasecmp(name, "heap_", strlen("heap_")) == 0) {
            string_list_add(&names, name);
        }
    }
    STRING_LIST_ADD(&names, reader->manifest.heap);
    STRING_LIST_ADD(&names, "heap_4.c", "heap_2.c", "heap_1.c", "heap_3.c", "heap_5.c");
    bool ok = true;
    for (size_t i = 0; ok && i < names.count; i++) {
        ok = load_part(reader, "portable/MemMang", names.items[i], "pvPortMalloc");
    }
    string_list_free(&names);
    return ok;
}

/* Later ports assert that configMAX_SYSCALL_INTERRUPT_PRIORITY fits the chip's priority bits. The
 * configuration that came with Keil's earlier packs does not, and runs with their port. */
static void drop_later_assertions(struct project_reader *reader, struct source *port)
{
    enum { FIRST_VERSION_THAT_ASSERTS = 1006 };
    unsigned version = reader->manifest.freertos_version;
    bool dropped = false;
    for (const struct token *token = port->tokens.items;
         version > 0 && version < FIRST_VERSION_THAT_ASSERTS && token->kind != TOKEN_END; token++) {
        if (token_is(token, "configASSERT") && token_is(token + 1, "(") &&
            ((token_is(token + 2, "ucMaxSysCallPriority") && token_is(token + 3, ")")) ||
             (token_is(token + 2, "(") &&
              token_is(token + 3, "configMAX_SYSCALL_INTERRUPT_PRIORITY")))) {
            source_edit_token(port, token, "(void)");
            dropped = true;
        }
    }
    if (dropped) {
        reader_note(reader,
                    "made for FreeRTOS %u.%u, so the later checks of "
                    "configMAX_SYSCALL_INTERRUPT_PRIORITY are left out",
                    version / 100, version % 100);
    }
}

bool library_files_load_freertos(struct project_reader *reader)
{
    static const struct {
        const char *name, *function;
        bool is_optional; /* a configuration may be unfit for it, so it waits to be missed */
    } parts[] = {
        {"tasks.c", "vTaskStartScheduler", false},
        {"list.c", "vListInsert", false},
        {"queue.c", "xQueueGenericSend", false},
        {"timers.c", "xTimerCreateTimerTask", false},
        {"event_groups.c", "xEventGroupSetBits", true},
        {"stream_buffer.c", "xStreamBufferSend", true},
    };
    if (!reader->uses_freertos) {
        return true;
    }
    reader->borrows_freertos &= !reader_find_function(reader, parts[0].function);
    bool misses_more = complaints_say(&reader->complaints, "reference to `xEventGroup") ||
                       complaints_say(&reader->complaints, "reference to `xStreamBuffer");
    bool ok = true;
    for (size_t i = 0; ok && i < COUNT_OF(parts); i++) {
        bool is_off = strcmp(parts[i].name, "timers.c") == 0 &&
                      complaints_say(&reader->complaints, "configUSE_TIMERS must be set to 1");
        ok = is_off || (parts[i].is_optional && !misses_more) ||
             load_part(reader, ".", parts[i].name, parts[i].function);
    }
    const char *port =
        reader_find_function(reader, "xPortStartScheduler") ? NULL : choose_port(reader);
    if (ok && port) {
        reader->manifest.has_fpu |= strstr(port, "CM4F") != NULL;
        ok = load_part(reader, port, "portasm.asm", "xPortStartScheduler") &&
             load_part(reader, port, "port.c", "xPortStartScheduler");
        for (size_t i = 0; ok && i < reader->sources.count; i++) {
            if (source_find_function(reader->sources.items[i], "xPortStartScheduler")) {
                drop_later_assertions(reader, reader->sources.items[i]);
            }
        }
    }
    return ok && (complaints_say(&reader->complaints, "configSUPPORT_DYNAMIC_ALLOCATION is 0") ||
                  load_heap(reader));
}

/* The parts of FreeRTOS that a program lacks, from the user's copy. */
#include <fnmatch.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "sim/input/project/reader.h"
#include "sim/input/project/windows_path.h"
#include "sim/support/file.h"
#include "sim/support/path.h"

/* A copy may have only one port. */
const char *freertos_choose_port(struct project_reader *reader)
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

/* The root of a copy below the project's folder that has the headers and no tasks.c, or null. */
static char *find_partial_copy(struct project_reader *reader)
{
    static const char header[] = "/include/FreeRTOS.h";
    const struct string_list *tree = reader_tree(reader);
    for (size_t i = 0; i < tree->count; i++) {
        const char *end = strstr(tree->items[i], header);
        char *name = end ? string_copy_n(tree->items[i], (size_t)(end - tree->items[i])) : NULL;
        char *root = name ? windows_path_find(reader->manifest.folder, name) : NULL;
        char *kernel = root ? windows_path_find_file(root, "tasks.c") : NULL;
        free(name);
        if (root && !kernel) {
            return root;
        }
        free(kernel);
        free(root);
    }
    return NULL;
}

/* The paths become the root's own, which is no source, so that the others keep their places. */
static void strike_out(const struct project_reader *reader, struct string_list *paths,
                       const char *root)
{
    for (size_t i = 0; i < paths->count; i++) {
        char *path = windows_path_find(reader->manifest.folder, paths->items[i]);
        if (path && path_within(path, root) && strcmp(path_name(path), "FreeRTOSConfig.h") != 0) {
            free(paths->items[i]);
            paths->items[i] = string_copy(root);
        }
        free(path);
    }
}

void freertos_set_aside_partial_copy(struct project_reader *reader)
{
    char *root = *reader->complaints.text ? find_partial_copy(reader) : NULL;
    const char *whole = root ? library_files_root(reader, LIBRARY_FREERTOS) : NULL;
    if (whole) {
        strike_out(reader, &reader->manifest.files, root);
        strike_out(reader, &reader->tree, root);
        strike_out(reader, &reader->include_folders, root);
        reader_note(reader, "left out for the FreeRTOS in %s, since it lacks tasks.c: %s", whole,
                    root);
    }
    free(root);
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
    for (size_t i = 0; i < reader_tree(reader)->count; i++) {
        const char *name = path_name(reader->tree.items[i]);
        if (fnmatch("heap_[1-5].[do]*", name, 0) == 0) { /* left by its own compiler */
            string_list_take(&names, string_format("%.6s.c", name));
        }
    }
    STRING_LIST_ADD(&names, "heap_4.c", "heap_2.c", "heap_1.c", "heap_3.c", "heap_5.c");
    bool ok = true;
    for (size_t i = 0; ok && i < names.count; i++) {
        ok = load_part(reader, "portable/MemMang", names.items[i], "pvPortMalloc");
    }
    string_list_free(&names);
    return ok;
}

/* That of the project's pack, or else the one at the head of its configuration; or 0. */
static unsigned find_version(const struct project_reader *reader)
{
    unsigned version = reader->manifest.freertos_version;
    for (size_t i = 0; !version && i < reader->sources.count; i++) {
        const struct source *source = reader->sources.items[i];
        const char *at = strstr(source->text, "FreeRTOS Kernel V");
        at = at ? at : strstr(source->text, "FreeRTOS V");
        if (at && strcasecmp(path_name(source->path), "FreeRTOSConfig.h") == 0) {
            version = manifest_read_version(strchr(at, 'V') + 1);
        }
    }
    return version;
}

/* Later ports assert that configMAX_SYSCALL_INTERRUPT_PRIORITY fits the chip's priority bits. The
 * configuration that came with Keil's earlier packs does not, and runs with their port. */
static void drop_later_assertions(struct project_reader *reader, struct source *port)
{
    enum { FIRST_VERSION_THAT_ASSERTS = 1006 };
    unsigned version = find_version(reader);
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

bool freertos_load(struct project_reader *reader)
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
        reader_find_function(reader, "xPortStartScheduler") ? NULL : freertos_choose_port(reader);
    if (ok && port) {
        reader->manifest.has_fpu |= strstr(port, "CM4F") != NULL;
        ok = load_part(reader, port, "portasm.asm", "xPortStartScheduler") &&
             load_part(reader, port, "port.c", "xPortStartScheduler");
        for (size_t i = 0; ok && i < reader->sources.count; i++) {
            if (source_find_function(reader->sources.items[i], "xPortStartScheduler") &&
                !(reader->manifest.folder &&
                  path_within(reader->sources.items[i]->path, reader->manifest.folder))) {
                drop_later_assertions(reader, reader->sources.items[i]);
            }
        }
    }
    return ok && (complaints_say(&reader->complaints, "configSUPPORT_DYNAMIC_ALLOCATION is 0") ||
                  load_heap(reader));
}

static bool defines_macro(const struct project_reader *reader, const char *name)
{
    for (size_t i = 0; i < reader->sources.count; i++) {
        const struct token *token = reader->sources.items[i]->tokens.items;
        for (; token->kind != TOKEN_END; token++) {
            if (token->opens_directive && token_is(token + 1, "define") &&
                token_is(token + 2, name)) {
                return true;
            }
        }
    }
    return false;
}

void freertos_connect(struct project_reader *reader)
{
    static const char *const handlers[][2] = {{"vPortSVCHandler", "SVC_Handler"},
                                              {"xPortPendSVHandler", "PendSV_Handler"},
                                              {"xPortSysTickHandler", "SysTick_Handler"}};
    static const char *const hooks[] = {
        "IdleHook(void) {}", "TickHook(void) {}", "DaemonTaskStartupHook(void) {}",
        "MallocFailedHook(void) { for (;;) {} }", "StackOverflowHook(void) { for (;;) {} }"};
    bool has_layer = reader->uses_freertos && reader->manifest.has_cmsis_rtos;
    bool lacks_table =
        reader->uses_freertos && reader->scenario->project && !reader->plan->has_startup;
    for (size_t i = 0; (has_layer || lacks_table) && i < COUNT_OF(handlers); i++) {
        if (!defines_macro(reader, handlers[i][0]) &&
            !reader_find_function(reader, handlers[i][1])) {
            string_list_take(&reader->renames,
                             string_format("%s=%s", handlers[i][0], handlers[i][1]));
        }
    }
    for (size_t i = 0; has_layer && i < COUNT_OF(hooks); i++) {
        text_printf(&reader->glue, "__weak void vApplication%s\n", hooks[i]);
    }
    if (has_layer &&
        reader_find_function(reader, "vApplicationGetIdleTaskMemory") ==
            reader_find_function(reader, "vTaskStartScheduler")) { /* only the kernel */
        string_list_add(&reader->renames, "configKERNEL_PROVIDED_STATIC_MEMORY=1");
    }
}

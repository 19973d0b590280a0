/* Each fact is one XPath query. No entity is loaded and no network is touched. */
#include "sim/input/project/uvision.h"

#include <libxml/parser.h>
#include <libxml/xpath.h>
#include <stdlib.h>
#include <string.h>

#include "sim/support/file.h"
#include "sim/support/memory.h"

#define MAX_PROJECT_BYTES (4U << 20)

#define TARGET   "/Project/Targets/Target[1]"
#define COMPILER TARGET "/TargetOption/TargetArmAds/Cads"
#define BUILT    "[not(*/CommonProperty/IncludeInBuild = 0)]"

static void add_pieces(struct string_list *list, char *text, const char *separators)
{
    char *rest = NULL;
    for (char *piece = strtok_r(text, separators, &rest); piece;
         piece = strtok_r(NULL, separators, &rest)) {
        piece += strspn(piece, " \t");
        size_t length = strlen(piece);
        while (length > 0 && strchr(" \t", piece[length - 1])) {
            length--;
        }
        if (length > 0) {
            string_list_take(list, string_copy_n(piece, length));
        }
    }
}

/* Adds the text of each element that `query` finds, cut at the separators. */
static void collect(xmlXPathContext *context, const char *query, const char *separators,
                    struct string_list *list)
{
    xmlXPathObject *found = xmlXPathEvalExpression((const xmlChar *)query, context);
    for (int i = 0; found && found->nodesetval && i < found->nodesetval->nodeNr; i++) {
        xmlChar *text = xmlNodeGetContent(found->nodesetval->nodeTab[i]);
        if (text) {
            add_pieces(list, (char *)text, separators);
        }
        xmlFree(text);
    }
    xmlXPathFreeObject(found);
}

static char *first_text(xmlXPathContext *context, const char *query)
{
    struct string_list texts = {0};
    collect(context, query, "\r\n", &texts);
    char *text = texts.count > 0 ? string_copy(texts.items[0]) : NULL;
    string_list_free(&texts);
    return text;
}

static bool is_ticked(xmlXPathContext *context, const char *query)
{
    char *text = first_text(context, query);
    bool ticked = text && strcmp(text, "1") == 0;
    free(text);
    return ticked;
}

static void read_target(struct manifest *manifest, xmlDoc *document)
{
    xmlXPathContext *context = xmlXPathNewContext(document);
    collect(context, TARGET "/Groups/Group" BUILT "/Files/File" BUILT "/FilePath", "\r\n",
            &manifest->files);
    collect(context, "/Project/RTE/files/file/instance[not(@removed = 1)]", "\r\n",
            &manifest->files);
    collect(context, COMPILER "/VariousControls/IncludePath", ";\r\n", &manifest->include_folders);
    collect(context, COMPILER "/VariousControls/Define", ", \t\r\n", &manifest->defines);
    struct string_list controls = {0};
    collect(context, COMPILER "/VariousControls/MiscControls", " \t\r\n", &controls);
    for (size_t i = 0; i < controls.count; i++) {
        if (strncmp(controls.items[i], "-D", 2) == 0 && controls.items[i][2]) {
            string_list_add(&manifest->defines, controls.items[i] + 2);
        }
    }
    string_list_free(&controls);
    manifest->device = first_text(context, TARGET "/TargetOption/TargetCommonOption/Device");
    manifest->compiler = COMPILER_ARMCC;
    manifest->signed_char = is_ticked(context, COMPILER "/PlainCh");
    manifest->enums_are_int = is_ticked(context, COMPILER "/EnumInt");
    xmlXPathFreeContext(context);
}

static xmlDoc *parse(const char *path, const char *bytes, size_t size, struct error *error)
{
    /* Keil writes paths in the Windows code page even when it declares UTF-8. */
    static const char *const encodings[] = {NULL, "ISO-8859-1"};
    const int options = XML_PARSE_NONET | XML_PARSE_NOERROR | XML_PARSE_NOWARNING;
    xmlDoc *document = NULL;
    for (size_t i = 0; i < COUNT_OF(encodings) && !document; i++) {
        xmlResetLastError();
        document = xmlReadMemory(bytes, (int)size, NULL, encodings[i], options);
        const xmlError *fault = xmlGetLastError();
        if (!document && i == 0) {
            const char *cause = fault && fault->message ? fault->message : "it is empty";
            error_set(error, "%s:%d: not a Keil project: %.*s", path, fault ? fault->line : 1,
                      (int)strcspn(cause, "\n"), cause);
        }
    }
    xmlResetLastError();
    return document;
}

static void ignore_message(void *context, const char *format, ...)
{
    (void)context;
    (void)format;
}

bool uvision_read(struct manifest *manifest, struct error *error)
{
    const char *path = manifest->project_file;
    size_t size = 0;
    char *bytes = file_read(path, MAX_PROJECT_BYTES, &size, error);
    xmlSetGenericErrorFunc(NULL, ignore_message); /* its converters print despite NOERROR */
    xmlDoc *document = bytes ? parse(path, bytes, size, error) : NULL;
    free(bytes);
    if (!document) {
        return false;
    }
    if (!document->intSubset) { /* Keil writes no DTD, and one could expand without bound */
        read_target(manifest, document);
    }
    xmlFreeDoc(document);
    return manifest->files.count > 0 ||
           error_set(error, "%s: not a Keil project, or one that lists no files", path);
}

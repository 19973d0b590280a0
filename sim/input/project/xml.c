#include "sim/input/project/xml.h"

#include <libxml/parser.h>
#include <libxml/xpath.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "sim/support/file.h"
#include "sim/support/memory.h"

#define MAX_FILE_BYTES (4U << 20)
#define MAX_NUMBER     1e6

struct xml {
    xmlDoc *document;
    xmlXPathContext *context;
    xmlNode *start;
};

static void ignore_message(void *context, const char *format, ...)
{
    (void)context;
    (void)format;
}

static xmlDoc *parse(const char *path, const char *kind, const char *bytes, size_t size,
                     struct error *error)
{
    /* Keil writes paths in the Windows code page even when it declares UTF-8. */
    static const char *const encodings[] = {NULL, "ISO-8859-1"};
    const int options = XML_PARSE_NONET | XML_PARSE_NOERROR | XML_PARSE_NOWARNING;
    xmlDoc *document = NULL;
    xmlSetGenericErrorFunc(NULL, ignore_message); /* its converters print despite NOERROR */
    for (size_t i = 0; i < COUNT_OF(encodings) && !document; i++) {
        xmlResetLastError();
        document = xmlReadMemory(bytes, (int)size, NULL, encodings[i], options);
        const xmlError *fault = xmlGetLastError();
        if (!document && i == 0) {
            const char *cause = fault && fault->message ? fault->message : "it is empty";
            error_set(error, "%s:%d: not a %s: %.*s", path, fault ? fault->line : 1, kind,
                      (int)strcspn(cause, "\n"), cause);
        }
    }
    xmlResetLastError();
    return document;
}

struct xml *xml_open(const char *path, const char *kind, struct error *error)
{
    size_t size = 0;
    char *bytes = file_read(path, MAX_FILE_BYTES, &size, error);
    xmlDoc *document = bytes ? parse(path, kind, bytes, size, error) : NULL;
    free(bytes);
    if (document && document->intSubset) { /* no IDE writes one, and it could expand without end */
        error_set(error, "%s: not a %s: it has a DTD", path, kind);
        xmlFreeDoc(document);
        document = NULL;
    }
    if (!document) {
        return NULL;
    }
    struct xml *xml = memory_zeroed(1, sizeof *xml);
    *xml = (struct xml){document, xmlXPathNewContext(document), (xmlNode *)document};
    return xml;
}

void xml_close(struct xml *xml)
{
    if (xml) {
        xmlXPathFreeContext(xml->context);
        xmlFreeDoc(xml->document);
        free(xml);
    }
}

__attribute__((format(printf, 2, 0))) static xmlXPathObject *ask(struct xml *xml, const char *query,
                                                                 va_list arguments)
{
    char whole[1024];
    (void)vsnprintf(whole, sizeof whole, query, arguments);
    xml->context->node = xml->start;
    return xmlXPathEvalExpression((const xmlChar *)whole, xml->context);
}

void xml_start_from(struct xml *xml, const char *query, ...)
{
    va_list arguments;
    va_start(arguments, query);
    xmlXPathObject *found = ask(xml, query, arguments);
    va_end(arguments);
    if (found && found->nodesetval && found->nodesetval->nodeNr > 0) {
        xml->start = found->nodesetval->nodeTab[0];
    }
    xmlXPathFreeObject(found);
}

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

static void add_nodes(struct string_list *list, xmlXPathObject *found, const char *separators)
{
    for (int i = 0; found && found->nodesetval && i < found->nodesetval->nodeNr; i++) {
        xmlChar *text = xmlNodeGetContent(found->nodesetval->nodeTab[i]);
        if (text) {
            add_pieces(list, (char *)text, separators);
        }
        xmlFree(text);
    }
    xmlXPathFreeObject(found);
}

void xml_collect(struct xml *xml, struct string_list *list, const char *separators,
                 const char *query, ...)
{
    va_list arguments;
    va_start(arguments, query);
    add_nodes(list, ask(xml, query, arguments), separators);
    va_end(arguments);
}

char *xml_text(struct xml *xml, const char *query, ...)
{
    struct string_list texts = {0};
    va_list arguments;
    va_start(arguments, query);
    add_nodes(&texts, ask(xml, query, arguments), "\r\n");
    va_end(arguments);
    char *text = texts.count > 0 ? string_copy(texts.items[0]) : NULL;
    string_list_free(&texts);
    return text;
}

unsigned xml_number(struct xml *xml, const char *query, ...)
{
    va_list arguments;
    va_start(arguments, query);
    xmlXPathObject *found = ask(xml, query, arguments);
    va_end(arguments);
    double number = found ? xmlXPathCastToNumber(found) : 0;
    xmlXPathFreeObject(found);
    return number >= 0 && number < MAX_NUMBER ? (unsigned)number : 0;
}

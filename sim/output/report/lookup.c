/* Follows a path. Keys may have dots and brackets of their own, so the longest that fits wins. */
#include "sim/output/report/lookup.h"

#include <ctype.h>
#include <limits.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>

static bool ends_step(char next)
{
    return next == '\0' || next == '.' || next == '[';
}

static const cJSON *step_by_key(const cJSON *object, const char *path, size_t *length)
{
    const cJSON *found = NULL;
    for (const cJSON *child = object->child; child; child = child->next) {
        size_t size = strlen(child->string);
        if (size > *length && strncmp(path, child->string, size) == 0 && ends_step(path[size])) {
            found = child;
            *length = size;
        }
    }
    return found;
}

static const cJSON *step_by_index(const cJSON *array, const char *path, size_t *length)
{
    bool in_brackets = *path == '[';
    if (!isdigit((unsigned char)path[in_brackets])) {
        return NULL;
    }
    char *end;
    unsigned long index = strtoul(path + in_brackets, &end, 10);
    if ((in_brackets && *end++ != ']') || !ends_step(*end) || index > INT_MAX) {
        return NULL;
    }
    *length = (size_t)(end - path);
    return cJSON_GetArrayItem(array, (int)index);
}

struct lookup lookup_path(const cJSON *tree, const char *path)
{
    struct lookup at = {tree, path};
    while (*at.rest && (cJSON_IsObject(at.node) || cJSON_IsArray(at.node))) {
        size_t length = 0;
        const cJSON *next = cJSON_IsObject(at.node) ? step_by_key(at.node, at.rest, &length)
                                                    : step_by_index(at.node, at.rest, &length);
        if (!next) {
            break;
        }
        at = (struct lookup){next, at.rest + length + (at.rest[length] == '.')};
    }
    return at;
}

const cJSON *lookup_node(const cJSON *tree, const char *path)
{
    struct lookup at = lookup_path(tree, path);
    return *at.rest ? NULL : at.node;
}

double lookup_number(const cJSON *tree, const char *path)
{
    const cJSON *node = lookup_node(tree, path);
    return cJSON_IsNumber(node) ? cJSON_GetNumberValue(node) : 0;
}

const char *lookup_string(const cJSON *tree, const char *path)
{
    const char *string = cJSON_GetStringValue(lookup_node(tree, path));
    return string ? string : "";
}

/* A node is its header, its key and its string, each with its terminator, and then its children. */
#include "sim/output/report/packing.h"

#include <string.h>

struct packed_header {
    int type, children;
    double number;
};

static void pack_string(const char *string, struct text *out)
{
    text_append_n(out, string ? string : "", string ? strlen(string) + 1 : 1);
}

void packing_pack(const cJSON *tree, struct text *out)
{
    struct packed_header header = {tree->type & 0xFF, cJSON_GetArraySize(tree), tree->valuedouble};
    text_append_n(out, (const char *)&header, sizeof header);
    pack_string(tree->string, out);
    pack_string(tree->valuestring, out);
    for (const cJSON *child = tree->child; child; child = child->next) {
        packing_pack(child, out);
    }
}

static const char *unpack_string(const char **at)
{
    const char *string = *at;
    *at += strlen(string) + 1;
    return string;
}

static cJSON *unpack(const char **at, const char **key)
{
    struct packed_header header;
    memcpy(&header, *at, sizeof header);
    *at += sizeof header;
    *key = unpack_string(at);
    const char *string = unpack_string(at);
    bool is_text = header.type == cJSON_String || header.type == cJSON_Raw;
    cJSON *node = is_text ? cJSON_CreateString(string) : cJSON_CreateNull();
    node->type = header.type;
    cJSON_SetNumberHelper(node, header.number);
    for (int i = 0; i < header.children; i++) {
        const char *child_key;
        cJSON *child = unpack(at, &child_key);
        (void)(header.type == cJSON_Object ? cJSON_AddItemToObject(node, child_key, child)
                                           : cJSON_AddItemToArray(node, child));
    }
    return node;
}

cJSON *packing_unpack(const struct text *packed)
{
    const char *at = packed->bytes;
    const char *key;
    return unpack(&at, &key);
}

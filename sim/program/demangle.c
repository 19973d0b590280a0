/* In the Itanium ABI, which ARM uses, a name is its length and its letters, and names within names
 * stand between N and E. */
#include "sim/program/demangle.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "sim/support/text.h"

/* Appends one part of a name, and returns what follows it, or null. `last` is the part before,
 * which a constructor or a destructor repeats. */
static const char *read_part(struct text *out, const char *at, const char **last)
{
    bool is_special = (*at == 'C' || *at == 'D') && isdigit((unsigned char)at[1]) && *last;
    const char *part = is_special ? *last : at + (*at == 'L');
    char *letters = NULL;
    unsigned long length = isdigit((unsigned char)*part) ? strtoul(part, &letters, 10) : 0;
    if (length == 0 || length > strlen(letters)) {
        return NULL;
    }
    text_printf(out, "%s%s%.*s", out->length ? "::" : "", is_special && *at == 'D' ? "~" : "",
                (int)length, letters);
    *last = part;
    return is_special ? at + 2 : letters + length;
}

char *demangle(const char *name)
{
    if (strncmp(name, "_Z", 2) != 0) {
        return NULL;
    }
    bool is_nested = name[2] == 'N';
    const char *at = is_nested ? name + 3 + strspn(name + 3, "KV") : name + 2;
    const char *last = NULL;
    struct text out = {0};
    do {
        at = read_part(&out, at, &last);
    } while (at && is_nested && *at != 'E');
    if (!at || *at == 'I') {
        text_free(&out);
        return NULL;
    }
    return text_take(&out);
}

/* The C library, too, can read through a null pointer. */
#include <string.h>

#include "check.h"

int Done;
static const char *volatile Name;

int main(void)
{
    assert(strlen(Name) < 4 * sizeof(uint32_t)); /* the vectors are small numbers */
    Done = 1;
}

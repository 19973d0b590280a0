/* What C++ without exceptions needs of its library, under the names that the compiler uses. */
#include <stdlib.h>

void *__dso_handle;

/* new and new[] */
void *_Znwj(size_t bytes)
{
    return malloc(bytes);
}

void *_Znaj(size_t bytes)
{
    return malloc(bytes);
}

/* delete and delete[], without and with the size */
void _ZdlPv(void *object)
{
    free(object);
}

void _ZdaPv(void *objects)
{
    free(objects);
}

void _ZdlPvj(void *object, size_t bytes)
{
    (void)bytes;
    free(object);
}

void _ZdaPvj(void *objects, size_t bytes)
{
    (void)bytes;
    free(objects);
}

void __cxa_pure_virtual(void)
{
    abort();
}

/* A board never exits, so no destructor of a static object is kept for then. */
int __aeabi_atexit(void *object, void (*destructor)(void *), void *owner)
{
    (void)object;
    (void)destructor;
    (void)owner;
    return 0;
}

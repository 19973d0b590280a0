/* The drivers of TI's C library. */
#ifndef TI_FILE_H
#define TI_FILE_H

#include <sys/types.h>

#define _SSA 0 /* a device with one stream, or with many */
#define _MSA 1

#ifdef __cplusplus
extern "C" {
#endif

int add_device(const char *name, unsigned flags, int (*open)(const char *, unsigned, int),
               int (*close)(int), int (*read)(int, char *, unsigned),
               int (*write)(int, const char *, unsigned), off_t (*seek)(int, off_t, int),
               int (*unlink)(const char *), int (*rename)(const char *, const char *));

#ifdef __cplusplus
}
#endif

#endif

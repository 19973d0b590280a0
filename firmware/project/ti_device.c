/* add_device of TI's C library, with which a program leads its standard streams to a driver of its
 * own. newlib's fopen and freopen come here. */
#include <string.h>

#include "file.h"

enum { FIRST_FILE = 3, MAX_DEVICES = 4 };

static struct device {
    const char *name;
    int (*open)(const char *path, unsigned flags, int file);
    int (*read)(int file, char *bytes, unsigned count);
    int (*write)(int file, const char *bytes, unsigned count);
    int own_file; /* what its `open` returned */
} Devices[MAX_DEVICES];

static unsigned DeviceCount;

int add_device(const char *name, unsigned flags, int (*open)(const char *, unsigned, int),
               int (*close)(int), int (*read)(int, char *, unsigned),
               int (*write)(int, const char *, unsigned), off_t (*seek)(int, off_t, int),
               int (*unlink)(const char *), int (*rename)(const char *, const char *))
{
    (void)flags, (void)close, (void)seek, (void)unlink, (void)rename;
    if (DeviceCount == MAX_DEVICES) {
        return -1;
    }
    Devices[DeviceCount++] = (struct device){name, open, read, write, 0};
    return 0;
}

/* The path is "device:rest". Each device has one file here. */
int _open(const char *path, int flags)
{
    size_t length = strcspn(path, ":");
    for (unsigned i = 0; i < DeviceCount; i++) {
        struct device *device = &Devices[i];
        if (strncmp(device->name, path, length) == 0 && device->name[length] == '\0') {
            int file = FIRST_FILE + (int)i;
            device->own_file =
                device->open(path + length + (path[length] == ':'), (unsigned)flags, file);
            return device->own_file < 0 ? -1 : file;
        }
    }
    return -1;
}

static const struct device *DeviceOf(int file)
{
    return (unsigned)(file - FIRST_FILE) < DeviceCount ? &Devices[file - FIRST_FILE] : NULL;
}

int _read(int file, char *bytes, unsigned count)
{
    const struct device *device = DeviceOf(file);
    return device ? device->read(device->own_file, bytes, count) : -1;
}

int _write(int file, const char *bytes, unsigned count)
{
    const struct device *device = DeviceOf(file);
    return device ? device->write(device->own_file, bytes, count) : (int)count;
}

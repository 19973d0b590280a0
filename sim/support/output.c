#include "sim/support/output.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "sim/support/memory.h"
#include "sim/support/path.h"

static bool is_same_file(const struct stat *a, const struct stat *b)
{
    return a->st_dev == b->st_dev && a->st_ino == b->st_ino;
}

/* The standard stream that is open on this very file, or -1. Opening it afresh would lose the
 * position that the shell and our other output share. */
static int standard_stream_of(const struct stat *file)
{
    for (int descriptor = STDOUT_FILENO; descriptor <= STDERR_FILENO; descriptor++) {
        struct stat open_file;
        if (fstat(descriptor, &open_file) == 0 && is_same_file(&open_file, file)) {
            return descriptor;
        }
    }
    return -1;
}

static int open_draft(struct output *output)
{
    char *folder = path_folder(output->destination);
    int descriptor = -1;
    for (unsigned attempt = 0; descriptor < 0 && (attempt == 0 || errno == EEXIST); attempt++) {
        free(output->draft);
        output->draft = string_format("%s/.ticklab-%d-%u", folder, getpid(), attempt);
        descriptor = open(output->draft, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
    }
    free(folder);
    return descriptor;
}

static int open_descriptor(struct output *output)
{
    struct stat earlier;
    if (stat(output->path, &earlier) != 0) {
        return errno == ENOENT && *path_name(output->path) ? open_draft(output) : -1;
    }
    int standard = standard_stream_of(&earlier);
    if (standard >= 0) {
        (void)fflush(stdout);
        return fcntl(standard, F_DUPFD_CLOEXEC, 0);
    }
    if (!S_ISREG(earlier.st_mode)) {
        return open(output->path, O_WRONLY | O_CLOEXEC);
    }
    int descriptor = access(output->path, W_OK) == 0 ? open_draft(output) : -1;
    if (descriptor >= 0) {
        (void)fchmod(descriptor, earlier.st_mode & 0777);
    }
    return descriptor;
}

static void release(struct output *output)
{
    free(output->path);
    free(output->destination);
    free(output->draft);
    *output = (struct output){0};
}

bool output_open(struct output *output, const char *path, struct error *error)
{
    *output = (struct output){.path = string_copy(path), .destination = path_absolute(path)};
    int descriptor = open_descriptor(output);
    output->stream = descriptor < 0 ? NULL : fdopen(descriptor, "w");
    if (!output->stream) {
        error_set(error, "%s: cannot write: %s", path, strerror(errno));
        release(output);
        return false;
    }
    return true;
}

bool output_write(struct output *output, const void *bytes, size_t size, struct error *error)
{
    return (fwrite(bytes, 1, size, output->stream) == size && fflush(output->stream) == 0) ||
           error_set(error, "%s: cannot write: %s", output->path, strerror(errno));
}

bool output_commit(struct output *output, struct error *error)
{
    bool whole = !ferror(output->stream);
    whole = fclose(output->stream) == 0 && whole;
    whole = whole && (!output->draft || rename(output->draft, output->destination) == 0);
    if (!whole) {
        error_set(error, "%s: cannot write: %s", output->path, strerror(errno));
        if (output->draft) {
            unlink(output->draft);
        }
    }
    release(output);
    return whole;
}

void output_abandon(struct output *output)
{
    (void)fclose(output->stream);
    if (output->draft) {
        unlink(output->draft);
    }
    release(output);
}

bool output_check(const char *path, struct error *error)
{
    struct stat status;
    if (stat(path, &status) == 0 && S_ISFIFO(status.st_mode)) {
        return true; /* closing it would tell its reader that we have finished */
    }
    struct output output;
    if (!output_open(&output, path, error)) {
        return false;
    }
    output_abandon(&output);
    return true;
}

bool output_differs_from(const char *path, const char *input, struct error *error)
{
    struct stat written;
    struct stat read;
    if (stat(path, &written) == 0 && stat(input, &read) == 0 && S_ISREG(read.st_mode) &&
        is_same_file(&written, &read)) {
        return error_set(error, "%s: this is an input; choose another name for the output", path);
    }
    return true;
}

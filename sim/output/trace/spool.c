#include "sim/output/trace/spool.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "sim/support/output.h"

struct spool_block {
    uint64_t times[SPOOL_BLOCK];
    uint32_t values[SPOOL_BLOCK];
};

static const char *temporary_folder(void)
{
    const char *folder = getenv("TMPDIR");
    return folder && *folder ? folder : "/tmp";
}

static int open_spool(void)
{
    char *path = string_format("%s/ticklab-trace-XXXXXX", temporary_folder());
    int descriptor = mkostemp(path, O_CLOEXEC);
    if (descriptor >= 0) {
        unlink(path);
    }
    free(path);
    return descriptor;
}

static void append_block(struct trace *trace, const struct spool_block *block)
{
    if (trace->spool < 0) {
        trace->spool = open_spool();
    }
    ssize_t written = trace->spool < 0 ? -1 : write(trace->spool, block, sizeof *block);
    if (written != sizeof *block) {
        trace->spool_errno = written < 0 ? errno : ENOSPC;
    }
    trace->spool_bytes += sizeof *block;
}

void spool_store(struct trace_lane *lane)
{
    if (!lane->trace->spool_errno) {
        struct spool_block block;
        memcpy(block.times, lane->times, sizeof block.times);
        memcpy(block.values, lane->values, sizeof block.values);
        *ARRAY_PUSH(&lane->spooled) = lane->trace->spool_bytes;
        append_block(lane->trace, &block);
    }
    lane->count -= SPOOL_BLOCK;
    memmove(lane->times, lane->times + SPOOL_BLOCK, lane->count * sizeof *lane->times);
    memmove(lane->values, lane->values + SPOOL_BLOCK, lane->count * sizeof *lane->values);
}

bool spool_save(const struct trace *trace, void (*format)(FILE *stream, const struct trace *trace),
                const char *path, struct error *error)
{
    struct output output;
    if (!output_open(&output, path, error)) {
        return false;
    }
    if (!trace->spool_errno) {
        format(output.stream, trace);
    }
    if (trace->spool_errno) {
        output_abandon(&output);
        return error_set(error, "%s: cannot keep the trace in %s: %s; set TMPDIR to another folder",
                         path, temporary_folder(), strerror(trace->spool_errno));
    }
    return output_commit(&output, error);
}

static bool load_block(struct trace_reader *reader)
{
    const struct trace_lane *lane = reader->lane;
    if (!reader->block) {
        reader->block = memory_zeroed(1, sizeof *reader->block);
    }
    off_t offset = (off_t)lane->spooled.items[reader->next / SPOOL_BLOCK];
    if (pread(lane->trace->spool, reader->block, sizeof *reader->block, offset) !=
        sizeof *reader->block) {
        lane->trace->spool_errno = EIO;
        return false;
    }
    return true;
}

bool trace_read(struct trace_reader *reader)
{
    const struct trace_lane *lane = reader->lane;
    size_t spooled = lane->spooled.count * SPOOL_BLOCK;
    size_t index = reader->next;
    if (index < spooled && (index % SPOOL_BLOCK != 0 || load_block(reader))) {
        reader->time = reader->block->times[index % SPOOL_BLOCK];
        reader->value = reader->block->values[index % SPOOL_BLOCK];
    } else if (index >= spooled && index - spooled < lane->count) {
        reader->time = lane->times[index - spooled];
        reader->value = lane->values[index - spooled];
    } else {
        free(reader->block);
        reader->block = NULL;
        return false;
    }
    reader->next++;
    return true;
}

/* The input is a value change dump. One that is accepted must also be fit to save. */
#include <string.h>

#include "sim/output/trace/files.h"
#include "tests/fuzz/target.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    FILE *stream = fmemopen((void *)data, size, "r");
    if (!stream) {
        return 0;
    }
    struct error error = {""};
    struct trace *trace = trace_read_vcd(stream, "fuzz.vcd", 0, &error);
    (void)fclose(stream);
    if (trace) {
        require(trace_save_vcd(trace, "/dev/null", &error), "a trace can be saved");
        trace_destroy(trace);
    } else {
        require(strstr(error.message, "fuzz.vcd") != NULL, "an error names the file");
    }
    return 0;
}

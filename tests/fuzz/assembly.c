/* The input is one file, read as each kind of assembly and as each kind of linker's file. This
 * needs no folder, and so runs far more often than the target for projects. */
#include <string.h>

#include "sim/input/project/assembly_block.h"
#include "sim/input/project/gnu_syntax.h"
#include "sim/input/project/layout.h"
#include "tests/fuzz/target.h"

static void translate(const char *text, enum armasm_form form)
{
    struct armasm assembly = {0};
    struct string_list headers = {0};
    struct text out = {0};
    armasm_read(&assembly, text, form);
    gnu_syntax_write_lines(&out, &assembly, true, form == ARMASM_TI);
    if (form != ARMASM_EMBEDDED && !armasm_has(&assembly, "GET INCLUDE .INCLUDE .COPY")) {
        gnu_syntax_write_file(&out, &assembly, "a.s",
                              &(struct gnu_syntax_options){.headers = &headers});
    }
    require(out.length > 0, "a translation has a line");
    text_free(&out);
    string_list_free(&headers);
    armasm_free(&assembly);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    char *text = memory_zeroed(size + 1, 1);
    memcpy(text, data, size);
    translate(text, ARMASM_FILE);
    translate(text, ARMASM_TI);
    translate(text, ARMASM_EMBEDDED);
    free(assembly_block_translate(text));

    struct text out = {0};
    gnu_syntax_write_as_it_is(&out, text, "a.s");
    text_free(&out);

    struct layout layout = {0};
    layout_read_commands(&layout, text);
    layout_read_scatter(&layout, text);
    layout_free(&layout);
    free(text);
    return 0;
}

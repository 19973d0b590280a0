#include "sim/build/native/instrument.h"

#include <stdlib.h>
#include <string.h>

#include "sim/build/native/costs.h"
#include "sim/build/native/data_layout.h"
#include "sim/build/native/flash.h"
#include "sim/build/native/inline_arm.h"
#include "sim/build/native/rewrite.h"
#include "sim/build/native/semantics.h"

const char *const instrument_compile_flags[] = {
    /* A call before every access that another context could see. rewrite.c replaces them all. */
    "-fsanitize=thread", "--param=tsan-instrument-func-entry-exit=0",
    /* What rewrite.c and backtraces rely on. */
    "-g", "-ffixed-r11", "-mno-red-zone", "-fno-omit-frame-pointer", "-fno-shrink-wrap",
    /* A shared object, whose calls within a file are as direct as in the ARM build. */
    "-fPIC", "-fvisibility=protected",
    /* The board's C. */
    "-funsigned-char", "-fshort-enums", "-D__NO_INLINE__", "-D__NO_CTYPE",
    "-fstrict-volatile-bitfields",
    /* Expanded in place, these would escape the sanitizer, or the ARM routine's cost. */
    "-fno-builtin-memcpy", "-fno-builtin-memmove", "-fno-builtin-memset", "-fno-builtin-strcpy",
    "-fno-fp-int-builtin-inexact",
    /* This pass drops the mask from `x << (n & 31)`, since x86's shift has it built in. */
    "-fdisable-rtl-combine",
    /* Like the ARM compiler, count on no C99 library, or floor((double)x) becomes floorf(x). */
    "-muclibc",
    /* The fewest cases for which the ARM compiler makes a jump table. */
    "--param=case-values-threshold=4",
    /* Hardening that some distributions turn on adds branches that the ARM build lacks. */
    "-fcf-protection=none", "-fno-stack-protector", "-fno-stack-clash-protection",
    "-U_FORTIFY_SOURCE", NULL};

_Static_assert(NATIVE_PROGRAM_BASE == 0x20010000, "the link flags name this address");
const char *const instrument_link_flags[] = {
    "-shared", "-Wl,-Ttext-segment=0x20010000", "-Wl,-Bsymbolic", "-Wl,--no-undefined",
    /* All that can change lies in one writable segment, which a reset restores. */
    "-Wl,-z,norelro", "-Wl,-z,now", "-nostartfiles", "-Wl,--no-as-needed", "-lm", NULL};

struct instrumenter {
    struct reference *reference;
};

struct instrumenter *instrumenter_create(const char *elf_path, struct arm_timing timing,
                                         struct error *error)
{
    struct reference *reference = elf_path ? reference_open(elf_path, timing, error) : NULL;
    if (elf_path && !reference) {
        return NULL;
    }
    struct instrumenter *instrumenter = memory_zeroed(1, sizeof *instrumenter);
    instrumenter->reference = reference;
    return instrumenter;
}

void instrumenter_destroy(struct instrumenter *instrumenter)
{
    if (instrumenter && instrumenter->reference) {
        reference_close(instrumenter->reference);
    }
    free(instrumenter);
}

bool instrumenter_can_run_image(const struct instrumenter *instrumenter)
{
    return instrumenter->reference && instrumenter->reference->stopwatch;
}

static void price(struct instrumenter *instrumenter, struct flow *flow)
{
    static const char atomic[] = "__tsan_atomic";
    struct reference_function function;
    for (size_t i = 0; i < flow->steps.count; i++) {
        if (flow->steps.items[i].service == NATIVE_BURN) {
            return; /* the engine charges all of it */
        }
    }
    if (instrumenter->reference && strncmp(flow->name, atomic, strlen(atomic)) == 0) {
        return; /* the ARM build has it inline, so the caller has paid */
    }
    costs_estimate(flow);
    flow->estimated =
        !instrumenter->reference ||
        !reference_function(instrumenter->reference, flow->name, flow->assembly->file, &function);
    if (!flow->estimated) {
        costs_transfer(flow, instrumenter->reference, &function);
        flash_price(flow, instrumenter->reference);
        semantics_annotate(flow, instrumenter->reference, &function);
        reference_function_free(&function);
    } else if (instrumenter->reference && flow->steps.count > 0) {
        flow->steps.items[0].doubt = COSTS_ALL_IN_DOUBT;
    }
}

static void write_boot(struct instrumenter *instrumenter, struct text *out)
{
    struct native_boot boot = instrumenter->reference->boot;
    text_printf(out,
                "\t.pushsection .rodata\n\t.weak native_boot\n\t.p2align 2\n"
                "native_boot:\n\t.long %u, %u, %u\n\t.popsection\n",
                boot.cycles, boot.stack_bytes, boot.arm_main);
}

/* Returns the function's last line. */
static size_t instrument_function(struct instrumenter *instrumenter, struct flow *flow,
                                  unsigned *labels, struct text *out)
{
    static const char sanitizer_constructor[] = "_sub_I_00099_";
    if (strncmp(flow->name, sanitizer_constructor, strlen(sanitizer_constructor)) == 0) {
        for (size_t at = flow->first_line; at < flow->end_line; at++) {
            if (!asm_calls(&flow->assembly->lines.items[at], "__tsan_init")) {
                asm_write(&flow->assembly->lines.items[at], out);
            }
        }
    } else {
        price(instrumenter, flow);
        rewrite_function(flow, labels, out);
    }
    if (instrumenter->reference && strcmp(flow->name, "main") == 0) {
        write_boot(instrumenter, out);
    }
    return flow->end_line - 1;
}

/* The lists of constructors and destructors hold the host's pointers, even in -mx32 code. */
static bool write_list_entry(const struct asm_line *line, bool *in_list, struct text *out)
{
    if (asm_is(line, ".section") || asm_is(line, ".text") || asm_is(line, ".data") ||
        asm_is(line, ".bss")) {
        *in_list = text_lists(" .preinit_array .init_array .fini_array ", line->operands,
                              *line->operands ? 1 + strcspn(line->operands + 1, ".,") : 0);
    }
    if (*in_list && asm_is(line, ".long")) {
        text_printf(out, "\t.p2align 3\n\t.quad %s\n", line->operands);
    }
    return *in_list && asm_is(line, ".long");
}

bool instrument_unit(struct instrumenter *instrumenter, const char *assembly, struct text *out,
                     struct error *error)
{
    struct assembly parsed;
    assembly_parse(&parsed, assembly);
    bool usable = parsed.file ? !instrumenter->reference || inline_arm_check(&parsed, error)
                              : error_set(error, "the host compiler's assembly is not gcc's");
    unsigned labels = 0;
    bool in_list = false;
    struct data_layout layout = {0};
    for (size_t at = 0; usable && at < parsed.lines.count; at++) {
        struct flow flow;
        bool starts_function = flow_build(&flow, &parsed, at);
        if (starts_function) {
            text_printf(out, "\t.p2align 3\n\t.quad %llu\n", NATIVE_FUNCTION_MARK);
        }
        if (!write_list_entry(&parsed.lines.items[at], &in_list, out)) {
            data_layout_write(&layout, &parsed.lines.items[at], out);
        }
        if (starts_function) {
            at = instrument_function(instrumenter, &flow, &labels, out);
            flow_free(&flow);
        }
    }
    data_layout_finish(out);
    assembly_free(&parsed);
    return usable;
}

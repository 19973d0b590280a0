#include "sim/build/native/flash.h"

#include "sim/build/native/costs.h"

/* The function is priced again with the waits, and each step and edge takes the difference. */
void flash_price(struct flow *flow, struct reference *reference)
{
    struct flow slow;
    struct reference_function function;
    if (!reference->timing.is_launchpad ||
        !reference_function(reference, flow->name, flow->assembly->file, &function)) {
        return;
    }
    flow_build(&slow, flow->assembly, flow->first_line - 1);
    costs_estimate(&slow);
    reference->timing.flash_wait = 1;
    costs_transfer(&slow, reference, &function);
    reference->timing.flash_wait = 0;
    for (size_t i = 0; i < flow->steps.count; i++) {
        struct host_step *step = &flow->steps.items[i];
        const struct host_step *slow_step = &slow.steps.items[i];
        step->flash_waits = slow_step->cycles - step->cycles;
        if (step->kind == STEP_RETURN) {
            step->flash_waits += (int)slow_step->own_cycles - (int)step->own_cycles;
        }
    }
    for (size_t i = 0; i < flow->edges.count; i++) {
        flow->edges.items[i].flash_waits = slow.edges.items[i].cycles - flow->edges.items[i].cycles;
    }
    flow->has_flash_waits = true;
    reference_function_free(&function);
    flow_free(&slow);
}

static void write_charge(struct asm_writer *writer, int waits)
{
    text_printf(writer->out, "\timulq $%d, %u, %%r11\n\tsubq %%r11, %u\n", waits, FIELD(flash_wait),
                FIELD(budget));
}

void flash_write_waits(struct asm_writer *writer, int waits, size_t at)
{
    if (waits != 0) {
        bool saves_flags = writer_needs_flags(writer, at);
        text_append(writer->out, saves_flags ? "\tpushfq\n" : "");
        write_charge(writer, waits);
        text_append(writer->out, saves_flags ? "\tpopfq\n" : "");
    }
}

/* The host announces no load that names a constant, so those have been priced by the ARM code. This
 * is for a load through a pointer. Constants lie between the program's start and its variables. */
void flash_write_read(struct asm_writer *writer, const struct host_step *load)
{
    if (writer->flow->has_flash_waits) {
        unsigned done = writer_label(writer);
        text_printf(writer->out, "\tcmpq $%u, %%rdi\n\tjb .Ltl%u\n\tcmpq %u, %%rdi\n\tjae .Ltl%u\n",
                    NATIVE_PROGRAM_BASE, done, FIELD(constants_end), done);
        write_charge(writer, (int)(host_step_bytes(load) + 3) / 4);
        text_printf(writer->out, ".Ltl%u:\n", done);
    }
}

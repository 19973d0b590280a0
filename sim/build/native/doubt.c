/* Lets a run tell which functions were only estimated.
 *
 * A function with any doubt keeps a balance. The doubt of the code that runs counts for it, and the
 * cycles count against it, so it ends above 0 if the doubt was more than TOLERANCE_PCT of the
 * function's own cycles. Doubtful code that never runs, or hardly matters, thus goes unmentioned.
 */
#include "hw_model/engines/native/native.h"
#include "sim/build/native/costs.h"
#include "sim/build/native/writer.h"

enum { TOLERANCE_PCT = 2 };

static bool has_doubt(const struct flow *flow)
{
    bool found = false;
    for (size_t i = 0; i < flow->steps.count; i++) {
        found |= flow->steps.items[i].doubt > 0;
    }
    for (size_t i = 0; i < flow->edges.count; i++) {
        found |= flow->edges.items[i].doubt > 0;
    }
    return found;
}

/* The section follows all variables, so it moves none of them. */
void doubt_open_balance(struct asm_writer *writer)
{
    const char *name = writer->flow->name;
    writer->keeps_balance = has_doubt(writer->flow);
    if (writer->keeps_balance) {
        text_printf(writer->out,
                    "\t.pushsection doubt, \"aw\", @nobits\n\t.p2align 3\n"
                    "\t.type " NATIVE_DOUBT_PREFIX "%s, @object\n"
                    "\t.size " NATIVE_DOUBT_PREFIX "%s, 8\n" NATIVE_DOUBT_PREFIX "%s:\n"
                    "\t.zero 8\n\t.popsection\n",
                    name, name, name);
    }
}

/* It keeps the flags. */
void doubt_book(struct asm_writer *writer, int cycles, unsigned doubt)
{
    const char *name = writer->flow->name;
    int64_t change = (int64_t)doubt * (100 / TOLERANCE_PCT) - cycles;
    if (writer->keeps_balance && change != 0) {
        text_printf(writer->out,
                    "\tmovq " NATIVE_DOUBT_PREFIX "%s(%%rip), %%r11\n\tleaq %d(%%r11), %%r11\n"
                    "\tmovq %%r11, " NATIVE_DOUBT_PREFIX "%s(%%rip)\n",
                    name, change < INT32_MAX ? (int)change : INT32_MAX, name);
    }
}

void doubt_book_block(struct asm_writer *writer, const struct flow_block *block)
{
    int cycles = 0;
    unsigned doubt = 0;
    for (size_t i = block->first_step; i < block->end_step; i++) {
        const struct host_step *step = &writer->flow->steps.items[i];
        bool is_arithmetic = step->kind == STEP_HELPER || step->kind == STEP_DIVIDE;
        cycles += step->cycles + (is_arithmetic && step->arm_routine ? costs_of_routine(step) : 0);
        doubt += step->doubt;
    }
    doubt_book(writer, cycles, doubt);
}

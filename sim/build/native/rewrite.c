#include "sim/build/native/rewrite.h"

#include <string.h>

#include "sim/build/native/flash.h"
#include "sim/build/native/idle_loop.h"
#include "sim/build/native/writer.h"

/* Traps if the flags say negative or the function is probed. A backtrace needs a frame. */
static void trap_at_boundary(struct asm_writer *writer, unsigned entry, bool has_frame)
{
    unsigned slow = writer_label(writer);
    unsigned done = writer_label(writer);
    text_printf(writer->out,
                "\tjs .Ltl%u\n\tleaq .Ltl%u(%%rip), %%r11\n\tshrl $2, %%r11d\n"
                "\tcmpb $0, %u(%%r11)\n\tje .Ltl%u\n.Ltl%u:\n\tleaq .Ltl%u(%%rip), %%r11\n",
                slow, writer->entry_label, NATIVE_SHADOW_BASE, done, slow, writer->entry_label);
    text_append(writer->out, has_frame ? "" : "\tpushq %rbp\n\tmovq %rsp, %rbp\n");
    text_printf(writer->out, "\tcall *%u\n", entry);
    text_printf(writer->out, "%s.Ltl%u:\n", has_frame ? "" : "\tpopq %rbp\n", done);
}

static void write_entry(struct asm_writer *writer, bool has_frame)
{
    text_printf(writer->out, "\tsubl $%u, %u\n", writer->flow->stack_bytes, FIELD(stack_room));
    trap_at_boundary(writer, FIELD(enter), has_frame);
}

/* gdb knows a prologue by its first two instructions, so the entry's code must follow those.
 * Returns the line of the second, or 0 if the function makes no frame. */
static size_t frame_line(const struct flow *flow)
{
    static const char *const prologue[] = {"pushq\t%rbp", "movq\t%rsp, %rbp"};
    size_t seen = 0;
    for (size_t at = flow->first_line; at < flow->blocks.items[0].end_line; at++) {
        const struct asm_line *line = &flow->assembly->lines.items[at];
        if (line->kind == ASM_INSTRUCTION && strcmp(line->text, prologue[seen++]) != 0) {
            break;
        }
        if (seen == COUNT_OF(prologue)) {
            return at;
        }
    }
    return 0;
}

static void write_return(struct asm_writer *writer, const struct host_step *step)
{
    writer_charge_and_test(writer);
    trap_at_boundary(writer, FIELD(leave), false);
    text_printf(writer->out, "\taddl $%u, %u\n\tsubq $%u, %u\n\tret\n", writer->flow->stack_bytes,
                FIELD(stack_room), step->own_cycles, FIELD(budget));
}

static bool costs_nothing(const struct flow *flow, size_t block)
{
    size_t i = flow->blocks.items[block].first_step;
    while (i < flow->blocks.items[block].end_step && flow->steps.items[i].cycles == 0) {
        i++;
    }
    return i == flow->blocks.items[block].end_step;
}

static void load_address(struct asm_writer *writer, const struct idle_word *word)
{
    text_printf(writer->out, "\t%s %.*s, %%rcx\n\taddq $%ld, %%rcx\n", word->instruction,
                word->operand_length, word->operand, word->offset);
}

/* Takes all the passes that the budget pays for, unless the engine wants to see a counter. */
static void skip_passes(struct asm_writer *writer, const struct idle_loop *loop, int pass_cycles,
                        int pass_waits)
{
    unsigned done = writer_label(writer);
    for (size_t i = 0; i < loop->count; i++) {
        load_address(writer, &loop->counters[i].word);
        text_printf(writer->out,
                    "\trorq $2, %%rcx\n\tcmpq %u, %%rcx\n\tjae .Ltl%u\n"
                    "\tcmpb $0, %u(%%rcx)\n\tjne .Ltl%u\n",
                    FIELD(shadowed_words), done, NATIVE_SHADOW_BASE, done);
    }
    text_printf(writer->out,
                "\tmovq %u, %%rax\n\ttestq %%rax, %%rax\n\tjs .Ltl%u\n\txorl %%edx, %%edx\n"
                "\timulq $%d, %u, %%rcx\n\taddq $%d, %%rcx\n\tdivq %%rcx\n\tmovq %%rdx, %u\n",
                FIELD(budget), done, pass_waits, FIELD(flash_wait), pass_cycles, FIELD(budget));
    for (size_t i = 0; i < loop->count; i++) {
        load_address(writer, &loop->counters[i].word);
        text_printf(writer->out, "\timull $%u, %%eax, %%edx\n\taddl %%edx, (%%rcx)\n",
                    loop->counters[i].increment);
    }
    text_printf(writer->out, ".Ltl%u:\n", done);
}

static int waits_of_pass(const struct flow *flow, const struct flow_edge *loop)
{
    const struct flow_block *block = &flow->blocks.items[loop->from];
    int waits = loop->flash_waits;
    for (size_t i = block->first_step; i < block->end_step; i++) {
        waits += flow->steps.items[i].flash_waits;
    }
    return waits;
}

static void pay_fetch_debt(struct asm_writer *writer, size_t at)
{
    bool saves_flags = writer_needs_flags(writer, at);
    text_printf(writer->out, "%s\tmovq %u, %%r11\n\tsubq %%r11, %u\n%s",
                saves_flags ? "\tpushfq\n" : "", FIELD(fetch_debt), FIELD(budget),
                saves_flags ? "\tpopfq\n" : "");
}

static void write_edge(struct asm_writer *writer, const struct flow_edge *edge, int pending)
{
    size_t target = writer->flow->blocks.items[edge->to].first_line;
    writer->pending = pending + edge->cycles;
    doubt_book(writer, edge->cycles, edge->doubt);
    flash_write_waits(writer, edge->flash_waits, target);
    if (edge->falls_on_board && writer->flow->blocks.items[edge->from].has_fetch_debt) {
        pay_fetch_debt(writer, target);
    }
    if (flow_closes_loop(edge)) {
        if (edge->cycles == 0 && costs_nothing(writer->flow, edge->from) &&
            costs_nothing(writer->flow, edge->to)) {
            writer->pending++; /* or time could stand still */
        }
        int pass_cycles = writer->pending;
        struct idle_loop loop;
        writer_poll(writer, target);
        if (pass_cycles > 0 && idle_loop_find(writer->flow, edge->from, &loop)) {
            skip_passes(writer, &loop, pass_cycles, waits_of_pass(writer->flow, edge));
        }
    } else if (edge->taken || writer->flow->blocks.items[edge->to].predecessors > 1) {
        writer_charge(writer, target);
    }
    if (writer->flow->blocks.items[edge->to].has_fetch_debt) {
        text_printf(writer->out, "\tmovq $%d, %u\n", edge->fetch_debt, FIELD(fetch_debt));
    }
    if (edge->taken) {
        text_printf(writer->out, "\tjmp %s\n", writer_line(writer, target)->text);
    }
}

/* A branch goes to a piece of code that charges its edge. That piece must stay within the branch's
 * source line, so it follows at once, and the way that falls through jumps over it. */
static void write_branch(struct asm_writer *writer, const struct flow_block *block,
                         const struct host_step *step)
{
    const struct asm_line *line = writer_line(writer, step->at);
    const struct flow_edge *taken = &writer->flow->edges.items[block->end_edge - 1];
    int pending = writer->pending;
    unsigned not_taken = writer_label(writer);
    if (step->kind == STEP_BRANCH) {
        bool negated = line->word[1] == 'n';
        text_printf(writer->out, "\tj%s%s .Ltl%u\n", negated ? "" : "n", line->word + 1 + negated,
                    not_taken);
    }
    write_edge(writer, taken, pending);
    text_printf(writer->out, ".Ltl%u:\n", not_taken);
    writer->pending = step->kind == STEP_BRANCH ? pending : 0;
}

/* Each case gets a piece that charges its edge, and the table is pointed at those. */
static void write_table(struct asm_writer *writer, const struct flow_block *block,
                        const struct host_step *step)
{
    const struct flow *flow = writer->flow;
    if (block->is_computed_goto) {
        for (size_t edge = block->first_edge; edge < block->end_edge; edge++) {
            if (writer->pending <= 0 && costs_nothing(flow, flow->edges.items[edge].to)) {
                writer->pending = 1; /* or time could stand still */
            }
        }
        writer_poll(writer, step->at);
        asm_write(writer_line(writer, step->at), writer->out);
        return;
    }
    int pending = writer->pending;
    asm_write(writer_line(writer, step->at), writer->out);
    for (size_t edge = block->first_edge; edge < block->end_edge; edge++) {
        text_printf(writer->out, ".Ltl%u_%zu_%zu:\n", writer->entry_label,
                    flow->edges.items[edge].from, flow->edges.items[edge].to);
        write_edge(writer, &flow->edges.items[edge], pending);
    }
    writer->pending = 0;
}

static void write_step(struct asm_writer *writer, const struct flow_block *block,
                       const struct host_step *step)
{
    bool has_taken_edge =
        block->end_edge > block->first_edge && writer->flow->edges.items[block->end_edge - 1].taken;
    writer->pending += step->cycles;
    flash_write_waits(writer, step->flash_waits, step->at);
    if (step->kind == STEP_RETURN) {
        write_return(writer, step);
    } else if (step->kind == STEP_TABLE) {
        write_table(writer, block, step);
    } else if ((step->kind == STEP_BRANCH || step->kind == STEP_JUMP) && has_taken_edge) {
        write_branch(writer, block, step);
    } else {
        writer_operation(writer, step);
    }
}

static void write_block(struct asm_writer *writer, size_t index)
{
    const struct flow *flow = writer->flow;
    const struct flow_block *block = &flow->blocks.items[index];
    size_t step = block->first_step;
    for (size_t at = block->first_line; at < block->end_line; at++) {
        const struct asm_line *line = writer_line(writer, at);
        size_t target = flow_table_target(flow, line);
        if (asm_writes_memory(line) || asm_is(line, "rep")) {
            writer->store_announced = false;
        }
        if (step < block->end_step && flow->steps.items[step].at == at) {
            if (index == 0 && step == block->first_step && !writer->frame_line) {
                write_entry(writer, false);
            }
            if (step + 1 == block->end_step) { /* by when the prologue is over */
                doubt_book_block(writer, block);
            }
            write_step(writer, block, &flow->steps.items[step++]);
        } else if (target != FLOW_NONE) {
            text_printf(writer->out, "\t.long .Ltl%u_%zu_%zu%s\n", writer->entry_label, index,
                        target, line->operands + strcspn(line->operands, "-"));
        } else {
            writer_plain(writer, at);
        }
        if (at == writer->frame_line) {
            write_entry(writer, true);
        }
    }
    if (index == 0 && block->first_step == block->end_step) {
        write_entry(writer, false);
    }
    if (block->first_edge < block->end_edge && !flow->edges.items[block->first_edge].taken) {
        write_edge(writer, &flow->edges.items[block->first_edge], writer->pending);
    }
}

void rewrite_function(const struct flow *flow, unsigned *labels, struct text *out)
{
    struct asm_writer writer = {.flow = flow,
                                .out = out,
                                .labels = labels,
                                .entry_label = ++*labels,
                                .frame_line = frame_line(flow),
                                .fixed_frame_bytes = varying_frame_fixed_bytes(flow)};
    doubt_open_balance(&writer);
    text_printf(out, ".Ltl%u:\n", writer.entry_label);
    for (size_t i = 0; i < flow->blocks.count; i++) {
        write_block(&writer, i);
    }
}

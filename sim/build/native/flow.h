/* One host function as a graph: blocks of steps, and the edges between them. */
#ifndef SIM_BUILD_NATIVE_FLOW_H
#define SIM_BUILD_NATIVE_FLOW_H

#include "sim/build/native/step.h"

#define FLOW_NONE SIZE_MAX

struct flow_edge {
    size_t from, to;
    unsigned condition; /* the ARM condition that holds along it, or ARM_ALWAYS */
    bool taken;         /* by a jump, not by falling through */
    size_t table_entry; /* out of a jump table: the first of its entries that leads this way */
    int cycles;         /* below 0 if the steps after it charge more than this way takes */

    /* What the ARM code takes after a branch that it does not take depends on how full the fetch
     * queue was, and so on the way into the branch's block. That way in leaves its share in the
     * exchange, and the way out that `falls_on_board` charges it. */
    int fetch_debt;
    bool falls_on_board;

    int flash_waits; /* see flash.h */
    unsigned doubt;  /* how many cycles that may be off */
};

struct flow_block {
    size_t first_line, end_line;
    size_t first_step, end_step;
    size_t first_edge, end_edge;
    unsigned predecessors;
    size_t table_entries; /* of the jump table that ends it */
    bool has_fetch_debt;
    bool is_computed_goto; /* so no code can be put on its edges */
};

struct flow {
    const struct assembly *assembly;
    const char *name;
    size_t first_line, end_line; /* from after its label up to its .size */
    ARRAY(struct flow_block) blocks;
    ARRAY(struct host_step) steps;
    ARRAY(struct flow_edge) edges;
    unsigned stack_bytes; /* its frame on the board */
    bool has_flash_waits;
    bool estimated; /* the ARM build, if there is one, lacks it */
};

/* False if no function starts with the label at line `at`. */
bool flow_build(struct flow *flow, const struct assembly *assembly, size_t at);
void flow_free(struct flow *flow);

/* The block that a line of a jump table, ".long .L5-.L3", leads to; else FLOW_NONE. */
size_t flow_table_target(const struct flow *flow, const struct asm_line *line);

static inline bool flow_closes_loop(const struct flow_edge *edge)
{
    return edge->to <= edge->from;
}

#endif

#include "sim/analysis/races/dataflow.h"

#include <stdlib.h>

#include "sim/analysis/races/taint.h"
#include "sim/support/text.h"

enum { FRAME_POINTER = 7, STACK_DEPTH = 3, REMEMBERED = 509 };

struct answer {
    uint64_t question; /* a hash; 0 in a free slot */
    bool is_yes;
};

struct dataflow {
    const struct subject *subject;
    bool has_opened;
    struct arm_image *image;
    struct symbols *symbols; /* of the image: the subject's own on the firmware engine */
    struct answer answers[REMEMBERED];
};

struct dataflow *dataflow_create(const struct subject *subject)
{
    struct dataflow *dataflow = memory_zeroed(1, sizeof *dataflow);
    dataflow->subject = subject;
    return dataflow;
}

static bool is_native(const struct dataflow *dataflow)
{
    return strcmp(dataflow->subject->engine, "native") == 0;
}

void dataflow_destroy(struct dataflow *dataflow)
{
    if (dataflow->symbols && is_native(dataflow)) {
        symbols_close(dataflow->symbols);
    }
    arm_image_destroy(dataflow->image);
    free(dataflow);
}

bool dataflow_open(struct dataflow *dataflow)
{
    const char *path = dataflow->subject->image_path;
    if (!dataflow->has_opened && path) {
        struct error unreadable; /* cannot be, since the program was built from it */
        dataflow->image = arm_image_load(path, unreadable.message, sizeof unreadable.message);
        dataflow->symbols =
            is_native(dataflow) ? symbols_open(path, &unreadable) : dataflow->subject->symbols;
    }
    dataflow->has_opened = true;
    return dataflow->image && dataflow->symbols;
}

static struct source_position position_of(struct symbols *symbols, uint32_t pc)
{
    struct source_position position = {0};
    (void)symbols_position(symbols, pc, &position);
    return position;
}

static const struct symbol *arm_function(const struct dataflow *dataflow, uint32_t pc)
{
    const struct symbol *own = symbols_at(dataflow->subject->symbols, pc);
    if (!own || !is_native(dataflow)) {
        return own;
    }
    size_t count = 0;
    const struct symbol *all = symbols_all(dataflow->symbols, &count);
    for (const struct symbol *symbol = all; symbol < all + count; symbol++) {
        if (symbol->is_function && strcmp(symbol->name, own->name) == 0 &&
            (!own->file || !symbol->file || strcmp(symbol->file, own->file) == 0)) {
            return symbol;
        }
    }
    return NULL;
}

enum closeness { ELSEWHERE, SAME_FUNCTION, SAME_LINE, SAME_COLUMN, SAME_INSTRUCTION };

static enum closeness closeness_of(const struct dataflow *dataflow,
                                   const struct arm_instruction *instruction, uint32_t pc,
                                   enum closeness most)
{
    if (most == SAME_INSTRUCTION && !is_native(dataflow)) {
        return pc - instruction->address < instruction->size ? SAME_INSTRUCTION : ELSEWHERE;
    }
    struct source_position own = position_of(dataflow->subject->symbols, pc);
    struct source_position arm = position_of(dataflow->symbols, instruction->address);
    if (!own.line || arm.line != own.line) {
        return SAME_FUNCTION;
    }
    return arm.column == own.column ? SAME_COLUMN : SAME_LINE;
}

/* Unoptimised code goes to its frame for every local, and begins with `add r7, sp, #n`. */
static bool has_frame_pointer(const struct taint_listing *listing)
{
    for (size_t i = 0; i < listing->instructions.count && i < 4; i++) {
        const struct arm_instruction *instruction = &listing->instructions.items[i];
        if (instruction->writes == 1U << FRAME_POINTER && instruction->reads == 1U << ARM_SP) {
            return true;
        }
    }
    return false;
}

/* The instructions of one kind that are closest to `pc`. At one position, accesses to the frame
 * give way to others: they fetch pointers and operands. The caller frees the listing. */
static struct taint_listing instructions_at(const struct dataflow *dataflow, uint32_t pc,
                                            enum arm_kind kind, enum closeness most)
{
    const struct symbol *function = arm_function(dataflow, pc);
    struct taint_code code = {dataflow->image, dataflow->symbols, false};
    struct taint_listing listing =
        function ? taint_list(&code, function) : (struct taint_listing){0};
    bool has_frame = has_frame_pointer(&listing);
    size_t kept = 0;
    unsigned best = 1;
    for (size_t i = 0; i < listing.instructions.count; i++) {
        const struct arm_instruction next = listing.instructions.items[i];
        bool is_wanted = next.kind == kind && (kind == ARM_CALL || next.base != ARM_PC);
        bool in_frame =
            kind != ARM_CALL && (next.base == ARM_SP || (has_frame && next.base == FRAME_POINTER));
        unsigned score = is_wanted ? closeness_of(dataflow, &next, pc, most) : ELSEWHERE;
        score = score == SAME_FUNCTION && in_frame ? ELSEWHERE : score;
        score += score > SAME_FUNCTION && !in_frame ? SAME_INSTRUCTION : 0;
        kept = score > best ? 0 : kept;
        best = score > best ? score : best;
        if (score == best) {
            listing.instructions.items[kept++] = next;
        }
    }
    /* The compilers may give the one load of a getter different lines. Of several, none will do. */
    listing.instructions.count = best == SAME_FUNCTION && (kept > 1 || kind == ARM_CALL) ? 0 : kept;
    return listing;
}

static bool any_feeds(const struct dataflow *dataflow, const struct taint_listing *loads,
                      const uint32_t *store, size_t depth, bool counts_strex)
{
    struct taint_code code = {dataflow->image, dataflow->symbols, counts_strex};
    for (size_t i = 0; i < loads->instructions.count; i++) {
        if (taint_reaches(&code, &loads->instructions.items[i], store, depth)) {
            return true;
        }
    }
    return false;
}

/* All of a macro has one position. Which of its stores this is, the native engine cannot tell, so
 * the answer must hold for each. */
static bool work_out_feeds(const struct dataflow *dataflow, uint32_t load, const uint32_t *store,
                           size_t depth, bool counts_strex)
{
    uint32_t stack[STACK_DEPTH];
    size_t known = 1;
    for (bool goes_on = true; goes_on && known < depth;) {
        struct taint_listing calls =
            instructions_at(dataflow, store[known], ARM_CALL, SAME_INSTRUCTION);
        goes_on = calls.instructions.count > 0;
        if (goes_on) {
            stack[known++] = calls.instructions.items[calls.instructions.count - 1].address;
        }
        free(calls.instructions.items);
    }
    struct taint_listing loads = instructions_at(dataflow, load, ARM_LOAD, SAME_INSTRUCTION);
    struct taint_listing stores = instructions_at(dataflow, store[0], ARM_STORE, SAME_INSTRUCTION);
    bool feeds = stores.instructions.count > 0;
    for (size_t i = 0; feeds && i < stores.instructions.count; i++) {
        stack[0] = stores.instructions.items[i].address;
        feeds = any_feeds(dataflow, &loads, stack, known, counts_strex);
    }
    free(loads.instructions.items);
    free(stores.instructions.items);
    return feeds;
}

/* The slot for the answer to a question of `count` words. `*is_known` if it is there already. */
static struct answer *answer_to(struct dataflow *dataflow, uint64_t first, const uint32_t *more,
                                size_t count, bool *is_known)
{
    uint64_t question = first;
    for (size_t i = 0; i < count; i++) {
        question = question * 0x9E3779B97F4A7C15U + more[i];
    }
    struct answer *answer = &dataflow->answers[question % REMEMBERED];
    *is_known = answer->question == question;
    answer->question = question;
    return answer;
}

bool dataflow_feeds(struct dataflow *dataflow, uint32_t load, const uint32_t *store, size_t depth,
                    bool counts_strex)
{
    struct symbols *own = dataflow->subject->symbols;
    bool is_known = false;
    depth = depth < STACK_DEPTH ? depth : STACK_DEPTH;
    struct answer *answer =
        answer_to(dataflow, (uint64_t)counts_strex << 40 | load, store, depth, &is_known);
    if (!is_known) {
        answer->is_yes = dataflow_open(dataflow)
                             ? work_out_feeds(dataflow, load, store, depth, counts_strex)
                             : symbols_at(own, load) == symbols_at(own, *store) &&
                                   position_of(own, load).line == position_of(own, *store).line &&
                                   position_of(own, load).column == position_of(own, *store).column;
    }
    return answer->is_yes;
}

static bool work_out_takes(struct dataflow *dataflow, uint32_t load, uint32_t store)
{
    enum { MOST_LINES_APART = 4 };
    struct symbols *own = dataflow->subject->symbols;
    if (load > store || symbols_at(own, load) != symbols_at(own, store) ||
        position_of(own, store).line - position_of(own, load).line > MOST_LINES_APART ||
        !dataflow_open(dataflow)) {
        return false;
    }
    struct taint_code code = {dataflow->image, dataflow->symbols, false};
    struct taint_listing loads = instructions_at(dataflow, load, ARM_LOAD, SAME_INSTRUCTION);
    struct taint_listing stores = instructions_at(dataflow, store, ARM_STORE, SAME_INSTRUCTION);
    bool is_taken = false;
    for (size_t i = 0; i < loads.instructions.count && stores.instructions.count > 0; i++) {
        is_taken |= taint_is_taken(&code, &loads.instructions.items[i],
                                   stores.instructions.items[0].address);
    }
    free(loads.instructions.items);
    free(stores.instructions.items);
    return is_taken;
}

bool dataflow_takes_before(struct dataflow *dataflow, uint32_t load, uint32_t store)
{
    bool is_known = false;
    struct answer *answer = answer_to(dataflow, 3ULL << 32 | load, &store, 1, &is_known);
    if (!is_known) {
        answer->is_yes = work_out_takes(dataflow, load, store);
    }
    return answer->is_yes;
}

static bool is_copier(const struct symbol *function)
{
    return function && text_lists(" memcpy memmove memset strcpy strncpy ", function->name,
                                  strlen(function->name));
}

static bool moves_several_words(const struct dataflow *dataflow, uint32_t pc, bool writes,
                                bool may_be_loop)
{
    struct taint_listing moves =
        instructions_at(dataflow, pc, writes ? ARM_STORE : ARM_LOAD, SAME_COLUMN);
    struct taint_listing calls = instructions_at(dataflow, pc, ARM_CALL, SAME_COLUMN);
    unsigned bytes = 0;
    for (size_t i = 0; i < moves.instructions.count; i++) {
        bytes += (unsigned)moves.instructions.items[i].count * moves.instructions.items[i].width;
    }
    const struct arm_instruction *move = moves.instructions.items;
    bool is_copy = bytes > sizeof(uint32_t) &&
                   (move->count > 1 || !may_be_loop ||
                    (move[1].base == move->base && move[1].offset == move->offset + move->width));
    for (size_t i = 0; i < calls.instructions.count; i++) {
        is_copy |= is_copier(symbols_at(dataflow->symbols, calls.instructions.items[i].target));
    }
    free(moves.instructions.items);
    free(calls.instructions.items);
    return is_copy;
}

static bool work_out_one_value(struct dataflow *dataflow, uint32_t first, uint32_t second,
                               bool writes)
{
    struct symbols *own = dataflow->subject->symbols;
    const struct symbol *function = symbols_at(own, first);
    if (function != symbols_at(own, second) || !dataflow_open(dataflow)) {
        return false;
    }
    return is_copier(function) ||
           (position_of(own, first).line == position_of(own, second).line &&
            position_of(own, first).column == position_of(own, second).column &&
            moves_several_words(dataflow, first, writes, first == second));
}

bool dataflow_moves_one_value(struct dataflow *dataflow, uint32_t first, uint32_t second,
                              bool writes)
{
    bool is_known = false;
    struct answer *answer =
        answer_to(dataflow, (uint64_t)(1 + writes) << 32 | first, &second, 1, &is_known);
    if (!is_known) {
        answer->is_yes = work_out_one_value(dataflow, first, second, writes);
    }
    return answer->is_yes;
}

bool dataflow_holds_at(struct dataflow *dataflow, uint32_t pc, enum arm_kind kind,
                       bool (*holds)(void *context, struct use_site site), void *context)
{
    if (!dataflow_open(dataflow)) {
        return false;
    }
    enum { STRIPPED_BYTES = 96 }; /* that are read where no symbol says how long the function is */
    const struct symbol *function = arm_function(dataflow, pc);
    const struct symbol stripped = {.address = pc,
                                    .size = is_native(dataflow) ? 0 : STRIPPED_BYTES};
    struct taint_code code = {dataflow->image, dataflow->symbols, false};
    struct taint_listing all = taint_list(&code, function ? function : &stripped);
    struct taint_listing chosen = {0};
    if (is_native(dataflow)) {
        chosen = instructions_at(dataflow, pc, kind, SAME_INSTRUCTION);
    }
    bool has_held = false;
    for (size_t i = 0; i < all.instructions.count && !has_held; i++) {
        const struct arm_instruction *next = &all.instructions.items[i];
        bool is_chosen = !is_native(dataflow) && pc - next->address < next->size;
        for (size_t k = 0; k < chosen.instructions.count; k++) {
            is_chosen |= chosen.instructions.items[k].address == next->address;
        }
        has_held = is_chosen && next->kind == kind &&
                   holds(context, (struct use_site){dataflow->image, &all, i});
    }
    free(all.instructions.items);
    free(chosen.instructions.items);
    return has_held;
}

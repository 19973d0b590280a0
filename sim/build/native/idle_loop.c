/* Runs one pass on symbols instead of values, and gives up at anything that it does not know. */
#include "sim/build/native/idle_loop.h"

#include <stdlib.h>
#include <string.h>

enum { REGISTER_COUNT = 16, NO_REGISTER = -1 };

struct value {
    enum { UNKNOWN, ADDRESS, CONTENTS } kind;
    struct idle_word word;
    uint32_t added; /* to the contents */
};

struct loop_pass {
    struct value registers[REGISTER_COUNT];
    struct idle_loop *loop;
};

/* Of 32 or 64 bits, as in %ebx, %rbx or %r12d. */
static int register_at(const char *operand)
{
    static const char names[] = "axcxdxbxspbpsidi";
    if (operand[0] != '%') {
        return NO_REGISTER;
    }
    for (size_t i = 0; names[2 * i]; i++) {
        if (strncmp(operand + 2, names + 2 * i, 2) == 0) {
            return (int)i;
        }
    }
    long number = operand[1] == 'r' ? strtol(operand + 2, NULL, 10) : 0;
    return number >= 8 && number < REGISTER_COUNT ? (int)number : NO_REGISTER;
}

/* An operand such as 4(%rbx) or Count(%rip), as the sum that it stands for. */
static struct value sum_at(const struct loop_pass *pass, const char *operand)
{
    const char *base = operand + strcspn(operand, "(,");
    size_t length = strcspn(base, "),");
    if (base[0] != '(' || base[length] != ')') {
        return (struct value){0};
    }
    if (strncmp(base, "(%rip)", length) == 0) {
        return (struct value){ADDRESS, {"leaq", operand, (int)(base + length + 1 - operand), 0}, 0};
    }
    char *end = NULL;
    long displacement = strtol(operand, &end, 10);
    int number = register_at(base + 1);
    struct value sum = {0};
    if (end == base && number != NO_REGISTER) {
        sum = pass->registers[number];
        sum.word.offset += sum.kind == ADDRESS ? displacement : 0;
        sum.added += sum.kind == CONTENTS ? (uint32_t)displacement : 0;
    }
    return sum;
}

static bool same_word(struct idle_word a, struct idle_word b)
{
    return a.offset == b.offset && a.operand_length == b.operand_length &&
           strncmp(a.operand, b.operand, (size_t)a.operand_length) == 0;
}

static bool count(struct loop_pass *pass, struct idle_word word, uint32_t increment)
{
    struct idle_loop *loop = pass->loop;
    size_t i = 0;
    while (i < loop->count && !same_word(loop->counters[i].word, word)) {
        i++;
    }
    if (i == IDLE_LOOP_MAX_COUNTERS) {
        return false;
    }
    loop->count += i == loop->count;
    loop->counters[i].word = word;
    loop->counters[i].increment += increment;
    return true;
}

/* One word may go by two names, so a store outdates all that has been loaded. */
static bool store(struct loop_pass *pass, struct value place, struct value value)
{
    for (size_t i = 0; i < REGISTER_COUNT; i++) {
        if (pass->registers[i].kind == CONTENTS) {
            pass->registers[i].kind = UNKNOWN;
        }
    }
    return place.kind == ADDRESS && value.kind == CONTENTS && same_word(place.word, value.word) &&
           count(pass, place.word, value.added);
}

static struct value read_operand(struct loop_pass *pass, const char *operand, bool wide)
{
    if (register_at(operand) != NO_REGISTER) {
        struct value value = pass->registers[register_at(operand)];
        return value;
    }
    struct value place = sum_at(pass, operand);
    if (place.kind == ADDRESS && strstr(operand, "@GOTPCREL")) {
        place.word.instruction = "movq";
        return place;
    }
    place.kind = place.kind == ADDRESS && !wide && count(pass, place.word, 0) ? CONTENTS : UNKNOWN;
    return place;
}

static bool run_instruction(struct loop_pass *pass, const struct asm_line *line)
{
    const char *destination = asm_last_operand(line);
    struct value value;
    if (asm_is(line, "movl") || asm_is(line, "movq")) {
        value = read_operand(pass, line->operands, asm_is(line, "movq"));
    } else if (asm_is(line, "leal") || asm_is(line, "leaq")) {
        value = sum_at(pass, line->operands);
        value.kind = value.kind == ADDRESS || asm_is(line, "leal") ? value.kind : UNKNOWN;
    } else if ((asm_is(line, "addl") || asm_is(line, "subl")) && line->operands[0] == '$') {
        uint32_t constant = (uint32_t)strtol(line->operands + 1, NULL, 10);
        value = read_operand(pass, destination, false);
        constant = asm_is(line, "addl") ? constant : 0 - constant;
        value.added += value.kind == CONTENTS ? constant : 0;
        value.word.offset += value.kind == ADDRESS ? (int32_t)constant : 0;
    } else {
        return asm_is(line, "nop") || asm_is(line, "jmp") || asm_calls(line, "__tsan_read4") ||
               asm_calls(line, "__tsan_write4");
    }
    if (register_at(destination) == NO_REGISTER) {
        return !asm_is(line, "movq") && store(pass, sum_at(pass, destination), value);
    }
    pass->registers[register_at(destination)] = value;
    return value.kind != UNKNOWN;
}

bool idle_loop_find(const struct flow *flow, size_t block, struct idle_loop *loop)
{
    const struct flow_block *body = &flow->blocks.items[block];
    bool is_idle = body->end_edge == body->first_edge + 1 &&
                   flow->edges.items[body->first_edge].to == block &&
                   flow->steps.items[body->end_step - 1].kind == STEP_JUMP;
    struct loop_pass pass = {.loop = loop};
    *loop = (struct idle_loop){0};
    for (size_t at = body->first_line; is_idle && at < body->end_line; at++) {
        const struct asm_line *line = &flow->assembly->lines.items[at];
        is_idle = line->kind != ASM_INSTRUCTION || run_instruction(&pass, line);
    }
    return is_idle;
}

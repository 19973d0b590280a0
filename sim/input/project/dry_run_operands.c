#include "sim/input/project/dry_run_operands.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#define MAX_BRACKETS 8

bool operand_mark(struct dry_run_machine *machine, char mark)
{
    machine->at += strspn(machine->at, " \t");
    bool found = *machine->at == mark;
    machine->at += found && mark != '\0';
    return found;
}

bool operand_name(struct dry_run_machine *machine, char name[DRY_RUN_NAME_SIZE])
{
    const char *start = machine->at + strspn(machine->at, " \t");
    size_t length = 0;
    while (isalnum((unsigned char)start[length]) || start[length] == '_') {
        length++;
    }
    if (length == 0 || length >= DRY_RUN_NAME_SIZE || isdigit((unsigned char)*start)) {
        return false;
    }
    memcpy(name, start, length);
    name[length] = '\0';
    machine->at = start + length;
    return true;
}

static bool find_register(const char *name, unsigned *number)
{
    static const char *const names[][3] = {
        {"R0", "A1"},  {"R1", "A2"},       {"R2", "A3"},        {"R3", "A4"},
        {"R4", "V1"},  {"R5", "V2"},       {"R6", "V3"},        {"R7", "V4"},
        {"R8", "V5"},  {"R9", "V6", "SB"}, {"R10", "V7", "SL"}, {"R11", "V8", "FP"},
        {"R12", "IP"}, {"R13", "SP"},      {"R14", "LR"},       {"R15", "PC"},
    };
    for (unsigned i = 0; i < COUNT_OF(names); i++) {
        for (size_t j = 0; j < COUNT_OF(names[i]) && names[i][j]; j++) {
            if (strcasecmp(name, names[i][j]) == 0) {
                *number = i;
                return true;
            }
        }
    }
    return false;
}

/* `tcb RN R3`, or `tcb RN 3` */
static bool find_alias(const struct armasm *assembly, const char *name, unsigned *number)
{
    const struct armasm_statement *alias = armasm_find_label(assembly, name);
    if (!alias || !statement_is(alias, "RN")) {
        return false;
    }
    char *meant =
        string_format(isdigit((unsigned char)*alias->operands) ? "R%s" : "%s", alias->operands);
    bool found = find_register(meant, number);
    free(meant);
    return found;
}

bool operand_register(struct dry_run_machine *machine, unsigned *number)
{
    const char *start = machine->at;
    char name[DRY_RUN_NAME_SIZE];
    bool found = operand_name(machine, name) &&
                 (find_register(name, number) || find_alias(machine->assembly, name, number));
    machine->at = found ? machine->at : start;
    return found;
}

/* A number, or the name that an EQU gives to one. */
static bool read_number(struct dry_run_machine *machine, uint32_t *value)
{
    char name[DRY_RUN_NAME_SIZE];
    char *end = NULL;
    if (operand_name(machine, name)) {
        const struct armasm_statement *equate = armasm_find_label(machine->assembly, name);
        if (!equate || !statement_is(equate, "EQU")) {
            return false;
        }
        *value = (uint32_t)strtoll(equate->operands, &end, 0);
        return *end == '\0';
    }
    *value = (uint32_t)strtoll(machine->at, &end, 0);
    bool found = end != machine->at;
    machine->at = end;
    return found;
}

/* A sum of products. */
static bool read_expression(struct dry_run_machine *machine, unsigned depth, uint32_t *value)
{
    *value = 0;
    uint32_t term = 1;
    for (;;) {
        uint32_t factor = 0;
        bool found =
            depth < MAX_BRACKETS && operand_mark(machine, '(')
                ? read_expression(machine, depth + 1, &factor) && operand_mark(machine, ')')
                : read_number(machine, &factor);
        if (!found) {
            return false;
        }
        term *= factor;
        if (operand_mark(machine, '*')) {
            continue;
        }
        *value += term;
        if (operand_mark(machine, '+')) {
            term = 1;
        } else if (operand_mark(machine, '-')) {
            term = UINT32_MAX;
        } else {
            return true;
        }
    }
}

bool operand_value(struct dry_run_machine *machine, uint32_t *value)
{
    unsigned number = 0;
    if (operand_register(machine, &number)) {
        *value = machine->dry_run->registers[number];
        return true;
    }
    operand_mark(machine, '#');
    return read_expression(machine, 0, value);
}

bool operand_register_list(struct dry_run_machine *machine, unsigned *list)
{
    *list = 0;
    bool ok = operand_mark(machine, '{');
    do {
        unsigned first = 0;
        ok = ok && operand_register(machine, &first);
        unsigned last = first;
        ok = ok && (!operand_mark(machine, '-') || operand_register(machine, &last));
        *list |= (2U << last) - (1U << first);
    } while (ok && operand_mark(machine, ','));
    return ok && operand_mark(machine, '}');
}

bool operand_address(struct dry_run_machine *machine, uint32_t *address)
{
    unsigned base = 0;
    uint32_t before = 0;
    uint32_t after = 0;
    if (!operand_register(machine, &base) ||
        (operand_mark(machine, ',') && !operand_value(machine, &before)) ||
        !operand_mark(machine, ']') ||
        (operand_mark(machine, ',') && !operand_value(machine, &after))) {
        return false;
    }
    *address = machine->dry_run->registers[base] + before;
    machine->dry_run->registers[base] += operand_mark(machine, '!') ? before : after;
    return true;
}

bool operand_symbol(struct dry_run_machine *machine, uint32_t *address)
{
    struct dry_run *dry_run = machine->dry_run;
    char name[DRY_RUN_NAME_SIZE];
    const char *start = machine->at;
    if (operand_value(machine, address)) {
        return true;
    }
    machine->at = start;
    if (!operand_name(machine, name)) {
        return false;
    }
    bool is_variable = !*dry_run->variable || strcmp(name, dry_run->variable) == 0;
    if (!is_variable && *dry_run->callee) {
        return false;
    }
    memcpy(is_variable ? dry_run->variable : dry_run->callee, name, sizeof name);
    *address = is_variable ? DRY_RUN_VARIABLE : DRY_RUN_FUNCTION;
    return true;
}

bool operand_literal(struct dry_run_machine *machine, uint32_t *value)
{
    const struct armasm_statement *literal = armasm_find_label(machine->assembly, machine->at);
    if (!literal || !statement_is(literal, "DCD .WORD .FIELD")) {
        return false;
    }
    machine->at = literal->operands;
    bool ok = operand_symbol(machine, value);
    machine->at = "";
    return ok;
}

bool operand_word(struct dry_run_machine *machine, const char *word)
{
    const char *start = machine->at;
    char name[DRY_RUN_NAME_SIZE];
    bool found = operand_name(machine, name) && strcasecmp(name, word) == 0;
    machine->at = found ? machine->at : start;
    return found;
}

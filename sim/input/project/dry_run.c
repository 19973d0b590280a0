/* Each instruction is a function that returns false if the machine cannot follow it. */
#include "sim/input/project/dry_run.h"

#include <string.h>

#include "sim/input/project/dry_run_operands.h"

#define MAX_STEPS 200
#define SCRAMBLED 0xDEAD0000U

uint32_t dry_run_initial_register(unsigned number)
{
    const uint32_t return_to_thread = 0xFFFFFFF9U;
    return number == DRY_RUN_LR ? return_to_thread : 0x30000000U + (number << 16);
}

uint32_t dry_run_initial_word(uint32_t address)
{
    return ((address ^ address >> 13) * 2654435761U) & ~7U;
}

uint32_t dry_run_load(const struct dry_run *dry_run, uint32_t address)
{
    for (unsigned i = dry_run->store_count; i-- > 0;) {
        if (dry_run->stores[i].address == address) {
            return dry_run->stores[i].value;
        }
    }
    return dry_run_initial_word(address);
}

static bool store(struct dry_run_machine *machine, uint32_t address, uint32_t value)
{
    struct dry_run *dry_run = machine->dry_run;
    if (dry_run->store_count == DRY_RUN_MAX_STORES) {
        return false;
    }
    dry_run->switched_unmasked |= address == DRY_RUN_VARIABLE && dry_run->mask != DRY_RUN_MASKED;
    dry_run->stores[dry_run->store_count++] =
        (struct dry_run_store){address, value, machine->current};
    return true;
}

static void set_register(struct dry_run_machine *machine, unsigned number, uint32_t value)
{
    machine->dry_run->registers[number] = value;
    machine->returned |= number == DRY_RUN_PC;
}

static bool do_load(struct dry_run_machine *machine)
{
    unsigned target = 0;
    uint32_t value = 0;
    bool ok = operand_register(machine, &target) && operand_mark(machine, ',');
    if (operand_mark(machine, '[')) {
        ok = ok && operand_address(machine, &value);
        value = dry_run_load(machine->dry_run, value);
    } else if (operand_mark(machine, '=')) {
        ok = ok && operand_symbol(machine, &value);
    } else {
        ok = ok && operand_literal(machine, &value);
    }
    set_register(machine, target, value);
    return ok;
}

static bool do_move_address(struct dry_run_machine *machine)
{
    unsigned target = 0;
    return operand_register(machine, &target) && operand_mark(machine, ',') &&
           operand_symbol(machine, &machine->dry_run->registers[target]);
}

static bool do_store(struct dry_run_machine *machine)
{
    uint32_t value = 0;
    uint32_t address = 0;
    return operand_value(machine, &value) && operand_mark(machine, ',') &&
           operand_mark(machine, '[') && operand_address(machine, &address) &&
           store(machine, address, value);
}

static bool do_multiple(struct dry_run_machine *machine)
{
    uint32_t *registers = machine->dry_run->registers;
    bool stores = statement_is(machine->current, "PUSH STMDB STMFD");
    unsigned base = DRY_RUN_SP;
    bool writes_back = true;
    if (!statement_is(machine->current, "PUSH POP")) {
        bool ok = operand_register(machine, &base);
        writes_back = operand_mark(machine, '!');
        if (!ok || !operand_mark(machine, ',')) {
            return false;
        }
    }
    unsigned list = 0;
    bool ok = operand_register_list(machine, &list);
    uint32_t bytes = 4 * (uint32_t)__builtin_popcount(list);
    uint32_t address = registers[base] - (stores ? bytes : 0);
    if (writes_back) {
        registers[base] = stores ? address : address + bytes;
    }
    for (; ok && list; list &= list - 1, address += 4) {
        unsigned number = (unsigned)__builtin_ctz(list);
        if (stores) {
            ok = store(machine, address, registers[number]);
        } else {
            set_register(machine, number, dry_run_load(machine->dry_run, address));
        }
    }
    return ok;
}

static bool do_arithmetic(struct dry_run_machine *machine)
{
    unsigned target = 0;
    uint32_t right = 0;
    if (!operand_register(machine, &target) || !operand_mark(machine, ',') ||
        !operand_value(machine, &right)) {
        return false;
    }
    uint32_t left = machine->dry_run->registers[target];
    bool ok = true;
    if (operand_mark(machine, ',')) {
        left = right;
        ok = operand_value(machine, &right);
    }
    char kind = machine->current->operation[0];
    set_register(machine, target,
                 kind == 'M'   ? right
                 : kind == 'A' ? left + right
                 : kind == 'S' ? left - right
                               : left | right);
    return ok;
}

/* The course's two routines change no register, but the call itself changes LR. */
static bool do_call_to_mask(struct dry_run_machine *machine)
{
    bool masks = strcmp(machine->at, "DisableInterrupts") == 0;
    if (!masks && strcmp(machine->at, "EnableInterrupts") != 0) {
        return false;
    }
    machine->dry_run->mask = masks ? DRY_RUN_MASKED : DRY_RUN_UNMASKED;
    machine->dry_run->registers[DRY_RUN_LR] = SCRAMBLED;
    machine->at = "";
    return true;
}

static bool do_call(struct dry_run_machine *machine)
{
    struct dry_run *dry_run = machine->dry_run;
    if (do_call_to_mask(machine)) {
        return true;
    }
    uint32_t address = 0;
    bool named = statement_is(machine->current, "BL")
                     ? !*dry_run->callee && operand_name(machine, dry_run->callee)
                     : operand_value(machine, &address) && address == DRY_RUN_FUNCTION;
    uint32_t running = dry_run_load(dry_run, DRY_RUN_VARIABLE);
    dry_run->called_after_switch = running != dry_run_initial_word(DRY_RUN_VARIABLE);
    if (!named || armasm_find_label(machine->assembly, dry_run->callee) ||
        (dry_run->callee_chooses && dry_run->called_after_switch)) {
        return false;
    }
    static const unsigned scratch[] = {0, 1, 2, 3, 12, DRY_RUN_LR};
    for (size_t i = 0; i < COUNT_OF(scratch); i++) {
        dry_run->registers[scratch[i]] = SCRAMBLED;
    }
    return store(machine, DRY_RUN_VARIABLE, dry_run->callee_chooses ? DRY_RUN_CHOSEN_TCB : running);
}

static bool do_return(struct dry_run_machine *machine)
{
    machine->returned = true;
    return operand_value(machine, &machine->dry_run->registers[DRY_RUN_PC]);
}

static bool do_branch(struct dry_run_machine *machine)
{
    machine->next = armasm_find_label(machine->assembly, machine->at);
    machine->at = "";
    return machine->next != NULL;
}

/* The only loop that it knows is the delay: SUBS R0, #1 and a branch back to it. */
static bool do_loop(struct dry_run_machine *machine)
{
    const struct armasm_statement *head = armasm_find_label(machine->assembly, machine->at);
    while (head && head < machine->current && !*head->operation) {
        head++;
    }
    machine->at = "";
    machine->dry_run->counted_down = true;
    return head && head + 1 == machine->current && statement_is(head, "SUBS") &&
           machine->dry_run->registers[0] == dry_run_initial_register(0) - 1;
}

static bool do_mask(struct dry_run_machine *machine)
{
    machine->dry_run->mask =
        statement_is(machine->current, "CPSID") ? DRY_RUN_MASKED : DRY_RUN_UNMASKED;
    return operand_word(machine, "I");
}

static bool do_read_special(struct dry_run_machine *machine)
{
    unsigned target = 0;
    bool ok = operand_register(machine, &target) && operand_mark(machine, ',');
    if (operand_word(machine, "MSP")) {
        set_register(machine, target, machine->dry_run->registers[DRY_RUN_SP]);
        return ok;
    }
    set_register(machine, target, DRY_RUN_OLD_MASK);
    return ok && operand_word(machine, "PRIMASK") && machine->dry_run->mask == DRY_RUN_MASK_KEPT;
}

static bool do_write_special(struct dry_run_machine *machine)
{
    if (operand_word(machine, "MSP")) {
        return operand_mark(machine, ',') &&
               operand_value(machine, &machine->dry_run->registers[DRY_RUN_SP]);
    }
    uint32_t value = 0;
    bool ok = operand_word(machine, "PRIMASK") && operand_mark(machine, ',') &&
              operand_value(machine, &value);
    machine->dry_run->mask = value == DRY_RUN_OLD_MASK || value == 0 ? DRY_RUN_UNMASKED
                             : value == 1                            ? DRY_RUN_MASKED
                                                                     : DRY_RUN_MASK_FROM_R0;
    return ok &&
           (machine->dry_run->mask != DRY_RUN_MASK_FROM_R0 || value == dry_run_initial_register(0));
}

static bool do_nothing(struct dry_run_machine *machine)
{
    machine->dry_run->slept |= statement_is(machine->current, "WFI");
    machine->at = "";
    return true;
}

static bool step(struct dry_run_machine *machine)
{
    static const struct {
        const char *operations;
        bool (*run)(struct dry_run_machine *machine);
    } instructions[] = {
        {"LDR", do_load},
        {"MOV32", do_move_address},
        {"STR", do_store},
        {"PUSH POP STMDB STMFD LDM LDMIA LDMFD", do_multiple},
        {"MOV MOVS MOVW ADD ADDS ADDW SUB SUBS SUBW ORR", do_arithmetic},
        {"BL BLX", do_call},
        {"BX", do_return},
        {"B", do_branch},
        {"BNE", do_loop},
        {"CPSID CPSIE", do_mask},
        {"MRS", do_read_special},
        {"MSR", do_write_special},
        {"WFI NOP DSB ISB DMB PROC FUNCTION ENDP ENDFUNC ALIGN EXPORT IMPORT EXTERN PRESERVE8 "
         "REQUIRE8 THUMB .ASMFUNC .FNSTART .THUMB_FUNC .TYPE .GLOBAL",
         do_nothing},
    };
    machine->at = machine->current->operands;
    for (size_t i = 0; i < COUNT_OF(instructions); i++) {
        if (statement_is(machine->current, instructions[i].operations)) {
            return instructions[i].run(machine) && operand_mark(machine, '\0');
        }
    }
    return !*machine->current->operation;
}

void dry_run_run(struct dry_run *dry_run, const struct armasm *assembly,
                 const struct armasm_statement *start, bool callee_chooses)
{
    *dry_run = (struct dry_run){.callee_chooses = callee_chooses};
    for (unsigned i = 0; i < COUNT_OF(dry_run->registers); i++) {
        dry_run->registers[i] = dry_run_initial_register(i);
    }
    const struct armasm_statement *end = assembly->statements.items + assembly->statements.count;
    struct dry_run_machine machine = {.dry_run = dry_run, .assembly = assembly, .next = start};
    for (unsigned steps = 0; steps < MAX_STEPS && machine.next < end; steps++) {
        machine.current = machine.next++;
        if (!step(&machine)) {
            break;
        }
        if (machine.returned) {
            return;
        }
    }
    dry_run->stopped_at = machine.current;
}

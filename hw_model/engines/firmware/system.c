/* The instructions that concern the board: masks, SVC, division by zero, and sleep. */
#include "hw_model/engines/firmware/engine.h"

void fw_system_mask_written(struct core *core, enum arm_special mask)
{
    struct firmware_engine *engine = engine_of(core);
    struct board *board = engine_board(engine);
    if (mask == ARM_PRIMASK) {
        board_set_primask(board, core->primask);
    } else if (mask == ARM_FAULTMASK) {
        board_set_faultmask(board, core->faultmask);
        core->faultmask = board->faultmask; /* which some handlers cannot set */
    } else {
        board_set_basepri(board, core->basepri);
        core->basepri = board->basepri;
    }
    engine_release_core(engine);
}

bool fw_system_divides_by_zero(struct core *core)
{
    struct firmware_engine *engine = engine_of(core);
    if (board_cpu_control(engine->board)->ccr & CCR_TRAP_DIVIDE) {
        return fw_faults_report(engine, HW_FAULT, CFSR_DIVBYZERO, 0,
                                "division by zero, with its trap on");
    }
    if (fw_faults_first_warning(engine)) {
        board_problem(engine_board(engine), HW_DIVIDE_BY_ZERO, 0, 0,
                      "division by zero, which gives 0 on a Cortex-M4");
    }
    engine_release_core(engine);
    return true;
}

static void explain_svc(struct board *board, bool is_in_handler)
{
    enum { PRIORITY_SHIFT = 5 };
    int priority = board_exception_priority(board, HW_SVCALL);
    int level = board->basepri >> PRIORITY_SHIFT;
    unsigned active = board_active_exception(board);
    if (board->primask || board->faultmask) {
        board_problem(board, HW_FAULT, 0, HW_FAULT_SVC, "SVC with interrupts masked by %s",
                      board->primask ? "PRIMASK" : "FAULTMASK");
    } else if (level != 0 && (priority >= level || !is_in_handler)) {
        board_problem(board, HW_FAULT, 0, HW_FAULT_SVC,
                      "SVC while BASEPRI is 0x%02X, which holds off priority %d and below; SVCall "
                      "has priority %d",
                      board->basepri, level, priority);
    } else {
        board_problem(board, HW_FAULT, 0, HW_FAULT_SVC,
                      "SVC in the %s handler, of priority %d, which SVCall cannot preempt with "
                      "priority %d",
                      board_exception_name(active), board_exception_priority(board, active),
                      priority);
    }
}

void fw_system_call_supervisor(struct firmware_engine *engine)
{
    struct board *board = engine_spend(engine, 0);
    unsigned due = board->stopped ? HW_SVCALL : board_raise(board, HW_SVCALL, 0, 0);
    if (due == HW_HARD_FAULT || due == 0) {
        explain_svc(board, engine->state.nesting > 0);
    }
    if (due == 0) {
        board_stop(board);
    }
}

/* False if the core goes on at once, or the run is over. */
bool fw_system_fall_asleep(struct firmware_engine *engine)
{
    struct board *board = engine_spend(engine, 0);
    if (board->stopped || board_wakes(board)) {
        return false;
    }
    if (fw_exceptions_in_fault(engine)) {
        board_stop(board); /* the fault handler has had its say */
        return false;
    }
    engine_emit(engine, &(struct hw_event){.kind = HW_SLEEP, .value = 1});
    return true;
}

/* Lets time pass until the core wakes. False if the run pauses or ends first. */
bool fw_system_sleep(struct firmware_engine *engine)
{
    struct board *board = engine->board;
    const uint64_t *pause = &engine->cpu.pause_cycle;
    while (!board->stopped && !board_wakes(board) && board->cycle < *pause) {
        board_advance(board, board->deadline < *pause ? board->deadline : *pause);
    }
    engine->core.start = engine->core.cycle = board->cycle;
    if (board->stopped || !board_wakes(board)) {
        return false;
    }
    engine->state.sleep = AWAKE;
    engine_emit(engine, &(struct hw_event){.kind = HW_SLEEP, .value = 0, .pc = board->pc});
    return true;
}

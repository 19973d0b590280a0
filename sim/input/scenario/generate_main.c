/* The generated main: it starts the drivers, the threads and the timers, and launches. */
#include "sim/input/scenario/generate.h"

#include <inttypes.h>

#include "sim/input/scenario/bounds.h"
#include "sim/input/scenario/quantity.h"

#define SERIAL_PRIORITY 2

static void write_schedule(struct c_writer *writer)
{
    const struct model *model = writer->model;
    write_line(writer, "static const struct os_slot slot_table[] = {");
    for (size_t i = 0; i < model->slots.count; i++) {
        write_line(writer, "{%s, %u},", model->slots.items[i].entry,
                   model->slots.items[i].duration_us);
    }
    write_line(writer, "};");
    write_gap(writer);
}

static void write_periods(struct c_writer *writer)
{
    EACH_ENTITY(writer->model, thread, SCENARIO_THREAD)
    {
        const struct model_routine *routine = &thread->routine;
        for (unsigned copy = 0; routine->periods && copy < routine->copies; copy++) {
            write_line(
                writer,
                "static struct os_period %s = OS_PERIOD_INIT(%" PRIu64 "U, %" PRIu64 "U, %" PRIu64
                "U); /* %s */",
                routine->periods[copy], routine->period_cycles, routine->deadline_cycles,
                routine->offset_cycles,
                json_spell_time(writer->model->json, routine->period_cycles * TICKS_PER_CYCLE));
        }
    }
    write_gap(writer);
}

static void write_start(struct c_writer *writer, const struct model_entity *task)
{
    static const char *const edges[] = {"FALLING", "RISING", "BOTH"};
    const struct model_routine *routine = &task->routine;
    uint64_t cycles = routine->period_cycles;
    if (routine->trigger == TRIGGER_PERIODIC_TASK) {
        write_line(writer, "BSP_PeriodicTask_Init%s(%s, %" PRIu64 ", %u);",
                   periodic_task_letter(routine), task->symbol, CYCLES_PER_SECOND / cycles,
                   routine->priority);
    } else if (routine->trigger == TRIGGER_TIMER) {
        write_line(writer, "BSP_Timer_Start(BSP_TIMER%u, %" PRIu64 "U, %u); /* %s */",
                   routine->unit, cycles, routine->priority,
                   json_spell_time(writer->model->json, cycles * TICKS_PER_CYCLE));
    } else if (routine->trigger == TRIGGER_TICK) {
        write_line(writer, "OS_AddPeriodicEventThread(%s, %" PRIu64 ");", task->symbol,
                   cycles / CYCLES_PER_MS);
    } else {
        write_line(writer, "BSP_Edge_Init('%c', %u, BSP_EDGE_%s, %u);", 'A' + routine->unit / 8,
                   routine->unit % 8, edges[routine->edge], routine->priority);
    }
}

static void write_drivers(struct c_writer *writer)
{
    const struct model *model = writer->model;
    if (model->uses_profile_pins || model->uses[STEP_CALL]) {
        write_line(writer, "Profile_Init();");
    }
    if (model->uses_leds) {
        write_line(writer, "BSP_LED_Init();");
    }
    if (model->uses[STEP_TIMESTAMP]) {
        write_line(writer, "BSP_Time_Init();");
    }
    if (model->uses[STEP_ECHO]) {
        write_line(writer, "BSP_Serial_Init(%d);", SERIAL_PRIORITY);
    } else if (model->uses[STEP_PRINT]) {
        write_line(writer, "UART0_Init();");
    }
}

static void write_threads(struct c_writer *writer)
{
    const struct model *model = writer->model;
    if (model->thread_room > 0) {
        write_line(writer, "/* Each thread with its stack in bytes, and its priority. */");
    }
    EACH_ENTITY(model, thread, SCENARIO_THREAD)
    {
        const struct model_routine *routine = &thread->routine;
        for (unsigned copy = 0; routine->starts && copy < routine->copies; copy++) {
            if (routine->periods) {
                write_line(writer, "OS_AddPeriodicThread(%s, %u, %u, &%s);", routine->entries[copy],
                           routine->stack_bytes, routine->priority, routine->periods[copy]);
            } else {
                write_line(writer, "OS_AddThread(%s, %u, %u);", routine->entries[copy],
                           routine->stack_bytes, routine->priority);
            }
        }
    }
    if (model->slots.count > 0) {
        write_line(writer, "OS_SetSchedule(slot_table, %zu, %s);", model->slots.count,
                   model->background ? model->background : "0");
    }
}

/* The timers start last, so that their first periods begin at the launch. */
void generate_main(struct c_writer *writer)
{
    const struct model *model = writer->model;
    write_periods(writer);
    if (model->slots.count > 0) {
        write_schedule(writer);
    }
    write_line(writer, "int main(void)");
    write_line(writer, "{");
    write_line(writer, "OS_Init();");
    if (model->first_tick > 0) {
        write_line(writer, "OS_SetMsTime(%" PRIu32 "U);", model->first_tick);
    }
    write_drivers(writer);
    write_threads(writer);
    generate_steps(writer, NULL, &model->setup);
    EACH_ENTITY(model, task, SCENARIO_PERIODIC)
    {
        write_start(writer, task);
    }
    if (model->adc.fifo) {
        write_line(writer, "BSP_ADC_Collect(%u, %u, adc_task, %u);", model->adc.channel,
                   model->adc.hertz, model->adc.priority);
    }
    write_line(writer, "OS_Launch(%u); /* %s */", model->slice_cycles,
               json_spell_time(model->json, model->slice_cycles * TICKS_PER_CYCLE));
    write_line(writer, "}");
}

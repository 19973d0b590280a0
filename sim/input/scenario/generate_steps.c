/* A step becomes the line or two of C that the course would use for it. */
#include "sim/input/scenario/generate.h"

#include <inttypes.h>
#include <string.h>

#include "sim/input/scenario/bounds.h"
#include "sim/input/scenario/quantity.h"

static const char await_helper[] =
    "/* Waits until there is a unit to take. The check code is read before the test, so a\n"
    " * notification that comes after the test is not lost. */\n"
    "static void await_one(volatile int32_t *units)\n"
    "{\n"
    "    for (;;) {\n"
    "        uint32_t code = OS_CheckCode();\n"
    "        long mask = StartCritical();\n"
    "        if (*units > 0) {\n"
    "            --*units;\n"
    "            EndCritical(mask);\n"
    "            return;\n"
    "        }\n"
    "        EndCritical(mask);\n"
    "        OS_WaitForNotify(code);\n"
    "    }\n"
    "}\n\n";

static const char spawn_helper[] =
    "static void spawn_thread(void (*task)(void), uint32_t stack_bytes, uint32_t priority)\n"
    "{\n"
    "    if (!OS_AddThread(task, stack_bytes, priority)) {\n"
    "        OS_Panic(\"no room to spawn another thread; raise its max_alive\");\n"
    "    }\n"
    "}\n\n";

void generate_step_helpers(struct c_writer *writer)
{
    write_text(writer, writer->model->uses[STEP_AWAIT] ? await_helper : "");
    write_text(writer, writer->model->uses[STEP_SPAWN] ? spawn_helper : "");
}

/* Nested blocks number their locals, so that none hides another: pass, pass2, pass3. */
static const char *nested_local(const struct c_writer *writer, const char *word, unsigned level)
{
    const struct model *model = writer->model;
    return identifiers_local(
        model, level > 1 ? json_keep(model->json, string_format("%s%u", word, level)) : word);
}

static void open_repeat(struct c_writer *writer, uint64_t passes)
{
    const char *pass = nested_local(writer, "pass", ++writer->open_repeats);
    write_line(writer, "for (uint32_t %s = 0; %s < %" PRIu64 "; %s++) {", pass, pass, passes, pass);
}

static void close_repeat(struct c_writer *writer)
{
    writer->open_repeats--;
    write_line(writer, "}");
}

static void write_work(struct c_writer *writer, uint64_t cycles)
{
    if (cycles > INT32_MAX) {
        open_repeat(writer, cycles / CYCLES_PER_SECOND);
        write_work(writer, CYCLES_PER_SECOND);
        close_repeat(writer);
        cycles %= CYCLES_PER_SECOND;
    }
    if (cycles > 0) {
        write_line(writer, "Port_Burn(%" PRIu64 "); /* %s */", cycles,
                   json_spell_time(writer->model->json, cycles * TICKS_PER_CYCLE));
    }
}

static void write_output(struct c_writer *writer, const struct model_step *step)
{
    static const char *const pin_verbs[] = {"Toggle", "Set", "Clear"};
    static const char *const led_verbs[] = {"Toggle", "On", "Off"};
    size_t verb = step->kind - STEP_TOGGLE;
    if (step->text) {
        write_line(writer, "BSP_LED_%s(%s);", led_verbs[verb], step->text);
    } else {
        write_line(writer, "Profile_%s%" PRIu64 "();", pin_verbs[verb], step->amount);
    }
}

static void write_give(struct c_writer *writer, const struct model_entity *object)
{
    write_line(writer, "%s(&%s);", object->variant->give, object->symbol);
}

static void write_take(struct c_writer *writer, const struct model_entity *object)
{
    write_line(writer, "%s(&%s);", object->variant->take, object->symbol);
}

static void write_rendezvous(struct c_writer *writer, const struct model_entity *mine,
                             const struct model_entity *theirs)
{
    if (mine->variant == theirs->variant && strcmp(mine->variant_name, "counting") == 0) {
        write_line(writer, "OS_Rendezvous(&%s, &%s);", mine->symbol, theirs->symbol);
    } else {
        write_give(writer, mine);
        write_take(writer, theirs);
    }
}

static void write_unlock(struct c_writer *writer, const struct model_entity *mutex)
{
    write_line(writer, "if (%s(&%s) != 0) {", mutex->variant->give, mutex->symbol);
    write_line(writer, "OS_Panic(\"unlock of the mutex %s by a thread that does not hold it\");",
               mutex->name);
    write_line(writer, "}");
}

static void write_put(struct c_writer *writer, const struct model_entity *owner,
                      const struct model_step *step)
{
    const char *function = step->entity->put_function;
    const char *copy =
        owner && owner->routine.copies > 1 ? identifiers_local(writer->model, "copy") : NULL;
    if (step->entity->producers.count == 1) {
        write_line(writer, "%s();", function);
    } else if (copy && step->amount == 0) {
        write_line(writer, "%s(%s);", function, copy);
    } else if (copy) {
        write_line(writer, "%s(%" PRIu64 " + %s);", function, step->amount, copy);
    } else {
        write_line(writer, "%s(%" PRIu64 ");", function, step->amount);
    }
}

/* A thread polls a FIFO that cannot wait until it has an item. A handler tries once. */
static void write_get(struct c_writer *writer, const struct model_entity *owner,
                      const struct model_step *step)
{
    if (!step->entity->variant->take_polls || !owner || owner->kind != SCENARIO_THREAD) {
        write_line(writer, "%s();", step->entity->get_function);
        return;
    }
    write_line(writer, "while (!%s()) {", step->entity->get_function);
    if (strcmp(writer->model->scenario->kernel.scheduler, "cooperative") == 0) {
        write_line(writer, "OS_Suspend();");
    }
    write_line(writer, "}");
}

static void write_critical(struct c_writer *writer, const struct model_entity *owner,
                           const struct model_steps *body)
{
    const char *mask = nested_local(writer, "mask", ++writer->open_criticals);
    write_line(writer, "{");
    write_line(writer, "long %s = StartCritical();", mask);
    generate_steps(writer, owner, body);
    write_line(writer, "EndCritical(%s);", mask);
    write_line(writer, "}");
    writer->open_criticals--;
}

static void write_stop(struct c_writer *writer, const struct model_routine *task)
{
    if (task->trigger == TRIGGER_PERIODIC_TASK) {
        write_line(writer, "BSP_PeriodicTask_Stop%s();", periodic_task_letter(task));
    } else {
        write_line(writer, "BSP_Timer_Stop(BSP_TIMER%u);", task->unit);
    }
}

static void write_spawn(struct c_writer *writer, const struct model_routine *thread)
{
    for (unsigned copy = 0; copy < thread->copies; copy++) {
        write_line(writer, "spawn_thread(%s, %u, %u);", thread->entries[copy], thread->stack_bytes,
                   thread->priority);
    }
}

static void write_assert(struct c_writer *writer, const struct model_step *step)
{
    const char *cast = step->entity->is_signed ? "" : "(int64_t)";
    if (step->min != INT64_MIN) {
        write_line(writer, "assert(%s%s >= %" PRId64 ");", step->min > 0 ? "" : cast,
                   step->entity->symbol, step->min);
    }
    if (step->max != INT64_MAX) {
        write_line(writer, "assert(%s%s <= %" PRId64 ");", step->max >= 0 ? "" : cast,
                   step->entity->symbol, step->max);
    }
}

static void write_step(struct c_writer *writer, const struct model_entity *owner,
                       const struct model_step *step)
{
    static const char *const bare_steps[] = {"OS_Suspend();", "OS_Kill();", "OS_NotifyAll();",
                                             "BSP_Serial_OutChar(BSP_Serial_InChar());"};
    switch (step->kind) {
    case STEP_WORK:
        write_work(writer, step->amount);
        break;
    case STEP_TOGGLE:
    case STEP_SET:
    case STEP_CLEAR:
        write_output(writer, step);
        break;
    case STEP_COUNT:
    case STEP_DECREMENT:
        write_line(writer, "%s%s;", step->entity->symbol, step->kind == STEP_COUNT ? "++" : "--");
        break;
    case STEP_WAIT:
    case STEP_LOCK:
        write_take(writer, step->entity);
        break;
    case STEP_SIGNAL:
        write_give(writer, step->entity);
        break;
    case STEP_UNLOCK:
        write_unlock(writer, step->entity);
        break;
    case STEP_RENDEZVOUS:
        write_rendezvous(writer, step->entity, step->other);
        break;
    case STEP_SLEEP:
        write_line(writer, "OS_Sleep(%" PRIu64 ");", step->amount);
        break;
    case STEP_PUT:
    case STEP_SEND:
        write_put(writer, owner, step);
        break;
    case STEP_GET:
    case STEP_RECEIVE:
        write_get(writer, owner, step);
        break;
    case STEP_AWAIT:
        write_line(writer, "await_one(&%s);", step->entity->symbol);
        break;
    case STEP_PRINT:
        write_line(writer, "UART0_OutString(%s);", c_literal(writer->model->json, step->text));
        break;
    case STEP_REPEAT:
        open_repeat(writer, step->amount);
        generate_steps(writer, owner, &step->body);
        close_repeat(writer);
        break;
    case STEP_CRITICAL:
        write_critical(writer, owner, &step->body);
        break;
    case STEP_CALL:
        write_line(writer, "%s();", step->entity->symbol);
        break;
    case STEP_SPAWN:
        write_spawn(writer, &step->entity->routine);
        break;
    case STEP_STOP:
        write_stop(writer, &step->entity->routine);
        break;
    case STEP_TIMESTAMP:
        write_line(writer, "%s = BSP_Time_Get();", step->entity->symbol);
        break;
    case STEP_ASSERT:
        write_assert(writer, step);
        break;
    default:
        write_line(writer, "%s", bare_steps[step->kind - STEP_SUSPEND]);
    }
}

void generate_steps(struct c_writer *writer, const struct model_entity *owner,
                    const struct model_steps *steps)
{
    const cJSON *outer = writer->source;
    for (size_t i = 0; i < steps->count; i++) {
        writer->source = steps->items[i].source;
        write_step(writer, owner, &steps->items[i]);
    }
    writer->source = outer;
}

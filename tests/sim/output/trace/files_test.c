/* What is saved as VCD and as Chrome trace JSON is what was recorded. */
#include "sim/output/trace/files.h"
#include "sim/output/trace/query.h"
#include "sim/support/file.h"
#include "tests/support/program.h"
#include "tests/support/scratch.h"

enum { TICKS_PER_SECOND = 400000000, MICROSECOND = 400, EVENTS = 5000 };

static const char hostile[] = "$end \"}] \\ <b>&amp; %s%n #1 $var µ";

/* One lane of each kind that a VCD holds, each long enough to reach the disk. */
static struct trace *busy_trace(enum trace_storage storage)
{
    static const uint32_t limits[TRACE_FINDING] = {2,    TRACE_STATE_COUNT, 4, 2,  6, UINT32_MAX,
                                                   1000, 0x7F000000,        1, 256};
    unsigned short seed[3] = {4, 5, 6};
    struct trace *trace = trace_create(storage, TICKS_PER_SECOND);
    trace_set_title(trace, hostile, "a = b");
    trace_clock(trace, 0, 25);
    trace_clock(trace, 1000, 5);
    for (enum trace_kind kind = TRACE_PIN; kind < TRACE_FINDING; kind++) {
        struct trace_lane *lane = trace_add_lane(trace, kind, hostile, "detail");
        for (uint64_t i = 0, time = 0; i < 2 * EVENTS; i++) {
            time += 1 + (uint64_t)nrand48(seed) % 9;
            trace_record(lane, time, (uint32_t)jrand48(seed) % limits[kind]);
        }
    }
    trace_record(trace_add_lane(trace, TRACE_FINDING, "findings", NULL), 77,
                 trace_finding_value(true, trace_intern(trace, hostile)));
    trace_finish(trace, 1000, 20 * EVENTS);
    return trace;
}

static void assert_same_lane(const struct trace_lane *a, const struct trace_lane *b)
{
    assert_int_equal(a->kind, b->kind);
    assert_string_equal(a->name, b->name);
    assert_string_equal(a->detail, b->detail);
    assert_int_equal(a->count, b->count);
    assert_memory_equal(a->times, b->times, a->count * sizeof *a->times);
    assert_memory_equal(a->values, b->values, a->count * sizeof *a->values);
}

static struct trace *through_vcd(const struct trace *trace)
{
    struct error error;
    assert_true(trace_save_vcd(trace, "x.vcd", &error));
    struct trace *read = trace_load_vcd("x.vcd", 0, &error);
    assert_non_null(read);
    return read;
}

TEST(a_vcd_gives_back_every_event_and_name)
{
    struct trace *written = busy_trace(TRACE_IN_MEMORY);
    struct trace *read = through_vcd(written);
    assert_string_equal(read->title, hostile);
    assert_string_equal(read->variant, "a = b");
    assert_string_equal(trace_string(read, 1), hostile);
    assert_int_equal(read->launch, 1000);
    assert_int_equal(read->end, written->end);
    assert_true(trace_cycles_at(read, 1500) == 40 + 100);
    assert_int_equal(read->lanes.count, written->lanes.count);
    for (size_t i = 0; i < read->lanes.count; i++) {
        assert_same_lane(read->lanes.items[i], written->lanes.items[i]);
    }
    trace_destroy(read);
    trace_destroy(written);
}

TEST(a_trace_on_disk_saves_the_same_bytes)
{
    __typeof__(trace_save_vcd) *const savers[] = {trace_save_vcd, trace_save_perfetto};
    struct trace *in_memory = busy_trace(TRACE_IN_MEMORY);
    struct trace *on_disk = busy_trace(TRACE_ON_DISK);
    assert_true(on_disk->spool_bytes > 0);
    for (size_t i = 0; i < COUNT_OF(savers); i++) {
        struct error error;
        assert_true(savers[i](in_memory, "a", &error) && savers[i](on_disk, "b", &error));
        char *a = scratch_read("a");
        char *b = scratch_read("b");
        assert_true(strcmp(a, b) == 0);
        free(a);
        free(b);
    }
    trace_destroy(on_disk);
    trace_destroy(in_memory);
}

TEST(events_that_could_not_be_kept_leave_no_file)
{
    setenv("TMPDIR", "missing", 1);
    struct trace *trace = busy_trace(TRACE_ON_DISK);
    unsetenv("TMPDIR");
    struct error error;
    assert_false(trace_save_vcd(trace, "x.vcd", &error));
    assert_contains(error.message, "set TMPDIR");
    assert_false(file_exists("x.vcd"));
    trace_destroy(trace);
}

static cJSON *as_perfetto(struct trace *trace)
{
    struct error error;
    trace_finish(trace, 0, 10 * MICROSECOND);
    assert_true(trace_save_perfetto(trace, "x.json", &error));
    trace_destroy(trace);
    char *text = scratch_read("x.json");
    cJSON *json = cJSON_ParseWithOpts(text, NULL, true);
    free(text);
    assert_non_null(json);
    return json;
}

/* The last event of that phase and name. */
static const cJSON *event_named(const cJSON *json, const char *phase, const char *name)
{
    const cJSON *found = NULL;
    for (const cJSON *event = json_at(json, "traceEvents")->child; event; event = event->next) {
        if (strcmp(json_string(event, "ph"), phase) == 0 &&
            strcmp(json_string(event, "name"), name) == 0) {
            found = event;
        }
    }
    assert_non_null(found);
    return found;
}

TEST(perfetto_gets_slices_in_microseconds_with_their_reasons)
{
    struct trace *trace = trace_create(TRACE_ON_DISK, TICKS_PER_SECOND);
    struct trace_lane *thread = trace_add_lane(trace, TRACE_THREAD, "worker", NULL);
    trace_record(thread, MICROSECOND, TRACE_RUNNING);
    trace_record(thread, 7 * MICROSECOND / 2,
                 trace_thread_value(TRACE_WAITING, TRACE_BLOCKED, trace_intern(trace, "data")));
    cJSON *json = as_perfetto(trace);
    const cJSON *slice = event_named(json, "X", "running");
    assert_true(json_number(slice, "ts") == 1 && json_number(slice, "dur") == 2.5);
    assert_string_equal(json_string(slice, "args.ended because"), "it blocked on data");
    assert_true(json_number(event_named(json, "X", "waiting"), "dur") == 6.5);
    assert_true(json_number(event_named(json, "M", "thread_name"), "tid") ==
                json_number(slice, "tid"));
    cJSON_Delete(json);
}

TEST(perfetto_gets_counters_lines_and_findings_with_names_as_text)
{
    struct trace *trace = trace_create(TRACE_ON_DISK, TICKS_PER_SECOND);
    trace_set_title(trace, hostile, NULL);
    trace_record(trace_add_lane(trace, TRACE_SIGNED, hostile, NULL), MICROSECOND, (uint32_t)-3);
    trace_record(trace_add_lane(trace, TRACE_FINDING, "findings", NULL), MICROSECOND,
                 trace_finding_value(true, trace_intern(trace, hostile)));
    struct trace_lane *uart = trace_add_lane(trace, TRACE_TEXT, "UART0 TX", NULL);
    for (uint64_t i = 0; i < 5; i++) {
        trace_record(uart, (2 + i) * MICROSECOND, (uint8_t)"\"\xB5s\r\n"[i]);
    }
    cJSON *json = as_perfetto(trace);
    assert_string_equal(json_string(event_named(json, "M", "process_name"), "args.name"), hostile);
    assert_true(json_number(event_named(json, "C", hostile), "args.value") == -3);
    assert_string_equal(json_string(event_named(json, "i", hostile), "args.severity"), "error");
    assert_true(json_number(event_named(json, "i", "\"µs"), "ts") == 2);
    cJSON_Delete(json);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        SCRATCH_TEST(a_vcd_gives_back_every_event_and_name),
        SCRATCH_TEST(a_trace_on_disk_saves_the_same_bytes),
        SCRATCH_TEST(events_that_could_not_be_kept_leave_no_file),
        SCRATCH_TEST(perfetto_gets_slices_in_microseconds_with_their_reasons),
        SCRATCH_TEST(perfetto_gets_counters_lines_and_findings_with_names_as_text),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

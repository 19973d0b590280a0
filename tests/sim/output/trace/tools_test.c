/* VCDs to and from the real sigrok-cli and Icarus Verilog. */
#include "sim/output/trace/files.h"
#include "sim/output/trace/query.h"
#include "tests/support/program.h"
#include "tests/support/scratch.h"

static char *run_tool(const char *const *argv)
{
    struct process process = {.argv = argv, .timeout_ms = 120000};
    process_run(&process);
    assert_status(&process, 0);
    char *out = string_copy(text_string(&process.out));
    process_free(&process);
    return out;
}

/* Its decoder prints the count so far at each edge. */
static long edges_by_sigrok(const char *path, const char *wire)
{
    char *decoder = string_format("counter:data=%s", wire);
    char *out = run_tool(
        WORDS("sigrok-cli", "-I", "vcd", "-i", path, "-P", decoder, "-A", "counter=edge_count"));
    const char *last = strrchr(out, ' ');
    long edges = last ? strtol(last, NULL, 10) : 0;
    free(out);
    free(decoder);
    return edges;
}

static struct trace *load(const char *path)
{
    struct error error;
    struct trace *trace = trace_load_vcd(path, 0, &error);
    assert_string_equal(trace ? "" : error.message, "");
    assert_non_null(trace);
    return trace;
}

static const struct trace_lane *lane_of(const struct trace *trace, enum trace_kind kind,
                                        const char *name)
{
    const struct trace_lane *lane = trace_find_lane(trace, kind, name);
    assert_non_null(lane);
    return lane;
}

TEST(sigrok_counts_the_edges_of_the_report)
{
    static const char *const pins[][2] = {{"profile0", "pins.profile0.edges"},
                                          {"profile1", "pins.profile1.edges"},
                                          {"profile2", "pins.profile2.edges"}};
    cJSON *report = REPORT(0, "run", "figure-3-2", "--duration", "2ms", "--vcd", "x.vcd", "--set",
                           "title=$end $var wire 8 A x $end #5");
    for (size_t i = 0; i < COUNT_OF(pins); i++) {
        double edges = json_number(report, pins[i][1]);
        assert_true(edges > 300); /* one in about 4 us */
        assert_int_equal(edges_by_sigrok("x.vcd", pins[i][0]), edges);
    }
    cJSON_Delete(report);
}

TEST(a_semaphore_has_its_first_value_before_its_first_use)
{
    scratch_write("s.json", "{\"duration\": \"2ms\", \"threads\": "
                            "[{\"name\": \"t\", \"once\": [{\"work\": \"1ms\"}, {\"call\": "
                            "\"Take\"}]}], \"sources\": [\"s.c\"]}");
    scratch_write("s.c",
                  "#include \"os.h\"\nint32_t Late = 2;\nvoid Take(void) { OS_Wait(&Late); }\n");
    cJSON_Delete(REPORT(0, "run", "s.json", "--vcd", "x.vcd"));
    struct trace *trace = load("x.vcd");
    const struct trace_lane *lane = lane_of(trace, TRACE_SIGNED, "Late");
    assert_int_equal(lane->values[0], 2);
    assert_int_equal(lane->values[1], 1);
    trace_destroy(trace);
}

/* A semaphore that goes negative takes 32 wires. */
TEST(sigrok_reads_a_vcd_of_many_wires)
{
    struct trace *trace = trace_create(TRACE_ON_DISK, 1000000);
    struct trace_lane *pin = trace_add_lane(trace, TRACE_PIN, "PF2", NULL);
    for (char name[] = "a"; *name <= 'e'; ++*name) {
        trace_record(trace_add_lane(trace, TRACE_SIGNED, name, NULL), 5, UINT32_MAX);
    }
    struct trace_lane *mark = trace_add_lane(trace, TRACE_MARK, "task0", NULL);
    for (uint32_t time = 1; time <= 30; time++) {
        trace_record(time <= 20 ? pin : mark, time, time % 2);
    }
    trace_finish(trace, 0, 40);
    struct error error;
    assert_true(trace_save_vcd(trace, "x.vcd", &error));
    trace_destroy(trace);
    assert_int_equal(edges_by_sigrok("x.vcd", "PF2"), 20);
    assert_int_equal(edges_by_sigrok("x.vcd", "task0"), 10);
}

TEST(a_capture_of_sigroks_has_the_edges_that_sigrok_counts)
{
    free(run_tool(WORDS("sigrok-cli", "-d", "demo", "-c", "samplerate=1m", "--samples", "1000",
                        "-C", "D0,D1,D2,D3", "-O", "vcd", "-o", "x.vcd")));
    struct trace *trace = load("x.vcd");
    assert_int_equal(trace->lanes.count, 4);
    assert_int_equal(trace->end * 1000, trace->ticks_per_second);
    const struct trace_lane *pin = lane_of(trace, TRACE_PIN, "D2");
    assert_true(pin->count > 100);
    assert_int_equal(pin->count - 1, edges_by_sigrok("x.vcd", "D2"));
    trace_destroy(trace);
}

TEST(a_verilog_simulation_keeps_its_values_and_times)
{
    scratch_write("top.v", "`timescale 1ns/1ps\n"
                           "module counter(input clock, output reg [7:0] count = 0);\n"
                           "  always @(posedge clock) count <= count + 1;\n"
                           "endmodule\n"
                           "module top;\n"
                           "  reg clock = 0, late; integer level = 0; real volts = 0; event done;\n"
                           "  counter inner(.clock(clock));\n"
                           "  always #5 clock = !clock;\n"
                           "  initial begin\n"
                           "    $dumpfile(\"x.vcd\"); $dumpvars;\n"
                           "    #42 late = 1; level = -7; volts = 1.5; -> done;\n"
                           "    #60 $finish;\n"
                           "  end\n"
                           "endmodule\n");
    free(run_tool(WORDS("iverilog", "-o", "top", "top.v")));
    free(run_tool(WORDS("vvp", "top")));
    struct trace *trace = load("x.vcd");
    assert_int_equal(trace->ticks_per_second, 1000000000000);
    assert_int_equal(trace->end, 102000);
    assert_int_equal(lane_of(trace, TRACE_PIN, "clock")->count - 1, 20);
    const struct trace_lane *count = lane_of(trace, TRACE_UNSIGNED, "count [7:0]");
    assert_string_equal(count->detail, "inner");
    assert_int_equal(count->values[count->count - 1], 10);
    assert_int_equal(lane_of(trace, TRACE_PIN, "late")->values[0], TRACE_UNKNOWN);
    const struct trace_lane *level = lane_of(trace, TRACE_SIGNED, NULL);
    const struct trace_lane *volts = lane_of(trace, TRACE_REAL, "volts");
    assert_true(trace_number(level, level->values[1]) == -7);
    assert_true(trace_number(volts, volts->values[1]) == 1.5);
    const struct trace_lane *done = lane_of(trace, TRACE_MARK, "done");
    assert_int_equal(done->count, 1);
    assert_int_equal(done->times[0], 42000);
    trace_destroy(trace);
}

TEST(a_capture_with_analog_channels_and_frames_opens)
{
    free(run_tool(WORDS("sigrok-cli", "-d", "demo", "-c", "samplerate=1m", "--samples", "1000",
                        "-C", "D0,D1,A0", "-o", "x.sr")));
    free(run_tool(WORDS("sigrok-cli", "-i", "x.sr", "-O", "vcd", "-o", "x.vcd")));
    char *text = scratch_read("x.vcd");
    assert_contains(text, "\nA0: ");
    char *framed = string_format("FRAME-BEGIN\n%sFRAME-END\n", text);
    scratch_write("x.vcd", framed);
    struct trace *trace = load("x.vcd");
    assert_true(lane_of(trace, TRACE_PIN, "D1")->count > 100);
    trace_destroy(trace);
    free(framed);
    free(text);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        SCRATCH_TEST(sigrok_counts_the_edges_of_the_report),
        SCRATCH_TEST(a_semaphore_has_its_first_value_before_its_first_use),
        SCRATCH_TEST(sigrok_reads_a_vcd_of_many_wires),
        SCRATCH_TEST(a_capture_of_sigroks_has_the_edges_that_sigrok_counts),
        SCRATCH_TEST(a_verilog_simulation_keeps_its_values_and_times),
        SCRATCH_TEST(a_capture_with_analog_channels_and_frames_opens),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

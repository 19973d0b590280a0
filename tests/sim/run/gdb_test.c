/* What docs/debugging.md says of `debug` and `gdbserver`, with a real gdb. */
#include <arpa/inet.h>
#include <stdio.h>
#include <sys/socket.h>
#include <unistd.h>

#include "sim/support/memory.h"
#include "sim/support/string_list.h"
#include "tests/support/program.h"
#include "tests/support/scratch.h"

static const char student[] = FOLDER "student";
static const char registers[] = FOLDER "registers.c";

/* Gives all that gdb and ticklab print, in order. The caller frees it. */
static char *shell(const char *script, const char *const *arguments)
{
    struct string_list argv = {0};
    char *line = string_format("exec 2>&1; %s", script);
    STRING_LIST_ADD(&argv, "sh", "-c", line, program_path());
    string_list_add_all(&argv, arguments);
    struct process process = {.argv = (const char *const *)argv.items,
                              .environment = WORDS(program_cache_setting(), "DEBUGINFOD_URLS"),
                              .timeout_ms = 300000};
    process_run(&process);
    if (process.status != 0) {
        fail_msg("exit status %d:\n%s", process.status, text_string(&process.out));
    }
    char *printed = string_copy(text_string(&process.out));
    process_free(&process);
    string_list_free(&argv);
    free(line);
    return printed;
}

#define DEBUG(commands, ...) debug(commands, WORDS(__VA_ARGS__))

static char *debug(const char *commands, const char *const *arguments)
{
    scratch_write("commands", commands);
    return shell("\"$0\" debug \"$@\" -- -nx -batch -x commands", arguments);
}

/* Frees the text. */
static void assert_in_order(char *text, const char *const *parts)
{
    for (const char *at = text; *parts; parts++) {
        const char *found = strstr(at, *parts);
        if (!found) {
            fail_msg("\"%s\" does not follow in:\n%s\nAll of it:\n%s", *parts, at, text);
        }
        at = found ? found + strlen(*parts) : at;
    }
    free(text);
}

TEST(a_students_switch_is_stepped_at_its_own_lines)
{
    assert_in_order(DEBUG("break SysTick_Handler\ncontinue\nnext\n"
                          "set $before = (int)$sp\nnext\nprint $before - (int)$sp\n"
                          "print $primask\nbacktrace\nmonitor interrupts\n"
                          "reverse-next\nprint $before - (int)$sp\n",
                          student, "--duration", "20ms"),
                    WORDS("main () at", "osasm.s:10\n10\t        CPSID   I\n",
                          "11\t        PUSH    {R4-R11}\n12\t        LDR     R0, =RunPt\n",
                          "$1 = 32\n$2 = 1\n", "<signal handler called>", "OS_Suspend", "in Logger",
                          "SysTick       enabled, active", "11\t        PUSH", "$3 = 0\n"));
}

TEST(each_thread_has_a_name_a_state_and_a_backtrace)
{
    assert_in_order(DEBUG("tbreak Record if index == 4\ncontinue\ninfo threads\n"
                          "thread 3\nbacktrace\nup\nprint *semaphore\n"
                          "thread 4\nset $before = Count\nstepi\nprint Count - $before <= 1\n"
                          "info threads\n",
                          student, "--duration", "20ms"),
                    WORDS("\"Logger\" (running)", "\"Waiter\" (waiting for Never)",
                          "\"Counter\" (ready)", "OS_Suspend",
                          "in OS_Wait (semaphore=", "in Waiter", "$1 = -1\n", "$2 = 1\n",
                          "\"Logger\" (ready)", "\"Counter\" (running)"));
}

TEST(a_watchpoint_leads_back_from_a_fault_to_the_store_that_overwrote_a_tcb)
{
    assert_in_order(DEBUG("continue\nprint RunPt\nwatch -l Memory.tcbs[0].next\n"
                          "reverse-continue\nprint index\nx/i $pc\n"
                          "reverse-continue\nbacktrace 1\nreverse-continue\nreverse-continue\n",
                          student, "--duration", "20ms"),
                    WORDS("ticklab: fault at", "SIGSEGV", "Scheduler ()", "0x70000009",
                          "Old value = (struct tcb *) 0x70000009", "/* the store */", "$2 = 9\n",
                          "\tstr", "New value = (struct tcb *) 0x0", "in main ()",
                          "in Reset_Handler ()", "No more reverse-execution history"));
}

/* The last instruction of the switch returns into another thread, also from a breakpoint. */
TEST(steps_cross_a_switch_in_both_directions)
{
    assert_in_order(
        DEBUG("break osasm.s:22\ncontinue\ncontinue\ncontinue\ndelete\n"
              "set $here = $pc\nstepi\ninfo threads\nreverse-stepi\nprint $pc == $here\n",
              student, "--duration", "20ms"),
        WORDS("\"Logger\" hit Breakpoint", "\"Waiter\" hit Breakpoint",
              "\"Counter\" hit Breakpoint", "\"Logger\" (running)", "$1 = 1\n"));
}

TEST(registers_of_the_fpu_and_of_peripherals_are_read_without_effect)
{
    static const char commands[] = "print $s2\nprint $d1 != 0\nprint/x $fpscr\nprint $msp == $sp\n"
                                   "x/xw 0xE000E010\nx/xw 0xE000E010\n" /* COUNTFLAG */
                                   "x/cb 0x4000C000\nx/cb 0x4000C000\n" /* UART0's data */
                                   "set var Extra = 2\ncontinue\nprint Extra\n";
    assert_in_order(DEBUG(commands, registers, "--at", "Look", "--duration", "9ms", "--set",
                          "inputs=[{\"uart\": \"hi\"}]"),
                    WORDS("$1 = 1.5\n$2 = 1\n$3 = 0x0\n$4 = 1\n", "0x00010005\n", "0x00010005\n",
                          "'h'\n", "'h'\n", "hi 1 2", "the run ends at 9 ms", "$5 = 2\n"));
}

/* The run passes more checkpoints than are kept, and sleeps for most of the time. */
TEST(going_to_a_time_and_back_changes_no_result)
{
    static const char commands[] =
        "goto 1.9s\nreverse-stepi 40\nstepi 9\ngoto 703ms\nmonitor time\n"
        "goto 100cycles\nbreak answer_press\ncontinue\ndelete\ncontinue\n"
        "reverse-stepi\nmonitor goto soon\n";
    assert_in_order(DEBUG(commands, "blink", "--duration", "2.2s"),
                    WORDS("Now at 1900", "\n703 ms (cycle", "at 80 MHz", "(cycle 10",
                          "Breakpoint 1, answer_press", "the run ends at 2200 ms", "goto: "));
    cJSON *report = REPORT(0, "run", "figure-3-2", "--engine", "firmware", "--duration", "3ms",
                           "--set", "expect={}");
    char *count = string_format("$1 = %.0f\n", json_number(report, "variables.count1"));
    assert_in_order(DEBUG("watch count1\ncontinue 50\ncontinue\nreverse-continue\ndelete\n"
                          "stepi 300\nreverse-stepi 100\ngoto 2ms\ngoto 1ms\ncontinue\n"
                          "print count1\n",
                          "figure-3-2", "--duration", "3ms"),
                    WORDS(count));
    free(count);
    cJSON_Delete(report);
}

TEST(it_starts_at_a_finding_or_at_the_move_of_a_replay)
{
    assert_in_order(DEBUG("backtrace 1\n", student, "--duration", "20ms", "--at", "finding"),
                    WORDS("stopped at the finding wild_access", "in Scheduler ()"));
    cJSON *result = REPORT(1, "explore", "bugs/lost-update", "--engine", "firmware");
    assert_in_order(DEBUG("x/i $pc\nstepi\nmonitor interrupts\ncontinue\nprint total < 6\n"
                          "reverse-continue\ncontinue\nprint total < 6\n",
                          "bugs/lost-update", "--replay", json_string(result, "replay")),
                    WORDS("SysTick is about to interrupt", "<adder",
                          "SysTick       enabled, active", "$1 = 1\n", "$2 = 1\n"));
    cJSON_Delete(result);
    REFUSED("the run has none", "debug", "figure-3-2", "--at", "finding", "--duration", "1ms");
    REFUSED("--at takes reset", "debug", "figure-3-2", "--at", "Nowhere");
    REFUSED("ends or faults before", "debug", "figure-3-2", "--at", "2ms", "--duration", "1ms");
}

TEST(a_token_from_the_native_engine_leads_to_the_same_failure)
{
    cJSON *result = REPORT(1, "explore", "bugs/lock-order");
    assert_in_order(DEBUG("info threads\n", "bugs/lock-order", "--replay",
                          json_string(result, "replay"), "--at", "finding"),
                    WORDS("stopped at the finding deadlock", "(waiting for d"));
    cJSON_Delete(result);
    REFUSED("explore again", "debug", "bugs/lock-order-fixed", "--replay", "r1.15-3.c000000");
}

/* The fault's own frame does not fit either, which is a second fault in the same cycle. */
TEST(a_fault_stops_the_run_once_each_time_that_it_is_reached)
{
    scratch_write("main.c",
                  "int Deep(int n) { volatile int a[9]; a[0] = n; return Deep(n + 1) + a[0]; }\n"
                  "int main(void) { return Deep(0); }\n");
    assert_in_order(DEBUG("continue\nreverse-stepi\ncontinue\ncontinue\n", "main.c"),
                    WORDS("SIGSEGV", "SIGSEGV", "the run ends"));
}

#define GDB "gdb-multiarch -nx -batch -iex 'set sysroot' "

TEST(the_server_works_on_a_pipe_and_on_a_port)
{
    static const char on_pipe[] = GDB "-ex \"target remote | '$0' gdbserver figure-3-2\" "
                                      "-ex 'break main' -ex continue";
    assert_in_order(shell(on_pipe, NULL), WORDS("Reset_Handler ()", "Breakpoint 1, main ()"));
    static const char on_port[] =
        "mkfifo said; \"$0\" gdbserver figure-3-2 --port 0 --at 1ms 2>said & exec 3<said; "
        "until read -r line <&3 && [ -z \"${line##*listening*}\" ]; do :; done; echo "
        "\"$line\"; " GDB "-ex \"target extended-remote ${line##* }\" -ex 'monitor time'; wait $!";
    assert_in_order(shell(on_port, NULL), WORDS("on 127.0.0.1:", "at 80 MHz"));
}

TEST(ctrl_c_stops_the_program_and_bad_packets_are_named)
{
    scratch_write("packets", "$g#00hello$m0,ffffffffff#c5$Z2,0,4#48$qWhat#05$c#63\003");
    assert_in_order(
        shell("\"$0\" gdbserver figure-3-2 --duration 1000s <packets; echo \" status $?\"", NULL),
        WORDS("a wrong checksum", "-", "bytes outside any packet", "+$E01#a6+$E01#a6+$#00+$T02",
              "gdb has gone away", " status 2"));
}

TEST(a_port_in_use_and_a_missing_gdb_are_explained)
{
    struct sockaddr_in address = {.sin_family = AF_INET, .sin_addr = {htonl(INADDR_LOOPBACK)}};
    socklen_t size = sizeof address;
    int taken = socket(AF_INET, SOCK_STREAM, 0);
    assert_true(taken >= 0 && bind(taken, (struct sockaddr *)&address, size) == 0 &&
                listen(taken, 1) == 0 &&
                getsockname(taken, (struct sockaddr *)&address, &size) == 0);
    char *port = string_format("%u", ntohs(address.sin_port));
    REFUSED("it is in use", "gdbserver", "figure-3-2", "--port", port);
    close(taken);
    free(port);
    struct process process = program_run((struct process){
        .argv = WORDS("debug", "figure-3-2"), .environment = WORDS("PATH=.", "TICKLAB_GDB")});
    assert_status(&process, 2);
    assert_contains(process.err.bytes, "install gdb-multiarch");
    process_free(&process);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        SCRATCH_TEST(a_students_switch_is_stepped_at_its_own_lines),
        SCRATCH_TEST(each_thread_has_a_name_a_state_and_a_backtrace),
        SCRATCH_TEST(a_watchpoint_leads_back_from_a_fault_to_the_store_that_overwrote_a_tcb),
        SCRATCH_TEST(steps_cross_a_switch_in_both_directions),
        SCRATCH_TEST(registers_of_the_fpu_and_of_peripherals_are_read_without_effect),
        SCRATCH_TEST(going_to_a_time_and_back_changes_no_result),
        SCRATCH_TEST(it_starts_at_a_finding_or_at_the_move_of_a_replay),
        SCRATCH_TEST(a_token_from_the_native_engine_leads_to_the_same_failure),
        SCRATCH_TEST(a_fault_stops_the_run_once_each_time_that_it_is_reached),
        SCRATCH_TEST(the_server_works_on_a_pipe_and_on_a_port),
        SCRATCH_TEST(ctrl_c_stops_the_program_and_bad_packets_are_named),
        SCRATCH_TEST(a_port_in_use_and_a_missing_gdb_are_explained),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

/* --uart, --realtime, --record and --play, on pipes and on real pseudo-terminals. */
#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <stdio.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <termios.h>
#include <unistd.h>

#include "sim/support/clock.h"
#include "sim/support/memory.h"
#include "sim/support/string_list.h"
#include "tests/support/program.h"
#include "tests/support/scratch.h"

enum { PATIENCE_MS = 120000 };

static const char shell[] = FOLDER "shell.c";

static pid_t start(int input, int output, int messages, const char *const *arguments)
{
    assert_true(input >= 0 && output >= 0 && messages >= 0);
    pid_t child = fork();
    assert_true(child >= 0);
    if (child == 0) {
        struct string_list argv = {0};
        string_list_add(&argv, program_path());
        string_list_add_all(&argv, arguments);
        prctl(PR_SET_PDEATHSIG, SIGKILL);
        putenv((char *)program_cache_setting());
        dup2(input, STDIN_FILENO);
        dup2(output, STDOUT_FILENO);
        dup2(messages, STDERR_FILENO);
        execv(argv.items[0], argv.items);
        _exit(127);
    }
    return child;
}

static int status_of(pid_t child)
{
    int status = 0;
    assert_int_equal(waitpid(child, &status, 0), child);
    return WIFEXITED(status) ? WEXITSTATUS(status) : -1;
}

static int create(const char *path)
{
    return open(path, O_RDWR | O_CREAT | O_CLOEXEC, 0600);
}

/* Reads up to these words, and gives what came. It lasts until the next call. */
static const char *await(int descriptor, const char *words)
{
    static char heard[4096];
    memset(heard, 0, sizeof heard);
    for (size_t length = 0; !strstr(heard, words); length++) {
        if (length + 1 == sizeof heard ||
            poll(&(struct pollfd){descriptor, POLLIN, 0}, 1, PATIENCE_MS) != 1 ||
            read(descriptor, &heard[length], 1) != 1) {
            fail_msg("\"%s\" came, without \"%s\"", heard, words);
        }
    }
    return heard;
}

static void type(int descriptor, const char *text)
{
    assert_int_equal(write(descriptor, text, strlen(text)), strlen(text));
}

static void assert_file_contains(const char *path, const char *words)
{
    char *text = scratch_read(path);
    assert_contains(text, words);
    free(text);
}

/* Gives the side that a user's program has. */
static int open_terminal(int *master)
{
    *master = posix_openpt(O_RDWR | O_NOCTTY | O_CLOEXEC);
    assert_true(*master >= 0 && grantpt(*master) == 0 && unlockpt(*master) == 0);
    return open(ptsname(*master), O_RDWR | O_NOCTTY | O_CLOEXEC);
}

static void assert_replays(const char *report_path, const char *engine)
{
    char *live = scratch_read(report_path);
    struct process again =
        TICKLAB("run", shell, "--play", "typed.json", "--json", "--engine", engine);
    assert_status(&again, 0);
    assert_contains(live, again.out.bytes);
    process_free(&again);
    free(live);
}

TEST(what_is_typed_on_a_terminal_repeats_to_the_cycle)
{
    for (const char *const *engine = WORDS("native", "firmware"); *engine; engine++) {
        int master = -1;
        int terminal = open_terminal(&master);
        int messages = create(*engine);
        struct termios before = {0};
        struct termios after = {0};
        assert_int_equal(tcgetattr(terminal, &before), 0);
        pid_t child = start(terminal, terminal, messages,
                            WORDS("run", shell, "--uart", "stdio", "--record", "typed.json",
                                  "--json", "--engine", *engine));
        await(master, "> ");
        type(master, "get\r");
        assert_string_equal(await(master, "> "), "T=21\r\n> "); /* with no echo of the host's */
        type(master, "\032\377\r");                             /* nor does Ctrl-Z stop it */
        await(master, "what?");
        kill(child, SIGINT);
        assert_int_equal(status_of(child), 0);
        assert_int_equal(tcgetattr(terminal, &after), 0);
        assert_memory_equal(&before, &after, sizeof before);
        assert_replays(*engine, *engine);
        close(messages);
        close(terminal);
        close(master);
    }
}

TEST(a_terminal_that_goes_away_ends_the_run_with_a_report)
{
    int master = -1;
    int terminal = open_terminal(&master);
    int messages = create("messages");
    pid_t child = start(terminal, terminal, messages, WORDS("run", shell, "--uart", "stdio"));
    await(master, "> ");
    close(master);
    assert_int_equal(status_of(child), 0);
    assert_file_contains("messages", "the terminal has gone away");
    assert_file_contains("messages", "Passed");
    close(messages);
    close(terminal);
}

TEST(a_file_is_read_to_its_end_and_the_program_has_time_to_answer)
{
    scratch_write("typed", "get\rget\r");
    int files[] = {create("typed"), create("said"), create("messages")};
    pid_t child = start(files[0], files[1], files[2],
                        WORDS("run", shell, "--uart", "stdio", "--set", "duration=5ms", "--json",
                              "--record", "typed.json"));
    assert_int_equal(status_of(child), 0);
    char *said = scratch_read("said");
    assert_string_equal(said, "> T=21\n> T=22\n> ");
    free(said);
    assert_replays("messages", "native");
    for (size_t i = 0; i < COUNT_OF(files); i++) {
        close(files[i]);
    }
}

TEST(a_terminal_program_connects_to_the_pty)
{
    int pipe_ends[2];
    assert_int_equal(pipe2(pipe_ends, O_CLOEXEC), 0);
    int report = create("report");
    pid_t child = start(report, report, pipe_ends[1], WORDS("run", shell, "--uart", "pty"));
    await(pipe_ends[0], "UART0 is on ");
    const char *name = await(pipe_ends[0], " ");
    char *path = string_copy_n(name, strlen(name) - 1);
    int terminal = open(path, O_RDWR | O_NOCTTY);
    assert_string_equal(await(terminal, "> "), "> ");
    type(terminal, "get\r");
    assert_string_equal(await(terminal, "> "), "T=21\n> ");
    close(terminal);
    await(pipe_ends[0], "the terminal has gone away");
    assert_int_equal(status_of(child), 0);
    assert_file_contains("report", "T=21");
    free(path);
    close(report);
    close(pipe_ends[0]);
    close(pipe_ends[1]);
}

TEST(real_time_changes_only_how_long_a_run_takes)
{
    cJSON *quick = REPORT(0, "run", "blink", "--duration", "300ms", "--set", "expect={}");
    uint64_t start_ms = clock_now_ms();
    cJSON *paced =
        REPORT(0, "run", "blink", "--duration", "300ms", "--set", "expect={}", "--realtime");
    assert_true(clock_now_ms() - start_ms >= 300);
    assert_true(cJSON_Compare(quick, paced, true));
    cJSON_Delete(quick);
    cJSON_Delete(paced);
}

TEST(a_recording_adds_to_the_scenarios_own_inputs_and_can_hold_expectations)
{
    scratch_write("more.json",
                  "{\"duration\": \"30ms\", \"inputs\": [{\"at\": \"26ms\", \"uart\": "
                  "\"more\"}], \"expect\": {\"uart\": {\"contains\": \"789\\nmore\"}}}");
    cJSON *report = REPORT(0, "run", "uart-echo", "--play", "more.json");
    assert_int_equal(json_count(report, "expectations"), 1);
    cJSON_Delete(report);
}

TEST(what_cannot_work_is_refused)
{
    scratch_write("bad.json", "{\"inputs\": [\n{\"release\": \"SW9\"}]}");
    scratch_write("scenario.json", "{\"threads\": []}");
    REFUSED("bad.json:2:", "run", "blink", "--play", "bad.json");
    REFUSED("scenario.json:1:", "run", "blink", "--play", "scenario.json");
    REFUSED("absent.json", "run", "blink", "--play", "absent.json");
    REFUSED("--uart stdio", "run", "blink", "--record", "x.json");
    REFUSED("no/x.json", "run", "blink", "--uart", "pty", "--record", "no/x.json");
    REFUSED("standard output is the program's", "run", "blink", "--uart", "stdio", "--vcd", "-");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        SCRATCH_TEST(what_is_typed_on_a_terminal_repeats_to_the_cycle),
        SCRATCH_TEST(a_terminal_that_goes_away_ends_the_run_with_a_report),
        SCRATCH_TEST(a_file_is_read_to_its_end_and_the_program_has_time_to_answer),
        SCRATCH_TEST(a_terminal_program_connects_to_the_pty),
        SCRATCH_TEST(real_time_changes_only_how_long_a_run_takes),
        SCRATCH_TEST(a_recording_adds_to_the_scenarios_own_inputs_and_can_hold_expectations),
        SCRATCH_TEST(what_cannot_work_is_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

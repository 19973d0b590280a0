/* The dev script on a machine that lacks packages. Stand-ins play apt and CMake. */
#include "sim/support/memory.h"
#include "sim/support/path.h"
#include "sim/support/resource.h"
#include "tests/support/program.h"
#include "tests/support/scratch.h"

#define SCRIPT "#!/bin/sh\n"

/* All is installed but cmake, and libunicorn-dev, which this release does not have. */
static void write_machine(void)
{
    char *path = resource_path("dev");
    char *script = scratch_read(path);
    scratch_write_executable("a checkout/dev", script);
    free(script);
    free(path);
    scratch_write_executable("a checkout/build/ticklab", SCRIPT "echo \"ran $2\"; exit 1\n");
    scratch_write_executable("bin/dpkg-query",
                             SCRIPT "shift 2; for name; do case $name in\n"
                                    "libunicorn-dev) ;;\n"
                                    "cmake) ! grep -qs install apt.log || echo installed cmake ;;\n"
                                    "*) echo installed $name ;;\nesac; done\n");
    scratch_write_executable("bin/apt-cache", SCRIPT "echo 'Package: cmake'\n");
    scratch_write_executable("bin/apt-get", SCRIPT "echo \"$*\" >>apt.log\n");
    scratch_write_executable("bin/sudo", SCRIPT "exec \"$@\"\n");
    scratch_write_executable("bin/cmake", SCRIPT "echo chatter\n");
}

static struct process run_dev(void)
{
    char *bin = path_absolute("bin");
    char *setting = string_format("PATH=%s:/usr/bin:/bin", bin);
    struct process process = {.argv = WORDS("a checkout/dev", "run", "a file"),
                              .environment = WORDS(setting)};
    process_run(&process);
    free(setting);
    free(bin);
    return process;
}

TEST(it_installs_what_is_missing_once_and_then_hands_over)
{
    write_machine();
    struct process process = run_dev();
    assert_status(&process, 1);
    assert_string_equal(process.out.bytes, "ran a file\n");
    assert_contains(process.err.bytes, "installing cmake libunicorn-dev\n");
    assert_contains(process.err.bytes, "has no package libunicorn-dev\n");
    process_free(&process);

    process = run_dev();
    assert_string_equal(text_string(&process.err), "");
    process_free(&process);
    char *log = scratch_read("apt.log");
    assert_string_equal(log, "update -qq\ninstall -qq --no-install-recommends cmake\n");
    free(log);
}

TEST(it_goes_on_if_it_may_not_install)
{
    write_machine();
    scratch_write_executable("bin/apt-get", SCRIPT "exit 100\n");
    struct process process = run_dev();
    assert_contains(process.err.bytes, "could not install");
    assert_string_equal(process.out.bytes, "ran a file\n");
    process_free(&process);
}

TEST(a_failed_build_is_shown_and_runs_no_old_program)
{
    write_machine();
    scratch_write_executable("bin/cmake", SCRIPT "echo 'main.c:1: error'; exit 1\n");
    struct process process = run_dev();
    assert_status(&process, 2);
    assert_contains(process.err.bytes, "main.c:1: error");
    assert_string_equal(text_string(&process.out), "");
    process_free(&process);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        SCRATCH_TEST(it_installs_what_is_missing_once_and_then_hands_over),
        SCRATCH_TEST(it_goes_on_if_it_may_not_install),
        SCRATCH_TEST(a_failed_build_is_shown_and_runs_no_old_program),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

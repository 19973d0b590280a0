/* The build cache, from outside. Most tests have a cache of their own, and compilers that count
 * their calls. */
#include <fcntl.h>
#include <stdio.h>
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>

#include "sim/support/file.h"
#include "sim/support/memory.h"
#include "sim/support/path.h"
#include "tests/support/program.h"
#include "tests/support/scratch.h"

#define CACHE     "cache/ticklab"
#define CHEAP_RUN "run", "p.json", "--json", "--engine", "firmware" /* with no host build */

static void write_counter(const char *path, const char *compiler)
{
    char *script = string_format("#!/bin/sh\nprintf . >>\"$0.calls\"\nexec %s \"$@\"\n", compiler);
    scratch_write_executable(path, script);
    free(script);
}

static size_t take_calls(const char *path)
{
    struct stat status = {0};
    (void)stat(path, &status);
    (void)remove(path);
    return (size_t)status.st_size;
}

static size_t take_compiler_calls(void)
{
    return take_calls("arm.calls") + take_calls("host.calls");
}

static void write_project(void)
{
    scratch_write("p.json", "{\"sources\": [\"src/main.c\"], \"include\": [\"first\", \"a $#b\"],"
                            " \"watch\": [\"Value\"], \"duration\": \"1ms\"}");
    scratch_write("src/main.c", "#include \"sub/value.h\"\n"
                                "#if __has_include(\"extra.h\")\n#include \"extra.h\"\n#endif\n"
                                "int Value;\nint main(void) { Value = VALUE; }\n");
    scratch_write("a $#b/sub/value.h", "#define VALUE 1\n");
    scratch_write("first/unrelated.h", "");
    write_counter("arm", "arm-none-eabi-gcc");
    write_counter("host", "gcc");
}

static char *setting_to_here(const char *variable, const char *name)
{
    char *here = path_absolute(".");
    char *setting = string_format("%s=%s/%s", variable, here, name);
    free(here);
    return setting;
}

static double value_of(struct process *process)
{
    assert_status(process, 0);
    cJSON *report = cJSON_Parse(process->out.bytes);
    double value = json_number(report, "variables.Value");
    cJSON_Delete(report);
    process_free(process);
    return value;
}

/* `setting` is one more environment variable, or null. */
static double run_with(const char *setting)
{
    char *cache = setting_to_here("XDG_CACHE_HOME", "cache");
    struct process process = program_run((struct process){
        .argv = WORDS("run", "p.json", "--json"),
        .environment = WORDS(cache, "TICKLAB_ARM_CC=./arm", "TICKLAB_CC=./host", setting)});
    free(cache);
    return value_of(&process);
}

static double run(void)
{
    return run_with(NULL);
}

static void for_each_entry(void (*action)(const char *path))
{
    struct error error;
    struct string_list names = {0};
    assert_true(folder_list(CACHE, &names, &error));
    for (size_t i = 0; i < names.count; i++) {
        char *path = path_join(CACHE, names.items[i]);
        action(path);
        free(path);
    }
    string_list_free(&names);
}

TEST(only_what_changed_is_compiled_again)
{
    write_project();
    assert_int_equal(run(), 1);
    size_t cold_calls = take_compiler_calls();
    scratch_write("notes.txt", "a file that nothing includes");
    assert_int_equal(run(), 1);
    assert_int_equal(take_compiler_calls(), 0);

    scratch_write("a $#b/sub/value.h", "#define VALUE 2\n");
    assert_int_equal(run(), 2);
    assert_between(take_compiler_calls(), 1, (double)cold_calls / 2);
}

TEST(no_change_to_a_header_is_missed)
{
    write_project();
    assert_int_equal(run(), 1);

    struct stat before;
    assert_int_equal(stat("a $#b/sub/value.h", &before), 0);
    scratch_write("a $#b/sub/value.h", "#define VALUE 2\n");
    const struct timespec times[] = {before.st_atim, before.st_mtim};
    assert_int_equal(utimensat(AT_FDCWD, "a $#b/sub/value.h", times, 0), 0);
    assert_int_equal(run(), 2); /* with the same size and time */

    scratch_write("first/sub/value.h", "#define VALUE 3\n");
    assert_int_equal(run(), 3); /* earlier on the include path */
    scratch_write("src/sub/value.h", "#define VALUE 4\n");
    assert_int_equal(run(), 4); /* beside the source */
    scratch_write("first/extra.h", "#undef VALUE\n#define VALUE 5\n");
    assert_int_equal(run(), 5); /* only asked about before */
    assert_int_equal(remove("first/extra.h"), 0);
    assert_int_equal(run(), 4);
}

TEST(a_header_saved_during_the_build_is_seen_by_the_next)
{
    write_project();
    scratch_write_executable("host",
                             "#!/bin/sh\ngcc \"$@\" || exit\ncase \"$*\" in *main.[ci]*)\n"
                             "echo '#define VALUE 2' >\"${0%/*}/a \\$#b/sub/value.h\"\nesac\n");
    assert_int_equal(run(), 1);
    assert_int_equal(run(), 2);
}

static void cut_short(const char *path)
{
    (void)!truncate(path, 40);
}

static void spoil_unless_record(const char *path)
{
    int descriptor = path_has_extension(path, ".record") ? -1 : open(path, O_WRONLY);
    if (descriptor >= 0) {
        assert_int_equal(pwrite(descriptor, "spoilt", 6, 24), 6);
        close(descriptor);
    }
}

TEST(damaged_entries_are_rebuilt)
{
    write_project();
    assert_int_equal(run(), 1);
    for_each_entry(spoil_unless_record);
    assert_int_equal(run(), 1);
    for_each_entry(cut_short);
    assert_int_equal(run(), 1);
    (void)take_compiler_calls();
    assert_int_equal(run(), 1);
    assert_int_equal(take_compiler_calls(), 0);
}

static void make_a_day_old(const char *path)
{
    const struct timespec then = {.tv_sec = time(NULL) - 86400};
    assert_int_equal(utimensat(AT_FDCWD, path, (struct timespec[]){then, then}, 0), 0);
}

TEST(what_was_used_longest_ago_goes_when_the_cache_is_full)
{
    write_project();
    assert_int_equal(run(), 1);
    size_t size = 3 << 20;
    char *ballast = memory_zeroed(size, 1);
    memset(ballast, 'x', size);
    scratch_write_bytes(CACHE "/ballast", ballast, size);
    free(ballast);
    for_each_entry(make_a_day_old);

    scratch_write("a $#b/sub/value.h", "#define VALUE 2\n");
    assert_int_equal(run_with("TICKLAB_CACHE_MB=2"), 2);
    assert_false(file_exists(CACHE "/ballast"));
    (void)take_compiler_calls();
    assert_int_equal(run(), 2);
    assert_int_equal(take_compiler_calls(), 0);
}

TEST(a_cache_on_a_full_disk_is_named_and_recovers)
{
    write_project();
    char *cache = setting_to_here("XDG_CACHE_HOME", "any $name, even 100%");
    struct process process = {
        .argv = WORDS("bash", "-c", "ulimit -f 4; exec \"$0\" run p.json", program_path()),
        .environment = WORDS(cache)};
    process_run(&process);
    assert_status(&process, 2);
    assert_contains(process.err.bytes, "100%/ticklab: cannot keep the built program");
    process_free(&process);

    process = program_run((struct process){.argv = WORDS(CHEAP_RUN), .environment = WORDS(cache)});
    assert_int_equal(value_of(&process), 1);
    free(cache);
}

/* Nobody, root included, can make a folder inside a file. */
TEST(a_home_that_cannot_be_written_is_no_obstacle)
{
    write_project();
    scratch_write("home", "");
    char *home = setting_to_here("HOME", "home");
    char *temporary = setting_to_here("TMPDIR", "first");
    struct process process = program_run((struct process){
        .argv = WORDS(CHEAP_RUN), .environment = WORDS("XDG_CACHE_HOME", home, temporary)});
    assert_int_equal(value_of(&process), 1);
    char *cache = string_format("first/ticklab-cache-%u", (unsigned)geteuid());
    assert_true(folder_exists(cache));

    assert_int_equal(chmod(cache, 0777), 0); /* anybody could plant a program there now */
    process = program_run((struct process){
        .argv = WORDS("run", "p.json"), .environment = WORDS("XDG_CACHE_HOME", home, temporary)});
    assert_status(&process, 2);
    assert_contains(process.err.bytes, "XDG_CACHE_HOME");
    process_free(&process);
    free(cache);
    free(temporary);
    free(home);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        SCRATCH_TEST(only_what_changed_is_compiled_again),
        SCRATCH_TEST(no_change_to_a_header_is_missed),
        SCRATCH_TEST(a_header_saved_during_the_build_is_seen_by_the_next),
        SCRATCH_TEST(damaged_entries_are_rebuilt),
        SCRATCH_TEST(what_was_used_longest_ago_goes_when_the_cache_is_full),
        SCRATCH_TEST(a_cache_on_a_full_disk_is_named_and_recovers),
        SCRATCH_TEST(a_home_that_cannot_be_written_is_no_obstacle),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

/* Trimming the cache while another process takes up its old entries. */
#include <fcntl.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

#include "sim/build/trim.h"
#include "sim/support/file.h"
#include "sim/support/memory.h"
#include "tests/support/scratch.h"
#include "tests/support/test.h"

enum { ENTRIES = 1000, DAY_S = 86400 };

/* Entry 0 is the newest, so it goes first: by then the ages of all have been noted. */
TEST(an_entry_that_is_there_after_its_touch_stays)
{
    char *paths[ENTRIES];
    for (int i = 0; i < ENTRIES; i++) {
        const struct timespec then = {.tv_sec = time(NULL) - DAY_S - 10 * i};
        paths[i] = string_format("cache/%d", i);
        scratch_write(paths[i], "product");
        assert_int_equal(utimensat(AT_FDCWD, paths[i], (struct timespec[]){then, then}, 0), 0);
    }
    pid_t trimmer = fork();
    if (trimmer == 0) {
        setenv("TICKLAB_CACHE_MB", "0", 1);
        trim_cache("cache");
        _exit(0);
    }
    while (file_exists(paths[0]) && waitpid(trimmer, NULL, WNOHANG) == 0) {
    }
    bool was_there[ENTRIES];
    for (int i = ENTRIES - 1; i >= 0; i--) {
        trim_touch(paths[i]);
        was_there[i] = file_exists(paths[i]);
    }
    (void)waitpid(trimmer, NULL, 0);

    assert_false(was_there[0]);
    for (int i = 0; i < ENTRIES; i++) {
        assert_int_equal(file_exists(paths[i]), was_there[i]);
        free(paths[i]);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        SCRATCH_TEST(an_entry_that_is_there_after_its_touch_stays),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

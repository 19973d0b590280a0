/* Landlock only allows. To deny a few paths, walk down to them from the root, and allow everything
 * that branches off on the way. */
#include "sim/grading/confine.h"

#include <fcntl.h>
#include <linux/landlock.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <unistd.h>

#include "sim/support/file.h"
#include "sim/support/memory.h"
#include "sim/support/path.h"

/* LANDLOCK_ACCESS_FS_REFER, which older headers lack. Without it the cache could move no file from
 * one folder to another. */
#define ACCESS_REFER       (1ULL << 13)
#define VERSION_WITH_REFER 2

bool confine_is_possible(void)
{
    return syscall(SYS_landlock_create_ruleset, NULL, 0, LANDLOCK_CREATE_RULESET_VERSION) >=
           VERSION_WITH_REFER;
}

static void allow(int ruleset, const char *path)
{
    struct landlock_path_beneath_attr rule = {.parent_fd =
                                                  open(path, O_PATH | O_NOFOLLOW | O_CLOEXEC)};
    struct stat status;
    if (rule.parent_fd < 0) {
        return;
    }
    if (fstat(rule.parent_fd, &status) == 0 && !S_ISLNK(status.st_mode)) {
        rule.allowed_access =
            LANDLOCK_ACCESS_FS_READ_FILE | (S_ISDIR(status.st_mode) ? ACCESS_REFER : 0);
        (void)syscall(SYS_landlock_add_rule, ruleset, LANDLOCK_RULE_PATH_BENEATH, &rule, 0);
    }
    close(rule.parent_fd);
}

static bool leads_to_any(const char *folder, const struct string_list *secrets)
{
    for (size_t i = 0; i < secrets->count; i++) {
        if (path_within(secrets->items[i], folder)) {
            return true;
        }
    }
    return false;
}

/* `folder` is "" for the root. */
static void allow_the_rest(int ruleset, const char *folder, const struct string_list *secrets)
{
    struct string_list names = {0};
    struct error unreadable; /* and so it stays */
    folder_list(*folder ? folder : "/", &names, &unreadable);
    for (size_t i = 0; i < names.count; i++) {
        char *path = string_format("%s/%s", folder, names.items[i]);
        if (!string_list_has(secrets, path)) {
            if (leads_to_any(path, secrets)) {
                allow_the_rest(ruleset, path, secrets);
            } else {
                allow(ruleset, path);
            }
        }
        free(path);
    }
    string_list_free(&names);
}

void confine_deny_reading(const struct string_list *secrets, const char *exception)
{
    struct landlock_ruleset_attr handled = {.handled_access_fs =
                                                LANDLOCK_ACCESS_FS_READ_FILE | ACCESS_REFER};
    int ruleset = (int)syscall(SYS_landlock_create_ruleset, &handled, sizeof handled, 0);
    if (ruleset >= 0) {
        allow_the_rest(ruleset, "", secrets);
        allow(ruleset, exception);
        (void)prctl(PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0);
        (void)syscall(SYS_landlock_restrict_self, ruleset, 0);
        close(ruleset);
    }
}

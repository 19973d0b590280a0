/* File names as Windows reads them: either slash will do, and letter case does not matter. */
#ifndef SIM_INPUT_PROJECT_WINDOWS_PATH_H
#define SIM_INPUT_PROJECT_WINDOWS_PATH_H

/* The caller frees each result. */
char *windows_path_with_slashes(const char *path);

/* The absolute path of the file or folder that `path` names from `folder`, or null. */
char *windows_path_find(const char *folder, const char *path);
char *windows_path_find_file(const char *folder, const char *path); /* never a folder */

/* A file or a folder whose path starts with more or fewer "../" than it now needs, or null. */
char *windows_path_find_above(const char *folder, const char *path);

/* A file of a project that has been moved, so that only the end of `path` still
 * holds: it looks for ever shorter ends, in `folder`, its src/ and the inc/ folders nearby. */
char *windows_path_find_moved(const char *folder, const char *path);

#endif

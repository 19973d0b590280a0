/* File names as Windows reads them: either slash will do, and letter case does not matter. */
#ifndef SIM_INPUT_PROJECT_WINDOWS_PATH_H
#define SIM_INPUT_PROJECT_WINDOWS_PATH_H

/* The caller frees each result. */
char *windows_path_with_slashes(const char *path);

/* The absolute path of the file or folder that `path` names from `folder`, or null. */
char *windows_path_find(const char *folder, const char *path);
char *windows_path_find_file(const char *folder, const char *path); /* never a folder */

/* For a path that held on its author's computer, such as C:\Users\me\repo\os\os.c or
 * SW_ROOT/utils/random.c: the file or folder that the longest end of it names, from `folder` or
 * from one above. That end has two names at least. */
char *windows_path_find_end(const char *folder, const char *path);

/* As that; or else a file of the last name in `folder`, its src/ or the inc/ folders nearby. */
char *windows_path_find_moved(const char *folder, const char *path);
char *windows_path_find_moved_folder(const char *folder, const char *path);

#endif

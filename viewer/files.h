/* The files that the window saves. */
#ifndef VIEWER_FILES_H
#define VIEWER_FILES_H

#include "sim/support/file.h"
#include "viewer/units.h"

/* The first ticklab-N.EXTENSION that is free, so that nothing is overwritten. */
static inline struct label files_free_name(const char *extension)
{
    for (unsigned number = 1;; number++) {
        struct label name = phrase("ticklab-%u.%s", number, extension);
        if (!file_exists(name.text)) {
            return name;
        }
    }
}

#endif

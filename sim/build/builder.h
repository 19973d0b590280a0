/* What the stages of one build share. */
#ifndef SIM_BUILD_BUILDER_H
#define SIM_BUILD_BUILDER_H

#include "sim/build/build.h"
#include "sim/build/record.h"
#include "sim/build/tool.h"
#include "sim/input/plan.h"
#include "sim/support/memory.h"
#include "sim/support/progress.h"
#include "sim/support/text.h"

enum build_machine { MACHINE_ARM, MACHINE_HOST, MACHINE_COUNT };

enum build_unit_role {
    UNIT_PROGRAM, /* the user's, or generated. Its definitions win */
    UNIT_STARTUP, /* ours, and always linked */
    UNIT_LIBRARY, /* ours or TivaWare's, and linked only if it defines something that is missing */
};

/* One source file. */
struct build_unit {
    char *path;
    enum build_unit_role role;
    bool is_for[MACHINE_COUNT];
    bool needs_narrowing;
    bool is_in_image;          /* the ARM link took it, so the host's build compiles it at once */
    struct string_list flags;  /* for both machines */
    struct string_list offers; /* of a library file: at least all that it defines in plain sight */
    const char *hidden_offers; /* and a pattern for what its macros define, or null */
};

struct builder {
    const struct scenario *scenario;
    const struct build_options *options;
    struct arm_timing timing;
    struct cache *cache;
    struct dependencies dependencies;
    struct tool tools[TOOL_COUNT];

    /* The attempt that is under way. */
    struct plan plan;
    ARRAY(struct build_unit) units; /* in the order of the link */
    char *generated_folder;         /* which holds the plan's texts */
    struct string_list functions;   /* the program's global ones, once it is compiled */
    struct record result;           /* the products and the warnings so far */

    /* What the attempts that failed have taught. */
    struct text complaints; /* all that the tools said */
    char *host_refusal;     /* why the native engine was given up, or null */
    bool as_armcc;
    bool has_image; /* in the last of them, only the host's build failed */

    struct progress progress;
    struct error *error;
};

void builder_forget_plan(struct builder *builder);
void builder_free(struct builder *builder);

#define IMAGE_NAME  "firmware.elf"
#define MAP_NAME    "firmware.map"
#define NATIVE_NAME "program.so"

/* Each adds its products to `result`. `image_path` is null for estimated costs. */
bool build_image(struct builder *builder);
bool build_rom_image(struct builder *builder);
bool build_native(struct builder *builder, const char *image_path, struct arm_timing timing);

#endif

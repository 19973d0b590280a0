#include "sim/build/native/inline_arm.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "hw_model/engines/native/abi.h"

static bool starts_with_word(const char *text, const char *word)
{
    size_t length = strcspn(text, ", \t@/");
    return length == strlen(word) && strncasecmp(text, word, length) == 0;
}

static bool find_special(struct host_step *step, const char *name)
{
    static const char *const names[] = {[NATIVE_PRIMASK] = "primask",
                                        [NATIVE_FAULTMASK] = "faultmask",
                                        [NATIVE_BASEPRI] = "basepri",
                                        [NATIVE_BASEPRI_MAX] = "basepri_max",
                                        [NATIVE_IPSR] = "ipsr"};
    for (step->special = 0; step->special < COUNT_OF(names); step->special++) {
        if (starts_with_word(name, names[step->special])) {
            return true;
        }
    }
    return false;
}

/* One operand is a special register, and the other a host register that the compiler chose. */
static bool classify_move(struct host_step *step, const struct asm_line *line)
{
    const char *second = line->operands + strcspn(line->operands, ",");
    second += strspn(second, ", \t");
    bool reads = asm_is(line, "mrs");
    step->kind = reads ? STEP_PLAIN : STEP_MASK;
    step->form = reads ? NATIVE_MRS : NATIVE_MSR;
    step->operand = reads ? line->operands : second;
    return step->operand[0] == '%' && find_special(step, reads ? second : line->operands);
}

static bool classify_change_of_state(struct host_step *step, const struct asm_line *line)
{
    bool faults = starts_with_word(line->operands, "f");
    step->kind = STEP_MASK;
    step->form = NATIVE_MSR;
    step->operand = asm_is(line, "cpsid") ? "$1" : "$0";
    step->special = faults ? NATIVE_FAULTMASK : NATIVE_PRIMASK;
    return faults || starts_with_word(line->operands, "i");
}

bool inline_arm_classify(struct host_step *step, const struct asm_line *line)
{
    struct host_step found = *step;
    bool known = true;
    found.inlined = true;
    if (asm_is(line, "mrs") || asm_is(line, "msr")) {
        known = classify_move(&found, line);
    } else if (asm_is(line, "cpsid") || asm_is(line, "cpsie")) {
        known = classify_change_of_state(&found, line);
    } else if (asm_is(line, "wfi")) {
        found.kind = STEP_WAIT;
        found.form = NATIVE_WFI;
    } else {
        known = asm_is(line, "dsb") || asm_is(line, "dmb") || asm_is(line, "isb") ||
                asm_is(line, "nop");
    }
    *step = known ? found : *step;
    return known;
}

bool inline_arm_check(const struct assembly *assembly, struct error *error)
{
    const char *origin = NULL; /* as in: # 12 "main.c" 1 */
    for (size_t at = 0; at < assembly->lines.count; at++) {
        const struct asm_line *line = &assembly->lines.items[at];
        if (line->is_inline && line->text[0] == '#' && strstr(line->text, " \"")) {
            origin = line->text;
        } else if (line->is_inline && line->kind == ASM_INSTRUCTION &&
                   !inline_arm_classify(&(struct host_step){0}, line)) {
            const char *file = origin ? strchr(origin, '"') + 1 : assembly->file;
            return error_set(error,
                             "%.*s:%lu: the native engine cannot run the inline assembly \"%s\"; "
                             "use --engine firmware",
                             (int)strcspn(file, "\""), file,
                             origin ? strtoul(origin + 1, NULL, 10) : 1, line->word);
        }
    }
    return true;
}

#include "sim/build/native/step.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "hw_model/armv7m/instruction.h"
#include "hw_model/engines/native/abi.h"
#include "sim/build/native/inline_arm.h"

static const struct {
    const char *name;
    enum native_service service;
    enum host_step_kind kind;
} services[] = {
    {"Port_Lock", NATIVE_LOCK, STEP_MASK},
    {"Port_Unlock", NATIVE_UNLOCK, STEP_MASK},
    {"Port_ActiveException", NATIVE_ACTIVE_EXCEPTION, STEP_PLAIN},
    {"Port_LoadExclusive", NATIVE_LOAD_EXCLUSIVE, STEP_LOAD},
    {"Port_StoreExclusive", NATIVE_STORE_EXCLUSIVE, STEP_STORE},
    {"Port_LoadExclusivePointer", NATIVE_LOAD_EXCLUSIVE_POINTER, STEP_LOAD},
    {"Port_StoreExclusivePointer", NATIVE_STORE_EXCLUSIVE_POINTER, STEP_STORE},
    {"Port_ClearExclusive", NATIVE_CLEAR_EXCLUSIVE, STEP_PLAIN},
    {"Native_Service", NATIVE_SERVICE, STEP_SVC},
    {"Native_RunService", NATIVE_RUN_SERVICE, STEP_CALL},
    {"Native_Wait", NATIVE_WAIT, STEP_WAIT},
    {"Native_Burn", NATIVE_BURN, STEP_ENGINE},
    {"Native_Switch", NATIVE_SWITCH, STEP_ENGINE},
    {"Native_Start", NATIVE_START, STEP_MASK},
};

/* The routines are libgcc's, such as __aeabi_fmul and __aeabi_ui2d. */
static const struct {
    const char *mnemonic;
    const char *routine;
    enum native_helper form;
} helpers[] = {
    {"addss", "fadd", NATIVE_BINARY_FLOAT},   {"addsd", "dadd", NATIVE_BINARY_DOUBLE},
    {"subss", "fsub", NATIVE_BINARY_FLOAT},   {"subsd", "dsub", NATIVE_BINARY_DOUBLE},
    {"mulss", "fmul", NATIVE_BINARY_FLOAT},   {"mulsd", "dmul", NATIVE_BINARY_DOUBLE},
    {"divss", "fdiv", NATIVE_BINARY_FLOAT},   {"divsd", "ddiv", NATIVE_BINARY_DOUBLE},
    {"comiss", "fcmp", NATIVE_BINARY_FLOAT},  {"comisd", "dcmp", NATIVE_BINARY_DOUBLE},
    {"ucomiss", "fcmp", NATIVE_BINARY_FLOAT}, {"ucomisd", "dcmp", NATIVE_BINARY_DOUBLE},
    {"cvtss2sd", "f2d", NATIVE_UNARY},        {"cvtsd2ss", "d2f", NATIVE_UNARY},
    {"cvtsi2ss", "2f", NATIVE_UNARY},         {"cvtsi2sd", "2d", NATIVE_UNARY},
    {"cvttss2si", "f2", NATIVE_UNARY},        {"cvttsd2si", "d2", NATIVE_UNARY},
};

/* Library functions that take more than plain words. */
static const char on_doubles[] =
    " acos acosh asin asinh atan atan2 atanh cbrt ceil copysign cos cosh erf erfc exp exp2 expm1"
    " fabs fdim floor fmax fmin fmod hypot lgamma llrint llround log log10 log1p log2 lrint lround"
    " nearbyint pow remainder rint round sin sinh sqrt tan tanh tgamma trunc ";
static const char on_double_and_word[] = " frexp ldexp modf scalbn ";
static const struct {
    const char *names;
    const char *suffix;
    enum native_signature signature;
} signatures[] = {
    {on_doubles, "", NATIVE_DOUBLES},
    {on_doubles, "f", NATIVE_FLOATS},
    {on_double_and_word, "", NATIVE_DOUBLE_AND_WORD},
    {on_double_and_word, "f", NATIVE_FLOAT_AND_WORD},
    {" llabs ", "", NATIVE_LONG_LONG},
    {" memcmp memcpy memmove memset ", "", NATIVE_SIZED},
    {" div ldiv ", "", NATIVE_RETURNS_STRUCT},
    {" _setjmp ", "", NATIVE_SET_JUMP},
    {" longjmp ", "", NATIVE_LONG_JUMP},
};

static enum native_signature signature_of(const char *name)
{
    size_t length = strcspn(name, "@");
    for (size_t i = 0; i < COUNT_OF(signatures); i++) {
        size_t tail = strlen(signatures[i].suffix);
        if (length > tail && strncmp(name + length - tail, signatures[i].suffix, tail) == 0 &&
            text_lists(signatures[i].names, name, length - tail)) {
            return signatures[i].signature;
        }
    }
    return NATIVE_WORDS;
}

/* What the instructions just before a call put into a register, if it is a constant; else 0. */
static unsigned constant_argument(const struct host_step *step, const struct asm_line *call,
                                  const char *narrow, const char *wide)
{
    for (const struct asm_line *line = call - 1; line > call - step->at; line--) {
        const char *destination = asm_last_operand(line);
        if (strcmp(destination, narrow) == 0 || strcmp(destination, wide) == 0) {
            bool constant = asm_starts(line, "mov") && line->operands[0] == '$';
            return constant ? (unsigned)strtoul(line->operands + 1, NULL, 10) : 0;
        }
        if (asm_is(line, "call") || asm_starts(line, "j")) {
            break;
        }
    }
    return 0;
}

/* The sanitizer's calls are __tsan_read4, __tsan_write_range and so on. */
static bool classify_access(struct host_step *step, const struct asm_line *line, const char *prefix,
                            enum host_step_kind kind)
{
    if (strncmp(line->operands, prefix, strlen(prefix)) != 0) {
        return false;
    }
    step->kind = kind;
    step->form = (unsigned)strtoul(line->operands + strlen(prefix), NULL, 10);
    step->range_bytes = step->form ? 0 : constant_argument(step, line, "%esi", "%rsi");
    return true;
}

/* Its names end in the operands' mode and their number, as in __popcountdi2 and __mulsc3. */
static bool is_libgcc_name(const char *name)
{
    size_t length = strcspn(name, "@");
    return strncmp(name, "__", 2) == 0 && length > 4 && !memchr(name + 2, '_', length - 2) &&
           isdigit((unsigned char)name[length - 1]);
}

static void classify_call(struct host_step *step, const struct asm_line *line)
{
    if (classify_access(step, line, "__tsan_read", STEP_LOAD) ||
        classify_access(step, line, "__tsan_write", STEP_STORE)) {
        return;
    }
    for (size_t i = 0; i < COUNT_OF(services); i++) {
        if (asm_calls(line, services[i].name)) {
            step->kind = services[i].kind;
            step->service = (int)services[i].service;
            return;
        }
    }
    step->kind = STEP_CALL;
    step->is_atomic = strstr(line->operands, "__tsan_atomic") &&
                      (strstr(line->operands, "_fetch_") || strstr(line->operands, "_exchange"));
    step->rounds = text_lists(" ceil ceilf floor floorf rint rintf round roundf trunc truncf ",
                              line->operands, strcspn(line->operands, "@"));
    step->calls_libgcc = is_libgcc_name(line->operands);
    step->form = signature_of(line->operands);
    step->range_bytes =
        step->form == NATIVE_SIZED ? constant_argument(step, line, "%edx", "%rdx") : 0;
}

static bool classify_divide(struct host_step *step, const struct asm_line *line)
{
    static const char sizes[] = "bwlq";
    bool is_signed = asm_starts(line, "idiv");
    const char *suffix = line->word + (is_signed ? strlen("idiv") : strlen("div"));
    if (!(is_signed || asm_starts(line, "div")) || strlen(suffix) != 1 || !strchr(sizes, *suffix)) {
        return false;
    }
    step->kind = STEP_DIVIDE;
    step->form =
        (unsigned)(strchr(sizes, *suffix) - sizes) | (is_signed ? NATIVE_DIVIDE_SIGNED : 0);
    return true;
}

static void classify_helper(struct host_step *step, const struct asm_line *line)
{
    if ((asm_is(line, "mulq") || asm_is(line, "imulq")) &&
        asm_last_operand(line) == line->operands) {
        step->kind = STEP_HELPER;
        step->routine = "ldivmod";
        step->form = NATIVE_RECIPROCAL;
        return;
    }
    for (size_t i = 0; i < COUNT_OF(helpers); i++) {
        if (asm_starts(line, helpers[i].mnemonic)) {
            step->kind = STEP_HELPER;
            step->routine = helpers[i].routine;
            step->form = helpers[i].form;
            return;
        }
    }
}

struct host_step host_step_from(const struct assembly *assembly, size_t at)
{
    const struct asm_line *line = &assembly->lines.items[at];
    struct host_step step = {.at = at,
                             .line = line->line,
                             .column = line->column,
                             .service = STEP_NO_SERVICE,
                             .match = STEP_UNMATCHED,
                             .partner = STEP_UNMATCHED};
    if (line->is_inline && inline_arm_classify(&step, line)) {
        return step;
    }
    if (asm_is(line, "call")) {
        classify_call(&step, line);
    } else if (asm_is(line, "ret")) {
        step.kind = STEP_RETURN;
    } else if (asm_is(line, "jmp")) {
        step.kind = line->operands[0] == '*' ? STEP_TABLE : STEP_JUMP;
    } else if (asm_starts(line, "j")) {
        step.kind = STEP_BRANCH;
    } else if (!classify_divide(&step, line)) {
        classify_helper(&step, line);
    }
    return step;
}

unsigned host_step_condition(const struct asm_line *jump)
{
    /* In the order of ARM's condition codes. */
    static const char *const jumps[] = {"je",  "jne", "jnb", "jb",  "js", "jns", "jo",
                                        "jno", "ja",  "jbe", "jge", "jl", "jg",  "jle"};
    unsigned condition = 0;
    while (condition < ARM_ALWAYS && !asm_is(jump, jumps[condition])) {
        condition++;
    }
    return condition;
}

/* A grammar, expanded at random. In a production, $X stands for another of the rule X, and $# for a
 * small number.
 *
 * Expressions have no side effects and cannot overflow, so a program has one result on the board.
 * Some of that result is the board's choice and not C's: sizes, the C library's last bits, shifts
 * by 32 or more, and floats too large for their integer. */
#include "tests/hw_model/engines/random_program.h"

#include <stdlib.h>

#include "sim/support/memory.h"

enum { GLOBALS = 8, FUNCTIONS_IN_FILE = 3, STATEMENT_DEPTH = 2, EXPRESSION_DEPTH = 3 };

struct rule {
    char name;
    size_t simple; /* how many of the first productions lead to no recursion */
    const char *const *productions;
};
#define RULE(name, simple, ...)                                                                    \
    {                                                                                              \
        name, simple, (const char *const[])                                                        \
        {                                                                                          \
            __VA_ARGS__, NULL                                                                      \
        }                                                                                          \
    }

/* clang-format off */
static const struct rule rules[] = {
    RULE('T', 0, "char", "signed char", "uint8_t", "int16_t", "unsigned short", "int", "unsigned",
         "long", "unsigned long", "int32_t", "uint32_t", "int64_t", "unsigned long long", "size_t",
         "ptrdiff_t", "uintptr_t", "uint_fast8_t", "int_fast16_t", "uint_fast32_t", "intmax_t",
         "wchar_t", "_Bool", "enum color", "time_t"),
    RULE('Y', 0, "$T", "void *", "long double", "struct node", "struct fields", "union pun",
         "void (*)(void)", "div_t", "max_align_t"),
    RULE('V', 0, "G$#", "G$#", "Table[$#]", "Bytes[i & 15]", "Nodes[$# & 3].value", "Fields.low",
         "Fields.sign", "Fields.wide", "Nodes[i & 3].next->tag", "a", "b", "Own"),
    RULE('U', 6, "(uint32_t)$V", "(uint32_t)$V", "(uint32_t)$V", "$#u", "0x9E3779B$#u", "i",
         "($U + $U)", "($U - $U)", "($U * $U)", "($U ^ $U)", "($U & $U)", "($U | $U)", "~$U",
         "($U << $#)", "($U >> ($U & 31))", "($U << ($U & 31))", "($U / ($U | 1))",
         "($U % ($# + 3u))", "($C ? $U : $U)", "(uint32_t)$S", "(uint32_t)($W >> $#)",
         "(uint32_t)($T)$U", "(sizeof($Y) * $U)", "(_Alignof($Y) + $U)",
         "($U / sizeof($Y))", "(uint32_t)__builtin_clzl($U | 1)",
         "(uint32_t)__builtin_popcountl($U)", "__builtin_bswap32($U)", "Pure($U)"),
    RULE('S', 2, "(int16_t)$V", "-$#", "(int32_t)$U", "($S >> $#)", "($S / (int)($U % 99 + 1))",
         "($S % ($# + 2))", "abs((int16_t)$U)", "(int)(char)$U", "(int)labs((int8_t)$U)"),
    RULE('W', 2, "(uint64_t)$V", "0x123456789ABCDEF$#ull", "($W + $W)", "($W * $U)", "($W ^ $W)",
         "($W >> ($U & 63))", "($W << ($U & 63))", "($W / ($U | 1))", "(uint64_t)$S"),
    RULE('F', 3, "Real", "$#.25f", "(float)(int16_t)$V", "($F + $F)", "($F - $F)", "($F * $F)",
         "($F / $#.5f)", "(float)$S", "(float)$U", "(float)$D", "sinf($F)", "sqrtf(fabsf($F))"),
    RULE('D', 3, "Wide", "$#.1", "(double)Long", "($D + $D)", "($D * $D)", "($D / $#.3)",
         "(double)$F", "(double)$S", "cos($D)", "atan($D)", "log(fabs($D) + 1)", "floor($D)",
         "fmod($D, $#.7)", "ldexp($D, -$#)"),
    RULE('C', 2, "($V < $V)", "(i & 1)", "($U > $U)", "($S <= $S)", "($U == $U)", "($F < $F)",
         "($D >= $D)", "($C && $C)", "($C || $C)", "!$C", "(($T)$S < 0)", "($S < sizeof($Y))"),
    RULE('K', 0, "isalpha", "isdigit", "isspace", "isupper", "ispunct", "isalnum", "isxdigit",
         "toupper", "tolower"),
    RULE('N', 0, "int", "unsigned", "int16_t", "uint16_t", "uint8_t", "long", "size_t"),
    RULE('Q', 0, "\"4294967296\"", "\"-2147483649\"", "\" 0x7fZ\"", "\"-12\"", "\"3.75e2x\"",
         "\"077\"", "\"1e-3\""),
    RULE('L', 0, "Mix($K($U & 127));",
         "Mix(snprintf(Text, sizeof Text, \"%lu %x\", (unsigned long)$U, (unsigned)$U));",
         "Mix(strlen(Text)); Mix(strcmp(Text, $Q));",
         "{ char *end; errno = 0; Mix(strtol($Q, &end, 0)); Mix(*end); Mix(errno); }",
         "Mix(strtoul($Q, NULL, 10));", "MixReal(atof($Q));",
         "{ div_t d = div($S, $# + 1); Mix(d.quot); Mix(d.rem); }",
         "memcpy(Bytes + $#, Table, $#);", "memset(Bytes, $U, $#);",
         "Mix(memcmp(Bytes, Bytes + 8, $#));", "qsort(Table, 8, sizeof *Table, Compare);",
         "{ char *at = strchr(Text, ' '); Mix(at ? at - Text : -1); }",
         "{ struct node *n = malloc(sizeof *n); *n = Nodes[$# & 3]; Mix(n->tag); free(n); }"),
    RULE('A', 0, "$V = $U;", "$V = $U;", "$V ^= $U;", "$V = $W;", "Mix($U);", "Mix($S);",
         "Mix($W >> 20);", "Real = Tame($F);", "Wide = Tame($D);", "Long = Long / 3 + $S;",
         "Nodes[$# & 3].next = &Nodes[$U & 3];", "Nodes[$# & 3] = Nodes[i & 3];",
         "Count = $U & 63; Mix($U << Count); Mix($S >> Count);",
         "Huge = $F * 1e$#f; Mix(($N)Huge);",
         "Pun.words[1] = $U; Pun.pointer = &Own; Mix(Pun.words[1]);", "$L", "$L", "$!"),
    RULE('B', 3, "$A", "$A\n$A", "$A\n$A\n$A", "if ($C) {\n$B\n}", "if ($C) {\n$B\n} else {\n$B\n}",
         "for (uint32_t i = 0; i <= $#; i++) {\n$B\n}",
         "{ uint32_t n = $U % 5, i = n; while (i--) {\n$B\nif ($C) break;\n} }",
         ("switch ($U % 6) {\ncase 0: $A break;\ncase 1: $A\ncase 2: $A break;\n"
          "case 4: $B break;\ndefault: $A\n}")),
};

static const char declarations[] =
    "#include <ctype.h>\n#include <errno.h>\n#include <math.h>\n#include <stddef.h>\n"
    "#include <stdint.h>\n#include <stdio.h>\n#include <stdlib.h>\n#include <string.h>\n"
    "#include <time.h>\n"
    "enum color { RED, GREEN, BLUE = 2 << $# * 3 };\n"
    "struct node { uint8_t tag; struct node *next; $T value; };\n"
    "struct fields { unsigned low : 3; int sign : 7; uint32_t wide : 1$#; };\n"
    "union pun { void *pointer; uint32_t words[2]; };\n"
    "extern $T G0; extern $T G1; extern $T G2; extern $T G3;\n"
    "extern $T G4; extern $T G5; extern volatile $T G6; extern volatile $T G7;\n"
    "extern int32_t Table[8]; extern uint8_t Bytes[16]; extern char Text[24];\n"
    "extern struct node Nodes[4]; extern struct fields Fields; extern union pun Pun;\n"
    "extern float Real; extern double Wide; extern long double Long; extern uint32_t Hash;\n"
    "extern volatile float Huge; extern volatile unsigned Count;\n"
    "void Mix(uint32_t word); void MixReal(double real); double Tame(double real);\n"
    "int Compare(const void *a, const void *b);\n"
    "static $T Own = $#;\n"
    "static uint32_t Pure(uint32_t x) { return x > 99$# ? x % 1$#u : x * x; }\n";

static const char definitions[] =
    "int32_t Table[8] = {-2, 7$#, 1, -9$#999, 4, $#, 1 << 30}; uint8_t Bytes[16] = {$#, 200};\n"
    "char Text[24] = $Q; struct fields Fields = {$#, -$#, 9$#}; union pun Pun;\n"
    "struct node Nodes[4] = {{1, Nodes + 1}, {2, Nodes + 2}, {3, Nodes + 3}, {4, Nodes}};\n"
    "float Real = $#.3f; double Wide = -$#.7; long double Long = 1.$#L; uint32_t Hash;\n"
    "volatile float Huge; volatile unsigned Count;\n"
    "void Mix(uint32_t word)\n{\nHash = (Hash ^ word) * 16777619u + (Hash >> 15);\n}\n"
    "void MixReal(double real)\n{\nunion { double real; uint32_t words[2]; } bits = {real};\n"
    "Mix(bits.words[0]);\nMix(bits.words[1]);\n}\n"
    "double Tame(double real)\n{\nif (!(real > -1e30 && real < 1e30)) return 1.5;\n"
    "MixReal(real);\nreturn real > -1e4 && real < 1e4 ? real : -2.5;\n}\n"
    "int Compare(const void *a, const void *b)\n{\nconst int32_t *x = a, *y = b;\n"
    "return (*x > *y) - (*x < *y);\n}\n";
/* clang-format on */

struct generator {
    unsigned short state[3];
    struct text *out;
    unsigned functions;  /* F0 and so on, which are defined by now */
    unsigned calls_left; /* in this function, so that the work cannot explode */
};

static unsigned below(struct generator *generator, size_t limit)
{
    return (unsigned)((size_t)nrand48(generator->state) % limit);
}

static void expand(struct generator *generator, const char *production, int depth);

static void expand_rule(struct generator *generator, char name, int depth)
{
    const struct rule *rule = rules;
    while (rule->name != name) {
        rule++;
    }
    size_t count = 1;
    while (rule->productions[count]) {
        count++;
    }
    bool is_simple = rule->simple && (depth <= 0 || below(generator, 4) == 0);
    expand(generator, rule->productions[below(generator, is_simple ? rule->simple : count)],
           name == 'A' ? EXPRESSION_DEPTH - 1 : depth - 1);
}

static void write_call(struct generator *generator)
{
    if (generator->functions && generator->calls_left) {
        generator->calls_left--;
        text_printf(generator->out, "Mix(F%u", below(generator, generator->functions));
        expand(generator, "($U, $S));", 1);
    } else {
        text_append(generator->out, "b ^= 1;");
    }
}

static void expand(struct generator *generator, const char *production, int depth)
{
    for (const char *at = production; *at; at++) {
        if (*at != '$') {
            text_append_n(generator->out, at, 1);
        } else if (*++at == '#') {
            text_printf(generator->out, "%u", below(generator, GLOBALS));
        } else if (*at == '!') {
            write_call(generator);
        } else {
            expand_rule(generator, *at, depth);
        }
    }
}

/* Nothing calls the unused one, so the board's linker drops it. */
static void write_functions(struct generator *generator)
{
    static const char body[] = "(uint32_t a, int b)\n{\nuint32_t i = a & 7;\n$B\n$B\n$B\n"
                               "return $U;\n}\n";
    for (unsigned i = 0; i < generator->functions; i++) {
        text_printf(generator->out, "uint32_t F%u(uint32_t a, int b);\n", i);
    }
    unsigned first = generator->functions;
    unsigned unused = below(generator, FUNCTIONS_IN_FILE);
    for (unsigned i = 0; i < FUNCTIONS_IN_FILE; i++) {
        generator->calls_left = 1;
        text_printf(generator->out, "uint32_t %s%u", i == unused ? "Unused" : "F",
                    i == unused ? first : generator->functions);
        expand(generator, body, STATEMENT_DEPTH);
        generator->functions += i != unused;
    }
}

static void write_workload(struct generator *generator)
{
    expand(generator, definitions, 0);
    for (unsigned i = 0; i < GLOBALS; i++) {
        text_printf(generator->out, "__typeof__(G%u) G%u = %u;\n", i, i, below(generator, 1U << 7));
    }
    text_append(generator->out, "uint32_t workload(void)\n{\nfor (int i = 0; i < 3; i++) {\n");
    for (unsigned i = 0; i < generator->functions; i++) {
        text_printf(generator->out, "Mix(F%u(Hash, i));\n", i);
    }
    text_append(generator->out, "}\n");
    for (unsigned i = 0; i < GLOBALS; i++) {
        text_printf(generator->out, "Mix(G%u); Mix(Table[%u]); Mix(Bytes[%u]);\n", i, i, i);
    }
    text_append(generator->out, "MixReal(Long);\nreturn Hash;\n}\n");
}

void random_program_write(unsigned seed, struct text files[RANDOM_PROGRAM_FILES])
{
    struct text header = {0};
    struct generator generator = {
        .state = {0x330E, (unsigned short)seed, (unsigned short)(seed >> 16)}, .out = &header};
    expand(&generator, declarations, 0);
    for (unsigned i = 0; i < RANDOM_PROGRAM_FILES; i++) {
        generator.out = &files[i];
        text_append(&files[i], text_string(&header));
        write_functions(&generator);
    }
    write_workload(&generator);
    text_free(&header);
}

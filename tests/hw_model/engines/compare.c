/* Runs generated programs on both engines, and compares their results and their cycles:
 *
 *   compare_engines own|csmith COUNT [FIRST_SEED]
 *
 * Odd seeds are built at -Og, and even ones at -O0. A program that fails is left in its folder. */
#include <math.h>
#include <stdio.h>

#include "sim/support/file.h"
#include "sim/support/memory.h"
#include "sim/support/path.h"
#include "tests/hw_model/engines/random_program.h"
#include "tests/support/program.h"

#define CYCLES_LIMIT_PCT 3.0

enum outcome { AGREES, EXPLAINED, TOO_LONG, CYCLES_DIFFER, RESULT_DIFFERS, OUTCOME_COUNT };

struct run {
    bool has_report, explains; /* says that the native engine's cycles are not to be relied on */
    double cycles, checksum;
    int findings;
};

/* Both engines time workload() between two readings of the cycle counter. */
static const char scenario[] =
    "{\"duration\": \"300ms\", \"watch\": [\"Cycles\", \"Checksum\"],\n"
    " \"sources\": [\"measure.c\", \"part0.c\", \"part1.c\", \"part2.c\"]}\n";
static const char measure[] =
    "#include <stdint.h>\n#define REGISTER(address) (*(volatile uint32_t *)(address))\n"
    "uint32_t Cycles, Checksum, Lap, workload(void);\n"
    "void lap(void)\n{\n    Lap = REGISTER(0xE0001004) - Lap;\n}\n"
    "int main(void)\n{\n    REGISTER(0xE000EDFC) = 1 << 24;\n    REGISTER(0xE0001000) = 1;\n"
    "    uint32_t start = REGISTER(0xE0001004);\n    Checksum = workload();\n"
    "    Cycles = Lap ? Lap : REGISTER(0xE0001004) - start;\n}\n";

static void write_file(const char *folder, const char *name, const char *text)
{
    struct error error;
    char *path = path_join(folder, name);
    if (!file_write(path, text, strlen(text), &error)) {
        fprintf(stderr, "%s\n", error.message);
        exit(2);
    }
    free(path);
}

/* Only func_1 is timed, or the tables of csmith's checksum would outweigh the program. The arrays
 * are kept small for the chip's 32 KiB. */
static void write_csmith(unsigned seed, const char *folder, struct text *out)
{
    static const char call[] = "    func_1();\n";
    char *number = string_format("%u", seed);
    struct process csmith = {.argv =
                                 WORDS("csmith", "--seed", number, "--no-argc", "--max-funcs", "5",
                                       "--max-array-dim", "2", "--max-array-len-per-dim", "5"),
                             .folder = folder};
    const char *at = process_run(&csmith) ? strstr(text_string(&csmith.out), call) : NULL;
    if (!at) {
        fprintf(stderr, "csmith gave no program: %s\n", text_string(&csmith.err));
        exit(2);
    }
    text_append(out, "#pragma GCC diagnostic ignored \"-Woverflow\"\n#define NOT_PRINT_CHECKSUM\n"
                     "#define main csmith_main\nvoid lap(void);\n");
    text_append_n(out, csmith.out.bytes, (size_t)(at - csmith.out.bytes));
    text_printf(out, "    lap();\n%s    lap();\n%s", call, at + strlen(call));
    text_append(out, "uint32_t workload(void)\n{\n    main();\n    return crc32_context;\n}\n");
    process_free(&csmith);
    free(number);
}

static void write_program(bool is_csmith, unsigned seed, const char *folder)
{
    struct text files[RANDOM_PROGRAM_FILES] = {0};
    if (is_csmith) {
        write_csmith(seed, folder, &files[0]);
    } else {
        random_program_write(seed, files);
    }
    for (unsigned i = 0; i < RANDOM_PROGRAM_FILES; i++) {
        char *name = string_format("part%u.c", i);
        write_file(folder, name, text_string(&files[i]));
        text_free(&files[i]);
        free(name);
    }
    write_file(folder, "measure.c", measure);
    struct text json = {0};
    text_printf(&json, "{\"optimize\": \"%s\", %s%s", seed % 2 ? "Og" : "O0",
                is_csmith ? "\"include\": [\"/usr/include/csmith\"], " : "", scenario + 1);
    write_file(folder, "program.json", text_string(&json));
    text_free(&json);
}

static struct run run_on(const char *engine, const char *folder)
{
    struct process process = {
        .argv = WORDS(program_path(), "run", "program.json", "--json", "--engine", engine),
        .folder = folder,
        .environment = WORDS(program_cache_setting()),
        .timeout_ms = 120000};
    (void)process_run(&process);
    cJSON *report = cJSON_Parse(text_string(&process.out));
    struct run run = {.has_report = json_at(report, "variables.Cycles") != NULL};
    if (run.has_report) {
        run.cycles = json_number(report, "variables.Cycles");
        run.checksum = json_number(report, "variables.Checksum");
        run.findings = json_count(report, "findings");
        run.explains = strcmp(json_string(report, "timing"), "arm") != 0;
    } else {
        printf("%s", text_string(&process.err));
    }
    cJSON_Delete(report);
    process_free(&process);
    return run;
}

static enum outcome compare(const char *folder, double *error_pct)
{
    struct run firmware = run_on("firmware", folder);
    if (firmware.has_report && firmware.cycles == 0) {
        return TOO_LONG;
    }
    struct run native = run_on("native", folder);
    if (!firmware.has_report || native.cycles == 0 || native.checksum != firmware.checksum ||
        native.findings > firmware.findings) {
        return RESULT_DIFFERS;
    }
    *error_pct = 100 * (native.cycles / firmware.cycles - 1);
    if (fabs(*error_pct) <= CYCLES_LIMIT_PCT) {
        return AGREES;
    }
    return native.explains ? EXPLAINED : CYCLES_DIFFER;
}

static enum outcome try_seed(bool is_csmith, unsigned seed)
{
    struct error error;
    char *folder = folder_create_temporary(&error);
    if (!folder) {
        fprintf(stderr, "%s\n", error.message);
        exit(2);
    }
    write_program(is_csmith, seed, folder);
    double error_pct = 0;
    enum outcome outcome = compare(folder, &error_pct);
    if (outcome == RESULT_DIFFERS) {
        printf("seed %u: the results differ: %s/program.json\n", seed, folder);
    } else if (outcome == CYCLES_DIFFER) {
        printf("seed %u: cycles are off by %.1f %%: %s/program.json\n", seed, error_pct, folder);
    } else {
        folder_remove(folder);
    }
    (void)fflush(stdout);
    free(folder);
    return outcome;
}

int main(int argc, char **argv)
{
    bool is_csmith = argc > 1 && strcmp(argv[1], "csmith") == 0;
    unsigned count = argc > 2 ? (unsigned)strtoul(argv[2], NULL, 10) : 0;
    unsigned first = argc > 3 ? (unsigned)strtoul(argv[3], NULL, 10) : 1;
    if (count == 0 || argc > 4 || (!is_csmith && strcmp(argv[1], "own") != 0)) {
        fprintf(stderr, "usage: compare_engines own|csmith COUNT [FIRST_SEED]\n");
        return 2;
    }
    unsigned tally[OUTCOME_COUNT] = {0};
    for (unsigned i = 0; i < count; i++) {
        tally[try_seed(is_csmith, first + i)]++;
    }
    printf(
        "%s: %u programs: %u agree within %.0f %%, %u are further off and say so, %u are further "
        "off in silence, %u differ in their result, and %u did not end on the board\n",
        argv[1], count, tally[AGREES], CYCLES_LIMIT_PCT, tally[EXPLAINED], tally[CYCLES_DIFFER],
        tally[RESULT_DIFFERS], tally[TOO_LONG]);
    return tally[RESULT_DIFFERS] || tally[CYCLES_DIFFER] || !tally[AGREES];
}

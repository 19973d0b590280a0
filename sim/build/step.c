#include "sim/build/step.h"

#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include "sim/support/file.h"
#include "sim/support/path.h"
#include "sim/support/process.h"

/* A step that has to be run. */
struct job {
    struct build_step *step;
    struct digest key;
    struct string_list argv;
    char *output;
    char *side_output; /* the -MD rule, or the map */
};

struct build_step build_step_for(enum build_step_kind kind, enum tool_kind tool, const char *source,
                                 const char *extension)
{
    char *stem = path_stem(source);
    struct build_step step = {kind, tool, .name = string_format("%.64s%s", stem, extension)};
    free(stem);
    return step;
}

const char *build_step_product(const struct build_step *step)
{
    return step->record.products.items[0];
}

void build_step_free(struct build_step *step)
{
    string_list_free(&step->arguments);
    string_list_free(&step->scripts);
    free(step->name);
    record_free(&step->record);
}

static struct digest key_of(struct builder *builder, const struct build_step *step)
{
    struct string_list parts = {0};
    STRING_LIST_ADD(&parts, builder->tools[step->tool].identity.hex, step->name);
    string_list_extend(&parts, &step->arguments);
    for (size_t i = 0; i < step->scripts.count; i++) {
        string_list_add(&parts, dependencies_fact(&builder->dependencies, step->scripts.items[i]));
    }
    struct digest key = digest_list(&parts);
    string_list_free(&parts);
    return key;
}

static bool prepare(struct builder *builder, struct job *job, struct process *process)
{
    /* Nothing but the arguments may decide what a compiler produces, or how it words an error. */
    static const char *const environment[] = {"LC_ALL=C",
                                              "SOURCE_DATE_EPOCH=0",
                                              "CPATH",
                                              "C_INCLUDE_PATH",
                                              "LIBRARY_PATH",
                                              "GCC_EXEC_PREFIX",
                                              "COMPILER_PATH",
                                              "DEPENDENCIES_OUTPUT",
                                              "LD_RUN_PATH",
                                              "PWD",
                                              NULL};

    const struct build_step *step = job->step;
    job->output = cache_draft(builder->cache, builder->error);
    if (!job->output) {
        return false;
    }
    job->side_output = string_format("%s.side", job->output);
    string_list_add(&job->argv, builder->tools[step->tool].path);
    string_list_extend(&job->argv, &step->arguments);
    STRING_LIST_ADD(&job->argv, "-o", job->output);
    if (step->kind == BUILD_STEP_FROM_SOURCE) {
        STRING_LIST_ADD(&job->argv, "-MD", "-MT", "product", "-MF", job->side_output);
    } else if (step->kind == BUILD_STEP_LINK) {
        /* By a relative path, since the linker would expand a % in the cache's name. */
        STRING_LIST_ADD(&job->argv, "-Xlinker", "-Map", "-Xlinker",
                        path_within(job->side_output, builder->cache->folder));
    }
    /* A compiler's folder goes into the debug information, so it must be the same every time. */
    *process =
        (struct process){.argv = (const char *const *)job->argv.items,
                         .folder = step->kind == BUILD_STEP_LINK ? builder->cache->folder : "/",
                         .environment = environment};
    return true;
}

static bool adopt(struct builder *builder, struct build_step *step, const char *draft,
                  const char *name)
{
    char *product = cache_adopt(builder->cache, draft, name, builder->error);
    if (product) {
        string_list_take(&step->record.products, product);
    }
    return product != NULL;
}

static bool explain(struct builder *builder, struct job *job)
{
    char *rule = file_read(job->side_output, SIZE_MAX, NULL, builder->error);
    if (!rule) {
        return false;
    }
    dependencies_add_compilation(&builder->dependencies, rule, &job->step->arguments,
                                 &job->step->record.facts);
    free(rule);
    return true;
}

static bool harvest(struct builder *builder, struct job *job, const struct process *process)
{
    struct build_step *step = job->step;
    if (!adopt(builder, step, job->output, step->name) ||
        (step->kind == BUILD_STEP_LINK && !adopt(builder, step, job->side_output, MAP_NAME)) ||
        (step->kind == BUILD_STEP_FROM_SOURCE && !explain(builder, job))) {
        return false;
    }
    if (process->err.length) {
        string_list_add(&step->record.notes, process->err.bytes);
    }
    record_keep(&step->record, builder->cache, &builder->dependencies, job->key);
    return true;
}

/* The files that did compile are kept in the cache for the next attempt, even if another failed. */
static bool run_jobs(struct builder *builder, struct job *jobs, struct process *processes,
                     size_t count)
{
    for (size_t i = 0; i < count; i++) {
        if (!prepare(builder, &jobs[i], &processes[i])) {
            return false;
        }
    }
    if (count && builder->progress.is_on_terminal) { /* a log would tell a cold cache from a warm */
        progress_update(&builder->progress, "building %s", jobs[0].step->name);
    }
    bool succeeded = process_run_all(processes, count, builder->options->jobs);
    struct text complaints = {0};
    for (size_t i = 0; i < count; i++) {
        const struct process *process = &processes[i];
        warnings_filter(jobs[i].step->filter, &processes[i].err);
        if (process->status == 0 && !harvest(builder, &jobs[i], process)) {
            text_free(&complaints);
            return false;
        }
        if (process->status != 0 && process->err.length) {
            text_append(&complaints, process->err.bytes);
        } else if (process->status != 0) {
            text_printf(&complaints, "%s ended with status %d\n", process->argv[0],
                        process->status);
        }
    }
    if (!succeeded) {
        error_set(builder->error, "%s", text_string(&complaints));
        text_append(&builder->complaints, text_string(&complaints));
    }
    text_free(&complaints);
    return succeeded;
}

bool build_steps_run(struct builder *builder, struct build_step *steps, size_t count)
{
    struct job *jobs = memory_zeroed(count, sizeof *jobs);
    struct process *processes = memory_zeroed(count, sizeof *processes);
    size_t job_count = 0;
    for (size_t i = 0; i < count; i++) {
        struct digest key = key_of(builder, &steps[i]);
        if (!record_recall(&steps[i].record, builder->cache, &builder->dependencies, key)) {
            jobs[job_count++] = (struct job){.step = &steps[i], .key = key};
        }
    }
    bool succeeded = run_jobs(builder, jobs, processes, job_count);
    for (size_t i = 0; i < job_count; i++) {
        string_list_free(&jobs[i].argv);
        free(jobs[i].output);
        free(jobs[i].side_output);
        process_free(&processes[i]);
    }
    free(processes);
    free(jobs);
    for (size_t i = 0; i < count; i++) {
        if (!steps[i].is_quiet) {
            string_list_extend(&builder->result.notes, &steps[i].record.notes);
        }
    }
    return succeeded;
}

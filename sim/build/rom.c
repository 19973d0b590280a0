#include "sim/build/rom.h"

#include <gelf.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include "sim/build/sources.h"
#include "sim/input/project/source.h"
#include "sim/support/file.h"
#include "sim/support/path.h"

enum { ROOT_TABLE = ARM_ROM_BASE + 0x10, MAX_TABLES = 64, MAX_ENTRIES = 256 };

#define PREFIX_LENGTH strlen("ROM_")

bool rom_may_be_called(const struct arm_image *image, bool by_offset)
{
    const uint32_t move_top = 0x1000F2C0;  /* MOVT Rd, #0x0100 */
    const uint32_t move_base = 0x7080F04F; /* MOV Rd, #0x01000000 */
    const uint32_t register_and_flags = 0x0F000010;
    for (uint32_t at = 0; at + 4 <= image->size; at += 2) {
        uint32_t word = arm_image_word(image, at);
        uint32_t instruction = word & ~register_and_flags;
        bool is_table = at % 4 == 0 && word % 4 == 0 && word - ROOT_TABLE < 4 * MAX_TABLES;
        bool is_base = instruction == move_base || (at % 4 == 0 && word == ARM_ROM_BASE);
        if (is_table || instruction == move_top || (by_offset && is_base)) {
            return true;
        }
    }
    return false;
}

/* In `#define ROM_NAME ... TABLE[7] ...`, the token TABLE; or null. */
static const struct token *find_lookup(const struct token *hash)
{
    if (!token_is(hash + 1, "define") || strncmp(hash[2].start, "ROM_", PREFIX_LENGTH) != 0) {
        return NULL;
    }
    const struct token *found = NULL;
    for (const struct token *token = hash + 3; token->in_directive && !token->opens_directive;
         token++) {
        if (token->kind == TOKEN_WORD && token_is(token + 1, "[") &&
            strncmp(token->start, "ROM_", PREFIX_LENGTH) == 0) {
            found = token;
        }
    }
    return found;
}

/* Does this #if take in the TM4C123, under that name or its earlier one? */
static bool is_for_our_chip(const struct token *hash)
{
    bool is = false;
    for (const struct token *token = hash + 1; token->in_directive && !token->opens_directive;
         token++) {
        is |= strncmp(token->start, "TARGET_IS_TM4C123", strlen("TARGET_IS_TM4C123")) == 0 ||
              strncmp(token->start, "TARGET_IS_BLIZZARD", strlen("TARGET_IS_BLIZZARD")) == 0;
    }
    return is;
}

struct rom_tables {
    const struct token *names[MAX_TABLES];
    struct text entries[MAX_TABLES];
    struct text declarations;
};

static void add_definition(struct rom_tables *tables, const struct token *name,
                           const struct token *table, bool is_ours)
{
    unsigned long index = strtoul(table[2].start, NULL, 10);
    if (token_is(table, "ROM_APITABLE") && index > 0 && index < MAX_TABLES) {
        tables->names[index] = name;
    }
    for (size_t i = 0; is_ours && index < MAX_ENTRIES && i < MAX_TABLES; i++) {
        if (tables->names[i] && token_equals(tables->names[i], table)) {
            int length = (int)(name->length - PREFIX_LENGTH);
            text_printf(&tables->declarations, "void %.*s(void);\n", length,
                        name->start + PREFIX_LENGTH);
            text_printf(&tables->entries[i], "[%lu] = %.*s, ", index, length,
                        name->start + PREFIX_LENGTH);
        }
    }
}

static char *write_tables(const struct source *header)
{
    struct rom_tables tables = {0};
    bool is_ours = false;
    for (const struct token *token = header->tokens.items; token->kind != TOKEN_END; token++) {
        if (token->opens_directive && (token_is(token + 1, "if") || token_is(token + 1, "endif"))) {
            is_ours = is_for_our_chip(token);
        } else if (token->opens_directive && find_lookup(token)) {
            add_definition(&tables, token + 2, find_lookup(token), is_ours);
        }
    }
    struct text *out = &tables.declarations;
    text_printf(out,
                "typedef void (*const entry)(void);\n"
                "__attribute__((section(\".tables\"))) entry *const Tables[%d] = {\n",
                MAX_TABLES);
    for (size_t i = 0; i < MAX_TABLES; i++) {
        if (tables.entries[i].length > 0) {
            text_printf(out, "[%zu] = (entry[]){%s},\n", i, tables.entries[i].bytes);
        }
        text_free(&tables.entries[i]);
    }
    text_append(out, "};\n");
    return text_take(out);
}

static bool make_plan(struct builder *builder, const char *tivaware)
{
    struct plan *plan = &builder->plan;
    char *folder = path_join(tivaware, "driverlib");
    char *path = path_join(folder, "rom.h");
    struct source *header = source_read(path, builder->error);
    if (header) {
        string_list_add(&plan->inputs, path);
        string_list_add(&plan->text_names, "rom_tables.c");
        string_list_take(&plan->texts, write_tables(header));
        *ARRAY_PUSH(&plan->files) = (struct plan_file){string_copy("rom_tables.c"), .level = "Os"};
        plan_add_driverlib(plan, folder, tivaware, true);
        plan->uses_newlib = true;
        source_destroy(header);
    }
    free(path);
    free(folder);
    return header && sources_add_units(builder);
}

/* The linked file has one segment, which starts at the ROM's address. */
static bool flatten(struct builder *builder, const char *linked)
{
    size_t size = 0;
    char *bytes = file_read(linked, SIZE_MAX, &size, builder->error);
    (void)elf_version(EV_CURRENT);
    Elf *elf = bytes ? elf_memory(bytes, size) : NULL;
    GElf_Phdr segment = {0};
    for (int i = 0; segment.p_paddr != ARM_ROM_BASE && gelf_getphdr(elf, i, &segment); i++) {
    }
    char *product = NULL;
    if (segment.p_paddr == ARM_ROM_BASE && segment.p_offset + segment.p_filesz <= size) {
        product = cache_put(builder->cache, "rom.bin", bytes + segment.p_offset, segment.p_filesz,
                            builder->error);
    } else if (bytes) {
        error_set(builder->error, "ticklab: the linker wrote no ROM");
    }
    string_list_free(&builder->result.products);
    STRING_LIST_ADD(&builder->result.products, product);
    free(product);
    (void)elf_end(elf);
    free(bytes);
    return builder->result.products.count > 0;
}

char *rom_build(struct builder *builder, const char *tivaware)
{
    struct string_list parts = {0};
    STRING_LIST_ADD(&parts, "ROM", digest_executable("/proc/self/exe").hex, tivaware,
                    builder->tools[TOOL_ARM_GCC].identity.hex);
    struct digest key = digest_list(&parts);
    string_list_free(&parts);
    builder_forget_plan(builder);
    struct record *result = &builder->result;
    if (!record_recall(result, builder->cache, &builder->dependencies, key)) {
        if (!make_plan(builder, tivaware) || !build_rom_image(builder) ||
            !flatten(builder, result->products.items[0])) {
            return NULL;
        }
        string_list_extend(&result->facts, &builder->dependencies.facts);
        record_keep(result, builder->cache, &builder->dependencies, key);
    }
    return string_copy(result->products.items[0]);
}

/* The few statements whose operands GNU's assembler wants in another form. */
#include <ctype.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include "sim/input/project/translator.h"

char *translator_respell(const struct translator *translator,
                         const struct armasm_statement *statement)
{
    const char *operands = statement->operands;
    int first = (int)strcspn(operands, ",");
    if (!operands[first]) {
        return NULL;
    }
    const char *value = operands + first + 1 + strspn(operands + first + 1, " \t");
    if (statement_is(statement, "ADRL MOV32")) { /* each stands for two instructions */
        value += *value == '#';
        return string_format("MOVW %.*s, #:lower16:%s; MOVT %.*s, #:upper16:%s", first, operands,
                             value, first, operands, value);
    }
    const char *size = strchr(value, ',');
    if (statement_is(statement, "FILL") && size) {
        return string_format(".fill (%.*s) / (%s)%s, %.*s", first, operands, size + 1, size,
                             (int)(size - value), value);
    }
    if (statement_is(statement, "MOVW MOVT") && translator->assembly->form == ARMASM_TI &&
        (isalpha((unsigned char)*value) || *value == '_') &&
        !string_list_has(&translator->defined, value)) { /* each takes its half of an address */
        return string_format("%s %.*s, #:%s16:%s", statement->operation, first, operands,
                             statement_is(statement, "MOVW") ? "lower" : "upper", value);
    }
    char *end = NULL;
    union {
        float number;
        uint32_t bits;
    } literal = {*value == '=' && !strpbrk(value, "xX") ? strtof(value + 1, &end) : 0};
    if (strncmp(statement->operation, "VLDR", strlen("VLDR")) == 0 && end && !*end) {
        return string_format("%s %.*s, =0x%X", statement->operation, first, operands, literal.bits);
    }
    return NULL;
}

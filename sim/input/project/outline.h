/* What a C file declares and defines outside its functions, found from its tokens alone. */
#ifndef SIM_INPUT_PROJECT_OUTLINE_H
#define SIM_INPUT_PROJECT_OUTLINE_H

#include "sim/input/project/tokens.h"

struct outline_declaration {
    const struct token *first; /* of the whole declaration */
    const struct token *name;
    const struct token *parameters; /* the ( of a function; null for a variable */
    const struct token *body;       /* the { of a function's definition, or null */

    /* Where these keywords stand, in any of their spellings, or null. */
    const struct token *static_word, *extern_word, *inline_word, *asm_word, *weak_word;
};

typedef ARRAY(struct outline_declaration) declaration_array;

void outline_read(declaration_array *declarations, const token_array *tokens);

/* Does it define something for other files? And is it then a function that no other file may define
 * too, whatever the macros say? */
bool outline_exports(const struct outline_declaration *declaration);
bool outline_is_exclusive(const struct outline_declaration *declaration);

bool outline_is_asm_word(const struct token *token);

#endif

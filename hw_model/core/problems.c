/* HW_PROBLEM events, and the record that keeps each warning to once in a run. */
#include <stdarg.h>
#include <stdio.h>

#include "hw_model/core/parts.h"

#define TEXT_SIZE 320

struct said {
    const void *subject, *topic;
    uint32_t detail;
    struct said *next;
};

/* What is found moves to the front, since a mistake in a loop comes again at once. */
bool board_is_news(struct board *board, const void *subject, const void *topic, uint32_t detail)
{
    struct said **link = &board->parts->said;
    while (*link &&
           ((*link)->subject != subject || (*link)->topic != topic || (*link)->detail != detail)) {
        link = &(*link)->next;
    }
    bool is_news = *link == NULL;
    struct said *said = is_news ? board_allocate(board, sizeof *said) : *link;
    if (said) {
        *link = said->next;
        *said = (struct said){subject, topic, detail, board->parts->said};
        board->parts->said = said;
    }
    return is_news;
}

void board_problem(struct board *board, enum hw_problem problem, uint32_t address, uint32_t value,
                   const char *format, ...)
{
    char text[TEXT_SIZE];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    board_emit(board, &(struct hw_event){.kind = HW_PROBLEM,
                                         .id = problem,
                                         .value = value,
                                         .address = address,
                                         .pc = board->pc,
                                         .text = text});
}

/* A jump to nowhere is seldom wrong itself: the words that it came from are. This shows a thread's
 * frame, or a return address on the stack, word by word, and blames the line that wrote the bad
 * one.
 */
#include <stdlib.h>

#include "sim/analysis/findings/causes.h"

#define THUMB_BIT 0x01000000U

enum { WORD_LR = 5, WORD_PC = 6, WORD_XPSR = 7, FRAME_WORDS = 8 };

/* How far from its place a frame's word is looked for. A floating-point frame is 18 words longer.
 */
enum { MOST_WORDS_OFF = 18 };

void frames_note(const struct findings *findings, struct finding *finding,
                 const struct hw_event *problem)
{
    static const char *const names[] = {"R0", "R1", "R2", "R3", "R12", "LR", "PC", "xPSR"};
    if (!problem->args) {
        return;
    }
    finding->word_count = problem->args[1] < FRAME_WORDS ? 1 : FRAME_WORDS;
    finding->cycle = problem->cycle;
    for (uint32_t i = 0; i < finding->word_count; i++) {
        uint32_t address = problem->args[0] + 4 * i;
        finding->words[i] = (struct traced_word){
            .name = finding->word_count == 1 ? names[WORD_PC] : names[i],
            .address = address,
            .value = (uint32_t)subject_read(findings->subject, address, 4),
        };
    }
}

static const struct symbol *function_starting_at(const struct subject *subject, uint32_t value)
{
    const struct symbol *symbol = symbols_at(subject->symbols, value & ~1U);
    return symbol && symbol->is_function && symbol->address == (value & ~1U) ? symbol : NULL;
}

static bool is_code(const struct subject *subject, uint32_t value)
{
    const struct symbol *symbol = symbols_at(subject->symbols, value & ~1U);
    return symbol && symbol->is_function;
}

static void blame(const struct subject *subject, struct finding *finding,
                  const struct traced_word *word)
{
    if (word->writer && !subject_is_library(subject, word->writer)) {
        finding->pc = word->writer;
    }
}

/* Thumb state and no exception; the flags, the pad bit and an IT block's state may be anything. */
static bool is_like_xpsr(uint32_t value)
{
    return (value & 0x01F001FF) == THUMB_BIT;
}

/* By how many words a PC and an xPSR stand above their places; 0 if there is no such pair. */
static int misplacement(const struct subject *subject, uint32_t frame)
{
    for (int distance = 1; distance <= MOST_WORDS_OFF; distance++) {
        for (int words = -distance; words <= distance; words += 2 * distance) {
            uint32_t pc = frame + (uint32_t)(4 * (WORD_PC + words));
            if (is_code(subject, (uint32_t)subject_read(subject, pc, 4)) &&
                is_like_xpsr((uint32_t)subject_read(subject, pc + 4, 4))) {
                return words;
            }
        }
    }
    return 0;
}

static bool explain_misplaced_function(const struct subject *subject, struct finding *finding)
{
    for (int i = WORD_XPSR; i >= 0; i--) {
        const struct traced_word *word = &finding->words[i];
        const struct symbol *function = function_starting_at(subject, word->value);
        if (function && i != WORD_PC) {
            char *name = subject_name(subject, function->address, 0);
            causes_set_message(finding,
                               "the thread's frame has %s in %s's place, and 0x%08X as its PC",
                               name, word->name, finding->words[WORD_PC].value);
            finding->cause = "A first frame ends with LR, the function and xPSR, so the function "
                             "goes in the second word from the top.";
            blame(subject, finding, word);
            free(name);
            return true;
        }
    }
    return false;
}

static void explain_frame(const struct subject *subject, struct finding *finding)
{
    const struct traced_word *pc = &finding->words[WORD_PC];
    const struct traced_word *xpsr = &finding->words[WORD_XPSR];
    if (is_code(subject, pc->value) && !(xpsr->value & THUMB_BIT)) {
        causes_set_message(finding, "the thread's frame lacks the Thumb bit: its xPSR is 0x%08X",
                           xpsr->value);
        finding->cause = "The top word of a first frame is xPSR, and must be 0x01000000.";
        blame(subject, finding, xpsr->writer ? xpsr : pc);
        return;
    }
    if (is_code(subject, pc->value) && is_like_xpsr(xpsr->value)) {
        return; /* nothing is wrong with the frame */
    }
    int words = misplacement(subject, finding->words[0].address);
    if (words != 0) {
        causes_set_message(finding,
                           "the thread's PC and xPSR lie %d word%s %s where they are unstacked",
                           abs(words), abs(words) == 1 ? "" : "s", words > 0 ? "above" : "below");
        finding->cause = "The saved SP does not fit the frame, or the switch pops more or fewer "
                         "words than were pushed.";
    } else if (!is_like_xpsr(xpsr->value) || !explain_misplaced_function(subject, finding)) {
        finding->cause = "The frame was never built, or the saved SP leads elsewhere, or something "
                         "has written over it; the lines above tell which.";
        blame(subject, finding, is_code(subject, pc->value) ? xpsr : pc);
    }
}

static void explain_return_address(const struct subject *subject, struct finding *finding)
{
    const struct traced_word *word = &finding->words[0];
    causes_set_message(finding, "the return address on the stack is 0x%08X, where there is no code",
                       word->value);
    finding->cause = "Usually a store ran past the end of a local array, or the function pops "
                     "other registers than it pushed.";
    blame(subject, finding, word);
}

void frames_finish(const struct findings *findings, struct finding *finding)
{
    const struct subject *subject = findings->subject;
    subject_find_writers(subject, finding->cycle, finding->words, finding->word_count);
    (finding->word_count == 1 ? explain_return_address : explain_frame)(subject, finding);
}

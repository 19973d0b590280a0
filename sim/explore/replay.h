/* A schedule as a token, and a run that repeats it.
 *
 * A token is "r1", and then these parts, of which all but the last may be missing:
 *
 *   .EXCEPTION-CYCLE  for each move; "m" follows if it may wait, and "xREPEATS" if it is repeated
 *   .hINPUT           the input that is held back, from 1
 *   .lEXCEPTION-CYCLE or the interrupt, and from when
 *   .eOUTCOMES        the expectations that count as outcomes (criteria.h)
 *   .wADDRESS         the word to watch for a race; .a after it for --races all
 *   .f                it is for the firmware engine, which the search had changed to
 *   .cCHECK           a hash of the moves and of the run's history up to the last of them, so a
 * token that no longer fits its program is refused rather than replayed in vain */
#ifndef SIM_EXPLORE_REPLAY_H
#define SIM_EXPLORE_REPLAY_H

#include "sim/explore/schedule.h"
#include "sim/run/run.h"
#include "sim/run/simulation.h"

/* Null, with `error`, if this is no token. */
struct replay *replay_create(const char *token, struct error *error);
void replay_destroy(struct replay *replay); /* takes null too */

/* What to give reporter_create(): it has only the expectations that apply. Call it once. */
const struct subject *replay_subject(struct replay *replay, const struct simulation *simulation);

void replay_attach(struct replay *replay, struct simulation *simulation); /* before the run */

/* After the run. False if the token was made with another program, engine or settings. */
bool replay_verify(const struct replay *replay, struct error *error);

/* Those three, for run_once(). A null replay gives a driver that does nothing. */
struct run_driver replay_driver(struct replay *replay);

const struct move *replay_first_move(const struct replay *replay); /* or null */
void replay_shift(struct replay *replay, int cycles); /* makes every move later, or earlier */

bool replay_needs_firmware(const char *token); /* takes null too */

struct replay_settings {
    uint64_t outcomes;
    uint32_t raced_address; /* or 0 */
    bool has_all_races, needs_firmware;
};

/* For the explorer: a replay that has no token yet, and after its run the token, to be freed. */
struct replay *replay_of(const struct schedule *schedule, struct replay_settings settings);
char *replay_token(const struct replay *replay);

#endif

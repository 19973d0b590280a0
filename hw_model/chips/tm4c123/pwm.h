/* The state of a PWM module, shared by its generators and its registers. */
#ifndef HW_MODEL_CHIPS_TM4C123_PWM_H
#define HW_MODEL_CHIPS_TM4C123_PWM_H

#include "hw_model/chips/tm4c123/tm4c123.h"

#define PWM_GENERATORS 4U

/* By word: the module's registers, and those of each generator. */
enum { CTL, SYNC, ENABLE, INVERT, FAULT, INTEN, RIS, ISC, STATUS, FAULTVAL, ENUPD, MODULE_WORDS };
enum { G_CTL, G_INTEN, G_RIS, G_ISC, LOAD, COUNT, CMPA, CMPB, GENA, GENB, DBCTL, DBRISE, DBFALL };
enum { FLTSRC0 = DBFALL + 1, FLTSRC1, MINFLTPER, GENERATOR_WORDS };

enum { G_CTL_ENABLE = 1, G_CTL_UP_DOWN = 2, RIS_FAULT = 1 << 16 };
enum { G_CTL_CHOOSES_FAULTS = 1 << 16, G_CTL_STRETCHES_FAULTS = 1 << 17, G_CTL_LATCHES = 1 << 18 };

struct pwm_generator {
    uint32_t words[GENERATOR_WORDS];  /* as written */
    uint32_t active[GENERATOR_WORDS]; /* LOAD to DBFALL, as they are in force */
    uint32_t count;                   /* as it was at `since` */
    uint64_t since;
    bool rising;
    bool signals[2];     /* A and B, before the dead band */
    uint64_t edge_cycle; /* of A's last edge */
    bool has_latched, is_faulted;
    uint64_t fault_end; /* the cycle at which MINFLTPER lets it end */
};

struct pwm {
    struct peripheral base;
    uint32_t words[MODULE_WORDS];
    uint32_t enabled; /* ENABLE, as it is in force */
    uint32_t divisor;
    bool fault_is_low;     /* FLTSEN */
    uint32_t were_enabled; /* bits of ENABLE */
    struct hw_place enabling;
    struct pwm_generator generators[PWM_GENERATORS];
};

static inline bool pwm_counts(const struct pwm_generator *generator)
{
    return (generator->words[G_CTL] & G_CTL_ENABLE) && generator->active[LOAD] > 0;
}

/* A change goes between these two. */
void pwm_catch_up(struct pwm *pwm);
void pwm_update(struct pwm *pwm);

/* Puts in force what has been written and whose moment has come: at once, or `at_zero`. */
void pwm_apply(struct pwm *pwm, unsigned number, bool at_zero);

/* The count goes to 0, and a period starts. */
void pwm_restart(struct pwm *pwm, unsigned number);

bool pwm_fault_is_asserted(const struct pwm *pwm); /* at the pin */
uint32_t pwm_raw_flags(const struct pwm *pwm);

/* For its peripheral_type. */
void pwm_wake(struct peripheral *self);
bool pwm_armed(const struct peripheral *self, unsigned line);
void pwm_fire(struct peripheral *self, unsigned line);

#endif

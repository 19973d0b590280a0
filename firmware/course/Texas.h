/* The course's grader, TExaS. ticklab times the calls of TExaS_Task0 to TExaS_Task6 from outside
 * and reports them as marks, so here they do nothing. A project's own Texas.h comes first. */
#ifndef TEXAS_H
#define TEXAS_H

#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Every lab numbers its modes in its own way. All mean the same here. */
enum TExaSmode {
    GRADER,
    GRADESTEP1,
    GRADESTEP2,
    GRADESTEP3,
    GRADESTEP4,
    GRADESTEP5,
    LOGICANALYZER,
    SCOPE
};

/* Starts BSP_Time_Get's clock and UART0, which labs count on. */
void TExaS_Init(enum TExaSmode mode, uint32_t code);
void TExaS_Stop(void);
void TExaS_Grade(void);

void TExaS_Task0(void);
void TExaS_Task1(void);
void TExaS_Task2(void);
void TExaS_Task3(void);
void TExaS_Task4(void);
void TExaS_Task5(void);
void TExaS_Task6(void);

#ifdef __cplusplus
}
#endif

#endif

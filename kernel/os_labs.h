/* The calls of the course's labs, which have one FIFO, one mailbox and a fixed set of threads. */
#ifndef OS_LABS_H
#define OS_LABS_H

#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Adds any number of threads: OS_AddThreads(a, b, c), or with a priority after each,
 * OS_AddThreads(a, 0, b, 1). Returns 1 if all were added. Anyone. */
#define OS_AddThreads(...)                                                                         \
    OS_AddThreadList(OS_HAS_PRIORITIES(__VA_ARGS__, OS_NO_TASK, ), __VA_ARGS__, OS_NO_TASK)
#define OS_AddThreads3 OS_AddThreads

#define OS_NO_TASK                            ((void (*)(void))0)
#define OS_HAS_PRIORITIES(first, second, ...) _Generic((second), void (*)(void): 0, default: 1)
int OS_AddThreadList(int has_priorities, ...);

/* OS_AddPeriodicEventThread, twice. Anyone. */
int OS_AddPeriodicEventThreads(void (*first)(void), uint32_t first_period_ms, void (*second)(void),
                               uint32_t second_period_ms);

/* A one-semaphore FIFO of ten words. Init empties it, and is for main. Put is for one producer,
 * which may be a handler, and returns -1 if it is full. Get is for one thread. */
void OS_FIFO_Init(void);
int OS_FIFO_Put(uint32_t data);
uint32_t OS_FIFO_Get(void);

/* An event mailbox. Init empties it, and is for main. Anyone may send, and a thread receives. */
void OS_MailBox_Init(void);
void OS_MailBox_Send(uint32_t data);
uint32_t OS_MailBox_Recv(void);

#ifdef __cplusplus
}
#endif

#endif

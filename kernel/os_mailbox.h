/* Mailboxes, which pass one word at a time. Use one pair of calls on a mailbox, not both. */
#ifndef OS_MAILBOX_H
#define OS_MAILBOX_H

#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

struct os_mailbox {
    uint32_t data;
    uint32_t lost; /* items that were overwritten before anybody read them */
    int32_t send;
    int32_t acknowledge;
    int32_t sender; /* admits one sender at a time */
    uint32_t full;
};

/* clang-format off */
#define OS_MAILBOX_INIT {.sender = 1}
/* clang-format on */

/* Between threads: Send returns once its item has been received. Thread. */
void OS_Mailbox_Send(struct os_mailbox *mailbox, uint32_t data);
uint32_t OS_Mailbox_Receive(struct os_mailbox *mailbox);

/* From an event thread: Send never waits. It returns 0, or -1 if it overwrote an item. Anyone may
 * send, and a thread receives. */
int OS_EventMailbox_Send(struct os_mailbox *mailbox, uint32_t data);
uint32_t OS_EventMailbox_Receive(struct os_mailbox *mailbox);

#ifdef __cplusplus
}
#endif

#endif

/* FreeRTOS's functions, under the names that they have had from version 7 to 11. Most of its API is
 * macros for these. Time in any of them is the kernel's. */
#include <stddef.h>

#include "sim/analysis/freertos/internal.h"

#define CALL(name, what) {name, .role = ROLE_READER, .argument = FREERTOS_##what}

/* `ticks` is the number, from 1, of the argument that says how long it may wait; 5 is on the stack.
 */
#define WAIT(name, what, ticks)                                                                    \
    {name, .role = ROLE_READER, .argument = FREERTOS_##what, .timeout_argument = (ticks)}

static const struct kernel_call calls[] = {
    {"vTaskStartScheduler", .role = ROLE_LAUNCH},
    CALL("xTaskCreate", CREATE_TASK),
    CALL("xTaskCreateStatic", CREATE_TASK),
    CALL("xTaskGenericCreate", CREATE_TASK),
    CALL("vTaskDelete", TASK_CALL),
    CALL("vTaskSuspend", TASK_CALL),
    CALL("vTaskResume", TASK_CALL),
    CALL("xTaskAbortDelay", ABORT_WAIT),
    CALL("xTaskResumeAll", TASK_CALL),
    CALL("vTaskPrioritySet", SET_PRIORITY),
    WAIT("vTaskDelay", TASK_CALL, 1),
    WAIT("vTaskDelayUntil", TASK_CALL, 2),
    WAIT("xTaskDelayUntil", TASK_CALL, 2),
    CALL("xTaskResumeFromISR", FROM_ISR),
    CALL("xTaskGetTickCountFromISR", FROM_ISR),

    CALL("xQueueGenericCreate", CREATE_QUEUE),
    CALL("xQueueGenericCreateStatic", CREATE_QUEUE),
    CALL("xQueueCreateMutex", CREATE_QUEUE),
    CALL("xQueueCreateMutexStatic", CREATE_QUEUE),
    CALL("xQueueCreateCountingSemaphore", CREATE_QUEUE),
    CALL("xQueueCreateCountingSemaphoreStatic", CREATE_QUEUE),
    CALL("xQueueCreateSet", CREATE_QUEUE),
    CALL("vQueueDelete", DELETE_OBJECT),
    CALL("xQueueGenericReset", RESET_QUEUE),
    WAIT("xQueueGenericSend", SEND, 3),
    CALL("xQueueGiveMutexRecursive", SEND),
    WAIT("xQueueReceive", TASK_CALL, 3),
    WAIT("xQueueGenericReceive", TASK_CALL, 3),
    WAIT("xQueuePeek", TASK_CALL, 3),
    WAIT("xQueueSemaphoreTake", TASK_CALL, 2),
    WAIT("xQueueTakeMutexRecursive", TASK_CALL, 2),
    WAIT("xQueueSelectFromSet", TASK_CALL, 2),
    CALL("xQueueGenericSendFromISR", SEND_FROM_ISR),
    CALL("xQueueGiveFromISR", SEND_FROM_ISR),
    CALL("xQueueReceiveFromISR", FROM_ISR),
    CALL("xQueuePeekFromISR", FROM_ISR),

    CALL("xTaskNotify", NOTIFY),
    CALL("xTaskGenericNotify", NOTIFY),
    WAIT("ulTaskNotifyTake", AWAIT_NOTIFICATION, 2),
    WAIT("ulTaskGenericNotifyTake", AWAIT_NOTIFICATION, 3),
    WAIT("xTaskNotifyWait", AWAIT_NOTIFICATION, 4),
    WAIT("xTaskGenericNotifyWait", AWAIT_NOTIFICATION, 5),
    CALL("xTaskNotifyFromISR", NOTIFY_FROM_ISR),
    CALL("xTaskGenericNotifyFromISR", NOTIFY_FROM_ISR),
    CALL("vTaskNotifyGiveFromISR", NOTIFY_FROM_ISR),
    CALL("vTaskGenericNotifyGiveFromISR", NOTIFY_FROM_ISR),

    CALL("xEventGroupCreate", CREATE_EVENTS),
    CALL("xEventGroupCreateStatic", CREATE_EVENTS),
    CALL("vEventGroupDelete", DELETE_OBJECT),
    CALL("xEventGroupSetBits", SET_EVENTS),
    CALL("xEventGroupClearBits", TASK_CALL),
    CALL("xEventGroupSetBitsFromISR", FROM_ISR),
    CALL("xEventGroupClearBitsFromISR", FROM_ISR),
    WAIT("xEventGroupWaitBits", AWAIT_EVENTS, 5),
    WAIT("xEventGroupSync", AWAIT_EVENTS, 4),

    CALL("xStreamBufferGenericCreate", CREATE_STREAM),
    CALL("xStreamBufferGenericCreateStatic", CREATE_STREAM),
    CALL("vStreamBufferDelete", DELETE_OBJECT),
    WAIT("xStreamBufferSend", SEND_STREAM, 4),
    WAIT("xStreamBufferReceive", RECEIVE_STREAM, 4),
    CALL("xStreamBufferSendFromISR", SEND_STREAM_FROM_ISR),
    CALL("xStreamBufferReceiveFromISR", FROM_ISR),

    CALL("xTimerCreate", CREATE_TIMER),
    CALL("xTimerCreateStatic", CREATE_TIMER),
    CALL("xTimerPendFunctionCallFromISR", FROM_ISR),
    CALL("xTimerGenericCommandFromISR", FROM_ISR),
    CALL("pvPortMalloc", ALLOCATE),
    CALL("vPortFree", FREE),

    CALL("prvTaskExitError", TASK_RETURNED),
    CALL("vApplicationStackOverflowHook", STACK_HOOK),
    CALL("vApplicationMallocFailedHook", MALLOC_HOOK),
    CALL("vAssertCalled", ASSERT_HOOK),
    {.name = NULL},
};

const struct kernel_description freertos_kernel = {
    .name = "freertos",
    .signature = {"pxCurrentTCB", "pxReadyTasksLists"},
    .running = "pxCurrentTCB",
    .idle = "prvIdleTask",
    .insides = {"vListInsert", "xPortStartScheduler", "vTaskSwitchContext", "xQueueGenericSend"},
    .fields = {[TCB_PRIORITY] = {"uxPriority"}, [TCB_NAME] = {"pcTaskName"}},
    .higher_is_urgent = true,
    .calls = {calls},
    .reader = &freertos_reader,
};

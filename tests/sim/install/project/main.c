/* Counts to three, a millisecond apart. */
#include "os.h"

volatile uint32_t Count;

static void Counter(void)
{
    while (Count < 3) {
        OS_Sleep(1);
        Count++;
    }
}

int main(void)
{
    OS_Init();
    OS_AddThread(Counter);
    OS_Launch(80000);
}

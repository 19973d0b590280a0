/* From reset to main. */
#include "CortexM.h"
#include "begin.h"

void Reset_Handler(void)
{
    Startup_Begin();
    main();
    for (;;) {
        WaitForInterrupt();
    }
}

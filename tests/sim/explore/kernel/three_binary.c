/* Two threads wait on a counting semaphore that is made of binary ones, and meet afterwards. */
#include "harness.h"

static struct os_three_binary Units = OS_THREE_BINARY_INIT(0);
static int32_t Left, Right;

static void First(void)
{
    OS_ThreeBinary_Wait(&Units);
    OS_Rendezvous(&Left, &Right);
    Finish();
}

static void Second(void)
{
    OS_ThreeBinary_Wait(&Units);
    OS_Rendezvous(&Right, &Left);
    Finish();
}

static void Giver(void)
{
    OS_ThreeBinary_Signal(&Units);
    OS_ThreeBinary_Signal(&Units);
    Finish();
}

static void Check(void)
{
    assert(Units.value == 0 && Left == 0 && Right == 0);
}

const struct system System = {{First, Second, Giver}, .check = Check};

/* Four threads wait for a semaphore that each would signal itself. None is deadlocked, since a
 * sleeper will start them all, long after the run has ended. */
#include "hidden_signals.h"

int32_t ByHeader, ByMacro, ByAlias, InParentheses;

#define ALIAS ByAlias

static void Starter(void)
{
    OS_Sleep(1000);
    GiveByHeader();
    GIVE(ByMacro);
    OS_Signal(&ALIAS);
    OS_Signal(&(InParentheses));
}

static void AwaitByHeader(void)
{
    OS_Wait(&ByHeader);
    OS_Signal(&ByHeader);
}

static void AwaitByMacro(void)
{
    OS_Wait(&ByMacro);
    OS_Signal(&ByMacro);
}

static void AwaitByAlias(void)
{
    OS_Wait(&ByAlias);
    OS_Signal(&ByAlias);
}

static void AwaitInParentheses(void)
{
    OS_Wait(&InParentheses);
    OS_Signal(&InParentheses);
}

int main(void)
{
    OS_Init();
    OS_AddThread(Starter, 256, 1);
    OS_AddThread(AwaitByHeader, 256, 1);
    OS_AddThread(AwaitByMacro, 256, 1);
    OS_AddThread(AwaitByAlias, 256, 1);
    OS_AddThread(AwaitInParentheses, 256, 1);
    OS_Launch(80000);
}

#ifndef STEP
#define STEP 0
#endif

int Opened;

void Gate_Open(void)
{
    Opened += STEP;
}

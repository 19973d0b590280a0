/* A frame that is a little too large for one thread's stack, and far too large for another's. */
static volatile char Last;

void Take600(void)
{
    volatile char buffer[600];
    buffer[599] = 1;
    Last = buffer[599];
}

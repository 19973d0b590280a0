/* Three threads take items from one queue, and put back what they make of them. So a thread writes
 * a slot that it read earlier, and that others have used in between. Nothing is lost, but for
 * `Split`, whose read and write are in two critical sections. */
#include "os.h"

enum { THREADS = 3, SLOTS = 2 };

int32_t Guard = 1, Items = SLOTS, Room;
int Slots[SLOTS] = {1, 50}, Puts, Gets, Split;

void Put(int item)
{
    OS_Wait(&Room);
    OS_Wait(&Guard);
    Slots[Puts++ % SLOTS] = item;
    OS_Signal(&Guard);
    OS_Signal(&Items);
}

int Get(void)
{
    OS_Wait(&Items);
    OS_Wait(&Guard);
    int item = Slots[Gets++ % SLOTS];
    OS_Signal(&Guard);
    OS_Signal(&Room);
    return item;
}

static void Relay(void)
{
    for (int i = 0; i < 3; i++) {
        Put(Get() + 1);
    }
    OS_Wait(&Guard);
    int old = Split;
    OS_Signal(&Guard);
    OS_Wait(&Guard);
    Split = old + 1;
    OS_Signal(&Guard);
    OS_Kill();
}

int main(void)
{
    OS_Init();
    for (int i = 0; i < THREADS; i++) {
        OS_AddThread(Relay);
    }
    OS_Launch(8000);
}

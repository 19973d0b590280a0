/* C as the board has it: the sizes and signs of types, and division where x86 would trap. */
#include <limits.h>

#include "check.h"

enum small { ONE = 1 };
int Done;
static volatile int Zero, MinusOne = -1, Seven = 7, Least = INT_MIN;

int main(void)
{
    char letter = (char)MinusOne;
    assert(letter == 255 && sizeof(long) == 4 && sizeof(enum small) == 1);
    assert(Least / MinusOne == INT_MIN && Least % MinusOne == 0);
    assert(-Seven / 2 == -3 && -Seven % (Seven - 5) == -1);
    assert(Seven / Zero == 0);
    assert(Seven % Zero == 7);
    Done = 1;
}

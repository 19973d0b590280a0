/* A structure that is passed or returned by value is loaded and stored like any other. */
#include "check.h"

struct word {
    uint32_t bits;
};
#define RELOAD (*(volatile struct word *)0xE000E014)

struct point {
    uint32_t x, y, z;
};

struct table {
    uint32_t entries[80];
};

int Done;
static struct point Point;
static struct table Table;

__attribute__((noinline)) static struct word Doubled(struct word word)
{
    return (struct word){2 * word.bits};
}

__attribute__((noinline)) static struct point Moved(struct point point)
{
    return (struct point){point.x + 1, point.y, point.z};
}

__attribute__((noinline)) static struct table Marked(struct table table, unsigned index)
{
    table.entries[index]++;
    return table;
}

void SysTick_Handler(void)
{
    Point.z++;
}

int main(void)
{
    STRELOAD = 21;
    RELOAD = Doubled(RELOAD);
    assert(STRELOAD == 42);
    Table = Marked(Marked(Table, 40), 79);
    assert(Table.entries[40] == 1 && Table.entries[79] == 1);

    StartSysTick(211);
    for (int i = 0; i < 1000; i++) {
        Point = Moved(Point);
    }
    STCTRL = 0;
    assert(Point.x == 1000);
    Done = 1;
}

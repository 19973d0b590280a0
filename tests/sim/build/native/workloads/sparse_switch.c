/* A tokenizer: switches that become trees of comparisons. */
#include "workload.h"

static const char Text[] = "x1 = (alpha + 42) * beta_2 - {7, 8};\n\tif (y < 100) z /= 3; // done";
static uint32_t Counts[6];

uint32_t workload(void)
{
    for (int round = 0; round < 20; round++) {
        for (const char *at = Text; *at; at++) {
            switch (*at) {
            case ' ':
            case '\t':
            case '\n':
                Counts[0]++;
                break;
            case '(':
            case '{':
                Counts[1] += 2;
                break;
            case ')':
            case '}':
                Counts[1]--;
                break;
            case '=':
                Counts[2]++;
                break;
            default:
                Counts[3] += (uint8_t)*at;
            }
            switch (Counts[3] * 100 % 1000) {
            case 100:
                Counts[4]++;
                break;
            case 500:
                Counts[5] += 3;
                break;
            case 900:
                Counts[4] ^= Counts[5];
                break;
            default:
                break;
            }
        }
    }
    return Counts[0] + Counts[1] + Counts[2] + Counts[3] + Counts[4] + Counts[5];
}

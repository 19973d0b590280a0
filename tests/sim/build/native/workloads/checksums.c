/* CRCs, bit by bit and from a table. */
#include "workload.h"

static uint32_t Table[256];

uint32_t workload(void)
{
    for (uint32_t i = 0; i < 256; i++) {
        uint32_t crc = i;
        for (int bit = 0; bit < 8; bit++) {
            crc = crc & 1 ? crc >> 1 ^ 0xEDB88320U : crc >> 1;
        }
        Table[i] = crc;
    }
    uint32_t crc = UINT32_MAX;
    for (int i = 0; i < 500; i++) {
        crc = Table[(crc ^ (uint32_t)i) & 0xFF] ^ crc >> 8;
    }
    return ~crc;
}

/* What firmware spends its time on, apart from its kernel: formatting, sorting through a function
 * pointer, a CRC, and doubles in software. Nothing reads the results. */
#include <stdint.h>
#include <stdio.h>

#define SAMPLES 16

uint32_t Random = 1, Crc;
double Mean;

static int Ascending(const int32_t *left, const int32_t *right)
{
    return (*left > *right) - (*left < *right);
}

int (*volatile Order)(const int32_t *left, const int32_t *right) = Ascending;

static void Sort(int32_t *items, int count)
{
    for (int i = 1; i < count; i++) {
        int32_t item = items[i];
        int at = i;
        for (; at > 0 && Order(&items[at - 1], &item) > 0; at--) {
            items[at] = items[at - 1];
        }
        items[at] = item;
    }
}

static uint32_t AddToCrc(uint32_t crc, const char *text)
{
    for (; *text; text++) {
        crc ^= (uint8_t)*text;
        for (int bit = 0; bit < 8; bit++) {
            crc = crc & 1 ? crc >> 1 ^ 0xEDB88320U : crc >> 1;
        }
    }
    return crc;
}

void Mix(void)
{
    int32_t samples[SAMPLES];
    char line[48];
    double mean = Mean;
    for (int i = 0; i < SAMPLES; i++) {
        Random = Random * 1664525U + 1013904223U;
        samples[i] = (int32_t)(Random >> 20);
    }
    for (int i = 0; i < SAMPLES; i += 4) {
        mean = mean * 0.875 + samples[i] / 3.3;
    }
    Sort(samples, SAMPLES);
    (void)snprintf(line, sizeof line, "min %d median %d max %d", (int)samples[0],
                   (int)samples[SAMPLES / 2], (int)samples[SAMPLES - 1]);
    Crc = AddToCrc(Crc, line);
    Mean = mean;
}

/* Fixed-point FIR filtering and a matrix product. */
#include "workload.h"

static const int16_t Taps[8] = {-120, 340, 2900, 13000, 13000, 2900, 340, -120};
static int16_t Samples[128];
static int32_t A[8][8], B[8][8];

uint32_t workload(void)
{
    for (int i = 0; i < 128; i++) {
        Samples[i] = (int16_t)next_random();
    }
    for (int n = 0; n < 64; n++) {
        int64_t sum = 0;
        for (int k = 0; k < 8; k++) {
            sum += (int64_t)Taps[k] * Samples[n + k];
        }
        A[n / 8][n % 8] = (int32_t)(sum >> 22);
    }
    for (int i = 0; i < 8; i++) {
        for (int j = 0; j < 8; j++) {
            for (int k = 0; k < 8; k++) {
                B[i][j] += A[i][k] * A[k][j];
            }
        }
    }
    return (uint32_t)B[3][5];
}

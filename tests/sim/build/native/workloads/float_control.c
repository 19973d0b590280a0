/* A PID loop in single-precision soft float. */
#include "workload.h"

static float Integral, Previous;

static float control(float error)
{
    Integral += error * 0.01F;
    float output = 1.7F * error + 0.4F * Integral + (error - Previous) / 3.0F;
    Previous = error;
    if (output > 10.0F) {
        return 10.0F;
    }
    return output <= -10.0F ? -10.0F : output;
}

uint32_t workload(void)
{
    float position = 0.0F;
    for (int i = 0; i < 200; i++) {
        position += control((float)(i - i % 50) * 0.4F - position) * 0.1F;
    }
    return (uint32_t)(position * 1000.0F);
}

#pragma once

#include <stdint.h>

#define BLUE_NOISE_SIDE 64

/* A tile of thresholds from 0 to 254. The cells below any one level lie evenly spread. */
extern const uint8_t blue_noise[BLUE_NOISE_SIDE * BLUE_NOISE_SIDE];

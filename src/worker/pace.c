#include "worker/pace.h"

#include <zlib.h>

#include "base/util.h"

#define SAMPLE_BYTES 32768
#define PC_US 1000
#define SLOWNESS_MAX 60

uint64_t pace_measure_us(void)
{
	CLEANUP(free) uint8_t *sample = malloc((size_t)2 * SAMPLE_BYTES);
	uLongf length = SAMPLE_BYTES;
	uint32_t noise = 1;

	if (!sample)
		return PC_US;
	for (size_t i = 0; i < SAMPLE_BYTES; i++) {
		noise = noise * 1664525U + 1013904223U;
		sample[i] = (uint8_t)(noise >> 28);
	}
	uint64_t start_us = clock_now_us(CLOCK_THREAD_CPUTIME_ID);
	compress(sample + SAMPLE_BYTES, &length, sample, SAMPLE_BYTES);
	return clock_now_us(CLOCK_THREAD_CPUTIME_ID) - start_us;
}

uint64_t pace_limit_us(uint64_t measured_us)
{
	uint64_t slowness = measured_us / PC_US;

	return PACE_BASE_US * CLAMP(slowness, 1, SLOWNESS_MAX);
}

bool pace_allows(uint64_t before_us, uint64_t now_us, uint64_t limit_us)
{
	return now_us > before_us && now_us < limit_us;
}

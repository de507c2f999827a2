/* How long a render may take on this board. A Pi Zero needs some forty times as long as a PC, and
 * must not refuse a picture for that. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

#include "base/clock.h"

/* The limit on a PC, and the time between looks at a worker that has passed it. */
#define PACE_BASE_US (10 * USEC_PER_SEC)

/* The CPU time of a fixed piece of work, which takes a millisecond or two on a PC. */
uint64_t pace_measure_us(void);

/* The CPU time that a task may take on a board that gave this measure. */
uint64_t pace_limit_us(uint64_t measured_us);

/* Whether a worker may go on that had used `before_us` of CPU time for its task at the last look,
 * and has used `now_us` by this one. One that has used none since is stuck. */
bool pace_allows(uint64_t before_us, uint64_t now_us, uint64_t limit_us);

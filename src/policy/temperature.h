/* The temperature as the policy sees it; src/sensor makes it. */
#pragma once

#include "base/util.h"

enum temperature_origin {
	ORIGIN_ASSUMED, /* nothing measures it: temperature.value, which holds no job */
	ORIGIN_FIXED,
	ORIGIN_FILE,
	ORIGIN_PANEL,
	ORIGIN_COMMAND,
	ORIGIN_COUNT,
};

struct temperature {
	enum temperature_origin origin;
	double celsius;
	uint64_t expires_us; /* the stamp from which it no longer counts, or USEC_NEVER */

	bool measurable;   /* ACTION_MEASURE can bring a newer one */
	bool quick;	   /* at next to no cost */
	uint64_t tried_us; /* when that last ended, well or not; 0 for never */
};

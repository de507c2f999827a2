/* Reads a temperature from a hwmon, 1-wire or plain-number file. A 1-wire read blocks for 750 ms,
 * and one from a dead network mount for ever, so a short-lived thread does it. The thread blocks
 * all signals and shares nothing with its caller but a socket. */
#pragma once

#include "base/error.h"

#define PROBE_TIMEOUT_US (3 * USEC_PER_SEC)

struct probe_result {
	struct error error; /* number is 0 if there is a reading */
	double celsius;
	bool live;	     /* the kernel measured it just now; otherwise... */
	int64_t modified_us; /* ...it was written at this wall time */
	uint64_t took_us;
};

/* Returns a descriptor that gets readable when the result is there, or a negative errno. */
int probe_start(const char *path);

/* Never blocks: a result that is not there yet is a time-out. `fd` is what probe_start() returned,
 * even an errno; it is closed. */
struct probe_result probe_finish(int fd, const char *path);

/* The same, blocking and with no thread. */
struct probe_result probe_read(const char *path);

/* The contents of such a file. `live`: it is the kernel's, where whole numbers are millidegrees. */
int probe_parse(const void *data, size_t length, bool live, double *ret_celsius,
		struct error *error);

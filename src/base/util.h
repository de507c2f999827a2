/* Small macros that every part uses. */
#pragma once

#include <stdbool.h>
#include <stdint.h>
#include <stdlib.h>
#include <unistd.h>

#define ARRAY_SIZE(array) (sizeof(array) / sizeof((array)[0]))

/* These evaluate their arguments more than once. */
#ifndef MIN
#define MIN(a, b) ((a) < (b) ? (a) : (b))
#endif
#ifndef MAX
#define MAX(a, b) ((a) > (b) ? (a) : (b))
#endif
#ifndef CLAMP
#define CLAMP(value, low, high) MIN(MAX(value, low), high)
#endif

#define USEC_PER_MSEC UINT64_C(1000)
#define USEC_PER_SEC UINT64_C(1000000)
#define USEC_PER_MINUTE (60 * USEC_PER_SEC)
#define USEC_PER_HOUR (60 * USEC_PER_MINUTE)
#define USEC_PER_DAY (24 * USEC_PER_HOUR)
#define USEC_NEVER UINT64_MAX

#define PRINTF(format_index, first_index) __attribute__((format(printf, format_index, first_index)))
#define UNUSED __attribute__((unused))

/* Scoped clean-up: `CLEANUP(frame_free) struct frame *frame = NULL;` calls frame_free(frame) at
 * the end of the block, unless it is NULL. The type's header declares DEFINE_CLEANUP for it. */
#define CLEANUP(function) __attribute__((cleanup(function##_cleanup)))
#define DEFINE_CLEANUP(type, function)                                                             \
	static inline void function##_cleanup(__typeof__(type) *pointer)                           \
	{                                                                                          \
		if (*pointer)                                                                      \
			function(*pointer);                                                        \
	}

/* Takes a pointer or a descriptor out of a variable, so that its clean-up leaves it alone. */
#define TAKE_PTR(variable)                                                                         \
	__extension__({                                                                            \
		__typeof__(variable) taken = (variable);                                           \
		(variable) = NULL;                                                                 \
		taken;                                                                             \
	})
#define TAKE_FD(variable)                                                                          \
	__extension__({                                                                            \
		int taken = (variable);                                                            \
		(variable) = -1;                                                                   \
		taken;                                                                             \
	})

/* CLEANUP(free) */
static inline void free_cleanup(void *pointer)
{
	free(*(void **)pointer);
}

/* CLEANUP(close), and by hand for a field: closes *fd unless it is negative, and sets it to -1. */
static inline void close_cleanup(int *fd)
{
	if (*fd >= 0)
		close(*fd);
	*fd = -1;
}

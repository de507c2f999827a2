/* One error convention: a function returns a negative errno, and fills `struct error` with a
 * message for the user that names the cause and the fix. The errno picks the protocol's code:
 *
 *   -EINVAL bad_request    -EBADMSG bad_image    -E2BIG too_large    -EBUSY busy
 *   -EACCES denied         -EIO     panel_fault  any other: internal
 */
#pragma once

#include <errno.h>

#include "base/util.h"

/* Plain data: it needs no freeing, and crosses the worker's socket as it is. */
struct error {
	int number; /* a negative errno; 0 while nothing is wrong */
	char message[600];
};

/* `return error_set(error, -EINVAL, "...")`. Evaluates to the number. `error` may be NULL. %m
 * stands for the text of errno as it was at the call. */
#define error_set(error, errno_value, ...)                                                         \
	__extension__({                                                                            \
		int error_number = (errno_value);                                                  \
		error_format(error, error_number, __VA_ARGS__);                                    \
		error_number;                                                                      \
	})

/* Puts "context: " before the message that a callee has set. Evaluates to the number. */
#define error_prefix(error, errno_value, ...)                                                      \
	__extension__({                                                                            \
		int error_number = (errno_value);                                                  \
		error_format_prefix(error, error_number, __VA_ARGS__);                             \
		error_number;                                                                      \
	})

#define error_no_memory(error) error_set(error, -ENOMEM, "out of memory")

void error_format(struct error *error, int number, const char *format, ...) PRINTF(3, 4);
void error_format_prefix(struct error *error, int number, const char *format, ...) PRINTF(3, 4);

/* The protocol's name for a negative errno. */
const char *error_code_name(int number);

/* -errno after a failed call, and never zero. */
static inline int negative_errno(void)
{
	int number = errno;

	return number > 0 ? -number : -EIO;
}

/* Finds the end of a JSON value in a stream, and holds it to the limits on values and depth,
 * without building anything. It does not check the syntax. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

#include "base/error.h"

/* Start with {0} for each value. */
struct json_scan {
	size_t values;
	unsigned depth;
	bool in_string;
	bool in_word;
	bool escaped;
};

/* Takes the next bytes. Returns 1 when the outermost object, array or string has closed, 0 if more
 * is needed, or -E2BIG. *ret_used is how many bytes belong to the value. */
int json_scan_feed(struct json_scan *scan, const char *data, size_t length, size_t *ret_used,
		   struct error *error);

/* What an unfinished value lacks first, for messages. */
static inline const char *json_scan_missing(const struct json_scan *scan)
{
	return scan->in_string ? "quote" : "bracket";
}

static inline bool json_is_blank(char c)
{
	return c == ' ' || c == '\n' || c == '\r' || c == '\t';
}

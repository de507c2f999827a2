#include "protocol/json_scan.h"

#include <string.h>

#include "protocol/limits.h"

/* Returns the offset after the closing quote, or `length`. Base64 makes strings of megabytes, so
 * this leaps from quote to quote. */
static size_t scan_string(struct json_scan *scan, const char *data, size_t length, size_t at)
{
	while (at < length && scan->in_string) {
		const char *quote = memchr(data + at, '"', length - at);
		size_t end = quote ? (size_t)(quote - data) : length;
		size_t backslashes = 0;

		while (end - backslashes > at && data[end - backslashes - 1] == '\\')
			backslashes++;
		/* A run that reaches back to `at` goes on from the bytes before. */
		bool escaped = (backslashes % 2 == 1) != (end - backslashes == at && scan->escaped);

		scan->escaped = escaped && !quote;
		scan->in_string = escaped || !quote;
		at = quote ? end + 1 : length;
	}
	return at;
}

/* Takes one byte outside a string. True if it closed a bracket. */
static bool scan_structure(struct json_scan *scan, char c)
{
	bool in_word = scan->in_word;

	scan->in_word = false;
	switch (c) {
	case '{':
	case '[':
		scan->depth++;
		scan->values++;
		return false;
	case '}':
	case ']':
		scan->depth -= scan->depth > 0;
		return true;
	case '"':
		scan->in_string = true;
		scan->values++;
		return false;
	case ':':
		/* The string before it was a key, not a value. cJSON stops at any other colon. */
		scan->values -= scan->values > 1;
		return false;
	default:
		scan->in_word = c != ',' && !json_is_blank(c);
		scan->values += scan->in_word && !in_word;
		return false;
	}
}

int json_scan_feed(struct json_scan *scan, const char *data, size_t length, size_t *ret_used,
		   struct error *error)
{
	bool closed = false;
	size_t at = 0;

	*ret_used = length;
	while (at < length && !(closed && scan->depth == 0)) {
		if (scan->in_string) {
			at = scan_string(scan, data, length, at);
			closed = !scan->in_string;
			continue;
		}
		closed = scan_structure(scan, data[at++]);
		if (scan->depth > LIMIT_JSON_DEPTH)
			return error_set(error, -E2BIG,
					 "the JSON is nested deeper than the limit of %d levels",
					 LIMIT_JSON_DEPTH);
		if (scan->values > LIMIT_JSON_VALUES)
			return error_set(error, -E2BIG,
					 "the JSON holds more than the limit of %d values; send a "
					 "picture instead",
					 LIMIT_JSON_VALUES);
	}
	*ret_used = at;
	return closed && scan->depth == 0;
}

/* What a body or an MQTT payload is, by its bytes alone. Senders' labels cannot be trusted: curl
 * calls everything a form. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

enum sniffed {
	SNIFFED_NOTHING, /* empty, or only blanks */
	SNIFFED_TEXT,
	SNIFFED_JSON,	       /* meant as a request, though it may be broken */
	SNIFFED_IMAGE,	       /* or another kind of file, which the daemon will name */
	SNIFFED_ENCODED_IMAGE, /* base64 or a data: URL */
};

/* Looks at the first few kilobytes only. "[ALERT] door", "{name} is home" and "21.5" are text. */
enum sniffed sniff(const void *data, size_t length);

/* Whether `word` can be a key of a request. */
bool sniff_is_request_key(const char *word);

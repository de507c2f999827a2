/* Cuts a client's stream of bytes into requests, in whatever encoding they were saved. Pure. */
#pragma once

#include "base/error.h"
#include "base/text.h"
#include "protocol/json_scan.h"

/* Start with {0}. */
struct framer {
	struct buffer input;	 /* UTF-8 */
	struct buffer undecoded; /* the first bytes, or part of a UTF-16 character */
	bool encoding_known;
	enum text_encoding encoding;
	struct json_scan scan;
	size_t scanned; /* bytes at the start of `input` that belong to an unfinished request */
	bool skipping_line;
	bool ended;
};

/* 0 or -ENOMEM. */
int framer_feed(struct framer *framer, const void *data, size_t length);

/* No more bytes will come. */
void framer_end(struct framer *framer);

/* Returns 1 and moves the next request's text into the empty *ret, or returns 0 if there is none
 * yet. After -EINVAL the stream can go on; after any other error it cannot. A request that
 * was cut off is in *ret too. */
int framer_next(struct framer *framer, struct buffer *ret, struct error *error);

/* Whether nothing of a further request has come. */
bool framer_is_empty(struct framer *framer);

void framer_clear(struct framer *framer);

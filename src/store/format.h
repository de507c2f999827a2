/* The state as bytes; docs/dev/state.md lists the records. Pure.
 *
 * A snapshot holds a whole state. An entry of the journal holds what has changed since the snapshot
 * or entry before it, which it names by its checksum. */
#pragma once

#include "base/buffer.h"
#include "store/state.h"

/* What is known of a snapshot or an entry besides the state in it. */
struct piece {
	unsigned format;
	size_t length;
	uint32_t checksum;
	bool closes;   /* an entry: the run has ended in good order */
	bool has_news; /* more than the time has changed */
};

/* Both append to an empty buffer, fill *ret, and return 0 or -ENOMEM. `before` is the state that
 * `last` left, or {0} for both if nothing is stored. */
int encode_snapshot(const struct state *state, struct buffer *out, struct piece *ret);
int encode_entry(const struct state *state, const struct state *before, const struct piece *last,
		 bool closes, struct buffer *out, struct piece *ret);

/* A snapshot of any format so far. On failure *ret_state holds nothing: -EBADMSG for damage,
 * -EPROTONOSUPPORT for a later format, or -ENOMEM. */
int decode_snapshot(const void *data, size_t length, struct state *ret_state, struct piece *ret,
		    struct error *error);

/* Applies the entry at the start of `data` to the state that *last left, and makes it *last. For
 * format 1 that is the file `mark`. A failure changes neither: -ESTALE if it follows something
 * else, -EBADMSG or -ENOMEM. */
int decode_entry(const void *data, size_t length, struct state *state, struct piece *last);

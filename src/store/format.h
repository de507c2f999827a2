/* The state and the mark as bytes; docs/state.md lists the records. Pure. */
#pragma once

#include "base/buffer.h"
#include "store/state.h"

/* What a mark says besides the ledger and the timeline. */
struct mark {
	uint32_t state_checksum; /* of the state file that it follows; 0 for none */
	bool closed;		 /* the run has ended in good order */
};

/* Both append to an empty buffer, and return 0 or -ENOMEM. */
int state_encode(const struct state *state, struct buffer *out, uint32_t *ret_checksum);
int mark_encode(const struct state *state, struct mark mark, struct buffer *out);

/* Fills all of *ret but the scene's size and inks; on failure it holds nothing. -EBADMSG for
 * damage, -EPROTONOSUPPORT for a later format, or -ENOMEM. */
int state_decode(const void *data, size_t length, struct state *ret, uint32_t *ret_checksum,
		 struct error *error);

/* Brings `state` up to date, if the mark is whole and follows the file with that checksum. Returns
 * whether it did. */
bool mark_apply(const void *data, size_t length, uint32_t state_checksum, struct state *state,
		struct mark *ret);

/* What only the first format has: three inks in two bits, frames in the panel's own orientation,
 * and one `mark` in place of the journal. For decode.c. */
#pragma once

#include "store/state.h"
#include "store/wire.h"

void format_1_read_record(struct wire *wire, unsigned tag, struct state *state);

/* After the snapshot's records; and after the mark's, with the timeline that they replaced. */
void format_1_finish(struct state *state);
void format_1_follow_mark(struct state *state, const struct timeline *older);

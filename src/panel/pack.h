/* A frame as the bytes that follow a command, in the order of the profile's layout. */
#pragma once

#include "config/profile_sequence.h"

/* -EINVAL if the picture does not fit the layout's rows. */
int pack_check(const struct profile *profile, const struct frame_coding *coding,
	       struct error *error);

size_t pack_size(const struct profile *profile, const struct frame_coding *coding);

/* `out` has room for pack_size(). Pixels beyond the glass are white. */
void pack_frame(const struct profile *profile, const struct frame_coding *coding,
		const struct frame *frame, uint8_t *out);

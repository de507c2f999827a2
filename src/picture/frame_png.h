/* Frames as PNG files, in the inks' pure colours. */
#pragma once

#include "base/buffer.h"
#include "picture/frame.h"

/* Appends the file's bytes. 0 or -ENOMEM. */
int frame_to_png(const struct frame *frame, const struct palette *palette, struct buffer *out);

/* Reads such a file back, taking the nearest ink for any other colour. The caller frees *ret.
 * -EBADMSG if it is no PNG of a panel's size. Not for clients' pictures: those go to the worker. */
int frame_from_png(const void *data, size_t length, const struct palette *palette,
		   struct frame **ret);

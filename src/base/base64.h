/* Base64, strict on the way out and forgiving on the way in. */
#pragma once

#include "base/buffer.h"
#include "base/error.h"

/* Appends standard, padded base64. 0 or -ENOMEM. */
int base64_encode(struct buffer *out, const void *data, size_t length);

/* Appends the bytes of `text`, which may be wrapped, unpadded, URL-safe or a data: URL (in base64
 * or percent-encoded). -EINVAL names the first character that does not belong. */
int base64_decode(struct buffer *out, const char *text, struct error *error);

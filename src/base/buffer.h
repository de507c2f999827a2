/* A growing run of bytes. */
#pragma once

#include <stddef.h>

#include "base/util.h"

/* Start with {0}. Once anything has been appended, a NUL follows the `length` bytes. */
struct buffer {
	char *data;
	size_t length;
	size_t capacity;
};

/* Makes room for `extra` more bytes and the NUL. These three return 0 or -ENOMEM. */
int buffer_reserve(struct buffer *buffer, size_t extra);
int buffer_append(struct buffer *buffer, const void *data, size_t length);
int buffer_printf(struct buffer *buffer, const char *format, ...) PRINTF(2, 3);

/* Drops the first `length` bytes, and frees the memory if none is left. */
void buffer_consume(struct buffer *buffer, size_t length);

/* Frees the bytes and leaves the buffer empty. `CLEANUP(buffer_clear) struct buffer b = {0};` */
void buffer_clear(struct buffer *buffer);

static inline void buffer_clear_cleanup(struct buffer *buffer)
{
	buffer_clear(buffer);
}

#include "base/buffer.h"

#include <errno.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

int buffer_reserve(struct buffer *buffer, size_t extra)
{
	if (extra > SIZE_MAX / 4 || buffer->length > SIZE_MAX / 4)
		return -ENOMEM;

	size_t needed = buffer->length + extra + 1;
	if (buffer->data && needed <= buffer->capacity)
		return 0;

	size_t capacity = MAX(needed, buffer->capacity + buffer->capacity / 2);
	char *data = realloc(buffer->data, capacity);
	if (!data)
		return -ENOMEM;
	data[buffer->length] = '\0';
	buffer->data = data;
	buffer->capacity = capacity;
	return 0;
}

int buffer_append(struct buffer *buffer, const void *data, size_t length)
{
	int r = buffer_reserve(buffer, length);
	if (r < 0)
		return r;
	if (length > 0)
		memcpy(buffer->data + buffer->length, data, length);
	buffer->length += length;
	buffer->data[buffer->length] = '\0';
	return 0;
}

int buffer_printf(struct buffer *buffer, const char *format, ...)
{
	CLEANUP(free) char *text = NULL;
	va_list arguments;

	va_start(arguments, format);
	int length = vasprintf(&text, format, arguments);
	va_end(arguments);
	if (length < 0) {
		text = NULL;
		return -ENOMEM;
	}
	return buffer_append(buffer, text, (size_t)length);
}

void buffer_consume(struct buffer *buffer, size_t length)
{
	if (length >= buffer->length) {
		buffer_clear(buffer);
		return;
	}
	buffer->length -= length;
	memmove(buffer->data, buffer->data + length, buffer->length + 1);
}

void buffer_clear(struct buffer *buffer)
{
	free(buffer->data);
	*buffer = (struct buffer){0};
}

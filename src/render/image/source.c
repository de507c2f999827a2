#include "render/image/source.h"

#include <string.h>

#include "protocol/limits.h"

size_t source_read(const struct source *source, uint64_t offset, void *out, size_t length)
{
	if (offset >= source->size)
		return 0;
	length = (size_t)MIN(length, source->size - offset);
	if (source->fd < 0) {
		memcpy(out, source->data + offset, length);
		return length;
	}

	size_t done = 0;
	while (done < length) {
		ssize_t count = pread(source->fd, (char *)out + done, length - done,
				      (off_t)(offset + done));
		if (count > 0)
			done += (size_t)count;
		else if (count == 0 || errno != EINTR)
			break;
	}
	return done;
}

int source_read_all(const struct source *source, const char *format, size_t limit,
		    struct buffer *out, struct error *error)
{
	if (source->size > limit)
		return error_set(error, -E2BIG,
				 "the file is over the limit of %zu MiB for %s; scale it down, or "
				 "save it as PNG or JPEG",
				 limit / MEBIBYTE, format);
	if (buffer_reserve(out, (size_t)source->size) < 0)
		return error_no_memory(error);
	out->length = source_read(source, 0, out->data, (size_t)source->size);
	out->data[out->length] = '\0';
	return 0;
}

bool reader_fill(struct reader *reader)
{
	reader->at = 0;
	reader->length =
		source_read(reader->source, reader->offset, reader->buffer, sizeof(reader->buffer));
	reader->offset += reader->length;
	if (reader->length == 0)
		reader->ended = true;
	return reader->length > 0;
}

bool reader_read(struct reader *reader, void *out, size_t length)
{
	for (size_t done = 0; done < length;) {
		if (reader->at == reader->length && !reader_fill(reader))
			return false;
		size_t count = MIN(length - done, reader->length - reader->at);
		memcpy((char *)out + done, reader->buffer + reader->at, count);
		reader->at += count;
		done += count;
	}
	return true;
}

void reader_seek(struct reader *reader, uint64_t offset)
{
	if (offset <= reader->offset && reader->offset - offset <= reader->length) {
		reader->at = reader->length - (size_t)(reader->offset - offset);
		return;
	}
	reader->offset = offset;
	reader->at = reader->length = 0;
}

/* The bytes of a picture file, in memory or behind a client's descriptor. A descriptor is read with
 * pread(), never mapped: its offset stays, and a file that shrinks merely ends early. */
#pragma once

#include <sys/types.h>

#include "base/buffer.h"
#include "base/error.h"

struct source {
	int fd; /* -1 for `data` */
	const uint8_t *data;
	uint64_t size;
};

/* Returns how many bytes it read: fewer than `length` at the end of the file or on an error. */
size_t source_read(const struct source *source, uint64_t offset, void *out, size_t length);

/* The whole file, for a library that takes nothing less. -E2BIG above `limit` bytes. */
int source_read_all(const struct source *source, const char *format, size_t limit,
		    struct buffer *out, struct error *error);

/* Reads in order, through a buffer. Start with {.source = source}. */
struct reader {
	const struct source *source;
	uint64_t offset; /* of the byte after those in the buffer */
	size_t at, length;
	bool ended; /* something was asked for that is not there */
	uint8_t buffer[16384];
};

/* Drops what is in the buffer and reads on. False at the end of the file. */
bool reader_fill(struct reader *reader);
/* False unless all the bytes were there. */
bool reader_read(struct reader *reader, void *out, size_t length);
void reader_seek(struct reader *reader, uint64_t offset);

static inline uint64_t reader_tell(const struct reader *reader)
{
	return reader->offset - (reader->length - reader->at);
}

/* -1 at the end of the file. */
static inline int reader_byte(struct reader *reader)
{
	if (reader->at == reader->length && !reader_fill(reader))
		return -1;
	return reader->buffer[reader->at++];
}

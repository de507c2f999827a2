#include "render/image/png_whole.h"

#include <endian.h>
#include <libdeflate.h>
#include <string.h>

#include "protocol/limits.h"

/* Of the file, and of its samples. An 800×480 panel's fit, with alpha. */
#define WHOLE_BYTES_MAX (2 * MEBIBYTE)
/* A chunk is a length, a name, its data, and a CRC of the name and the data. */
#define FIELD ((size_t)4)
#define ANCILLARY 0x20 /* in the first letter of a name */

enum { ROW_PLAIN, ROW_SUB, ROW_UP, ROW_AVERAGE, ROW_PAETH };

DEFINE_CLEANUP(struct libdeflate_decompressor *, libdeflate_free_decompressor)

static uint32_t field_at(const uint8_t *at)
{
	uint32_t word = 0;

	memcpy(&word, at, sizeof(word));
	return be32toh(word);
}

/* Moves the data of the IDAT chunks together, to the start of `chunks`. Returns its length, or 0
 * unless all is in order up to IEND. */
static size_t join_data(uint8_t *chunks, size_t size)
{
	size_t joined = 0;
	bool past_data = false;

	for (size_t at = 0; size - at >= 3 * FIELD;) {
		const uint8_t *name = chunks + at + FIELD;
		const uint8_t *data = name + FIELD;
		size_t length = field_at(chunks + at);

		if (length > size - at - 3 * FIELD ||
		    libdeflate_crc32(0, name, FIELD + length) != field_at(data + length))
			return 0;
		if (memcmp(name, "IEND", FIELD) == 0)
			return length == 0 ? joined : 0;
		if (memcmp(name, "IDAT", FIELD) == 0 && !past_data) {
			memmove(chunks + joined, data, length);
			joined += length;
		} else if (name[0] & ANCILLARY) {
			past_data = true;
		} else {
			return 0;
		}
		at += 3 * FIELD + length;
	}
	return 0;
}

/* Whether the chunks from `offset` on hold exactly `length` bytes. */
static bool inflate_all(const struct source *source, uint64_t offset, uint8_t *out, size_t length)
{
	size_t size = (size_t)(source->size - offset);
	CLEANUP(free) uint8_t *chunks = malloc(size);
	CLEANUP(libdeflate_free_decompressor)
	struct libdeflate_decompressor *inflater = libdeflate_alloc_decompressor();

	if (!chunks || !inflater)
		return false;
	size = join_data(chunks, source_read(source, offset, chunks, size));
	return libdeflate_zlib_decompress(inflater, chunks, size, out, length, NULL) ==
	       LIBDEFLATE_SUCCESS;
}

/* Paeth's predictor is whichever neighbour is nearest to left + up - corner. So a corner that lies
 * in the lower third of the span between the other two, or below it, picks the greater of them; one
 * in the upper third picks the less; and one in between picks itself. */
static inline int predict(int left, int up, int corner)
{
	int less = MIN(left, up);
	int greater = MAX(left, up);
	int place = 3 * corner - up - left;
	int unless_low = place >= greater ? less : corner;

	return place <= less ? greater : unless_low;
}

/* Inlined for each count of channels, so that the neighbours stay in registers. */
static inline void undo_paeth(uint8_t *restrict row, const uint8_t *restrict above, size_t length,
			      size_t channels)
{
	int left[4] = {0};
	int corner[4] = {0};

	for (size_t i = 0; i < length; i += channels) {
#pragma GCC unroll 4
		for (size_t c = 0; c < channels; c++) {
			int up = above[i + c];

			left[c] = (uint8_t)(row[i + c] + predict(left[c], up, corner[c]));
			row[i + c] = (uint8_t)left[c];
			corner[c] = up;
		}
	}
}

/* False if PNG has no such filter. */
static bool undo_filter(uint8_t *restrict row, const uint8_t *restrict above, size_t length,
			size_t channels)
{
	switch (row[-1]) {
	case ROW_PLAIN:
		return true;
	case ROW_SUB:
		for (size_t i = channels; i < length; i++)
			row[i] += row[i - channels];
		return true;
	case ROW_UP:
		for (size_t i = 0; i < length; i++)
			row[i] += above[i];
		return true;
	case ROW_AVERAGE:
		for (size_t i = 0; i < channels; i++)
			row[i] += above[i] / 2;
		for (size_t i = channels; i < length; i++)
			row[i] += (uint8_t)((row[i - channels] + above[i]) / 2);
		return true;
	case ROW_PAETH:
		if (channels == 1)
			undo_paeth(row, above, length, 1);
		else if (channels == 2)
			undo_paeth(row, above, length, 2);
		else if (channels == 3)
			undo_paeth(row, above, length, 3);
		else
			undo_paeth(row, above, length, 4);
		return true;
	default:
		return false;
	}
}

uint8_t *png_whole_read(const struct source *source, uint64_t offset, struct png_shape shape)
{
	const size_t length = shape.width * shape.channels;
	const size_t stride = length + 1;

	if (source->size > WHOLE_BYTES_MAX || shape.height > WHOLE_BYTES_MAX / stride)
		return NULL;

	const size_t total = stride * shape.height;
	CLEANUP(free) uint8_t *samples = malloc(stride + total + 1);
	if (!samples || !inflate_all(source, offset, samples + stride, total))
		return NULL;
	memset(samples, 0, stride);
	samples[stride + total] = 0;

	for (size_t y = 0; y < shape.height; y++) {
		uint8_t *row = png_whole_row(samples, shape, y);
		if (!undo_filter(row, row - stride, length, shape.channels))
			return NULL;
	}
	return TAKE_PTR(samples);
}

/* Windows and OS/2 bitmaps. */
#include <string.h>

#include "render/image/decoder.h"

#define FILE_HEADER_SIZE 14
#define CORE_HEADER_SIZE 12 /* OS/2 1.x */
#define INFO_HEADER_SIZE 40
#define OS2_HEADER_SIZE 64
#define LONGEST_HEADER_SIZE 124

enum compression {
	BMP_PLAIN = 0,
	BMP_RLE8 = 1,
	BMP_RLE4 = 2,
	BMP_MASKS = 3,
	BMP_ALPHA_MASKS = 6,
};

enum rle_escape { RLE_END_OF_ROW, RLE_END, RLE_MOVE };

struct channel {
	uint32_t maximum; /* 0 if the file lacks the channel */
	int shift;
};

struct bmp {
	struct reader reader;
	struct sink *sink;
	uint32_t width, height;
	bool top_down;
	uint32_t bits, compression;
	struct channel channels[4]; /* red, green, blue, alpha */
	uint32_t palette[256];
};

static uint32_t little_endian(const uint8_t *at, size_t size)
{
	uint32_t number = 0;

	while (size-- > 0)
		number = number << 8 | at[size];
	return number;
}

static struct channel channel_from_mask(uint32_t mask)
{
	int shift = mask ? __builtin_ctz(mask) : 0;

	shift += mask >> shift > UINT16_MAX ? 16 - __builtin_clz(mask >> shift) : 0;
	return (struct channel){mask >> shift, shift};
}

static uint32_t channel_value(struct channel channel, uint32_t pixel)
{
	uint32_t value = pixel >> channel.shift & channel.maximum;

	if (channel.maximum == 255 || channel.maximum == 0)
		return value;
	return (value * 255 + channel.maximum / 2) / channel.maximum;
}

static bool is_supported(const struct bmp *bmp, uint32_t header_size)
{
	switch (bmp->compression) {
	case BMP_PLAIN:
		return bmp->bits == 24 || (bmp->bits <= 32 && __builtin_popcount(bmp->bits) == 1);
	case BMP_RLE8:
		return bmp->bits == 8;
	case BMP_RLE4:
		return bmp->bits == 4;
	case BMP_MASKS:
	case BMP_ALPHA_MASKS:
		return header_size != OS2_HEADER_SIZE && (bmp->bits == 16 || bmp->bits == 32);
	default:
		return false;
	}
}

/* The masks are part of a long header, and follow a short one. */
static void read_masks(struct bmp *bmp, uint8_t *header, uint32_t header_size)
{
	static const uint32_t masks_16[4] = {0x7C00, 0x03E0, 0x001F};
	static const uint32_t masks_32[4] = {0xFF0000, 0x00FF00, 0x0000FF};
	bool given = bmp->compression >= BMP_MASKS;

	if (given && header_size == INFO_HEADER_SIZE)
		reader_read(&bmp->reader, header + header_size,
			    bmp->compression == BMP_MASKS ? 12 : 16);
	for (size_t i = 0; i < 4; i++) {
		uint32_t usual = bmp->bits == 16 ? masks_16[i] : masks_32[i];
		bmp->channels[i] = channel_from_mask(
			given ? little_endian(header + INFO_HEADER_SIZE + 4 * i, 4) : usual);
	}
}

/* It ends where the pixels start, whatever the header says. A missing colour is black. */
static void read_palette(struct bmp *bmp, uint32_t entry_size, uint32_t pixels_offset)
{
	for (uint32_t i = 0; i < 1U << bmp->bits; i++) {
		uint8_t entry[4] = {0};

		if (reader_tell(&bmp->reader) + entry_size <= pixels_offset)
			reader_read(&bmp->reader, entry, entry_size);
		bmp->palette[i] = pixel_opaque(entry[2], entry[1], entry[0]);
	}
}

static int read_header(struct bmp *bmp)
{
	uint8_t file[FILE_HEADER_SIZE + LONGEST_HEADER_SIZE] = {0};
	uint8_t *header = file + FILE_HEADER_SIZE;

	if (!reader_read(&bmp->reader, file, FILE_HEADER_SIZE + 4))
		return decoder_cut_off(bmp->sink, "BMP");
	uint32_t pixels_offset = little_endian(file + 10, 4);
	uint32_t size = little_endian(header, 4);
	if (size < CORE_HEADER_SIZE || size > LONGEST_HEADER_SIZE ||
	    pixels_offset < FILE_HEADER_SIZE + size)
		return decoder_broken(bmp->sink, "BMP", "its header is wrong");
	if (!reader_read(&bmp->reader, header + 4, size - 4))
		return decoder_cut_off(bmp->sink, "BMP");

	size_t side_size = size == CORE_HEADER_SIZE ? 2 : 4;
	bmp->width = little_endian(header + 4, side_size);
	bmp->height = little_endian(header + 4 + side_size, side_size);
	bmp->bits = little_endian(header + 6 + 2 * side_size, 2);
	bmp->compression = little_endian(header + 16, 4);
	bmp->top_down = bmp->height > INT32_MAX;
	if (bmp->top_down)
		bmp->height = -bmp->height;
	if (!is_supported(bmp, size))
		return error_set(bmp->sink->error, -EBADMSG,
				 "the BMP file is damaged or of a rare kind (%u bits a pixel, "
				 "compression %u); save it as PNG",
				 bmp->bits, bmp->compression);

	if (bmp->bits <= 8)
		read_palette(bmp, size == CORE_HEADER_SIZE ? 3 : 4, pixels_offset);
	else
		read_masks(bmp, header, size);
	reader_seek(&bmp->reader, pixels_offset);
	return 0;
}

static void put_row(struct bmp *bmp, uint32_t index)
{
	sink_put_row(bmp->sink, (int)(bmp->top_down ? index : bmp->height - 1 - index));
}

static void unpack_row(const struct bmp *bmp, const uint8_t *bytes, uint32_t *row)
{
	const struct channel *channels = bmp->channels;
	const uint32_t bits = bmp->bits;

	for (uint32_t x = 0; x < bmp->width; x++) {
		const uint8_t *at = &bytes[x * bits / 8];
		if (bits <= 8) {
			row[x] =
				bmp->palette[*at >> (8 - bits - x * bits % 8) & ((1U << bits) - 1)];
		} else if (bits == 24) {
			row[x] = pixel_opaque(at[2], at[1], at[0]);
		} else {
			uint32_t pixel = little_endian(at, bits / 8);
			uint32_t alpha =
				channels[3].maximum ? channel_value(channels[3], pixel) : 255;
			row[x] = pixel_premultiply(alpha << 24 |
						   channel_value(channels[0], pixel) << 16 |
						   channel_value(channels[1], pixel) << 8 |
						   channel_value(channels[2], pixel));
		}
	}
}

static int read_rows(struct bmp *bmp)
{
	size_t size = (bmp->width * bmp->bits + 7) / 8;
	CLEANUP(free) uint8_t *bytes = malloc(size + 3);

	if (!bytes)
		return error_no_memory(bmp->sink->error);
	for (uint32_t y = 0; y < bmp->height; y++) {
		size_t padding = y + 1 < bmp->height ? -size % 4 : 0;
		if (!reader_read(&bmp->reader, bytes, size + padding))
			return decoder_cut_off(bmp->sink, "BMP");
		unpack_row(bmp, bytes, bmp->sink->row);
		put_row(bmp, y);
	}
	return 0;
}

/* `count` pixels from `x` on: the byte `repeated`, or if that is negative, bytes from the file. */
static void read_run(struct bmp *bmp, uint32_t x, uint32_t count, int repeated)
{
	uint32_t per_byte = 8 / bmp->bits;
	int byte = repeated;

	for (uint32_t i = 0; i < count; i++) {
		if (repeated < 0 && i % per_byte == 0)
			byte = reader_byte(&bmp->reader) & 255;
		int index = per_byte == 1 ? byte : byte >> (i % 2 ? 0 : 4) & 15;
		if (x + i < bmp->width)
			bmp->sink->row[x + i] = bmp->palette[index];
	}
	if (repeated < 0 && (count + per_byte - 1) / per_byte % 2 != 0)
		reader_byte(&bmp->reader);
}

/* Pixels that the runs pass over are transparent. */
static int read_runs(struct bmp *bmp)
{
	uint32_t x = 0;

	for (uint32_t y = 0; y < bmp->height;) {
		int count = reader_byte(&bmp->reader);
		int value = reader_byte(&bmp->reader);
		uint32_t down = 0;

		if (value < 0)
			return decoder_cut_off(bmp->sink, "BMP");
		if (count > 0 || value > RLE_MOVE) {
			if (x > bmp->width)
				return decoder_broken(bmp->sink, "BMP", "a row is too long");
			read_run(bmp, x, (uint32_t)(count ? count : value), count ? value : -1);
			x += (uint32_t)(count ? count : value);
		} else if (value == RLE_MOVE) {
			x = MIN(x, bmp->width + 1) + (reader_byte(&bmp->reader) & 255);
			down = reader_byte(&bmp->reader) & 255;
		} else {
			x = 0;
			down = value == RLE_END ? bmp->height : 1;
		}
		if (down > 0) {
			put_row(bmp, y);
			memset(bmp->sink->row, 0, bmp->width * sizeof(uint32_t));
			y += down;
		}
	}
	return 0;
}

int decode_bmp(const struct source *source, struct sink *sink)
{
	struct bmp bmp = {.reader.source = source, .sink = sink};

	int r = read_header(&bmp);
	if (r >= 0)
		r = sink_plan(sink, bmp.width, bmp.height, 1);
	if (r >= 0)
		r = sink_begin(sink, (int)bmp.width, (int)bmp.height);
	if (r < 0)
		return r;
	return bmp.compression == BMP_RLE8 || bmp.compression == BMP_RLE4 ? read_runs(&bmp)
									  : read_rows(&bmp);
}

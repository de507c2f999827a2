/* PBM, PGM and PPM, plain and raw. */
#include <ctype.h>
#include <string.h>

#include "base/text.h"
#include "render/image/decoder.h"

#define LIMIT_ENCODED_BYTES (32 * MEBIBYTE)

enum pnm_kind { PNM_BITS, PNM_GRAY, PNM_COLOR };

struct pnm {
	struct reader reader;
	enum pnm_kind kind;
	bool plain;
	uint32_t width, height, maximum;
	bool broken;
};

static int byte_or_comment(struct reader *reader)
{
	int byte = reader_byte(reader);

	if (byte == '#')
		while (byte >= 0 && byte != '\n' && byte != '\r')
			byte = reader_byte(reader);
	return byte;
}

static int skip_blanks(struct reader *reader)
{
	int byte = byte_or_comment(reader);

	while (isspace(byte))
		byte = byte_or_comment(reader);
	return byte;
}

/* Also takes the one blank after it. */
static uint32_t read_number(struct pnm *pnm)
{
	uint64_t number = 0;
	int byte = skip_blanks(&pnm->reader);

	if (!isdigit(byte))
		pnm->broken = true;
	for (; isdigit(byte); byte = byte_or_comment(&pnm->reader))
		number = MIN(number * 10 + (uint64_t)(byte - '0'), UINT32_MAX);
	if (byte >= 0 && !isspace(byte))
		pnm->broken = true;
	return (uint32_t)number;
}

static uint32_t read_raw_byte(struct pnm *pnm)
{
	int byte = reader_byte(&pnm->reader);

	if (byte < 0)
		pnm->broken = true;
	return (uint32_t)byte & 255;
}

static uint32_t read_sample(struct pnm *pnm)
{
	uint32_t sample = pnm->plain ? read_number(pnm) : read_raw_byte(pnm);

	if (!pnm->plain && pnm->maximum > 255)
		sample = sample << 8 | read_raw_byte(pnm);
	if (sample > pnm->maximum)
		pnm->broken = true;
	return pnm->maximum == 255 ? sample : (sample * 255 + pnm->maximum / 2) / pnm->maximum;
}

static void read_bits(struct pnm *pnm, uint32_t *row)
{
	uint32_t bits = 0;

	for (uint32_t x = 0; x < pnm->width; x++, bits <<= 1) {
		if (pnm->plain) {
			int digit = skip_blanks(&pnm->reader);
			pnm->broken |= digit != '0' && digit != '1';
			bits = digit == '1' ? 0x80 : 0;
		} else if (x % 8 == 0) {
			bits = read_raw_byte(pnm);
		}
		row[x] = bits & 0x80 ? pixel_opaque(0, 0, 0) : CANVAS_WHITE;
	}
}

static void read_samples(struct pnm *pnm, uint32_t *row)
{
	for (uint32_t x = 0; x < pnm->width; x++) {
		uint32_t red = read_sample(pnm);
		uint32_t green = pnm->kind == PNM_COLOR ? read_sample(pnm) : red;
		uint32_t blue = pnm->kind == PNM_COLOR ? read_sample(pnm) : red;
		row[x] = pixel_opaque(red, green, blue);
	}
}

/* A Windows program may end the header with CR LF, where the format allows one blank. Only the
 * file's length tells that LF from a first pixel. */
static void skip_line_feed(struct pnm *pnm)
{
	uint64_t at = reader_tell(&pnm->reader);
	uint64_t row_size = pnm->kind == PNM_BITS ? (pnm->width + 7) / 8
						  : pnm->width * (pnm->kind == PNM_COLOR ? 3 : 1) *
							    (pnm->maximum > 255 ? 2 : 1);
	uint8_t end[2] = {0};

	source_read(pnm->reader.source, at - 1, end, sizeof(end));
	if (end[0] == '\r' && end[1] == '\n' &&
	    pnm->reader.source->size > at + row_size * pnm->height)
		reader_byte(&pnm->reader);
}

static int read_picture(const struct source *source, struct sink *sink)
{
	static const char *const titles[] = {"PBM", "PGM", "PPM"};
	struct pnm pnm = {.reader.source = source};

	reader_seek(&pnm.reader, 1);
	unsigned type = (unsigned)(reader_byte(&pnm.reader) - '1');
	pnm.kind = (enum pnm_kind)(type % 3);
	pnm.plain = type < 3;
	pnm.width = read_number(&pnm);
	pnm.height = read_number(&pnm);
	pnm.maximum = pnm.kind == PNM_BITS ? 1 : read_number(&pnm);

	const char *title = titles[pnm.kind];
	if (pnm.reader.ended)
		return decoder_cut_off(sink, title);
	if (pnm.broken || pnm.maximum == 0 || pnm.maximum > UINT16_MAX)
		return decoder_broken(sink, title, "its header is wrong");
	int r = sink_plan(sink, pnm.width, pnm.height, 1);
	if (r >= 0)
		r = sink_begin(sink, (int)pnm.width, (int)pnm.height);
	if (r < 0)
		return r;
	skip_line_feed(&pnm);

	for (int y = 0; y < (int)pnm.height; y++) {
		if (pnm.kind == PNM_BITS)
			read_bits(&pnm, sink->row);
		else
			read_samples(&pnm, sink->row);
		if (pnm.broken)
			return pnm.reader.ended
				       ? decoder_cut_off(sink, title)
				       : decoder_broken(sink, title, "a pixel's value is wrong");
		sink_put_row(sink, y);
	}
	return 0;
}

int decode_pnm(const struct source *source, struct sink *sink)
{
	CLEANUP(buffer_clear) struct buffer file = {0};
	CLEANUP(free) char *decoded = NULL;
	uint8_t start[2] = {0};

	source_read(source, 0, start, sizeof(start));
	if (start[0] == 'P' && isdigit(start[1]))
		return read_picture(source, sink);

	/* A plain file, as an editor or PowerShell saves text. */
	int r = source_read_all(source, "a picture as text", LIMIT_ENCODED_BYTES, &file,
				sink->error);
	if (r < 0)
		return r;
	if (text_decode(file.data, file.length, &decoded) < 0)
		return error_no_memory(sink->error);

	const char *text = text_trim(decoded);
	return read_picture(&(struct source){-1, (const uint8_t *)text, strlen(text)}, sink);
}

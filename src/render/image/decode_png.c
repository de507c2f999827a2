#include <endian.h>
#include <png.h>
#include <string.h>

#include "render/image/decoder.h"
#include "render/image/exif.h"

#define PIECE_BYTES 32768

struct png_job {
	struct reader reader;
	struct sink *sink;
	png_structp png;
	png_infop info;
	uint32_t chunk_left;
	uint8_t *bytes; /* a row as libpng gives it */
	int channels;
	uint32_t palette[256]; /* for one channel */
};

static void on_error(png_structp png, const char *message)
{
	struct png_job *job = png_get_error_ptr(png);

	if (job->reader.ended)
		decoder_cut_off(job->sink, "PNG");
	else
		decoder_broken(job->sink, "PNG", message);
	png_longjmp(png, 1);
}

static void on_warning(UNUSED png_structp png, UNUSED const char *message)
{
}

/* A wrong checksum at the end of the pixels is fatal if libpng meets it with the last row, and only
 * a warning afterwards. The chunks' CRCs cover the same bytes, so it is made to come afterwards:
 * the last byte of a chunk is read on its own. */
static void on_read(png_structp png, png_bytep out, size_t length)
{
	struct png_job *job = png_get_io_ptr(png);
	const uint32_t part = png_get_io_state(png) & PNG_IO_MASK_LOC;

	if (!reader_read(&job->reader, out, length))
		png_error(png, "it ends early");
	if (part == PNG_IO_CHUNK_HDR)
		job->chunk_left = png_get_uint_32(out);
	else if (part == PNG_IO_CHUNK_DATA)
		job->chunk_left -= (uint32_t)length;
	png_set_compression_buffer_size(png, CLAMP(job->chunk_left, 2, PIECE_BYTES) - 1);
}

static int read_header(struct png_job *job)
{
	png_structp png = job->png;
	int orientation = 0;
	png_charp name = NULL;
	int compression = 0;
	png_bytep profile = NULL;
	png_uint_32 profile_length = 0;

	png_set_read_fn(png, job, on_read);
	png_set_user_limits(png, PNG_UINT_31_MAX, PNG_UINT_31_MAX);
#ifdef PNG_IGNORE_ADLER32 /* which saves time as well */
	png_set_option(png, PNG_IGNORE_ADLER32, PNG_OPTION_ON);
#endif
	/* Texts are of no use here, and may inflate to any size. */
	png_set_keep_unknown_chunks(png, PNG_HANDLE_CHUNK_NEVER, NULL, -1);
	png_set_keep_unknown_chunks(png, PNG_HANDLE_CHUNK_AS_DEFAULT,
				    (png_const_bytep) "eXIf\0iCCP", 2);
	png_read_info(png, job->info);
	if (png_get_iCCP(png, job->info, &name, &compression, &profile, &profile_length))
		sink_use_profile(job->sink, profile, profile_length, false);

#ifdef PNG_eXIf_SUPPORTED
	png_bytep exif = NULL;
	png_uint_32 length = 0;
	if (png_get_eXIf_1(png, job->info, &length, &exif))
		orientation = exif_orientation(exif, length);
#endif
	return sink_plan(job->sink, png_get_image_width(png, job->info),
			 png_get_image_height(png, job->info), MAX(orientation, 1));
}

static void read_palette(struct png_job *job)
{
	png_colorp colors = NULL;
	png_bytep alphas = NULL;
	int color_count = 0;
	int alpha_count = 0;

	png_get_PLTE(job->png, job->info, &colors, &color_count);
	png_get_tRNS(job->png, job->info, &alphas, &alpha_count, NULL);
	for (int i = 0; i < 256; i++) {
		png_color color = i < color_count ? colors[i] : (png_color){0};
		uint32_t alpha = i < alpha_count ? alphas[i] : 255;
		job->palette[i] = pixel_premultiply(
			alpha << 24 |
			(pixel_opaque(color.red, color.green, color.blue) & 0xFFFFFF));
	}
}

/* libpng makes a byte of each sample. It is slow at making pixels of them: unpack_row() does that.
 */
static void ask_for_bytes(struct png_job *job)
{
	if (png_get_color_type(job->png, job->info) == PNG_COLOR_TYPE_PALETTE) {
		read_palette(job);
		png_set_packing(job->png);
	} else {
		for (uint32_t gray = 0; gray < 256; gray++)
			job->palette[gray] = pixel_opaque(gray, gray, gray);
		png_set_expand(job->png);
		png_set_scale_16(job->png);
	}
	png_read_update_info(job->png, job->info);
	job->channels = png_get_channels(job->png, job->info);
}

/* Reads four bytes, even of the last pixel of three. */
static inline uint32_t big_endian(const uint8_t *at)
{
	uint32_t word = 0;

	memcpy(&word, at, sizeof(word));
	return be32toh(word);
}

static void unpack_row(const struct png_job *job, const uint8_t *restrict bytes, int count,
		       uint32_t *restrict row)
{
	if (job->channels == 1) {
		for (int x = 0; x < count; x++)
			row[x] = job->palette[bytes[x]];
	} else if (job->channels == 2) {
		for (int x = 0; x < count; x++, bytes += 2)
			row[x] = pixel_premultiply((uint32_t)bytes[1] << 24 | bytes[0] * 0x010101U);
	} else if (job->channels == 3) {
		for (int x = 0; x < count; x++, bytes += 3)
			row[x] = 0xFF000000U | big_endian(bytes) >> 8;
	} else {
		for (int x = 0; x < count; x++, bytes += 4)
			row[x] = pixel_premultiply((uint32_t)bytes[3] << 24 |
						   big_endian(bytes) >> 8);
	}
}

/* The whole picture, or one pass of an interlaced one. */
static void read_rows(struct png_job *job, int x, int y, int x_step, int y_step)
{
	uint32_t *row = job->sink->row;
	struct pixel_run run = {
		.x = x,
		.step = x_step,
		.count = (job->sink->across.from - x + x_step - 1) / x_step,
		.pixels = row,
	};

	for (run.y = y; run.count > 0 && run.y < job->sink->down.from; run.y += y_step) {
		png_read_row(job->png, job->bytes, NULL);
		unpack_row(job, job->bytes, run.count, row);
		sink_put(job->sink, &run);
	}
}

static int read_picture(struct png_job *job)
{
	int r = read_header(job);
	if (r < 0)
		return r;

	int width = (int)png_get_image_width(job->png, job->info);
	r = sink_begin(job->sink, width, (int)png_get_image_height(job->png, job->info));
	if (r < 0)
		return r;
	job->bytes = calloc((size_t)width, 4);
	if (!job->bytes)
		return error_no_memory(job->sink->error);

	ask_for_bytes(job);
	if (png_get_interlace_type(job->png, job->info) == PNG_INTERLACE_NONE)
		read_rows(job, 0, 0, 1, 1);
	else
		for (int pass = 0; pass < PNG_INTERLACE_ADAM7_PASSES; pass++)
			read_rows(job, PNG_PASS_START_COL(pass), PNG_PASS_START_ROW(pass),
				  PNG_PASS_COL_OFFSET(pass), PNG_PASS_ROW_OFFSET(pass));
	png_read_end(job->png, NULL);
	return 0;
}

static int try_read_picture(struct png_job *job)
{
	if (setjmp(png_jmpbuf(job->png)))
		return -EBADMSG;
	return read_picture(job);
}

int decode_png(const struct source *source, struct sink *sink)
{
	struct png_job job = {.reader.source = source, .sink = sink};

	job.png = png_create_read_struct(PNG_LIBPNG_VER_STRING, &job, on_error, on_warning);
	job.info = job.png ? png_create_info_struct(job.png) : NULL;
	int r = job.info ? try_read_picture(&job) : error_no_memory(sink->error);

	png_destroy_read_struct(&job.png, &job.info, NULL);
	free(job.bytes);
	return r;
}

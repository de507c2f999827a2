#include <png.h>

#include "render/image/decoder.h"
#include "render/image/exif.h"

struct png_job {
	struct reader reader;
	struct sink *sink;
	png_structp png;
	png_infop info;
	bool has_alpha;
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

static void on_read(png_structp png, png_bytep out, size_t length)
{
	if (!reader_read(png_get_io_ptr(png), out, length))
		png_error(png, "it ends early");
}

static int read_header(struct png_job *job)
{
	png_structp png = job->png;
	int orientation = 0;

	png_set_read_fn(png, &job->reader, on_read);
	png_set_user_limits(png, PNG_UINT_31_MAX, PNG_UINT_31_MAX);
	/* Texts and colour profiles are of no use here, and may inflate to any size. */
	png_set_keep_unknown_chunks(png, PNG_HANDLE_CHUNK_NEVER, NULL, -1);
	png_set_keep_unknown_chunks(png, PNG_HANDLE_CHUNK_AS_DEFAULT, (png_const_bytep) "eXIf", 1);
	png_read_info(png, job->info);

#ifdef PNG_eXIf_SUPPORTED
	png_bytep exif = NULL;
	png_uint_32 length = 0;
	if (png_get_eXIf_1(png, job->info, &length, &exif))
		orientation = exif_orientation(exif, length);
#endif
	return sink_plan(job->sink, png_get_image_width(png, job->info),
			 png_get_image_height(png, job->info), MAX(orientation, 1));
}

static void ask_for_argb(struct png_job *job)
{
	png_structp png = job->png;

	job->has_alpha = (png_get_color_type(png, job->info) & PNG_COLOR_MASK_ALPHA) ||
			 png_get_valid(png, job->info, PNG_INFO_tRNS);
	png_set_expand(png);
	png_set_scale_16(png);
	png_set_gray_to_rgb(png);
	if (PIXEL_IS_BGRA)
		png_set_bgr(png);
	else
		png_set_swap_alpha(png);
	png_set_filler(png, 0xFF, PIXEL_IS_BGRA ? PNG_FILLER_AFTER : PNG_FILLER_BEFORE);
	png_read_update_info(png, job->info);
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
		png_read_row(job->png, (png_bytep)row, NULL);
		if (job->has_alpha)
			for (int i = 0; i < run.count; i++)
				row[i] = pixel_premultiply(row[i]);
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

	ask_for_argb(job);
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

int decode_png(const struct source *source, struct sink *sink, UNUSED struct warnings *warnings)
{
	struct png_job job = {.reader.source = source, .sink = sink};

	job.png = png_create_read_struct(PNG_LIBPNG_VER_STRING, &job, on_error, on_warning);
	job.info = job.png ? png_create_info_struct(job.png) : NULL;
	int r = job.info ? try_read_picture(&job) : error_no_memory(sink->error);

	png_destroy_read_struct(&job.png, &job.info, NULL);
	return r;
}

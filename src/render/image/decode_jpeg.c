#include <setjmp.h>

#include "render/image/decoder.h"
#include "render/image/exif.h"
#include "render/image/jpeg_input.h"

#include <jerror.h>

/* The decoder's own scaling is coarse, so it leaves at least this much to the sink's filter. */
#define OVERSAMPLING 1.25

struct jpeg_job {
	struct jpeg_decompress_struct jpeg;
	struct jpeg_error_mgr errors;
	struct jpeg_input input;
	struct sink *sink;
	jmp_buf escape;
	int result;
};

static int describe_failure(struct jpeg_job *job)
{
	char why[JMSG_LENGTH_MAX];
	int code = job->errors.msg_code;

	if (code == JERR_OUT_OF_MEMORY || code == JERR_NO_BACKING_STORE)
		return decoder_too_large(job->sink, "a progressive JPEG");
	if (code == JERR_IMAGE_TOO_BIG)
		return error_set(job->sink->error, -E2BIG,
				 "the picture has %u×%u pixels, over the limit of %ld for a JPEG's "
				 "side; scale it down",
				 job->jpeg.image_width, job->jpeg.image_height, JPEG_MAX_DIMENSION);
	if (job->input.reader.ended)
		return decoder_cut_off(job->sink, "JPEG");

	job->errors.format_message((j_common_ptr)&job->jpeg, why);
	if (code == JERR_BAD_PRECISION || code == JERR_SOF_UNSUPPORTED)
		return error_set(job->sink->error, -EBADMSG,
				 "the JPEG file is of a rare kind (%s); save it as PNG or as an "
				 "ordinary JPEG",
				 why);
	return decoder_broken(job->sink, "JPEG", why);
}

static void on_error(j_common_ptr jpeg)
{
	struct jpeg_job *job = jpeg->client_data;

	job->result = describe_failure(job);
	longjmp(job->escape, 1);
}

/* libjpeg paints grey where pixels are lost, and only warns. Other warnings, such as for the stray
 * bytes that webcams write, do the picture no harm. */
static void on_message(j_common_ptr jpeg, int level)
{
	int code = jpeg->err->msg_code;

	if (level < 0 &&
	    (code == JWRN_HIT_MARKER || code == JWRN_HUFF_BAD_CODE || code == JWRN_MUST_RESYNC))
		on_error(jpeg);
}

static int read_orientation(j_decompress_ptr jpeg)
{
	int orientation = 0;

	for (jpeg_saved_marker_ptr at = jpeg->marker_list; at && !orientation; at = at->next)
		if (at->marker == JPEG_APP0 + 1)
			orientation = exif_orientation(at->data, at->data_length);
	return MAX(orientation, 1);
}

static void read_profile(j_decompress_ptr jpeg, struct sink *sink)
{
	JOCTET *profile = NULL;
	unsigned length = 0;

	if (jpeg_read_icc_profile(jpeg, &profile, &length))
		sink_use_profile(sink, profile, length, jpeg->out_color_space == JCS_CMYK);
	free(profile);
}

static unsigned choose_reduction(j_decompress_ptr jpeg, const struct sink *sink)
{
	unsigned reduction = DCTSIZE;

	while (reduction > 1 && (jpeg->image_width < OVERSAMPLING * sink->across.to * reduction ||
				 jpeg->image_height < OVERSAMPLING * sink->down.to * reduction))
		reduction /= 2;
	return reduction;
}

/* Adobe's programs store each ink inverted, and say so with a marker. */
static void cmyk_to_pixels(const struct sink *sink, bool inverted)
{
	uint32_t *row = sink->row;

	for (int x = 0; inverted && x < sink->across.from; x++)
		row[x] = ~row[x];
	if (sink->cmyk_profile) {
		sink->icc->convert(sink->cmyk_profile, row, sink->across.from);
		return;
	}
	for (int x = 0; x < sink->across.from; x++) {
		const uint8_t *inks = (const uint8_t *)&row[x];
		uint32_t light = 255U - inks[3];
		row[x] = pixel_opaque(multiply_bytes(255U - inks[0], light),
				      multiply_bytes(255U - inks[1], light),
				      multiply_bytes(255U - inks[2], light));
	}
}

static int read_rows(struct jpeg_job *job)
{
	j_decompress_ptr jpeg = &job->jpeg;

	int r = sink_begin(job->sink, (int)jpeg->output_width, (int)jpeg->output_height);
	if (r < 0)
		return r;
	for (int y = 0; y < (int)jpeg->output_height; y++) {
		JSAMPROW row = (JSAMPROW)job->sink->row;

		jpeg_read_scanlines(jpeg, &row, 1);
		if (jpeg->out_color_space == JCS_CMYK)
			cmyk_to_pixels(job->sink, jpeg->saw_Adobe_marker);
		sink_put_row(job->sink, y);
	}
	/* With one Huffman scan, lost pixels were noticed above; just the end marker may be
	 * missing. */
	if (job->input.reader.ended && (jpeg_has_multiple_scans(jpeg) || jpeg->arith_code))
		return decoder_cut_off(job->sink, "JPEG");
	return 0;
}

static int read_picture(struct jpeg_job *job, const struct source *source)
{
	j_decompress_ptr jpeg = &job->jpeg;

	jpeg_create_decompress(jpeg);
	jpeg_input_attach(&job->input, source, jpeg);
	jpeg_save_markers(jpeg, JPEG_APP0 + 1, UINT16_MAX);
	jpeg_save_markers(jpeg, JPEG_APP0 + 2, UINT16_MAX);
	jpeg_read_header(jpeg, TRUE);
	read_profile(jpeg, job->sink);

	int r = sink_plan(job->sink, jpeg->image_width, jpeg->image_height, read_orientation(jpeg));
	if (r < 0)
		return r;
	job->sink->canvas->lossy = true;
	if (jpeg->out_color_space != JCS_CMYK)
		jpeg->out_color_space = PIXEL_IS_BGRA ? JCS_EXT_BGRA : JCS_EXT_ARGB;
	jpeg->scale_num = 1;
	jpeg->scale_denom = choose_reduction(jpeg, job->sink);
	if (jpeg->progressive_mode && jpeg->scale_denom == DCTSIZE)
		jpeg_input_dc_only(&job->input, jpeg);
	jpeg_start_decompress(jpeg);
	return read_rows(job);
}

static void try_read_picture(struct jpeg_job *job, const struct source *source)
{
	if (!setjmp(job->escape))
		job->result = read_picture(job, source);
}

int decode_jpeg(const struct source *source, struct sink *sink)
{
	struct jpeg_job job = {.sink = sink};

	job.jpeg.err = jpeg_std_error(&job.errors);
	job.jpeg.client_data = &job;
	job.errors.error_exit = on_error;
	job.errors.emit_message = on_message;
	try_read_picture(&job, source);
	jpeg_destroy_decompress(&job.jpeg);
	return job.result;
}

/* The first frame of a GIF, on a transparent screen. */
#include <gif_lib.h>

#include "render/image/decoder.h"

struct gif_job {
	struct reader reader;
	struct sink *sink;
	GifFileType *gif;
	int transparent; /* a colour's index, or NO_TRANSPARENT_COLOR */
};

static int on_read(GifFileType *gif, GifByteType *out, int length)
{
	return reader_read(gif->UserData, out, (size_t)length) ? length : 0;
}

static int fail(struct gif_job *job, int code)
{
	const char *why = GifErrorString(code);

	if (job->reader.ended)
		return decoder_cut_off(job->sink, "GIF");
	return decoder_broken(job->sink, "GIF", why ? why : "it cannot be decoded");
}

static bool read_extension(struct gif_job *job)
{
	GraphicsControlBlock control;
	GifByteType *block = NULL;
	int code = 0;

	if (DGifGetExtension(job->gif, &code, &block) == GIF_ERROR)
		return false;
	if (code == GRAPHICS_EXT_FUNC_CODE && block &&
	    DGifExtensionToGCB(block[0], block + 1, &control) == GIF_OK)
		job->transparent = control.TransparentColor;
	while (block)
		if (DGifGetExtensionNext(job->gif, &block) == GIF_ERROR)
			return false;
	return true;
}

static int find_frame(struct gif_job *job)
{
	GifRecordType type = UNDEFINED_RECORD_TYPE;

	while (DGifGetRecordType(job->gif, &type) == GIF_OK) {
		if (type == TERMINATE_RECORD_TYPE)
			return decoder_broken(job->sink, "GIF", "it has no frame");
		if (type == IMAGE_DESC_RECORD_TYPE && DGifGetImageDesc(job->gif) == GIF_OK)
			return 0;
		if (type != EXTENSION_RECORD_TYPE || !read_extension(job))
			break;
	}
	return fail(job, job->gif->Error);
}

/* Every `step`th row of the frame, from row `first` on. */
static int read_rows(struct gif_job *job, const uint32_t *palette, int first, int step)
{
	const GifImageDesc *frame = &job->gif->Image;
	uint32_t *row = job->sink->row;
	struct pixel_run run = {.x = frame->Left, .step = 1, .count = frame->Width, .pixels = row};

	CLEANUP(free) GifPixelType *indices = malloc((size_t)frame->Width);
	if (!indices)
		return error_no_memory(job->sink->error);

	for (int y = first; y < frame->Height; y += step) {
		if (DGifGetLine(job->gif, indices, frame->Width) == GIF_ERROR)
			return fail(job, job->gif->Error);
		for (int x = 0; x < frame->Width; x++)
			row[x] = palette[indices[x]];
		run.y = frame->Top + y;
		sink_put(job->sink, &run);
	}
	return 0;
}

static int read_frame(struct gif_job *job)
{
	static const int passes[4][2] = {{0, 8}, {4, 8}, {2, 4}, {1, 2}};
	const GifImageDesc *frame = &job->gif->Image;
	const ColorMapObject *map = frame->ColorMap ? frame->ColorMap : job->gif->SColorMap;
	uint32_t palette[256] = {0};

	if (!map || frame->Width <= 0 || frame->Height <= 0)
		return decoder_broken(job->sink, "GIF", "its frame has no colours or no size");
	for (int i = 0; i < map->ColorCount; i++)
		if (i != job->transparent)
			palette[i] = pixel_opaque(map->Colors[i].Red, map->Colors[i].Green,
						  map->Colors[i].Blue);

	int width = MAX(job->gif->SWidth, frame->Left + frame->Width);
	int height = MAX(job->gif->SHeight, frame->Top + frame->Height);
	int r = sink_plan(job->sink, (uint32_t)width, (uint32_t)height, 1);
	if (r >= 0)
		r = sink_begin(job->sink, width, height);
	if (r >= 0 && !frame->Interlace)
		return read_rows(job, palette, 0, 1);
	for (size_t pass = 0; pass < ARRAY_SIZE(passes) && r >= 0; pass++)
		r = read_rows(job, palette, passes[pass][0], passes[pass][1]);
	return r;
}

int decode_gif(const struct source *source, struct sink *sink)
{
	struct gif_job job = {
		.reader.source = source, .sink = sink, .transparent = NO_TRANSPARENT_COLOR};
	int code = 0;

	job.gif = DGifOpen(&job.reader, on_read, &code);
	if (!job.gif)
		return fail(&job, code);

	int r = find_frame(&job);
	if (r >= 0)
		r = read_frame(&job);
	DGifCloseFile(job.gif, &code);
	return r;
}

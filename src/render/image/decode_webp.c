/* WebP; of an animation, the first frame. libwebp gives no rows, but scales as it decodes. */
#include <webp/decode.h>
#include <webp/demux.h>

#include "render/image/decoder.h"
#include "render/image/exif.h"

#define LIMIT_WEBP_BYTES (64 * MEBIBYTE)
/* libwebp only averages, so it stops at this many times the wanted size and leaves the rest to the
 * sink's filter. */
#define OVERSAMPLING 2
#define FORMAT_LOSSY 1 /* in WebPBitstreamFeatures */

DEFINE_CLEANUP(WebPDemuxer *, WebPDemuxDelete)

static int read_orientation(const WebPDemuxer *demuxer)
{
	WebPChunkIterator chunk;

	if (!WebPDemuxGetChunk(demuxer, "EXIF", 1, &chunk))
		return 1;
	int orientation = exif_orientation(chunk.chunk.bytes, chunk.chunk.size);
	WebPDemuxReleaseChunkIterator(&chunk);
	return MAX(orientation, 1);
}

static void read_profile(const WebPDemuxer *demuxer, struct sink *sink)
{
	WebPChunkIterator chunk;

	if (WebPDemuxGetChunk(demuxer, "ICCP", 1, &chunk))
		sink_use_profile(sink, chunk.chunk.bytes, chunk.chunk.size, false);
	WebPDemuxReleaseChunkIterator(&chunk);
}

/* Where a frame lies along one side of the picture, once that is reduced. */
struct extent {
	int whole, start, length;
};

static struct extent reduce(int whole, int wanted, int start, int length)
{
	int reduced = (int)MIN((int64_t)wanted * OVERSAMPLING, whole);
	int first = (int)((int64_t)start * reduced / whole);
	int end = (int)((int64_t)(start + length) * reduced / whole);

	return (struct extent){reduced, first, MAX(end - first, 1)};
}

static int read_frame(const WebPIterator *frame, int width, int height, struct sink *sink)
{
	struct extent x = reduce(width, sink->across.to, frame->x_offset, frame->width);
	struct extent y = reduce(height, sink->down.to, frame->y_offset, frame->height);
	WebPDecoderConfig config;

	if (!WebPInitDecoderConfig(&config))
		return error_set(sink->error, -ELIBBAD, "libwebp is of the wrong version");
	int r = sink_begin(sink, x.whole, y.whole);
	if (r < 0)
		return r;

	if (WebPGetFeatures(frame->fragment.bytes, frame->fragment.size, &config.input) ==
	    VP8_STATUS_OK)
		sink->canvas->lossy = config.input.format == FORMAT_LOSSY;
	config.output.colorspace = PIXEL_IS_BGRA ? MODE_bgrA : MODE_Argb;
	config.options.use_scaling = x.length != frame->width || y.length != frame->height;
	config.options.scaled_width = x.length;
	config.options.scaled_height = y.length;
	VP8StatusCode status = WebPDecode(frame->fragment.bytes, frame->fragment.size, &config);
	if (status == VP8_STATUS_OUT_OF_MEMORY)
		return decoder_too_large(sink, "a WebP");
	if (status != VP8_STATUS_OK)
		return decoder_broken(sink, "WebP", "its pixels cannot be decoded");

	struct pixel_run run = {.x = x.start, .step = 1, .count = x.length};
	for (int row = 0; row < y.length; row++) {
		run.y = y.start + row;
		run.pixels = (const void *)(config.output.u.RGBA.rgba +
					    row * config.output.u.RGBA.stride);
		sink_put(sink, &run);
	}
	WebPFreeDecBuffer(&config.output);
	return 0;
}

int decode_webp(const struct source *source, struct sink *sink)
{
	CLEANUP(buffer_clear) struct buffer file = {0};
	WebPDemuxState state = WEBP_DEMUX_PARSE_ERROR;
	WebPIterator frame;

	int r = source_read_all(source, "WebP", LIMIT_WEBP_BYTES, &file, sink->error);
	if (r < 0)
		return r;

	const WebPData data = {(const uint8_t *)file.data, file.length};
	CLEANUP(WebPDemuxDelete) WebPDemuxer *demuxer = WebPDemuxPartial(&data, &state);
	if (state == WEBP_DEMUX_PARSING_HEADER || state == WEBP_DEMUX_PARSED_HEADER)
		return decoder_cut_off(sink, "WebP");
	if (!demuxer || !WebPDemuxGetFrame(demuxer, 1, &frame))
		return decoder_broken(sink, "WebP", "its header is wrong");

	read_profile(demuxer, sink);
	uint32_t width = WebPDemuxGetI(demuxer, WEBP_FF_CANVAS_WIDTH);
	uint32_t height = WebPDemuxGetI(demuxer, WEBP_FF_CANVAS_HEIGHT);
	r = frame.complete ? sink_plan(sink, width, height, read_orientation(demuxer))
			   : decoder_cut_off(sink, "WebP");
	if (r >= 0)
		r = read_frame(&frame, (int)width, (int)height, sink);
	WebPDemuxReleaseIterator(&frame);
	return r;
}

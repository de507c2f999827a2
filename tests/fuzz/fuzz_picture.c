/* Picture files, through what is parsed here rather than in a library: the format's signs, BMP,
 * PNM, Exif and the scans of a JPEG; and on through the scaler and the quantiser. */
#include "quantise/quantise.h"
#include "render/image/decoder.h"
#include "render/image/sniff.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	static decoder_fn *const decoders[PICTURE_FORMAT_COUNT] = {
		[PICTURE_PNG] = decode_png,
		[PICTURE_JPEG] = decode_jpeg,
		[PICTURE_BMP] = decode_bmp,
		[PICTURE_PNM] = decode_pnm,
	};
	const struct source source = {.fd = -1, .data = data, .size = size};
	const struct palette palette =
		palette_standard((const char *[]){"", "r", "rybgo"}[size % 3]);
	struct options options = options_default();
	struct error error = {0};
	CLEANUP(sink_clear)
	struct sink sink = {
		.width = 27, .height = 25, .fit = (enum fit)(size % FIT_COUNT), .error = &error};

	int r = sniff(&source, &error);
	if (r >= 0 && !decoders[r])
		return 0;
	if (r >= 0)
		r = decoders[r](&source, &sink);
	if (r < 0 && !error.message[0])
		abort();
	if (r < 0)
		return 0;

	CLEANUP(canvas_free) struct canvas *canvas = NULL;
	CLEANUP(frame_free) struct frame *frame = NULL;
	options.dither = (enum dither)(size / FIT_COUNT % DITHER_COUNT);
	if (sink_finish(&sink, &canvas) < 0 || quantise(canvas, &palette, &options, &frame) < 0)
		abort();
	return 0;
}

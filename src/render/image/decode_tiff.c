/* TIFF; of several pages, the first. It is read a strip, or a row of tiles, at a time. */
#include <stdio.h>
#include <tiffio.h>

#include "render/image/decoder.h"

/* libtiff has one error handler for the process. */
static char last_error[200];

PRINTF(2, 0) static void on_error(UNUSED const char *module, const char *format, va_list arguments)
{
	if (!*last_error)
		vsnprintf(last_error, sizeof(last_error), format, arguments);
}

static tmsize_t on_read(thandle_t handle, void *out, tmsize_t length)
{
	return reader_read(handle, out, (size_t)length) ? length : 0;
}

static tmsize_t on_write(UNUSED thandle_t handle, UNUSED void *data, UNUSED tmsize_t length)
{
	return 0;
}

static toff_t on_size(thandle_t handle)
{
	return ((const struct reader *)handle)->source->size;
}

static toff_t on_seek(thandle_t handle, toff_t offset, int whence)
{
	reader_seek(handle, offset + (whence == SEEK_CUR   ? reader_tell(handle)
				      : whence == SEEK_END ? on_size(handle)
							   : 0));
	return reader_tell(handle);
}

static int on_close(UNUSED thandle_t handle)
{
	return 0;
}

DEFINE_CLEANUP(TIFF *, TIFFClose)

static int fail(struct sink *sink, const struct reader *reader)
{
	return reader->ended ? decoder_cut_off(sink, "TIFF")
			     : decoder_broken(sink, "TIFF", last_error);
}

static int read_bands(TIFFRGBAImage *image, struct sink *sink, const struct reader *reader)
{
	const uint32_t width = image->width;
	uint32_t band = 0;
	uint32_t length = 0;
	void *profile = NULL;

	int r = sink_plan(sink, width, image->height, CLAMP(image->orientation, 1, 8));
	if (r >= 0)
		r = sink_begin(sink, (int)width, (int)image->height);
	if (r < 0)
		return r;
	if (image->photometric != PHOTOMETRIC_SEPARATED &&
	    TIFFGetField(image->tif, TIFFTAG_ICCPROFILE, &length, &profile))
		sink_use_profile(sink, profile, length, false);

	TIFFGetFieldDefaulted(image->tif,
			      TIFFIsTiled(image->tif) ? TIFFTAG_TILELENGTH : TIFFTAG_ROWSPERSTRIP,
			      &band);
	band = CLAMP(band, 1, image->height);
	/* libtiff needs as much again, for the file's own samples. */
	CLEANUP(free)
	uint32_t *pixels = decoder_has_memory((uint64_t)width * band * 8)
				   ? calloc(band, width * sizeof(*pixels))
				   : NULL;
	if (!pixels)
		return decoder_too_large(sink, "a TIFF with strips");

	image->req_orientation = image->orientation; /* the sink does the turning */
	for (uint32_t top = 0; top < image->height; top += band) {
		const uint32_t rows = MIN(band, image->height - top);
		const uint32_t *in = pixels;

		image->row_offset = (int)top;
		if (!TIFFRGBAImageGet(image, pixels, width, rows))
			return fail(sink, reader);
		for (uint32_t y = top; y < top + rows; y++) {
			for (uint32_t x = 0; x < width; x++, in++)
				sink->row[x] = pixel_premultiplied(TIFFGetA(*in), TIFFGetR(*in),
								   TIFFGetG(*in), TIFFGetB(*in));
			sink_put_row(sink, (int)y);
		}
	}
	return 0;
}

int decode_tiff(const struct source *source, struct sink *sink)
{
	struct reader reader = {.source = source};
	TIFFRGBAImage image;
	char why[1024] = "";

	*last_error = '\0';
	TIFFSetErrorHandler(on_error);
	TIFFSetWarningHandler(NULL);
	CLEANUP(TIFFClose)
	TIFF *tiff = TIFFClientOpen("", "rm", &reader, on_read, on_write, on_seek, on_close,
				    on_size, NULL, NULL);
	if (!tiff)
		return fail(sink, &reader);
	if (!TIFFRGBAImageBegin(&image, tiff, true, why))
		return error_set(sink->error, -EBADMSG,
				 "the TIFF file is of a rare kind, or a camera's raw file (%s); "
				 "save it as PNG or JPEG",
				 why);

	int r = read_bands(&image, sink, &reader);
	TIFFRGBAImageEnd(&image);
	return r;
}

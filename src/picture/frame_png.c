#include "picture/frame_png.h"

#include <errno.h>
#include <png.h>

#include "protocol/limits.h"

int frame_to_png(const struct frame *frame, struct buffer *out)
{
	static const uint8_t colors[INK_COUNT][3] = {
		[INK_WHITE] = {255, 255, 255},
		[INK_BLACK] = {0, 0, 0},
		[INK_RED] = {255, 0, 0},
	};
	png_image image = {
		.version = PNG_IMAGE_VERSION,
		.width = (png_uint_32)frame->width,
		.height = (png_uint_32)frame->height,
		.format = PNG_FORMAT_RGB_COLORMAP,
		.colormap_entries = INK_COUNT,
	};
	png_alloc_size_t size = PNG_IMAGE_PNG_SIZE_MAX(image);

	if (buffer_reserve(out, size) < 0 ||
	    !png_image_write_to_memory(&image, out->data + out->length, &size, 0, frame->inks, 0,
				       colors))
		return -ENOMEM;
	out->length += size;
	out->data[out->length] = '\0';
	return 0;
}

int frame_from_png(const void *data, size_t length, struct frame **ret)
{
	static const png_color white = {255, 255, 255};
	__attribute__((cleanup(png_image_free))) png_image image = {.version = PNG_IMAGE_VERSION};

	if (!png_image_begin_read_from_memory(&image, data, length) ||
	    image.width > LIMIT_PANEL_SIDE || image.height > LIMIT_PANEL_SIDE)
		return -EBADMSG;
	image.format = PNG_FORMAT_RGB;

	CLEANUP(frame_free) struct frame *frame = frame_new((int)image.width, (int)image.height);
	CLEANUP(free) uint8_t *rgb = calloc((size_t)image.width * image.height, 3);
	if (!frame || !rgb)
		return -ENOMEM;
	if (!png_image_finish_read(&image, &white, rgb, 0, NULL))
		return -EBADMSG;
	for (size_t i = 0; i < frame_pixels(frame); i++)
		frame->inks[i] = rgb[3 * i + 1] > 127 ? INK_WHITE
				 : rgb[3 * i] > 127   ? INK_RED
						      : INK_BLACK;
	*ret = TAKE_PTR(frame);
	return 0;
}

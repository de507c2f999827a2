#include "picture/frame_png.h"

#include <errno.h>
#include <png.h>

#include "protocol/limits.h"

int frame_to_png(const struct frame *frame, const struct palette *palette, struct buffer *out)
{
	uint8_t colors[PALETTE_MAX][3];

	for (unsigned i = 0; i < palette->count; i++)
		for (int part = 0; part < 3; part++)
			colors[i][part] = (uint8_t)(palette->inks[i].pure >> (16 - 8 * part));

	png_image image = {
		.version = PNG_IMAGE_VERSION,
		.width = (png_uint_32)frame->width,
		.height = (png_uint_32)frame->height,
		.format = PNG_FORMAT_RGB_COLORMAP,
		.colormap_entries = palette->count,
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

int frame_from_png(const void *data, size_t length, const struct palette *palette,
		   struct frame **ret)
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
		frame->inks[i] =
			palette_nearest(palette, (uint32_t)(rgb[3 * i] << 16 | rgb[3 * i + 1] << 8 |
							    rgb[3 * i + 2]));
	*ret = TAKE_PTR(frame);
	return 0;
}

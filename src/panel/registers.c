#include "panel/registers.h"

#include <endian.h>
#include <math.h>
#include <string.h>

#include "config/profile_controller.h"

void temperature_encode(double celsius, uint8_t out[2])
{
	unsigned bits = (unsigned)lround(CLAMP(celsius * 16, -2048, 2047)) & 0xfff;

	out[0] = (uint8_t)(bits >> 4);
	out[1] = (uint8_t)(bits << 4);
}

double temperature_decode(const uint8_t bytes[2])
{
	int sixteenths = bytes[0] << 4 | bytes[1] >> 4;

	return (sixteenths < 2048 ? sixteenths : sixteenths - 4096) / 16.0;
}

/* The SSD tables list tenths of a volt only, and the SSD1675's has some values one below the
 * rule. */
uint8_t vcom_encode(const struct profile *profile, double volts)
{
	static const uint8_t ssd1675[] = {0x08, 0x0b, 0x10, 0x14, 0x17, 0x1b, 0x20, 0x24,
					  0x28, 0x2c, 0x2f, 0x34, 0x37, 0x3c, 0x40, 0x44,
					  0x48, 0x4b, 0x50, 0x54, 0x58, 0x5b, 0x5f, 0x64,
					  0x68, 0x6c, 0x6f, 0x73, 0x78};
	long tenths = lround(fabs(volts) * 10);

	if (profile_has(profile, HAS_FINE_VCOM))
		return (uint8_t)(lround(fabs(volts) * 50) + 5);
	if (profile->controller == CONTROLLER_SSD1675 ||
	    profile->controller == CONTROLLER_SSD1675_LIKE)
		return ssd1675[tenths - 2];
	return (uint8_t)(tenths * 4);
}

_Static_assert(INK_BLACK == 1 && INK_RED == 2, "each ink is a bit of its own");

/* A bit for each of four pixels from `first` on, the first at the top: whether it is `marked`. */
static inline unsigned pack_four(const uint8_t *first, bool leftwards, unsigned marked)
{
	uint32_t four = 0;

	memcpy(&four, leftwards ? first - 3 : first, sizeof(four));
	four = leftwards ? be32toh(four) : le32toh(four);
	return inks_nonzero(four & marked * 0x01010101U) * 0x08040201U >> 24;
}

void plane_pack(const struct profile *profile, const struct frame *frame, unsigned ink,
		uint8_t *out)
{
	const struct profile_glass *glass = &profile->glass;
	unsigned marked = ink | (palette_has(&profile->palette, "red") ? 0 : INK_RED);
	bool zero_is_ink = ink == INK_BLACK ? !glass->invert_black : glass->invert_red;
	ptrdiff_t step = glass->flip_x ? -1 : 1;

	for (int y = 0; y < frame->height; y++) {
		int row = glass->flip_y ? frame->height - 1 - y : y;
		const uint8_t *first =
			frame->inks + frame_index(frame, glass->flip_x ? frame->width - 1 : 0, row);

		for (int x = 0; x < frame->width; x += 8) {
			int count = MIN(8, frame->width - x);
			unsigned bits = 0;

			if (count == 8)
				bits = pack_four(first + x * step, step < 0, marked) << 4 |
				       pack_four(first + (x + 4) * step, step < 0, marked);
			else
				for (int i = 0; i < count; i++)
					bits |= first[(x + i) * step] & marked ? 0x80U >> i : 0;
			*out++ = (uint8_t)(zero_is_ink ? ~bits : bits);
		}
	}
}

#pragma once

#include "base/util.h"

/* Y, Cb and Cr as in a JPEG. */
struct ycc {
	uint8_t luma, blue, red;
};

static inline struct ycc ycc_of(uint32_t color)
{
	uint8_t red = (uint8_t)(color >> 16);
	uint8_t green = (uint8_t)(color >> 8);
	uint8_t blue = (uint8_t)color;

	return (struct ycc){
		(uint8_t)((uint16_t)(77 * red + 150 * green + 29 * blue + 128) >> 8),
		(uint8_t)((uint16_t)(0x807F + 128 * blue - 43 * red - 85 * green) >> 8),
		(uint8_t)((uint16_t)(0x807F + 128 * red - 107 * green - 21 * blue) >> 8),
	};
}

/* The greatest difference in any of the three, with `slack` taken off those in Cb and Cr. */
static inline int ycc_distance(struct ycc a, struct ycc b, int slack)
{
	int luma = abs(a.luma - b.luma);
	int blue = abs(a.blue - b.blue);
	int red = abs(a.red - b.red);
	int chroma = MAX(blue, red) - slack;

	return MAX(luma, chroma);
}

static inline int ycc_chroma(struct ycc color)
{
	return ycc_distance(color, (struct ycc){color.luma, 128, 128}, 0);
}

/* How far a colour is from being a blend of two others. */
static inline int ycc_off_blend(struct ycc color, struct ycc a, struct ycc b, int slack)
{
	const int luma = b.luma - a.luma;
	const int blue = b.blue - a.blue;
	const int red = b.red - a.red;
	const int whole = 1 + luma * luma + blue * blue + red * red;
	int part = luma * (color.luma - a.luma) + blue * (color.blue - a.blue) +
		   red * (color.red - a.red);

	part = CLAMP(part, 0, whole);
	return ycc_distance(color,
			    (struct ycc){(uint8_t)(a.luma + luma * part / whole),
					 (uint8_t)(a.blue + blue * part / whole),
					 (uint8_t)(a.red + red * part / whole)},
			    slack);
}

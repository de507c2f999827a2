#include "quantise/mixer.h"

#include "quantise/sheet.h"

/* Tones this near to black or white get no dots, which would look like dirt. */
#define CLEAN_MARGIN 6
/* Warm greys and sand get no red. */
#define RED_FROM 14
/* Dots mix as light does, so a mid grey needs less white than its luma says. Being true to that
 * would drown the shadows of a picture this small; this much of it, out of 256, is followed. */
#define TRUE_TONE 100
#define RED_SAG 16

static int color_luma(uint32_t color)
{
	return luma_of((uint8_t)(color >> 16), (uint8_t)(color >> 8), (uint8_t)color);
}

/* From a straight line at `sag` 0 to a parabola at 256. */
static uint8_t curve(int value, int sag)
{
	int t = CLAMP(value, 0, 255);

	return (uint8_t)(t - (sag * t * (255 - t) >> 16));
}

void mixer_init(struct mixer *mixer, const struct palette *palette, bool has_red)
{
	uint32_t red = has_red ? palette->inks[INK_RED].real : 0xFF0000;
	int black = color_luma(palette->inks[INK_BLACK].real);
	int span = MAX(color_luma(palette->inks[INK_WHITE].real) - black, 1);
	int ink_redness = MAX((int)(red >> 16) - (int)MAX(red >> 8 & 255, red & 255), 64);
	/* With light as the square of luma, the paler the black ink, the straighter the curve. */
	int sag = TRUE_TONE * span / (span + 2 * black);
	/* What is as red as the ink, or redder, is solid red. */
	int red_gain = has_red ? (255 << 8) / (ink_redness - RED_FROM) + 1 : 0;

	for (int i = 0; i < 256; i++) {
		mixer->lightness[i] =
			curve((i - CLEAN_MARGIN) * 255 / (255 - 2 * CLEAN_MARGIN), sag);
		mixer->red[i] = curve((i - RED_FROM) * red_gain / 256, RED_SAG);
	}
	mixer->red_lightness = curve((color_luma(red) - black) * 255 / span, sag);
}

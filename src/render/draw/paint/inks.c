/* What a colour becomes on this panel. */
#include "render/draw/paint/painter.h"

#include <math.h>

#define FIRST_COLOR (INK_BLACK + 1)
#define CHROMA_MIN 0.3 /* below this, a colour has no hue to speak of */
#define HUE_TOLERANCE 40

static struct color ink_color(const struct painter *painter, unsigned index)
{
	return color_from_rgb(painter->context->palette->inks[index].pure);
}

int painter_color_count(const struct painter *painter)
{
	return (int)palette_count_without_greys(painter->context->palette) - FIRST_COLOR;
}

struct color painter_accent(const struct painter *painter)
{
	return ink_color(painter, palette_accent(painter->context->palette));
}

struct color painter_nth_color(const struct painter *painter, int index)
{
	for (int pale = 0; pale < 2; pale++)
		for (int i = 0; i < painter_color_count(painter); i++) {
			struct color color = ink_color(painter, (unsigned)(FIRST_COLOR + i));
			if ((color_lightness(color) > 0.6) == pale && index-- == 0)
				return color;
		}
	return COLOR_NONE;
}

/* The ink that `color` is meant to be, or COLOR_NONE. */
static struct color meant_ink(const struct painter *painter, struct color color)
{
	for (unsigned i = 0; i < painter->context->palette->count; i++)
		if (color_is_near(color, ink_color(painter, i)))
			return ink_color(painter, i);
	return color_is_near(color, COLOR_RED) ? painter_accent(painter) : COLOR_NONE;
}

bool painter_is_ink(const struct painter *painter, struct color color)
{
	return meant_ink(painter, color).alpha > 0;
}

void painter_use(struct painter *painter, struct color color)
{
	struct color ink = meant_ink(painter, color);

	marks_use(&painter->marks, ink.alpha > 0 ? HINT_CRISP : HINT_TONE);
	if (ink.alpha > 0)
		color = ink;
	cairo_set_source_rgba(painter->cr, color.red, color.green, color.blue, color.alpha);
}

struct color painter_ink_on(const struct painter *painter, struct color ground)
{
	const struct palette *palette = painter->context->palette;
	struct color ink = meant_ink(painter, ground);

	/* Pure green is light, but no green ink is. */
	for (unsigned i = FIRST_COLOR; i < palette->count; i++)
		if (color_is_near(ink, ink_color(painter, i)))
			return color_lightness(color_from_rgb(palette->inks[i].real)) < 0.5
				       ? COLOR_WHITE
				       : COLOR_BLACK;
	return color_lightness(ink.alpha > 0 ? ink : ground) < 0.4 ? COLOR_WHITE : COLOR_BLACK;
}

/* The mean of a few pixels of the canvas in `box`, over white. */
static struct color backdrop(const struct painter *painter, struct rect box)
{
	enum { COLUMNS = 5, ROWS = 3 };
	const struct canvas *canvas = painter->canvas;
	struct color sum = COLOR_BLACK;

	for (int i = 0; i < COLUMNS * ROWS; i++) {
		int row = i / COLUMNS;
		double x = box.x + box.width * (i % COLUMNS + 0.5) / COLUMNS;
		double y = box.y + box.height * (row + 0.5) / ROWS;

		cairo_user_to_device(painter->cr, &x, &y);
		uint32_t pixel =
			canvas->pixels[(int)CLAMP(y, 0, canvas->height - 1) * canvas->width +
				       (int)CLAMP(x, 0, canvas->width - 1)];
		uint32_t paper = 255 - (pixel >> 24);
		sum.red += ((pixel >> 16 & 255) + paper) / (255.0 * COLUMNS * ROWS);
		sum.green += ((pixel >> 8 & 255) + paper) / (255.0 * COLUMNS * ROWS);
		sum.blue += ((pixel & 255) + paper) / (255.0 * COLUMNS * ROWS);
	}
	return sum;
}

static double hue(struct color c)
{
	return atan2(sqrt(3) * (c.green - c.blue), 2 * c.red - c.green - c.blue) * 180 / M_PI;
}

/* The coloured ink that strokes in `color` are drawn with, or COLOR_NONE. */
static struct color ink_of_hue(const struct painter *painter, struct color color)
{
	double chroma = fmax(color.red, fmax(color.green, color.blue)) -
			fmin(color.red, fmin(color.green, color.blue));
	bool is_reddish = color_is_reddish(color);
	struct color best = is_reddish && painter_color_count(painter) > 0 ? painter_accent(painter)
									   : COLOR_NONE;
	double least = HUE_TOLERANCE;

	for (int i = 0; i < painter_color_count(painter) && chroma > CHROMA_MIN; i++) {
		struct color ink = ink_color(painter, (unsigned)(FIRST_COLOR + i));
		double distance = fabs(remainder(hue(ink) - hue(color), 360));

		if (color_is_reddish(ink) == is_reddish && distance < least) {
			least = distance;
			best = ink;
		}
	}
	return best;
}

struct color painter_ink(const struct painter *painter, struct color color, struct rect box)
{
	if (color.alpha <= 0)
		return color;

	struct color ink = ink_of_hue(painter, color);
	if (ink.alpha > 0)
		return ink;

	/* cairo's own commands leave red on the canvas, and it will be black. */
	struct color behind = backdrop(painter, box);
	if (painter_color_count(painter) == 0 && color_is_near(behind, COLOR_RED))
		return COLOR_WHITE;

	ink = color_is_reddish(color) ? COLOR_NONE : meant_ink(painter, color);
	/* White was meant for a red ground, and would not show on a yellow one. */
	bool is_lost = color_is_near(ink, COLOR_WHITE) &&
		       color_is_near(meant_ink(painter, behind), painter_accent(painter));
	return ink.alpha > 0 && !is_lost ? ink : painter_ink_on(painter, behind);
}

/* Screenshots, charts and the like. A patch with text on it is plain, in the ink that the text
 * needs, and keeps an outline. Any other is a fill. Marks are solid. */
#include <string.h>

#include "quantise/patches.h"
#include "quantise/steps.h"
#include "quantise/stroke.h"

/* A mark of less contrast than this is at most a dotted line. */
#define SOLID_CONTRAST 24
#define DOTTED_CONTRAST 11
/* Grounds that differ by less are one. */
#define LEAST_STEP 5
#define LOSSY_STEP 6
/* A patch bears text if its rows cross this many marks that follow another closely, and that stand
 * out by this much. */
#define TEXT_STROKES 6
#define TEXT_SPACING 32
#define TEXT_CONTRAST 40
/* In a lossy picture, a mark is ringing if one this many times as strong is in the same block. */
#define RINGING_RATIO 3
#define RINGING_MAX 84
/* Fills beyond these are a page's background, and get no dots. */
#define PAPER_FROM 224
#define SOLID_UP_TO 60
#define PLAIN_CHROMA 16
/* The least contrast of a coloured mark with its ground, and of text with a ground that is no
 * white or black. Red says something, and is kept where another colour would not be. */
#define LEGIBLE 2.5F
#define LEGIBLE_RED 1.9F
#define LEGIBLE_GROUND 3.5F

struct graphic {
	struct sheet *sheet;
	struct patches patches;
	uint8_t *contrast; /* of each pixel with its ground */
	uint8_t *step;	   /* between the grounds within 2 pixels */
	uint8_t *peak;	   /* the most contrast within 2 pixels */
	uint8_t *far_peak; /* and within a JPEG's block */
};

/* A pixel between the colours of two grounds is on their edge, and no mark. A scaling filter
 * overshoots there by a little. */
static void add_contrast(int size, const uint8_t *restrict values, const uint8_t *restrict lows,
			 const uint8_t *restrict highs, uint8_t slack, uint8_t *restrict contrasts,
			 uint8_t *restrict steps)
{
	for (int i = 0; i < size; i++) {
		uint8_t step = (uint8_t)(highs[i] - lows[i]);
		uint8_t below = (uint8_t)(lows[i] - MIN(values[i], lows[i]));
		uint8_t above = (uint8_t)(MAX(values[i], highs[i]) - highs[i]);
		uint8_t beyond = MAX(below, above);
		uint8_t overshoot = (uint8_t)((step >> 3) + slack);
		uint8_t contrast = (uint8_t)(beyond - MIN(beyond, overshoot));

		contrasts[i] = MAX(contrasts[i], contrast);
		steps[i] = MAX(steps[i], step);
	}
}

static void find_marks(struct graphic *graphic)
{
	const struct sheet *sheet = graphic->sheet;
	const struct planes ground = graphic->patches.ground;
	const uint8_t *const grounds[] = {ground.luma, ground.blue, ground.red};
	const uint8_t *const values[] = {sheet->colors.luma, sheet->colors.blue, sheet->colors.red};
	uint8_t *lows = graphic->peak = sheet->scratch[5];
	uint8_t *highs = graphic->far_peak = sheet->scratch[6];

	graphic->contrast = memset(sheet->scratch[3], 0, (size_t)sheet->size);
	graphic->step = memset(sheet->scratch[4], 0, (size_t)sheet->size);
	for (size_t c = 0; c < ARRAY_SIZE(values); c++) {
		sheet_filter(sheet, grounds[c], lows, FILTER_MIN, 1, 1);
		sheet_filter(sheet, grounds[c], highs, FILTER_MAX, 1, 1);
		add_contrast(sheet->size, values[c], lows, highs,
			     (uint8_t)(c ? graphic->patches.slack : 0), graphic->contrast,
			     graphic->step);
	}
	sheet_extend(sheet, graphic->contrast);
	sheet_filter(sheet, graphic->contrast, graphic->peak, FILTER_MAX, 1, 1);
	sheet_filter(sheet, graphic->peak, graphic->far_peak, FILTER_MAX, 1, 4);
}

/* A line that parts two patches, such as a border or a chart's curve, is text of neither. */
static void count_text(struct graphic *graphic)
{
	const struct sheet *sheet = graphic->sheet;
	const uint16_t *labels = graphic->patches.labels;
	const uint8_t *contrasts = graphic->contrast;
	const int down = 3 * sheet->stride;
	int last = 0;

	for (int i = down, end = sheet->size - down; i < end; i++) {
		if (contrasts[i] < TEXT_CONTRAST || labels[i] < LABEL_FIRST_PATCH ||
		    labels[i - 3] != labels[i] || labels[i + 3] != labels[i] ||
		    labels[i - down] != labels[i] || labels[i + down] != labels[i])
			continue;

		struct patch *patch = &graphic->patches.list[labels[i]];
		int ground = graphic->patches.ground.luma[i];
		patch->strokes +=
			i - last > 1 && i - last <= TEXT_SPACING && labels[last] == labels[i];
		last = i;
		patch->text_lightness += sheet->colors.luma[i] - ground + (128 - ground) / 8;
	}
}

static uint8_t ground_ink(struct mixer *mixer, const struct patch *patch)
{
	const uint8_t text = patch->text_lightness > 0 ? INK_WHITE : INK_BLACK;
	const uint8_t nearest = mixer_nearest(mixer, patch->color);

	if (mixer_contrast(mixer, nearest, text) >= LEGIBLE_GROUND)
		return nearest;
	return text == INK_WHITE ? INK_BLACK : INK_WHITE;
}

static uint8_t fill_ink(const struct patch *patch)
{
	const struct ycc color = patch->color;
	const bool is_dull = ycc_chroma(color) <= PLAIN_CHROMA;

	if (!patch->is_even)
		return CLASS_PATTERN;
	if (is_dull && color.luma >= PAPER_FROM)
		return INK_WHITE;
	return is_dull && color.luma <= SOLID_UP_TO ? INK_BLACK : CLASS_FILL;
}

static uint8_t patch_ink(struct mixer *mixer, const struct patch *patch)
{
	for (unsigned ink = 0; ink < mixer->palette->count && patch->is_even; ink++)
		if (ycc_distance(patch->color, ycc_of(mixer->palette->inks[ink].pure), 0) == 0)
			return (uint8_t)ink;
	return patch->strokes >= TEXT_STROKES ? ground_ink(mixer, patch) : fill_ink(patch);
}

/* The patch that lies on at least three sides of this one, or NULL. */
static struct patch *find_surround(const struct graphic *graphic, int label)
{
	const struct patch *patch = &graphic->patches.list[label];
	const struct rect box = patch->box;
	const int stride = graphic->sheet->stride;
	const int middle = (box.y + box.height / 2) * stride + box.x + box.width / 2;
	const int starts[] = {box.width - 1 - box.width / 2, -(box.height / 2) * stride,
			      (box.height - 1 - box.height / 2) * stride};
	const int steps[] = {1, -stride, stride};
	int sides = 1;

	for (size_t s = 0; s < ARRAY_SIZE(steps); s++) {
		const uint16_t *at = &graphic->patches.labels[middle + starts[s]];

		while (*at == label)
			at += steps[s];
		sides += *at == patch->left;
	}
	return sides >= 3 && patch->left >= LABEL_FIRST_PATCH ? &graphic->patches.list[patch->left]
							      : NULL;
}

static void choose_patch_inks(struct graphic *graphic)
{
	struct patch *list = graphic->patches.list;

	for (int i = LABEL_FIRST_PATCH; i < graphic->patches.count; i++) {
		struct patch *patch = &list[i];

		patch->ink = patch_ink(graphic->sheet->mixer, patch);
		if (patch->left < LABEL_FIRST_PATCH || patch->strokes >= TEXT_STROKES)
			continue;
		/* The inside of a letter, or an empty cell of a table. */
		if (list[patch->left].ink < PALETTE_MAX &&
		    ycc_distance(patch->color, list[patch->left].color, graphic->patches.slack) <
			    DOTTED_CONTRAST)
			patch->ink = list[patch->left].ink;
	}
	/* What lies behind a card is the page, and a pattern there would only distract. */
	for (int i = LABEL_FIRST_PATCH; i < graphic->patches.count; i++) {
		struct patch *page =
			list[i].strokes >= TEXT_STROKES ? find_surround(graphic, i) : NULL;

		if (page && page->ink >= PALETTE_MAX &&
		    ycc_distance(page->color, list[i].color, graphic->patches.slack) >=
			    DOTTED_CONTRAST)
			page->ink = page->color.luma < 100 ? INK_BLACK : INK_WHITE;
	}
}

/* The colour of the mark around a pixel, as it was before smoothing thinned it. Taken over several
 * strokes, the fringes of text for an LCD cancel out. */
static struct ycc mark_color(const struct graphic *graphic, int index)
{
	const struct sheet *sheet = graphic->sheet;
	const struct ycc ground = planes_get(graphic->patches.ground, index);
	const int strength = MAX(graphic->peak[index], 128);
	int total = 1;
	int blue = 0;
	int red = 0;

	for (int y = -1; y <= 1; y++) {
		for (int x = -4; x <= 4; x++) {
			int i = index + y * sheet->stride + x;

			total += graphic->contrast[i];
			blue += sheet->colors.blue[i] - graphic->patches.ground.blue[i];
			red += sheet->colors.red[i] - graphic->patches.ground.red[i];
		}
	}
	blue = ground.blue + blue * strength / total;
	red = ground.red + red * strength / total;
	return (struct ycc){128, (uint8_t)CLAMP(blue, 0, 255), (uint8_t)CLAMP(red, 0, 255)};
}

/* Black or white, whichever shows better on the ink. A pattern counts as the given luma. */
static uint8_t opposite(const struct mixer *mixer, uint8_t ink, int luma)
{
	return (ink < PALETTE_MAX ? mixer->ink_lumas[ink] : luma) < 128 ? INK_WHITE : INK_BLACK;
}

static uint8_t mark_ink(const struct graphic *graphic, int index, uint8_t ground)
{
	struct mixer *mixer = graphic->sheet->mixer;
	const struct ycc own = planes_get(graphic->sheet->colors, index);
	const struct ycc under = planes_get(graphic->patches.ground, index);
	const uint8_t plain = ground == INK_WHITE || (ground != INK_BLACK && own.luma <= under.luma)
				      ? INK_BLACK
				      : INK_WHITE;
	const uint8_t behind = ground < PALETTE_MAX ? ground : opposite(mixer, plain, 0);

	if (behind > INK_BLACK || ycc_chroma(under) > 2 * PLAIN_CHROMA ||
	    mixer_tint(mixer, own)->share == 0)
		return plain;

	const int color = mixer_color_ink(mixer, mark_color(graphic, index));
	if (color < 0)
		return plain;
	/* A mark in the very ink keeps it, so its smoothed edge must have it too. */
	if (ycc_off_blend(own, under, ycc_of(mixer->palette->inks[color].pure), 0) <= 2)
		return (uint8_t)color;

	const float least = color == palette_accent(mixer->palette) ? LEGIBLE_RED : LEGIBLE;
	return mixer_contrast(mixer, (uint8_t)color, behind) >= least ? (uint8_t)color : plain;
}

static bool is_ringing(const struct graphic *graphic, int index)
{
	const struct ycc ground = planes_get(graphic->patches.ground, index);
	const int peak = graphic->peak[index];
	const int far_peak = graphic->far_peak[index];
	struct ycc color = planes_get(graphic->sheet->colors, index);

	color.luma = ground.luma;
	return graphic->sheet->canvas->lossy &&
	       ((peak <= RINGING_MAX && peak * RINGING_RATIO < far_peak) ||
		graphic->contrast[index] * 5 < far_peak) &&
	       ycc_distance(color, ground, graphic->patches.slack) < SOLID_CONTRAST;
}

static bool is_mark(const struct graphic *graphic, int index, bool on_dot)
{
	const int stride = graphic->sheet->stride;
	const uint8_t *contrast = &graphic->contrast[index];
	const int peak = graphic->peak[index];

	if (*contrast < DOTTED_CONTRAST || is_ringing(graphic, index))
		return false;
	if (peak >= SOLID_CONTRAST)
		return is_high_side(contrast, stride, 0, peak);
	return on_dot && graphic->step[index] < LEAST_STEP &&
	       stroke_at(contrast, stride) >= DOTTED_CONTRAST;
}

/* How far a patch is from the ink that it has been given. One that is exactly an ink must stay so.
 */
static int departure(const struct mixer *mixer, const struct patch *patch)
{
	return patch->ink < PALETTE_MAX
		       ? ycc_distance(patch->color, ycc_of(mixer->palette->inks[patch->ink].pure),
				      0)
		       : 0;
}

/* The ink of the outline, if the pixel has one; else its patch's own. Two patches need a line
 * between them unless their inks tell them apart. Of a fill, that is its outermost pixels. */
static uint8_t outline_ink(const struct graphic *graphic, int index)
{
	const int steps[] = {1, graphic->sheet->stride, -1, -graphic->sheet->stride};
	const struct patches *patches = &graphic->patches;
	const struct patch *own = &patches->list[patches->labels[index]];
	const struct mixer *mixer = graphic->sheet->mixer;
	const int least = graphic->sheet->canvas->lossy ? LOSSY_STEP : LEAST_STEP;

	for (size_t s = 0; s < ARRAY_SIZE(steps); s++) {
		const int next = index + steps[s];
		const struct patch *other = &patches->list[patches->labels[next]];

		/* A border that was drawn serves as well. */
		if (patches->labels[next] < LABEL_FIRST_PATCH || other == own ||
		    graphic->contrast[next] >= SOLID_CONTRAST ||
		    ycc_distance(planes_get(patches->ground, index),
				 planes_get(patches->ground, next), patches->slack) < least ||
		    (own->is_even && other->is_even &&
		     ycc_distance(own->color, other->color, patches->slack) < least))
			continue;

		const bool are_alike = MIN(own->ink, PALETTE_MAX) == MIN(other->ink, PALETTE_MAX);
		const int lead =
			2 * (departure(mixer, own) - departure(mixer, other)) + (own > other);
		if (are_alike ? lead > 0 : own->ink >= PALETTE_MAX)
			return opposite(mixer, other->ink, MAX(own->color.luma, other->color.luma));
	}
	return own->ink;
}

/* A pixel between two grounds belongs to the one that it looks like. Returns a pixel of that. */
static int find_likest(const struct graphic *graphic, int index)
{
	const struct ycc color = planes_get(graphic->sheet->colors, index);
	const struct patches *patches = &graphic->patches;
	int least = ycc_distance(color, planes_get(patches->ground, index), patches->slack);
	int best = index;

	if (least < 2 * TEXT_CONTRAST)
		return index;
	for (int y = -2; y <= 2; y++) {
		for (int x = -2; x <= 2; x++) {
			int i = index + y * graphic->sheet->stride + x;
			int distance =
				ycc_distance(color, planes_get(patches->ground, i), patches->slack);

			if (distance < least && patches->labels[i] >= LABEL_FIRST_PATCH) {
				least = distance;
				best = i;
			}
		}
	}
	return best;
}

static void ink_pixel(struct graphic *graphic, int index, bool on_dot)
{
	const struct patch *list = graphic->patches.list;
	const struct patch *patch = &list[graphic->patches.labels[index]];
	uint8_t *ink = &graphic->sheet->inks[index];
	const bool is_free =
		*ink == CLASS_GRAPHIC || (*ink == CLASS_RED && patch->strokes >= TEXT_STROKES);

	if (is_mark(graphic, index, on_dot)) {
		/* A mark in an ink stays as it is, unless its ground has been given that ink. */
		if (is_free ||
		    (*ink == patch->ink && graphic->contrast[index] >= 2 * TEXT_CONTRAST))
			*ink = mark_ink(graphic, index, patch->ink);
	} else if (is_free) {
		const int likest = find_likest(graphic, index);
		const uint8_t other = list[graphic->patches.labels[likest]].ink;

		*ink = other != patch->ink && MAX(other, patch->ink) < PALETTE_MAX
			       ? other
			       : outline_ink(graphic, index);
	}
}

static void ink_row(struct graphic *graphic, int y)
{
	const struct sheet *sheet = graphic->sheet;
	const int start = sheet_index(sheet, 0, y);
	const uint8_t *hints = &sheet->canvas->hints[y * sheet->width];
	const uint8_t *contrasts = &graphic->contrast[start];
	const uint8_t *steps = &graphic->step[start];
	const uint16_t *labels = &graphic->patches.labels[start];
	const struct patch *list = graphic->patches.list;
	uint8_t *inks = &sheet->inks[start];

	for (int x = 0, width = sheet->width; x < width; x++) {
		const bool is_calm = (contrasts[x] < DOTTED_CONTRAST) & (steps[x] < LEAST_STEP);

		if ((is_calm && inks[x] < PALETTE_MAX) || labels[x] < LABEL_FIRST_PATCH)
			continue;
		if (is_calm && inks[x] == CLASS_GRAPHIC)
			inks[x] = list[labels[x]].ink;
		else if (hints[x] == HINT_NONE)
			ink_pixel(graphic, start + x, (x + y) % 2 == 0);
	}
}

int ink_graphics(struct sheet *sheet)
{
	CLEANUP(patches_clear) struct patches patches = {0};

	int r = patches_find(sheet, &patches);
	if (r < 0)
		return r;

	struct graphic graphic = {.sheet = sheet, .patches = patches};
	find_marks(&graphic);
	count_text(&graphic);
	choose_patch_inks(&graphic);
	for (int y = 0; y < sheet->height; y++)
		ink_row(&graphic, y);
	/* A fill's pattern shows none of the noise and smoothing that were on it. */
	const uint8_t *inks = sheet->inks;
	for (int i = 0, size = sheet->size; i < size; i++)
		if (inks[i] == CLASS_FILL)
			planes_set(sheet->colors, i, patches.list[patches.labels[i]].color);
	return 0;
}

/* What was drawn to be crisp gets solid ink. A pixel on a smoothed edge goes to one side of it, so
 * a pale line on white is black, and a dim one on black is white. */
#include "quantise/steps.h"
#include "quantise/stroke.h"

#define REACH 2
/* Less contrast than this makes no edge. */
#define EDGE_CONTRAST 24

/* The indices of the pixels around one that are the darkest, the lightest and the most colourful.
 */
struct extremes {
	int dark, light, vivid;
};

static struct extremes find_extremes(const struct sheet *sheet, const uint8_t *chromas, int index)
{
	const uint8_t *lumas = sheet->colors.luma;
	struct extremes found = {index, index, index};

	for (int y = -REACH; y <= REACH; y++) {
		for (int x = -REACH; x <= REACH; x++) {
			int i = index + y * sheet->stride + x;

			found.dark = lumas[i] < lumas[found.dark] ? i : found.dark;
			found.light = lumas[i] > lumas[found.light] ? i : found.light;
			found.vivid = chromas[i] > chromas[found.vivid] ? i : found.vivid;
		}
	}
	return found;
}

static uint8_t crisp_ink(struct sheet *sheet, const uint8_t *chromas, int index)
{
	const struct ycc color = planes_get(sheet->colors, index);
	const struct extremes around = find_extremes(sheet, chromas, index);
	const int vivid_ink =
		mixer_color_ink(sheet->mixer, planes_get(sheet->colors, around.vivid));
	const int low = sheet->colors.luma[around.dark];
	const int high = sheet->colors.luma[around.light];

	if (vivid_ink >= 0 &&
	    is_high_side(&chromas[index], sheet->stride, 0, chromas[around.vivid])) {
		int own = mixer_color_ink(sheet->mixer, color);
		return (uint8_t)(own >= 0 ? own : vivid_ink);
	}
	/* What is left of a colour's fringe belongs to the ink beside it. */
	if (vivid_ink >= 0 && chromas[index] > chromas[around.vivid] / 8) {
		int part = 256 * chromas[index] / chromas[around.vivid];
		int rest = (256 * color.luma - part * sheet->colors.luma[around.vivid]) /
			   MAX(256 - part, 1);
		return rest < 128 ? INK_BLACK : INK_WHITE;
	}
	if (high - low < EDGE_CONTRAST)
		return mixer_nearest(sheet->mixer, color);

	const bool is_light = is_high_side(&sheet->colors.luma[index], sheet->stride, low, high);
	const uint8_t side = sheet->scratch[1][is_light ? around.light : around.dark];
	if (side < PALETTE_MAX && ink_is_grey(&sheet->mixer->palette->inks[side]))
		return side;
	return is_light ? INK_WHITE : INK_BLACK;
}

void ink_crisp(struct sheet *sheet)
{
	const uint8_t *restrict blues = sheet->colors.blue;
	const uint8_t *restrict reds = sheet->colors.red;
	uint8_t *restrict chromas = sheet->scratch[0];
	uint8_t *restrict before = sheet->scratch[1];
	uint8_t *inks = sheet->inks;
	const int size = sheet->size;

	for (int i = 0; i < size; i++) {
		int blue = abs(blues[i] - 128);
		int red = abs(reds[i] - 128);

		chromas[i] = (uint8_t)MAX(blue, red);
		before[i] = inks[i];
	}
	for (int i = 0; i < size; i++)
		if (inks[i] == CLASS_CRISP)
			inks[i] = crisp_ink(sheet, chromas, i);
}

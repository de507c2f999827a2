/* The picture is judged in cells of 8×8 samples. A graphic has grounds: shades that fill whole
 * cells exactly, while the shades next to them fill none. A cell with neither a ground nor any
 * other ruling shade is textured. A photo starts at a block of textured cells, and reaches as far
 * as the nearest ground on each side. If no graphic is left around the photos, the whole is one. */
#include "render/image/survey.h"

#include <errno.h>

#define SIDE 8
#define SAMPLES (SIDE * SIDE)
/* Cells are spread out until about this many fit the shorter side. */
#define CELLS_ACROSS 28
/* A range of shades that text has, and a photo's grain has not. */
#define MARK_RANGE 64

enum cell { CELL_PLAIN, CELL_EDGE, CELL_TEXT, CELL_TEXTURED };

struct survey {
	struct canvas *canvas;
	struct rect area;
	int step, columns, rows;
	bool is_ground[256];
	uint8_t *cells; /* an enum cell for each */
};

/* On white paper. Blue counts for more than in luma, so that yellow is not taken for white. */
static int shade_at(const struct canvas *canvas, int x, int y)
{
	const uint32_t pixel = canvas->pixels[y * canvas->width + x];

	return (int)(((pixel >> 16 & 255) + 2 * (pixel >> 8 & 255) + (pixel & 255)) / 4 +
		     (~pixel >> 24));
}

static struct rect cell_box(const struct survey *survey, int index)
{
	const int side = SIDE * survey->step;

	return (struct rect){survey->area.x + index % survey->columns * side,
			     survey->area.y + index / survey->columns * side, side, side};
}

struct shades {
	int low, high, commonest;
	int repeats; /* samples that equal the one before or above, as in a drawn gradient or shadow
		      */
	int jumps;   /* from one sample to the next */
	uint8_t counts[256];
};

static void count_shades(const struct survey *survey, int index, struct shades *ret)
{
	const struct rect box = cell_box(survey, index);

	int above[SIDE + 1] = {0};

	*ret = (struct shades){.low = 255};
	for (int y = box.y; y < box.y + box.height; y += survey->step) {
		for (int i = 1; i <= SIDE; i++) {
			int shade = shade_at(survey->canvas, box.x + (i - 1) * survey->step, y);

			ret->repeats += shade == above[i] || shade == above[i - 1];
			ret->jumps += i > 1 && abs(shade - above[i - 1]) >= MARK_RANGE / 2;
			above[i] = shade;
			ret->low = MIN(ret->low, shade);
			ret->high = MAX(ret->high, shade);
			if (++ret->counts[shade] > ret->counts[ret->commonest])
				ret->commonest = shade;
		}
	}
}

static void find_grounds(struct survey *survey)
{
	const int cells = survey->columns * survey->rows;
	int filled[2 + 256 + 2] = {0};

	for (int i = 0; i < cells; i++) {
		struct shades shades;

		count_shades(survey, i, &shades);
		filled[2 + shades.commonest] +=
			shades.counts[shades.commonest] >=
			(shades.high - shades.low >= MARK_RANGE ? SAMPLES / 2 : SAMPLES * 7 / 8);
	}
	for (int shade = 0; shade < 256; shade++) {
		const int *at = &filled[2 + shade];

		survey->is_ground[shade] =
			*at >= 2 + cells / 300 && *at > at[-2] + at[-1] + at[1] + at[2];
	}
}

static enum cell judge_cell(const struct survey *survey, int index)
{
	struct shades shades;

	count_shades(survey, index, &shades);

	/* A JPEG's ringing grows with the contrast. */
	const int range = shades.high - shades.low;
	const int reach = 1 + range / (survey->canvas->lossy ? 20 : 64);
	int near = 0;

	for (int shade = shades.low - reach; shade <= shades.high; shade++) {
		near += shade + reach <= shades.high ? shades.counts[shade + reach] : 0;
		near -= shade - reach > shades.low ? shades.counts[shade - reach - 1] : 0;
		if (shade >= 0 &&
		    near >= (survey->is_ground[shade] ? SAMPLES / 3 : SAMPLES * 9 / 16))
			return range < MARK_RANGE	     ? CELL_PLAIN
			       : shades.jumps > 3 * SIDE / 2 ? CELL_TEXT
							     : CELL_EDGE;
	}
	return shades.repeats >= SAMPLES * 3 / 4 ? CELL_PLAIN : CELL_TEXTURED;
}

/* Whether a row or a column is part of the picture, and mostly no ground. */
static bool continues_photo(const struct survey *survey, struct rect line)
{
	int grounds = 0;

	if (rect_is_empty(rect_intersect(line, survey->area)))
		return false;
	for (int y = line.y; y < line.y + line.height; y++) {
		for (int x = line.x; x < line.x + line.width; x++) {
			int shade = shade_at(survey->canvas, x, y);
			int noise = survey->canvas->lossy ? 2 : 0;
			bool is_ground = false;

			for (int near = MAX(shade - noise, 0); near <= MIN(shade + noise, 255);
			     near++)
				is_ground |= survey->is_ground[near];
			grounds += is_ground;
		}
	}
	return 3 * grounds < 2 * line.width * line.height;
}

static struct rect grow_photo(const struct survey *survey, struct rect photo)
{
	for (struct rect was = {0}; !rect_equal(was, photo);) {
		was = photo;
		if (continues_photo(survey, (struct rect){photo.x - 1, photo.y, 1, photo.height}))
			photo = (struct rect){photo.x - 1, photo.y, photo.width + 1, photo.height};
		if (continues_photo(survey, (struct rect){photo.x, photo.y - 1, photo.width, 1}))
			photo = (struct rect){photo.x, photo.y - 1, photo.width, photo.height + 1};
		photo.width += continues_photo(
			survey, (struct rect){photo.x + photo.width, photo.y, 1, photo.height});
		photo.height += continues_photo(
			survey, (struct rect){photo.x, photo.y + photo.height, photo.width, 1});
	}
	return photo;
}

static bool is_in_photo(const struct survey *survey, int index)
{
	for (int i = 0; i < survey->canvas->photo_count; i++)
		if (!rect_is_empty(
			    rect_intersect(survey->canvas->photos[i], cell_box(survey, index))))
			return true;
	return false;
}

static bool starts_photo(const struct survey *survey, int index)
{
	const int column = index % survey->columns;
	const int row = index / survey->columns;
	int textured = 0;

	if (column == 0 || row == 0 || column == survey->columns - 1 || row == survey->rows - 1)
		return false;
	for (int y = -1; y <= 1; y++)
		for (int x = -1; x <= 1; x++)
			textured += survey->cells[index + y * survey->columns + x] == CELL_TEXTURED;
	return textured >= 8 && survey->cells[index] == CELL_TEXTURED &&
	       !is_in_photo(survey, index);
}

int survey_photos(struct canvas *canvas, struct rect area, int zoom)
{
	const int step = MAX(MAX(zoom, 1), MIN(area.width, area.height) / (SIDE * CELLS_ACROSS));
	struct survey survey = {canvas, area, step, area.width / (SIDE * step),
				.rows = area.height / (SIDE * step)};
	const int cells = survey.columns * survey.rows;
	CLEANUP(free) uint8_t *memory = survey.cells = malloc((size_t)cells + 1);
	int others[CELL_TEXTURED + 1] = {0};

	if (!memory)
		return -ENOMEM;
	find_grounds(&survey);
	for (int i = 0; i < cells; i++)
		memory[i] = (uint8_t)judge_cell(&survey, i);
	for (int i = 0; i < cells && canvas->photo_count < CANVAS_PHOTOS_MAX; i++) {
		if (starts_photo(&survey, i)) {
			struct rect photo = grow_photo(&survey, cell_box(&survey, i));
			canvas->photos[canvas->photo_count++] = photo;
		}
	}
	for (int i = 0; i < cells; i++)
		others[memory[i]] += !is_in_photo(&survey, i);

	/* A photo's subject on white has edges too, so beside a photo it takes text, or many. */
	const int marked = others[CELL_TEXT] + others[CELL_EDGE];
	const int against = 2 * others[CELL_TEXTURED];
	const bool is_graphic = canvas->photo_count ? others[CELL_TEXT] >= against + 6 ||
							      marked >= against + cells / 10
						    : marked + cells / 32 >= others[CELL_TEXTURED];
	if (!is_graphic) {
		canvas->photos[0] = area;
		canvas->photo_count = 1;
	}
	return 0;
}

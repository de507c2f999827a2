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

enum cell_kind { CELL_PLAIN, CELL_EDGE, CELL_TEXT, CELL_TEXTURED };

struct cell {
	uint8_t shades[SAMPLES];
	uint8_t range;
	enum cell_kind kind;
};

struct survey {
	struct canvas *canvas;
	struct rect area;
	int step, columns, rows;
	int ground_count;
	uint8_t grounds[256];
	bool is_near_ground[256]; /* within the file's noise */
	struct cell *cells;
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

static void sample_cell(const struct survey *survey, int index)
{
	const struct rect box = cell_box(survey, index);
	const int step = survey->step;
	struct cell *cell = &survey->cells[index];
	uint8_t shades[SAMPLES];
	uint8_t low = 255;
	uint8_t high = 0;

	for (int y = 0; y < SIDE; y++)
		for (int x = 0; x < SIDE; x++)
			shades[y * SIDE + x] = (uint8_t)shade_at(survey->canvas, box.x + x * step,
								 box.y + y * step);
	for (int i = 0; i < SAMPLES; i++) {
		cell->shades[i] = shades[i];
		low = MIN(low, shades[i]);
		high = MAX(high, shades[i]);
	}
	cell->range = (uint8_t)(high - low);
}

static inline uint8_t apart(uint8_t a, uint8_t b)
{
	return (uint8_t)(MAX(a, b) - MIN(a, b));
}

static int count_near(const struct cell *cell, uint8_t shade, uint8_t reach)
{
	uint8_t count = 0;

	for (int i = 0; i < SAMPLES; i++)
		count = (uint8_t)(count + (apart(cell->shades[i], shade) <= reach));
	return count;
}

/* A shade that rules a cell is all but sure to be on its diagonal. */
static void find_grounds(struct survey *survey)
{
	const int cells = survey->columns * survey->rows;
	const int noise = survey->canvas->lossy ? 2 : 0;
	int filled[2 + 256 + 2] = {0};

	for (const struct cell *cell = survey->cells; cell < survey->cells + cells; cell++) {
		for (int i = 0; i < SAMPLES; i += SIDE + 1) {
			if (count_near(cell, cell->shades[i], 0) >=
			    (cell->range >= MARK_RANGE ? SAMPLES / 2 : SAMPLES * 7 / 8)) {
				filled[2 + cell->shades[i]]++;
				break;
			}
		}
	}
	for (int shade = 0; shade < 256; shade++) {
		const int *at = &filled[2 + shade];

		if (*at < 2 + cells / 300 || *at <= at[-2] + at[-1] + at[1] + at[2])
			continue;
		survey->grounds[survey->ground_count++] = (uint8_t)shade;
		for (int near = MAX(shade - noise, 0); near <= MIN(shade + noise, 255); near++)
			survey->is_near_ground[near] = true;
	}
}

static enum cell_kind judge_cell(const struct survey *survey, const struct cell *cell)
{
	/* A JPEG's ringing grows with the contrast. */
	const uint8_t reach = (uint8_t)(1 + cell->range / (survey->canvas->lossy ? 20 : 64));
	const uint8_t *shades = cell->shades;
	bool is_ruled = false;
	uint8_t jumps = 0;
	uint8_t repeats = 0; /* of the sample before or above, as in a drawn gradient or shadow */

	for (int i = 0; i < SAMPLES && !is_ruled; i += SIDE + 1)
		is_ruled = count_near(cell, shades[i], reach) >= SAMPLES * 9 / 16;
	for (int i = 0; i < survey->ground_count && !is_ruled; i++)
		is_ruled = count_near(cell, survey->grounds[i], reach) >= SAMPLES / 3;
	for (int i = SIDE; i < SAMPLES; i++) {
		jumps = (uint8_t)(jumps + (apart(shades[i], shades[i - 1]) >= MARK_RANGE / 2));
		repeats = (uint8_t)(repeats + ((shades[i] == shades[i - 1]) |
					       (shades[i] == shades[i - SIDE])));
	}
	if (!is_ruled)
		return repeats >= SAMPLES * 11 / 16 ? CELL_PLAIN : CELL_TEXTURED;
	/* One edge makes two jumps in a row: there, and back at the start of the next. */
	return cell->range < MARK_RANGE ? CELL_PLAIN : jumps > 2 * SIDE ? CELL_TEXT : CELL_EDGE;
}

/* Whether a row or a column is part of the picture, and mostly no ground. */
static bool continues_photo(const struct survey *survey, struct rect line)
{
	int grounds = 0;
	int count = 0;

	if (rect_is_empty(rect_intersect(line, survey->area)))
		return false;
	for (int y = line.y; y < line.y + line.height; y += SIDE / 2) {
		for (int x = line.x; x < line.x + line.width; x += SIDE / 2) {
			grounds += survey->is_near_ground[shade_at(survey->canvas, x, y)];
			count++;
		}
	}
	return 3 * grounds < 2 * count;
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
			textured += survey->cells[index + y * survey->columns + x].kind ==
				    CELL_TEXTURED;
	return textured >= 8 && survey->cells[index].kind == CELL_TEXTURED &&
	       !is_in_photo(survey, index);
}

int survey_photos(struct canvas *canvas, struct rect area, int zoom)
{
	const int step = MAX(MAX(zoom, 1), MIN(area.width, area.height) / (SIDE * CELLS_ACROSS));
	struct survey survey = {canvas, area, step, area.width / (SIDE * step),
				.rows = area.height / (SIDE * step)};
	const int cells = survey.columns * survey.rows;
	CLEANUP(free)
	struct cell *memory = survey.cells = calloc((size_t)cells + 1, sizeof(*memory));
	int others[CELL_TEXTURED + 1] = {0};

	if (!memory)
		return -ENOMEM;
	for (int i = 0; i < cells; i++)
		sample_cell(&survey, i);
	find_grounds(&survey);
	for (int i = 0; i < cells; i++)
		memory[i].kind = judge_cell(&survey, &memory[i]);
	for (int i = 0; i < cells && canvas->photo_count < CANVAS_PHOTOS_MAX; i++) {
		if (starts_photo(&survey, i)) {
			struct rect photo = grow_photo(&survey, cell_box(&survey, i));
			canvas->photos[canvas->photo_count++] = photo;
		}
	}
	for (int i = 0; i < cells; i++)
		others[memory[i].kind] += !is_in_photo(&survey, i);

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

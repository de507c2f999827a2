#include "quantise/patches.h"

#include <string.h>

#define PATCHES_MAX 16384
/* How far the pixels of a patch may differ from their neighbours. */
#define NOISE 3
#define LOSSY_NOISE 4
#define LOSSY_SLACK 12
/* A thin area that differs this much from what is around it is a stroke, unless it bears or touches
 * a third colour, which is one that lies this far outside the two. */
#define STROKE_CONTRAST 64
#define THIRD_COLOR 40
#define FRINGE_CHROMA 20 /* which a JPEG, or text for an LCD, adds to that */
/* The thickest stroke of a large letter. */
#define LETTER_STROKE_MAX 28
/* A thin area is too small for a patch below this; in a lossy picture, a faint one below that. */
#define LEAST_AREA 24
#define FAINT 24
#define LEAST_FAINT_AREA 256

struct search {
	const struct sheet *sheet;
	struct patches *patches;
	const uint8_t *roughness; /* the range of colours in 3×3 pixels */
	const uint8_t *wide_roughness;
	int noise;
	int *queue;
	int count;
};

static void add_roughness(const struct sheet *sheet, const uint8_t *restrict at, uint8_t slack,
			  uint8_t *restrict out)
{
	const int stride = sheet->stride;
	const int end = sheet->size - stride;

	for (int i = stride; i < end; i++) {
		uint8_t across_low = MIN(at[i - 1], at[i + 1]);
		uint8_t across_high = MAX(at[i - 1], at[i + 1]);
		uint8_t down_low = MIN(at[i - stride], at[i + stride]);
		uint8_t down_high = MAX(at[i - stride], at[i + stride]);
		uint8_t low = MIN(across_low, down_low);
		uint8_t high = MAX(across_high, down_high);
		uint8_t range = (uint8_t)(MAX(high, at[i]) - MIN(low, at[i]));

		range = (uint8_t)(range - MIN(range, slack));
		out[i] = MAX(out[i], range);
	}
}

/* Gives the labels of the queue's pixels to all that they reach within a tolerance of their ground.
 * Where it is smooth, the ground follows the picture, so that a gradient is one patch. */
static void flood(struct search *search, int tolerance, int smooth)
{
	const struct planes colors = search->sheet->colors;
	const struct planes ground = search->patches->ground;
	const int steps[] = {-1, 1, -search->sheet->stride, search->sheet->stride};
	const uint8_t *roughness = search->roughness;
	uint16_t *labels = search->patches->labels;
	const int slack = search->patches->slack / 2;
	int *queue = search->queue;
	int count = search->count;

	for (int done = 0; done < count; done++) {
		const int from = queue[done];
		const struct ycc base = planes_get(ground, from);

		for (size_t s = 0; s < ARRAY_SIZE(steps); s++) {
			const int to = from + steps[s];
			if (labels[to] != LABEL_NONE)
				continue;

			const struct ycc color = planes_get(colors, to);
			if (ycc_distance(color, base, slack) > tolerance)
				continue;
			labels[to] = labels[from];
			planes_set(ground, to, roughness[to] <= smooth ? color : base);
			queue[count++] = to;
		}
	}
	search->count = count;
}

/* Whether a colour is no blend of two others, which differ. */
static bool is_third(struct ycc color, struct ycc a, struct ycc b)
{
	const int luma = b.luma - a.luma;
	const int blue = b.blue - a.blue;
	const int red = b.red - a.red;
	const int whole = luma * luma + blue * blue + red * red;
	int part = luma * (color.luma - a.luma) + blue * (color.blue - a.blue) +
		   red * (color.red - a.red);

	part = CLAMP(part, 0, whole);
	return ycc_distance(color,
			    (struct ycc){(uint8_t)(a.luma + luma * part / whole),
					 (uint8_t)(a.blue + blue * part / whole),
					 (uint8_t)(a.red + red * part / whole)},
			    FRINGE_CHROMA) > THIRD_COLOR;
}

/* Whether the patch in the queue is a letter, a line or noise, on a ground of that colour. */
static bool is_mark(const struct search *search, const struct patch *patch, struct ycc ground,
		    bool is_thick)
{
	const int steps[] = {-1, 1, -search->sheet->stride, search->sheet->stride};
	const uint16_t *labels = search->patches->labels;
	const struct ycc own = patch->color;
	const struct rect box = patch->box;
	const int slack = search->patches->slack;
	const int contrast = ycc_distance(own, ground, slack);
	const int area = search->count;
	int outline = 0;
	int thirds = 0;

	if (!is_thick &&
	    (area < (contrast < FAINT && search->sheet->canvas->lossy ? LEAST_FAINT_AREA
								      : LEAST_AREA) ||
	     (contrast < search->noise && patch->left != LABEL_OUTSIDE)))
		return true;
	if (contrast < STROKE_CONTRAST ||
	    (is_thick && (box.width > box.height * 5 / 4 || area > box.width * box.height * 3 / 4)))
		return false;

	for (int i = 0; i < area; i++) {
		for (size_t s = 0; s < ARRAY_SIZE(steps); s++) {
			if (labels[search->queue[i] + steps[s]] == labels[search->queue[i]])
				continue;

			/* Beyond the smoothing, which for an LCD is wider at the sides. */
			const int at = search->queue[i] + (s < 2 ? 3 : 2) * steps[s];
			const struct ycc near = planes_get(search->sheet->colors, at);

			outline++;
			thirds += search->roughness[at] <= search->noise
					  ? MIN(ycc_distance(near, own, slack),
						ycc_distance(near, ground, slack)) >= FAINT
					  : is_third(near, own, ground);
		}
	}
	return thirds < 4 + outline / 32 &&
	       (!is_thick || 2 * area < outline * MIN(box.height / 4, LETTER_STROKE_MAX));
}

/* Describes the patch in the queue. True if it has room for a square of 11 pixels. */
static bool measure(const struct search *search, struct patch *patch)
{
	const struct sheet *sheet = search->sheet;
	int sums[3] = {0};
	int lumas[] = {255, 0};
	int columns[] = {sheet->stride, 0};
	int last = 0;
	int first = sheet->size;
	bool is_thick = false;

	for (int i = 0; i < search->count; i++) {
		const int at = search->queue[i];
		const struct ycc color = planes_get(search->patches->ground, at);

		sums[0] += color.luma;
		sums[1] += color.blue;
		sums[2] += color.red;
		lumas[0] = MIN(lumas[0], color.luma);
		lumas[1] = MAX(lumas[1], color.luma);
		columns[0] = MIN(columns[0], at % sheet->stride);
		columns[1] = MAX(columns[1], at % sheet->stride);
		first = MIN(first, at);
		last = MAX(last, at);
		is_thick |= search->wide_roughness[at] <= 2 * search->noise;
	}
	for (int c = 0; c < 3; c++)
		sums[c] = (sums[c] + search->count / 2) / search->count;
	*patch = (struct patch){
		.color = {(uint8_t)sums[0], (uint8_t)sums[1], (uint8_t)sums[2]},
		.is_even = lumas[1] - lumas[0] < FAINT,
		.box = {columns[0], first / sheet->stride, columns[1] - columns[0] + 1,
			last / sheet->stride - first / sheet->stride + 1},
	};
	return is_thick;
}

static void grow_patch(struct search *search, int seed)
{
	struct patches *patches = search->patches;
	struct patch *patch = &patches->list[patches->count];
	int left = seed - 1;

	patches->labels[seed] = (uint16_t)patches->count;
	planes_set(patches->ground, seed, planes_get(search->sheet->colors, seed));
	search->queue[0] = seed;
	search->count = 1;
	flood(search, search->noise, search->noise);

	const bool is_thick = measure(search, patch);
	while (patches->labels[left] < LABEL_OUTSIDE || patches->labels[left] == patches->count)
		left--;
	patch->left = patches->labels[left];

	/* At the picture's edge, nothing is known of what is around it. */
	if (!is_mark(search, patch,
		     patch->left == LABEL_OUTSIDE ? patch->color
						  : planes_get(patches->ground, left),
		     is_thick)) {
		patches->count++;
		return;
	}
	for (int i = 0; i < search->count; i++)
		patches->labels[search->queue[i]] = LABEL_MARK;
}

/* Marks and edges go to a patch beside them: one of a like colour if there is one. */
static void share_out_rest(struct search *search)
{
	const int stride = search->sheet->stride;
	const int size = search->sheet->size;
	uint16_t *labels = search->patches->labels;

	for (int i = 0; i < size; i++)
		labels[i] = labels[i] == LABEL_MARK ? LABEL_NONE : labels[i];
	search->count = 0;
	for (int i = stride; i < size - stride; i++)
		if ((labels[i] >= LABEL_FIRST_PATCH) &
		    (!labels[i - 1] | !labels[i + 1] | !labels[i - stride] | !labels[i + stride]))
			search->queue[search->count++] = i;
	flood(search, 3 * search->noise, -1);
	flood(search, THIRD_COLOR, -1);
	flood(search, 255, -1);
}

int patches_find(struct sheet *sheet, struct patches *ret)
{
	const size_t size = (size_t)sheet->size;
	CLEANUP(free) int *queue = malloc(size * sizeof(*queue));
	uint8_t *roughness = memset(sheet->scratch[3], 0, size);
	struct search search = {sheet,
				ret,
				roughness,
				sheet->scratch[4],
				sheet->canvas->lossy ? LOSSY_NOISE : NOISE,
				queue,
				0};

	*ret = (struct patches){
		.labels = calloc(size, sizeof(*ret->labels)),
		.ground = {memcpy(sheet->scratch[0], sheet->colors.luma, size),
			   memcpy(sheet->scratch[1], sheet->colors.blue, size),
			   memcpy(sheet->scratch[2], sheet->colors.red, size)},
		.slack = sheet->canvas->lossy ? LOSSY_SLACK : 0,
		.count = LABEL_FIRST_PATCH,
		.list = malloc(PATCHES_MAX * sizeof(*ret->list)),
	};
	if (!queue || !ret->labels || !ret->list)
		return -ENOMEM;

	add_roughness(sheet, sheet->colors.luma, 0, roughness);
	add_roughness(sheet, sheet->colors.blue, (uint8_t)ret->slack / 2, roughness);
	add_roughness(sheet, sheet->colors.red, (uint8_t)ret->slack / 2, roughness);
	sheet_filter(sheet, roughness, sheet->scratch[4], FILTER_MAX, 1, 3);

	for (size_t i = 0; i < size; i++)
		ret->labels[i] = LABEL_OUTSIDE;
	for (int y = 0; y < sheet->height; y++) {
		const uint8_t *hints = &sheet->canvas->hints[y * sheet->width];
		uint16_t *labels = &ret->labels[sheet_index(sheet, 0, y)];

		for (int x = 0; x < sheet->width; x++)
			labels[x] = hints[x] == HINT_PHOTO ? LABEL_OUTSIDE : LABEL_NONE;
	}
	for (int i = 0; i < sheet->size && ret->count < PATCHES_MAX; i++)
		if (ret->labels[i] == LABEL_NONE && roughness[i] <= search.noise)
			grow_patch(&search, i);
	share_out_rest(&search);
	sheet_extend(sheet, ret->ground.luma);
	sheet_extend(sheet, ret->ground.blue);
	sheet_extend(sheet, ret->ground.red);
	return 0;
}

void patches_clear(struct patches *patches)
{
	free(patches->labels);
	free(patches->list);
}

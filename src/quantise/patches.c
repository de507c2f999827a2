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

struct run {
	int start, end;
};

struct search {
	const struct sheet *sheet;
	struct patches *patches;
	const uint8_t *roughness; /* the range of colours in 3×3 pixels */
	const uint8_t *wide_roughness;
	int noise;
	struct run *runs; /* of the patch that is growing */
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

/* Gives a pixel the label of its neighbour, if it has none and is within a tolerance of that one's
 * ground. Where it is smooth, the ground follows the picture, so that a gradient is one patch. */
static inline bool claim(const struct search *search, int to, int from, int tolerance, int smooth)
{
	const struct patches *patches = search->patches;

	if (patches->labels[to] != LABEL_NONE)
		return false;
	if (search->roughness[from] > 0 || smooth < 0) {
		const struct ycc base = planes_get(patches->ground, from);
		const struct ycc color = planes_get(search->sheet->colors, to);

		if (ycc_distance(color, base, patches->slack / 2) > tolerance)
			return false;
		planes_set(patches->ground, to, search->roughness[to] <= smooth ? color : base);
	}
	patches->labels[to] = patches->labels[from];
	return true;
}

/* From a pixel that has just been labelled. Returns the run's end. */
static int add_run(struct search *search, int at)
{
	const uint8_t *roughness = search->roughness;
	uint16_t *labels = search->patches->labels;
	const int noise = search->noise;
	struct run run = {at, at + 1};

	while (claim(search, run.start - 1, run.start, noise, noise))
		run.start--;
	for (;; run.end++) {
		/* Most of a graphic is exactly even. */
		for (; roughness[run.end - 1] == 0 && labels[run.end] == LABEL_NONE; run.end++)
			labels[run.end] = labels[at];
		if (!claim(search, run.end, run.end - 1, noise, noise))
			break;
	}
	search->runs[search->count++] = run;
	return run.end;
}

static void flood(struct search *search, int seed)
{
	const int steps[] = {-search->sheet->stride, search->sheet->stride};
	const uint16_t *labels = search->patches->labels;

	search->count = 0;
	add_run(search, seed);
	for (int done = 0; done < search->count; done++) {
		const struct run run = search->runs[done];

		for (size_t s = 0; s < ARRAY_SIZE(steps); s++)
			for (int to = run.start + steps[s]; to < run.end + steps[s]; to++)
				if (labels[to] == LABEL_NONE &&
				    claim(search, to, to - steps[s], search->noise, search->noise))
					to = add_run(search, to) - 1;
	}
}

/* Whether the patch that has just grown is a letter, a line or noise, on a ground of that colour.
 */
static bool is_mark(const struct search *search, const struct patch *patch, struct ycc ground,
		    bool is_thick)
{
	const int steps[] = {-1, 1, -search->sheet->stride, search->sheet->stride};
	const uint16_t *labels = search->patches->labels;
	const struct ycc own = patch->color;
	const struct rect box = patch->box;
	const int slack = search->patches->slack;
	const int contrast = ycc_distance(own, ground, slack);
	const int area = patch->area;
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

	for (const struct run *run = search->runs; run < search->runs + search->count; run++)
		for (int i = run->start; i < run->end; i++) {
			for (size_t s = 0; s < ARRAY_SIZE(steps); s++) {
				if (labels[i + steps[s]] == labels[i])
					continue;

				/* Beyond the smoothing, which for an LCD is wider at the sides. */
				const int at = i + (s < 2 ? 3 : 2) * steps[s];
				const struct ycc near = planes_get(search->sheet->colors, at);

				outline++;
				thirds += search->roughness[at] <= search->noise
						  ? MIN(ycc_distance(near, own, slack),
							ycc_distance(near, ground, slack)) >= FAINT
						  : ycc_off_blend(near, own, ground,
								  FRINGE_CHROMA) > THIRD_COLOR;
			}
		}
	return thirds < 4 + outline / 32 &&
	       (!is_thick || 2 * area < outline * MIN(box.height / 4, LETTER_STROKE_MAX));
}

static struct run widened(struct run run, int start, int end)
{
	return (struct run){MIN(run.start, start), MAX(run.end, end)};
}

/* Describes the patch that has just grown, by a pixel from the middle of each run. True if it has
 * room for a square of 11 pixels. */
static bool measure(const struct search *search, struct patch *patch)
{
	const int stride = search->sheet->stride;
	struct run rows = {search->sheet->size, 0};
	struct run columns = {stride, 0};
	struct run lumas = {255, 0};
	int sums[3] = {0};
	int area = 0;
	uint8_t smoothest = 255;

	for (const struct run *run = search->runs; run < search->runs + search->count; run++) {
		const struct planes ground = search->patches->ground;
		const int length = run->end - run->start;
		const struct ycc color = planes_get(ground, run->start + length / 2);
		const int luma = ground.luma[run->start + length / 8];

		area += length;
		sums[0] += color.luma * length;
		sums[1] += color.blue * length;
		sums[2] += color.red * length;
		lumas = widened(widened(lumas, color.luma, color.luma), luma, luma);
		rows = widened(rows, run->start / stride, run->start / stride + 1);
		columns = widened(columns, run->start % stride, run->start % stride + length);
		for (int i = run->start; i < run->end; i++)
			smoothest = MIN(smoothest, search->wide_roughness[i]);
	}
	for (int c = 0; c < 3; c++)
		sums[c] = (sums[c] + area / 2) / MAX(area, 1);
	*patch = (struct patch){
		.color = {(uint8_t)sums[0], (uint8_t)sums[1], (uint8_t)sums[2]},
		.is_even = lumas.end - lumas.start < FAINT,
		.box = {columns.start, rows.start, columns.end - columns.start,
			rows.end - rows.start},
		.area = area,
	};
	return smoothest <= 2 * search->noise;
}

static void grow_patch(struct search *search, int seed)
{
	struct patches *patches = search->patches;
	struct patch *patch = &patches->list[patches->count];
	int left = seed - 1;

	patches->labels[seed] = (uint16_t)patches->count;
	flood(search, seed);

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
		for (int at = search->runs[i].start; at < search->runs[i].end; at++)
			patches->labels[at] = LABEL_MARK;
}

/* Marks and edges go to a patch beside them: one of a like colour if there is one. */
static void share_out_rest(const struct search *search, int *queue)
{
	const int steps[] = {-1, 1, -search->sheet->stride, search->sheet->stride};
	const int tolerances[] = {3 * search->noise, THIRD_COLOR, 255};
	const int size = search->sheet->size;
	uint8_t *is_queued = memset(search->sheet->scratch[5], 0, (size_t)size);
	int count = 0;
	uint16_t *labels = search->patches->labels;

	for (int i = 0; i < size; i++)
		labels[i] = labels[i] == LABEL_MARK ? LABEL_NONE : labels[i];
	for (int i = 0; i < size; i++) {
		if (labels[i] != LABEL_NONE)
			continue;
		for (size_t s = 0; s < ARRAY_SIZE(steps); s++) {
			if (labels[i + steps[s]] >= LABEL_FIRST_PATCH && !is_queued[i + steps[s]]) {
				is_queued[i + steps[s]] = true;
				queue[count++] = i + steps[s];
			}
		}
	}
	for (size_t t = 0; t < ARRAY_SIZE(tolerances); t++)
		for (int done = 0; done < count; done++)
			for (size_t s = 0; s < ARRAY_SIZE(steps); s++)
				if (claim(search, queue[done] + steps[s], queue[done],
					  tolerances[t], -1))
					queue[count++] = queue[done] + steps[s];
}

int patches_find(struct sheet *sheet, struct patches *ret)
{
	const size_t size = (size_t)sheet->size;
	CLEANUP(free) void *queue = malloc(size * sizeof(struct run));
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

	uint16_t *labels = ret->labels;
	for (size_t i = 0; i < size; i++)
		labels[i] = LABEL_OUTSIDE;
	for (int y = 0; y < sheet->height; y++) {
		const uint8_t *hints = &sheet->canvas->hints[y * sheet->width];
		uint16_t *row = &labels[sheet_index(sheet, 0, y)];

		for (int x = 0; x < sheet->width; x++)
			row[x] = hints[x] == HINT_PHOTO ? LABEL_OUTSIDE : LABEL_NONE;
	}
	for (size_t i = 0; i < size; i++)
		if (labels[i] == LABEL_NONE && roughness[i] <= search.noise &&
		    ret->count < PATCHES_MAX)
			grow_patch(&search, (int)i);
	share_out_rest(&search, queue);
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

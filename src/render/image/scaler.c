#include "render/image/scaler.h"

#include <math.h>
#include <string.h>

#define CHANNELS 4
/* Fixed point: a row that has been scaled across has ROW_BITS of fraction. */
#define ROW_BITS 6
#define ACROSS_BITS 14
#define DOWN_BITS 15
/* Columns are first added up in groups, which leaves the filter two to three of them for each
 * pixel of the result. A group's sum must fit 15 bits. */
#define GROUP_MAX 64

/* Which groups make one pixel of the result. */
struct span {
	int first, count;
};

struct filter {
	int count;
	int group;
	int taps; /* weights for each span, of which it uses `count` */
	struct span *spans;
	int32_t *weights;
};

struct scaler {
	struct filter across, down;
	int first_group, end_group; /* the groups that matter */
	uint16_t *groups;
	int16_t *row;
	int32_t *sums;
};

static double catmull_rom(double x)
{
	x = fabs(x);
	if (x < 1)
		return (1.5 * x - 2.5) * x * x + 1;
	return x < 2 ? ((2.5 - 0.5 * x) * x - 4) * x + 2 : 0;
}

/* The last group of a row may be short. */
static int group_size(int group, int index, int length)
{
	return MIN(group, length - index * group);
}

/* Weights that turn sums of groups into their mean times `unit`. What each rounding loses goes into
 * the next weight, so that a flat colour stays exactly what it is. */
static void filter_weigh(struct filter *filter, int index, int length, double centre, double reach,
			 int32_t unit)
{
	struct span span = filter->spans[index];
	int32_t *weights = &filter->weights[(size_t)index * (size_t)filter->taps];
	double total = 0;
	double owed = 0;

	for (int pass = 0; pass < 2; pass++) {
		double scale = pass ? unit / total : 0;
		for (int i = 0; i < span.count; i++) {
			int size = group_size(filter->group, span.first + i, length);
			double middle = (span.first + i) * filter->group + size * 0.5;
			double weight = catmull_rom((middle - centre) * reach) * size;
			if (pass == 0) {
				total += weight;
				continue;
			}
			owed += weight * scale;
			weights[i] = (int32_t)lrint(owed / size);
			owed -= weights[i] * size;
		}
	}
}

static bool filter_init(struct filter *filter, struct axis axis, int group, int32_t unit)
{
	double ratio = (double)axis.from / axis.to;
	double radius = 2 * MAX(ratio, 1);
	int groups = (axis.from + group - 1) / group;

	filter->count = axis.count;
	filter->group = group;
	filter->taps = MIN((int)(2 * radius / group) + 2, groups);
	filter->spans = calloc((size_t)axis.count, sizeof(*filter->spans));
	filter->weights = calloc((size_t)axis.count * (size_t)filter->taps, sizeof(int32_t));
	if (!filter->spans || !filter->weights)
		return false;

	for (int i = 0; i < axis.count; i++) {
		double centre = (axis.first + i + 0.5) * ratio;
		int first = MAX((int)((centre - radius) / group + 0.5), 0);
		int end = MIN((int)((centre + radius) / group + 0.5), groups);
		filter->spans[i] = (struct span){first, MIN(end - first, filter->taps)};
		filter_weigh(filter, i, axis.from, centre, 2 / radius, unit);
	}
	return true;
}

void scaler_free(struct scaler *scaler)
{
	if (!scaler)
		return;
	free(scaler->across.spans);
	free(scaler->across.weights);
	free(scaler->down.spans);
	free(scaler->down.weights);
	free(scaler->groups);
	free(scaler->row);
	free(scaler->sums);
	free(scaler);
}
DEFINE_CLEANUP(struct scaler *, scaler_free)

struct scaler *scaler_new(struct axis across, struct axis down)
{
	int group = CLAMP(across.from / across.to / 2, 1, GROUP_MAX);
	size_t row_size = (size_t)across.count * CHANNELS;

	CLEANUP(scaler_free) struct scaler *scaler = calloc(1, sizeof(*scaler));
	if (!scaler ||
	    !filter_init(&scaler->across, across, group, 1 << (ACROSS_BITS + ROW_BITS)) ||
	    !filter_init(&scaler->down, down, 1, 1 << DOWN_BITS))
		return NULL;

	struct span last = scaler->across.spans[across.count - 1];
	scaler->first_group = scaler->across.spans[0].first;
	scaler->end_group = last.first + last.count;
	scaler->groups = calloc((size_t)MAX(scaler->end_group - scaler->first_group, 1),
				CHANNELS * sizeof(uint16_t));
	scaler->row = calloc(row_size, sizeof(*scaler->row));
	scaler->sums = calloc(row_size * (size_t)down.count, sizeof(*scaler->sums));
	return scaler->groups && scaler->row && scaler->sums ? TAKE_PTR(scaler) : NULL;
}

static void add_up_groups(struct scaler *scaler, const struct pixel_run *run)
{
	const int group = scaler->across.group;
	const int step = run->step;
	int skipped = MAX(scaler->first_group * group - run->x + step - 1, 0) / step;
	int x = run->x + skipped * step;
	const int end = run->x + run->count * step;
	const uint32_t *pixel = run->pixels + MIN(skipped, run->count);
	uint16_t *out = scaler->groups;

	for (int i = scaler->first_group; i < scaler->end_group; i++, out += CHANNELS) {
		uint32_t red_blue = 0;
		uint32_t alpha_green = 0;

		for (int stop = MIN((i + 1) * group, end); x < stop; x += step, pixel++) {
			red_blue += *pixel & 0x00FF00FF;
			alpha_green += *pixel >> 8 & 0x00FF00FF;
		}
		out[0] = (uint16_t)red_blue;
		out[1] = (uint16_t)(red_blue >> 16);
		out[2] = (uint16_t)alpha_green;
		out[3] = (uint16_t)(alpha_green >> 16);
	}
}

static void scale_across(struct scaler *scaler)
{
	const struct filter *filter = &scaler->across;
	const int32_t *weights = filter->weights;

	for (int x = 0; x < filter->count; x++, weights += filter->taps) {
		struct span span = filter->spans[x];
		const uint16_t *in = &scaler->groups[(span.first - scaler->first_group) * CHANNELS];
		int32_t sum[CHANNELS] = {0};

		for (int i = 0; i < span.count; i++, in += CHANNELS)
			for (int c = 0; c < CHANNELS; c++)
				sum[c] += weights[i] * in[c];
		for (int c = 0; c < CHANNELS; c++)
			scaler->row[x * CHANNELS + c] =
				(int16_t)((sum[c] + (1 << (ACROSS_BITS - 1))) >> ACROSS_BITS);
	}
}

/* The first span that ends after `position`, or the count if none does. */
static int filter_find(const struct filter *filter, int position)
{
	int low = 0;
	int high = filter->count;

	while (low < high) {
		int middle = (low + high) / 2;
		if (filter->spans[middle].first + filter->spans[middle].count > position)
			high = middle;
		else
			low = middle + 1;
	}
	return low;
}

void scaler_add(struct scaler *scaler, const struct pixel_run *run)
{
	const struct filter *down = &scaler->down;
	const int size = scaler->across.count * CHANNELS;

	int y = filter_find(down, run->y);
	if (y == down->count || down->spans[y].first > run->y)
		return;
	add_up_groups(scaler, run);
	scale_across(scaler);

	for (; y < down->count && down->spans[y].first <= run->y; y++) {
		int32_t weight = down->weights[y * down->taps + run->y - down->spans[y].first];
		int32_t *restrict sums = &scaler->sums[y * size];
		const int16_t *restrict row = scaler->row;

		for (int i = 0; i < size; i++)
			sums[i] += weight * row[i];
	}
}

static uint32_t to_channel(int32_t sum, uint32_t limit)
{
	int32_t value = (sum + (1 << (ROW_BITS + DOWN_BITS - 1))) >> (ROW_BITS + DOWN_BITS);

	return (uint32_t)CLAMP(value, 0, (int32_t)limit);
}

void scaler_write(const struct scaler *scaler, uint32_t *out, ptrdiff_t x_stride,
		  ptrdiff_t y_stride)
{
	const int32_t *sum = scaler->sums;

	for (int y = 0; y < scaler->down.count; y++) {
		for (int x = 0; x < scaler->across.count; x++, sum += CHANNELS) {
			uint32_t alpha = to_channel(sum[3], 255);
			out[x * x_stride + y * y_stride] =
				alpha << 24 | to_channel(sum[1], alpha) << 16 |
				to_channel(sum[2], alpha) << 8 | to_channel(sum[0], alpha);
		}
	}
}

/* A fill cannot be drawn in parts, since each edge bears on all that lies to its right. But winding
 * numbers add up in any order, so they are counted on a grid of samples, with no sorting. */
#include <math.h>
#include <string.h>

#include "render/draw/cairo/crowded.h"

#define SAMPLES 8 /* along a pixel's side */

/* In samples, of which the first lies at 0. */
struct edge {
	int top, bottom; /* the first line that it crosses, and the one after the last */
	int turn;	 /* 1 if it runs downwards, or -1 */
	float x, slope;	 /* at `top` */
};

struct scan {
	int samples;
	int width, height; /* in samples */
	int inside;	   /* the bits of a winding number that the fill rule looks at */
	struct edge *edges;
	size_t count;
	int *turns; /* for each line of one row of pixels: how the winding changes at each sample */
};

static void add_edge(struct scan *scan, struct point from, struct point to)
{
	struct point upper = from.y < to.y ? from : to;
	struct point lower = from.y < to.y ? to : from;
	double start = upper.y * scan->samples - 0.5;
	double top = fmax(ceil(start), 0);
	double bottom = fmin(ceil(lower.y * scan->samples - 0.5), scan->height);

	if (top >= bottom)
		return;
	double slope = (lower.x - upper.x) / (lower.y - upper.y);
	scan->edges[scan->count++] = (struct edge){
		.top = (int)top,
		.bottom = (int)bottom,
		.turn = from.y < to.y ? 1 : -1,
		.x = (float)(upper.x * scan->samples - 0.5 + (top - start) * slope),
		.slope = (float)slope,
	};
}

/* A fill closes each sub-path that was left open. */
static void add_edges(struct scan *scan, const cairo_path_t *path)
{
	struct path_walk last = {0};

	for (struct path_walk walk = {.path = path}; path_walk_next(&walk); last = walk) {
		if (walk.type == CAIRO_PATH_MOVE_TO)
			add_edge(scan, last.to, last.start);
		else
			add_edge(scan, walk.from, walk.to);
	}
	add_edge(scan, last.to, last.start);
}

/* For the row of pixels whose first line is `top`. False if no edge meets it. Each line's samples
 * are shifted by another fraction of their spacing, so that a spike which is finer than that is not
 * hit by all of them or by none. */
static bool count_turns(const struct scan *scan, int top)
{
	const float last = (float)scan->width;
	float shifts[SAMPLES];
	bool met = false;

	for (int y = 0; y < scan->samples; y++)
		shifts[y] = 0.5F + ((float)(3 * y % scan->samples) + 0.5F) / (float)scan->samples;
	for (const struct edge *edge = scan->edges; edge < scan->edges + scan->count; edge++) {
		const int end = MIN(edge->bottom, top + scan->samples);

		for (int y = MAX(edge->top, top); y < end; y++) {
			float after =
				edge->x + (float)(y - edge->top) * edge->slope + shifts[y - top];

			scan->turns[(y - top) * (scan->width + 1) + (int)CLAMP(after, 0, last)] +=
				edge->turn;
			met = true;
		}
	}
	return met;
}

/* Uses up the turns. */
static void cover_row(const struct scan *scan, uint8_t *row)
{
	const int samples = scan->samples;
	int windings[SAMPLES] = {0};

	for (int left = 0; left < scan->width; left += samples) {
		int covered = 0;

		for (int y = 0; y < samples; y++) {
			for (int x = left; x < left + samples; x++) {
				windings[y] += scan->turns[y * (scan->width + 1) + x];
				covered += (windings[y] & scan->inside) != 0;
			}
		}
		*row++ = (uint8_t)(255 * covered / (samples * samples));
	}
	memset(scan->turns, 0, (size_t)samples * (size_t)(scan->width + 1) * sizeof(*scan->turns));
}

bool coverage_of_fill(cairo_t *cr, const cairo_path_t *path, cairo_surface_t *mask)
{
	const int samples = cairo_get_antialias(cr) == CAIRO_ANTIALIAS_NONE ? 1 : SAMPLES;
	const int width = cairo_image_surface_get_width(mask) * samples;
	CLEANUP(free) struct edge *edges = calloc((size_t)path->num_data, sizeof(*edges));
	CLEANUP(free) int *turns = calloc((size_t)samples * (size_t)(width + 1), sizeof(*turns));
	struct scan scan = {
		.samples = samples,
		.width = width,
		.height = cairo_image_surface_get_height(mask) * samples,
		.inside = cairo_get_fill_rule(cr) == CAIRO_FILL_RULE_EVEN_ODD ? 1 : ~0,
		.edges = edges,
		.turns = turns,
	};

	if (!edges || !turns)
		return false;
	add_edges(&scan, path);

	cairo_surface_flush(mask);
	uint8_t *row = cairo_image_surface_get_data(mask);
	for (int top = 0; top < scan.height; top += samples) {
		if (count_turns(&scan, top))
			cover_row(&scan, row);
		row += cairo_image_surface_get_stride(mask);
	}
	cairo_surface_mark_dirty(mask);
	return true;
}

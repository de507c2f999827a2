/* A chart: its series as they are read, and its parts as they are placed in a box. */
#pragma once

#include "render/draw/data/series.h"
#include "render/draw/rows/grid.h"

#define CHART_SERIES_MAX 8
#define CHART_TEXT_SIZE 64
#define NO_SLOT SIZE_MAX

struct plot {
	struct series series; /* a value for each slot */
	char name[CHART_TEXT_SIZE];
	enum chart_type type; /* never CHART_BAR */
	struct color given;   /* or COLOR_NONE */
	int given_width;      /* or 0 */
	struct line_style style;
	enum texture texture;
};

/* What goes along the bottom: labels, times or nothing. */
struct along {
	const cJSON **labels;
	size_t label_count;

	double *times;	/* of each slot; NaN for one that no row has */
	double *places; /* of each slot, from 0 to 1; NULL among bars, whose slots are even */
	double start, span;
	double step; /* between most readings */
	bool has_date, has_time;
};

struct chart {
	struct grid grid;
	struct plot plots[CHART_SERIES_MAX];
	int count;
	int bar_plots;
	size_t slots;
	struct along along;
	double low, high;    /* as given, or NaN */
	double above, below; /* likewise */
	size_t highlight;    /* a slot of the first series, or NO_SLOT */
	char unit[CHART_TEXT_SIZE];

	/* Of the present drawing */
	struct rect box;
	struct rect area; /* within the axes */
	struct rect band; /* of the area: what the slots cover */
	struct range range;
	int size; /* of its text */
	struct color ink, accent;
	bool has_accent; /* and so no need of a texture to highlight */
	bool is_unit_above;
};

/* chart_read.c */
int chart_read(struct painter *painter, struct view *view);
void chart_clear(struct view *view);

/* chart_along.c: which column of the grid goes along the bottom, or -ENOENT for none. */
int along_find_column(const struct grid *grid, const size_t *chosen, int chosen_count);

/* Reads that column, and puts the plots' values, which are in the order of the rows, in slots. */
int along_read(const struct reader *reader, struct chart *chart, size_t column);

/* The slot that a label or a time names, or NO_SLOT. */
size_t along_find_slot(const struct chart *chart, const char *name);

/* chart_labels.c: the height that the labels need below the area. */
int labels_height(struct painter *painter, const struct chart *chart, int width);
int labels_draw(struct painter *painter, const struct chart *chart);

/* "" if the slot has no label or time. */
const char *labels_of_slot(char out[CHART_TEXT_SIZE], const struct chart *chart, size_t slot);

/* chart_scale.c: sets the range. With axes, it draws the scale and takes its width off the area. */
int scale_draw(struct painter *painter, struct chart *chart, bool has_axes);

/* With its currency and unit, and as many decimals as `step` has; or for a `step` of 0, as matter.
 */
const char *scale_format(char out[CHART_TEXT_SIZE], const struct chart *chart, double value,
			 double step);

/* chart_plots.c */
void plots_style(const struct painter *painter, struct chart *chart, enum view_place place);
void plots_place(struct chart *chart); /* sets the band */
int plots_draw(struct painter *painter, const struct chart *chart);
void plot_draw_sample(struct painter *painter, const struct chart *chart, const struct plot *plot,
		      struct rect box);

/* chart_notes.c: the key and the unit. It takes their height off the top of the area. */
int key_draw(struct painter *painter, struct chart *chart);
int highlight_draw(struct painter *painter, const struct chart *chart, int top);

static inline int chart_y(const struct chart *chart, double value)
{
	double down = 1 - range_fraction(chart->range, value);

	return chart->area.y + (int)lround(down * (chart->area.height - 1));
}

/* `slot` may lie between two. */
static inline int chart_x(const struct chart *chart, double slot)
{
	double slots = (double)chart->slots;
	double along = chart->bar_plots > 0 ? (slot + 0.5) / slots
		       : slots > 1	    ? slot / (slots - 1)
					    : 1;

	return chart->band.x +
	       (int)floor(along * (chart->band.width - (chart->bar_plots == 0)) + 0.01);
}

static inline int chart_cap_height(const struct chart *chart)
{
	return (int)lround(0.73 * chart->size);
}

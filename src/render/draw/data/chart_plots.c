/* The lines, areas and bars, and what tells them apart in the panel's inks. */
#include "render/draw/data/chart.h"

#include <string.h>

#define LINE_WIDTH_MAX 32

static bool has_emphasis(const struct chart *chart)
{
	return chart->highlight != NO_SLOT || !isnan(chart->above) || !isnan(chart->below);
}

/* A yellow line hardly shows, but a yellow bar does. */
static bool suits_plots(const struct painter *painter, const struct chart *chart,
			struct color color)
{
	return chart->bar_plots == chart->count ||
	       !color_is_near(painter_ink_on(painter, color), COLOR_BLACK);
}

/* The inks for the series in turn. With several colours the calm ones lead, and the accent is kept
 * for what is highlighted. Returns how many. */
static int list_inks(const struct painter *painter, const struct chart *chart, bool leads_with_ink,
		     struct color ret[PALETTE_MAX + 1])
{
	int count = 0;

	if (leads_with_ink)
		ret[count++] = chart->ink;
	for (int i = 0; i < painter_color_count(painter); i++) {
		struct color color = painter_nth_color(painter, i);

		if (!color_is_near(color, chart->accent) && suits_plots(painter, chart, color))
			ret[count++] = color;
	}
	if (count == 0 ||
	    (!leads_with_ink && color_is_near(painter_ink_on(painter, ret[0]), COLOR_BLACK))) {
		memmove(ret + 1, ret, (size_t)count++ * sizeof(*ret));
		ret[0] = chart->ink;
		leads_with_ink = true;
	}
	if (chart->has_accent && !has_emphasis(chart) &&
	    suits_plots(painter, chart, chart->accent)) {
		memmove(ret + 2, ret + 1, (size_t)(count++ - 1) * sizeof(*ret));
		ret[1] = chart->accent;
	}
	if (!leads_with_ink)
		ret[count++] = chart->ink;
	return count;
}

static int line_width_of(const struct chart *chart, const struct plot *plot, enum view_place place)
{
	int roomy = place == VIEW_COMMAND ? 2 : MAX(2, (chart->size + 2) / 6);

	if (plot->given_width != 0)
		return CLAMP(plot->given_width, 1, LINE_WIDTH_MAX);
	if (chart->box.height < 40)
		return 1;
	size_t crowded = (size_t)MAX(chart->box.width, 0) / (place == VIEW_COMMAND ? 2 : 1);
	return plot->series.count < crowded ? roomy : (roomy + 1) / 2;
}

void plots_style(const struct painter *painter, struct chart *chart, enum view_place place)
{
	static const enum texture textures[] = {TEXTURE_SOLID, TEXTURE_BLANK, TEXTURE_HALF,
						TEXTURE_HATCH, TEXTURE_DOTS};
	struct color inks[PALETTE_MAX + 1];
	struct color shown[CHART_SERIES_MAX];
	int count = list_inks(painter, chart, place == VIEW_COMMAND, inks);

	for (int i = 0; i < chart->count; i++) {
		struct plot *plot = &chart->plots[i];
		struct color color = plot->given.alpha > 0 ? plot->given : inks[i % count];
		bool is_bars = plot->type == CHART_BARS;
		int alike = 0;

		shown[i] = painter_ink(painter, color, chart->box);
		for (int other = 0; other < i; other++)
			alike += (chart->plots[other].type == CHART_BARS) == is_bars &&
				 color_is_near(shown[other], shown[i]);
		plot->style = (struct line_style){is_bars ? color : shown[i],
						  line_width_of(chart, plot, place),
						  .dashes = (enum dashes)(alike % 3)};
		if (alike == 1 || alike >= 3)
			plot->style.width = MAX(plot->style.width * 2 / 3, 1);

		if (!is_bars)
			plot->texture = alike > 0 || i > 0		      ? TEXTURE_HATCH
					: color_is_near(shown[i], chart->ink) ? TEXTURE_FAINT
									      : TEXTURE_DOTS;
		else if (painter_is_ink(painter, color))
			plot->texture = textures[alike % (int)ARRAY_SIZE(textures)];
	}
	/* With one ink, what is highlighted is solid and the rest gives way. */
	if (!chart->has_accent && has_emphasis(chart) && chart->plots[0].type == CHART_BARS)
		for (int i = 0, bars = 0; i < chart->count; i++)
			if (chart->plots[i].type == CHART_BARS)
				chart->plots[i].texture =
					(enum texture[]){TEXTURE_DOTS, TEXTURE_BLANK, TEXTURE_HATCH,
							 TEXTURE_HALF}[bars++ % 4];
}

/* Bars look even only if they are a whole number of pixels apart, which may cost a little width. */
void plots_place(struct chart *chart)
{
	struct rect area = chart->area;
	size_t slots = MAX(chart->slots, 1);
	int spare = (int)((size_t)area.width % slots);

	chart->band = area;
	if (chart->bar_plots > 0 && spare < area.width / 8) {
		chart->band.x += spare / 2;
		chart->band.width -= spare;
	}
}

static void draw_bar(struct painter *painter, const struct chart *chart, struct rect bar,
		     struct color color, enum texture texture)
{
	bool is_pale = !painter_is_ink(painter, color) ||
		       color_is_near(painter_ink_on(painter, color), COLOR_BLACK);
	bool is_narrow = bar.width < 3;

	if (texture == TEXTURE_SOLID) {
		painter_fill(painter, bar, color);
	} else {
		painter_fill(painter, bar, painter_ink_on(painter, color));
		cairo_rectangle(painter->cr, bar.x, bar.y, bar.width, bar.height);
		texture_fill(painter, is_narrow ? TEXTURE_HALF : texture, color);
	}
	if (texture == TEXTURE_SOLID ? is_pale && !(is_narrow && painter_is_ink(painter, color))
				     : !is_narrow)
		painter_outline(painter, bar, 0, screen_line_width(painter->canvas),
				is_pale ? chart->ink : color);
}

/* Of the slots from `first` up to `end`, the one furthest from `base`; or NO_SLOT. */
static size_t most_extreme(const struct series *series, size_t first, size_t end, double base)
{
	size_t found = NO_SLOT;

	for (size_t i = first; i < MIN(end, series->count); i++)
		if (!isnan(series->values[i]) &&
		    (found == NO_SLOT ||
		     fabs(series->values[i] - base) > fabs(series->values[found] - base)))
			found = i;
	return found;
}

/* From zero, or from the range's nearer end. Each place holds a bar of each series. */
static void draw_bars(struct painter *painter, const struct chart *chart, const struct plot *plot,
		      int share)
{
	const struct series *series = &plot->series;
	struct rect box = chart->band;
	int shares = chart->bar_plots;
	int places = (int)MIN(chart->slots, (size_t)MAX(box.width / shares, 1));
	int pitch = box.width / MAX(places, 1);
	int gap = pitch >= 3 * shares ? MAX(pitch / 5, 1) : 0;
	int width = CLAMP((pitch - gap) / shares, 1, MAX(box.height, 8 * chart->size) / 2);
	int floor = box.y + box.height;
	int zero = floor - (int)lround(range_fraction(chart->range, 0) * box.height);

	for (int i = 0; i < places; i++) {
		size_t first = (size_t)((uint64_t)chart->slots * (size_t)i / (size_t)places);
		size_t end = (size_t)((uint64_t)chart->slots * (size_t)(i + 1) / (size_t)places);
		size_t slot = most_extreme(series, first, end,
					   CLAMP(0, chart->range.low, chart->range.high));
		if (slot == NO_SLOT)
			continue;

		double value = series->values[slot];
		int y = floor - (int)lround(range_fraction(chart->range, value) * box.height);
		struct rect bar = {box.x + i * box.width / places + (pitch - shares * width) / 2 +
					   share * width,
				   MIN(y, zero), width, abs(y - zero)};
		/* A reading of nothing must differ from no reading. */
		if (bar.height == 0)
			bar = (struct rect){bar.x, MAX(zero - 1, box.y), width, 1};

		if (value > chart->above || value < chart->below ||
		    (plot == chart->plots && chart->highlight >= first && chart->highlight < end))
			draw_bar(painter, chart, bar, chart->accent, TEXTURE_SOLID);
		else
			draw_bar(painter, chart, bar, plot->style.color, plot->texture);
	}
}

/* Among bars, a line runs from the middle of the first to the middle of the last. */
static struct rect line_box(const struct chart *chart)
{
	size_t halves = 2 * MAX(chart->slots, 1);

	return rect_inset(chart->band,
			  chart->bar_plots > 0 ? (int)((size_t)chart->band.width / halves) : 0, 0);
}

/* Draws the part of a line again that lies on one side of a threshold. */
static void draw_beyond(struct painter *painter, const struct chart *chart, const struct plot *plot,
			double threshold, bool is_above)
{
	struct rect area = chart->area;
	struct line_style style = plot->style;
	int y = chart_y(chart, threshold);

	if (isnan(threshold))
		return;
	cairo_save(painter->cr);
	cairo_rectangle(painter->cr, area.x, is_above ? area.y : y + 1, area.width,
			is_above ? y - area.y : area.y + area.height - y - 1);
	cairo_clip(painter->cr);
	style.color = chart->accent;
	if (chart->count == 1)
		series_draw_shade(
			painter, &plot->series, chart->slots, chart->range, line_box(chart), style,
			y, color_lightness(style.color) > 0.6 ? TEXTURE_SOLID : TEXTURE_HALF);
	series_draw_line(painter, &plot->series, chart->slots, chart->range, line_box(chart),
			 color_lightness(style.color) > 0.6 ? plot->style : style);
	cairo_restore(painter->cr);
}

static void draw_threshold(struct painter *painter, const struct chart *chart, double value)
{
	int line = screen_line_width(painter->canvas) + (chart->size >= 14);
	struct rect box = {chart->area.x, chart_y(chart, value) - line / 2, chart->area.width,
			   line};
	double ends[] = {0, 0};
	struct color color = color_lightness(chart->accent) > 0.6 ? chart->ink : chart->accent;

	if (!(value >= chart->range.low && value <= chart->range.high))
		return;
	series_draw_line(painter, &(struct series){ends, .count = 2}, 2, (struct range){0, 1}, box,
			 (struct line_style){color, line, .dashes = DASHES_LONG});
}

int plots_draw(struct painter *painter, const struct chart *chart)
{
	const struct plot *end = chart->plots + chart->count;
	struct rect box = line_box(chart);
	int share = 0;

	int r = painter_spend(painter,
			      (4 + chart->area.height / 8.0) * chart->area.width * chart->count);
	if (r < 0)
		return r;
	draw_threshold(painter, chart, chart->above);
	draw_threshold(painter, chart, chart->below);
	for (const struct plot *plot = chart->plots; plot < end; plot++)
		if (plot->type == CHART_BARS)
			draw_bars(painter, chart, plot, share++);
		else if (plot->type == CHART_AREA)
			series_draw_shade(painter, &plot->series, chart->slots, chart->range, box,
					  plot->style, box.y + box.height, plot->texture);

	for (const struct plot *plot = chart->plots; plot < end; plot++) {
		struct line_style rim = {.color = COLOR_WHITE, .width = plot->style.width + 2};

		if (plot->type == CHART_BARS)
			continue;
		if (share > 0)
			series_draw_line(painter, &plot->series, chart->slots, chart->range,
					 rect_inset(box, -1, -1), rim);
		series_draw_line(painter, &plot->series, chart->slots, chart->range, box,
				 plot->style);
		draw_beyond(painter, chart, plot, chart->above, true);
		draw_beyond(painter, chart, plot, chart->below, false);
	}
	return 0;
}

void plot_draw_sample(struct painter *painter, const struct chart *chart, const struct plot *plot,
		      struct rect box)
{
	double ends[] = {0.5, 0.5};

	if (plot->type == CHART_BARS)
		draw_bar(painter, chart, box, plot->style.color, plot->texture);
	else
		series_draw_line(painter, &(struct series){ends, .count = 2}, 2,
				 (struct range){0, 1}, box, plot->style);
}

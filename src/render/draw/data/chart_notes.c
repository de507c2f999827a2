/* What stands above a chart: its key, its unit, and the value that is highlighted. */
#include "render/draw/data/chart.h"

#include <stdio.h>
#include <string.h>

struct entry {
	const struct plot *plot; /* NULL for the unit */
	struct paragraph *text;
	int sample; /* the width before the text */
};

struct key {
	struct entry entries[CHART_SERIES_MAX + 1];
	int count;
};

static void key_clear_cleanup(struct key *key)
{
	for (int i = 0; i < key->count; i++)
		paragraph_free(key->entries[i].text);
}

static int list_entries(struct painter *painter, const struct chart *chart, struct key *key)
{
	for (int i = chart->is_unit_above ? -1 : 0; i < (chart->count > 1 ? chart->count : 0);
	     i++) {
		const struct plot *plot = i < 0 ? NULL : &chart->plots[i];
		struct entry *entry = &key->entries[key->count];

		if (plot && !plot->name[0])
			continue;
		int r = paragraph_new(painter, plot ? plot->name : chart->unit,
				      (struct font_style){0}, &entry->text);
		if (r < 0)
			return r;
		entry->plot = plot;
		entry->sample = !plot			   ? 0
				: plot->type == CHART_BARS ? chart_cap_height(chart) + 1
							   : chart->size * 8 / 5;
		key->count++;
	}
	return 0;
}

/* Lays the entries out in lines, with no name wider than `width`. Draws them if there is a painter.
 * Returns the number of lines. */
static int flow(struct painter *painter, const struct chart *chart, const struct key *key,
		int width)
{
	struct rect area = chart->area;
	int cap = chart_cap_height(chart);
	int line = 0;
	int x = 0;

	for (const struct entry *entry = key->entries; entry < key->entries + key->count; entry++) {
		struct setting setting = {
			.size = chart->size, .width = width, .max_lines = 1, .ellipsis = true};
		int lead = entry->sample + (entry->plot ? chart->size / 3 : 0);
		int length = lead + paragraph_set(entry->text, setting)->width;

		if (x > 0 && x + length > area.width) {
			x = 0;
			line++;
		}
		int baseline = area.y + line * (chart->size * 5 / 4) + cap + 1;
		if (painter && entry->plot)
			plot_draw_sample(painter, chart, entry->plot,
					 (struct rect){area.x + x, baseline - cap - 1,
						       entry->sample, cap + 1});
		int r = painter ? paragraph_draw(painter, entry->text, area.x + x + lead, 0,
						 baseline,
						 (struct text_pen){.color = chart->ink,
								   .align = ALIGN_LEFT})
				: 0;
		if (r < 0)
			return r;
		x += length + chart->size;
	}
	return line + 1;
}

int key_draw(struct painter *painter, struct chart *chart)
{
	CLEANUP(key_clear) struct key key = {0};
	int pitch = chart->size * 5 / 4;
	int room = chart->area.height / 3 / pitch;
	int width = chart->area.width - 2 * chart->size;

	int r = list_entries(painter, chart, &key);
	if (r < 0 || key.count == 0)
		return r;
	while (width >= 2 * chart->size && flow(NULL, chart, &key, width) > room)
		width = width * 7 / 8;
	if (width < 2 * chart->size) {
		painter_warn(painter, "there is no room for the key");
		return 0;
	}

	int lines = flow(painter, chart, &key, width);
	chart->area.y += MAX(lines, 0) * pitch + chart->size / 4;
	chart->area.height -= MAX(lines, 0) * pitch + chart->size / 4;
	return MIN(lines, 0);
}

static int slot_x(const struct chart *chart, size_t slot)
{
	const double *places = chart->along.places;

	/* The first series has the leftmost bar of each place. */
	if (chart->plots[0].type == CHART_BARS)
		return chart_x(chart, (double)slot - 0.4 + 0.4 / chart->bar_plots);
	return chart_x(chart, places ? places[slot] * (double)(chart->slots - 1) : (double)slot);
}

/* The value stands in a line of its own at `top`, where it covers nothing, and points down. */
int highlight_draw(struct painter *painter, const struct chart *chart, int top)
{
	CLEANUP(paragraph_free) struct paragraph *text = NULL;
	const struct plot *plot = &chart->plots[0];
	double value = plot->series.values[chart->highlight];
	struct color ink = color_lightness(chart->accent) > 0.6 ? chart->ink : chart->accent;
	struct rect box = chart->box;
	int x = slot_x(chart, chart->highlight);
	int y = chart_y(chart, plot->type == CHART_BARS ? fmax(value, 0) : value);
	char parts[2][CHART_TEXT_SIZE];
	char whole[2 * CHART_TEXT_SIZE + 8];

	if (plot->type != CHART_BARS) {
		int reach = plot->style.width + 1 + plot->style.width / 3;
		struct rect dot = {CLAMP(x - reach, box.x, box.x + box.width - 2 * reach - 1),
				   CLAMP(y - reach, box.y, box.y + box.height - 2 * reach - 1),
				   2 * reach + 1, 2 * reach + 1};

		painter_fill_rounded(painter, dot, reach + 1, ink);
	}
	if (top == chart->area.y)
		return 0;

	const char *label = labels_of_slot(parts[0], chart, chart->highlight);
	snprintf(whole, sizeof(whole), "%s%s%s", label, label[0] ? " · " : "",
		 scale_format(parts[1], chart, value, 0));
	bool has_room = (double)strlen(whole) * 0.65 * chart->size <= box.width;
	int r = paragraph_new(painter, has_room ? whole : parts[1],
			      (struct font_style){.bold = true}, &text);
	if (r < 0)
		return r;

	struct setting setting = {
		.size = chart->size, .width = box.width, .max_lines = 1, .ellipsis = true};
	int width = paragraph_set(text, setting)->width;
	int baseline = top + chart_cap_height(chart) + 1;
	int start = baseline + chart->size / 4 + 1;
	int line = screen_line_width(painter->canvas);
	painter_fill(painter, (struct rect){x - line / 2, start, line, MAX(y - start, 0)}, ink);
	return paragraph_draw(
		painter, text,
		MAX(MIN(MAX(x - width / 2, chart->area.x), box.x + box.width - width), box.x),
		width, baseline, (struct text_pen){.color = ink});
}

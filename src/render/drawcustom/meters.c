/* progress_bar, diagram and debug_grid: elements that are made of the others. */
#include "render/drawcustom/elements.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

#include "base/text.h"

#define BARS_MAX 128

void element_progress_bar(struct layout *layout)
{
	enum { RIGHT, LEFT, DOWN, UP };
	static const char *const directions[] = {"right", "left", "down", "up"};
	const struct box box = layout_box(layout);
	const struct color background = layout_color(layout, "background", COLOR_WHITE);
	const struct color fill = layout_color(layout, "fill", COLOR_RED);
	double progress = fmin(fmax(layout_number(layout, "progress", 0), 0), 100);
	int direction = layout_choice(layout, "direction", NAMES(directions));
	int width = box.right - box.left;
	int height = box.bottom - box.top;
	int filled = (int)((direction <= LEFT ? width : height) * (progress / 100));
	const struct box done = {
		.left = direction == LEFT ? box.right - filled : box.left,
		.top = direction == UP ? box.bottom - filled : box.top,
		.right = direction == RIGHT ? box.left + filled : box.right,
		.bottom = direction == DOWN ? box.top + filled : box.bottom,
	};
	const cJSON *given = layout_value(layout, "progress");
	bool is_float = given && cJSON_IsNumber(given) && given->valuestring;
	char label[32];

	shape_rectangle(layout, box, background, COLOR_NONE, 0);
	shape_rectangle(layout, done, fill, COLOR_NONE, 0);
	shape_rectangle(layout, box, COLOR_NONE, layout_color(layout, "outline", COLOR_BLACK),
			layout_int(layout, "width", 1));
	if (!layout_bool(layout, "show_percentage", false) || MIN(width, height) <= 4)
		return;

	/* Twice, so that the figure can be read where it crosses the end of the bar. */
	snprintf(label, sizeof(label), "%.15g%s%%", progress,
		 is_float && progress > 0 && progress < 100 ? ".0" : "");
	for (int over_bar = 0; over_bar < 2; over_bar++) {
		layout_run_word(layout, "save", NULL);
		if (!over_bar)
			LAYOUT_RUN(layout, "rectangle", box.left, box.top, width + 1, height + 1);
		LAYOUT_RUN(layout, "rectangle", done.left, done.top, done.right - done.left + 1,
			   done.bottom - done.top + 1);
		layout_run_word(layout, "clip", NULL);
		words_label(layout, label,
			    (struct point){box.left + width / 2.0, box.top + height / 2.0},
			    MIN(MIN(width, height) - 4, 20), "mm", over_bar ? background : fill);
		layout_run_word(layout, "restore", NULL);
	}
}

struct bar {
	const char *name;
	double value;
};

/* Cuts "a,1;b,2" up in place. */
static int read_bars(struct layout *layout, char *text, struct bar bars[BARS_MAX])
{
	char *rest = NULL;
	int count = 0;

	for (char *item = strtok_r(text, ";", &rest); item; item = strtok_r(NULL, ";", &rest)) {
		char *comma = strchr(item, ',');
		if (count == BARS_MAX || !comma) {
			layout_fail(
				layout, -EINVAL,
				"bars: values: expected at most %d pairs, as in \"Mon,3;Tue,5\", "
				"but got \"%.40s\"",
				BARS_MAX, item);
			return 0;
		}
		bars[count].value = 0;
		if (parse_number(comma + 1, &bars[count].value, NULL) < 0)
			painter_warn(layout->painter,
				     "bars: \"%.40s\" has no number; it counts as 0", item);
		*comma = '\0';
		bars[count++].name = text_trim(item);
	}
	return count;
}

/* With `bars` as the layout's element. The legend is centred on `legend_y`. */
static void draw_bars(struct layout *layout, struct box plot, int legend_y)
{
	char scratch[JSON_SCRATCH_SIZE];
	struct bar bars[BARS_MAX];
	double highest = 0;

	CLEANUP(free) char *text = strdup(layout_text(layout, "values", scratch));
	int count = text ? read_bars(layout, text, bars) : 0;
	int gap = layout_int(layout, "margin", 10);
	int width = count > 0 ? MAX((plot.right - plot.left - (count + 1) * gap) / count, 0) : 0;

	for (int i = 0; i < count; i++)
		highest = fmax(highest, bars[i].value);
	for (int i = 0; i < count; i++) {
		int x = plot.left + i * (gap + width);
		double share = bars[i].value > 0 ? bars[i].value / highest : 0;

		words_label(layout, bars[i].name, (struct point){x + width / 2.0, legend_y},
			    layout_int(layout, "legend_size", 10), "mm",
			    layout_color(layout, "legend_color", COLOR_BLACK));
		shape_rectangle(layout,
				(struct box){x,
					     (int)(plot.bottom - share * (plot.bottom - plot.top)),
					     x + width, plot.bottom},
				layout_color(layout, "color", COLOR_BLACK), COLOR_NONE, 0);
	}
}

void element_diagram(struct layout *layout)
{
	const struct line_style axis = {.color = COLOR_BLACK, .width = 1};
	const cJSON *element = layout->element;
	int x = layout_length(layout, "x", AXIS_X, 0);
	int margin = layout_int(layout, "margin", 20);
	int bottom = layout->cursor + layout_length(layout, "height", AXIS_Y, 0);
	const struct box plot = {
		x + margin, layout->cursor,
		x + layout_length(layout, "width", AXIS_X, layout->painter->canvas->width),
		bottom - margin};
	const struct point origin = {plot.left, plot.bottom};

	shape_line(layout, origin, (struct point){plot.right, plot.bottom}, axis);
	shape_line(layout, origin, (struct point){plot.left, plot.top}, axis);
	layout->element = json_member(element, "bars");
	if (layout->element)
		draw_bars(layout, plot, bottom - margin / 2);
	layout->element = element;
	layout->cursor = bottom;
}

void element_debug_grid(struct layout *layout)
{
	const struct canvas *canvas = layout->painter->canvas;
	struct line_style style = {.color = layout_color(layout, "line_color", COLOR_BLACK),
				   .width = 1};
	int spacing = layout_int(layout, "spacing", 20);
	int label_step = layout_int(layout, "label_step", 2 * spacing);
	bool labels = layout_bool(layout, "show_labels", true);

	shape_read_dashes(layout, true, 2, 4, &style);
	if (spacing < 1 || label_step < 1) {
		layout_fail(layout, -EINVAL, "spacing and label_step must be 1 or more");
		return;
	}
	for (int upright = 0; upright < 2; upright++) {
		for (int at = 0; at < (upright ? canvas->width : canvas->height); at += spacing) {
			const struct point from = {upright ? at : 0, upright ? 0 : at};
			const struct point to = {upright ? at : canvas->width,
						 upright ? canvas->height : at};
			char label[16];

			shape_line(layout, from, to, style);
			snprintf(label, sizeof(label), "%d", at);
			if (labels && at % label_step == 0)
				words_label(layout, label, (struct point){from.x + 2, from.y + 2},
					    layout_int(layout, "label_font_size", 12), "la",
					    layout_color(layout, "label_color", COLOR_BLACK));
		}
	}
	layout->cursor = canvas->height;
}

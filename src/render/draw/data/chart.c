/* Series as lines, shaded areas or bars, with their scale, labels and key. */
#include "render/draw/data/chart.h"

#include <glib.h>

const char *const chart_type_names[CHART_TYPE_COUNT] = {"line", "area", "bars", "bar"};

/* A chart's text is smaller than running text, as it is only looked up. */
static int text_size(const struct painter *painter, const struct view *view, struct rect box)
{
	int body = view->limit.body > 0 ? view->limit.body : screen_text_size(painter->canvas);
	int most = view->place == VIEW_COMMAND
			   ? 12
			   : MIN(body, screen_text_size(painter->canvas)) * 5 / 6;
	int size = CLAMP(MIN(box.height / 10, box.width / 12), 9, MAX(most, 9));

	size = arg_int(&view->args, "size", size_within(size, view->limit.body));
	return CLAMP(size, 1, DRAW_FONT_SIZE_MAX);
}

static int refuse_box(struct painter *painter, struct rect box)
{
	return error_set(painter->error, -ENOSPC, "%dx%d pixels are too few for this chart",
			 box.width, box.height);
}

static void take_top(struct rect *area, int height)
{
	area->y += height;
	area->height -= height;
}

static int draw_chart(struct painter *painter, struct view *view, struct rect box)
{
	struct chart *chart = view->state;
	bool has_axes = arg_bool(&view->args, "axes", box.width >= 80 && box.height >= 40);

	chart->box = chart->area = box;
	chart->size = text_size(painter, view, box);
	chart->ink = painter_ink(painter, painter_color(painter), box);
	chart->accent = painter_color_count(painter) > 0 ? painter_accent(painter) : chart->ink;
	chart->has_accent = painter_color_count(painter) > 0;
	chart->is_unit_above = has_axes && view->place != VIEW_COMMAND &&
			       g_utf8_strlen(chart->unit, -1) > 2 && box.height >= 7 * chart->size;
	plots_style(painter, chart, view->place);

	int r = has_axes ? key_draw(painter, chart) : 0;
	if (r < 0)
		return r;

	int top = chart->area.y;
	int overhang = has_axes ? (chart->size * 3 + 7) / 8 : 0;
	bool has_note = chart->highlight != NO_SLOT && chart->area.height >= 5 * chart->size;
	bool has_labels = has_axes || arg_value(&view->args, "labels");
	int below = has_labels ? labels_height(painter, chart, box.width - 3 * chart->size) : 0;
	take_top(&chart->area, has_note ? chart->size * 3 / 2 : overhang);
	chart->area.height -= MAX(below, overhang);
	if (rect_is_empty(chart->area))
		return refuse_box(painter, box);

	r = scale_draw(painter, chart, has_axes);
	if (r >= 0 && chart->area.width < 2)
		return refuse_box(painter, box);
	plots_place(chart);
	if (r >= 0 && below > 0)
		r = labels_draw(painter, chart);
	if (r >= 0)
		r = plots_draw(painter, chart);
	if (r >= 0 && chart->highlight != NO_SLOT)
		r = highlight_draw(painter, chart, has_note ? top : chart->area.y);
	return r;
}

/* In the order of enum decimal_mark. */
static const char *const decimal_names[] = {"auto", "point", "comma"};

const struct view_type chart_view = {
	.name = "chart",
	PARAMS(TAKES("values", ANY, OR("data")), BOX, RANGE,
	       TAKES("type", CHOICE, AMONG(chart_type_names), OR("kind")), INK,
	       TAKES("line_width", NUMBER), TAKES("series", ANY), TAKES("labels", LIST),
	       TAKES("axes", BOOL), TAKES("unit", TEXT), TAKES("size", Y), TAKES("columns", ANY),
	       TAKES("along", TEXT), TAKES("header", ANY), TAKES("separator", ANY),
	       TAKES("decimal", CHOICE, AMONG(decimal_names)), TAKES("highlight", TEXT),
	       TAKES("above", AMOUNT, OR("threshold")), TAKES("below", AMOUNT)),
	.state_size = sizeof(struct chart),
	.wants_margin = true,
	.read = chart_read,
	.draw = draw_chart,
	.clear = chart_clear,
};

/* One row of a card, within its cell. */
#include "render/draw/card/card.h"

#include <math.h>
#include <string.h>

#include "render/draw/icons/icons.h"

#define GRAPHIC_WIDTH_MIN 12
#define LEADER_STEP 4

struct row_painter {
	struct painter *painter;
	const struct card_plan *plan;
	const struct card_row *row;
	struct color ink;
};

static struct text_pen pen_of(const struct row_painter *p, enum align align)
{
	return (struct text_pen){.color = p->ink, .is_exact = true, .align = align};
}

static int draw_text(const struct row_painter *p, const struct paragraph *text, const char *what,
		     struct rect line, enum align align)
{
	return widget_draw_text(p->painter, text, what, card_mirror(p->plan, line),
				pen_of(p, card_side(p->plan, align)));
}

static int draw_value(const struct row_painter *p, int size, struct rect line)
{
	return card_value_draw(p->painter, p->row, size, card_mirror(p->plan, line).x, line.y,
			       pen_of(p, ALIGN_LEFT));
}

static int middle_baseline(struct rect box, int size)
{
	int tail = (size * 21 + 50) / 100;

	return box.y + MIN((box.height + text_cap_height(size) + 1) / 2,
			   box.height - tail - (box.height > size + 1) - (box.height >= size + 5));
}

/* Text that may take several lines of the box, centred in its height. */
static int draw_wrapped(const struct row_painter *p, struct paragraph *text, const char *what,
			struct rect box, int size, enum align align)
{
	struct setting setting = {.size = size,
				  .width = MAX(box.width, 1),
				  .height =
					  MAX(box.height - 2 * (box.height / 9), TEXT_SIZE_MIN + 1),
				  .wrap = true,
				  .ellipsis = true};
	const struct text_extent *extent = paragraph_fit(text, setting, TEXT_SIZE_MIN);

	box.y = extent->lines > 1 ? text_centered_baseline(extent, box)
				  : middle_baseline(box, extent->size);
	return draw_text(p, text, what, box, align);
}

/* Sets the label within `width`, and returns it. An alert's is bold if that fits `spare_width`. */
static const struct paragraph *fit_label(const struct row_painter *p, int width, double spare_width)
{
	struct paragraph *bold = p->row->bold_label;
	struct setting setting = {.size = p->plan->label_size,
				  .width = MAX(width, 1),
				  .max_lines = 1,
				  .ellipsis = true};

	if (bold && !paragraph_set(bold, setting)->is_cut &&
	    paragraph_extent(bold)->width <= spare_width)
		return bold;
	paragraph_fit(p->row->label, setting, TEXT_SIZE_MIN);
	return p->row->label;
}

static int draw_icon(const struct row_painter *p, int x, int middle)
{
	int size = p->plan->icon_size;

	if (!p->row->icon)
		return 0;
	x = card_mirror(p->plan, (struct rect){x, 0, size, size}).x;
	return icon_draw(p->painter, p->row->icon, x, middle - size / 2, size, p->ink, 0,
			 COLOR_NONE);
}

/* Fills the box's width with the sparkline above the bar, and centres them in its height. */
static void draw_graphics(const struct row_painter *p, struct rect box)
{
	const struct card_row *row = p->row;
	int stroke = (p->plan->text_size + 9) / 15;
	box = card_mirror(p->plan, box);

	int bar_height = row->has_bar ? MIN(card_bar_height(p->plan), box.height) : 0;
	struct rect bar = {box.x, box.y + (box.height - bar_height) / 2, box.width, bar_height};

	if (row->has_sparkline) {
		struct rect line = box;
		bar.height = bar_height = MIN(bar_height, box.height / 3);
		bar.y = box.y + box.height - bar_height;
		line.height -= row->has_bar ? bar_height + 1 : 0;
		series_draw_line(p->painter, &row->sparkline, row->sparkline.count,
				 row->sparkline_range, line,
				 (struct line_style){.color = p->ink,
						     .width = line.height >= 16
								      ? 1 + MIN(MAX(stroke, 1),
										line.height / 16)
								      : 1,
						     .is_filled = line.height >= 16,
						     .marks_last = true});
	}
	if (row->has_bar)
		bar_draw(p->painter, bar, row->bar,
			 (struct bar_style){.color = p->ink,
					    .outline = p->ink,
					    .line_width =
						    bar_height >= 18 ? stroke : bar_height >= 3,
					    .direction = p->plan->is_mirrored ? DIRECTION_LEFT
									      : DIRECTION_RIGHT,
					    .gap = bar_height >= 18 ? stroke : bar_height >= 7,
					    .radius = bar_height >= 6 ? bar_height / 3 + 1 : 0});
}

/* Takes the room for the graphics off the bottom of `box`, and leaves `height` for text above. */
static struct rect split_graphics(const struct row_painter *p, struct rect *box, int height)
{
	const struct card_row *row = p->row;
	int edge = CLAMP(p->plan->value_size / 5, 1, MAX(p->plan->text_size * 2 / 3, 8));
	int bar = row->has_bar ? card_bar_height(p->plan) : 0;
	int spare = box->height - height - edge;
	int wanted = row->has_sparkline ? MIN(spare, bar + box->width / 2) : MIN(spare, bar);

	if (!row->has_bar && !row->has_sparkline)
		return (struct rect){0};
	wanted -= row->has_sparkline && p->plan->style == CARD_TILES ? edge / 2 + 1 : 0;
	box->y += (spare - wanted + 1) / 2;
	box->height = height;
	return (struct rect){box->x, box->y + height, box->width, wanted};
}

static bool has_graphics(const struct card_row *row)
{
	return row->has_bar || row->has_sparkline;
}

/* The label keeps its size, unless that would leave the value no room at all. Takes what it covers
 * off the left of `box`. */
static int draw_list_label(const struct row_painter *p, struct rect *box, int baseline)
{
	int gap = card_gap(p->plan->label_size) + 1;
	double least = paragraph_em_width(p->row->value) * (TEXT_SIZE_MIN + 0.5) + 1;
	double spare = box->width - gap - 1.05 * card_value_estimate(p->row, p->plan->value_size);

	if (p->plan->style == CARD_LIST_NARROW && has_graphics(p->row))
		spare = p->plan->label_width - (p->plan->has_icons ? p->plan->icon_size + gap : 0);

	const struct paragraph *label =
		fit_label(p, box->width - gap - (int)fmin(least, box->width / 2.0), spare);
	struct rect line = {box->x, baseline, paragraph_extent(label)->width, 0};
	box->x += line.width + gap;
	box->width -= line.width + gap;
	return draw_text(p, label, "the label", line, ALIGN_LEFT);
}

/* Leads the eye across where there are no dividers. The dots keep to a grid. */
static void draw_leader(const struct row_painter *p, int from, int to, int baseline)
{
	from += LEADER_STEP - from % LEADER_STEP;
	if (!card_is_roomy(p->plan) && !has_graphics(p->row) && !p->row->alert &&
	    to - from > 3 * LEADER_STEP)
		painter_dots(p->painter,
			     card_mirror(p->plan, (struct rect){from, baseline - 1,
								to - from - LEADER_STEP, 1}),
			     LEADER_STEP, p->ink);
}

static int draw_list_text(const struct row_painter *p, struct rect box, int *ret_value_x)
{
	const struct card_row *row = p->row;
	int size = p->plan->value_size;
	int baseline = middle_baseline(box, size);
	int width = 0;
	int fitted = 0;

	int r = row->label ? draw_list_label(p, &box, baseline) : 0;
	if (r < 0)
		return r;

	bool may_wrap = box.height >= 22 && strpbrk(paragraph_text(row->value), " \n");
	int least = may_wrap ? CLAMP(box.height / 3, TEXT_SIZE_MIN, p->plan->label_size)
			     : TEXT_SIZE_MIN;
	if (p->plan->style == CARD_LIST_NARROW && has_graphics(row))
		fitted = card_value_fit(row, size, MAX(size * 3 / 4, least),
					MIN((int)(CARD_VALUE_EMS * size), box.width), &width);
	if (fitted == 0)
		fitted = card_value_fit(row, size, least, box.width, &width);

	*ret_value_x = fitted > 0 ? box.x + box.width - width : box.x;
	if (fitted == 0)
		return draw_wrapped(p, row->value, "the value", box, p->plan->label_size,
				    ALIGN_RIGHT);
	if (row->label)
		draw_leader(p, box.x, *ret_value_x, baseline);
	return draw_value(p, fitted, (struct rect){*ret_value_x, baseline, width, 0});
}

static int draw_list_row(const struct row_painter *p, struct rect box)
{
	const struct card_plan *plan = p->plan;
	const struct card_row *row = p->row;
	struct rect graphics = {0};
	int gap = card_gap(plan->label_size);
	int left = box.x;
	int value_x = 0;

	if (plan->style == CARD_LIST)
		graphics = split_graphics(p, &box,
					  MIN((int)plan->line_height - 1,
					      MAX(plan->value_size * 5 / 4, plan->icon_size + 2)));

	int size = row->value ? plan->value_size : plan->label_size;
	int middle = middle_baseline(box, size) - (text_cap_height(plan->label_size) + 1) / 2;
	int r = draw_icon(p, box.x, MIN(middle, box.y + box.height - (plan->icon_size + 1) / 2));
	if (plan->has_icons && (row->value || row->has_icon)) {
		box.x += plan->icon_size + gap;
		box.width -= plan->icon_size + gap;
	}
	if (r >= 0 && row->value)
		r = draw_list_text(p, box, &value_x);
	else if (r >= 0 && row->label)
		r = draw_wrapped(p, row->label, "the row", box, plan->label_size, ALIGN_AUTO);
	if (r < 0 || !has_graphics(row))
		return r;

	if (plan->style == CARD_LIST_NARROW) {
		int right = MIN(value_x, box.x + box.width - (int)(CARD_VALUE_EMS * size)) - gap;
		graphics = rect_inset(box, 0, MAX(box.height / 7, 1));
		graphics.x = left + plan->label_width + gap;
		graphics.width = right - graphics.x;
		if (!row->has_sparkline)
			graphics.y += middle - (box.y + box.height / 2);
	}
	if (graphics.width >= GRAPHIC_WIDTH_MIN && graphics.height >= 2)
		draw_graphics(p, graphics);
	else
		painter_warn(p->painter, "there is no room for the %s of \"%.40s\"",
			     row->has_bar ? "bar" : "sparkline",
			     paragraph_text(row->label ? row->label : row->value));
	return 0;
}

/* The icon and label together, centred. */
static int draw_caption(const struct row_painter *p, struct rect box)
{
	const struct card_plan *plan = p->plan;
	const struct card_row *row = p->row;
	int icon = row->icon ? plan->icon_size + (row->label ? card_gap(plan->label_size) : 0) : 0;
	const struct paragraph *label =
		row->label ? fit_label(p, box.width - icon, box.width - icon) : NULL;
	int width = label ? paragraph_extent(label)->width : 0;
	int x = box.x + (box.width - icon - width) / 2;

	int r = draw_icon(p, x, box.y + box.height / 2);
	if (r < 0 || !label)
		return r;
	return draw_text(p, label, "the label",
			 (struct rect){x + icon, middle_baseline(box, plan->label_size), width, 0},
			 ALIGN_LEFT);
}

static int draw_tile(const struct row_painter *p, struct rect box)
{
	const struct card_plan *plan = p->plan;
	const struct card_row *row = p->row;
	int caption =
		plan->has_icons ? plan->icon_size : plan->has_labels * plan->label_size * 6 / 5;
	int height = MIN(caption + plan->value_size * 11 / 10, box.height - 2);
	int width = 0;

	if (!row->value && !row->icon)
		return row->label ? draw_wrapped(p, row->label, "the row", rect_inset(box, 0, 1),
						 MAX(plan->value_size / 2, plan->label_size),
						 ALIGN_CENTER)
				  : 0;
	if (!row->value)
		return draw_caption(p, box);

	struct rect graphics = split_graphics(p, &box, height);
	if (!rect_is_empty(graphics))
		draw_graphics(p, graphics);
	box.y += (box.height - height + 1) / 2;
	int r = draw_caption(p, (struct rect){box.x, box.y, box.width, caption});
	if (r < 0)
		return r;

	box.y += caption;
	box.height = height - caption;
	bool may_wrap = strpbrk(paragraph_text(row->value), " \n") && !row->number;
	int size = card_value_fit(row, plan->value_size,
				  may_wrap ? MAX(box.height * 2 / 5, TEXT_SIZE_MIN) : TEXT_SIZE_MIN,
				  box.width, &width);
	if (size == 0)
		return draw_wrapped(p, row->value, "the value", box, plan->value_size,
				    ALIGN_CENTER);
	return draw_value(p, size,
			  (struct rect){box.x + (box.width - width) / 2,
					box.y + (box.height + text_cap_height(size)) / 2 -
						plan->value_size / 40,
					width, 0});
}

int card_draw_row(struct painter *painter, const struct card_plan *plan, const struct card_row *row,
		  struct rect cell)
{
	struct row_painter p = {painter, plan, row,
				row->alert ? painter_ink_on(painter, COLOR_RED) : COLOR_BLACK};
	bool is_roomy = card_is_roomy(plan);
	struct rect band = rect_inset(cell, plan->columns > 1 ? card_column_gap(plan) : 0, 0);

	/* The first line of a roomy cell is its divider's. */
	if (is_roomy) {
		band.y++;
		band.height -= 1 + (cell.y + cell.height >= plan->body.y + plan->body.height);
	}
	if (row->alert)
		painter_fill_rounded(
			painter, card_mirror(plan, band),
			is_roomy ? CLAMP(band.height / 6, 2, MAX(plan->text_size / 2 - 1, 5)) : 0,
			COLOR_RED);

	struct rect box = rect_inset(cell, plan->padding, 0);
	return plan->style == CARD_TILES ? draw_tile(&p, box) : draw_list_row(&p, box);
}

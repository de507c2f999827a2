/* The content `card`: its header, its footer, and the grid between them. */

#include <stdio.h>

#include "render/draw/card/card.h"
#include "render/draw/icons/icons.h"

/* An alert's band needs no divider above or below it. */
static void draw_dividers(struct painter *painter, const struct card *card,
			  const struct card_plan *plan, int index, struct rect cell)
{
	struct rect inside = rect_inset(cell, plan->padding, 0);
	int above = index - (plan->style == CARD_TILES ? plan->columns : 1);

	if (above >= 0 && cell.y > plan->body.y && card_is_roomy(plan) &&
	    !card->rows[index].alert && !card->rows[above].alert)
		painter_divider(painter, card_mirror(plan, (struct rect){inside.x, cell.y,
									 inside.width, 1}));
	if (cell.x > plan->body.x)
		painter_divider(painter, card_mirror(plan, (struct rect){cell.x, cell.y + 2, 1,
									 cell.height - 3}));
}

/* It is an alert if any row that it stands for is one. */
static int draw_rest(struct painter *painter, const struct card *card, const struct card_plan *plan,
		     struct rect cell)
{
	const struct card_row *first = &card->rows[MIN(plan->shown, card->count - 1)];
	int hidden = card->count_given - plan->shown;
	struct card_row rest = {0};
	char text[32];

	for (int i = plan->shown; i < card->count; i++)
		rest.alert |= card->rows[i].alert;
	painter_warn(painter,
		     "%d of %d rows do not fit and were left out, from rows[%d] (\"%.40s\")%s",
		     hidden, card->count_given, plan->shown,
		     first->label && plan->shown < card->count ? paragraph_text(first->label) : "",
		     rest.alert ? "; one is an alert" : "");

	snprintf(text, sizeof(text), "+%d more", hidden);
	int r = paragraph_new(painter, text, (struct font_style){0}, &rest.label);
	if (r >= 0)
		r = card_draw_row(painter, plan, &rest, cell);
	paragraph_free(rest.label);
	return r;
}

/* With no rows it is a sign: a large icon with the title below it, or beside it. */
static int draw_sign(struct painter *painter, const struct titles *card, struct rect box)
{
	int margin = screen_margin(painter->canvas);
	struct text_pen pen = {.color = COLOR_BLACK, .align = ALIGN_CENTER};
	int r = 0;

	box = rect_intersect(box, rect_inset(painter_bounds(painter), margin, margin));
	if (card->footer) {
		int height =
			CLAMP(box.height / 8, 10, MAX(2 * screen_text_size(painter->canvas), 28));
		box.height -= height;
		r = titles_draw_footer(
			painter, card,
			(struct strip){.box = {box.x, box.y + box.height, box.width, height}});
		box.height -= margin;
	}
	if (card->alert) {
		painter_fill_rounded(painter, box, margin, COLOR_RED);
		box = rect_inset(box, margin, margin);
		pen.color = painter_ink_on(painter, COLOR_RED);
	}
	if (r >= 0 && card->icon) {
		bool is_wide = card->title && box.width >= box.height * 3 / 2;
		struct rect place = box;

		if (is_wide)
			place.width = MIN(box.height + 4, box.width * 2 / 5);
		else if (card->title)
			place.height = box.height * 3 / 5;
		int size = MIN(MIN(place.width, place.height), DRAW_FONT_SIZE_MAX);
		r = icon_draw(painter, card->icon, place.x + (place.width - size) / 2,
			      place.y + (place.height - size) / 2, size, pen.color, 0, COLOR_NONE);
		box = is_wide ? (struct rect){box.x + place.width, box.y, box.width - place.width,
					      box.height}
			      : (struct rect){box.x, box.y + place.height, box.width,
					      box.height - place.height};
	}
	if (r < 0 || !card->title)
		return r;

	struct setting setting = {.size = MAX(box.height, TEXT_SIZE_MIN),
				  .width = MAX(box.width, 1),
				  .height = MAX(box.height * 9 / 10, 1),
				  .wrap = true,
				  .ellipsis = true};
	const struct text_extent *extent =
		paragraph_fill(card->title, setting, screen_text_size(painter->canvas));
	box.y = text_centered_baseline(extent, box);
	return widget_draw_text(painter, card->title, "the title", box, pen);
}

static int draw_titles(struct painter *painter, const struct titles *titles,
		       const struct card_plan *plan)
{
	int r = 0;

	if (!rect_is_empty(plan->header))
		r = titles_draw_header(
			painter, titles,
			(struct strip){.box = plan->header, .padding = plan->padding});
	else if (titles_have_header(titles))
		painter_warn(painter, "there is no room for the title");
	if (r >= 0 && !rect_is_empty(plan->footer))
		r = titles_draw_footer(
			painter, titles,
			(struct strip){.box = plan->footer, .padding = plan->padding});
	else if (titles->footer)
		painter_warn(painter, "there is no room for the footer");
	return r;
}

static int draw_agenda(struct painter *painter, const struct card *card, struct card_plan plan)
{
	struct card_rest rest;

	int r = card_draw_agenda(painter, card, &plan, &rest);
	if (r < 0 || rest.shown == card->count_given)
		return r;
	plan.shown = rest.shown;
	plan.label_size = plan.value_size = rest.size;
	plan.line_height = rest.cell.height;
	return draw_rest(painter, card, &plan, rest.cell);
}

static int draw_card(struct painter *painter, struct view *view, struct rect box)
{
	const struct card *card = view->state;

	if (card->count == 0)
		return draw_sign(painter, &card->titles, box);

	struct card_plan plan = card_plan(view, painter->canvas, box);
	int r = draw_titles(painter, &card->titles, &plan);
	if (r >= 0 && card->is_agenda)
		return draw_agenda(painter, card, plan);
	for (int i = 0; i < plan.shown && r >= 0; i++) {
		struct rect cell = card_cell(card, &plan, i);
		draw_dividers(painter, card, &plan, i, cell);
		r = card_draw_row(painter, &plan, &card->rows[i], cell);
	}
	if (r < 0 || plan.shown == card->count_given)
		return r;
	return draw_rest(painter, card, &plan, card_cell(card, &plan, plan.shown));
}

static struct text_sizes measure_card(struct painter *painter, struct view *view, struct rect box)
{
	const struct card *card = view->state;

	if (card->count == 0)
		return (struct text_sizes){0};

	struct card_plan plan = card_plan(view, painter->canvas, box);
	if (card->is_agenda)
		return (struct text_sizes){.body = card_agenda_size(card, &plan)};

	/* The label of a tile is small by design, and follows its value. */
	return (struct text_sizes){
		plan.has_labels && plan.style != CARD_TILES ? plan.label_size : 0, plan.value_size};
}

const struct view_type card_view = {
	.name = "card",
	PARAMS(TAKES("rows", ANY), TITLES),
	.state_size = sizeof(struct card),
	.read = card_read,
	.measure = measure_card,
	.draw = draw_card,
	.clear = card_clear,
};

struct titles *card_titles(struct view *view)
{
	struct card *card = view->state;

	return card->count > 0 ? &card->titles : NULL;
}

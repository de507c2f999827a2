/* The content `card`: its header, its footer, and the grid between them. */

#include <stdio.h>

#include "render/draw/card/card.h"
#include "render/draw/icons/icons.h"

static void card_free(struct card *card)
{
	card_clear(card);
	free(card);
}
DEFINE_CLEANUP(struct card *, card_free)

static const struct text_extent *fit_line(struct paragraph *text, struct rect box, int size)
{
	struct setting setting = {.size = MAX(size, TEXT_SIZE_MIN),
				  .width = MAX(box.width, 1),
				  .height = box.height >= 20 ? box.height : 0,
				  .max_lines = box.height >= 20 ? 2 : 1,
				  .wrap = true,
				  .ellipsis = true};

	return paragraph_fit(text, setting, TEXT_SIZE_MIN);
}

/* One line stands on the same baseline whatever its letters are. */
static int baseline_in(const struct text_extent *extent, struct rect box)
{
	if (extent->lines > 1)
		return text_centered_baseline(extent, box);
	return box.y +
	       MIN((box.height + extent->cap_height + 1) / 2, box.height - (extent->size + 2) / 5);
}

static int draw_header(struct painter *painter, const struct card *card,
		       const struct card_plan *plan)
{
	int rule = plan->header.height >= 40 ? 3 : plan->header.height >= 18 ? 2 : 1;
	struct rect box = rect_inset(plan->header, plan->padding, 0);
	int r = 0;

	box.height -= rule + (rule > 1);
	painter_fill(painter,
		     (struct rect){plan->header.x, plan->header.y + plan->header.height - rule,
				   plan->header.width, rule},
		     COLOR_BLACK);
	if (card->icon) {
		int size = box.height >= 24 ? box.height / 6 * 6 : box.height / 2 * 2;
		r = icon_draw(painter, card->icon, box.x, box.y + (box.height - size) / 2, size,
			      COLOR_BLACK, 0, COLOR_NONE);
		box.x += size + card_gap(size * 2 / 3);
		box.width -= size + card_gap(size * 2 / 3);
	}
	if (r < 0 || !card->title)
		return r;

	const struct text_extent *extent = fit_line(card->title, box, box.height * 7 / 10 + 2);
	box.y = baseline_in(extent, box);
	return card_draw_text(painter, card->title, "the title", box,
			      (struct text_pen){.color = COLOR_BLACK});
}

static int draw_footer(struct painter *painter, const struct card *card, struct rect footer,
		       int padding)
{
	struct rect box = rect_inset(footer, padding, 0);

	painter_fill(painter, (struct rect){footer.x, footer.y, footer.width, 1}, COLOR_BLACK);
	box.y += 2;
	box.height -= 2;

	const struct text_extent *extent = fit_line(card->footer, box, box.height * 3 / 5 + 3);
	box.y = baseline_in(extent, box);
	return card_draw_text(painter, card->footer, "the footer", box,
			      (struct text_pen){.color = COLOR_BLACK, .align = ALIGN_RIGHT});
}

/* An alert's band needs no divider above or below it. */
static void draw_dividers(struct painter *painter, const struct card *card,
			  const struct card_plan *plan, int index, struct rect cell)
{
	struct rect inside = rect_inset(cell, plan->padding, 0);
	int above = index - (plan->style == CARD_TILES ? plan->columns : 1);

	if (above >= 0 && cell.y > plan->body.y && card_is_roomy(plan) &&
	    !card->rows[index].alert && !card->rows[above].alert)
		painter_dots(painter, (struct rect){inside.x, cell.y, inside.width, 1}, 3,
			     COLOR_BLACK);
	if (cell.x > plan->body.x)
		painter_dots(painter, (struct rect){cell.x, cell.y + 2, 1, cell.height - 3}, 3,
			     COLOR_BLACK);
}

/* It is an alert if any row that it stands for is one. */
static int draw_rest(struct painter *painter, const struct card *card, const struct card_plan *plan)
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
		r = card_draw_row(painter, plan, &rest, card_cell(card, plan, plan->shown));
	paragraph_free(rest.label);
	return r;
}

/* With no rows it is a sign: a large icon with the title below it, or beside it. */
static int draw_sign(struct painter *painter, const struct card *card)
{
	int margin = screen_margin(painter->canvas);
	struct rect box = rect_inset(painter_bounds(painter), margin, margin);
	int r = 0;

	if (card->footer) {
		int height = CLAMP(box.height / 8, 10, 28);
		box.height -= height;
		r = draw_footer(painter, card,
				(struct rect){box.x, box.y + box.height, box.width, height}, 0);
		box.height -= margin;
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
			      place.y + (place.height - size) / 2, size, COLOR_BLACK, 0,
			      COLOR_NONE);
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
	const struct text_extent *extent = paragraph_fit(card->title, setting, TEXT_SIZE_MIN);
	box.y = text_centered_baseline(extent, box);
	return card_draw_text(painter, card->title, "the title", box,
			      (struct text_pen){.color = COLOR_BLACK, .align = ALIGN_CENTER});
}

static int draw_card(struct painter *painter, const struct card *card)
{
	struct card_plan plan = card_plan(card, painter->canvas);
	int r = 0;

	if (!rect_is_empty(plan.header))
		r = draw_header(painter, card, &plan);
	else if (card->title || card->icon)
		painter_warn(painter, "there is no room for the title");
	if (r >= 0 && !rect_is_empty(plan.footer))
		r = draw_footer(painter, card, plan.footer, plan.padding);
	else if (card->footer)
		painter_warn(painter, "there is no room for the footer");

	for (int i = 0; i < plan.shown && r >= 0; i++) {
		struct rect cell = card_cell(card, &plan, i);
		draw_dividers(painter, card, &plan, i, cell);
		r = card_draw_row(painter, &plan, &card->rows[i], cell);
	}
	return r >= 0 && plan.shown < card->count_given ? draw_rest(painter, card, &plan) : r;
}

int screen_card(struct painter *painter, const cJSON *value)
{
	CLEANUP(card_free) struct card *card = calloc(1, sizeof(*card));
	if (!card)
		return error_no_memory(painter->error);

	int r = card_read(painter, value, card);
	if (r < 0)
		return r;
	return card->count > 0 ? draw_card(painter, card) : draw_sign(painter, card);
}

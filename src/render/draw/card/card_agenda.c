/* A card whose rows are words and not readings, such as a calendar or a list of things to do: one
 * column, one size, and text that starts from a straight edge and wraps. */
#include "render/draw/card/card.h"

#include <glib.h>
#include <string.h>

#include "render/draw/icons/icons.h"

#define DATE_BYTES 10	/* as 2026-12-24 has, and fewer than most IP addresses */
#define PHRASE_BYTES 13 /* "Partly cloudy" is still a reading */

static bool is_words(const struct paragraph *text)
{
	const char *start = paragraph_text(text);

	return g_unichar_isalpha(g_utf8_get_char(start));
}

bool card_is_agenda(const struct card *card)
{
	int notes = 0;
	int words = 0;
	int phrases = 0;
	int times = 0;

	for (const struct card_row *row = card->rows; row < card->rows + card->count; row++) {
		if (row->has_bar || row->has_sparkline)
			return false;
		if (!row->value) {
			notes++;
			continue;
		}
		const char *value = paragraph_text(row->value);
		const char *label = row->label ? paragraph_text(row->label) : "";
		words += is_words(row->value);
		phrases +=
			is_words(row->value) && strlen(value) > PHRASE_BYTES && strchr(value, ' ');
		times += g_ascii_isdigit(label[0]) &&
			 (strchr(label, ':') ||
			  (strpbrk(label, "./-") && strlen(label) <= DATE_BYTES));
	}

	int pairs = card->count - notes;
	if (pairs == 0)
		return notes > 1;
	return 2 * words > pairs && (2 * times > pairs || (phrases > 1 && 2 * phrases >= pairs));
}

int card_make_agenda(struct painter *painter, struct card *card)
{
	int r = 0;

	card->is_agenda = true;
	for (struct card_row *row = card->rows; row < card->rows + card->count && r >= 0; row++) {
		const struct paragraph *entry = row->value ? row->value : row->label;

		if (entry)
			r = paragraph_new(painter, paragraph_text(entry),
					  (struct font_style){.bold = row->alert}, &row->entry);
		if (r >= 0 && row->value && row->label && !row->bold_label)
			r = paragraph_new(painter, paragraph_text(row->label),
					  (struct font_style){.bold = true}, &row->bold_label);
	}
	return r;
}

struct agenda_plan {
	const struct card *card;
	struct rect box;
	int size;
	int icon_width, label_width; /* each with its gap */
	int shown, height;
	bool is_whole;
};

static int indent_of(const struct agenda_plan *agenda, const struct card_row *row)
{
	return agenda->icon_width + (row->value ? agenda->label_width : 0);
}

static int row_height(const struct agenda_plan *agenda, const struct card_row *row)
{
	return text_line_height(agenda->size) *
	       (row->entry ? paragraph_extent(row->entry)->lines : 1);
}

/* Sets the rows, for as long as they fit. `max_lines` is 0 for no bound. */
static struct agenda_plan set_rows(const struct card *card, struct rect box, int size,
				   int max_lines)
{
	struct agenda_plan agenda = {.card = card, .box = box, .size = size, .is_whole = true};
	struct setting label = {
		.size = size, .width = MAX(box.width * 2 / 5, 1), .max_lines = 1, .ellipsis = true};

	for (const struct card_row *row = card->rows; row < card->rows + card->count; row++) {
		if (row->has_icon)
			agenda.icon_width = text_line_height(size) + card_gap(size);
		if (!row->value || !row->label)
			continue;
		const struct text_extent *extent = paragraph_set(row->bold_label, label);
		agenda.label_width = MAX(agenda.label_width, extent->width + size * 2 / 3);
		agenda.is_whole &= !extent->is_cut;
	}
	for (const struct card_row *row = card->rows; row < card->rows + card->count; row++) {
		struct setting setting = {.size = size,
					  .width = MAX(box.width - indent_of(&agenda, row), 1),
					  .max_lines = max_lines,
					  .wrap = true,
					  .break_words = size == TEXT_SIZE_MIN,
					  .ellipsis = true,
					  .line_height = text_line_height(size)};

		agenda.is_whole &= !row->entry || !paragraph_set(row->entry, setting)->is_cut;
		if (agenda.height + row_height(&agenda, row) > box.height)
			break;
		agenda.height += row_height(&agenda, row);
		agenda.shown++;
	}
	return agenda;
}

static bool fits(const struct agenda_plan *agenda)
{
	int air = agenda->size > TEXT_SIZE_MIN ? agenda->shown * (agenda->size / 4) : 0;

	return agenda->is_whole && agenda->shown == agenda->card->count_given &&
	       agenda->height + air <= agenda->box.height;
}

static struct agenda_plan plan_agenda(const struct card *card, const struct card_plan *plan)
{
	struct rect box = rect_inset(plan->body, plan->padding, 0);
	int low = TEXT_SIZE_MIN;
	int high = plan->label_size;

	/* Each size that is tried loads a font. */
	while (high > low && card->count * (text_line_height(high) + high / 4) > box.height)
		high--;
	for (int size = high; low < high; size = (low + high + 1) / 2) {
		struct agenda_plan agenda = set_rows(card, box, size, 0);
		if (fits(&agenda))
			low = size;
		else
			high = size - 1;
	}

	struct agenda_plan agenda = set_rows(card, box, MAX(low, plan->least_size), 0);
	if (agenda.shown < card->count_given)
		agenda = set_rows(card, box, agenda.size, 1);
	if (agenda.shown < card->count_given) {
		box.height -= text_line_height(agenda.size);
		agenda = set_rows(card, box, agenda.size, 1);
	}
	return agenda;
}

int card_agenda_size(const struct card *card, const struct card_plan *plan)
{
	return plan_agenda(card, plan).size;
}

static int draw_entry(struct painter *painter, const struct card_plan *plan,
		      const struct agenda_plan *agenda, const struct card_row *row, int top)
{
	struct text_pen pen = {.color = row->alert ? painter_ink_on(painter, COLOR_RED)
						   : COLOR_BLACK,
			       .is_exact = true,
			       .align = card_side(plan, ALIGN_LEFT)};
	int height = text_line_height(agenda->size);
	int indent = indent_of(agenda, row);
	struct rect icon = card_mirror(plan, (struct rect){agenda->box.x, top, height, height});
	struct rect line = {agenda->box.x + agenda->icon_width,
			    top + (height + text_cap_height(agenda->size)) / 2, agenda->label_width,
			    0};
	int r = 0;

	if (row->icon)
		r = icon_draw(painter, row->icon, icon.x, icon.y, height, pen.color, 0, COLOR_NONE);
	if (r >= 0 && row->value && row->label)
		r = widget_draw_text(painter, row->bold_label, "the label", card_mirror(plan, line),
				     pen);
	line.x = agenda->box.x + indent;
	line.width = agenda->box.width - indent;
	if (r < 0 || !row->entry)
		return r;
	return widget_draw_text(painter, row->entry, "the row", card_mirror(plan, line), pen);
}

int card_draw_agenda(struct painter *painter, const struct card *card, const struct card_plan *plan,
		     struct card_rest *ret)
{
	struct agenda_plan agenda = plan_agenda(card, plan);
	int air = MIN((agenda.box.height - agenda.height) / MAX(agenda.shown, 1), agenda.size * 2);
	struct rect cell = plan->body;
	int r = 0;

	for (int i = 0; i < agenda.shown && r >= 0; i++, cell.y += cell.height) {
		const struct card_row *row = &card->rows[i];

		cell.height = row_height(&agenda, row) + air;
		if (row->alert)
			painter_fill_rounded(painter, rect_inset(cell, 0, air >= 4),
					     air >= 4 ? agenda.size / 4 : 0, COLOR_RED);
		else if (i > 0 && air >= 4 && !row[-1].alert)
			painter_divider(painter,
					(struct rect){agenda.box.x, cell.y, agenda.box.width, 1});
		r = draw_entry(painter, plan, &agenda, row, cell.y + (air + 1) / 2);
	}
	cell.height = text_line_height(agenda.size);
	*ret = (struct card_rest){agenda.shown, cell, agenda.size};
	return r;
}

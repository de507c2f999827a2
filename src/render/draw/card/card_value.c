/* A row's value on one line: a large number has a smaller unit. */
#include "render/draw/card/card.h"

#include <limits.h>
#include <string.h>

#define SMALL_UNIT_FROM 17

static int unit_size(int size)
{
	return MAX(MIN(size * 11 / 20, 6 + size * 2 / 5), 11);
}

static int unit_gap(int size)
{
	return MAX(size / 20, 2);
}

/* Sets the value on one line, and returns its width. */
static int set_value(const struct card_row *row, int size)
{
	struct setting setting = {.size = size};

	if (!row->number || size < SMALL_UNIT_FROM) {
		const struct text_extent *extent = paragraph_set(row->value, setting);
		return extent->lines > 1 ? INT_MAX : extent->width;
	}
	int width = paragraph_set(row->number, setting)->width;
	setting.size = unit_size(size);
	return width + unit_gap(size) + paragraph_set(row->unit, setting)->width;
}

double card_value_estimate(const struct card_row *row, int size)
{
	if (!row->number || size < SMALL_UNIT_FROM)
		return paragraph_em_width(row->value) * size;
	return paragraph_em_width(row->number) * size +
	       paragraph_em_width(row->unit) * unit_size(size);
}

int card_value_fit(const struct card_row *row, int size, int least, int width, int *ret_width)
{
	for (; size >= least; size = MIN(size - 1, size * 9 / 10 + (size < 20))) {
		if (card_value_estimate(row, size) * 0.92 > width)
			continue;
		*ret_width = set_value(row, size);
		if (*ret_width <= width)
			return size;
	}
	return 0;
}

int card_value_draw(struct painter *painter, const struct card_row *row, int size, int x,
		    int baseline, struct text_pen pen)
{
	if (!row->number || size < SMALL_UNIT_FROM)
		return paragraph_draw(painter, row->value, x, 0, baseline, pen);

	int r = paragraph_draw(painter, row->number, x, 0, baseline, pen);
	x += paragraph_extent(row->number)->width + unit_gap(size);
	if (strncmp(paragraph_text(row->unit), "°", strlen("°")) == 0)
		baseline -= text_cap_height(size) - text_cap_height(unit_size(size));
	return r < 0 ? r : paragraph_draw(painter, row->unit, x, 0, baseline, pen);
}

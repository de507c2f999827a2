/* Tries each style with each number of columns, and keeps the one that reads best. */
#include "render/draw/card/card.h"

#include <math.h>

#define COLUMNS_MAX 4
#define LINE_HEIGHT_MIN 9
#define TILE_HEIGHT_MIN 26
#define HEADER_HEIGHT_MIN 12
#define FOOTER_HEIGHT_MIN 10
#define VALUE_SIZE_MAX 400
/* Tiles take more room for a given size of value than is gained in reading it. */
#define TILE_WORTH 0.72

/* What the rows ask for, whatever their values. */
struct demands {
	double label_ems;
	bool has_labels, has_icons, has_graphics;
	int right_to_left; /* how many more labels read so than not */
};

static struct demands gather(const struct card *card)
{
	struct demands demands = {0};

	for (const struct card_row *row = card->rows; row < card->rows + card->count; row++) {
		if (row->label && row->value)
			demands.label_ems = fmax(demands.label_ems,
						 TEXT_HINTED * paragraph_em_width(row->label));
		demands.has_labels |= row->label && row->value;
		if (row->label)
			demands.right_to_left += paragraph_is_right_to_left(row->label) ? 1 : -1;
		demands.has_icons |= row->has_icon;
		demands.has_graphics |= row->has_bar || row->has_sparkline;
	}
	return demands;
}

/* Lists run down each column, and tiles across. */
static int line_of(const struct card_plan *plan, int index)
{
	return plan->style == CARD_TILES ? index / plan->columns : index % plan->lines;
}

static int cells_of(const struct card *card, const struct card_plan *plan)
{
	return plan->shown + (plan->shown < card->count_given);
}

static double row_weight(const struct card_plan *plan, const struct card_row *row)
{
	if (plan->style == CARD_LIST_NARROW)
		return 1;
	if (plan->style == CARD_TILES)
		return 1 + 0.25 * row->has_bar + 0.55 * row->has_sparkline;
	return 1 + 0.45 * row->has_bar + 1.0 * row->has_sparkline;
}

/* The height of the first `lines` lines, where a plain one is 1. */
static double weight_above(const struct card *card, const struct card_plan *plan, int lines)
{
	double weights[CARD_ROWS_MAX + 1] = {0};
	double sum = 0;

	for (int i = 0; i < plan->shown; i++)
		weights[line_of(plan, i)] =
			fmax(weights[line_of(plan, i)], row_weight(plan, &card->rows[i]));
	for (int line = 0; line < lines; line++)
		sum += fmax(weights[line], 1);
	return sum;
}

struct rect card_cell(const struct card *card, const struct card_plan *plan, int index)
{
	int line = line_of(plan, index);
	int column = plan->style == CARD_TILES ? index % plan->columns : index / plan->lines;
	int columns = plan->columns;

	/* The tiles of a short last line share its width. */
	if (plan->style == CARD_TILES && line == plan->lines - 1)
		columns = cells_of(card, plan) - line * plan->columns;

	int left = plan->body.width * column / columns;
	int right = plan->body.width * (column + 1) / columns;
	int top = (int)lround(plan->line_height * weight_above(card, plan, line));
	int bottom = (int)lround(plan->line_height * weight_above(card, plan, line + 1));
	return (struct rect){plan->body.x + left, plan->body.y + top, right - left, bottom - top};
}

/* The box that a card has, and the room at its sides that only bands and rules may take. */
struct card_room {
	struct rect all;
	int padding;
	double scale; /* the side of a square of the same area */
};

static struct card_room room_in(const struct canvas *canvas, struct rect box)
{
	int margin = screen_margin(canvas);
	int overhang = screen_gap(canvas) / 2;
	double scale = sqrt((double)box.width * box.height);

	if (box.width < canvas->width || box.height < canvas->height)
		return (struct card_room){rect_inset(box, -overhang, 0), overhang, scale};
	return (struct card_room){rect_inset(box, margin / 2, margin / 2),
				  MAX(margin - margin / 2 + 1, 2) - (canvas->width < 80), scale};
}

/* The header and footer are as high as a line of the list, within bounds. */
static void divide_height(const struct card *card, struct card_room room, struct card_plan *plan)
{
	struct rect all = room.all;
	double weight = weight_above(card, plan, plan->lines);
	bool has_header = titles_have_header(&card->titles);
	bool has_footer = card->titles.footer;

	has_footer &= all.height >=
		      (has_header ? HEADER_HEIGHT_MIN : 0) + FOOTER_HEIGHT_MIN + LINE_HEIGHT_MIN;
	has_header &= all.height >= HEADER_HEIGHT_MIN + LINE_HEIGHT_MIN;

	double line = all.height / (weight + 1.4 * has_header + 0.9 * has_footer);
	/* Large panels are not read from as much further off as they are larger. */
	double roomy = fmin(room.scale, 22.0 * plan->text_size);
	int header =
		(int)fmax(fmin(1.4 * line, fmin(roomy / 6.5, all.height / 4.5)), HEADER_HEIGHT_MIN);
	int footer =
		(int)fmax(fmin(0.9 * line, fmin(roomy / 11, all.height / 8.0)), FOOTER_HEIGHT_MIN);

	plan->header = plan->body = plan->footer = all;
	plan->header.height = has_header ? header : 0;
	plan->footer.height = has_footer ? footer : 0;
	plan->footer.y += all.height - plan->footer.height;
	plan->body.y += plan->header.height;
	plan->body.height -= plan->header.height + plan->footer.height;
	plan->padding = room.padding + (plan->columns > 1 ? card_column_gap(plan) : 0);
	plan->line_height = plan->body.height / weight;

	/* Close lines must be evenly spaced. What that leaves over goes above and below them. */
	if (weight == plan->lines && plan->line_height < 20 && plan->line_height >= 1) {
		plan->line_height = floor(plan->line_height);
		int spare = plan->body.height - (int)(plan->line_height * weight);
		plan->body.y += (spare + 1) / 2;
		plan->body.height -= spare;
	}
}

/* Icons are drawn on a grid of 24, and are clearest at simple fractions of it. */
static int snap_icon(int size)
{
	static const int sizes[] = {12, 16, 18, 20, 24, 30, 36, 48, 60, 72};
	int snapped = size;

	for (size_t i = 0; i < ARRAY_SIZE(sizes) && sizes[i] <= size; i++)
		snapped = sizes[i];
	return size >= 72 ? size / 12 * 12 : snapped;
}

static int label_width(const struct demands *demands, const struct card_plan *plan)
{
	return (int)fmin(ceil(demands->label_ems * plan->label_size), DRAW_LENGTH_MAX) +
	       (demands->has_icons ? plan->icon_size + card_gap(plan->label_size) : 0);
}

/* Each sets the sizes that go with a value of `size`, and tells whether they fit a cell. */
static bool size_list(const struct demands *demands, struct card_plan *plan, int size, int width)
{
	plan->value_size = size;
	plan->label_size =
		size_within(size <= 11 ? size : 11 + (size - 11) * 9 / 20, plan->label_limit);
	plan->icon_size = snap_icon(MIN(plan->label_size * 3 / 2, (int)plan->line_height));
	plan->label_width = label_width(demands, plan);

	double need = plan->label_width + card_gap(plan->label_size) + 1 + CARD_VALUE_EMS * size;
	if (plan->style == CARD_LIST_NARROW)
		need += fmax(3 * size, 28);
	return need <= width && size <= fmin(plan->line_height - 1, 0.64 * plan->line_height + 3);
}

static bool size_tile(const struct demands *demands, struct card_plan *plan, int size, int width)
{
	bool is_alone = plan->columns == 1 && plan->lines == 1;
	int largest = (int)CLAMP(fmin(size * (is_alone ? 0.33 : 0.42), width / 7.0), 10,
				 MAX(plan->text_size * 2, 32));

	plan->value_size = size;
	for (plan->label_size = MAX(size_within(largest, plan->label_limit), TEXT_SIZE_MIN);;
	     plan->label_size--) {
		plan->icon_size = snap_icon(plan->label_size * 3 / 2);
		plan->label_width = label_width(demands, plan);
		if (plan->label_width <= width || plan->label_size == TEXT_SIZE_MIN)
			break;
	}

	double caption = demands->has_icons    ? plan->icon_size
			 : demands->has_labels ? 1.2 * plan->label_size
					       : 0;
	return (is_alone ? 2.1 : CARD_VALUE_EMS - 0.3) * size <= width &&
	       caption + 1.2 * size + 4 <= plan->line_height;
}

/* The share of the values that would be cut even at the smallest size. */
static double share_cut(const struct card *card, const struct card_plan *plan, int width)
{
	int cut = 0;

	for (const struct card_row *row = card->rows; row < card->rows + plan->shown; row++) {
		double need = row->value
				      ? TEXT_HINTED * TEXT_SIZE_MIN * paragraph_em_width(row->value)
				      : 0;
		int lines =
			(int)((plan->style == CARD_TILES ? plan->value_size : plan->line_height) /
			      (LINE_HEIGHT_MIN + 1));
		double room = width;

		if (plan->style != CARD_TILES)
			room -= (row->label ? paragraph_em_width(row->label) * plan->label_size
					    : 0) +
				(plan->has_icons ? plan->icon_size : 0) +
				card_gap(plan->label_size);
		cut += row->value && need > room * MAX(lines, 1);
	}
	return (double)cut / MAX(plan->shown, 1);
}

static void choose_sizes(const struct card *card, const struct demands *demands,
			 struct card_plan *plan)
{
	bool is_tiles = plan->style == CARD_TILES;
	int width = plan->body.width / plan->columns - 2 * plan->padding;
	int size = (int)CLAMP(plan->line_height, 1, VALUE_SIZE_MAX);

	while (!(is_tiles ? size_tile : size_list)(demands, plan, size, width) && size > 1)
		size--;

	plan->score = size < TEXT_SIZE_MIN ? (double)size * size / TEXT_SIZE_MIN : size;
	if (is_tiles)
		plan->score *= TILE_WORTH * fmin(plan->label_size / 10.0, 1) *
			       fmin((double)width / MAX(plan->label_width, 1), 1);
	if (size < TEXT_SIZE_MIN)
		(is_tiles ? size_tile : size_list)(demands, plan, TEXT_SIZE_MIN, width);

	/* Fewer columns are easier to read, and a full grid looks better. */
	double filled = (double)cells_of(card, plan) / (plan->lines * plan->columns);
	double shown = (double)plan->shown / card->count_given;
	plan->score *= pow(0.93, plan->columns - 1) * sqrt(filled) * (shown < 1 ? shown / 2 : 1);
	if (plan->style == CARD_LIST_NARROW)
		plan->score *= 0.95;
	if (share_cut(card, plan, width) > 0)
		plan->score *= 0.3;
}

static struct card_plan try_plan(const struct card *card, struct card_room room,
				 const struct demands *demands, struct card_plan plan)
{
	enum card_style style = plan.style;
	int columns = plan.columns;
	int least = style == CARD_TILES && demands->has_labels ? TILE_HEIGHT_MIN : LINE_HEIGHT_MIN;

	for (plan.shown = card->count;; plan.shown--) {
		plan.lines = (cells_of(card, &plan) + columns - 1) / columns;
		divide_height(card, room, &plan);
		if (plan.line_height >= least || plan.shown == 0 || plan.lines == 1)
			break;
	}
	choose_sizes(card, demands, &plan);
	if (plan.line_height < least)
		plan.score /= 4;
	return plan;
}

/* Beside other nodes a card keeps its style, and its text comes down to theirs. */
static void keep_within(const struct demands *demands, struct card_plan *plan,
			struct text_sizes limit)
{
	int width = plan->body.width / plan->columns - 2 * plan->padding;
	int size = size_within(plan->value_size, limit.display);

	plan->label_limit = limit.body;
	if (plan->style == CARD_TILES) {
		size_tile(demands, plan, size, width);
		return;
	}
	size_list(demands, plan, plan->value_size, width);
	plan->value_size = size_within(size, limit.body * 8 / 5);
}

struct card_plan card_plan(const struct view *view, const struct canvas *canvas, struct rect box)
{
	const struct card *card = view->state;
	struct demands demands = gather(card);
	struct card_room room = room_in(canvas, box);
	struct card_plan next = {.columns = 1,
				 .text_size = screen_text_size(canvas),
				 .least_size = screen_text_floor(canvas),
				 .has_labels = demands.has_labels,
				 .has_icons = demands.has_icons,
				 .is_mirrored = demands.right_to_left > 0};
	struct card_plan best = {.columns = 1, .score = -1};

	if (card->is_agenda) {
		next.shown = next.lines = MIN(card->count, 6);
		divide_height(card, room, &next);
		next.label_size = size_within(next.text_size * 7 / 4, view->limit.body);
		return next;
	}
	for (next.style = CARD_LIST; next.style <= CARD_TILES; next.style++) {
		if (next.style == CARD_LIST_NARROW && !demands.has_graphics)
			continue;
		for (next.columns = 1; next.columns <= MIN(COLUMNS_MAX, card->count);
		     next.columns++) {
			struct card_plan plan = try_plan(card, room, &demands, next);
			if (plan.score > best.score)
				best = plan;
		}
	}
	keep_within(&demands, &best, view->limit);
	return best;
}

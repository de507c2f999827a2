/* The size of the text, and the place of each block. */
#include "render/draw/markdown/markdown.h"

#define COLUMNS_MAX 3
#define COLUMN_EMS_MIN 11
#define QUOTE_EMS 0.8
#define CODE_EMS 0.7

struct attempt {
	struct document *document;
	struct rect box;
	int columns;
	int whole_words_from; /* at smaller sizes, words and lines of code may be broken */
	bool is_last;	      /* so the block that passes the end is cut, and not left out */
};

static int block_size(const struct block *block, int size)
{
	if (block->kind == BLOCK_CODE)
		return MAX(size * 9 / 10, MIN(size, 10));
	if (block->kind != BLOCK_HEADING || block->level > 2)
		return size;
	return size + (size - 4) * (block->level == 1 ? 4 : 2) / 9;
}

static int space_above(const struct block *block, int size)
{
	int unit = size - 5;

	if (block->is_close)
		return block->kind == BLOCK_CODE ? 0
						 : unit / (block->kind == BLOCK_TEXT ? 4 : 3) +
							   (block->kind != BLOCK_TEXT);
	if (block->kind == BLOCK_HEADING)
		return unit * 4 / 5;
	return block[-1].kind == BLOCK_HEADING ? unit / 3 : unit * 3 / 5 + 1;
}

/* Gives each column what its widest cell needs; if that is too much, the widest ones give way. */
static void divide_table(const struct document *document, struct block *head, int size)
{
	const struct block *end = document->blocks + document->count;
	int gap = size * 3 / 4;
	int room = head->box.width - gap * (head->cell_count - 1);
	int widths[MARKDOWN_CELLS_MAX] = {0};
	int total = 0;

	for (int i = 0; i < head->cell_count; i++) {
		for (const struct block *row = head;
		     row == head || (row < end && row->kind == BLOCK_TABLE_ROW); row++)
			if (i < row->cell_count)
				widths[i] =
					MAX(widths[i],
					    (int)fmin(TEXT_HINTED * size *
								      paragraph_em_width(
									      row->cells[i].text) +
							      2,
						      head->box.width));
		total += widths[i];
	}
	for (; total > MAX(room, head->cell_count); total--) {
		int *widest = widths;
		for (int i = 1; i < head->cell_count; i++)
			widest = widths[i] > *widest ? &widths[i] : widest;
		--*widest;
	}
	for (int i = 0, x = 0; i < head->cell_count; x += widths[i++] + gap) {
		head->cells[i].x = x + (room - total) * i / MAX(head->cell_count - 1, 1);
		head->cells[i].width = widths[i];
	}
}

/* Gives the block its width and height. False if some of its text is cut. */
static bool set_block(const struct attempt *attempt, struct block *block, const struct flow *flow,
		      int max_lines)
{
	double ems = block->indent + QUOTE_EMS * block->quotes +
		     (block->kind == BLOCK_CODE ? CODE_EMS : 0);
	int indent = MIN((int)lround(ems * flow->size), flow->width * 2 / 3);
	bool may_break = flow->size < attempt->whole_words_from;
	bool is_whole = true;
	int lines = 1;

	block->size = block_size(block, flow->size);
	block->box = (struct rect){indent, 0, flow->width - indent, 0};
	if (block->kind == BLOCK_TABLE_HEAD)
		divide_table(attempt->document, block, flow->size);

	for (int i = 0; i < block->cell_count; i++) {
		struct block_cell *cell = &block->cells[i];

		if (block->kind == BLOCK_TABLE_ROW) {
			cell->x = block[-1].cells[i].x;
			cell->width = block[-1].cells[i].width;
		} else if (block->kind != BLOCK_TABLE_HEAD) {
			cell->width = block->box.width;
		}
		const struct text_extent *extent = paragraph_set(
			cell->text, (struct setting){.size = block->size,
						     .width = MAX(cell->width, 1),
						     .max_lines = max_lines,
						     .wrap = may_break || block->kind != BLOCK_CODE,
						     .break_words = may_break,
						     .ellipsis = true,
						     .line_height = text_line_height(block->size)});
		is_whole &= !extent->is_cut;
		lines = MAX(lines, extent->lines);
	}
	block->box.height = block->kind == BLOCK_RULE ? 1 : lines * text_line_height(block->size);
	return is_whole;
}

static int lines_within(const struct block *block, int height, int size)
{
	return height / text_line_height(block_size(block, size));
}

/* A heading or the head of a table does not end a column. */
static int height_to_keep(const struct block *block, const struct block *end, int size)
{
	bool leads = block + 1 < end &&
		     (block->kind == BLOCK_HEADING || block->kind == BLOCK_TABLE_HEAD);

	return block->box.height +
	       (leads ? space_above(block + 1, size) + text_line_height(size) : 0);
}

static struct flow flow_at(const struct attempt *attempt, int size)
{
	const struct document *document = attempt->document;
	const struct block *end = document->blocks + document->count;
	int height = attempt->box.height;
	int gap = size * 3 / 2;
	struct flow flow = {.size = size,
			    .columns = attempt->columns,
			    .width = (attempt->box.width + gap) / attempt->columns - gap,
			    .gap = gap};
	int column = 0;
	int y = 0;

	for (struct block *block = document->blocks; block < end; block++) {
		bool is_whole =
			set_block(attempt, block, &flow, lines_within(block, height, size) + 1);

		y += y > 0 ? space_above(block, size) : 0;
		if (y > 0 && y + height_to_keep(block, end, size) > height &&
		    column + 1 < flow.columns) {
			column++;
			y = 0;
		}
		if (y > 0 && y + height_to_keep(block, end, size) > height &&
		    block->kind == BLOCK_HEADING)
			break;

		int lines = lines_within(block, height - y, size);
		if (y + block->box.height > height && attempt->is_last && (lines > 0 || y == 0))
			is_whole = set_block(attempt, block, &flow, MAX(lines, 1));
		else if (y + block->box.height > height)
			break;

		flow.is_cut |= !is_whole;
		if (flow.is_cut && !attempt->is_last)
			break;
		block->column = column;
		block->box.y = y;
		y += block->box.height;
		flow.bottom = MAX(flow.bottom, y);
		flow.shown++;
	}
	return flow;
}

/* With one line to each block. Unlike a flow, this loads no font. */
static bool may_fit(const struct attempt *attempt, int size)
{
	const struct document *document = attempt->document;
	int height = 0;

	for (const struct block *block = document->blocks;
	     block < document->blocks + document->count; block++) {
		height += block->kind == BLOCK_RULE ? 1 : text_line_height(block_size(block, size));
		height += block > document->blocks && attempt->columns == 1
				  ? space_above(block, size)
				  : 0;
	}
	return height <= attempt->box.height * attempt->columns;
}

static bool fits(const struct attempt *attempt, int size)
{
	return flow_at(attempt, size).shown == attempt->document->count_given;
}

/* Below `least` if there is no such size. */
static int largest_size(const struct attempt *attempt, int least, int most)
{
	int low = least - 1;

	if (attempt->columns > 1)
		most = MIN(most, attempt->box.width / (attempt->columns * (COLUMN_EMS_MIN + 1)));
	while (most >= least && !may_fit(attempt, most))
		most--;
	if (most < least || attempt->document->count < attempt->document->count_given)
		return low;
	if (fits(attempt, most))
		return most;
	for (most--; low < most;) {
		int size = (low + most + 1) / 2;
		if (fits(attempt, size))
			low = size;
		else
			most = size - 1;
	}
	return low;
}

/* For a text that does not fit: the number of columns that shows the most of it. */
static int fullest_columns(struct attempt attempt, int size)
{
	int most = CLAMP(attempt.box.width / (size * 2 * COLUMN_EMS_MIN), 1, COLUMNS_MAX);
	int best = 1;
	int shown = 0;

	for (attempt.columns = 1; attempt.columns <= most && most > 1; attempt.columns++) {
		struct flow flow = flow_at(&attempt, size);
		if (flow.shown > shown) {
			best = attempt.columns;
			shown = flow.shown;
		}
	}
	return best;
}

struct flow markdown_flow(struct document *document, struct rect box, int least, int most,
			  int comfortable)
{
	struct attempt attempt = {document, box, 1, MAX(comfortable * 4 / 5, least + 1), false};
	struct attempt best = attempt;
	int size = largest_size(&attempt, least, most);

	/* Another column must be worth it. */
	while (size < MIN(comfortable, most) && attempt.columns < COLUMNS_MAX) {
		attempt.columns++;
		int wanted = size < least ? least : size + MAX(size / 5, 2);
		int larger = largest_size(&attempt, wanted, MIN(most, comfortable * 5 / 4));
		if (larger >= wanted) {
			best = attempt;
			size = larger;
		}
	}
	if (size >= least)
		return flow_at(&best, size);

	attempt.is_last = true;
	attempt.columns = fullest_columns(attempt, least);
	struct flow flow = flow_at(&attempt, least);
	if (flow.shown == document->count_given || box.height < 2 * text_line_height(least))
		return flow;
	attempt.box.height -= text_line_height(least);
	return flow_at(&attempt, least);
}

/* The blocks where they have flowed to, with their markers and rules. */
#include "render/draw/markdown/markdown.h"

#include <stdio.h>

struct block_painter {
	struct painter *painter;
	struct rect column;
	int size;
	struct color color;
	bool is_mirrored; /* the present block reads from right to left */
};

static struct rect place(const struct block_painter *page, struct rect box)
{
	box.x = page->column.x +
		(page->is_mirrored ? page->column.width - box.x - box.width : box.x);
	box.y += page->column.y;
	return box;
}

static int baseline_of(const struct block *block)
{
	return block->box.y + (text_line_height(block->size) + text_cap_height(block->size)) / 2;
}

static void draw_check_box(const struct block_painter *page, struct rect box, bool is_done)
{
	struct painter *painter = page->painter;
	double side = box.width;
	int radius = box.width >= 14 ? box.width / 6 : 0;

	if (!is_done) {
		painter_outline(painter, box, radius, MAX((box.width + 7) / 11, 1), page->color);
		return;
	}
	painter_fill_rounded(painter, box, radius, page->color);
	painter_use(painter, painter_ink_on(painter, page->color));
	cairo_move_to(painter->cr, box.x + 0.2 * side, box.y + 0.5 * side);
	cairo_line_to(painter->cr, box.x + 0.42 * side, box.y + 0.72 * side);
	cairo_line_to(painter->cr, box.x + 0.82 * side, box.y + 0.26 * side);
	cairo_set_line_width(painter->cr, fmax(side / 7, 1.4));
	cairo_stroke(painter->cr);
}

static int draw_marker(const struct block_painter *page, const struct block *block)
{
	int size = page->size;
	int hanging = (int)lround(block->hanging * size);
	int x = MAX(block->box.x - hanging, 0);
	int middle = baseline_of(block) - (text_cap_height(size) + 1) / 2;

	if (block->marker == MARKER_TO_DO || block->marker == MARKER_DONE) {
		int side = text_cap_height(size) + 2 * ((size + 4) / 12);
		draw_check_box(
			page,
			place(page, (struct rect){x, middle - (side - 1) / 2 - (side + 1) % 2, side,
						  side}),
			block->marker == MARKER_DONE);
	} else if (block->marker == MARKER_BULLET) {
		int side = MAX(size * 3 / 10, 3);
		struct rect dot =
			place(page, (struct rect){x + size / 6, middle - side / 2 + size / 12, side,
						  side});

		if (block->indent > block->hanging && side > 4)
			painter_outline(page->painter, dot, side, 1 + side / 9, page->color);
		else
			painter_fill_rounded(page->painter,
					     block->indent > block->hanging ? rect_inset(dot, 0, 1)
									    : dot,
					     side > 3 ? side : 0, page->color);
	} else if (block->number) {
		struct rect line = place(
			page, (struct rect){x, baseline_of(block), hanging - size * 2 / 5, 0});

		paragraph_set(block->number, (struct setting){.size = size});
		return paragraph_draw(
			page->painter, block->number, line.x, line.width, line.y,
			(struct text_pen){.color = page->color,
					  .align = page->is_mirrored ? ALIGN_LEFT : ALIGN_RIGHT});
	}
	return 0;
}

/* `above` is the block before it in its column, or NULL. */
static void draw_rules(const struct block_painter *page, const struct block *block,
		       const struct block *above)
{
	struct painter *painter = page->painter;
	struct rect box = block->box;
	int gap = above ? box.y - above->box.y - above->box.height : 0;
	int stroke = MAX(page->size / 14, 1);

	for (int i = 0; i < block->quotes; i++) {
		int up = above && above->quotes > i ? gap : 0;
		painter_fill(painter,
			     place(page, (struct rect){i * page->size * 4 / 5, box.y - up,
						       2 * stroke, box.height + up}),
			     page->color);
	}
	if (block->kind == BLOCK_CODE)
		painter_fill(
			painter,
			place(page, (struct rect){box.x - page->size / 2, box.y, 1, box.height}),
			page->color);
	if (block->kind == BLOCK_RULE)
		painter_fill(painter, place(page, (struct rect){box.x, box.y, box.width, stroke}),
			     page->color);
	if (block->kind != BLOCK_TABLE_ROW || !above)
		return;

	struct rect line = place(page, (struct rect){box.x, box.y - (gap + 1) / 2, box.width, 1});
	if (above->kind == BLOCK_TABLE_HEAD) {
		line.height = stroke;
		painter_fill(painter, line, page->color);
	} else if (gap >= 3) {
		painter_divider(painter, line);
	}
}

static int draw_block(const struct block_painter *page, const struct block *block)
{
	int r = draw_marker(page, block);

	for (const struct block_cell *cell = block->cells;
	     cell < block->cells + block->cell_count && r >= 0; cell++) {
		struct rect line = place(page, (struct rect){block->box.x + cell->x,
							     baseline_of(block), cell->width, 0});

		r = widget_draw_text(page->painter, cell->text, "the text", line,
				     (struct text_pen){.color = page->color, .align = cell->align});
	}
	return r;
}

static int draw_rest(const struct block_painter *page, const struct document *document,
		     const struct flow *flow, struct rect box)
{
	int hidden = document->count_given - flow->shown;
	int height = text_line_height(flow->size);
	char text[32];

	painter_warn(page->painter,
		     "%d of its %d paragraphs, items and rows do not fit and were left out", hidden,
		     document->count_given);
	if (flow->bottom + height > box.height)
		return 0;
	snprintf(text, sizeof(text), "+%d more", hidden);
	return widget_label(
		page->painter, text,
		(struct rect){box.x, box.y + box.height - height, box.width, height - 1},
		flow->size, true, (struct text_pen){.color = page->color, .align = ALIGN_RIGHT});
}

static struct flow flow_in(struct painter *painter, struct view *view, struct rect box)
{
	int comfortable = screen_text_size(painter->canvas);
	int size = CLAMP(arg_int(&view->args, "size", 0), 0, DRAW_FONT_SIZE_MAX / 2);
	int most = size_within(2 * comfortable, view->limit.body);

	if (size > 0)
		return markdown_flow(view->state, box, size, size, size);
	return markdown_flow(view->state, box, MIN(screen_text_floor(painter->canvas), most), most,
			     comfortable);
}

/* Some of the height that is left over goes between the blocks. */
static void spread(struct document *document, const struct flow *flow, int height)
{
	int air = MIN((height - flow->bottom) / flow->shown, flow->size * 3 / 4);

	for (int i = 1, shift = 0; i < flow->shown && air > 0; i++) {
		struct block *block = &document->blocks[i];

		shift = block->column != block[-1].column
				? 0
				: shift + (block->kind == BLOCK_CODE && block->is_close ? 0 : air);
		block->box.y += shift;
	}
}

static int draw_markdown(struct painter *painter, struct view *view, struct rect box)
{
	struct document *document = view->state;
	struct flow flow = flow_in(painter, view, box);
	struct block_painter page = {
		.painter = painter,
		.column = {box.x, box.y, flow.width, box.height},
		.size = flow.size,
		.color = painter_ink(painter,
				     arg_color(&view->args, "color", painter_color(painter)), box),
	};
	int r = 0;

	if (flow.shown == document->count_given && flow.shown > 0)
		spread(document, &flow, box.height);
	for (int i = 0; i < flow.shown && r >= 0; i++) {
		const struct block *block = &document->blocks[i];

		page.column.x = box.x + block->column * (flow.width + flow.gap);
		if (block->kind != BLOCK_TABLE_ROW)
			page.is_mirrored = block->cell_count > 0 &&
					   paragraph_is_right_to_left(block->cells[0].text);
		draw_rules(&page, block,
			   i > 0 && block[-1].column == block->column ? block - 1 : NULL);
		r = draw_block(&page, block);
	}
	return r >= 0 && flow.shown < document->count_given ? draw_rest(&page, document, &flow, box)
							    : r;
}

static struct text_sizes measure_markdown(struct painter *painter, struct view *view,
					  struct rect box)
{
	if (arg_value(&view->args, "size"))
		return (struct text_sizes){0};
	return (struct text_sizes){.body = flow_in(painter, view, box).size};
}

const struct view_type markdown_view = {
	.name = "markdown",
	PARAMS(TAKES("text", ANY), BOX, TAKES("size", Y), INK),
	.state_size = sizeof(struct document),
	.wants_margin = true,
	.read = markdown_read,
	.measure = measure_markdown,
	.draw = draw_markdown,
	.clear = markdown_clear,
};

/* Rows and columns of text that fill their box. */
#include "render/draw/data/table.h"

#include <stdio.h>

#include "base/buffer.h"
#include "render/draw/icons/icons.h"

/* How far apart columns move to fill a wide box, in ems. Numbers are told apart by more air. */
#define GAP_EMS 1.2
#define GAP_EMS_NUMBERS 3

/* Spreads the columns over the box. What wide gaps leave goes to a column of text. */
static void place_columns(const struct table *table, struct table_plan *plan, struct rect box,
			  int lefts[TABLE_COLUMNS_MAX])
{
	int spare = box.width;
	int shown = 0;
	int taker = -1;
	int last = 0;

	for (int column = 0; column < table->column_count; column++) {
		if (!plan->is_shown[column])
			continue;
		spare -= plan->widths[column];
		shown++;
		last = column;
		if (taker < 0 || (table->columns[column].align != ALIGN_RIGHT &&
				  plan->widths[column] >= plan->widths[taker]))
			taker = column;
	}
	if (table->columns[last].align != ALIGN_RIGHT)
		taker = last;

	int gaps[TABLE_COLUMNS_MAX] = {0};
	int even = spare / MAX(shown - 1, 1);
	for (int column = 0, seen = 0; column < table->column_count; column++) {
		double ems =
			table->columns[column].align == ALIGN_RIGHT ? GAP_EMS_NUMBERS : GAP_EMS;

		if (plan->is_shown[column] && seen++ > 0)
			gaps[column] = MIN(even, (int)(ems * plan->size));
		spare -= gaps[column];
	}
	plan->widths[MAX(taker, 0)] += spare;
	for (int column = 0, x = box.x; column < table->column_count; column++) {
		lefts[column] = x + gaps[column];
		x = lefts[column] + plan->widths[column];
	}
}

static int draw_cell(struct painter *painter, const struct cell *cell,
		     const struct table_plan *plan, struct rect box, enum align align, int lines,
		     bool *ret_cut)
{
	int icon_width = cell_icon_width(cell, plan->size);
	int icon_size = plan->size * 5 / 4;
	const struct text_extent *extent =
		cell->text ? cell_set(cell, plan, box.width, lines) : NULL;
	int spare = box.width - icon_width - (extent ? extent->width : 0);
	int r = 0;

	if (cell->icon) {
		box.x += align == ALIGN_RIGHT ? spare : align == ALIGN_CENTER ? spare / 2 : 0;
		r = icon_draw(painter, cell->icon, box.x, box.y + (box.height - icon_size + 1) / 2,
			      icon_size, cell->color, 0, COLOR_NONE);
		box.x += icon_width;
		box.width -= icon_width + spare;
	}
	if (r < 0 || !extent)
		return r;
	*ret_cut |= extent->is_cut;
	return paragraph_draw(painter, cell->text, box.x, box.width,
			      box.y + (box.height - extent->span + extent->cap_height) / 2,
			      (struct text_pen){.color = cell->color, .align = align});
}

static int draw_row(struct painter *painter, const struct table *table,
		    const struct table_plan *plan, const int *lefts, int row, struct rect box,
		    bool *are_cut)
{
	int r = 0;

	if (table->is_across[row])
		return draw_cell(painter, &table->cells[row][0], plan, box, table->columns[0].align,
				 plan->lines[row], &are_cut[0]);
	for (int column = 0; column < table->column_count && r >= 0; column++)
		if (plan->is_shown[column])
			r = draw_cell(painter, &table->cells[row][column], plan,
				      (struct rect){lefts[column], box.y, plan->widths[column],
						    box.height},
				      table->columns[column].align, plan->lines[row],
				      &are_cut[column]);
	return r;
}

/* Warns of the columns for which `are_listed` is `wanted`, by heading or by number. */
static void warn_of_columns(struct painter *painter, const struct table *table,
			    const bool *are_listed, bool wanted, const char *what)
{
	CLEANUP(buffer_clear) struct buffer list = {0};
	char scratch[JSON_SCRATCH_SIZE];

	for (int column = 0; column < table->column_count; column++) {
		size_t source = table->columns[column].source;
		const char *heading = grid_heading(&table->grid, source, scratch);
		const char *comma = list.length > 0 ? ", " : "";

		if (are_listed[column] == wanted && heading[0])
			buffer_printf(&list, "%s\"%.30s\"", comma, heading);
		else if (are_listed[column] == wanted)
			buffer_printf(&list, "%scolumn %zu", comma, source + 1);
	}
	if (list.length > 0)
		painter_warn(painter, "%s: %.150s; \"columns\" picks those to show", what,
			     list.data);
}

static void warn_of_losses(struct painter *painter, const struct table *table,
			   const struct table_plan *plan, const bool *are_cut)
{
	const struct grid *grid = &table->grid;

	if ((size_t)plan->rows < grid->rows)
		painter_warn(painter, "only %d of the table's %zu rows fit",
			     plan->rows - grid->has_header, grid->rows - grid->has_header);
	if (table->column_count < table->columns_given)
		painter_warn(painter, "the columns after the first %d are left out",
			     TABLE_COLUMNS_MAX);
	warn_of_columns(painter, table, plan->is_shown, false, "left out for lack of room");
	warn_of_columns(painter, table, are_cut, true, "shortened");
}

static int draw_note(struct painter *painter, const struct table *table,
		     const struct table_plan *plan, struct rect box)
{
	CLEANUP(paragraph_free) struct paragraph *note = NULL;
	char text[JSON_SCRATCH_SIZE];

	snprintf(text, sizeof(text), "+%zu more", table->grid.rows - (size_t)plan->rows);
	int r = paragraph_new(painter, text, table->style, &note);
	if (r < 0)
		return r;

	struct setting setting = {.size = plan->size, .width = MAX(box.width, 1), .ellipsis = true};
	return paragraph_draw(painter, note, box.x, box.width,
			      box.y + box.height - paragraph_set(note, setting)->bottom - 1,
			      (struct text_pen){.color = table->color, .align = ALIGN_RIGHT});
}

static bool has_no_box(const struct view *view)
{
	return view->place == VIEW_COMMAND && !arg_value(&view->args, "x") &&
	       !arg_value(&view->args, "y") && !arg_value(&view->args, "width") &&
	       !arg_value(&view->args, "height");
}

/* What the rows add to their height, all together, to fill the box. Far apart they would no longer
 * read as one table. */
static int air_of(const struct view *view, const struct table_plan *plan, struct rect box)
{
	bool fills = has_no_box(view) || view_has_length(view, "height");
	int pitch = view->place == VIEW_SCREEN ? plan->size * 3
		    : fills		       ? plan->size * 5 / 2
					       : plan->size * 8 / 5;
	int spare = box.height - plan->note_height - plan->height;

	return MAX(MIN(spare / plan->rows, pitch - plan_row_height(plan, 1)), 0);
}

static void draw_divider(struct painter *painter, struct rect line, struct color ink)
{
	if (color_is_near(ink, COLOR_BLACK))
		painter_divider(painter, line);
	else
		painter_dots(painter, line, 3, ink);
}

static int draw_table(struct painter *painter, struct view *view, struct rect box)
{
	const struct table *table = view->state;
	bool are_cut[TABLE_COLUMNS_MAX] = {false};
	int lefts[TABLE_COLUMNS_MAX];
	struct table_plan plan;

	if (table->column_count == 0 || table->grid.rows == 0)
		return 0;
	if (has_no_box(view))
		box = rect_inset(box, screen_margin(painter->canvas),
				 screen_margin(painter->canvas));
	int r = table_plan(painter, view, box, &plan);
	if (r < 0)
		return r;
	if (view->place != VIEW_COMMAND && (plan.height > box.height || box.width < plan.size))
		return error_set(painter->error, -ENOSPC, "%dx%d pixels are too few for a table",
				 box.width, box.height);
	place_columns(table, &plan, box, lefts);

	int air = air_of(view, &plan, box);
	bool has_wrapped = plan.height > plan.rows * plan_row_height(&plan, 1);
	int space = plan_row_height(&plan, 1) + air - plan.size;
	bool has_lines =
		arg_bool(&view->args, "lines", space >= (has_wrapped ? 4 : MAX(5, plan.size / 3)));
	struct color ink = painter_ink(painter, table->color, box);
	int rule = 1 + plan.size / 16;
	int y = box.y;
	for (int row = 0; row < plan.rows && r >= 0; row++) {
		int height = plan_row_height(&plan, plan.lines[row]) + air;
		bool is_header = row == 0 && table->grid.has_header;

		if (is_header)
			painter_fill(painter,
				     (struct rect){box.x, y + height - rule, box.width, rule}, ink);
		else if (has_lines && row + 1 < plan.rows + (plan.note_height > 0))
			draw_divider(painter, (struct rect){box.x, y + height - 1, box.width, 1},
				     ink);
		r = draw_row(painter, table, &plan, lefts, row,
			     (struct rect){box.x, y, box.width, height - (is_header ? rule : 1)},
			     are_cut);
		y += height;
	}
	if (r >= 0 && plan.note_height > 0)
		r = draw_note(painter, table, &plan, box);
	painter->extent.height =
		(plan.note_height > 0 ? box.y + box.height : y) - painter->extent.y;
	warn_of_losses(painter, table, &plan, are_cut);
	return r;
}

static struct text_sizes measure_table(struct painter *painter, struct view *view, struct rect box)
{
	const struct table *table = view->state;
	struct table_plan plan = {0};

	if (table->column_count == 0 || table->grid.rows == 0 || arg_value(&view->args, "size"))
		return (struct text_sizes){0};
	table_plan(painter, view, box, &plan); /* a failure is for draw_table() to report */
	return (struct text_sizes){.body = plan.size};
}

const struct view_type table_view = {
	.name = "table",
	PARAMS(NEEDS("rows", ANY), BOX, TAKES("header", ANY), TAKES("align", ANY), TAKES("size", Y),
	       TAKES("font", TEXT), INK, TAKES("lines", BOOL), TAKES("columns", ANY),
	       TAKES("separator", ANY)),
	.state_size = sizeof(struct table),
	.wants_margin = true,
	.read = table_read,
	.measure = measure_table,
	.draw = draw_table,
	.clear = table_clear,
};

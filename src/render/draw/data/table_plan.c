/* The size of a table's text, the widths of its columns, and what is left out. */
#include "render/draw/data/table.h"

#define LINES_MAX 3
#define SIZE_MAX_FITTED 28
/* A column of text that would be cut to less than this many ems gives way to the others. */
#define KEPT_EMS 9
#define KEPT_EMS_CHOSEN 2.5
#define HEADING_EMS 5

struct fitting {
	struct table *table;
	struct rect box;
	int comfortable; /* the screen's usual size of text */
	bool is_hinted;	 /* otherwise widths are estimates from below, which load no font */
};

static int line_height(int size)
{
	return size + (size + 4) / 8;
}

int plan_row_height(const struct table_plan *plan, int lines)
{
	int size = plan->size;
	int air = CLAMP(size - plan->floor, 0, size * 13 / 10 - line_height(size));

	return lines * line_height(size) + MAX(air, 0) + (lines > 1 ? size / 5 : 0);
}

const struct text_extent *cell_set(const struct cell *cell, const struct table_plan *plan,
				   int width, int max_lines)
{
	struct setting setting = {.size = plan->size,
				  .width = MAX(width - cell_icon_width(cell, plan->size), 1),
				  .max_lines = max_lines,
				  .wrap = true,
				  .ellipsis = true,
				  .line_height = line_height(plan->size)};

	return paragraph_set(cell->text, setting);
}

/* What the cells of a column need: to stay whole, and to wrap between words. */
struct need {
	int whole, wrapped;
	int body; /* as `whole`, without the header */
};

static struct need cell_need(const struct fitting *fitting, const struct cell *cell, int size)
{
	double whole = fitting->is_hinted && cell->text
			       ? paragraph_set(cell->text, (struct setting){.size = size})->width
			       : cell->ems * size * 0.95;
	double wrapped = cell->ems > 0 ? whole * cell->word_ems / cell->ems : 0;
	int icon = cell_icon_width(cell, size);

	return (struct need){icon + (int)fmin(whole, DRAW_LENGTH_MAX),
			     .wrapped = icon + (int)fmin(ceil(wrapped), DRAW_LENGTH_MAX)};
}

static void measure_needs(const struct fitting *fitting, const struct table_plan *plan,
			  struct need needs[TABLE_COLUMNS_MAX])
{
	const struct table *table = fitting->table;
	/* Room for 1,024 so that a new number moves no other column; in small text only for 999. */
	int kept = table->column_count > 6	       ? 0
		   : plan->size < fitting->comfortable ? 2 * plan->size
						       : 3 * plan->size;

	for (int column = 0; column < table->column_count; column++) {
		int least = table->columns[column].is_numeric ? kept : 0;
		struct need *need = &needs[column];

		*need = (struct need){least, least, least};
		for (int row = 0; row < plan->rows && plan->is_shown[column]; row++) {
			if (table->is_across[row])
				continue;

			struct need own =
				cell_need(fitting, &table->cells[row][column], plan->size);
			need->whole = MAX(need->whole, own.whole);
			need->wrapped = MAX(need->wrapped, own.wrapped);
			if (row > 0 || !table->grid.has_header)
				need->body = MAX(need->body, own.whole);
		}
	}
}

/* Gives each column what it needs up to `level`, but no less than `least`. Returns the sum. */
static int fill_to(const struct table *table, struct table_plan *plan, const struct need *needs,
		   const int *least, int level)
{
	int total = -table_gap(plan->size);

	for (int column = 0; column < table->column_count; column++) {
		int width = MIN(needs[column].whole, MAX(level, least[column]));

		plan->widths[column] = plan->is_shown[column] ? width : 0;
		total += plan->is_shown[column] ? width + table_gap(plan->size) : 0;
	}
	return total;
}

/* Takes what is lacking from the widest columns, which leaves short ones whole. False if even the
 * least widths are too much. */
static bool share_width(const struct fitting *fitting, struct table_plan *plan,
			const struct need *needs, const int *least)
{
	int low = 0;

	for (int high = fitting->box.width; low < high;) {
		int level = (low + high + 1) / 2;

		if (fill_to(fitting->table, plan, needs, least, level) <= fitting->box.width)
			low = level;
		else
			high = level - 1;
	}
	return fill_to(fitting->table, plan, needs, least, low) <= fitting->box.width;
}

/* Sets the lines of each row, and the height. False if a cell is cut. */
static bool stack_rows(const struct fitting *fitting, struct table_plan *plan)
{
	const struct table *table = fitting->table;
	bool is_whole = true;

	plan->height = 0;
	for (int row = 0; row < plan->rows; row++) {
		int most = 1;

		for (int column = 0; column < table->column_count; column++) {
			const struct cell *cell = &table->cells[row][column];
			int width =
				table->is_across[row] ? fitting->box.width : plan->widths[column];
			int lines = 0;

			if (!cell->text || !(plan->is_shown[column] || table->is_across[row]))
				continue;
			if (fitting->is_hinted) {
				const struct text_extent *extent =
					cell_set(cell, plan, width, plan->max_lines);
				lines = extent->lines;
				is_whole = is_whole && !extent->is_cut;
			} else {
				int whole = cell_need(fitting, cell, plan->size).whole;
				lines = MAX((whole - 1) / MAX(width, 1) + 1, cell->lines);
				is_whole = is_whole && lines <= plan->max_lines;
			}
			most = MAX(most, MIN(lines, plan->max_lines));
		}
		plan->lines[row] = (uint8_t)most;
		plan->height += plan_row_height(plan, most);
	}
	return is_whole;
}

static bool is_low_enough(const struct fitting *fitting, const struct table_plan *plan)
{
	return plan->height + plan->note_height <= fitting->box.height;
}

static bool fits(const struct fitting *fitting, struct table_plan *plan)
{
	struct need needs[TABLE_COLUMNS_MAX];
	int least[TABLE_COLUMNS_MAX];

	if (plan->rows * plan_row_height(plan, 1) + plan->note_height > fitting->box.height)
		return false;
	measure_needs(fitting, plan, needs);
	for (int column = 0; column < fitting->table->column_count; column++)
		least[column] = plan->max_lines > 1 ? needs[column].wrapped : needs[column].whole;
	return share_width(fitting, plan, needs, least) && stack_rows(fitting, plan) &&
	       is_low_enough(fitting, plan);
}

/* Leaves the plan at the largest size from `high` down to `low` at which nothing is cut. */
static bool search(struct fitting fitting, struct table_plan *plan, int high, int low)
{
	for (plan->size = high; plan->size >= low; plan->size -= 1 + plan->size / 40) {
		fitting.is_hinted = false;
		if (!fits(&fitting, plan))
			continue;
		fitting.is_hinted = true;
		if (fits(&fitting, plan))
			return true;
	}
	return false;
}

/* Wrapped cells are harder to scan, so they must buy a fifth in size where that is lacking. */
static bool fit_whole(const struct fitting *fitting, struct table_plan *plan, int high, int low)
{
	int comfortable = fitting->comfortable;
	struct table_plan wrapped = *plan;

	plan->max_lines = 1;
	wrapped.max_lines = LINES_MAX;
	bool is_flat = search(*fitting, plan, high, low);
	if (is_flat && plan->size >= comfortable * 5 / 4)
		return true;
	if (!search(*fitting, &wrapped, MIN(high, MAX(comfortable * 3 / 2, low)),
		    is_flat ? (plan->size * 6 + 4) / 5 : low))
		return is_flat;
	*plan = wrapped;
	return true;
}

/* The least that each column is cut to. A number is never cut while a column can be left out. */
static void least_widths(const struct fitting *fitting, const struct table_plan *plan,
			 const struct need *needs, int *ret)
{
	const struct table *table = fitting->table;
	double half = 0.5 * (fitting->box.width - table_gap(plan->size)) / plan->size;
	double ems =
		table->keeps_columns ? KEPT_EMS_CHOSEN : CLAMP(half, KEPT_EMS_CHOSEN, KEPT_EMS);

	for (int column = 0; column < table->column_count; column++)
		ret[column] = table->columns[column].is_numeric
				      ? MAX(needs[column].body,
					    (int)(fmin(ems, HEADING_EMS) * plan->size))
				      : (int)(ems * plan->size);
}

/* The last column of text stays, as numbers say nothing without it. */
static bool drop_column(const struct table *table, struct table_plan *plan)
{
	int shown = 0;
	int texts = 0;
	int least = -1;

	for (int column = 0; column < table->column_count; column++) {
		shown += plan->is_shown[column];
		texts += plan->is_shown[column] && !table->columns[column].is_numeric;
	}
	for (int column = 0; column < table->column_count && shown > 1; column++)
		if (plan->is_shown[column] && (texts > 1 || table->columns[column].is_numeric) &&
		    (least < 0 || table->columns[column].worth <= table->columns[least].worth))
			least = column;
	if (least >= 0)
		plan->is_shown[least] = false;
	return least >= 0;
}

static bool has_clutter(const struct table *table, const struct table_plan *plan)
{
	int shown = 0;
	int least = 0;

	for (int column = 0; column < table->column_count; column++) {
		shown += plan->is_shown[column];
		least = MIN(least, plan->is_shown[column] ? table->columns[column].worth : 0);
	}
	return shown > 4 && least <= -2;
}

/* At the plan's size. Returns whether it left a column out. */
static bool fit_by_cutting(struct fitting fitting, struct table_plan *plan)
{
	struct need needs[TABLE_COLUMNS_MAX];
	int least[TABLE_COLUMNS_MAX];
	bool has_dropped = false;

	fitting.is_hinted = true;
	measure_needs(&fitting, plan, needs);
	least_widths(&fitting, plan, needs, least);
	while (!share_width(&fitting, plan, needs, least)) {
		if (!drop_column(fitting.table, plan)) {
			share_width(&fitting, plan, needs, (const int[TABLE_COLUMNS_MAX]){0});
			break;
		}
		has_dropped = true;
	}
	for (plan->max_lines = LINES_MAX;; plan->max_lines--) {
		stack_rows(&fitting, plan);
		if (plan->max_lines == 1 || is_low_enough(&fitting, plan))
			return has_dropped;
	}
}

/* The rows that the box holds at the plan's size, and the room to say that there are more. */
static void count_rows(const struct fitting *fitting, struct table_plan *plan)
{
	size_t given = fitting->table->grid.rows;
	int pitch = plan_row_height(plan, 1);
	int room = CLAMP(fitting->box.height / pitch, 1, TABLE_ROWS_MAX);

	plan->rows = (int)MIN(given, (size_t)room);
	plan->note_height = 0;
	if ((size_t)room < given && room > 2) {
		plan->note_height = line_height(plan->size);
		plan->rows = MIN((fitting->box.height - plan->note_height) / pitch, room);
	}
}

int table_plan(struct painter *painter, struct view *view, struct rect box, struct table_plan *ret)
{
	int comfortable = screen_text_size(painter->canvas);
	const struct fitting fitting = {view->state, .box = box, .comfortable = comfortable};
	const struct table *table = fitting.table;
	int fixed = CLAMP(arg_int(&view->args, "size", 0), 0, DRAW_FONT_SIZE_MAX);
	/* It is not to dwarf its title. */
	bool has_title = view->place == VIEW_SCREEN && painter->context->options->title[0];
	int most = has_title ? comfortable * 3 / 2 : MAX(SIZE_MAX_FITTED, 2 * comfortable);
	int high = fixed > 0 ? fixed : size_within(most, view->limit.body);
	int floor =
		view->place == VIEW_COMMAND ? TEXT_SIZE_MIN : screen_text_floor(painter->canvas);

	*ret = (struct table_plan){.floor = fixed > 0 ? fixed : MIN(floor, high)};
	for (int column = 0; column < table->column_count; column++)
		ret->is_shown[column] = true;

	/* If some must be left out in any case, the rest may as well be easy to read. */
	int modest = view->place == VIEW_COMMAND
			     ? ret->floor
			     : CLAMP((floor + comfortable) / 2, ret->floor, high);
	int low = ret->size = ret->floor;
	count_rows(&fitting, ret);
	if ((size_t)ret->rows < table->grid.rows) {
		high = low = ret->size = modest;
		count_rows(&fitting, ret);
	} else if (low < modest && ret->rows * line_height(low + 1) < box.height * 9 / 10) {
		low++; /* the least size is for many rows, and not for one long word */
	}
	int r = table_load(painter, fitting.table, ret->rows);
	if (r < 0)
		return r;

	for (ret->size = modest; ret->size > ret->floor; modest = --ret->size)
		if (ret->rows * plan_row_height(ret, 1) + ret->note_height <= box.height)
			break;

	/* Hashes and empty columns are not worth tiny text. */
	while (has_clutter(table, ret)) {
		if (fit_whole(&fitting, ret, high, modest))
			return 0;
		drop_column(table, ret);
	}
	if (fit_whole(&fitting, ret, high, low))
		return 0;

	ret->size = modest;
	struct table_plan cut = *ret;
	bool has_dropped = fit_by_cutting(fitting, &cut);
	*ret = cut;
	if (!has_dropped || !fit_whole(&fitting, ret, high, cut.size))
		*ret = cut;
	return 0;
}

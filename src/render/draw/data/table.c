/* Rows and columns of text, at the largest size that fits. */
#include "render/draw/data/data_widgets.h"

#include <math.h>
#include <string.h>

#define COLUMNS_MAX 16
#define SIZE_MAX_FITTED 28
#define ROW_HEIGHT_MIN 9

struct cell {
	struct paragraph *text; /* or NULL */
	struct color color;
};

struct table {
	struct cell (*cells)[COLUMNS_MAX];
	int rows, columns;
	int rows_given;
	bool has_header;
	bool has_words[COLUMNS_MAX]; /* and so is no column of numbers */
	enum align aligns[COLUMNS_MAX];
	int widths[COLUMNS_MAX];
	struct font_style style;
	struct color color;
};

static void table_clear_cleanup(struct table *table)
{
	for (int row = 0; row < table->rows; row++)
		for (int column = 0; column < table->columns; column++)
			paragraph_free(table->cells[row][column].text);
	free(table->cells);
}

static bool is_numeric(const char *text)
{
	text += strspn(text, "+-−–<>~$€£. ");
	return *text == '\0' || (*text >= '0' && *text <= '9');
}

static int read_cell(struct painter *painter, struct table *table, const cJSON *value, int column)
{
	static const struct param params[] = {TAKES("text", TEXT, OR("value")),
					      TAKES("color", COLOR, OR("colour")),
					      TAKES("bold", BOOL)};
	struct args args = {.params = params, .count = ARRAY_SIZE(params)};
	struct cell *cell = &table->cells[table->rows - 1][column];
	bool is_header = table->has_header && table->rows == 1;
	struct font_style style = table->style;
	char scratch[JSON_SCRATCH_SIZE];
	int r = 0;

	if (cJSON_IsObject(value))
		r = args_bind_members(&args, value, NULL, painter->error);
	else if (!cJSON_IsNull(value))
		args.values[0] = value;
	if (r >= 0)
		r = args_check(&args, painter);

	const char *text = arg_text(&args, "text", scratch);
	if (r < 0 || !text)
		return r;
	table->has_words[column] |= !is_header && !is_numeric(text);
	style.bold = arg_bool(&args, "bold", is_header);
	cell->color = arg_color(&args, "color", table->color);
	return paragraph_new(painter, text, style, &cell->text);
}

static int read_row(struct painter *painter, struct table *table, const cJSON *row)
{
	int column = 0;

	if (!cJSON_IsArray(row))
		return error_set(painter->error, -EINVAL, "expected an array of cells, got %s",
				 json_type_name(row));
	table->rows++;
	for (const cJSON *cell = row->child; cell; cell = cell->next, column++) {
		if (column == COLUMNS_MAX)
			return error_set(painter->error, -E2BIG,
					 "more columns than the limit of %d", COLUMNS_MAX);
		table->columns = MAX(table->columns, column + 1);
		int r = read_cell(painter, table, cell, column);
		if (r < 0)
			return error_prefix(painter->error, r, "cell %d", column);
	}
	return 0;
}

/* Reads no more rows than `room`. */
static int read_rows(struct painter *painter, struct table *table, const struct args *args,
		     int room)
{
	const cJSON *header = arg_value(args, "header");
	const cJSON *rows = arg_value(args, "rows");
	int r = 0;

	table->rows_given = cJSON_GetArraySize(rows) + (cJSON_IsArray(header) ? 1 : 0);
	table->cells = calloc((size_t)MIN(table->rows_given, room) + 1, sizeof(*table->cells));
	if (!table->cells)
		return error_no_memory(painter->error);

	table->has_header = cJSON_IsArray(header);
	if (header)
		r = table->has_header ? read_row(painter, table, header)
				      : json_bool(header, &table->has_header, painter->error);
	if (r < 0)
		return error_prefix(painter->error, r, "header");

	int index = 0;
	for (const cJSON *row = rows->child; row && table->rows < room; row = row->next, index++) {
		r = read_row(painter, table, row);
		if (r < 0)
			return error_prefix(painter->error, r, "rows[%d]", index);
	}
	return 0;
}

static int read_aligns(struct painter *painter, struct table *table, const cJSON *value)
{
	static const char *const names[] = {"auto", "left", "center", "right"};
	const cJSON *item = cJSON_IsArray(value) ? value->child : value;

	for (int column = 0; column < table->columns; column++) {
		int index =
			item ? json_choice(item, NAMES(names), "one of its values", painter->error)
			     : ALIGN_AUTO;
		if (index < 0)
			return error_prefix(painter->error, index, "align");
		if (index == ALIGN_AUTO && !table->has_words[column] && column > 0)
			index = ALIGN_RIGHT;
		table->aligns[column] = (enum align)index;
		if (item && item != value)
			item = item->next;
	}
	return 0;
}

static int column_gap(int size)
{
	return (size + 1) / 2;
}

/* Sets the widths to what the cells need, and returns their sum with the gaps. */
static int measure(struct table *table, int size, bool is_hinted)
{
	int total = (table->columns - 1) * column_gap(size);

	for (int column = 0; column < table->columns; column++) {
		int *width = &table->widths[column];

		*width = 0;
		for (int row = 0; row < table->rows; row++) {
			struct paragraph *text = table->cells[row][column].text;
			if (!text)
				continue;
			double need =
				is_hinted
					? paragraph_set(text, (struct setting){.size = size})->width
					: paragraph_em_width(text) * size;
			*width = MAX(*width, (int)fmin(need, DRAW_LENGTH_MAX));
		}
		total += *width;
	}
	return total;
}

static int choose_size(struct table *table, struct rect box)
{
	int size = CLAMP(box.height / table->rows * 10 / 13, TEXT_SIZE_MIN, SIZE_MAX_FITTED);

	while (size > TEXT_SIZE_MIN && (measure(table, size - 1, false) > box.width ||
					measure(table, size, true) > box.width))
		size--;
	return size;
}

/* Takes what is lacking from the widest columns, which leaves short ones whole. */
static void narrow_columns(struct table *table, int excess)
{
	for (; excess > 0; excess--) {
		int *widest = table->widths;
		for (int column = 1; column < table->columns; column++)
			if (table->widths[column] > *widest)
				widest = &table->widths[column];
		if (*widest <= 1)
			return;
		--*widest;
	}
}

static int draw_row(struct painter *painter, const struct table *table, int row, struct rect box,
		    int size)
{
	int spare = box.width;
	int x = box.x;

	for (int column = 0; column < table->columns; column++)
		spare -= table->widths[column];
	for (int column = 0; column < table->columns; column++) {
		const struct cell *cell = &table->cells[row][column];
		int width = table->columns == 1 ? box.width : table->widths[column];
		int left = x + spare * column / MAX(table->columns - 1, 1);

		x += width;
		if (!cell->text)
			continue;
		const struct text_extent *extent =
			paragraph_set(cell->text, (struct setting){.size = size,
								   .width = MAX(width, 1),
								   .max_lines = 1,
								   .ellipsis = true});
		if (extent->is_cut)
			painter_warn(painter, "column %d does not fit at %d px and was cut", column,
				     size);
		int r = paragraph_draw(
			painter, cell->text, left, width,
			box.y + (box.height + extent->cap_height) / 2,
			(struct text_pen){.color = cell->color, .align = table->aligns[column]});
		if (r < 0)
			return r;
	}
	return 0;
}

static int draw_table(struct painter *painter, struct view *view, struct rect box)
{
	const struct args *args = &view->args;
	char scratch[JSON_SCRATCH_SIZE];
	int size = CLAMP(arg_int(args, "size", 0), 0, DRAW_FONT_SIZE_MAX);
	int least_height = size > 0 ? size + (size + 4) / 8 : ROW_HEIGHT_MIN;
	CLEANUP(table_clear)
	struct table table = {.style.font = arg_text(args, "font", scratch),
			      .color = arg_color(args, "color", painter_color(painter))};

	int r = read_rows(painter, &table, args, MAX(box.height / least_height, 1));
	if (r >= 0)
		r = read_aligns(painter, &table, arg_value(args, "align"));
	if (r < 0 || table.columns == 0)
		return r;
	if (table.rows < table.rows_given)
		painter_warn(painter, "only %d of the table's %d rows fit", table.rows,
			     table.rows_given);

	if (size == 0)
		size = choose_size(&table, box);
	narrow_columns(&table, measure(&table, size, true) - box.width);

	int pitch = MIN(box.height / table.rows,
			arg_value(args, "height") ? size * 5 / 2 : size * 8 / 5);
	bool has_lines = arg_bool(args, "lines", pitch >= size + 5);
	struct color ink = painter_ink(painter, table.color, box);
	painter->extent.height = pitch * table.rows;
	for (int row = 0; row < table.rows && r >= 0; row++) {
		struct rect line = {box.x, box.y + (row + 1) * pitch - 1, box.width, 1};

		if (row == 0 && table.has_header)
			painter_fill(painter, line, ink);
		else if (has_lines && row + 1 < table.rows)
			painter_dots(painter, line, 3, ink);
		r = draw_row(painter, &table, row,
			     (struct rect){box.x, box.y + row * pitch, box.width, pitch - 1}, size);
	}
	return r;
}

const struct view_type table_view = {
	.name = "table",
	PARAMS(NEEDS("rows", LIST), BOX, TAKES("header", ANY), TAKES("align", ANY),
	       TAKES("size", Y), TAKES("font", TEXT), INK, TAKES("lines", BOOL)),
	.wants_margin = true,
	.draw = draw_table,
};

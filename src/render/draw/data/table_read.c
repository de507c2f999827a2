/* From a grid to columns, and from its cells to text. */
#include "render/draw/data/table.h"

#include <glib.h>
#include <stdio.h>
#include <string.h>

#include "base/text.h"
#include "render/draw/icons/icons.h"

#define DECIMALS_MAX 3
#define HASH_LENGTH_MIN 10

void table_clear(struct view *view)
{
	struct table *table = view->state;

	for (int row = 0; row < table->rows_loaded; row++)
		for (int column = 0; column < table->column_count; column++)
			paragraph_free(table->cells[row][column].text);
	free(table->cells);
	grid_clear(&table->grid);
}

static size_t sample_end(const struct grid *grid)
{
	return MIN(grid->rows, TABLE_ROWS_MAX);
}

/* A guess at how much a reader would miss the column. Commands put a row's name first or last. */
static int worth_of(const struct grid *grid, size_t column)
{
	static const char *const wanted[] = {"name",   "names",	     "title", "summary",
					     "status", "state",	     "use%",  "%cpu",
					     "%mem",   "mounted on", "avail"};
	char scratch[2][JSON_SCRATCH_SIZE];
	const char *first = NULL;
	size_t rows = sample_end(grid) - grid->has_header;
	size_t empty = 0;
	size_t same = 0;
	size_t cryptic = 0;

	for (size_t row = grid->has_header; row < sample_end(grid); row++) {
		const cJSON *cell = grid_cell(grid, row, column);
		const char *text = cell_text(cell, scratch[first != NULL]);

		first = first ? first : text;
		empty += !cJSON_IsObject(cell) && number_is_missing(text);
		same += !cJSON_IsObject(cell) && strcmp(text, first) == 0;
		cryptic += text[0] == '"' || strspn(text, "0123456789abcdef") >= HASH_LENGTH_MIN;
	}
	return 2 * (names_find(NAMES(wanted), grid_heading(grid, column, scratch[1])) >= 0) +
	       (column == 0 || column + 1 == grid->columns) - 2 * (2 * empty > rows) -
	       2 * (same == rows && rows > 2) - 3 * (2 * cryptic > rows);
}

/* JSON has lost the zero of 0.20, which would stand out of line under 0.25. */
static int common_decimals(const struct grid *grid, size_t column)
{
	char scratch[JSON_SCRATCH_SIZE];
	size_t most = 0;

	for (size_t row = grid->has_header; row < sample_end(grid); row++) {
		const cJSON *cell = grid_cell(grid, row, column);
		const char *point =
			cJSON_IsNumber(cell) ? strchr(json_text(cell, scratch), '.') : NULL;

		most = MAX(most, point ? strlen(point + 1) : 0);
	}
	return most <= DECIMALS_MAX ? (int)most : 0;
}

static int read_align(const cJSON *aligns, size_t index, struct column *column, struct error *error)
{
	static const char *const names[] = {"auto", "left", "center", "right"};
	const cJSON *item = cJSON_IsArray(aligns) ? cJSON_GetArrayItem(aligns, (int)index) : aligns;

	int align = item ? json_choice(item, NAMES(names), "one of its values", error) : ALIGN_AUTO;
	if (align < 0)
		return error_prefix(error, align, "align");
	column->align = align == ALIGN_AUTO && column->is_numeric && index > 0 ? ALIGN_RIGHT
									       : (enum align)align;
	return 0;
}

static int read_columns(struct painter *painter, struct view *view)
{
	struct table *table = view->state;
	const struct grid *grid = &table->grid;
	const cJSON *names = arg_value(&view->args, "columns");
	size_t sources[GRID_COLUMNS_MAX] = {0};

	int count = names && grid->rows > 0
			    ? grid_find_columns(grid, names, sources, painter->error)
			    : 0;
	if (count < 0)
		return error_prefix(painter->error, count, "columns");
	table->keeps_columns = count > 0 || view->place == VIEW_COMMAND;
	if (count == 0)
		for (; count < (int)grid->columns; count++)
			sources[count] = (size_t)count;

	table->columns_given = count;
	table->column_count = MIN(count, TABLE_COLUMNS_MAX);
	for (int i = 0; i < table->column_count; i++) {
		struct column *column = &table->columns[i];

		*column = (struct column){
			.source = sources[i],
			.is_numeric = grid_has_numbers(grid, sources[i]),
			.decimals =
				view->place == VIEW_COMMAND ? 0 : common_decimals(grid, sources[i]),
			.worth = table->keeps_columns ? 0 : worth_of(grid, sources[i]),
		};
		int r = read_align(arg_value(&view->args, "align"), (size_t)i, column,
				   painter->error);
		if (r < 0)
			return r;
	}
	return 0;
}

int table_read(struct painter *painter, struct view *view)
{
	struct table *table = view->state;
	const struct reader reader = reader_of(painter);
	char scratch[JSON_SCRATCH_SIZE];

	const char *font = arg_text(&view->args, "font", scratch);
	text_copy_line(table->font, sizeof(table->font), font ? font : "");
	table->style.font = font ? table->font : NULL;
	table->color = arg_color(&view->args, "color", painter_color(painter));

	struct grid_form form = {.header = arg_value(&view->args, "header"),
				 .separator = arg_value(&view->args, "separator"),
				 .is_literal = view->place == VIEW_COMMAND};
	int r = grid_read(&reader, arg_value(&view->args, "rows"), form, &table->grid);
	return r < 0 ? r : read_columns(painter, view);
}

/* The share of the text's characters that its longest word has. */
static double longest_word(const char *text)
{
	size_t all = 0;
	size_t word = 0;
	size_t longest = 0;

	for (; *text; text++) {
		bool is_start = (*text & 0xC0) != 0x80;

		all += is_start;
		word += is_start && !strchr(" \n", *text);
		longest = MAX(longest, word);
		/* Lines may also break after a slash or a hyphen, and in the scripts of East Asia.
		 */
		if (strchr(" \n", *text) || (strchr("/-", *text) && g_ascii_isalpha(text[1])) ||
		    ((unsigned char)*text >= 0xE3 && (unsigned char)*text <= 0xE9))
			word = 0;
	}
	return all > 0 ? (double)longest / (double)all : 0;
}

static void measure_cell(struct cell *cell, bool is_number)
{
	const char *text = paragraph_text(cell->text);

	cell->ems = paragraph_em_width(cell->text);
	cell->lines = 1;
	for (const char *end = text; (end = strchr(end, '\n')); end++)
		cell->lines++;
	cell->word_ems =
		is_number ? cell->ems : cell->ems * fmin(1.1 * longest_word(text) * cell->lines, 1);
}

static int load_cell(struct painter *painter, struct table *table, int row, int index)
{
	static const struct param params[] = {TAKES("text", TEXT, OR("value")),
					      TAKES("color", COLOR, OR("colour")),
					      TAKES("bold", BOOL), TAKES("icon", TEXT)};
	struct args args = {.params = params, .count = ARRAY_SIZE(params)};
	const struct column *column = &table->columns[index];
	const cJSON *value = grid_cell(&table->grid, (size_t)row, column->source);
	struct cell *cell = &table->cells[row][index];
	bool is_header = table->grid.has_header && row == 0;
	struct font_style style = table->style;
	char scratch[2][JSON_SCRATCH_SIZE];
	struct error cause;

	int r = cJSON_IsObject(value) ? args_bind_members(&args, value, NULL, painter->error) : 0;
	if (!cJSON_IsObject(value))
		args.values[0] = value;
	if (r >= 0)
		r = args_check(&args, painter);
	if (r < 0)
		return r;

	const char *text = arg_text(&args, "text", scratch[0]);
	const char *icon = arg_text(&args, "icon", scratch[1]);
	if (!icon && text && strncmp(text, "mdi:", 4) == 0)
		icon = TAKE_PTR(text);
	if (icon && icon_find(icon, &cell->icon, &cause) < 0)
		painter_warn(painter, "%.250s", cause.message);
	if (cJSON_IsNumber(value) && column->decimals > 0 && !is_header &&
	    fabs(value->valuedouble) < 1e12 && !strchr(scratch[0], 'e'))
		snprintf(scratch[0], sizeof(scratch[0]), "%.*f", column->decimals,
			 value->valuedouble);

	cell->color = arg_color(&args, "color", table->color);
	style.bold = arg_bool(&args, "bold", is_header);
	r = text ? paragraph_new(painter, text, style, &cell->text) : 0;
	if (text && r >= 0)
		measure_cell(cell, !is_header && cell_is_number(value));
	return r;
}

/* A note, or the heading of the rows that follow it. */
static bool runs_across(const struct table *table, size_t row)
{
	const struct grid *grid = &table->grid;

	for (size_t column = 1; column < grid->columns; column++)
		if (grid_cell(grid, row, column))
			return false;
	return table->column_count > 1 && table->columns[0].source == 0 &&
	       !table->columns[0].is_numeric;
}

int table_load(struct painter *painter, struct table *table, int rows)
{
	if (rows <= table->rows_loaded)
		return 0;

	void *cells = reallocarray(table->cells, (size_t)rows, sizeof(*table->cells));
	if (!cells)
		return error_no_memory(painter->error);
	table->cells = cells;
	while (table->rows_loaded < rows) {
		int row = table->rows_loaded++;

		memset(table->cells[row], 0, sizeof(*table->cells));
		table->is_across[row] = runs_across(table, (size_t)row);
		for (int column = 0; column < table->column_count; column++) {
			int r = load_cell(painter, table, row, column);
			if (r < 0)
				return table->grid.has_header && row == 0
					       ? error_prefix(painter->error, r, "header: cell %d",
							      column)
					       : error_prefix(painter->error, r,
							      "rows[%d]: cell %d",
							      row - table->grid.has_header, column);
		}
	}
	return 0;
}

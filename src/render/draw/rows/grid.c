#include "render/draw/rows/grid_private.h"

#include <ctype.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

#include "base/text.h"
#include "protocol/limits.h"
#include "render/draw/rows/moment.h"

/* Guesses look at this many rows. */
#define SAMPLE_ROWS 200

void grid_clear(struct grid *grid)
{
	free((void *)grid->cells);
	cJSON_Delete(grid->owned);
	*grid = (struct grid){0};
}

static int refuse_size(struct error *error)
{
	return error_set(error, -E2BIG, "more cells than the limit of %d", LIMIT_JSON_VALUES);
}

int grid_allocate(struct grid *grid, size_t rows, size_t columns, struct error *error)
{
	if (columns > GRID_COLUMNS_MAX)
		return error_set(error, -E2BIG, "more columns than the limit of %d",
				 GRID_COLUMNS_MAX);
	if (rows > LIMIT_JSON_VALUES / MAX(columns, 1))
		return refuse_size(error);
	grid->cells = (const cJSON **)calloc(rows * columns + 1, sizeof(const cJSON *));
	if (!grid->cells)
		return error_no_memory(error);
	grid->rows = rows;
	grid->columns = columns;
	return 0;
}

void records_add(struct records *records, const char *text, size_t length)
{
	if (records->status < 0)
		return;
	if (++records->fields > LIMIT_JSON_VALUES) {
		records->status = -E2BIG;
		return;
	}

	CLEANUP(free) char *copy = strndup(length > 0 ? text : "", length);
	if (!records->open)
		records->open = cJSON_CreateArray();
	if (!copy || !records->open ||
	    !cJSON_AddItemToArray(records->open, cJSON_CreateString(text_trim(copy))))
		records->status = -ENOMEM;
}

/* Box-drawing characters are E2 94 xx and E2 95 xx. */
static size_t rule_length(const char *text)
{
	size_t length = 0;

	for (; *text; length++)
		if (strchr("-=+: ", *text))
			text++;
		else if (text[0] == '\xE2' && (text[1] == '\x94' || text[1] == '\x95'))
			text += 3;
		else
			return SIZE_MAX;
	return length;
}

void records_end(struct records *records)
{
	CLEANUP(cJSON_Delete) cJSON *record = TAKE_PTR(records->open);
	size_t longest = 0;

	for (const cJSON *field = record ? record->child : NULL; field; field = field->next) {
		size_t length = rule_length(field->valuestring);
		longest = MAX(longest, length);
	}
	/* A lone "-" is a missing reading. */
	if (longest == SIZE_MAX || longest == 1 || longest == 2)
		cJSON_AddItemToArray(records->all, TAKE_PTR(record));
}

const char *cell_text(const cJSON *cell, char scratch[JSON_SCRATCH_SIZE])
{
	if (cJSON_IsObject(cell))
		cell = json_member(cell, json_member(cell, "text") ? "text" : "value");

	const char *text = json_text(cell, scratch);
	return text ? text : "";
}

bool cell_is_number(const cJSON *cell)
{
	char scratch[JSON_SCRATCH_SIZE];
	struct number part;
	struct number whole;

	return cJSON_IsNumber(cell) ||
	       (number_read(cell_text(cell, scratch), DECIMAL_UNKNOWN, &part) &&
		(!*part.rest || (number_read_whole(&part, &whole) && !*whole.rest)));
}

static bool cell_is_missing(const cJSON *cell)
{
	char scratch[JSON_SCRATCH_SIZE];

	return number_is_missing(cell_text(cell, scratch));
}

static bool cell_is_value(const cJSON *cell)
{
	char scratch[JSON_SCRATCH_SIZE];
	struct moment moment;

	return cell_is_number(cell) ||
	       moment_read(cell_text(cell, scratch), DATES_DAY_FIRST, &moment);
}

static bool most_are(const struct grid *grid, size_t first, size_t column,
		     bool (*test)(const cJSON *cell))
{
	size_t passed = 0;
	size_t failed = 0;

	for (size_t row = first; row < grid->rows && passed + failed < SAMPLE_ROWS; row++) {
		const cJSON *cell = grid_cell(grid, row, column);

		if (test(cell))
			passed++;
		else if (!cell_is_missing(cell))
			failed++;
	}
	return passed > failed;
}

bool grid_has_numbers(const struct grid *grid, size_t column)
{
	return most_are(grid, grid->has_header, column, cell_is_number);
}

static bool is_year(const cJSON *cell)
{
	char scratch[JSON_SCRATCH_SIZE];
	int year = 0;

	return parse_int(cell_text(cell, scratch), 1900, 2100, &year, NULL) >= 0;
}

bool grid_guess_header(const struct grid *grid, size_t row, bool by_default)
{
	size_t values = 0;
	size_t years = 0;

	if (row + 1 >= grid->rows)
		by_default = false;
	for (size_t column = 0; column < grid->columns; column++) {
		const cJSON *cell = grid_cell(grid, row, column);

		if (cell_is_value(cell)) {
			values++;
			years += is_year(cell) && !most_are(grid, row + 1, column, is_year);
		} else if (most_are(grid, row + 1, column, cell_is_value)) {
			if (!cell_is_missing(cell))
				return true;
			by_default = false;
		}
	}
	return values > 0 ? years == values && years > 1 : by_default && grid->columns > 1;
}

static size_t count_filled(const struct grid *grid, size_t row)
{
	size_t count = 0;

	for (size_t column = 0; column < grid->columns; column++)
		count += grid_cell(grid, row, column) != NULL;
	return count;
}

/* Lines above the table fill few of its columns. Where a spreadsheet has padded them, only the
 * headings below tell them from rows with gaps. */
static size_t count_titles(const struct grid *grid, const cJSON *records, enum grid_header header)
{
	const cJSON *record = records->child;
	size_t most = 0;
	size_t count = 0;
	bool are_short = true;

	for (size_t row = 0; row < MIN(grid->rows, SAMPLE_ROWS); row++) {
		size_t filled = count_filled(grid, row);
		most = MAX(most, filled);
	}
	for (; record && count < TITLE_LINES_MAX; count++, record = record->next) {
		size_t filled = count_filled(grid, count);
		bool is_short = (size_t)cJSON_GetArraySize(record) < most;

		if (!grid_cell(grid, count, 0) || most < 2 || (filled > 1 && 2 * filled >= most))
			break;
		are_short = are_short && is_short;
	}
	if (count == grid->rows || count == TITLE_LINES_MAX)
		return 0;
	/* A heading over several columns, above their own. */
	if (count + 2 < grid->rows && header != HEADER_NO &&
	    count_filled(grid, count) < count_filled(grid, count + 1) &&
	    grid_guess_header(grid, count, false) && grid_guess_header(grid, count + 1, false))
		return count + 1;
	return are_short || (header != HEADER_NO && grid_guess_header(grid, count, true)) ? count
											  : 0;
}

/* Moves the rows from `first` to the top, without the columns that are empty throughout. */
static void compact(struct grid *grid, size_t first)
{
	bool is_used[GRID_COLUMNS_MAX] = {false};
	size_t count = 0;

	for (size_t i = first * grid->columns; i < grid->rows * grid->columns; i++)
		is_used[i % grid->columns] |= grid->cells[i] != NULL;
	for (size_t i = first * grid->columns; i < grid->rows * grid->columns; i++)
		if (is_used[i % grid->columns])
			grid->cells[count++] = grid->cells[i];
	grid->rows -= first;
	grid->columns = grid->rows > 0 ? count / grid->rows : 0;
}

static int fill_from_records(struct grid *grid, enum grid_header header, struct error *error)
{
	size_t rows = 0;
	size_t columns = 0;

	for (const cJSON *record = grid->owned->child; record; record = record->next, rows++) {
		size_t column = 0;
		for (const cJSON *field = record->child; field; field = field->next)
			if (++column > columns && field->valuestring[0])
				columns = column;
	}
	int r = grid_allocate(grid, rows, columns, error);
	if (r < 0)
		return r;

	const cJSON **row = grid->cells;
	for (const cJSON *record = grid->owned->child; record;
	     record = record->next, row += columns) {
		size_t column = 0;
		for (const cJSON *field = record->child; field; field = field->next, column++)
			if (field->valuestring[0])
				row[column] = field;
	}
	compact(grid, 0);
	compact(grid, count_titles(grid, grid->owned, header));
	grid->has_header = grid->rows > 0 && (header < HEADER_NO ? grid_guess_header(grid, 0, true)
								 : header == HEADER_YES);
	return 0;
}

/* Takes out a terminal's colours and what pasting brings along, and makes the upright lines of a
 * drawn table bars. */
static void clean_text(char *text)
{
	const char *start = text;
	char *out = text;

	while (*text) {
		if (text[0] == '\033' && text[1] == '[') {
			text += 2 + strspn(text + 2, "0123456789;?");
			text += isalpha((unsigned char)*text) != 0;
		} else if (strncmp(text, "│", strlen("│")) == 0) {
			text += strlen("│");
			*out++ = '|';
		} else if (strncmp(text, "\u00A0", 2) == 0 &&
			   !(out > start && isdigit((unsigned char)out[-1]) &&
			     isdigit((unsigned char)text[2]))) {
			text += 2;
			*out++ = ' ';
		} else {
			*out++ = *text++;
		}
	}
	*out = '\0';
}

/* Published data starts with lines of comment. The last is kept, as it may hold the headings. */
static const char *skip_comments(const char *text)
{
	while (text[0] == '#' && (text[1] == ' ' || text[1] == '\n' || text[1] == '#')) {
		const char *end = strchr(text, '\n');

		if (!end || end[1] != '#')
			break;
		text = end + 1;
	}
	return text;
}

static int read_separator(const char *given, const char **text, char *ret, struct error *error)
{
	/* Excel takes a first line of "sep=;". */
	if (strncasecmp(*text, "sep=", 4) == 0 && (*text)[4] && (*text)[5] == '\n') {
		*ret = (*text)[4];
		*text += 6;
	} else if (!given) {
		*ret = csv_find_separator(*text);
	} else if (name_equal(given, "tab") || strcmp(given, "\\t") == 0) {
		*ret = '\t';
	} else if (strlen(given) == 1 && !strchr("\"\n", given[0])) {
		*ret = given[0];
	} else {
		return error_set(error, -EINVAL,
				 "separator: expected one character or \"tab\", got \"%.20s\"",
				 given);
	}
	return 0;
}

static int from_text(const struct reader *reader, const char *raw, const char *given,
		     enum grid_header header, struct grid *grid)
{
	CLEANUP(free) char *copy = NULL;
	char separator = '\0';

	if (text_decode(raw, strlen(raw), &copy) < 0)
		return error_no_memory(reader->error);
	text_drop_fence(copy);
	if (text_is_json(copy)) {
		cJSON *value = NULL;
		int r = json_parse_lines(copy, &value, reader->error);
		if (r < 0)
			return r;
		cJSON_AddItemToArray(grid->owned, value);
		return grid_from_json(reader, value, header, grid);
	}

	struct records records = {.all = grid->owned};
	clean_text(copy);
	const char *text = skip_comments(copy);
	int r = read_separator(given, &text, &separator, reader->error);
	if (r >= 0)
		r = separator && separator != ' '
			    ? csv_split(text, separator, &records, reader->error)
			    : aligned_split(text, &records, reader->error);
	cJSON_Delete(records.open);
	if (records.status < 0)
		return records.status == -E2BIG ? refuse_size(reader->error)
						: error_no_memory(reader->error);
	grid->mark = separator == ',' ? DECIMAL_POINT : DECIMAL_UNKNOWN;
	return r < 0 ? r : fill_from_records(grid, header, reader->error);
}

/* Puts the headings above the rows, or in place of an object's keys. */
static int set_headings(struct grid *grid, const cJSON *headings, struct error *error)
{
	struct grid old = *grid;
	size_t count = (size_t)cJSON_GetArraySize(headings);
	size_t column = 0;

	int r = grid_allocate(grid, old.rows + !old.has_header, MAX(old.columns, count), error);
	if (r < 0) {
		*grid = old;
		return r;
	}
	for (const cJSON *item = headings->child; item; item = item->next)
		grid->cells[column++] = cJSON_IsNull(item) ? NULL : item;
	for (size_t row = old.has_header; row < old.rows; row++)
		for (column = 0; column < old.columns; column++)
			grid->cells[(row + !old.has_header) * grid->columns + column] =
				grid_cell(&old, row, column);
	grid->has_header = true;
	free((void *)old.cells);
	return 0;
}

int grid_read(const struct reader *reader, const cJSON *value, struct grid_form form,
	      struct grid *ret)
{
	enum grid_header header = form.is_literal ? HEADER_GUESS_IN_TEXT : HEADER_GUESS;
	char scratch[JSON_SCRATCH_SIZE];
	bool is_first_row = false;

	*ret = (struct grid){.owned = cJSON_CreateArray()};
	if (!ret->owned)
		return error_no_memory(reader->error);
	if (form.header && !cJSON_IsArray(form.header) &&
	    json_bool(form.header, &is_first_row, reader->error) < 0)
		return error_prefix(reader->error, -EINVAL, "header");
	if (form.header)
		header = is_first_row ? HEADER_YES : HEADER_NO;

	int r = cJSON_IsString(value) ? from_text(reader, value->valuestring,
						  json_text(form.separator, scratch), header, ret)
				      : grid_from_json(reader, value, header, ret);
	return r >= 0 && form.header && cJSON_IsArray(form.header)
		       ? set_headings(ret, form.header, reader->error)
		       : r;
}

const char *grid_heading(const struct grid *grid, size_t column, char scratch[JSON_SCRATCH_SIZE])
{
	return cell_text(grid->has_header ? grid_cell(grid, 0, column) : NULL, scratch);
}

int grid_find_column(const struct grid *grid, const char *name, struct error *error)
{
	char scratch[GRID_COLUMNS_MAX][JSON_SCRATCH_SIZE];
	const char *headings[GRID_COLUMNS_MAX];
	struct names names = {headings, grid->columns, sizeof(headings[0])};
	int number = 0;

	for (size_t i = 0; i < grid->columns; i++)
		headings[i] = grid_heading(grid, i, scratch[i]);
	int index = names_find(names, name);
	if (index >= 0)
		return index;
	if (parse_int(name, 1, (int)grid->columns, &number, NULL) >= 0)
		return number - 1;
	for (size_t i = 0; i < grid->columns; i++)
		if (strncasecmp(headings[i], name, strlen(name)) == 0)
			return (int)i;
	if (grid->has_header)
		return names_lookup(names, name, "a column", error);
	return error_set(
		error, -EINVAL,
		"\"%.60s\" is not a column; there are no headings, so give a number from 1 "
		"to %zu, or set \"header\"",
		name, grid->columns);
}

static int add_column(const struct grid *grid, const char *name, size_t found[GRID_COLUMNS_MAX],
		      int count, struct error *error)
{
	if (name_equal(name, ""))
		return count;
	if (count == GRID_COLUMNS_MAX)
		return error_set(error, -E2BIG, "more than the limit of %d", GRID_COLUMNS_MAX);

	int index = grid_find_column(grid, name, error);
	if (index < 0)
		return index;
	found[count] = (size_t)index;
	return count + 1;
}

int grid_find_columns(const struct grid *grid, const cJSON *names, size_t ret[GRID_COLUMNS_MAX],
		      struct error *error)
{
	char scratch[JSON_SCRATCH_SIZE];
	int count = 0;

	if (cJSON_IsArray(names)) {
		for (const cJSON *name = names->child; name && count >= 0; name = name->next)
			count = add_column(grid, cell_text(name, scratch), ret, count, error);
		return count;
	}

	CLEANUP(free) char *copy = strdup(cell_text(names, scratch));
	if (!copy)
		return error_no_memory(error);
	/* A heading may hold a comma. */
	if (strchr(copy, ',') && add_column(grid, copy, ret, 0, NULL) > 0)
		return 1;
	for (char *rest = copy; rest && count >= 0;)
		count = add_column(grid, text_trim(strsep(&rest, ",")), ret, count, error);
	return count;
}

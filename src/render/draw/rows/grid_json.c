/* Arrays and objects, in the shapes that programs and services give. */
#include "render/draw/rows/grid_private.h"

#include <stdio.h>
#include <string.h>

#include "base/buffer.h"
#include "protocol/json_scan.h"
#include "protocol/limits.h"

#define BLANKS " \t\n"
#define KEY_SIZE 128
#define NESTING_MAX 3

bool text_is_json(const char *text)
{
	text += strspn(text, BLANKS);

	const char *first = text + strspn(text, BLANKS "[{");
	if (first == text)
		return false;
	if (*first >= '0' && *first <= '9') /* and not "[12:30] started" */
		first += strspn(first, "0123456789.eE+-");
	return strchr("\",]}-\n", *first) || strncmp(first, "null", 4) == 0;
}

int json_parse_lines(const char *text, cJSON **ret, struct error *error)
{
	CLEANUP(buffer_clear) struct buffer array = {0};
	size_t length = strlen(text);
	size_t count = 0;

	for (size_t at = 0, used = 0; text[at + strspn(text + at, BLANKS)]; at += used, count++) {
		struct json_scan scan = {0};

		if (json_scan_feed(&scan, text + at, length - at, &used, NULL) <= 0 ||
		    used == length)
			return json_parse(text, length, ret, error);
		if (buffer_append(&array, count == 0 ? "[" : ",", 1) < 0 ||
		    buffer_append(&array, text + at, used) < 0)
			return error_no_memory(error);
	}
	if (count == 1)
		return json_parse(text, length, ret, error);
	return buffer_append(&array, "]", 1) < 0 ? error_no_memory(error)
						 : json_parse(array.data, array.length, ret, error);
}

/* An object that is one cell with its style, and not more columns. */
static bool is_styled_cell(const cJSON *value)
{
	static const char *const keys[] = {"text", "value", "icon", "color", "colour", "bold"};

	for (const cJSON *member = value->child; member; member = member->next)
		if (!member->string || names_find(NAMES(keys), member->string) < 0)
			return false;
	return cJSON_IsObject(value);
}

static bool is_cell(const cJSON *value)
{
	return !cJSON_IsArray(value) && (!cJSON_IsObject(value) || is_styled_cell(value));
}

static const cJSON *own_text(struct grid *grid, const char *text)
{
	cJSON *cell = cJSON_CreateString(text);

	return cJSON_AddItemToArray(grid->owned, cell) ? cell : NULL;
}

/* A list becomes its items between commas. */
static const cJSON *as_cell(struct grid *grid, const cJSON *value)
{
	CLEANUP(buffer_clear) struct buffer list = {0};
	char scratch[JSON_SCRATCH_SIZE];

	if (is_cell(value))
		return cJSON_IsNull(value) ? NULL : value;
	for (const cJSON *item = value->child; item && list.length < 1000; item = item->next)
		buffer_printf(&list, "%s%.1000s", list.length > 0 ? ", " : "",
			      is_cell(item) ? cell_text(item, scratch) : "…");
	return list.length > 0 ? own_text(grid, list.data) : NULL;
}

static int from_arrays(const cJSON *value, struct grid *grid, struct error *error)
{
	size_t columns = 0;
	size_t rows = 0;

	for (const cJSON *row = value->child; row; row = row->next, rows++) {
		size_t count = cJSON_IsArray(row) ? (size_t)cJSON_GetArraySize(row) : 1;
		columns = MAX(columns, count);
	}
	int r = grid_allocate(grid, rows, columns, error);
	if (r < 0)
		return r;

	const cJSON **cells = grid->cells;
	for (const cJSON *row = value->child; row; row = row->next, cells += columns) {
		size_t column = 0;

		if (!cJSON_IsArray(row))
			cells[0] = as_cell(grid, row);
		else
			for (const cJSON *cell = row->child; cell; cell = cell->next)
				cells[column++] = cJSON_IsObject(cell) ? cell : as_cell(grid, cell);
	}
	return 0;
}

/* The keys of all the objects, as first seen. One within another is "outer.inner". */
struct keys {
	struct grid *grid;
	const cJSON *names[GRID_COLUMNS_MAX];
	size_t count;
	size_t last;	   /* most objects have their keys in one order */
	const cJSON **row; /* takes the cells; NULL while the keys are gathered */
};

static size_t find_key(struct keys *keys, const char *name)
{
	for (size_t i = 1; i <= keys->count; i++) {
		size_t at = (keys->last + i) % keys->count;
		if (strcmp(keys->names[at]->valuestring, name) == 0)
			return keys->last = at;
	}
	if (keys->count == GRID_COLUMNS_MAX)
		return SIZE_MAX;
	keys->names[keys->count] = own_text(keys->grid, name);
	return keys->names[keys->count] ? keys->last = keys->count++ : SIZE_MAX;
}

/* NOLINTNEXTLINE(misc-no-recursion): NESTING_MAX deep */
static bool visit(struct keys *keys, const cJSON *object, const char *outer, int depth)
{
	for (const cJSON *member = object->child; member; member = member->next) {
		char name[KEY_SIZE];

		snprintf(name, sizeof(name), "%.60s%s%.60s", outer, *outer ? "." : "",
			 member->string);
		if (cJSON_IsObject(member) && !is_cell(member) && depth < NESTING_MAX) {
			if (!visit(keys, member, name, depth + 1))
				return false;
			continue;
		}

		size_t column = find_key(keys, name);
		if (column == SIZE_MAX)
			return false;
		if (keys->row)
			keys->row[column] = as_cell(keys->grid, member);
	}
	return true;
}

static int refuse_keys(struct error *error)
{
	return error_set(error, -E2BIG, "more keys than the limit of %d columns", GRID_COLUMNS_MAX);
}

/* A row for each object. If they have keys themselves, those are the first column. */
static int from_objects(const cJSON *value, struct grid *grid, struct error *error)
{
	struct keys keys = {.grid = grid};
	bool is_named = cJSON_IsObject(value);
	size_t rows = 0;

	if (is_named)
		find_key(&keys, "");
	for (const cJSON *row = value->child; row; row = row->next, rows++) {
		if (!cJSON_IsObject(row) && !cJSON_IsNull(row))
			return error_set(error, -EINVAL,
					 "row %zu: expected an object as the first row is, got %s",
					 rows + 1, json_type_name(row));
		if (!visit(&keys, row, "", 0))
			return refuse_keys(error);
	}
	int r = grid_allocate(grid, rows + 1, keys.count, error);
	if (r < 0)
		return r;

	keys.row = grid->cells;
	memcpy((void *)keys.row, (const void *)keys.names, keys.count * sizeof(const cJSON *));
	for (const cJSON *row = value->child; row; row = row->next) {
		keys.row += keys.count;
		if (is_named)
			keys.row[0] = own_text(grid, row->string);
		visit(&keys, row, "", 0);
	}
	grid->has_header = true;
	return 0;
}

/* A column for each array. */
static int from_columns(const cJSON *value, struct grid *grid, struct error *error)
{
	size_t columns = 0;
	size_t rows = 0;

	for (const cJSON *member = value->child; member; member = member->next) {
		size_t count = cJSON_IsArray(member) ? (size_t)cJSON_GetArraySize(member) : 0;
		columns += cJSON_IsArray(member) != 0;
		rows = MAX(rows, count);
	}
	int r = grid_allocate(grid, rows + 1, columns, error);
	if (r < 0)
		return r;

	const cJSON **top = grid->cells;
	for (const cJSON *member = value->child; member; member = member->next) {
		const cJSON **cell = top;

		if (!cJSON_IsArray(member))
			continue;
		*top++ = own_text(grid, member->string);
		for (const cJSON *item = member->child; item; item = item->next)
			*(cell += columns) = as_cell(grid, item);
	}
	grid->has_header = true;
	return 0;
}

/* A row for each key. */
static int from_pairs(const cJSON *value, struct grid *grid, struct error *error)
{
	int r = grid_allocate(grid, (size_t)cJSON_GetArraySize(value), 2, error);
	const cJSON **cell = grid->cells;

	for (const cJSON *member = value->child; member && r >= 0; member = member->next) {
		*cell++ = own_text(grid, member->string);
		*cell++ = as_cell(grid, member);
	}
	return r;
}

struct shape {
	size_t members, objects;
	size_t lists; /* arrays of cells */
};

static struct shape shape_of(const cJSON *object)
{
	struct shape shape = {0};

	for (const cJSON *member = object->child; member; member = member->next, shape.members++) {
		shape.objects += cJSON_IsObject(member) && !is_cell(member);
		shape.lists += cJSON_IsArray(member) && member->child && is_cell(member->child);
	}
	return shape;
}

static bool holds_columns(const cJSON *object)
{
	struct shape shape = shape_of(object);

	return cJSON_IsObject(object) && shape.lists > 0 &&
	       (shape.lists > 1 || 2 * shape.lists >= shape.members);
}

/* A service wraps its rows: {"status": "ok", "data": {"result": [...]}}. */
struct search {
	const cJSON *longest;
	int rows;
	int found;
};

/* NOLINTNEXTLINE(misc-no-recursion): NESTING_MAX deep */
static void find_rows(const cJSON *object, int depth, struct search *search)
{
	for (const cJSON *member = object->child; member; member = member->next) {
		int rows = 0;

		if (cJSON_IsArray(member) && member->child && !is_cell(member->child))
			rows = cJSON_GetArraySize(member);
		else if (holds_columns(member))
			for (const cJSON *list = member->child; list && rows == 0;
			     list = list->next)
				rows = cJSON_IsArray(list) ? cJSON_GetArraySize(list) : 0;
		else if (cJSON_IsObject(member) && depth < NESTING_MAX)
			find_rows(member, depth + 1, search);
		search->found += rows > 0;
		if (rows > search->rows) {
			search->longest = member;
			search->rows = rows;
		}
	}
}

int grid_from_json(const struct reader *reader, const cJSON *value, enum grid_header header,
		   struct grid *grid)
{
	struct search search = {0};
	int r = 0;

	if (cJSON_IsObject(value))
		find_rows(value, 0, &search);
	if (search.longest &&
	    (search.found == 1 || shape_of(value).objects < shape_of(value).members)) {
		value = search.longest;
		if (search.found > 1)
			reader_warn(reader, "of %d lists, the longest is shown: \"%.60s\"",
				    search.found, value->string);
	}
	/* Home Assistant's history is an array that holds an array of objects. */
	if (cJSON_IsArray(value) && cJSON_IsArray(value->child) && !value->child->next &&
	    cJSON_IsObject(value->child->child) && !is_cell(value->child->child))
		value = value->child;

	if (!cJSON_IsArray(value) && !cJSON_IsObject(value))
		return error_set(reader->error, -EINVAL,
				 "expected rows as a string, an array or an object, got %s",
				 json_type_name(value));
	if (cJSON_IsArray(value) && !cJSON_IsObject(value->child)) {
		r = from_arrays(value, grid, reader->error);
		grid->has_header = r >= 0 && grid->rows > 0 && header == HEADER_GUESS &&
				   grid_guess_header(grid, 0, false);
	} else if (cJSON_IsArray(value) ||
		   (value->child && shape_of(value).objects == shape_of(value).members)) {
		r = from_objects(value, grid, reader->error);
	} else {
		r = holds_columns(value) ? from_columns(value, grid, reader->error)
					 : from_pairs(value, grid, reader->error);
	}
	grid->has_header |= grid->rows > 0 && header == HEADER_YES;
	return r;
}

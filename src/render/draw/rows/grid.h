/* Rows and columns of cells, from the forms that people have them in. */
#pragma once

#include "render/draw/rows/reader.h"

#define GRID_COLUMNS_MAX 256

/* Start with {0}. It points into the value that it was read from. */
struct grid {
	const cJSON **cells; /* row by row, the header too; NULL for an empty one */
	size_t rows, columns;
	bool has_header;
	enum decimal_mark mark; /* what the separator rules in */
	cJSON *owned;
};

/* What the user has said. Either may be NULL, to have it guessed. */
struct grid_form {
	const cJSON *header;	/* a boolean for the first row, or an array of headings */
	const cJSON *separator; /* one character, or "tab" */
	bool is_literal;	/* arrays of arrays have no header, unless `header` says so */
};

/* From a string of CSV, TSV, aligned columns or JSON; or from JSON's arrays and objects. Empty rows
 * and title lines of a string are left out. grid_clear() is due even if this fails. */
int grid_read(const struct reader *reader, const cJSON *value, struct grid_form form,
	      struct grid *ret);
void grid_clear(struct grid *grid);

static inline void grid_clear_cleanup(struct grid *grid)
{
	grid_clear(grid);
}

static inline const cJSON *grid_cell(const struct grid *grid, size_t row, size_t column)
{
	return grid->cells[row * grid->columns + column];
}

/* "" for an empty cell. A cell may be an object with `text` or `value`. */
const char *cell_text(const cJSON *cell, char scratch[JSON_SCRATCH_SIZE]);

/* A number, with or without a unit, or a part of a whole. */
bool cell_is_number(const cJSON *cell);

/* "" if there is no header. */
const char *grid_heading(const struct grid *grid, size_t column, char scratch[JSON_SCRATCH_SIZE]);

/* Whether most of the column's cells that hold anything are numbers. */
bool grid_has_numbers(const struct grid *grid, size_t column);

/* The column that has this heading, this number from 1, or a heading that starts so. -EINVAL. */
int grid_find_column(const struct grid *grid, const char *name, struct error *error);

/* The columns that an array, or a string with commas, names. Returns how many. */
int grid_find_columns(const struct grid *grid, const cJSON *names, size_t ret[GRID_COLUMNS_MAX],
		      struct error *error);

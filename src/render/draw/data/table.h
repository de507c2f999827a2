/* A table: its cells as they are read, and the plan that fits them into a box. */
#pragma once

#include "render/draw/data/series.h"
#include "render/draw/rows/grid.h"

#define TABLE_COLUMNS_MAX 32 /* that are shown */
#define TABLE_ROWS_MAX 256   /* likewise */

struct cell {
	struct paragraph *text; /* or NULL */
	uint32_t icon;		/* before the text, or 0 */
	struct color color;
	double ems;	 /* its width at size 1 */
	double word_ems; /* about that of its longest word */
	int lines;	 /* that it was written in */
};

struct column {
	size_t source; /* in the grid */
	enum align align;
	bool is_numeric;
	int decimals; /* that its JSON numbers are padded to, or 0 */
	int worth;    /* where not all fit, those of the least are left out first */
};

struct table {
	struct grid grid;
	struct column columns[TABLE_COLUMNS_MAX];
	int column_count;
	int columns_given;
	bool keeps_columns; /* someone has chosen them */
	struct cell (*cells)[TABLE_COLUMNS_MAX];
	bool is_across[TABLE_ROWS_MAX]; /* the row is one cell, which runs across the columns */
	int rows_loaded;
	struct font_style style;
	char font[FONT_NAME_SIZE];
	struct color color;
};

int table_read(struct painter *painter, struct view *view);
void table_clear(struct view *view);

/* Makes the cells of the first rows, the header among them. Only those that can show are made. */
int table_load(struct painter *painter, struct table *table, int rows);

struct table_plan {
	int size;
	int floor; /* the least size that it could have taken */
	int rows;  /* that are shown, with the header */
	int max_lines;
	bool is_shown[TABLE_COLUMNS_MAX];
	int widths[TABLE_COLUMNS_MAX];
	uint8_t lines[TABLE_ROWS_MAX];
	int height;	 /* of the rows, set as close as they may be */
	int note_height; /* kept below them to say what is left out, or 0 */
};

/* The largest size at which all fits, with wrapped cells if that gains much. Failing that, it
 * leaves out rows and columns, and shortens the longest cells. */
int table_plan(struct painter *painter, struct view *view, struct rect box, struct table_plan *ret);

/* Sets the cell's text as the plan has it, in a column of that width. */
const struct text_extent *cell_set(const struct cell *cell, const struct table_plan *plan,
				   int width, int max_lines);

int plan_row_height(const struct table_plan *plan, int lines);

static inline int table_gap(int size)
{
	return size <= 10 ? (size + 1) / 2 : size * 2 / 3;
}

/* What a cell's icon takes of its width. */
static inline int cell_icon_width(const struct cell *cell, int size)
{
	return cell->icon ? size * 5 / 4 + (cell->text ? size / 4 : 0) : 0;
}

/* The forms of a grid. Those of text give "records": an array of arrays of strings. */
#pragma once

#include "render/draw/rows/grid.h"

#define TITLE_LINES_MAX 12

enum grid_header { HEADER_GUESS, HEADER_GUESS_IN_TEXT, HEADER_NO, HEADER_YES };

/* Makes room for empty cells. -E2BIG. */
int grid_allocate(struct grid *grid, size_t rows, size_t columns, struct error *error);

/* Whether `row` looks like headings for the rows below it. Where all is text, it is `by_default`.
 */
bool grid_guess_header(const struct grid *grid, size_t row, bool by_default);

/* Counts the cells that a text gives, so that it cannot swell beyond the limit of JSON's values. */
struct records {
	cJSON *all;
	cJSON *open; /* the record that takes the next field, or NULL */
	size_t fields;
	int status; /* the first -ENOMEM or -E2BIG */
};

/* Adds the field without the blanks around it. */
void records_add(struct records *records, const char *text, size_t length);

/* Ends the open record. One that holds nothing, or only a rule such as ---+---, is dropped. */
void records_end(struct records *records);

/* The separator that the text has, or NUL if it is no CSV. */
char csv_find_separator(const char *text);
int csv_split(const char *text, char separator, struct records *records, struct error *error);

/* Columns that are aligned with blanks; failing that, a field for each line. */
int aligned_split(const char *text, struct records *records, struct error *error);

/* Fills the grid from arrays and objects. */
int grid_from_json(const struct reader *reader, const cJSON *value, enum grid_header header,
		   struct grid *grid);

/* Whether the text starts as JSON does, and not as a log's "[ OK ]". */
bool text_is_json(const char *text);

/* One value; or an array of those that follow each other, as jq and docker print them. */
int json_parse_lines(const char *text, cJSON **ret, struct error *error);

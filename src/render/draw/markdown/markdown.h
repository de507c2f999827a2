/* Markdown: read into a flat list of blocks, which then flow down one column or more. */
#pragma once

#include "render/draw/widgets/widgets.h"

#define MARKDOWN_CELLS_MAX 16

extern const struct view_type markdown_view;

enum block_kind {
	BLOCK_TEXT,
	BLOCK_HEADING,
	BLOCK_CODE, /* one line of it */
	BLOCK_RULE,
	BLOCK_TABLE_HEAD,
	BLOCK_TABLE_ROW,
};

enum marker { MARKER_NONE, MARKER_BULLET, MARKER_NUMBER, MARKER_TO_DO, MARKER_DONE };

struct block_cell {
	struct paragraph *text;
	enum align align;
	int x, width; /* from the start of its block */
};

struct block {
	enum block_kind kind;
	int level;	/* of a heading */
	double indent;	/* in ems, with the room for its marker */
	double hanging; /* that room */
	int quotes;	/* how many it is inside */
	bool is_close;	/* it goes on from the block above: the same list, table or code */
	enum marker marker;
	struct paragraph *number;
	struct block_cell cells[MARKDOWN_CELLS_MAX]; /* only a table has more than one */
	int cell_count;

	/* As it last flowed */
	int size;
	int column;
	struct rect box; /* within its column, without its indent */
};

struct document {
	struct block *blocks;
	int count;
	int count_given; /* with those that no panel of this size could show */
};

int markdown_read(struct painter *painter, struct view *view);
void markdown_clear(struct view *view);

/* The character of such as "&amp;" or "&#176;", or 0. */
uint32_t entity_character(const char *entity, size_t length);

struct flow {
	int size, columns;
	int width, gap; /* of a column, and between two */
	int shown;	/* blocks */
	int bottom;	/* of the longest column */
	bool is_cut;	/* some text of those blocks is left out */
};

/* Sets the blocks at the largest size up to `most` at which they fit `box`, or else at `least`,
 * with a line to spare for the count of the rest. */
struct flow markdown_flow(struct document *document, struct rect box, int least, int most,
			  int comfortable);

/* A card: what was asked for, and where it goes.
 *
 * The plan depends on the labels, on which rows have an icon or a graphic, and on the space; never
 * on values or alerts. So when a reading changes, all else keeps its place and the refresh is a
 * small one. The one exception: a plan that would cut a value gives way to one that would not. */
#pragma once

#include "render/draw/data/series.h"
#include "render/draw/widgets/titles.h"

#define CARD_ROWS_MAX 128

/* The width kept for a value, in ems of its size: "21.5°C" or "closed". */
#define CARD_VALUE_EMS 3.7

struct card_row {
	struct paragraph *label;      /* any of these may be NULL */
	struct paragraph *bold_label; /* of an alert: fine white strokes are hard to read */
	struct paragraph *value;
	struct paragraph *number, *unit; /* the value again, if it is of that form */
	struct paragraph *entry;	 /* in an agenda: the value, or a label that is alone */
	bool alert;
	bool has_icon;
	uint32_t icon; /* 0 if there is no such icon */
	bool has_bar;
	double bar; /* 0 to 1 */
	bool has_sparkline;
	struct series sparkline;
	struct range sparkline_range;
};

struct card {
	struct titles titles;
	cJSON *made; /* what card_from_data() gave, or NULL */
	bool is_agenda;
	struct card_row rows[CARD_ROWS_MAX];
	int count;
	int count_given; /* with those past CARD_ROWS_MAX */
};

extern const struct view_type card_view;

/* Those of a card that has been read, for a layout to take over. NULL if they are all it has. */
struct titles *card_titles(struct view *view);

int card_read(struct painter *painter, struct view *view);
void card_clear(struct view *view);

/* NULL when out of memory. It refers to `object`, and the caller frees it. */
cJSON *card_from_data(const cJSON *object);

enum card_style {
	CARD_LIST,	  /* label left, value right, any graphic below them */
	CARD_LIST_NARROW, /* the same, with the graphic between them */
	CARD_TILES,	  /* label above value */
};

struct card_plan {
	enum card_style style;
	int columns, lines;
	int shown; /* if fewer than all rows, one more cell counts the rest */
	struct rect header, body, footer; /* empty where left out */
	int padding;			  /* at each side of a cell */
	double line_height;		  /* of a row with no graphic */
	int label_size, value_size, icon_size;
	int label_width; /* of the widest, with its icon */
	int text_size;	 /* as screen_text_size() gives it */
	int least_size, label_limit;
	bool has_labels, has_icons;
	bool is_mirrored; /* the labels read from right to left */
	double score;
};

struct card_plan card_plan(const struct view *view, const struct canvas *canvas, struct rect box);

/* Everything is planned from left to right, and passes through these as it is drawn. */
static inline struct rect card_mirror(const struct card_plan *plan, struct rect box)
{
	if (plan->is_mirrored)
		box.x = 2 * plan->body.x + plan->body.width - box.x - box.width;
	return box;
}

static inline enum align card_side(const struct card_plan *plan, enum align align)
{
	if (!plan->is_mirrored || (align != ALIGN_LEFT && align != ALIGN_RIGHT))
		return align;
	return align == ALIGN_LEFT ? ALIGN_RIGHT : ALIGN_LEFT;
}

/* The box of a row, or with `index == plan->shown` of the count of the rest. */
struct rect card_cell(const struct card *card, const struct card_plan *plan, int index);

/* Whether there is room for dividers between the lines. */
static inline bool card_is_roomy(const struct card_plan *plan)
{
	return plan->line_height >= plan->value_size + 5;
}

static inline int card_gap(int size)
{
	return MAX(size / 3, 2);
}

/* At each side of the divider between two columns. */
static inline int card_column_gap(const struct card_plan *plan)
{
	return MAX((plan->text_size - 8) / 2, 2);
}

static inline int card_bar_height(const struct card_plan *plan)
{
	return CLAMP(plan->value_size * 2 / 5, 4, MAX(plan->text_size * 9 / 8, 14));
}

/* About how wide the value is at `size`. This loads no font. */
double card_value_estimate(const struct card_row *row, int size);

/* Sets the value at the largest size down to `least` at which it fits `width` on one line, and
 * returns that size, or 0. Sizes fall in steps, so that long values share one. */
int card_value_fit(const struct card_row *row, int size, int least, int width, int *ret_width);

/* At the size that card_value_fit() gave. */
int card_value_draw(struct painter *painter, const struct card_row *row, int size, int x,
		    int baseline, struct text_pen pen);

int card_draw_row(struct painter *painter, const struct card_plan *plan, const struct card_row *row,
		  struct rect cell);

/* Where the count of the rows that do not fit goes. */
struct card_rest {
	int shown;
	struct rect cell;
	int size;
};

bool card_is_agenda(const struct card *card);
int card_make_agenda(struct painter *painter, struct card *card);

/* Of the plan these use the body, and `label_size` as the most for their text. */
int card_agenda_size(const struct card *card, const struct card_plan *plan);
int card_draw_agenda(struct painter *painter, const struct card *card, const struct card_plan *plan,
		     struct card_rest *ret);

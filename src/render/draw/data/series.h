/* The lines and bars that show readings. Cards and widgets share them. */
#pragma once

#include "render/draw/data/data_widgets.h"
#include "render/draw/paint/painter.h"
#include "render/draw/rows/readings.h"

static inline struct reader reader_of(const struct painter *painter)
{
	return (struct reader){painter->error, painter->context->warnings, .where = painter->where};
}

/* What tells areas apart where there is one ink. They lie on a fixed grid, so that they stay put
 * when a shape changes. */
enum texture {
	TEXTURE_SOLID,
	TEXTURE_HALF,
	TEXTURE_BLANK,
	TEXTURE_HATCH,
	TEXTURE_DOTS,
	TEXTURE_FAINT
};

/* Fills the current path, and drops it. */
void texture_fill(struct painter *painter, enum texture texture, struct color color);

enum dashes { DASHES_NONE, DASHES_LONG, DASHES_SHORT };

struct line_style {
	struct color color;
	int width;
	enum dashes dashes;
	bool is_filled; /* shaded faintly below */
	bool marks_last;
};

/* Values are spread evenly over `slots` places, unless the series has its own. A missing one leaves
 * a gap. */
void series_draw_line(struct painter *painter, const struct series *series, size_t slots,
		      struct range range, struct rect box, struct line_style style);

/* Shades what lies between that line and the row `ground`. */
void series_draw_shade(struct painter *painter, const struct series *series, size_t slots,
		       struct range range, struct rect box, struct line_style style, int ground,
		       enum texture texture);

struct bar_style {
	struct color color, outline, background;
	int line_width;
	int gap; /* between the outline and the filling */
	int radius;
	enum direction direction;
};

/* Returns the part that is filled. */
struct rect bar_draw(struct painter *painter, struct rect box, double fraction,
		     struct bar_style style);

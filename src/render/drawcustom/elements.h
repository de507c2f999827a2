/* The translation of each type of element, and what one borrows from another. */
#pragma once

#include "render/drawcustom/layout.h"

typedef void element_fn(struct layout *layout);

/* shapes.c */
element_fn element_line, element_rectangle, element_rectangle_pattern, element_polygon,
	element_circle, element_ellipse, element_arc;

struct point {
	double x, y;
};

struct line_style {
	struct color color;
	int width;
	int dash, space; /* both 0 for a solid line */
};

/* Both ends are drawn. */
void shape_line(struct layout *layout, struct point from, struct point to, struct line_style style);

/* `dashed`, `dash_length` and `space_length`, with the element's own defaults. */
void shape_read_dashes(struct layout *layout, bool dashed, int dash, int space,
		       struct line_style *style);

/* The outline lies inside the box. */
void shape_rectangle(struct layout *layout, struct box box, struct color fill, struct color outline,
		     int width);

/* words.c */
element_fn element_text, element_multiline;

/* One line in the element's font, with `anchor` as Pillow's two letters. */
void words_label(struct layout *layout, const char *text, struct point at, int size,
		 const char *anchor, struct color color);

/* pictures.c */
element_fn element_icon, element_icon_sequence, element_qrcode, element_dlimg;

/* meters.c */
element_fn element_progress_bar, element_diagram, element_debug_grid;

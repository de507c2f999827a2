/* The drawing commands beyond cairo's. They take their arguments by name. */
#pragma once

#include "render/draw/paint/view.h"
#include "render/draw/text/paragraph.h"

extern const struct view_type text_view, icon_view, image_view, qr_view;

#define STROKE TAKES("stroke_width", NUMBER), TAKES("stroke_color", COLOR)

enum valign { VALIGN_AUTO, VALIGN_TOP, VALIGN_MIDDLE, VALIGN_BOTTOM };

struct text_measure {
	struct text_extent extent;
	int x, baseline; /* where the widest line and the first baseline would be */
};

/* What a `text` command would come to. It draws nothing. */
int widget_measure_text(struct painter *painter, struct view *view, struct text_measure *ret);

/* Pillow's two letters: l, m or r, then a, t, m, s, b or d. Both are NUL if there is no anchor. */
struct anchor {
	char horizontal, vertical;
};
int anchor_parse(const char *text, struct anchor *ret, struct error *error);
int anchor_from_args(const struct args *args, struct anchor *ret, struct error *error);

/* Moves a point from the anchor to the left end of the first baseline. */
void anchor_apply(struct anchor anchor, const struct text_extent *extent, int *x, int *y);

/* Draws text as it was set, on the baseline `line.y`, and warns if it was cut. `what` is such as
 * "the title". */
int widget_draw_text(struct painter *painter, const struct paragraph *text, const char *what,
		     struct rect line, struct text_pen pen);

/* A size at which one line fits `width`, with room kept for its numbers to grow and for a word such
 * as "closed". `text` may be NULL. */
int widget_steady_size(const struct canvas *canvas, struct paragraph *text, double width);

/* What that would be if the text were a reading of the usual length. */
int widget_usual_size(const struct canvas *canvas, struct paragraph *text, double width);

/* Longer text reads better from a straight edge. */
#define CENTERED_LINES_MAX 4

/* Draws one line, as large as fits `box` up to `size` and centred in its height. Warns if cut. */
int widget_label(struct painter *painter, const char *text, struct rect box, int size, bool bold,
		 struct text_pen pen);

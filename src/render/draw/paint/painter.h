/* The state of one drawing, and the few strokes that every screen and widget is made of. */
#pragma once

#include <cairo.h>
#include <math.h>

#include "render/draw/paint/color.h"
#include "render/draw/paint/marks.h"
#include "render/render.h"

/* cairo spins, wraps or runs out of stack beyond these. docs/drawing.md lists them for users. */
#define DRAW_NUMBER_MAX 1e12
#define DRAW_COORDINATE_MAX 1e6 /* pixels from the origin, after the transform */
#define DRAW_LENGTH_MAX 16384	/* a widget's places and sizes, and a line's width */
#define DRAW_FONT_SIZE_MAX 2000
#define DRAW_SAVES_MAX 256
#define DRAW_GROUPS_MAX 16
#define DRAW_PATTERNS_MAX 64
#define DRAW_STOPS_MAX 256
#define DRAW_TURNS_MAX 100
#define DRAW_DASH_LENGTHS_MAX 64
#define DRAW_DASHES_MAX 100000	       /* in one stroke */
#define DRAW_SEGMENTS_MAX 1000000      /* straight pieces in one fill, stroke or clip */
#define DRAW_ALL_SEGMENTS_MAX 20000000 /* and in the whole drawing */
#define DRAW_TEXT_BYTES_MAX 65536

DEFINE_CLEANUP(cairo_pattern_t *, cairo_pattern_destroy)
DEFINE_CLEANUP(cairo_surface_t *, cairo_surface_destroy)

/* What one save or push_group holds. */
struct level {
	bool is_group;
	double clip_segments;
};

struct named_pattern {
	char name[32];
	cairo_pattern_t *pattern;
};

struct painter {
	cairo_t *cr;
	struct canvas *canvas;
	const struct render_context *context;
	struct error *error;
	struct marks marks;

	char where[128];    /* what warnings start with, such as "draw[3]" */
	struct rect extent; /* what the last widget covered, in user space */

	struct level levels[DRAW_SAVES_MAX + 1];
	int depth, groups;
	double path_segments, all_segments;
	bool path_is_unused;

	cairo_pattern_t *pattern; /* the last one made */
	bool pattern_is_unused;
	struct named_pattern named[DRAW_PATTERNS_MAX];
	size_t named_count;
};

/* painter_clear() is due even if this fails. It leaves the canvas with its pixels and hints. */
int painter_init(struct painter *painter, struct canvas *canvas,
		 const struct render_context *context);
void painter_clear(struct painter *painter);

void painter_warn(struct painter *painter, const char *format, ...) PRINTF(2, 3);

/* cairo keeps its first error for good. This gives it as ours, or 0. */
int painter_status(struct painter *painter);

/* Each gives -E2BIG for what is out of bounds: a point of user space, a box of it, and `segments`
 * more pieces of path to rasterise under the present clip. */
int painter_check_point(struct painter *painter, double x, double y);
int painter_check_box(struct painter *painter, struct rect box);
int painter_spend(struct painter *painter, double segments);

/* An upper bound of the pixels that one unit of user space covers. */
double painter_scale(const struct painter *painter);

struct rect painter_bounds(const struct painter *painter);

/* The source if it is a plain colour, or else black. */
struct color painter_color(const struct painter *painter);

/* Between these two, cairo has plain settings and no antialiasing, but keeps its transform, clip
 * and operator. The first drops the current path. */
void painter_begin_widget(struct painter *painter);
void painter_end_widget(struct painter *painter);

/* The inks besides black, white and greys: how many there are, and each in the order in which
 * lines and bars should take them, the dark ones first. COLOR_NONE past the last. */
int painter_color_count(const struct painter *painter);
struct color painter_nth_color(const struct painter *painter, int index);

/* For alerts and highlights: red, or else the panel's first colour, or else black. */
struct color painter_accent(const struct painter *painter);

/* Opaque, and meant to be one of the panel's inks. Red always is: it stands for the accent. */
bool painter_is_ink(const struct painter *painter, struct color color);

/* White or black, whichever shows on a fill of `ground`. */
struct color painter_ink_on(const struct painter *painter, struct color ground);

/* Sets the source for a shape: an ink stays crisp, any other colour is a tone. */
void painter_use(struct painter *painter, struct color color);

/* The ink for text or a thin line in `color` that is to stand out in `box`. */
struct color painter_ink(const struct painter *painter, struct color color, struct rect box);

void painter_fill(struct painter *painter, struct rect box, struct color color);
void painter_fill_rounded(struct painter *painter, struct rect box, int radius, struct color color);

/* A line of `thickness` just inside the box. */
void painter_outline(struct painter *painter, struct rect box, int radius, int thickness,
		     struct color color);

/* Fills every `step`th pixel of a box that is one pixel high or wide. */
void painter_dots(struct painter *painter, struct rect line, int step, struct color color);

/* A dotted line between rows or columns, as bold as the canvas needs. */
void painter_divider(struct painter *painter, struct rect line);

/* The blank edge around a screen: a panel's bezel hides little, but text needs air. */
static inline int screen_margin(const struct canvas *canvas)
{
	int side = MIN(canvas->width, canvas->height);

	return side / 36 + CLAMP(side - 300, 0, 300) / 30;
}

/* Between the nodes of a layout, and around them. */
static inline int screen_gap(const struct canvas *canvas)
{
	return MIN((int)lround(sqrt((double)canvas_pixels(canvas)) / 31),
		   MIN(canvas->width, canvas->height) / 12);
}

/* A size of running text that suits the canvas: 12 at 250x122, and 22 at 800x480. Larger panels
 * are read from further off. */
static inline int screen_text_size(const struct canvas *canvas)
{
	return (int)(8.5 + sqrt((double)canvas_pixels(canvas)) / 44);
}

/* Of the finest lines. */
static inline int screen_line_width(const struct canvas *canvas)
{
	return 1 + screen_text_size(canvas) / 30;
}

/* The least that text shrinks to before some of it is left out. */
static inline int screen_text_floor(const struct canvas *canvas)
{
	return MAX(screen_text_size(canvas) * 6 / 11, 8);
}

static inline struct rect rect_inset(struct rect rect, int x, int y)
{
	return (struct rect){rect.x + x, rect.y + y, rect.width - 2 * x, rect.height - 2 * y};
}

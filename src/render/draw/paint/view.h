/* What screens, widgets and layouts all are: something that is read once, measured against a
 * rectangle, and drawn in it. A view fills its rectangle to the edges; margins are its owner's. */
#pragma once

#include "render/draw/paint/args.h"

enum view_place {
	VIEW_COMMAND, /* among the commands of `draw`, which may give it a place and no size */
	VIEW_SCREEN,  /* the whole of a request */
	VIEW_NODE,    /* in a layout */
};

/* In pixels. Neighbours in a layout agree on these. */
struct text_sizes {
	int body;    /* of cells, labels and running text */
	int display; /* of headlines and readings */
};

struct view {
	const struct view_type *type;
	enum view_place place;
	struct args args;
	/* No text is to be larger, unless a `size` among the arguments says so. 0 leaves the choice
	 * to the view. */
	struct text_sizes limit;
	int height;  /* `measure` may say that it covers no more, around the middle of its box */
	int usual;   /* and which display size it would have with a short reading */
	void *state; /* of the type's `state_size`, and zeros at first */
};

/* Only `draw` is needed. */
struct view_type {
	const char *name;
	const struct param *params; /* the first takes a bare value */
	size_t param_count;
	size_t state_size;
	bool wants_margin; /* as a screen */

	int (*read)(struct painter *painter, struct view *view);

	/* The largest sizes at which all of it fits `box`, within the view's limit; 0 for
	 * one that it has no wish about. So that a new reading moves nothing else, they should
	 * depend on as little of the values as they can. It draws nothing and gives no warning. */
	struct text_sizes (*measure)(struct painter *painter, struct view *view, struct rect box);

	/* painter->extent is `box` unless this changes it. -ENOSPC if the box is too small. */
	int (*draw)(struct painter *painter, struct view *view, struct rect box);

	void (*clear)(struct view *view); /* frees what the state holds, also if `read` failed */
};

/* Binds nothing yet. view_clear() is due from here on. */
struct view view_start(const struct view_type *type, enum view_place place);
void view_clear(struct view *view);

static inline void view_clear_cleanup(struct view *view)
{
	view_clear(view);
}

/* Takes what stands under the view's name: an object of its parameters, or else the value of the
 * first. An object counts as parameters if it has the first, or if most of its keys are. */
int view_bind(struct view *view, const cJSON *value, struct error *error);

/* Checks the arguments and reads them. They must last as long as the view. */
int view_read(struct painter *painter, struct view *view);

struct text_sizes view_measure(struct painter *painter, struct view *view, struct rect box);
int view_draw(struct painter *painter, struct view *view, struct rect box);

/* Whether its box has a width, or a height, that someone chose. */
bool view_has_length(const struct view *view, const char *name);

/* `size`, or the limit if there is one and it is smaller. */
static inline int size_within(int size, int limit)
{
	return limit > 0 ? MIN(size, limit) : size;
}

/* For tables of parameters. */
/* clang-format off */
#define PARAMS(...) .params = (const struct param[]){__VA_ARGS__}, \
	.param_count = sizeof((const struct param[]){__VA_ARGS__}) / sizeof(struct param)
#define BOX TAKES("x", X), TAKES("y", Y), TAKES("width", X, OR("w")), TAKES("height", Y, OR("h"))
#define INK TAKES("color", COLOR, OR("colour"))
#define RANGE TAKES("min", AMOUNT), TAKES("max", AMOUNT)
/* clang-format on */

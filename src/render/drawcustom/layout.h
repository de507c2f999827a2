/* An OpenEPaperLink layout on its way to our drawing commands: reading one element's values, and
 * running commands for it.
 *
 * The first failure sticks in `status`. After it the getters give harmless values and the commands
 * do nothing, so that an element's translation reads straight through. A failure costs only its
 * element, as a template may have made the value, unless it is a refusal. */
#pragma once

#include "render/draw/paint/painter.h"

struct layout {
	struct painter *painter;
	const cJSON *element;
	int cursor; /* the bottom of the element before */
	size_t commands;
	int status;
	bool is_refused;
};

/* Whole pixels, both corners inside. */
struct box {
	int left, top, right, bottom;
};

enum axis { AXIS_X, AXIS_Y };

void layout_fail(struct layout *layout, int number, const char *format, ...) PRINTF(3, 4);

/* For what is wrong with the layout itself, whatever its templates give. */
#define layout_refuse(layout, ...)                                                                 \
	((layout)->is_refused |= (layout)->status >= 0, layout_fail(layout, __VA_ARGS__))

/* Returns new memory as it is given, and fails if that is NULL. */
void *layout_keep(struct layout *layout, void *memory);

/* Whether the key is there, if only with null. */
bool layout_has(const struct layout *layout, const char *key);

/* NULL if absent or null. `y` is also found under "true", as YAML 1.1 turns it into that. */
const cJSON *layout_value(const struct layout *layout, const char *key);

/* As the original does, these read junk or null for a length as 0, and an unknown colour as white;
 * but they warn. Junk for any other number is the fallback. */
double layout_number(struct layout *layout, const char *key, double fallback);
int layout_int(struct layout *layout, const char *key, int fallback);
int layout_length(struct layout *layout, const char *key, enum axis axis, int fallback);
int layout_length_of(struct layout *layout, const cJSON *value, const char *key, enum axis axis);
bool layout_bool(struct layout *layout, const char *key, bool fallback);
int layout_choice(struct layout *layout, const char *key, struct names choices);
const char *layout_text(struct layout *layout, const char *key, char scratch[JSON_SCRATCH_SIZE]);

/* Any value as the original prints it. The caller frees it. NULL after a failure. */
char *layout_shown(struct layout *layout, const char *key);

/* x_start, y_start, x_end and y_end. */
struct box layout_box(struct layout *layout);

/* An explicit null is COLOR_NONE. */
struct color layout_color(struct layout *layout, const char *key, struct color fallback);
bool layout_color_named(const struct layout *layout, const char *name, struct color *ret);

/* The same for text and lines, where Pillow takes null for white. */
struct color layout_pen(struct layout *layout, const char *key);

/* {"op": name}, to add to and give to layout_run(). */
cJSON *layout_command(const char *name);
void layout_add_color(cJSON *command, const char *key, struct color color);

/* Runs a command and frees it. */
void layout_run(struct layout *layout, cJSON *command);

/* A command whose arguments are numbers. */
#define LAYOUT_RUN(layout, name, ...)                                                              \
	layout_run_numbers(layout, name, (const double[]){__VA_ARGS__},                            \
			   sizeof((const double[]){__VA_ARGS__}) / sizeof(double))
void layout_run_numbers(struct layout *layout, const char *name, const double *numbers,
			size_t count);

/* A command with one word for an argument, or with none if that is NULL. */
void layout_run_word(struct layout *layout, const char *name, const char *word);

/* Fills the path, or drops it if the colour is COLOR_NONE. */
void layout_fill(struct layout *layout, struct color color);

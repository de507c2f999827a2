/* The parameters of a drawing command, and JSON bound to them. */
#pragma once

#include "render/draw/paint/painter.h"

#define PARAMS_MAX 28

enum param_type {
	PARAM_NUMBER,
	PARAM_X,      /* pixels, or per cent of the canvas's width */
	PARAM_Y,      /* or of its height */
	PARAM_AMOUNT, /* a reading: of any size, as number_read() reads it */
	PARAM_BOOL,
	PARAM_CHOICE, /* a word, or its index */
	PARAM_TEXT,   /* a string, number or boolean */
	PARAM_COLOR,
	PARAM_LIST,
	PARAM_ANY,
};

struct param {
	const char *name;
	enum param_type type;
	bool required;
	bool keeps_null; /* as a missing reading; elsewhere null is as good as absent */
	const char *alias;
	struct names choices;
};

struct args {
	const struct param *params;
	size_t count;
	bool positional;		 /* written as an array */
	const cJSON *values[PARAMS_MAX]; /* NULL where absent or null */
	double numbers[PARAMS_MAX];	 /* of numbers, lengths, booleans and choices; else 0 */
	const struct palette *palette;	 /* for the names of colours */
};

typedef int command_fn(struct painter *painter, const struct args *args);

struct names args_names(const struct args *args);
int args_find(const struct args *args, const char *key); /* by name or alias; or -ENOENT */
void args_store(struct args *args, size_t index, const cJSON *value);

/* These two take values in; neither looks at them. The first takes `item` and what follows it in
 * the order of the parameters from `index` on; an object at the end holds further ones by name. The
 * second takes an object's members, except `skip`. */
int args_bind_items(struct args *args, size_t index, const cJSON *item, struct error *error);
int args_bind_members(struct args *args, const cJSON *object, const cJSON *skip,
		      struct error *error);

/* Checks each value against its type, and that none that is required is missing. */
int args_check(struct args *args, struct painter *painter);

/* By name, after args_check(). Each gives `fallback` for a value that is absent. */
const cJSON *arg_value(const struct args *args, const char *name);
double arg_number(const struct args *args, const char *name, double fallback);
int arg_int(const struct args *args, const char *name, int fallback); /* lengths and choices */
bool arg_bool(const struct args *args, const char *name, bool fallback);
struct color arg_color(const struct args *args, const char *name, struct color fallback);
const char *arg_text(const struct args *args, const char *name, char scratch[JSON_SCRATCH_SIZE]);

/* `x`, `y`, `width` and `height`. Without a size it reaches to the canvas's edge. */
struct rect arg_box(const struct args *args, const struct canvas *canvas);

/* Rows of a table of parameters. */
/* clang-format off */
#define NEEDS(word, kind, ...) {.name = (word), .type = PARAM_##kind, .required = true, __VA_ARGS__}
#define TAKES(word, kind, ...) {.name = (word), .type = PARAM_##kind, __VA_ARGS__}
#define OR(word) .alias = (word)
#define AMONG(array) .choices = {(array), ARRAY_SIZE(array), sizeof((array)[0])}
/* clang-format on */

/* Colours as users write them. */
#pragma once

#include "protocol/json.h"

/* Each from 0 to 1, not premultiplied. */
struct color {
	double red, green, blue, alpha;
};

#define COLOR_BLACK ((struct color){0, 0, 0, 1})
#define COLOR_WHITE ((struct color){1, 1, 1, 1})
#define COLOR_RED ((struct color){1, 0, 0, 1})
#define COLOR_NONE ((struct color){0, 0, 0, 0})

/* A CSS name, "none", #rgb, #rrggbb or #rrggbbaa. 0 or -EINVAL. */
int color_parse(const char *text, struct color *ret, struct error *error);

/* The same, or an array of three or four numbers from 0 to 1. */
int color_from_json(const cJSON *value, struct color *ret, struct error *error);

/* Opaque, and so near black, white or red that it is meant to be that ink. */
bool color_is_ink(struct color color);

/* Reds and oranges: what the red ink stands for. */
bool color_is_reddish(struct color color);

double color_lightness(struct color color);

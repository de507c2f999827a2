/* Colours as users write them. */
#pragma once

#include "picture/palette.h"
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

/* The same, or an array of three or four numbers from 0 to 1. The name of an ink in `palette`
 * stands for that ink, whatever CSS makes of it. */
int color_from_json(const cJSON *value, const struct palette *palette, struct color *ret,
		    struct error *error);

struct color color_from_rgb(uint32_t rgb);

/* So near that the one is meant to be the other. */
bool color_is_near(struct color a, struct color b);

/* Reds and oranges: what the red ink stands for. */
bool color_is_reddish(struct color color);

double color_lightness(struct color color);

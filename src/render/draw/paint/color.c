#include "render/draw/paint/color.h"

#include <math.h>
#include <pango/pango.h>

#include "base/text.h"

#define INK_TOLERANCE 0.08

/* Offered for a slip. Pango knows the rest of CSS. */
static const char *const common_names[] = {"black", "white",  "red",	"gray",	     "none", "pink",
					   "green", "yellow", "orange", "lightgray", "blue"};

struct color color_from_rgb(uint32_t rgb)
{
	return (struct color){(rgb >> 16 & 255) / 255.0, (rgb >> 8 & 255) / 255.0,
			      (rgb & 255) / 255.0, 1};
}

int color_parse(const char *text, struct color *ret, struct error *error)
{
	char copy[64];
	PangoColor parsed = {0};
	guint16 alpha = UINT16_MAX;
	struct ink ink;

	text_copy_line(copy, sizeof(copy), text);
	const char *word = text_trim(copy);
	if (name_equal(word, "none") || name_equal(word, "transparent")) {
		*ret = COLOR_NONE;
		return 0;
	}
	if (pango_color_parse_with_alpha(&parsed, &alpha, word)) {
		*ret = (struct color){parsed.red / 65535.0, parsed.green / 65535.0,
				      parsed.blue / 65535.0, alpha / 65535.0};
		return 0;
	}
	if (ink_standard(word, &ink)) {
		*ret = color_from_rgb(ink.pure);
		return 0;
	}
	const char *nearest = names_nearest(NAMES(common_names), word);
	if (nearest)
		return error_set(error, -EINVAL, "\"%s\" is not a colour; did you mean \"%s\"?",
				 word, nearest);
	return error_set(error, -EINVAL,
			 "\"%s\" is not a colour; use black, white, red, a CSS name or #rrggbb",
			 word);
}

int color_from_json(const cJSON *value, const struct palette *palette, struct color *ret,
		    struct error *error)
{
	double parts[4] = {0, 0, 0, 1};
	size_t count = 0;

	if (cJSON_IsString(value)) {
		int ink = palette_find(palette, value->valuestring);
		if (ink < 0)
			return color_parse(value->valuestring, ret, error);
		*ret = color_from_rgb(palette->inks[ink].pure);
		return 0;
	}

	const cJSON *item = cJSON_IsArray(value) ? value->child : NULL;
	for (; item && count < 4; item = item->next, count++)
		if (json_number(item, &parts[count], NULL) < 0 || parts[count] < 0 ||
		    parts[count] > 1)
			break;
	if (item || count < 3)
		return error_set(error, -EINVAL,
				 "expected a colour: a name, #rrggbb, or [red, green, blue] with "
				 "each from 0 to 1");
	*ret = (struct color){parts[0], parts[1], parts[2], parts[3]};
	return 0;
}

bool color_is_near(struct color a, struct color b)
{
	return fabs(a.red - b.red) < INK_TOLERANCE && fabs(a.green - b.green) < INK_TOLERANCE &&
	       fabs(a.blue - b.blue) < INK_TOLERANCE && fabs(a.alpha - b.alpha) < INK_TOLERANCE;
}

bool color_is_reddish(struct color color)
{
	return color.red - fmax(color.green, color.blue) > 0.3;
}

double color_lightness(struct color color)
{
	return 0.299 * color.red + 0.587 * color.green + 0.114 * color.blue;
}

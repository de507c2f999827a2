#include "render/drawcustom/face.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

#include "render/draw/text/fonts.h"

/* The comma keeps Pango from reading "Condensed" as a style. */
#define NARROW_FAMILY "DejaVu Sans Condensed,"
/* DejaVu Sans Condensed against DejaVu Sans. */
#define NARROWING 0.9

/* Metrics in ems. The first is the default. */
static const struct shipped {
	const char *file;
	const char *font;
	const char *weight;
	double ascent, descent;
} shipped[] = {
	{"ppb", "Poppins, Bold", "Bold", 1.05, 0.35},
	{"rbm", "Roboto, Medium", "", 0.928, 0.245},
};

/* "/config/fonts/Open_Sans-Bold.ttf" gives "Open Sans Bold". */
static void name_of_file(const char *path, char name[FONT_NAME_SIZE])
{
	const char *slash = strrchr(path, '/');
	const char *base = slash ? slash + 1 : path;

	snprintf(name, FONT_NAME_SIZE, "%.*s", (int)MIN(strcspn(base, "."), FONT_NAME_SIZE - 1),
		 base);
	for (char *at = name; (at = strpbrk(at, "-_"));)
		*at = ' ';
}

struct face face_choose(struct layout *layout, int size)
{
	char scratch[JSON_SCRATCH_SIZE];
	struct error error = {0};
	struct face face = {.size = size};

	name_of_file(layout_text(layout, layout_value(layout, "font_name") ? "font_name" : "font",
				 scratch),
		     face.font);
	int index = face.font[0] ? names_find(NAMES(shipped), face.font) : 0;
	const struct shipped *model = &shipped[MAX(index, 0)];
	face.ascent = (int)ceil(model->ascent * size - 1e-9);
	face.descent = (int)ceil(model->descent * size - 1e-9);

	int r = fonts_require(&error);
	if (r < 0) {
		layout_fail(layout, r, "%s", error.message);
		return face;
	}
	if (index < 0 && !fonts_lack_family(face.font)) {
		face.ascent = (int)ceil(shipped[1].ascent * size);
		face.descent = (int)ceil(shipped[1].descent * size);
		return face;
	}
	if (index < 0)
		painter_warn(layout->painter,
			     "font: \"%s\" is not installed, so the default is used", face.font);

	if (!fonts_lack_family(model->font)) {
		snprintf(face.font, sizeof(face.font), "%s", model->font);
	} else if (!fonts_lack_family(NARROW_FAMILY)) {
		snprintf(face.font, sizeof(face.font), NARROW_FAMILY " %s", model->weight);
	} else {
		snprintf(face.font, sizeof(face.font), "%s", model->weight);
		face.size = (int)lround(size * NARROWING);
	}
	return face;
}

#include "render/drawcustom/face.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

#include "render/draw/commands/command.h"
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

static bool has_any(const char *name, const char *const *words)
{
	while (*words && !strcasestr(name, *words))
		words++;
	return *words;
}

/* The layout was made with that font, so its name is the best guide to how wide its letters are. */
static const struct shipped *likeness(const char *name)
{
	return &shipped[!has_any(name, (const char *const[]){"bold", "black", "heavy", NULL})];
}

cJSON *face_command(const struct face *face)
{
	cJSON *command = layout_command("text");

	if (face->font[0])
		cJSON_AddStringToObject(command, "font", face->font);
	cJSON_AddNumberToObject(command, "size", face->size);
	cJSON_AddStringToObject(command, "anchor", "ls");
	cJSON_AddBoolToObject(command, "wrap", false);
	return command;
}

struct text_extent face_measure(struct layout *layout, const struct face *face, const char *text)
{
	CLEANUP(cJSON_Delete) cJSON *command = face_command(face);
	struct text_measure measure = {0};

	cJSON_AddStringToObject(command, "text", text);
	if (layout->status >= 0 && text[0])
		layout->status = MIN(command_measure_text(layout->painter, command, &measure), 0);
	return measure.extent;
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
	const struct shipped *model = index < 0 ? likeness(face.font) : &shipped[index];
	face.ascent = (int)ceil(model->ascent * size - 1e-9);
	face.descent = (int)ceil(model->descent * size - 1e-9);

	int r = fonts_require(&error);
	if (r < 0) {
		layout_fail(layout, r, "%s", error.message);
		return face;
	}
	if (index < 0 && !fonts_lack_family(face.font)) {
		const struct text_extent own = face_measure(layout, &face, "A");

		face.ascent = own.ascent;
		face.descent = own.descent;
		return face;
	}
	/* With no element's number, so that it is said once. */
	if (index < 0)
		warnings_add(layout->painter->context->warnings,
			     "the font \"%s\" is not installed, so another stands in", face.font);

	if (index < 0 && strcasestr(face.font, "mono")) {
		snprintf(face.font, sizeof(face.font), "Monospace, %s", model->weight);
	} else if (!fonts_lack_family(model->font)) {
		snprintf(face.font, sizeof(face.font), "%s", model->font);
	} else if (!fonts_lack_family(NARROW_FAMILY)) {
		snprintf(face.font, sizeof(face.font), NARROW_FAMILY " %s", model->weight);
	} else {
		snprintf(face.font, sizeof(face.font), "%s", model->weight);
		face.size = (int)lround(size * NARROWING);
	}
	return face;
}

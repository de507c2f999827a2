#include "render/drawcustom/lines.h"

#include <glib.h>
#include <string.h>

#define BLANKS " \t\r\n"
#define DOTS "..."

char *lines_wrap(struct layout *layout, const struct face *face, const char *text, int width)
{
	CLEANUP(free) char *words = layout_keep(layout, strdup(text));
	char *wrapped = layout_keep(layout, calloc(strlen(text) + 1, 1));
	int space =
		face_measure(layout, face, "x x").width - face_measure(layout, face, "xx").width;
	char *end = wrapped;
	char *rest = NULL;
	int used = 0;

	for (char *word = words ? strtok_r(words, BLANKS, &rest) : NULL;
	     word && wrapped && layout->status >= 0; word = strtok_r(NULL, BLANKS, &rest)) {
		int more = face_measure(layout, face, word).width;
		bool fits = end > wrapped && used + space + more <= width;

		if (end > wrapped)
			*end++ = fits ? ' ' : '\n';
		end = stpcpy(end, word);
		used = fits ? used + space + more : more;
	}
	return wrapped;
}

static char *shorten(char *out, const char *text, long characters)
{
	size_t length = (size_t)(g_utf8_offset_to_pointer(text, characters) - text);

	memcpy(mempcpy(out, text, length), DOTS, sizeof(DOTS));
	return out;
}

char *lines_truncate(struct layout *layout, const struct face *face, const char *text, int width)
{
	if (face_measure(layout, face, text).width <= width)
		return layout_keep(layout, strdup(text));

	char *out = layout_keep(layout, malloc(strlen(text) + sizeof(DOTS)));
	long fitting = 0;
	for (long too_many = g_utf8_strlen(text, -1); out && fitting + 1 < too_many;) {
		long middle = (fitting + too_many) / 2;

		if (face_measure(layout, face, shorten(out, text, middle)).width <= width)
			fitting = middle;
		else
			too_many = middle;
	}
	return out ? shorten(out, text, fitting) : NULL;
}

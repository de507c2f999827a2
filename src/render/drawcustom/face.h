/* Fonts for a layout. Its positions were chosen for the fonts that OpenEPaperLink ships, so anchors
 * go by their metrics, and an installed font of about the same width stands in for them. */
#pragma once

#include "render/draw/text/paragraph.h"
#include "render/drawcustom/layout.h"

/* In pixels. */
struct face {
	char font[FONT_NAME_SIZE];
	int size;
	int ascent, descent;
};

/* For the element's `font` at the layout's `size`. */
struct face face_choose(struct layout *layout, int size);

/* A `text` command in this face, with its first baseline at x and y, and still without those. */
cJSON *face_command(const struct face *face);

/* Of the text unwrapped. All 0 if it is empty, and after a failure. */
struct text_extent face_measure(struct layout *layout, const struct face *face, const char *text);

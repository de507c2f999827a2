/* Fonts for a layout. Its positions were chosen for the fonts that OpenEPaperLink ships, so anchors
 * go by their metrics, and an installed font of about the same width stands in for them. */
#pragma once

#include "render/drawcustom/layout.h"

/* In pixels. */
struct face {
	char font[FONT_NAME_SIZE];
	int size;
	int ascent, descent;
};

/* For the element's `font` at the layout's `size`. */
struct face face_choose(struct layout *layout, int size);

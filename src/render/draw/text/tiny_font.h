/* Letters of 3x5 pixels in cells of 4x7, for tables too wide for any outline font. */
#pragma once

#include "render/draw/paint/painter.h"

#define TINY_FONT_WIDTH 4
#define TINY_FONT_HEIGHT 7

/* Whether it has every character of text that plain_text_append() has cleaned. */
bool tiny_font_covers(const char *text);

/* Draws from the top left of the box. False if some of the text was left out. */
bool tiny_font_draw(struct painter *painter, const char *text, struct rect box, struct color color);

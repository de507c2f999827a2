/* Material Design Icons by their names in Home Assistant, from the font that QtAwesome ships. */
#pragma once

#include "render/draw/paint/painter.h"

/* The character of "mdi:thermometer" or "thermometer". -EINVAL for an unknown name, with the
 * nearest; -ENOENT, with the package to install, if the font is missing. */
int icon_find(const char *name, uint32_t *ret, struct error *error);

/* Draws an icon that icon_find() gave, in a square of `size` from (x, y). A rim of `stroke_width`
 * goes around it. */
int icon_draw(struct painter *painter, uint32_t icon, int x, int y, int size, struct color color,
	      int stroke_width, struct color stroke_color);

/* Where its ink lies in that square. */
struct rect icon_ink(uint32_t icon, int size);

/* How far below the square's top the font has its baseline. */
int icon_baseline(int size);

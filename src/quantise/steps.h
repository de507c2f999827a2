/* The steps of quantising, in their order. Each gives inks to the pixels of some classes. Those
 * that return a number return 0 or -ENOMEM. */
#pragma once

#include "quantise/sheet.h"

/* CLASS_CRISP: text and lines that were drawn. */
void ink_crisp(struct sheet *sheet);

/* CLASS_GRAPHIC: finds the text, the grounds that it stands on, and their outlines. What is left
 * becomes CLASS_FILL, or CLASS_PATTERN if it has more than one tone. */
int ink_graphics(struct sheet *sheet);

/* Sharpens CLASS_PHOTO and fits its tones to the glass. With `local`, no pixel depends on one that
 * is far away. Returns a scratch plane that is above 128 where fine detail calls for a light dot.
 */
const uint8_t *enhance_photos(struct sheet *sheet, bool local);
void dither_photos(struct sheet *sheet, const uint8_t *relief);

/* All that is left. For DITHER_AUTO, that gets regular patterns. */
int dither(struct sheet *sheet, enum dither method);

/* The steps of quantising, in their order. After the first, those of `auto` look only at a pixel's
 * surroundings, and none at the picture as a whole, so that a small change stays small. */
#pragma once

#include "quantise/mixer.h"
#include "quantise/sheet.h"

/* For a lossy picture: if it has a dark, even background, makes that black, noise and all. */
void clean_dark_ground(struct sheet *sheet);

/* Tells graphics from photos: turns FATE_PHOTO into FATE_FILL or FATE_DETAIL in a graphic. */
void classify(struct sheet *sheet);

/* Gives an ink to each FATE_CRISP and FATE_DETAIL, and to the outline of each FATE_FILL. A detail
 * with nothing to stand out from becomes a fill. */
void ink_details(struct sheet *sheet);

/* Fits the levels, local contrast and sharpness of photos, in `luma` and `relief`. A FATE_FILL
 * becomes part of a photo that it touches, or else paper, solid ink or FATE_PATTERN. 0 or -ENOMEM.
 */
int enhance(struct sheet *sheet);

/* Gives the nearest ink to all that is left. */
void ink_nearest(struct sheet *sheet);

/* Or dithers it, by any method but DITHER_NONE. 0 or -ENOMEM. */
int dither(struct sheet *sheet, const struct palette *palette, enum dither method);

/* The part of dither() that serves the photos of `auto`. */
void dither_cells(struct sheet *sheet, const struct mixer *mixer);

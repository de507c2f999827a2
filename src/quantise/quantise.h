/* Full colour to the panel's inks. Pure. */
#pragma once

#include "picture/canvas.h"
#include "picture/frame.h"
#include "protocol/options.h"

/* Uses `dither`, `threshold` and `invert` of the options. Transparency lies over white.
 * No side is above LIMIT_PANEL_SIDE. The caller frees *ret with frame_free(). 0 or -ENOMEM. */
int quantise(const struct canvas *canvas, const struct palette *palette,
	     const struct options *options, struct frame **ret);

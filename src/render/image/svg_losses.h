#pragma once

#include "protocol/warnings.h"

/* librsvg passes over what it cannot draw in silence. This names each such thing in an SVG's text.
 */
void svg_name_losses(const char *text, struct warnings *warnings);

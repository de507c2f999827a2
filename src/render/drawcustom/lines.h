/* Breaking and shortening text where the original does. */
#pragma once

#include "render/drawcustom/face.h"

/* Each returns a new text, which the caller frees, or NULL after a failure. */

/* Flows the words anew, across the text's own line breaks. A word that is too wide sticks out. */
char *lines_wrap(struct layout *layout, const struct face *face, const char *text, int width);

/* Ends with "..." if it is too wide. */
char *lines_truncate(struct layout *layout, const struct face *face, const char *text, int width);

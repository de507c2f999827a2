/* How much of each ink makes a colour, given what the inks really look like. */
#pragma once

#include "base/frame.h"

struct mixer {
	uint8_t lightness[256]; /* by luma: the share of white, if no red is used */
	uint8_t red[256];	/* by redness: the share of red */
	uint8_t red_lightness;	/* of the red ink */
};

/* Of a patch of glass, out of 255. The rest is black. */
struct shares {
	int white, red;
};

void mixer_init(struct mixer *mixer, const struct palette *palette, bool has_red);

static inline struct shares mixer_shares(const struct mixer *mixer, uint8_t luma, uint8_t redness)
{
	int lightness = mixer->lightness[luma];
	int red = mixer->red[redness];

	if (red == 0)
		return (struct shares){lightness, 0};

	/* White dots would make a deep red look pink, so there red counts for more than its light.
	 */
	int white = lightness - (red * (mixer->red_lightness + MAX(160 - lightness, 0)) >> 8);
	return (struct shares){CLAMP(white, 0, 255 - red), red};
}

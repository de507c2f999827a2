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

/* The share of white, given a colour's entries in the two tables. White dots would make a deep red
 * look pink, so in a dark colour the red ink counts for more light than it has. */
static inline int16_t mixer_white(int16_t lightness, int16_t red, int16_t red_lightness)
{
	int16_t depth = (int16_t)(160 - lightness);
	int16_t worth = (int16_t)(red_lightness + MAX(depth, 0));
	int16_t white = (int16_t)(lightness - ((uint16_t)(red * MIN(worth, 255)) >> 8));
	int16_t room = (int16_t)(255 - red);

	white = MAX(white, 0);
	return MIN(white, room);
}

static inline struct shares mixer_shares(const struct mixer *mixer, uint8_t luma, uint8_t redness)
{
	uint8_t red = mixer->red[redness];

	return (struct shares){mixer_white(mixer->lightness[luma], red, mixer->red_lightness), red};
}

/* Which inks make a colour, and how much of each, given what they really look like.
 *
 * The neutral inks form a ladder from black to white, and the coloured ones a ring by their hue. A
 * colour is mixed from two neighbours on the ladder and two on the ring. So a grey never gets
 * coloured dots, and no colour gets those of its opposite. */
#pragma once

#include "picture/palette.h"
#include "quantise/ycc.h"

/* Shares are of a patch of glass, out of 255. A tone is the share of white that is as light. */
struct mix {
	int tone;
	uint8_t dark, light; /* neutral inks, which fill what the colours leave; may be the same */
	uint8_t colors[2];
	int shares[2];
};

/* What a Cb and a Cr ask for, whatever the luma. */
struct tint {
	bool known;
	uint8_t colors[2];
	uint8_t share, second; /* of both, and the second's part in that */
	uint8_t tone;	       /* of the two together */
	uint8_t keep;	       /* how much of the colour that has no room is used all the same */
	int8_t solid; /* the ink that is nearest in hue, if the colour is vivid enough for it; or -1
		       */
	/* How much colour each step of tone from white, and from black, has room for; in 64ths. */
	uint16_t room_light, room_dark;
};

struct oklab {
	float chroma, hue; /* hue in degrees */
};

#define RING_STEPS 16
#define TINT_SIDE 128

struct mixer {
	const struct palette *palette;
	uint8_t tones[256]; /* by luma */
	uint8_t ink_lumas[PALETTE_MAX], ink_tones[PALETTE_MAX];
	float ink_luminances[PALETTE_MAX];
	uint8_t darker[256], lighter[256]; /* the neutral inks on either side of a tone */

	int ring_count;
	struct ring_stop {
		uint8_t ink;
		float pure_hue;
		/* As more and more of the next one is mixed in. */
		struct oklab steps[RING_STEPS + 1];
	} ring[PALETTE_MAX];
	struct tint tints[TINT_SIDE * TINT_SIDE]; /* worked out as they are needed */
};

/* NULL when out of memory. The palette must outlive it; the caller calls free(). */
struct mixer *mixer_new(const struct palette *palette);

void mixer_work_out(const struct mixer *mixer, struct ycc color, struct tint *ret);

static inline const struct tint *mixer_tint(struct mixer *mixer, struct ycc color)
{
	struct tint *tint = &mixer->tints[color.blue / 2 * TINT_SIDE + color.red / 2];

	if (!tint->known)
		mixer_work_out(mixer, color, tint);
	return tint;
}

/* A colour that the inks cannot make keeps its hue, and gives up some chroma and some tone. */
static inline struct mix mixer_mix(struct mixer *mixer, struct ycc color)
{
	const struct tint *tint = mixer_tint(mixer, color);
	const int tone = mixer->tones[color.luma];
	const uint8_t dark = mixer->darker[tone];
	const uint8_t light = mixer->lighter[tone];
	const int room = MIN((255 - tone) * tint->room_light, tone * tint->room_dark) >> 6;
	const int share = tint->share - (MAX(tint->share - room, 0) * (255 - tint->keep) >> 8);
	const int second = (share * tint->second + 255) >> 8;
	const int least = (share * tint->tone + 255) >> 8;
	const int most = least + 255 - share;

	return (struct mix){CLAMP(tone, least, most),
			    tone >= most ? light : dark,
			    tone <= least ? dark : light,
			    {tint->colors[0], tint->colors[1]},
			    {share - second, second}};
}

static inline int mixer_color_ink(struct mixer *mixer, struct ycc color)
{
	return mixer_tint(mixer, color)->solid;
}

/* The one ink that looks most like it. */
uint8_t mixer_nearest(struct mixer *mixer, struct ycc color);
/* Between two inks, as WCAG reckons it: from 1 to 21. */
float mixer_contrast(const struct mixer *mixer, uint8_t ink, uint8_t other);

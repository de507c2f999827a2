/* One step of error diffusion. It has no branch and keeps to 16 bits, so that a loop over it is
 * vectorised. */
#pragma once

#include "quantise/sheet.h"

/* Errors are carried in the tone, and in the shares of a mix's two colours. */
enum { DEBT_TONE, DEBT_FIRST, DEBT_SECOND, DEBT_COUNT };
#define DEBT_MAX 384

/* All ones or all zeros. */
static inline int16_t mask(bool condition)
{
	return condition ? -1 : 0;
}

static inline int16_t pick(int16_t which, int16_t yes, int16_t no)
{
	return (int16_t)((yes & which) | (no & ~which));
}

/* An ink and its tone. */
static inline int16_t candidate(const struct mixer *mixer, uint8_t ink)
{
	return (int16_t)(ink << 8 | mixer->ink_tones[ink]);
}

/* What a pixel asks for, and the four candidates for it. */
struct choice {
	int16_t own[DEBT_COUNT];
	int16_t dark, light, first, second;
};

static inline struct choice choice_of(struct mixer *mixer, struct ycc color)
{
	const struct mix mix = mixer_mix(mixer, color);

	return (struct choice){{(int16_t)mix.tone, (int16_t)mix.shares[0], (int16_t)mix.shares[1]},
			       candidate(mixer, mix.dark),
			       candidate(mixer, mix.light),
			       candidate(mixer, mix.colors[0]),
			       candidate(mixer, mix.colors[1])};
}

/* Returns the ink that comes nearest to what is `due`, and what it pays. No ink is used in a colour
 * that has no share of it. `lean` favours the lighter neutral over the darker. */
static inline int16_t choose(struct choice choice, const int16_t due[DEBT_COUNT], int16_t lean,
			     int16_t ret_paid[DEBT_COUNT])
{
	const int16_t twice = (int16_t)(2 * due[DEBT_TONE]);
	const int16_t is_light = mask((int16_t)(twice + 2 * lean) >
				      (int16_t)((choice.dark & 255) + (choice.light & 255)));
	const int16_t neutral = pick(is_light, choice.light, choice.dark);
	const int16_t is_second =
		mask(choice.own[DEBT_FIRST] == 0) |
		(mask(choice.own[DEBT_SECOND] > 0) & mask(due[DEBT_SECOND] > due[DEBT_FIRST]));
	const int16_t color = pick(is_second, choice.second, choice.first);

	/* Between the squares of what each would leave owing; the tone's counts less. */
	const int16_t apart = (int16_t)((color & 255) - (neutral & 255)) >> 1;
	const int16_t beyond = (int16_t)(twice - (color & 255) - (neutral & 255)) >> 3;
	const int16_t due_neutral = (int16_t)(255 - due[DEBT_FIRST] - due[DEBT_SECOND]);
	const int16_t gain = (int16_t)(pick(is_second, due[DEBT_SECOND], due[DEBT_FIRST]) -
				       due_neutral + ((int16_t)(apart * beyond) >> 6));
	const int16_t share = (int16_t)(choice.own[DEBT_FIRST] + choice.own[DEBT_SECOND]);
	const int16_t is_color = mask(share > 0) & (mask(gain > 0) | mask(share == 255));
	const int16_t chosen = pick(is_color, color, neutral);

	ret_paid[DEBT_TONE] = chosen & 255;
	ret_paid[DEBT_FIRST] = is_color & ~is_second & 255;
	ret_paid[DEBT_SECOND] = is_color & is_second & 255;
	return chosen >> 8;
}

/* What the inks cannot pay must not grow, or it would smear. */
static inline int16_t debt_left(int16_t due, int16_t paid)
{
	return within((int16_t)(due - paid), DEBT_MAX);
}

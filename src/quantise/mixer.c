#include "quantise/mixer.h"

#include <math.h>

/* Tones this near to black or white get no dots, which would look like dirt. */
#define CLEAN_MARGIN 6
/* Dots mix as light does, so a mid grey needs less white than its luma says. Being true to that
 * would drown the shadows on glass this dim; this much of it, out of 256, is followed. */
#define TRUE_TONE 100
#define MIXING_GAMMA 1.2F /* the same, for colours */
/* Less chroma than this, in Oklab, is grey. */
#define NEUTRAL_CHROMA 0.014F
/* And with less than this, what must be solid is black or white. */
#define SOLID_CHROMA 0.075F
/* Inks that are further apart in hue make no colour between them. Each fades out instead. */
#define WIDEST_MIX 160
#define FADE_ONWARDS 68 /* from red, through orange and skin */
#define FADE_BACKWARDS 48
#define TURN_DEGREES 24
#define RED_HUE 29
/* Between these spans of R, G and B, a colour goes from keeping its tone to taking its ink's. */
#define VIVID_FROM 126
#define VIVID_FULL 190

struct light {
	float channels[3];
};

static struct light light_of(const float rgb[3])
{
	struct light light;

	for (int c = 0; c < 3; c++) {
		float value = rgb[c] / 255;
		light.channels[c] =
			value < 0.04045F ? value / 12.92F : powf((value + 0.055F) / 1.055F, 2.4F);
	}
	return light;
}

static float channel(uint32_t color, int index)
{
	return (uint8_t)(color >> (16 - 8 * index));
}

static float weigh(const float values[3], float first, float second, float third)
{
	return values[0] * first + values[1] * second + values[2] * third;
}

/* By Björn Ottosson's matrices. */
static struct oklab oklab_of(struct light light)
{
	const float cones[] = {cbrtf(weigh(light.channels, 0.4122215F, 0.5363325F, 0.0514460F)),
			       cbrtf(weigh(light.channels, 0.2119035F, 0.6806995F, 0.1073970F)),
			       cbrtf(weigh(light.channels, 0.0883025F, 0.2817188F, 0.6299787F))};
	float a = weigh(cones, 1.9779985F, -2.4285922F, 0.4505937F);
	float b = weigh(cones, 0.0259040F, 0.7827718F, -0.8086758F);

	return (struct oklab){sqrtf(a * a + b * b), atan2f(b, a) * (float)(180 / M_PI)};
}

/* From 0 to 360. */
static float turn(float from, float to)
{
	return to - from - 360 * floorf((to - from) / 360);
}

/* Two inks side by side, to an eye that has taken the glass's white for white. */
static struct oklab look_of(const struct palette *palette, uint8_t ink, uint8_t other, float part)
{
	float rgb[3];

	for (int c = 0; c < 3; c++) {
		float white = MAX(channel(palette->inks[INK_WHITE].real, c), 1);
		float first = powf(channel(palette->inks[ink].real, c) / white, MIXING_GAMMA);
		float second = powf(channel(palette->inks[other].real, c) / white, MIXING_GAMMA);

		rgb[c] = 255 * powf(first + (second - first) * part, 1 / MIXING_GAMMA);
	}
	return oklab_of(light_of(rgb));
}

static void add_stop(struct mixer *mixer, uint8_t ink, uint32_t pure, struct oklab look)
{
	const float rgb[] = {channel(pure, 0), channel(pure, 1), channel(pure, 2)};
	int at = mixer->ring_count++;

	for (; at > 0 && mixer->ring[at - 1].steps[0].hue > look.hue; at--)
		mixer->ring[at] = mixer->ring[at - 1];
	mixer->ring[at] = (struct ring_stop){ink, oklab_of(light_of(rgb)).hue, {look}};
}

static void build_ring(struct mixer *mixer)
{
	const struct palette *palette = mixer->palette;
	const uint8_t end = (uint8_t)palette_count_without_greys(palette);

	for (uint8_t ink = INK_BLACK + 1; ink < end; ink++)
		add_stop(mixer, ink, palette->inks[ink].pure, look_of(palette, ink, ink, 0));
	/* The one colour of a panel also stands in for red. */
	if (mixer->ring_count == 1 && !palette_has(palette, "red"))
		add_stop(mixer, mixer->ring[0].ink, 0xFF0000,
			 (struct oklab){mixer->ring[0].steps[0].chroma * 1.2F, RED_HUE});

	for (int i = 0; i < mixer->ring_count; i++) {
		struct ring_stop *stop = &mixer->ring[i];
		const struct ring_stop *next = &mixer->ring[(i + 1) % mixer->ring_count];

		for (int step = 1; step < RING_STEPS; step++)
			stop->steps[step] =
				look_of(palette, stop->ink, next->ink, (float)step / RING_STEPS);
		stop->steps[RING_STEPS] = next->steps[0];
	}
}

static void build_ladder(struct mixer *mixer)
{
	const struct palette *palette = mixer->palette;

	for (int tone = 0; tone < 256; tone++) {
		uint8_t dark = INK_BLACK;
		uint8_t light = INK_WHITE;

		/* The greys come from dark to light. */
		for (unsigned ink = palette_count_without_greys(palette); ink < palette->count;
		     ink++) {
			if (mixer->ink_tones[ink] <= tone && mixer->ink_tones[ink] < 255)
				dark = (uint8_t)ink;
			else if (light == INK_WHITE)
				light = (uint8_t)ink;
		}
		mixer->darker[tone] = dark;
		mixer->lighter[tone] = tone == mixer->ink_tones[dark] ? dark : light;
	}
}

struct mixer *mixer_new(const struct palette *palette)
{
	struct mixer *mixer = calloc(1, sizeof(*mixer));
	if (!mixer)
		return NULL;

	const int black = ycc_of(palette->inks[INK_BLACK].real).luma;
	const int span = MAX(ycc_of(palette->inks[INK_WHITE].real).luma - black, 1);
	/* With light as the square of luma, the paler the black ink, the straighter the curve. */
	const int sag = TRUE_TONE * span / (span + 2 * black);

	mixer->palette = palette;
	for (int luma = 0; luma < 256; luma++) {
		int t = CLAMP((luma - CLEAN_MARGIN) * 255 / (255 - 2 * CLEAN_MARGIN), 0, 255);
		mixer->tones[luma] = (uint8_t)(t - (sag * t * (255 - t) >> 16));
	}
	for (unsigned i = 0; i < palette->count; i++) {
		const uint32_t real = palette->inks[i].real;
		const float rgb[] = {channel(real, 0), channel(real, 1), channel(real, 2)};
		int luma = CLAMP((ycc_of(real).luma - black) * 255 / span, 0, 255);

		mixer->ink_lumas[i] = (uint8_t)luma;
		mixer->ink_tones[i] = mixer->tones[luma];
		mixer->ink_luminances[i] = weigh(light_of(rgb).channels, 0.2126F, 0.7152F, 0.0722F);
	}
	build_ladder(mixer);
	build_ring(mixer);
	return mixer;
}

/* The purest colour of a hue that the inks can make. */
struct purest {
	int stop;
	bool is_next; /* nearer in hue than that */
	float next;   /* the share of the stop after that */
	float chroma;
	float reach; /* below 1 where no ink comes near the hue */
};

static struct purest find_purest(const struct mixer *mixer, float hue)
{
	int stop = mixer->ring_count - 1;

	for (int i = 0; i < mixer->ring_count && mixer->ring[i].steps[0].hue <= hue; i++)
		stop = i;

	const struct oklab *steps = mixer->ring[stop].steps;
	const float past = turn(steps[0].hue, hue);
	const float before = turn(hue, steps[RING_STEPS].hue);
	const bool is_next = before < past;
	const float end_chroma = steps[is_next ? RING_STEPS : 0].chroma;

	if (past + before > WIDEST_MIX)
		return (struct purest){
			stop, is_next, is_next, end_chroma,
			MAX(1 - (is_next ? before / FADE_BACKWARDS : past / FADE_ONWARDS), 0)};
	if (mixer->ring[stop].ink == mixer->ring[(stop + 1) % mixer->ring_count].ink)
		return (struct purest){stop, is_next, is_next, end_chroma, 1};

	int step = 0;
	while (step < RING_STEPS - 1 && turn(steps[0].hue, steps[step + 1].hue) <= past)
		step++;
	float part =
		turn(steps[step].hue, hue) / MAX(turn(steps[step].hue, steps[step + 1].hue), 0.01F);
	return (struct purest){stop, is_next, ((float)step + MIN(part, 1)) / RING_STEPS,
			       steps[step].chroma +
				       (steps[step + 1].chroma - steps[step].chroma) * MIN(part, 1),
			       1};
}

/* How far to turn a hue so that each ink's pure colour lands on the ink. */
static float turn_to_inks(const struct mixer *mixer, float hue)
{
	float degrees = 0;

	for (const struct ring_stop *stop = mixer->ring; stop < mixer->ring + mixer->ring_count;
	     stop++) {
		float off = fabsf(remainderf(hue - stop->pure_hue, 360));
		degrees += remainderf(stop->steps[0].hue - stop->pure_hue, 360) *
			   MAX(1 - off / TURN_DEGREES, 0);
	}
	return degrees;
}

void mixer_work_out(const struct mixer *mixer, struct ycc color, struct tint *ret)
{
	const float blue = (float)((color.blue & ~1) - 128);
	const float red = (float)((color.red & ~1) - 128);
	float rgb[] = {1.402F * red, -0.344F * blue - 0.714F * red, 1.772F * blue};
	const float most = MAX(rgb[0], MAX(rgb[1], rgb[2]));
	const float least = MIN(rgb[0], MIN(rgb[1], rgb[2]));
	/* Of all the colours with this Cb and Cr, the middle one stands for the rest. */
	const float luma = (255 - most - least) / 2;

	*ret = (struct tint){.known = true, .solid = -1};
	if (mixer->ring_count == 0)
		return;
	for (int c = 0; c < 3; c++)
		rgb[c] = CLAMP(rgb[c] + luma, 0, 255);

	const struct oklab look = oklab_of(light_of(rgb));
	const float vivid = CLAMP((most - least - VIVID_FROM) / (VIVID_FULL - VIVID_FROM), 0, 1);
	const float hue = look.hue + (vivid > 0 ? vivid * turn_to_inks(mixer, look.hue) : 0);
	const struct purest purest = find_purest(mixer, turn(-180, hue) - 180);
	const uint8_t inks[] = {mixer->ring[purest.stop].ink,
				mixer->ring[(purest.stop + 1) % mixer->ring_count].ink};
	const float share = (look.chroma * purest.reach - NEUTRAL_CHROMA) /
			    MAX(purest.chroma - NEUTRAL_CHROMA, 0.01F);
	/* A stray dot of a second colour is worse than a hue that is a little off. */
	const float next = CLAMP(purest.next * 1.06F - 0.03F, 0, 1);
	const float tone =
		mixer->ink_tones[inks[0]] * (1 - next) + mixer->ink_tones[inks[1]] * next;
	const float like_ink = vivid * purest.reach * MAX(1 - 4 * MIN(next, 1 - next), 0);
	/* Where there are few colours, they are an accent, and tone matters more. */
	const float keep = mixer->ring_count > 1 ? 0.45F : 0.1F;
	/* An ink keeps its place in `colors` on both sides of its own hue, and so its error. */
	const int swap = purest.stop % 2;

	if (look.chroma * purest.reach >= SOLID_CHROMA)
		ret->solid = (int8_t)inks[purest.is_next];
	ret->colors[swap] = inks[0];
	ret->colors[!swap] = inks[1];
	ret->second = (uint8_t)lrintf(255 * (swap ? 1 - next : next));
	ret->share = (uint8_t)lrintf(255 * CLAMP(share, 0, 1));
	ret->tone = (uint8_t)lrintf(tone);
	ret->keep = (uint8_t)lrintf(255 * (keep + (1 - keep) * like_ink));
	ret->room_light = (uint16_t)(64 * 255 / MAX(255 - tone, 1));
	ret->room_dark = (uint16_t)(64 * 255 / MAX(tone, 1));
}

uint8_t mixer_nearest(struct mixer *mixer, struct ycc color)
{
	const struct mix mix = mixer_mix(mixer, color);
	const int8_t solid = mixer_tint(mixer, color)->solid;

	if (solid >= 0 && mix.shares[0] + mix.shares[1] >= 128)
		return (uint8_t)solid;

	const uint8_t dark = mixer->darker[mixer->tones[color.luma]];
	const uint8_t light = mixer->lighter[mixer->tones[color.luma]];
	return 2 * color.luma > mixer->ink_lumas[dark] + mixer->ink_lumas[light] ? light : dark;
}

float mixer_contrast(const struct mixer *mixer, uint8_t ink, uint8_t other)
{
	float a = mixer->ink_luminances[ink] + 0.05F;
	float b = mixer->ink_luminances[other] + 0.05F;

	return MAX(a, b) / MIN(a, b);
}

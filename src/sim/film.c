#include "sim/film.h"

#include <math.h>

/* A pixel takes the ink of the last voltage that pushed it for this many frames with no other push
 * between. The vendors' waveforms push for five frames or more to move a pixel, and for one or two
 * to touch up one that stays. The coloured pigment is slower, and its voltage lower. */
#define FRAMES_TO_MOVE 5U
#define FRAMES_TO_COLOUR 16U
#define RUNS_MAX 16U

/* Greys lie on the way: each frame takes a pixel this much nearer to where it is pushed. That tells
 * which of two sequences ends lighter, though not how light. */
#define STEP 0.12
#define FRAMES_TO_FORGET 24U
#define GREY_GAP 0.02

void film_push(struct film_pixel *pixel, unsigned level, unsigned frames)
{
	level &= 3;
	if (level == LEVEL_NONE || frames == 0)
		return;
	double goal = level == LEVEL_WHITE;

	pixel->frames = frames + (level == pixel->level ? pixel->frames : 0);
	pixel->all_frames += frames;
	pixel->level = level;
	pixel->lightness = goal + (pixel->lightness - goal) * pow(1 - STEP, frames);
	if (pixel->frames >= (level == LEVEL_COLOUR ? FRAMES_TO_COLOUR : FRAMES_TO_MOVE))
		pixel->moved_by = level;
}

unsigned film_runs(unsigned count)
{
	return MIN(count, RUNS_MAX);
}

void film_push_group(struct film_pixel *pixel, const uint8_t *group)
{
	for (unsigned run = 0; run < film_runs(group[0]); run++) {
		for (unsigned pair = 0; pair < 2; pair++) {
			const uint8_t *phases = &group[1 + 2 * pair];

			for (unsigned i = 0; i < 2 * film_runs(group[5 + pair]); i++)
				film_push(pixel, phases[i % 2] >> 6, phases[i % 2] & 0x3f);
		}
	}
}

uint8_t film_level_ink(unsigned level, const struct palette *palette)
{
	const uint8_t inks[] = {INK_KEPT, INK_BLACK, INK_WHITE, palette_accent(palette)};

	return inks[level & 3];
}

/* Whether the sequences end in four different shades, wherever they started. */
static bool rank_greys(const struct film_pixel pixels[4], char letters[4])
{
	for (size_t i = 0; i < 4; i++) {
		size_t darker = 0;

		if (pixels[i].all_frames < FRAMES_TO_FORGET)
			return false;
		for (size_t j = 0; j < 4; j++) {
			if (j != i && fabs(pixels[j].lightness - pixels[i].lightness) < GREY_GAP)
				return false;
			darker += pixels[j].lightness < pixels[i].lightness;
		}
		letters[i] = "bdlw"[darker];
	}
	return true;
}

struct drive film_result(const struct film_pixel pixels[4], const struct palette *palette)
{
	char letters[4];

	if (palette_count_without_greys(palette) < palette->count && rank_greys(pixels, letters))
		return drive_of(SIM_GREY, letters, palette);
	for (size_t i = 0; i < 4; i++)
		letters[i] = "-bwc"[pixels[i].moved_by];
	/* The first and the last sequence are those of the pixels that stay. */
	return drive_of(letters[0] == '-' || letters[3] == '-' ? SIM_PARTIAL : SIM_FULL, letters,
			palette);
}

static uint8_t letter_ink(char letter, const struct palette *palette)
{
	switch (letter) {
	case 'w':
		return INK_WHITE;
	case 'b':
		return INK_BLACK;
	case 'c':
		return palette_accent(palette);
	case 'd':
		return palette_nearest(palette, 0x555555);
	case 'l':
		return palette_nearest(palette, 0xaaaaaa);
	default:
		return INK_KEPT;
	}
}

struct drive drive_of(enum sim_waveform waveform, const char *letters,
		      const struct palette *palette)
{
	struct drive drive = {.waveform = waveform};

	for (size_t i = 0; i < ARRAY_SIZE(drive.inks); i++)
		drive.inks[i] = letter_ink(letters[i], palette);
	return drive;
}

bool drive_moves_nothing(const struct drive *drive)
{
	return drive->inks[0] & drive->inks[1] & drive->inks[2] & drive->inks[3] & INK_KEPT;
}

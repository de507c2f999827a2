#include "picture/palette.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>

static const struct {
	const char *name;
	char letter;
	uint32_t pure;
} standard[] = {
	{"white", '.', 0xFFFFFF},  {"black", '#', 0x000000},	 {"red", 'r', 0xFF0000},
	{"yellow", 'y', 0xFFFF00}, {"blue", 'b', 0x0000FF},	 {"green", 'g', 0x00FF00},
	{"orange", 'o', 0xFF8000}, {"dark-grey", 'd', 0x555555}, {"light-grey", 'l', 0xAAAAAA},
};

const struct names standard_ink_names = {standard, ARRAY_SIZE(standard), sizeof(standard[0])};

bool ink_standard(const char *name, struct ink *ret)
{
	int index = names_find(standard_ink_names, name);

	if (index < 0)
		return false;
	uint32_t pure = standard[index].pure;
	*ret = (struct ink){.letter = standard[index].letter, .pure = pure, .real = pure};
	snprintf(ret->name, sizeof(ret->name), "%s", standard[index].name);
	return true;
}

bool ink_is_grey(const struct ink *ink)
{
	uint32_t level = ink->pure & 0xFF;

	return ink->pure == level * 0x010101 && level != 0 && level != 0xFF;
}

struct palette palette_standard(const char *letters)
{
	struct palette palette = {0};

	for (size_t i = 0; i < ARRAY_SIZE(standard); i++)
		if (i <= INK_BLACK || strchr(letters, standard[i].letter))
			ink_standard(standard[i].name, &palette.inks[palette.count++]);
	return palette;
}

static unsigned rank(const struct ink *ink)
{
	if (ink_is_grey(ink))
		return ARRAY_SIZE(standard) + (ink->pure & 0xFF);

	int index = names_find(standard_ink_names, ink->name);
	return index >= 0 ? (unsigned)index : ARRAY_SIZE(standard);
}

int palette_put(struct palette *palette, const struct ink *ink)
{
	int at = palette_find(palette, ink->name);

	if (at < 0) {
		if (palette->count == PALETTE_MAX)
			return -ENOSPC;
		for (at = (int)palette->count++; at > 0 && rank(&palette->inks[at - 1]) > rank(ink);
		     at--)
			palette->inks[at] = palette->inks[at - 1];
	}
	palette->inks[at] = *ink;
	return at;
}

int palette_find(const struct palette *palette, const char *name)
{
	for (unsigned i = 0; i < palette->count; i++)
		if (name_equal(palette->inks[i].name, name))
			return (int)i;
	return -ENOENT;
}

bool palette_has(const struct palette *palette, const char *name)
{
	return palette_find(palette, name) >= 0;
}

static int squared_distance(uint32_t a, uint32_t b)
{
	int sum = 0;

	for (int shift = 0; shift < 24; shift += 8) {
		int difference = (int)(a >> shift & 0xFF) - (int)(b >> shift & 0xFF);
		sum += difference * difference;
	}
	return sum;
}

uint8_t palette_nearest(const struct palette *palette, uint32_t color)
{
	unsigned best = 0;

	for (unsigned i = 1; i < palette->count; i++)
		if (squared_distance(palette->inks[i].pure, color) <
		    squared_distance(palette->inks[best].pure, color))
			best = i;
	return (uint8_t)best;
}

unsigned palette_count_without_greys(const struct palette *palette)
{
	unsigned count = palette->count;

	while (count > 0 && ink_is_grey(&palette->inks[count - 1]))
		count--;
	return count;
}

uint8_t palette_accent(const struct palette *palette)
{
	return palette_count_without_greys(palette) > INK_BLACK + 1 ? INK_BLACK + 1 : INK_BLACK;
}

void palette_map(const struct palette *from, const struct palette *to, uint8_t ret[PALETTE_MAX])
{
	memset(ret, INK_BLACK, PALETTE_MAX);
	for (unsigned i = 0; i < from->count; i++) {
		const struct ink *ink = &from->inks[i];
		int namesake = palette_find(to, ink->name);

		ret[i] = namesake >= 0	    ? (uint8_t)namesake
			 : ink_is_grey(ink) ? palette_nearest(to, ink->pure)
					    : palette_accent(to);
	}
}

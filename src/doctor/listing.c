#include "doctor/listing.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

#include "base/parse.h"
#include "panel/catalog.h"

#define LIKELY_MAX 4

struct loading {
	struct listing *listing;
	const char *program;
	bool out_of_memory;
};

static void append(char *text, size_t size, const char *separator, const char *word)
{
	size_t length = strlen(text);

	snprintf(text + length, size - length, "%s%s", length ? separator : "", word);
}

static void describe(const struct profile *profile, struct listed *ret)
{
	const struct palette *palette = &profile->palette;

	*ret = (struct listed){
		.diagonal = profile->inches,
		.width = profile->width,
		.height = profile->height,
		.ink_count = palette_count_without_greys(palette),
		.busy_low = profile->busy_low,
	};
	memcpy(ret->model, profile->model, sizeof(ret->model));
	memcpy(ret->title, profile->title, sizeof(ret->title));
	memcpy(ret->tell_by, profile->tell_by, sizeof(ret->tell_by));
	memcpy(ret->checked_against, profile->checked_against, sizeof(ret->checked_against));
	memcpy(ret->eeprom_variants, profile->eeprom_variants, profile->eeprom_variant_count);
	snprintf(ret->maker, sizeof(ret->maker), "%s", *profile->maker ? profile->maker : "other");
	snprintf(ret->pixels, sizeof(ret->pixels), "%dx%d", profile->width, profile->height);
	if (profile->inches > 0)
		snprintf(ret->inches, sizeof(ret->inches), "%g", profile->inches);
	else
		memcpy(ret->inches, ret->pixels, sizeof(ret->inches));
	for (size_t i = 0; i < profile->alias_count; i++)
		append(ret->aliases, sizeof(ret->aliases), " ", profile->aliases[i]);
	/* Black comes first, as people say it. */
	for (unsigned i = 0; i < ret->ink_count; i++)
		append(ret->inks, sizeof(ret->inks), i + 1 < ret->ink_count ? ", " : " and ",
		       palette->inks[i <= INK_BLACK ? INK_BLACK - i : i].name);
}

static void on_profile(const struct profile *profile, const struct error *problem, void *context)
{
	struct loading *loading = context;
	struct listing *listing = loading->listing;

	if (!profile) {
		if (loading->program)
			fprintf(stderr, "%s: %s\n", loading->program, problem->message);
		return;
	}
	struct listed *panels = reallocarray(listing->panels, listing->count + 1, sizeof(*panels));
	if (!panels) {
		loading->out_of_memory = true;
		return;
	}
	listing->panels = panels;
	describe(profile, &panels[listing->count++]);
}

static int compare(const void *first, const void *second)
{
	const struct listed *a = first, *b = second;

	if (strcasecmp(a->maker, b->maker) != 0)
		return strcasecmp(a->maker, b->maker);
	if (a->diagonal != b->diagonal)
		return a->diagonal < b->diagonal ? -1 : 1;
	if (a->ink_count != b->ink_count)
		return a->ink_count < b->ink_count ? -1 : 1;
	return strcmp(a->inks, b->inks) ?: strverscmp(a->model, b->model);
}

int listing_load(struct listing *ret, const char *program, struct error *error)
{
	struct loading loading = {ret, program, false};

	*ret = (struct listing){0};
	int r = profile_list(on_profile, &loading, error);
	if (r < 0)
		return r;
	if (loading.out_of_memory)
		return error_no_memory(error);
	if (ret->count > 0)
		qsort(ret->panels, ret->count, sizeof(*ret->panels), compare);
	return 0;
}

void listing_clear(struct listing *listing)
{
	free(listing->panels);
	*listing = (struct listing){0};
}

const struct listed *listing_find(const struct listing *listing, const char *model)
{
	for (size_t i = 0; i < listing->count; i++)
		if (strcmp(listing->panels[i].model, model) == 0)
			return &listing->panels[i];
	return NULL;
}

const struct listed *listing_find_variant(const struct listing *listing, uint8_t variant)
{
	for (size_t i = 0; variant && i < listing->count; i++)
		if (memchr(listing->panels[i].eeprom_variants, variant, PROFILE_VARIANTS_MAX))
			return &listing->panels[i];
	return NULL;
}

/* 0 for one that nobody would take for the other. Red and yellow glass share their drivers. */
static int likeness(const struct listed *a, const struct listed *b)
{
	bool same_size = strcmp(a->inches, b->inches) == 0;

	if (a->busy_low == b->busy_low || !same_size || strcasecmp(a->maker, b->maker) != 0)
		return 0;
	return a->ink_count == b->ink_count ? 2 : 1;
}

void listing_other_polarity(const struct listing *listing, const char *model, char *ret,
			    size_t size)
{
	const struct listed *panel = listing_find(listing, model);
	const char *names[LIKELY_MAX];
	size_t count = 0;

	for (int wanted = 2; panel && wanted > 0 && count == 0; wanted--)
		for (size_t i = 0; i < listing->count && count < LIKELY_MAX; i++)
			if (likeness(panel, &listing->panels[i]) == wanted)
				names[count++] = listing->panels[i].model;
	*ret = '\0';
	if (count > 0)
		names_join((struct names){names, count, sizeof(names[0])}, ret, size);
}

/* 0 if it is no such size. */
static double read_inches(const char *text)
{
	static const char *const units[] = {"", "\"", "”", "″", "in", "inch", "inches"};
	char number[16];
	size_t whole = strspn(text, "0123456789");
	const char *rest = text + whole;
	double inches = 0;

	if (*rest == '.' || *rest == ',')
		rest++;
	else if (strncasecmp(rest, "in", 2) == 0 && strspn(rest + 2, "0123456789") > 0)
		rest += 2;
	size_t places = strspn(rest, "0123456789");
	if (whole == 0 || whole + places > 8 || names_find(NAMES(units), rest + places) < 0)
		return 0;
	snprintf(number, sizeof(number), "%.*s.%.*s0", (int)whole, text, (int)places, rest);
	return parse_number(number, &inches, NULL) < 0 ? 0 : inches;
}

bool listed_has_size(const struct listed *panel, const char *text)
{
	char *rest;
	long first = strtol(text, &rest, 10);
	size_t between = strspn(rest, " xX*×");
	long second = between ? strtol(rest + between, &rest, 10) : 0;

	if (second > 0 && !*rest)
		return (first == panel->width && second == panel->height) ||
		       (first == panel->height && second == panel->width);
	return panel->diagonal > 0 && fabs(read_inches(text) - panel->diagonal) < 0.001;
}

bool listed_matches(const struct listed *panel, const char *word)
{
	const char *const texts[] = {panel->model, panel->aliases, panel->maker, panel->title,
				     panel->inks};

	/* 4.2 is a part of 4.26, and not its size. */
	if (read_inches(word) > 0 || listed_has_size(panel, word))
		return listed_has_size(panel, word);
	for (size_t i = 0; i < ARRAY_SIZE(texts); i++)
		if (strcasestr(texts[i], word))
			return true;
	return false;
}

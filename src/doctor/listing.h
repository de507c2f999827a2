/* The profiles of this machine, as far as one needs them to find one's panel. */
#pragma once

#include "config/profile.h"

struct listed {
	char model[PROFILE_NAME_SIZE];
	char aliases[PROFILE_TEXT_SIZE]; /* with blanks between */
	char title[PROFILE_TEXT_SIZE];
	char tell_by[PROFILE_TEXT_SIZE];
	char checked_against[PROFILE_TEXT_SIZE];
	char maker[PROFILE_NAME_SIZE]; /* "other" for none */
	char inks[PROFILE_TEXT_SIZE];  /* such as "black, white and red"; no greys */
	char pixels[24];	       /* such as "800x480" */
	char inches[24];	       /* such as "7.5"; with none in the profile, the pixels */
	double diagonal;
	int width, height;
	unsigned ink_count;
	bool busy_low;
	uint8_t eeprom_variants[PROFILE_VARIANTS_MAX]; /* filled up with 0 */
};

/* By maker, size, inks and model. */
struct listing {
	struct listed *panels;
	size_t count;
};

/* A profile that does not load is left out, and with a `program`, reported in its name on standard
 * error. Call listing_clear() even if this fails. */
int listing_load(struct listing *ret, const char *program, struct error *error);
void listing_clear(struct listing *listing);
static inline void listing_clear_cleanup(struct listing *listing)
{
	listing_clear(listing);
}

/* The model of that name, the Inky with that variant in its EEPROM, or NULL. */
const struct listed *listing_find(const struct listing *listing, const char *model);
const struct listed *listing_find_variant(const struct listing *listing, uint8_t variant);

/* The models that one may mistake for `model`, and whose BUSY has the other polarity: "a, b or c",
 * or empty. */
void listing_other_polarity(const struct listing *listing, const char *model, char *ret,
			    size_t size);

/* Whether `text` is its size: 7.5, 7,5", 7.5 inch, 7in5, or 800x480 either way round. */
bool listed_has_size(const struct listed *panel, const char *text);
/* Or else one of its inks, or a part of its maker, title or names. */
bool listed_matches(const struct listed *panel, const char *word);

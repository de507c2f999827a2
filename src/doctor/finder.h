/* Finds the user's panel among the profiles. */
#pragma once

#include "config/config.h"
#include "doctor/listing.h"

/* Prints those that match all the words, and returns how many that is. */
size_t finder_list(const struct listing *listing, const char *const *words, size_t word_count);

/* The panel that an Inky's EEPROM names, or NULL. What it finds, it says on standard error. */
const struct listed *finder_read_eeprom(const struct listing *listing);

/* Narrows them down by maker, size and inks. A model's name answers any question, and `fallback`
 * the first. -ECANCELED at the end of the input. */
int finder_ask(const struct listing *listing, const char *fallback, char ret[CONFIG_PATH_SIZE],
	       struct error *error);

/* The keys of a profile, and where each goes in its struct. */
#pragma once

#include "config/profile_text.h"
#include "config/profile_values.h"

/* More than the sequences of a profile have room for. */
#define PROFILE_LINES_MAX 5000

/* Writes SECTION.KEY as the tables spell it, or SECTION. where `key` is NULL. -EINVAL, with the
 * nearest right spelling, for one that is unknown. */
int profile_key_spell(const char *section, const char *key, char ret[PROFILE_KEY_SIZE],
		      struct error *error);

/* These take what profile_key_spell() wrote. */
bool profile_key_is_instruction(const char *key);
/* The sequence that an instruction belongs to. */
struct sequence *profile_key_sequence(struct profile *profile, const char *key);
/* NULL for a header, an instruction, and the keys that are named after inks. */
const struct profile_key *profile_key_find(const char *key);

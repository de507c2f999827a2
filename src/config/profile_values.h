/* The value of one key of a profile, from text to its field. */
#pragma once

#include "config/profile.h"

enum profile_type {
	TYPE_ELSEWHERE, /* it has done its work before the values are read */
	TYPE_TEXT,
	TYPE_ALIASES,
	TYPE_VARIANTS,
	TYPE_BOARD,
	TYPE_LEVEL,
	TYPE_SENSOR,
	TYPE_INT,
	TYPE_NUMBER,
	TYPE_MEGAHERTZ,
	TYPE_BOOL,
	TYPE_NOT, /* a bool that the struct holds the other way round */
	TYPE_DURATION,
	TYPE_GREY_BITS,
	TYPE_BYTE,
	TYPE_BYTE_AS_INT,
};

struct profile_key {
	const char *name;
	size_t offset, size;
	double low, high; /* a duration's are seconds */
	enum profile_type type;
};

/* Negative for a wrong value, with a message that the caller prefixes with the key. */
int profile_set_value(struct profile *profile, const struct profile_key *key, const char *text,
		      struct error *error);
/* Likewise for a line of [inks]. */
int profile_set_ink(struct palette *palette, const char *name, const char *text,
		    struct error *error);

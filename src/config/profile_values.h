/* The value of one key of a profile, from text to its field. */
#pragma once

#include "config/profile.h"

enum profile_type {
	TYPE_FORMAT,
	TYPE_TEXT,
	TYPE_ALIASES,
	TYPE_CONTROLLER,
	TYPE_SENSOR,
	TYPE_INT,
	TYPE_NUMBER,
	TYPE_MEGAHERTZ,
	TYPE_BOOL,
	TYPE_NOT, /* a bool that the struct holds the other way round */
	TYPE_DURATION,
	TYPE_INK,
	TYPE_BYTE,
	TYPE_BYTE_AS_INT,
	TYPE_COMMAND,
};

struct profile_key {
	const char *name;
	size_t offset;
	double low, high; /* a duration's are seconds */
	enum profile_type type;
	bool required; /* those of [partial] only if that is there */
};

/* Negative for a wrong value, with a message that the caller prefixes with the key. */
int profile_set_value(struct profile *profile, const struct profile_key *key, const char *text,
		      struct error *error);

/* The table of keys, and their values to and from text. For src/config and its tests. */
#pragma once

#include "base/names.h"
#include "config/config.h"

enum value_type {
	VALUE_WORD,  /* a string */
	VALUE_PATH,  /* likewise; in a file, a relative one starts from the file's directory */
	VALUE_MODEL, /* a word, or a path if it has a slash */
	VALUE_BOARD,
	VALUE_CHOICE,
	VALUE_BOOL,
	VALUE_INT,
	VALUE_ROTATION,
	VALUE_HERTZ,
	VALUE_MEBIBYTES,
	VALUE_MILLIVOLTS,
	VALUE_MODE,
	VALUE_NUMBER,
	VALUE_CELSIUS,
	VALUE_DURATION,
	VALUE_HOURS,
	VALUE_PIN,
};

struct config_key {
	const char *name; /* SECTION.KEY */
	size_t offset, size;
	enum value_type type;
	const char *fallback; /* the default as text; "" leaves it unset */
	const char *help;
	double low, high; /* for a duration, `low` is in seconds and there is no `high` */
	struct names choices;
};

extern const struct config_key config_keys[];
extern const struct names config_key_names;

/* Stores `text`, or marks the field unset if that is empty. A failure changes nothing. */
int config_value_parse(const struct config_key *key, const char *text, struct config *config,
		       struct error *error);

/* The text that gives the field's value; empty if it is unset. Returns `out`. */
const char *config_value_format(const struct config_key *key, const struct config *config,
				char out[CONFIG_PATH_SIZE]);

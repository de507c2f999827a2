/* The daemon's command line. */
#pragma once

#include "base/error.h"

#define OVERRIDES_MAX 128

enum mode {
	MODE_RUN,
	MODE_CHECK_CONFIG,
	MODE_LIST_PANELS,
	MODE_LIST_KEYS,
	MODE_VERSION,
	MODE_HELP
};

/* The strings are those of argv. */
struct flags {
	enum mode mode;
	bool verbose;
	const char *config; /* NULL for the default */
	const char *state_dir;
	size_t override_count;
	struct override {
		const char *key; /* NULL if `value` is a whole SECTION.KEY=VALUE */
		const char *value;
	} overrides[OVERRIDES_MAX];
};

int flags_parse(int argc, char **argv, struct flags *ret, struct error *error);
void flags_print_help(void);

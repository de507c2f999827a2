/* epctl's flags: its own, and one for each option of the protocol. */
#pragma once

#include "epctl/verbs.h"
#include "protocol/options.h"

enum own_flag {
	FLAG_SOCKET,
	FLAG_PANEL,
	FLAG_JSON,
	FLAG_QUIET,
	FLAG_TIMEOUT,
	FLAG_HELP,
	FLAG_VERSION,
	FLAG_TITLE,
	FLAG_FOOTER,
	FLAG_ICON,
	FLAG_IMAGE,
	FLAG_PREVIEW,
	FLAG_OUTPUT,
	OWN_FLAG_COUNT,
};

struct flag {
	const char *name; /* without the dashes */
	char letter;	  /* or 0 */
	bool takes_path;
	bool hidden; /* works, but is not offered: it only restates a default */
	enum group group;
	const char *argument; /* NULL if it takes none */
	const char *help;

	const struct option_spec *spec; /* NULL for an own flag */
	const char *implied;		/* the option's value, for a flag with no argument */
};

#define FLAGS_MAX 96

/* The own flags come first, each at the index of its enum. */
struct flags {
	struct flag all[FLAGS_MAX];
	size_t count;
	char spellings[FLAGS_MAX][32];
};

/* The table points into itself, so do not copy it. */
void flags_init(struct flags *flags);

/* Whether a word is meant as a flag, as "-5°C", "- item" and "-----" are not. */
bool flag_shaped(const char *word);

/* The flag that a flag_shaped() word names, and in *ret_value what is attached to it, or NULL.
 * For an unknown one, NULL with a suggestion in `error`. */
const struct flag *flags_find(const struct flags *flags, const char *word, const char **ret_value,
			      struct error *error);

bool flag_applies(const struct flag *flag, const struct verb *verb);

/* epctl's flags: its own, and one for each option of the protocol. */
#pragma once

#include "base/argv.h"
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
	FLAG_MARKDOWN,
	FLAG_COLUMNS,
	FLAG_HEADER,
	FLAG_TYPE,
	FLAG_ALONG,
	FLAG_MIN,
	FLAG_MAX,
	FLAG_UNIT,
	FLAG_HIGHLIGHT,
	FLAG_ABOVE,
	FLAG_BELOW,
	FLAG_DECIMAL,
	FLAG_IMAGE,
	FLAG_PREVIEW,
	FLAG_OUTPUT,
	OWN_FLAG_COUNT,
};

struct verb_flag {
	struct flag flag;
	enum group group;
	bool takes_path;
	const char *words; /* to complete an own flag with, between blanks */

	const struct option_spec *spec; /* NULL for an own flag */
	const char *implied;		/* the option's value, for a shorthand */
};

#define FLAGS_MAX 104

/* The own flags come first, each at the index of its enum. */
struct flags {
	struct verb_flag all[FLAGS_MAX];
	size_t count;
	char spellings[FLAGS_MAX][32];
};

/* The table points into itself, so do not copy it. */
void flags_init(struct flags *flags);

/* A reader of `words`, whose items index `all`. */
struct argv_reader flags_reader(const struct flags *flags, char **words);

bool flag_applies(const struct verb_flag *flag, const struct verb *verb);

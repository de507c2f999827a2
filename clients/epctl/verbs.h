/* epctl's commands. Parsing, help, completion and the check of the man page read this table. */
#pragma once

#include "base/names.h"

/* The kinds of flag, as bits. */
enum group {
	GROUP_GENERAL = 1 << 0,
	GROUP_PICTURE = 1 << 1,
	GROUP_ROWS = 1 << 2,
	GROUP_CHART = 1 << 3,
	GROUP_TEXT = 1 << 4,
	GROUP_TYPE = 1 << 5,
	GROUP_SIZE = 1 << 6,
	GROUP_COLOR = 1 << 7,
	GROUP_CARD = 1 << 8,
	GROUP_ATTACH = 1 << 9,
	GROUP_RENDER = 1 << 10,
	GROUP_THRESHOLD = 1 << 11,
	GROUP_SCHEDULE = 1 << 12,
	GROUP_LAYER = 1 << 13,
	GROUP_PLACE = 1 << 14,
	GROUP_PREVIEW = 1 << 15,
	GROUP_FORMAT = 1 << 16,
	GROUP_SNAPSHOT = 1 << 17,
	GROUP_SENSOR = 1 << 18,
};

enum operands {
	OPERANDS_NONE,
	OPERANDS_FILE,	   /* exactly one */
	OPERANDS_WORD,	   /* exactly one */
	OPERANDS_WORDS,	   /* one or more */
	OPERANDS_OWN,	   /* the command checks them */
	OPERANDS_PASSED_ON /* all that follows the command is another program's */
};

struct invocation;

struct verb {
	const char *name;
	const char *synopsis; /* of the operands */
	const char *summary;
	enum operands operands;
	unsigned groups; /* the flags that it takes, beside the general ones */
	/* Returns an exit status, or a negative errno with a message that is yet to be printed. */
	int (*run)(struct invocation *invocation, struct error *error);
	const char *details;  /* wrapped lines, each with its line end */
	const char *examples; /* likewise; each is a shell command */
};

extern const struct verb verbs[];
extern const struct names verb_names; /* over verbs */

/* The command, or NULL with a suggestion in `error`. */
const struct verb *verb_find(const char *name, struct error *error);

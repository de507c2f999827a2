/* `epctl card`: rows from words such as Label=Value and :icon=NAME. */
#pragma once

#include "epctl/invocation.h"

/* A word that adds to the row before it. */
struct row_part {
	const char *name; /* the row's key in the protocol */
	const char *argument;
	bool optional; /* the argument is */
	const char *help;
	int (*set)(cJSON *row, const char *key, const char *value, struct error *error);
};

extern const struct row_part row_parts[];
extern const struct names row_part_names; /* over row_parts */

int card_run(struct invocation *invocation, struct error *error);

/* One run of epctl: its command line, checked, and the request that grows from it. */
#pragma once

#include "epctl/flags.h"

enum exit_status {
	EXIT_DONE = 0,
	EXIT_REFUSED = 1,
	EXIT_USAGE = 2,
	EXIT_NO_DAEMON = 3,
	EXIT_PANEL_FAULT = 4,
};

struct invocation {
	struct flags flags;
	const struct verb *verb; /* NULL if there is none */
	char **operands;	 /* ends with NULL */
	size_t operand_count;
	const char *own[OWN_FLAG_COUNT]; /* the value, "" for a flag without one, or NULL */
	uint64_t timeout_us;		 /* 0 if not given */
	struct options options;
	cJSON *request; /* starts with the options that were given */
	int picture_fd; /* goes with the request, unless it is -1 */
};

/* Fills a zeroed struct, and reorders `argv`. Returns 0, or as usage_error() does. */
int invocation_parse(struct invocation *invocation, char **argv);
void invocation_clear(struct invocation *invocation);

/* Checks an option's value and puts it into the request. -EINVAL. */
int invocation_set_option(struct invocation *invocation, const struct option_spec *spec,
			  const char *value, struct error *error);

/* Prints the message and where help is. Returns EXIT_USAGE. */
int usage_error(const struct invocation *invocation, const char *format, ...) PRINTF(2, 3);

/* The exit status for a negative errno, whether ours, the connection's or a reply's. */
enum exit_status exit_status_for(int number);

/* Finds the members of a request's outermost object without parsing their values. The content may
 * be megabytes of JSON, which only the capped worker process builds in memory. */
#pragma once

#include "base/error.h"

#define MEMBERS_MAX 64

struct span {
	const char *start;
	size_t length;
};

struct members {
	size_t count;
	struct member {
		struct span key; /* with its quotes */
		struct span value;
	} items[MEMBERS_MAX];
};

/* `text` is a framed request with a NUL after it. On -EINVAL, *ret has the members before the
 * mistake. */
int members_split(const char *text, size_t length, struct members *ret, struct error *error);

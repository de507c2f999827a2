/* `doctor` and `setup`. They are programs of their own, so that epctl links no GPIO library. */
#pragma once

#include <limits.h>

#include "epctl/invocation.h"

/* The path of the verb's program. -ENOENT. */
int helper_find(const struct verb *verb, char path[PATH_MAX], struct error *error);

/* Returns only if the program cannot be run. */
int helper_run(struct invocation *invocation, struct error *error);

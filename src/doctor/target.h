/* The daemon that doctor and setup are about: its config file and its unit. */
#pragma once

#include <limits.h>

#include "base/error.h"

#define SERVICE_USER "epaperd"
#define CLIENT_GROUP "epaper"

enum { EXIT_PROBLEM = 1, EXIT_USAGE = 2 };

struct target {
	/* From the flags; each may be NULL. */
	const char *instance;
	const char *socket;
	const char *given_config;

	char config[PATH_MAX];
	bool is_service; /* `config` is the file that `unit` reads */
	char unit[96];	 /* epaperd or epaperd@NAME, with no suffix */
	char epctl[96];	 /* "epctl" or "epctl -p NAME", for advice */
};

/* Fills in the rest from the flags. With `prefer_own`, a user's own config comes before the
 * system's if it exists. -EINVAL for a name that no unit can have. */
int target_resolve(struct target *target, bool prefer_own, struct error *error);

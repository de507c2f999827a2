/* The config, the flags and the panel's profile, put together and checked. */
#pragma once

#include <sys/types.h>

#include "config/config.h"
#include "config/profile.h"
#include "daemon/flags.h"
#include "panel/panel.h"

/* Plain data. */
struct settings {
	struct config config;
	struct profile profile;
	struct panel_settings panel;
	char config_path[PATH_MAX]; /* empty if there is no file */
	char socket_path[PATH_MAX];
	char state_dir[PATH_MAX];
	gid_t socket_group; /* or LISTENER_ANY_GROUP */
};

/* Opens no device. */
int settings_load(const struct flags *flags, struct settings *ret, struct error *error);

/* Fills in `socket_group`. It may wait for a directory server, so it is not for the loop. */
int settings_find_group(struct settings *settings, struct error *error);

/* A hash of all that decides whether and how a frame appears on the glass. */
uint32_t settings_fingerprint(const struct settings *settings);

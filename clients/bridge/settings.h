/* A bridge's settings. One table gives the flags, the keys of the config file and the help. */
#pragma once

#include "base/error.h"
#include "base/names.h"
#include "lib/client.h"

enum setting_type {
	SETTING_TEXT,	  /* char *, NULL while unset or empty */
	SETTING_BOOL,	  /* bool; --NAME and --no-NAME */
	SETTING_PORT,	  /* int */
	SETTING_DURATION, /* uint64_t, microseconds */
};

struct setting {
	const char *name;
	enum setting_type type;
	size_t offset;	      /* of its field */
	const char *argument; /* what help shows for the value; NULL for a boolean */
	const char *fallback; /* the default, as a user would write it, or NULL */
	const char *help;
};

struct program {
	const char *name;
	const char *summary;
	const char *examples;
	const struct setting *settings;
	size_t setting_count;
};

/* The first member of each bridge's own struct of settings. */
struct common_settings {
	char *socket;
	char *panel;
	char *config;
};

/* Fills the zeroed struct that begins with `values`: defaults, then the config file, then flags.
 * Returns 1 to go on, 0 after --help or --version, or a negative errno. Either way the caller calls
 * settings_free(). */
int settings_load(const struct program *program, int argc, char **argv,
		  struct common_settings *values, struct error *error);
void settings_free(const struct program *program, struct common_settings *values);

/* The systemd credential `name`, unless there is none or it is blank, which is how the units say
 * that its file is missing. The caller frees the path. */
char *credential_path(const char *name);

/* The one line of a password or token file, without its line end. The caller frees *ret. */
int secret_read(const char *path, char **ret, struct error *error);

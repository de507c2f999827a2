/* Where things are: the installed files, wherever the install now stands, and the default places
 * of the config, the socket and the state. */
#pragma once

#include <limits.h>
#include <stdbool.h>

enum paths_kind {
	PATHS_PROGRAM, /* bin: epaperd, epctl */
	PATHS_HELPER,  /* libexec/epaperd: the render worker and its modules */
	PATHS_DATA,    /* share/epaperd: "panels" */
};

/* Looks for `name` beside the running program, as in the build tree, then where the install puts it
 * relative to the program, then in the configured directory. -ENOENT leaves that last path in
 * `out`, for the message. */
int paths_find(enum paths_kind kind, const char *name, char out[PATH_MAX]);

/* The system service's places, or with `user` the XDG ones. `instance` is the NAME of
 * epaperd@NAME.service, or NULL for the main one. */
void paths_config(const char *instance, bool user, char out[PATH_MAX]);
void paths_socket(const char *instance, bool user, char out[PATH_MAX]);
void paths_state(const char *instance, bool user, char out[PATH_MAX]);

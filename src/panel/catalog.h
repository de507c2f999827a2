/* The profiles that this machine has, checked by their controllers' families. */
#pragma once

#include "config/profile.h"

/* `name` is a model, an alias, or the path of a file: anything with a '/' or ending in ".conf".
 * Profiles in ~/.config/epaperd/panels and /etc/epaperd/panels come before the installed ones. An
 * unknown name is -EINVAL, with the nearest right spelling; a wrong file is -EINVAL, with its name
 * and line. */
int profile_load(const char *name, struct profile *ret, struct error *error);

/* The same for one file, and for what it holds. */
int profile_read(const char *path, struct profile *ret, struct error *error);
int profile_parse(const char *path, const void *data, size_t length, struct profile *ret,
		  struct error *error);

/* Calls `visit` for each profile that has a name, in the order of the models. For a file that does
 * not load, `profile` is NULL and `problem` says why. */
typedef void profile_visitor(const struct profile *profile, const struct error *problem,
			     void *context);
int profile_list(profile_visitor *visit, void *context, struct error *error);

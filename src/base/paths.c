#include "base/paths.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>

#include "base/util.h"

static bool exists(char out[PATH_MAX], const char *first, const char *second, const char *name)
{
	return snprintf(out, PATH_MAX, "%s%s/%s", first, second, name) < PATH_MAX &&
	       access(out, F_OK) == 0;
}

/* Whether `directory` is `home` after the install has moved; if so, cuts it to the new prefix. */
static bool cut_to_prefix(char *directory, const char *home)
{
	size_t prefix_length = strlen(PREFIX);
	if (strncmp(home, PREFIX, prefix_length) != 0)
		return false;

	const char *tail = home + prefix_length;
	size_t length = strlen(directory);
	if (length < strlen(tail) || strcmp(directory + length - strlen(tail), tail) != 0)
		return false;
	directory[length - strlen(tail)] = '\0';
	return true;
}

int paths_find(enum paths_kind kind, const char *name, char out[PATH_MAX])
{
	static const char *const homes[] = {
		[PATHS_PROGRAM] = BINDIR,
		[PATHS_HELPER] = PKGLIBEXECDIR,
		[PATHS_DATA] = PKGDATADIR,
	};
	const char *home = homes[kind];
	char own[PATH_MAX] = "";

	char *slash =
		readlink("/proc/self/exe", own, sizeof(own) - 1) > 0 ? strrchr(own, '/') : NULL;
	if (slash) {
		*slash = '\0';
		if (exists(out, own, "", name))
			return 0;
		if (strncmp(home, PREFIX, strlen(PREFIX)) == 0 &&
		    (cut_to_prefix(own, BINDIR) || cut_to_prefix(own, PKGLIBEXECDIR)) &&
		    exists(out, own, home + strlen(PREFIX), name))
			return 0;
	}
	return exists(out, home, "", name) ? 0 : -ENOENT;
}

/* $VARIABLE/epaperd, or else ~/FALLBACK/epaperd. The XDG specification ignores relative paths. */
static size_t xdg_directory(const char *variable, const char *fallback, char out[PATH_MAX])
{
	const char *base = getenv(variable);
	const char *home = getenv("HOME");

	if (base && base[0] == '/')
		snprintf(out, PATH_MAX, "%s/epaperd", base);
	else
		snprintf(out, PATH_MAX, "%s/%s/epaperd", home ? home : "", fallback);
	return strlen(out);
}

static size_t fixed_directory(const char *directory, char out[PATH_MAX])
{
	return (size_t)snprintf(out, PATH_MAX, "%s", directory);
}

void paths_config(const char *instance, bool user, char out[PATH_MAX])
{
	size_t length = user ? xdg_directory("XDG_CONFIG_HOME", ".config", out)
			     : fixed_directory("/etc/epaperd", out);

	snprintf(out + length, PATH_MAX - length, "/%s.conf", instance ? instance : "epaperd");
}

void paths_socket(const char *instance, bool user, char out[PATH_MAX])
{
	/* With no login session there is no runtime directory, and /tmp is open to others. */
	size_t length = user ? xdg_directory("XDG_RUNTIME_DIR", ".cache", out)
			     : fixed_directory("/run/epaperd", out);

	snprintf(out + length, PATH_MAX - length, "/%s.sock", instance ? instance : "epaperd");
}

void paths_state(const char *instance, bool user, char out[PATH_MAX])
{
	size_t length = user ? xdg_directory("XDG_STATE_HOME", ".local/state", out)
			     : fixed_directory("/var/lib/epaperd", out);

	if (instance)
		snprintf(out + length, PATH_MAX - length, "/%s", instance);
}

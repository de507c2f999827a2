#include "lib/locate.h"

#include <grp.h>
#include <pwd.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>

#include "base/io.h"
#include "base/paths.h"

#define NAME_SIZE 64

static bool is_set(const char *text)
{
	return text && text[0] != '\0';
}

static bool is_listed_in(const struct group *group, const char *user)
{
	for (char *const *member = group->gr_mem; *member; member++)
		if (strcmp(*member, user) == 0)
			return true;
	return false;
}

/* The socket's owner and mode, or those of the folder above it that hides them. */
static int stat_obstacle(const char *path, char obstacle[PATH_MAX], struct stat *ret)
{
	snprintf(obstacle, PATH_MAX, "%s", path);
	while (stat(obstacle, ret) < 0) {
		char *slash = strrchr(obstacle, '/');
		if (!slash || slash == obstacle)
			return -ENOENT;
		*slash = '\0';
	}
	return 0;
}

static int explain_denial(const char *path, struct error *error)
{
	char obstacle[PATH_MAX];
	struct stat status;

	if (stat_obstacle(path, obstacle, &status) < 0)
		return error_set(error, -EACCES, "permission denied for %s", path);

	mode_t needed = S_ISDIR(status.st_mode) ? S_IXGRP : S_IWGRP;
	const struct group *group = getgrgid(status.st_gid);
	if (!group || status.st_gid == 0 || (status.st_mode & needed) == 0)
		return error_set(
			error, -EACCES,
			"permission denied for %s: %s is not open to a group you can join; "
			"use sudo, or set socket.group and socket.mode in the daemon's config",
			path, strcmp(obstacle, path) == 0 ? "it" : obstacle);

	const struct passwd *account = getpwuid(geteuid());
	const char *user = account ? account->pw_name : "USER";
	if (is_listed_in(group, user))
		return error_set(error, -EACCES,
				 "permission denied for %s: %s joined the group \"%s\" after this "
				 "session began; log in again, or run: newgrp %s",
				 path, user, group->gr_name, group->gr_name);
	return error_set(error, -EACCES,
			 "permission denied for %s: only the group \"%s\" may use the panel; run "
			 "\"sudo usermod -aG %s %s\" and log in again",
			 path, group->gr_name, group->gr_name, user);
}

static bool is_absent(int number)
{
	return number == -ENOENT || number == -ECONNREFUSED || number == -ENOTDIR;
}

static int explain_failure(int number, const char *path, struct error *error)
{
	struct stat status;

	if (number == -EACCES || number == -EPERM)
		return explain_denial(path, error);
	if (number == -ENAMETOOLONG)
		return error_set(error, -EINVAL, "a socket's path has at most 107 bytes: %s", path);
	if (!is_absent(number))
		return error_set(error, -ECONNREFUSED, "cannot connect to %s: %s", path,
				 strerror(-number));
	if (stat(path, &status) < 0)
		return error_set(error, -ECONNREFUSED,
				 "no daemon at %s: there is no such socket; check the path, or "
				 "start epaperd with --socket and that path",
				 path);
	if (!S_ISSOCK(status.st_mode))
		return error_set(error, -ECONNREFUSED,
				 "no daemon at %s: that is not a socket; check the path", path);
	return error_set(error, -ECONNREFUSED,
			 "no daemon at %s: the one that made this socket has gone; start it again",
			 path);
}

static int explain_absence(const char *instance, const char *user_path, const char *system_path,
			   struct error *error)
{
	const char *name = instance ? instance : "";
	const char *flag = instance ? " -p " : "";
	char config[PATH_MAX];

	paths_config(instance, false, config);
	if (access(config, F_OK) < 0 && errno == ENOENT)
		return error_set(error, -ECONNREFUSED,
				 "no daemon at %s or %s; run \"sudo epctl%s%s setup\" to set the "
				 "service up, or start epaperd by hand",
				 system_path, user_path, flag, name);
	return error_set(
		error, -ECONNREFUSED,
		"no daemon at %s or %s; start it with \"sudo systemctl start epaperd%s%s\", "
		"or run \"epctl%s%s doctor\"",
		system_path, user_path, instance ? "@" : "", name, flag, name);
}

/* The user's place; the same as a login session sees it, for cron jobs; the system's. */
static size_t list_places(const char *instance, char places[3][PATH_MAX])
{
	size_t count = 0;

	paths_socket(instance, true, places[count++]);
	if (!is_set(getenv("XDG_RUNTIME_DIR")))
		snprintf(places[count++], PATH_MAX, "/run/user/%u/epaperd/%s.sock", geteuid(),
			 instance ? instance : "epaperd");
	paths_socket(instance, false, places[count++]);
	return count;
}

static int search(const char *instance, char path[PATH_MAX], struct error *error)
{
	char places[3][PATH_MAX];
	size_t count = list_places(instance, places);
	int fd = -ENOENT;

	/* Any failure in the user's places is passed over: under su, they are another user's. */
	for (size_t i = 0; i < count && fd < 0; i++) {
		memcpy(path, places[i], strlen(places[i]) + 1);
		fd = io_connect(path);
	}
	if (fd >= 0)
		return fd;
	if (!is_absent(fd))
		return explain_failure(fd, path, error);
	return explain_absence(instance, places[0], path, error);
}

int locate_daemon(struct client_target target, char path[PATH_MAX], struct error *error)
{
	const char *given = target.socket;

	if (!is_set(given) && is_set(target.instance)) {
		if (strchr(target.instance, '/') || strlen(target.instance) >= NAME_SIZE)
			return error_set(error, -EINVAL,
					 "\"%s\" is not the NAME of an epaperd@NAME.service; "
					 "for a path, use --socket",
					 target.instance);
		return search(target.instance, path, error);
	}
	if (!is_set(given))
		given = getenv("EPAPERD_SOCKET");
	if (!is_set(given))
		return search(NULL, path, error);

	snprintf(path, PATH_MAX, "%s", given);
	int fd = io_connect(path);
	return fd < 0 ? explain_failure(fd, path, error) : fd;
}

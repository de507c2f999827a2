#include "bus/access.h"

#include <grp.h>
#include <pwd.h>
#include <string.h>
#include <sys/stat.h>

static int explain_denial(const char *path, struct error *error)
{
	const struct passwd *user = getpwuid(geteuid());
	const char *name = user ? user->pw_name : "USER";
	const struct group *group = NULL;
	struct stat status;

	if (stat(path, &status) == 0 && status.st_gid != 0 &&
	    (status.st_mode & (S_IRGRP | S_IWGRP)) == (S_IRGRP | S_IWGRP))
		group = getgrgid(status.st_gid);
	if (group)
		return error_set(
			error, -EACCES,
			"no permission to open %s, which belongs to the group %s: run `sudo "
			"usermod -aG %s %s`, then log in again or restart the service",
			path, group->gr_name, group->gr_name, name);
	return error_set(error, -EACCES,
			 "no permission to open %s, and no group has it: install epaperd's udev "
			 "rules and reboot, or run as root",
			 path);
}

int access_explain(const char *path, int number, const char *if_missing, struct error *error)
{
	switch (-number) {
	case ENOENT:
	case ENXIO:
		return error_set(error, -ENOENT, "%s does not exist: %s", path, if_missing);
	case EACCES:
		return explain_denial(path, error);
	case EPERM:
		return error_set(error, -EACCES,
				 "%s is barred by the device policy of this service or container: "
				 "restart the service now that the driver is loaded, or pass the "
				 "device to the container",
				 path);
	default:
		return error_set(error, -EINVAL, "cannot open %s: %s", path, strerror(-number));
	}
}

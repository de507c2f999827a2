#include "doctor/accounts.h"

#include <grp.h>
#include <pwd.h>
#include <string.h>

#include "doctor/target.h"

const char *accounts_caller(void)
{
	const struct passwd *account = getuid() != 0 ? getpwuid(getuid()) : NULL;
	const char *name = account ? account->pw_name : getenv("SUDO_USER");

	return name && *name && strcmp(name, "root") != 0 ? name : NULL;
}

static bool has_member(const struct group *group, const char *user, gid_t primary)
{
	for (char *const *member = group->gr_mem; *member; member++)
		if (strcmp(*member, user) == 0)
			return true;
	return group->gr_gid == primary;
}

bool accounts_is_member(const char *user, const char *group)
{
	const struct passwd *account = getpwnam(user);
	const struct group *entry = getgrnam(group);

	return account && entry && has_member(entry, account->pw_name, account->pw_gid);
}

bool accounts_service_may(const struct stat *file, unsigned wanted)
{
	const struct passwd *account = getpwnam(SERVICE_USER);
	const struct group *group = getgrgid(file->st_gid);
	unsigned shift = 0;

	if (account && account->pw_uid == file->st_uid)
		shift = 6;
	else if (group &&
		 (strcmp(group->gr_name, "spi") == 0 || strcmp(group->gr_name, "gpio") == 0 ||
		  (account && has_member(group, SERVICE_USER, account->pw_gid))))
		shift = 3;
	return (file->st_mode >> shift & wanted) == wanted;
}

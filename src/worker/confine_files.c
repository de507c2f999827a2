/* Landlock: nothing may be written, and all but the devices and the state may be read. Fonts and
 * libraries can be anywhere, so there is no list of what to allow. Landlock has no rule that denies
 * either, so each folder on the way to a hidden one is listed, and its other entries are allowed.
 */
#include <dirent.h>
#include <fcntl.h>
#include <libgen.h>
#include <linux/landlock.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/syscall.h>

#include "base/paths.h"
#include "worker/confine.h"
#include "worker/wire.h"

#define DEVICES "/dev"

/* struct landlock_ruleset_attr as of ABI 6. An older kernel takes it while the rest is zero. */
struct restrictions {
	uint64_t files;
	uint64_t network;
	uint64_t scopes;
};

/* Every right that the kernel knows: each ABI added its own above the earlier ones. */
static struct restrictions restrictions_of(long abi)
{
	unsigned file_rights = 13U + (abi >= 2) + (abi >= 3) + (abi >= 5);

	return (struct restrictions){.files = (UINT64_C(1) << file_rights) - 1,
				     .network = abi >= 4 ? 3 : 0,
				     .scopes = abi >= 6 ? 3 : 0};
}

/* A link gets no rule: its target is judged where it lies. */
static void allow_reading(int ruleset, const char *path)
{
	struct stat status;

	CLEANUP(close) int fd = open(path, O_PATH | O_NOFOLLOW | O_CLOEXEC);
	if (fd < 0 || fstat(fd, &status) < 0 || S_ISLNK(status.st_mode))
		return;
	const struct landlock_path_beneath_attr rule = {
		.allowed_access = LANDLOCK_ACCESS_FS_READ_FILE |
				  (S_ISDIR(status.st_mode) ? LANDLOCK_ACCESS_FS_READ_DIR : 0),
		.parent_fd = fd,
	};
	syscall(SYS_landlock_add_rule, ruleset, LANDLOCK_RULE_PATH_BENEATH, &rule, 0);
}

static bool is_within(const char *path, const char *folder)
{
	size_t length = strlen(folder);

	return strncmp(path, folder, length) == 0 && (path[length] == '/' || !path[length]);
}

/* The folder is the first `length` bytes of `state_dir`, and so the root if that is 0. */
static void allow_entries(int ruleset, const char *state_dir, size_t length)
{
	char path[PATH_MAX];

	snprintf(path, sizeof(path), "%.*s/", (int)length, state_dir);
	DIR *folder = opendir(path);
	if (!folder)
		return;
	for (const struct dirent *entry = NULL; (entry = readdir(folder));) {
		snprintf(path, sizeof(path), "%.*s/%s", (int)length, state_dir, entry->d_name);
		if (strcmp(entry->d_name, ".") != 0 && strcmp(entry->d_name, "..") != 0 &&
		    !is_within(path, DEVICES) && !is_within(state_dir, path))
			allow_reading(ruleset, path);
	}
	closedir(folder);
}

int confine_files(const char *state_dir)
{
	char path[PATH_MAX];

	long abi = syscall(SYS_landlock_create_ruleset, NULL, 0, LANDLOCK_CREATE_RULESET_VERSION);
	if (abi < 0)
		return negative_errno();
	const struct restrictions restrictions = restrictions_of(abi);
	CLEANUP(close)
	int ruleset =
		(int)syscall(SYS_landlock_create_ruleset, &restrictions, sizeof(restrictions), 0);
	if (ruleset < 0)
		return negative_errno();

	const char *hidden = realpath(state_dir, path) ? path : DEVICES;
	for (const char *slash = hidden; slash; slash = strchr(slash + 1, '/'))
		allow_entries(ruleset, hidden, (size_t)(slash - hidden));
	allow_reading(ruleset, DEVICES "/urandom");
	/* Its modules, should they lie within the state directory. */
	if (paths_find(PATHS_HELPER, WORKER_PROGRAM, path) >= 0)
		allow_reading(ruleset, dirname(path));

	return syscall(SYS_landlock_restrict_self, ruleset, 0) < 0 ? negative_errno() : 0;
}
